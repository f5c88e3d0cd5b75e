"""The certificate of a calibration file, with a sample item: the preview of a procedure."""

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.calibration import CalibrationFile, Results, first_error
from calculations.pdf import PdfError
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.freezing import laboratory_fields, procedure_fields
from uncertainty_app.certificates.printing.document import preview_pdf
from uncertainty_app.common.errors import Refused, refused_on


def example_content(file: CalibrationFile, results: Results, language: str = "en") -> Content:
    """`results` are the file's."""
    if error := first_error(results):
        raise Refused(error.message)
    if results.waiting:
        raise Refused(_("Some results are waiting for their Monte Carlo run."))
    fields = laboratory_fields(language)
    return Content.model_validate(
        {
            **fields,
            **procedure_fields(file.to_dict(), results, language),
            "sample": True,
            "customer": {"name": "–"},
            "item": {"name": "–"},
            "calibrated_on": timezone.localdate(),
            "performed_by": "–",
            "standards": [{"name": name, "certificate": "–"} for name in file.standards],
            "rule": {"kind": file.typed.decision_rule, "guard_factor": str(file.typed.guard_factor)},
        }
    )


def example_pdf(file: CalibrationFile, results: Results, language: str = "en") -> bytes:
    with refused_on(PdfError):
        return preview_pdf(example_content(file, results, language))
