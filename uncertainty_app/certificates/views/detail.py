"""The register, a certificate's page, and its files."""

import json

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.traceability import pieces_used
from uncertainty_app.certificates.calibration_file import frozen_file
from uncertainty_app.certificates.integrity.check import damage_of
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.printing.document import stated_facts
from uncertainty_app.certificates.recompute.corrected_values import corrections_of, flagged_by
from uncertainty_app.certificates.views.listing import CertificateFilter, CertificateTable, relying_on
from uncertainty_app.certificates.views.summary import shown_tables
from uncertainty_app.common.downloads import download
from uncertainty_app.common.lists import render_list
from uncertainty_app.ledger.digests import FILES
from uncertainty_app.ledger.steps import chained
from uncertainty_app.registry.models import Instrument, StandardCertificate

_NEWEST_OF_A_STANDARD = 10


@read_only
def certificate_list(request: UserRequest) -> HttpResponse:
    filters = CertificateFilter(request.GET, Certificate.objects.none()).form
    filters.is_valid()
    context = {"title": _("Certificates"), **{name: filters.cleaned_data.get(name) for name in ("standard", "piece")}}
    certificates = Certificate.objects.order_by("-pk")
    return render_list(request, "certificates/list.html", certificates, CertificateTable, CertificateFilter, context)


@read_only
def detail(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate.objects.select_related("calibration", "replaces", "replacement"), pk=pk)
    certificate.sound("content")
    amendments = Calibration.objects.filter(amends=certificate.calibration_id)
    context = {
        "title": _("Certificate %(number)s") % {"number": certificate.number},
        "certificate": certificate,
        **stated_facts(certificate.content),
        "shown": shown_tables(certificate.content),
        "damage": damage_of(certificate, [*FILES, "register"]),
        "mendings": chained(certificate.token).mendings,
        "corrections": corrections_of(certificate),
        "amendment": amendments.first() if certificate.is_valid else None,
    }
    return render(request, "certificates/detail.html", context)


@read_only
def pdf(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return download(certificate.pdf, certificate.number, "pdf")


@read_only
def xml(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return download(certificate.xml, certificate.number, "xml")


@read_only
def data(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    certificate.sound("content")
    return download(certificate.content.model_dump_json(indent=1).encode("utf-8"), certificate.number, "json")


@read_only
def calibration_file(request: UserRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    certificate.sound("content")
    procedure = certificate.content.procedure
    document = procedure.file if procedure else frozen_file(certificate).file.to_dict()
    text = json.dumps(document, ensure_ascii=False, indent=1)
    return download(text.encode("utf-8"), f"{certificate.number} calibration", "json")


@read_only
def of_calibration(request: UserRequest, pk: int) -> HttpResponse:
    return redirect(get_object_or_404(Certificate, calibration=pk))


@read_only
def of_standard(request: UserRequest, pk: int) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk)
    piece = request.GET.get("piece", "")
    certificates = relying_on(standard, piece).order_by("-pk")
    context = {"standard": standard, "total": certificates.count(), "newest": certificates[:_NEWEST_OF_A_STANDARD]}
    context |= {"piece": piece, "pieces": pieces_used(standard)}
    return render(request, "certificates/of_standard.html", context)


@read_only
def flagged(request: UserRequest, pk: int) -> HttpResponse:
    reference = get_object_or_404(StandardCertificate, pk=pk)
    return render(request, "certificates/flagged.html", {"affected": flagged_by(reference)})
