from django.urls import path

from uncertainty_app.manual.views import manual_file

app_name = "manual"
urlpatterns = [
    path("", manual_file, name="index"),
    path("<path:name>", manual_file, name="file"),
]
