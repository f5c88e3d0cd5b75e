from django.urls import path

from uncertainty_app.home import set_up, views

app_name = "home"
urlpatterns = [
    path("", views.home, name="home"),
    path("review/", views.review, name="review"),
    path("set-up/<str:token>/", set_up.set_up, name="set_up"),
]
