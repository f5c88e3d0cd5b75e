from django.urls import path

from uncertainty_app.certificates.integrity import views as integrity
from uncertainty_app.certificates.sealing import views as sealing
from uncertainty_app.certificates.views import changing, checking, detail, procedure_preview

app_name = "certificates"
urlpatterns = [
    path("certificates/", detail.certificate_list, name="list"),
    path("certificates/seal/", sealing.overview, name="seal"),
    path("certificates/seal/accept/", sealing.accept, name="seal_accept"),
    path("certificates/seal/remove/", sealing.remove, name="seal_remove"),
    path("certificates/<int:pk>/", detail.detail, name="detail"),
    path("certificates/<int:pk>/pdf/", detail.pdf, name="pdf"),
    path("certificates/<int:pk>/xml/", detail.xml, name="xml"),
    path("certificates/<int:pk>/data/", detail.data, name="data"),
    path("certificates/<int:pk>/calibration-file/", detail.calibration_file, name="calibration_file"),
    path("certificates/<int:pk>/recompute/", checking.recompute_page, name="recompute"),
    path("certificates/<int:pk>/amend/", changing.amend, name="amend"),
    path("certificates/<int:pk>/withdraw/", changing.withdraw, name="withdraw"),
    path("certificates/of-calibration/<int:pk>/", detail.of_calibration, name="of_calibration"),
    path("certificates/of-calibration/<int:pk>/preview/", changing.preview, name="preview"),
    path("certificates/of-calibration/<int:pk>/issue/", changing.issue, name="issue"),
    path("certificates/of-procedure/<int:pk>/preview/", procedure_preview.preview, name="procedure_preview"),
    path("certificates/of-standard/<int:pk>/", detail.of_standard, name="of_standard"),
    path("certificates/flagged-by/<int:pk>/", detail.flagged, name="flagged"),
    path("certificates/integrity/", integrity.overview, name="integrity"),
    # Printed on every certificate: it can never move.
    path("verify/<slug:token>", checking.verify, name="verify"),
]
