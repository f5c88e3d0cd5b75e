from django.urls import path

from uncertainty_app.procedures.designer import views

urlpatterns = [
    path("revisions/<int:pk>/design/", views.design, name="design"),
    path("revisions/<int:pk>/design/save/", views.save, name="design_save"),
]
