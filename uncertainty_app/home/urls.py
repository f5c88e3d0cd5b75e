from django.urls import path

from uncertainty_app.home import deleted, set_up, views

app_name = "home"
urlpatterns = [
    path("", views.home, name="home"),
    path("review/", views.review, name="review"),
    path("deleted/", deleted.deleted_records, name="deleted_records"),
    path("deleted/<slug:kind>/<int:pk>/", deleted.deleted_record, name="deleted_record"),
    path("set-up/<str:token>/", set_up.set_up, name="set_up"),
]
