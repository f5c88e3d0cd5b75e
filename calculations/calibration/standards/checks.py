"""Whether every line of a standard's certificate can be used."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from pydantic import ValidationError

from calculations.calibration.nominals import same_nominal
from calculations.calibration.standards.amounts import in_field, number_and_unit, place_in
from calculations.calibration.standards.certified import KINDS, Certificate, Range
from calculations.calibration.standards.corrections import from_curve, of_line
from calculations.calibration.standards.reference import Reference
from calculations.calibration.standards.specifications import band_of, ends_of, function_key, of_range
from calculations.calibration.standards.values import of_piece, same_piece
from calculations.engine import BudgetError, precise, quoted


def read_certificate(document: object) -> Certificate:
    """A standard of the calibration file. Raises BudgetError, with a field such as "values.2.U"."""
    try:
        standard = Certificate.model_validate(document)
    except ValidationError as invalid:
        first = invalid.errors()[0]
        field = ".".join(map(str, first["loc"]))
        if first["type"] == "missing":
            raise BudgetError(field, f"{quoted(field)} is missing.", code="missing") from None
        if first["type"] == "extra_forbidden":
            raise BudgetError(field, f"A standard has no field {quoted(field)}.", code="unknown_field") from None
        raise BudgetError(field, f"{quoted(field or 'The standard')} cannot be read: {first['msg']}.") from None
    if errors := errors_in(standard):
        raise errors[0]
    return standard


@precise
def errors_in(standard: Certificate) -> list[BudgetError]:
    """The first error of each line."""
    if sum(bool(getattr(standard, kind)) for kind in KINDS) > 1:
        message = "A standard holds one of values, corrections, a curve and a specification."
        return [BudgetError("", message, code="conflict")]
    errors = []
    for path, check in _checks(standard):
        try:
            if check().U <= 0:
                raise BudgetError("U", "U must be above zero.", code="out_of_range")
        except BudgetError as error:
            errors.append(error.at(f"{path}.{error.field}"))
    return errors or list(_drift_errors(standard))


def _checks(standard: Certificate, drift: str = "") -> Iterator[tuple[str, Callable[[], Reference]]]:
    if standard.curve:
        yield "curve", partial(from_curve, "", standard.curve, standard.curve.up_to, drift)
        return
    check = {"values": _value, "corrections": _correction, "specification": _range}[standard.kind]
    for index in range(len(getattr(standard, standard.kind))):
        yield f"{standard.kind}.{index}", partial(check, standard, index, drift)


def _drift_errors(standard: Certificate) -> Iterator[BudgetError]:
    if not standard.drift:
        return
    try:
        for _path, check in _checks(standard, standard.drift):
            check()
    except BudgetError as error:
        yield error.at("drift")


def _value(standard: Certificate, index: int, drift: str) -> Reference:
    line = standard.values[index]
    if any(same_piece(line.nominal, earlier.nominal) for earlier in standard.values[:index]):
        message = f"The nominal {line.nominal} is already in the table. Tell twins apart, as in 200 g*."
        raise BudgetError("nominal", message, code="duplicate_line", line=line.nominal)
    return of_piece("", line, drift)


def _correction(standard: Certificate, index: int, drift: str) -> Reference:
    line = standard.corrections[index]
    if any(same_nominal(line.at, earlier.at) for earlier in standard.corrections[:index]):
        message = f"The table already has a correction at {line.at}."
        raise BudgetError("at", message, code="duplicate_line", line=line.at)
    with in_field("at"):
        unit = number_and_unit(line.at)[1]
    with suppress(BudgetError):  # the first line reports it
        unit = number_and_unit(standard.corrections[0].at)[1]
    return of_line("", line, unit, drift)


def _range(standard: Certificate, index: int, drift: str) -> Reference:
    line = standard.specification[index]
    ends_of(line)
    band_of(line)
    for earlier in standard.specification[:index]:
        same_use = (earlier.frequency_from, earlier.frequency_to) == (line.frequency_from, line.frequency_to)
        if same_use and function_key(earlier.function) == function_key(line.function) and _hides(earlier, line):
            message = (
                f"The range up to {earlier.up_to} stands above this one and holds all of it. Put the lowest first."
            )
            raise BudgetError("up_to", message, code="hidden_range", line=line.up_to)
    return of_range("", line, line.up_to, drift)


def _hides(earlier: Range, line: Range) -> bool:
    """The first range that holds a setting is used, so ranges in falling order would never reach the lower ones."""
    try:
        start, end, unit = ends_of(earlier)
        if place_in(line.up_to, unit) > end:
            return False
        if not line.start:
            return start is None
        return place_in(line.start, unit) >= (-end if start is None else start)
    except BudgetError:
        return False
