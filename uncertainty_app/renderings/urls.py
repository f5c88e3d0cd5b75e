from django.urls import path

from uncertainty_app.renderings import views

app_name = "renderings"
urlpatterns = [path("<slug:token>/", views.rendering_page, name="rendering")]
