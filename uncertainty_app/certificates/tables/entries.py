"""What both kinds of table need in making their entries."""

from calculations.calibration import StatedResult
from uncertainty_app.certificates.content import Entry, Point
from uncertainty_app.presentation.limits import place_of_result, sensible_limits


def result_entry(point: Point, unit: str) -> Entry:
    fields = {name: getattr(point, name) for name in StatedResult.model_fields}
    limits = None
    if conformity := point.conformity:
        place = place_of_result(point)
        limits = sensible_limits(conformity.tolerance, place)
        acceptance = conformity.acceptance and sensible_limits(conformity.acceptance, place)
        fields["conformity"] = conformity.model_copy(update={"tolerance": limits, "acceptance": acceptance})
    return Entry(
        values=(point.estimate,),
        unit=unit,
        limits=limits,
        verdict=conformity.verdict if conformity else None,
        stated=StatedResult.model_construct(**fields),
        standard_uncertainty=point.u_as_raised,
        in_scope=point.in_scope,
        is_raised_by_method=point.is_raised_by_method,
    )
