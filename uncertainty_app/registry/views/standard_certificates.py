from collections.abc import Callable
from functools import partial

from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.common.downloads import TABLE_WRITERS, table_download
from uncertainty_app.registry import workflow
from uncertainty_app.registry.corrections import ReasonNeeded
from uncertainty_app.registry.forms.standard_kinds import switched
from uncertainty_app.registry.forms.standard_lines import LinesTable
from uncertainty_app.registry.forms.standards import StandardCertificateForm
from uncertainty_app.registry.models import LINE_MODELS, Instrument, StandardCertificate
from uncertainty_app.registry.standards import edits_of_lines, line_histories
from uncertainty_app.registry.views.editing import deleted, saved

# What a recalibration does not change. A data sheet stays whole.
_CARRIED_OVER = {
    "values": ("nominal", "unit", "mpe", "drift"),
    "corrections": ("at", "unit", "drift"),
    "curve": ("span", "origin", "unit"),
    "specification": ("function", "span", "frequency", "width", "coverage"),
}


@requires(Role.VIEWER)
def certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(StandardCertificate.objects.select_related("standard"), pk=pk)
    if (extension := request.GET.get("export", "")) in TABLE_WRITERS:
        table = LinesTable.stored(certificate, certificate.kind)
        header = [str(label) for label in table.columns.values()]
        return table_download(header, [list(row.typed.values()) for row in table.rows], certificate.number, extension)
    context = {
        "title": _("Certificate %(number)s") % {"number": certificate},
        "certificate": certificate,
        "can_delete": not workflow.is_relied_on(certificate),
        "edits": edits_of_lines([pk]),
    }
    return render(request, "registry/standard_certificate.html", context)


@requires(Role.TECHNICIAN)
def new_certificate(request: UserRequest, pk: int) -> HttpResponse:
    """It starts from the last certificate's nominals and units, never from its values."""
    standard = get_object_or_404(Instrument, pk=pk, is_standard=True)
    certificate = StandardCertificate(standard=standard)
    last = standard.standard_certificates.first()
    if last:
        certificate.issuer, certificate.drift = last.issuer, last.drift
    return _editing(request, certificate, _chosen_kind(request, last or certificate), partial(_table_after, last))


def _table_after(last: StandardCertificate | None, kind: str) -> LinesTable:
    if last is None:
        return LinesTable(kind, [])
    before = LinesTable.stored(last, kind)
    rows = [{name: row.typed[name] for name in _CARRIED_OVER[kind]} for row in before.rows]
    return LinesTable(kind, rows, before.stated_as)


@requires(Role.TECHNICIAN)
def edit_certificate(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(StandardCertificate, pk=pk)
    kind = _chosen_kind(request, certificate)
    if request.GET.get("drift") == "suggested" and not request.POST:
        table = LinesTable.stored(certificate, kind)
        _fill_in_suggested_drift(certificate, table)
        return form_page(request, certificate, table, None, accepts_drift="yes")
    return _editing(request, certificate, kind, partial(LinesTable.stored, certificate))


def _editing(
    request: UserRequest, certificate: StandardCertificate, kind: str, starting_table: Callable[[str], LinesTable]
) -> HttpResponse:
    if (wanted := request.POST.get("switch_to", "")) in LINE_MODELS:
        table, initial = switched(request.POST, LinesTable.posted(kind, request.POST), wanted, starting_table)
        return form_page(request, certificate, table, None, **initial)
    return form_page(request, certificate, starting_table(kind), request.POST)


def _chosen_kind(request: UserRequest, otherwise: StandardCertificate) -> str:
    kind = request.POST.get("kind") or request.GET.get("kind", "")
    return kind if kind in LINE_MODELS else otherwise.kind


def _fill_in_suggested_drift(certificate: StandardCertificate, table: LinesTable) -> None:
    histories = [one for one in line_histories(certificate.standard) if one.suggested_drift]
    suggested = {one.line: f"{one.suggested_drift:f} {one.unit}".strip() for one in histories}
    if table.kind == "curve" and histories:
        certificate.drift = suggested[max(histories, key=lambda one: one.suggested_drift or 0).line]
    if "drift" not in table.columns:
        return
    for row, values in zip(table.rows, table.values, strict=True):
        row.typed["drift"] = suggested.get(table.name_of(values), row.typed["drift"])


def form_page(
    request: UserRequest,
    certificate: StandardCertificate,
    table: LinesTable,
    typed: QueryDict | None,
    **initial: object,
) -> HttpResponse:
    """It shows `table`, unless something was `typed`."""

    def save(user: User, certificate: StandardCertificate) -> None:
        note = ""
        if form.cleaned_data["accepts_drift"]:
            note = _("Drift accepted. Suggested was the largest change between two successive certificates.")
        try:
            workflow.save_standard_certificate(user, certificate, table.values, form.cleaned_data["reason"], note)
        except ReasonNeeded as refused:
            context["affected"] = refused.affected
            raise

    context: dict[str, object] = {"title": _("New certificate"), "cancel_url": certificate.standard.get_absolute_url()}
    if certificate.pk:
        context = {
            "title": _("Certificate %(number)s") % {"number": certificate},
            "cancel_url": certificate.get_absolute_url(),
            "is_relied_on": workflow.is_relied_on(certificate),
            "replaces_lines": table.kind != certificate.kind and getattr(certificate, certificate.kind).exists(),
        }
    certificate.kind = table.kind
    form = StandardCertificateForm(typed or None, certificate, **initial)
    if typed:
        table = LinesTable.posted(table.kind, typed)
        if table.is_valid(typed.get("drift", "").strip()) and saved(request, form, save):
            return redirect(certificate)
        if table.drift_error:
            form.add_error("drift", table.drift_error)
    context |= {"form": form, "table": table, "kinds": StandardCertificate.Kind.choices}
    return render(request, "registry/standard_certificate_form.html", context)


@button(StandardCertificate, Role.TECHNICIAN)
def delete_certificate(request: UserRequest, certificate: StandardCertificate) -> HttpResponse:
    return deleted(request, certificate, certificate.standard.get_absolute_url())
