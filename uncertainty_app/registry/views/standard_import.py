"""A standard's certificate from its digital certificate: the file, a preview, and then the usual form, filled in."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from pydantic import ValidationError

from calculations.calibration import with_default_unit
from calculations.calibration.standards import same_piece
from calculations.tables import DigitalCertificate
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.forms.standard_import import PreviewForm, UploadForm
from uncertainty_app.registry.forms.standard_lines import LinesTable
from uncertainty_app.registry.models import LINE_MODELS, Instrument, StandardCertificate
from uncertainty_app.registry.views.standard_certificates import form_page


@requires(Role.TECHNICIAN)
def import_certificate(request: UserRequest, pk: int) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    if (kind := request.POST.get("kind", "")) in LINE_MODELS:
        return form_page(request, StandardCertificate(standard=standard), LinesTable(kind, []), request.POST)
    if document := _previewed(request):
        preview = PreviewForm(document, request.POST)
        if preview.is_valid():
            return _filled_form(request, standard, document, preview.table())
        return _preview_page(request, standard, preview)
    upload = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if upload.is_valid():
        return _preview_page(request, standard, PreviewForm(upload.cleaned_data["file"]))
    return render(request, "registry/standard_import.html", _context(standard) | {"form": upload})


def _previewed(request: UserRequest) -> DigitalCertificate | None:
    """The preview sends back what was read, so that the server keeps nothing between the steps."""
    try:
        return DigitalCertificate.model_validate_json(request.POST.get("document", ""))
    except ValidationError:
        return None


def _context(standard: Instrument) -> dict[str, object]:
    return {
        "title": _("Import a digital certificate"),
        "standard": standard,
        "cancel_url": standard.get_absolute_url(),
        "submit_label": _("Continue"),
    }


def _preview_page(request: UserRequest, standard: Instrument, form: PreviewForm) -> HttpResponse:
    named = [match_key(text) for text in form.document.identifications]
    own = [match_key(text) for text in (standard.serial_number, standard.asset_number) if text]
    is_another = bool(named) and not any(key in text for key in own for text in named)
    context = _context(standard) | {"form": form, "document": form.document, "is_another_item": is_another}
    return render(request, "registry/standard_import_preview.html", context)


def _filled_form(
    request: UserRequest, standard: Instrument, document: DigitalCertificate, table: LinesTable
) -> HttpResponse:
    certificate = StandardCertificate(standard=standard, number=document.number, issuer=document.issuer)
    if last := standard.standard_certificates.first():
        certificate.drift = last.drift
        _carry_over_limits(LinesTable.stored(last, table.kind), table)
    dates = {"valid_from": document.calibrated_on, "valid_until": document.recalibrate_on}
    return form_page(request, certificate, table, None, **dates)


def _carry_over_limits(before: LinesTable, table: LinesTable) -> None:
    """A line's MPE and drift are the laboratory's own, and no digital certificate has them."""
    for row, values in zip(table.rows, table.values, strict=True):
        for old in before.values:
            if same_piece(before.name_of(old), table.name_of(values)):
                for name in old.keys() & {"mpe", "drift"}:
                    row.typed[name] = with_default_unit(old[name], old["unit"])
