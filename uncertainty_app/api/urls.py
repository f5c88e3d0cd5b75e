from django.urls import include, path

from uncertainty_app.api import views
from uncertainty_app.api.v1 import routes

app_name = "api"
urlpatterns = [
    path("tokens/", views.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", views.revoke, name="revoke_token"),
    path("v1/docs", views.reference, name="reference"),
    path("v1/openapi.json", views.openapi, name="openapi"),
    path("v1/", include((routes.urlpatterns, "v1"))),
]
