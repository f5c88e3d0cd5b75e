from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.common.downloads import TABLE_WRITERS, table_download
from uncertainty_app.registry import workflow
from uncertainty_app.registry.corrections import ReasonNeeded
from uncertainty_app.registry.forms.standards import COLUMNS, StandardCertificateForm, ValuesTable
from uncertainty_app.registry.models import CertifiedValue, Instrument, StandardCertificate
from uncertainty_app.registry.views.editing import deleted, saved


@requires(Role.VIEWER)
def certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(StandardCertificate.objects.select_related("standard"), pk=pk)
    if (extension := request.GET.get("export", "")) in TABLE_WRITERS:
        header = [str(label) for label in COLUMNS.values()]
        return table_download(header, certificate.values.values_list(*COLUMNS), certificate.number, extension)
    context = {
        "title": _("Certificate %(number)s") % {"number": certificate},
        "certificate": certificate,
        "can_delete": not workflow.is_relied_on(certificate),
        "value_history": CertifiedValue.history.filter(certificate_id=pk),
    }
    return render(request, "registry/standard_certificate.html", context)


@requires(Role.TECHNICIAN)
def new_certificate(request: UserRequest, pk: int) -> HttpResponse:
    """It starts from the last certificate's nominals and units, never from its values."""
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    last = standard.standard_certificates.first()
    certificate = StandardCertificate(standard=standard, issuer=last.issuer if last else "")
    rows = [{"nominal": value.nominal, "unit": value.unit} for value in last.values.all()] if last else []
    return _form_page(request, certificate, ValuesTable(rows), _("New certificate"))


@requires(Role.TECHNICIAN)
def edit_certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(StandardCertificate, pk=pk)
    table = ValuesTable(certificate.values.values(*COLUMNS))
    return _form_page(request, certificate, table, _("Certificate %(number)s") % {"number": certificate})


def _form_page(request: UserRequest, certificate: StandardCertificate, table: ValuesTable, title: str) -> HttpResponse:
    def save(user: User, certificate: StandardCertificate) -> None:
        try:
            workflow.save_standard_certificate(user, certificate, table.values, form.cleaned_data["reason"])
        except ReasonNeeded as refused:
            context["affected"] = refused.affected
            raise

    back = (certificate if certificate.pk else certificate.standard).get_absolute_url()
    context: dict[str, object] = {
        "title": title,
        "cancel_url": back,
        "is_relied_on": certificate.pk and workflow.is_relied_on(certificate),
    }
    form = StandardCertificateForm(request.POST or None, instance=certificate)
    if form.is_bound:
        table = ValuesTable.posted(request.POST)
        if table.is_valid() and saved(request, form, save):
            return redirect(certificate)
    return render(request, "registry/standard_certificate_form.html", {**context, "form": form, "table": table})


@requires(Role.TECHNICIAN)
@require_POST
def delete_certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(StandardCertificate, pk=pk)
    return deleted(request, certificate, certificate.standard.get_absolute_url())
