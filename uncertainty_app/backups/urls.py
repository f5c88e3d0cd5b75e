from django.urls import path

from uncertainty_app.backups import views

app_name = "backups"
urlpatterns = [
    path("", views.overview, name="overview"),
    path("now/", views.back_up, name="back_up"),
    path("files/<name>", views.download, name="download"),
]
