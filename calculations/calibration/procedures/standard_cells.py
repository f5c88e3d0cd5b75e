"""A cell that names a standard: what its certificate gives at this row."""

from collections.abc import Callable
from decimal import Decimal

from calculations.calibration.nominal_check import Nominal
from calculations.calibration.procedures.cells import Cell, Message, StandardUse
from calculations.calibration.procedures.inputs import Standard
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.values import Blocked, Number, as_number, working_text
from calculations.calibration.standards import Certificate, Reference, look_up
from calculations.engine import BudgetError, parse_unit, quoted


def standard_cell(row: RowView, text: str, find: Callable[[str], Standard]) -> Cell:
    """Raises Blocked or a ValueError."""
    found: dict[str, Standard] = {}

    def certificate(name: str) -> Certificate:
        """The same object under any of its names, so that no piece is used twice."""
        standard = found[name] = find(name)
        return next(one for one in found.values() if one.certificate_id == standard.certificate_id).certificate

    function, frequency = function_and_frequency(row)
    at, unit = used_at(row), row.unit()
    try:
        reference = look_up(text, certificate, _text(at), function=function, frequency=_text(frequency))
    except BudgetError as error:
        if error.code == "dimension_mismatch":
            raise error.at(error.field, f"{quoted(text)} does not fit this point: ") from None
        raise
    if reference.kind == "values" and reference.pieces and parse_unit(reference.unit).scale:
        # A certified temperature may be a difference, so it is taken as it stands, and not on the nominal's scale.
        (piece,) = reference.pieces
        reference = look_up(f"{piece.standard} @ {piece.line}", certificate)
    identities = {name: standard.certificate_id for name, standard in found.items()}
    use = StandardUse(reference, identities, _text(at), function, _text(frequency))
    try:
        value = Number.of(reference.value, reference.unit).to(unit, is_size=row.column.difference)
    except BudgetError as error:
        raise error.at("", f"Standard {use.name}: ", standard=use.name) from None
    warnings = []
    if reference.drift and row.planned.ignores_drift:
        message = (
            f"{use.name} has a drift, which this procedure does not take from it. "
            "Make sure that the budget allows for it."
        )
        warnings.append(Message("drift_unused", message, row.address, values={"standard": use.name}))
    return Cell("ready", value, unit, text=text, standard=use, warnings=tuple(warnings))


def is_empty_sum(row: RowView) -> bool:
    """Whether an empty cell means that no standard is needed, as at a balance's zero load."""
    if not row.column.none_at_zero:
        return False
    try:
        at = used_at(row)
    except Blocked:
        return False
    return at is not None and not at.value


def exact_standard(unit: str, value: Decimal = Decimal(0)) -> Cell:
    """A value with no uncertainty, from no certificate. At zero it is the empty sum."""
    zero = Decimal(0)
    reference = Reference("values", unit, nominal=value, value=value, u=zero, U=zero, mpe=zero, drift=zero)
    return Cell("ready", value, unit, standard=StandardUse(reference))


def used_at(row: RowView) -> Nominal | None:
    if not row.column.at:
        return row.nominal()
    at, unit = as_number(row.formula("at"), "Where the standard is used"), row.unit()
    wanted = parse_unit(unit)
    if not at.unit and at.dimension == wanted.dimension and not (wanted.scale or wanted.level):
        return Nominal(at.to(unit), unit)  # a product of units comes out in SI, and nobody weighs 0.001 kg
    return at.nominal


def function_and_frequency(row: RowView) -> tuple[str, Nominal | None]:
    function = row.formula("function") if "function" in row.planned.formulas else row.column.function
    if not isinstance(function, str):
        raise BudgetError("", "The standard’s function must be text or a choice.", code="wrong_type")
    if not row.column.frequency:
        return function, None
    return function, as_number(row.formula("frequency"), "The frequency").nominal


def _text(amount: Nominal | None) -> str:
    return "" if amount is None else f"{working_text(amount.value)} {amount.unit}".strip()
