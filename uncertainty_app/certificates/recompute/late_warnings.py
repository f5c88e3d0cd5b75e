"""What may be wrong in a certificate of release 1.0.0 although its figures recompute. Today a reviewer is warned."""

from decimal import Decimal

from django.utils.translation import gettext as _
from lxml import etree

from calculations.calibration import (
    Nominal,
    PointWarning,
    Supplied,
    about_judged_result,
    example_of,
    far_from_nominal,
    printable_tolerance,
    read_tolerance,
    shrinks_below_zero,
)
from calculations.engine import Evaluation, convert, parse_unit, split_amount
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.certificates.content import Point
from uncertainty_app.certificates.dcc.elements import NAMESPACES
from uncertainty_app.certificates.dcc.units import dsi_unit
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.recompute.corrected_rules import is_earlier

_FIRST_TO_WARN = "1.1.0"
# The engine's warnings that a number may be wrong although it recomputes.
_WARNINGS_OF_UNITS = {
    "plain_number",
    "decimal_mark",
    "ambiguous_unit",
    "turns_and_radians",
    "levels",
    "mixed_references",
    "sensitivity_unit",
    "temperature_scale",
}


def predates_the_warnings(point: Point) -> bool:
    return is_earlier(point.evaluation["engine_version"], _FIRST_TO_WARN)


def of_point(
    submitted: PointResult, columns: BudgetTable, tolerance: str, today: Evaluation | None
) -> list[PointWarning]:
    """`tolerance` is as it was typed, and `today` is the point's budget as it is evaluated now."""
    nominal = Nominal(Decimal(submitted.nominal), submitted.nominal_unit).to(submitted.unit)
    return [
        *frozen_far_from_nominal(submitted, columns),
        *about_judged_result(submitted.stated, submitted.unit, nominal),
        *_of_the_typed_tolerance(submitted, tolerance),
        *_of_the_units(submitted, today),
    ]


def of_xml(certificate: Certificate) -> list[PointWarning]:
    """A unit that the stored file gives in SI terms, and that would be written otherwise now."""
    content = certificate.content
    amounts = [amount for point in content.points for amount in (point.nominal, *point.parameters, *point.means)]
    units = {"", "%", *(section.unit for section in content.sections), *(one.unit for one in amounts if one)}
    wrong = _si_units(certificate.xml) - set(map(dsi_unit, units))
    message = _("Its XML file has the unit %(unit)s, which Plateau now writes differently. The PDF is not affected.")
    return [PointWarning("xml_unit", message % {"unit": unit}) for unit in sorted(wrong)]


def _si_units(xml: bytes) -> set[str]:
    root = etree.fromstring(xml)
    for hybrid in root.iterfind(".//si:hybrid", NAMESPACES):
        del hybrid[:-1]  # the others repeat its figure in SI units
    elements = [element for tag in ("unit", "unitXMLList") for element in root.iterfind(f".//si:{tag}", NAMESPACES)]
    return {unit for element in elements for unit in (element.text or "").split() if unit.startswith("\\")}


def _of_the_typed_tolerance(submitted: PointResult, typed: str) -> list[PointWarning]:
    if submitted.conformity is None or submitted.budget is None:
        return []
    parameters = submitted.budget.get("parameters", {})
    terms = (typed, submitted.unit, Decimal(submitted.nominal), submitted.nominal_unit, parameters)
    if shrinks_below_zero(*terms):
        message = _("The formula “%(typed)s” gave a smaller tolerance because the nominal value is negative.")
        return [PointWarning("tolerance_shrinks", message % {"typed": typed})]
    try:
        today = printable_tolerance(read_tolerance(*terms), Decimal(submitted.require_stated().U))
        is_the_same = today == submitted.conformity.tolerance.interval
    except ValueError:
        is_the_same = False
    if is_the_same:
        return []
    message = _("The tolerance “%(typed)s” no longer gives the limits that are on the certificate.")
    return [PointWarning("tolerance_differs", message % {"typed": typed})]


def _of_the_units(submitted: PointResult, today: Evaluation | None) -> list[PointWarning]:
    """Those that the engine did not give at the time."""
    if today is None or submitted.evaluation is None:
        return []
    given = {(warning.code, warning.field) for warning in submitted.evaluation.warnings}
    new = [warning for warning in today.warnings if (warning.code, warning.field) not in given]
    return [PointWarning(warning.code, warning.message) for warning in new if warning.code in _WARNINGS_OF_UNITS]


def frozen_far_from_nominal(result: PointResult, table: BudgetTable) -> list[PointWarning]:
    """From its means and the certified values that it took. It needs the point's evidence."""
    example = example_of(table.document)
    if result.evaluation is None or example is None:
        return []
    units = {entry["symbol"]: entry.get("unit", "") for entry in table.document["inputs"]}
    supplied = [
        Supplied("", mean.symbol, Decimal(mean.value), f"{mean.value} {mean.unit}".strip()) for mean in result.means
    ]
    supplied += [_supplied_by(used, units[used.symbol], result.nominal_unit) for used in result.standards]
    nominal = Nominal(Decimal(result.nominal), result.nominal_unit)
    tolerance = result.conformity.tolerance.interval if result.conformity else None
    return far_from_nominal(supplied, nominal, result.evaluation, tolerance, example)


def _supplied_by(used: StandardUsed, unit: str, nominal_unit: str) -> Supplied:
    number, typed_unit = split_amount(used.value)
    value = convert(number, typed_unit or unit, unit)
    certified_at = _certified_at(used.nominal, nominal_unit)
    return Supplied(f"standards.{used.symbol}", used.symbol, value, used.value, True, certified_at)


def _certified_at(text: str, nominal_unit: str) -> Nominal | None:
    """None for a name, such as "200 g*"."""
    try:
        number, unit = split_amount(text)
        is_a_name = set(parse_unit(unit).labels) - set(parse_unit(nominal_unit).labels)
    except ValueError:
        return None
    return None if is_a_name else Nominal(number, unit or nominal_unit)
