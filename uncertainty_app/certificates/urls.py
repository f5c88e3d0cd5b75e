from django.urls import path

from uncertainty_app.certificates.views import changing, checking, reading

app_name = "certificates"
urlpatterns = [
    path("certificates/", reading.certificate_list, name="list"),
    path("certificates/<int:pk>/", reading.detail, name="detail"),
    path("certificates/<int:pk>/pdf/", reading.pdf, name="pdf"),
    path("certificates/<int:pk>/xml/", reading.xml, name="xml"),
    path("certificates/<int:pk>/data/", reading.data, name="data"),
    path("certificates/<int:pk>/recompute/", checking.recompute_page, name="recompute"),
    path("certificates/<int:pk>/amend/", changing.amend, name="amend"),
    path("certificates/<int:pk>/withdraw/", changing.withdraw, name="withdraw"),
    path("certificates/of-calibration/<int:pk>/", reading.of_calibration, name="of_calibration"),
    path("certificates/of-calibration/<int:pk>/preview/", changing.preview, name="preview"),
    path("certificates/of-calibration/<int:pk>/issue/", changing.issue, name="issue"),
    path("certificates/of-standard/<int:pk>/", reading.of_standard, name="of_standard"),
    path("certificates/flagged-by/<int:pk>/", reading.flagged, name="flagged"),
    # Printed on every certificate: it can never move.
    path("verify/<slug:token>", checking.verify, name="verify"),
]
