from django.urls import path

from uncertainty_app.batches.views import downloads, drafts, issuing, reviewing

app_name = "batches"
urlpatterns = [
    path("start/", drafts.start, name="start"),
    path("readings/", drafts.readings, name="readings"),
    path("details/", drafts.details, name="details"),
    path("submit/", drafts.submit, name="submit"),
    path("review/", reviewing.overview, name="review"),
    path("review/<int:pk>/", reviewing.step, name="step"),
    path("issue/", issuing.issue, name="issue"),
    path("issue/<int:pk>/", issuing.progress, name="progress"),
    path("calibrations.zip", downloads.of_calibrations, name="zip_of_calibrations"),
    path("certificates.zip", downloads.of_certificates, name="zip"),
]
