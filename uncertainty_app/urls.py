from django.urls import include, path

from uncertainty_app.admin import site
from uncertainty_app.common.favicon import favicon
from uncertainty_app.common.health import healthz

handler500 = "uncertainty_app.common.full_disk.server_error"
urlpatterns = [
    path("", include("uncertainty_app.home.urls")),
    path("", include("uncertainty_app.registry.urls")),
    path("", include("uncertainty_app.presentation.urls")),
    path("", include("uncertainty_app.certificates.urls")),
    path("", include("uncertainty_app.labels.urls")),
    path("search/", include("uncertainty_app.search.urls")),
    path("accounts/", include("uncertainty_app.accounts.urls")),
    path("budgets/", include("uncertainty_app.budgets.urls")),
    path("procedures/", include("uncertainty_app.procedures.urls")),
    path("calibrations/", include("uncertainty_app.calibrations.urls")),
    path("jobs/", include("uncertainty_app.jobs.urls")),
    path("attachments/", include("uncertainty_app.attachments.urls")),
    path("batches/", include("uncertainty_app.batches.urls")),
    path("files/", include("uncertainty_app.imports.urls")),
    path("backups/", include("uncertainty_app.backups.urls")),
    path("mail/", include("uncertainty_app.mail.urls")),
    path("pdf/", include("uncertainty_app.renderings.urls")),
    path("api/", include("uncertainty_app.api.urls")),
    path("help/", include("uncertainty_app.manual.urls")),
    path("admin/", site.urls),
    path("healthz", healthz, name="healthz"),
    path("favicon.ico", favicon, name="favicon"),
]
