from collections.abc import Sequence

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.batches.archive import zipped
from uncertainty_app.batches.batch import Batch, job_in
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.downloads import file_stem
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.selection import ticked
from uncertainty_app.jobs.contents import certificates_of


@read_only
def of_certificates(request: UserRequest) -> StreamingHttpResponse:
    if job := job_in(request.GET):
        return _zip(list(certificates_of(job)), _("certificates-%(job)s") % {"job": job.number})
    return _zip(list(ticked(request, Certificate.objects.all())), _("certificates"))


@read_only
def of_calibrations(request: UserRequest) -> StreamingHttpResponse:
    calibrations = Batch.of(request).calibrations
    certificates = list(Certificate.objects.filter(calibration__in=calibrations))
    issued = {certificate.calibration_id for certificate in certificates}
    left_out = [
        _("%(instrument)s: %(calibration)s has no certificate yet.")
        % {"instrument": one.instrument, "calibration": one}
        for one in calibrations
        if one.pk not in issued
    ]
    return _zip(certificates, _("certificates"), left_out)


def _zip(certificates: Sequence[Certificate], name: str, left_out: Sequence[str] = ()) -> StreamingHttpResponse:
    if not certificates:
        raise Refused(_("None of these has a certificate to download."))
    headers = {"Content-Disposition": content_disposition_header(True, f"{file_stem(name)}.zip")}
    return StreamingHttpResponse(zipped(certificates, left_out), content_type="application/zip", headers=headers)
