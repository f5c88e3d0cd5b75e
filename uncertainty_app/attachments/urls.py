from django.urls import path

from uncertainty_app.attachments import views

app_name = "attachments"
urlpatterns = [
    path("<int:pk>/download/", views.download, name="download"),
    path("<int:pk>/thumbnail/", views.thumbnail, name="thumbnail"),
    path("<int:pk>/photo/", views.photo, name="photo"),
    path("<int:pk>/remove/", views.remove, name="remove"),
    path("<slug:kind>/<int:pk>/add/", views.add, name="add"),
]
