"""From a calibration and the laboratory's details to the content of a certificate."""

from dataclasses import asdict
from importlib.metadata import version
from itertools import groupby
from typing import Any

from django.forms import model_to_dict
from django.utils import translation
from django.utils.translation import gettext as _

from calculations.calibration import AS_LEFT, Results
from calculations.engine import ENGINE_VERSION, NO_UNIT
from calculations.pdf import data_address
from uncertainty_app.attachments import storage
from uncertainty_app.attachments.owners import attachments_of
from uncertainty_app.calibrations.ambient import conditions_of
from uncertainty_app.calibrations.checks import unready
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.outcome import is_failure
from uncertainty_app.calibrations.particulars import part_of, particulars_of
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.results import figures_of, file_of, outcome_of_calibration, results_of, standards_of
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.content import Amendment, Content, Party, Photo
from uncertainty_app.certificates.invisible import require_visible
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.orders import order_number_of
from uncertainty_app.certificates.tables.of_procedure import StatedProcedure, with_seed
from uncertainty_app.common.characters import marked
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.wording import wording_in

_AS_RECORDED = ("place", "received_on", "started_on", "calibrated_on", "method", "deviations", "conditions", "remarks")


def freeze(calibration: Calibration) -> Content:
    """All but what issuing adds: the number, the date, the signatory and the address for verification."""
    laboratory = Laboratory.current()
    if not laboratory.is_complete:
        raise Refused(
            _("A certificate needs the laboratory’s name, address and country. An administrator enters them.")
        )
    if calibration.is_draft and (obstacles := unready(Worksheet(calibration))):
        raise Refused(" ".join([_("The results are not complete."), *obstacles[:5]]))
    stated = _results(calibration, accredited=bool(laboratory.accreditation_number))
    particulars = particulars_of(calibration)
    item, customer = part_of(particulars, "item"), part_of(particulars, "customer")
    item["identifier"] = item.pop("asset_number")
    has_failed = is_failure(stated["outcome"] or "")
    content = Content.model_validate(
        {
            **laboratory_fields(calibration.language),
            **stated,
            **model_to_dict(calibration, _AS_RECORDED),
            "annex": calibration.budget_annex,
            "customer": customer if customer["name"] else _party(laboratory),
            "order_number": order_number_of(calibration),
            "item": {**item, "condition": calibration.item_condition},
            "ambient": [asdict(condition) for condition in conditions_of(calibration)],
            "recalibration_on": None if has_failed else calibration.recalibration_due,
            "performed_by": particulars["technician.full_name"],
            "standards": [
                {
                    "name": standard.name,
                    "identification": standard.identification,
                    "certificate": standard.certificate,
                    "valid_until": standard.valid_until,
                    "issued_by": standard.issuer,
                }
                for standard in standards_of(calibration)
            ],
            "rule": {"kind": calibration.decision_rule, "guard_factor": str(calibration.guard)},
            "photos": _photos(calibration),
        }
    )
    if original := replaced_by(calibration):
        amendment = Amendment(
            replaces=original.number,
            issued_on=original.issued_on,
            sha256=original.sha256,
            changes=marked(describe_changes(original.content, content)),  # it quotes the old certificate's text
            reason=calibration.amendment_reason,
        )
        content = content.model_copy(update={"amendment": amendment})
    require_visible(content)
    return content


def laboratory_fields(language: str) -> dict[str, Any]:
    laboratory = Laboratory.current()
    return {
        "software_version": version("plateau-lab"),
        "language": language,
        "sample": laboratory.is_sample,
        "laboratory": {
            **_party(laboratory),
            "accreditation_number": laboratory.accreditation_number,
            "logo": data_address(bytes(laboratory.logo), "image/png") if laboratory.logo else "",
        },
        "wording": wording_in(language),
    }


def procedure_fields(
    file: dict[str, Any], results: Results, language: str, *, revision: int | None = None, accredited: bool = False
) -> dict[str, Any]:
    """All that follows from a calibration file. `results` are that file's, and complete."""
    procedure, printing = results.procedure, results.procedure.printing
    stated = StatedProcedure(results, language, accredited)
    with translation.override(language):
        return {
            "procedure": {
                "title": procedure.title.in_language(language),
                "revision": revision,
                "method": printing.method.in_language(language),
                "advice": printing.advice.in_language(language),
                "tur": printing.tur,
                "conformance_probability": printing.conformance_probability,
                "is_adjusted": AS_LEFT in results.stages,
                "engine_version": ENGINE_VERSION,
                "file": file,
            },
            "tables": stated.tables(),
            "sections": stated.sections(),
            "outcome": results.outcome,
        }


def replaced_by(calibration: Calibration) -> Certificate | None:
    """The certificate that this calibration's would replace."""
    return Certificate.objects.get(calibration=calibration.amends_id) if calibration.amends_id else None


def _party(laboratory: Laboratory) -> dict[str, Any]:
    return model_to_dict(laboratory, Party.model_fields)


def _photos(calibration: Calibration) -> list[Photo]:
    return [
        Photo(
            image=data_address(storage.read(attachment, attachment.photo_sha256), "image/jpeg"),
            caption=attachment.caption,
            sha256=attachment.sha256,
        )
        for attachment in attachments_of(calibration).filter(in_certificate=True)
    ]


def _results(calibration: Calibration, *, accredited: bool) -> dict[str, Any]:
    if revision := calibration.procedure_revision:
        file, figures = file_of(calibration), figures_of(calibration)
        return procedure_fields(file, figures, calibration.language, revision=revision.number, accredited=accredited)
    results = results_of(calibration)
    by_budget = groupby(results, lambda result: result.revision_id)
    sections = [_section(list(points), accredited=accredited) for _revision, points in by_budget]
    return {"sections": sections, "outcome": outcome_of_calibration(calibration) or None}


def _section(results: list[PointResult], *, accredited: bool) -> dict[str, Any]:
    first = results[0]
    return {
        "title": first.title,
        "revision": first.revision_number,
        "symbol": first.symbol,
        "unit": "" if first.unit in NO_UNIT else first.unit,
        "points": [_point(result, accredited=accredited) for result in results],
    }


def _point(result: PointResult, *, accredited: bool) -> dict[str, Any]:
    assert result.budget is not None
    assert result.evaluation is not None
    return {
        **dict(result.require_stated()),
        "stage": result.stage,
        "label": result.label,
        "nominal": {"value": result.nominal, "unit": result.nominal_unit},
        "parameters": result.parameters,
        "means": result.means,
        "cmc": result.cmc,
        "in_scope": result.in_scope or not accredited,
        "budget": with_seed(result.budget),
        "evaluation": result.evaluation.to_dict(),
    }
