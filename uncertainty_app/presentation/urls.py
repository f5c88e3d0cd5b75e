from django.urls import path

from uncertainty_app.presentation import views

app_name = "presentation"
urlpatterns = [path("explorer/", views.explorer, name="explorer")]
