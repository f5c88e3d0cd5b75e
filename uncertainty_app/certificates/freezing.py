"""From a calibration and the registry, as they stand now, to the content of a certificate."""

from dataclasses import asdict
from importlib.metadata import version
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine.schema import DEFAULT_SEED
from calculations.engine.units import NO_UNIT
from calculations.pdf import data_address
from uncertainty_app.calibrations.checks import by_message
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.results import PointResult, results_of, standards_of
from uncertainty_app.calibrations.rules.figures import Figures
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.content import Amendment, Content
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Customer, Laboratory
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
    instrument = calibration.instrument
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
            "customer": _party(instrument.customer or laboratory),
            "item": {
                **_copied(
                    instrument, "name", "manufacturer", "model", "serial_number", "measuring_range", "resolution"
                ),
                "identifier": instrument.asset_number,
                "condition": calibration.item_condition,
            },
            **_copied(calibration, "place", "received_on", "calibrated_on", "method", "deviations"),
            **_copied(calibration, "conditions", "remarks"),
            "recalibration_on": calibration.recalibration_due,
            "performed_by": calibration.technician.full_name,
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
            changes=describe_changes(original.content, content),
            reason=calibration.amendment_reason,
        )
        return content.model_copy(update={"amendment": amendment})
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
        "k": figures.k or None,
        "conformity": conformity,
    }


def _copied(record: object, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _party(party: Customer | Laboratory) -> dict[str, Any]:
    contact = party.contact if isinstance(party, Customer) else ""
    return {**_copied(party, "name", "address", "country", "email", "phone"), "contact": contact}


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
