from django.urls import path

from uncertainty_app.labels import views

app_name = "labels"
urlpatterns = [
    path("labels/", views.choose, name="choose"),
    path("labels/pdf/", views.pdf, name="pdf"),
    # Printed on every label: it can never move. It is short so that the QR code is small.
    path("l/<slug:token>", views.scanned, name="scanned"),
]
