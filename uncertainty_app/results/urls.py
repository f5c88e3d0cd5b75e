from django.urls import path

from uncertainty_app.results import views

app_name = "results"
urlpatterns = [path("explorer/", views.explorer, name="explorer")]
