"""From a calibration and the laboratory's details to the content of a certificate."""

from dataclasses import asdict
from importlib.metadata import version
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import Figures
from calculations.engine import DEFAULT_SEED, NO_UNIT
from calculations.pdf import data_address
from uncertainty_app.calibrations.checks import by_message
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.outcome import is_failure, outcome_of
from uncertainty_app.calibrations.particulars import part_of, particulars_of
from uncertainty_app.calibrations.results import PointResult, results_of, standards_of
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.content import Amendment, Content
from uncertainty_app.certificates.invisible import require_visible
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.characters import marked
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.wording import wording_in


def freeze(calibration: Calibration) -> Content:
    """All but what issuing adds: the number, the date, the signatory and the address for verification."""
    laboratory = Laboratory.current()
    if not laboratory.is_complete:
        raise Refused(
            _("A certificate needs the laboratory’s name, address and country. An administrator enters them.")
        )
    results = results_of(calibration)
    if not results:
        raise Refused(_("There are no points yet."))
    if unready := by_message([(result, result.problem) for result in results if not result.is_ready]):
        raise Refused(" ".join([_("Some points have no result yet."), *unready[:5]]))
    particulars = particulars_of(calibration)
    item, customer = part_of(particulars, "item"), part_of(particulars, "customer")
    item["identifier"] = item.pop("asset_number")
    has_failed = is_failure(outcome_of(results))
    content = Content.model_validate(
        {
            "software_version": version("plateau-lab"),
            "language": calibration.language,
            "sample": laboratory.is_sample,
            "annex": calibration.budget_annex,
            "laboratory": {
                **_party(laboratory),
                "accreditation_number": laboratory.accreditation_number,
                "logo": data_address(bytes(laboratory.logo), "image/png") if laboratory.logo else "",
            },
            "wording": wording_in(calibration.language),
            "customer": customer if customer["name"] else _party(laboratory),
            "item": {**item, "condition": calibration.item_condition},
            **_copied(calibration, "place", "received_on", "calibrated_on", "method", "deviations"),
            **_copied(calibration, "conditions", "remarks"),
            "recalibration_on": None if has_failed else calibration.recalibration_due,
            "performed_by": particulars["technician.full_name"],
            "standards": [
                {
                    **_copied(standard, "name", "identification", "certificate", "valid_until"),
                    "issued_by": standard.issuer,
                }
                for standard in standards_of(calibration, results)
            ],
            "rule": {"kind": calibration.decision_rule, "guard_factor": str(calibration.guard)},
            "sections": [
                _section(list(points), accredited=bool(laboratory.accreditation_number))
                for _revision, points in groupby(results, lambda result: result.revision_id)
            ],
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


def replaced_by(calibration: Calibration) -> Certificate | None:
    """The certificate that this calibration's would replace."""
    return Certificate.objects.get(calibration=calibration.amends_id) if calibration.amends_id else None


def stated_figures(figures: Figures) -> dict[str, Any]:
    """The fields of a frozen point that follow from its budget, and so can be recomputed."""
    conformity = None
    if figures.tolerance:
        conformity = {
            "verdict": figures.verdict,
            "tolerance": asdict(figures.tolerance),
            "acceptance": figures.acceptance and asdict(figures.acceptance),
            "tur": figures.tur,
            "probability": figures.conformance_probability,
        }
    return {
        **_copied(figures, "estimate", "U", "low", "high", "symmetric", "method", "distribution", "dof"),
        **_copied(figures, "u", "u_from", "coverage_probability", "U_calculated", "raised_to_cmc"),
        **_copied(figures, "U_95", "low_95", "high_95"),
        "k": figures.k or None,
        "conformity": conformity,
    }


def _copied(record: object, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _party(laboratory: Laboratory) -> dict[str, Any]:
    return _copied(laboratory, "name", "address", "country", "email", "phone")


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
        **_copied(result, "stage", "label", "cmc"),
        **stated_figures(result),
        "nominal": {"value": result.nominal, "unit": result.nominal_unit},
        "parameters": [asdict(amount) for amount in result.parameters],
        "means": [asdict(amount) for amount in result.means],
        "in_scope": result.in_scope or not accredited,
        "budget": result.budget | {"monte_carlo": {"seed": DEFAULT_SEED, **result.budget.get("monte_carlo", {})}},
        "evaluation": result.evaluation.to_dict(),
    }
