from django.urls import path

from uncertainty_app.search import views

app_name = "search"
urlpatterns = [path("", views.find, name="find")]
