"""What a reference standard's certificate holds, and what it gives at a point. Plain Python, with no Django."""

# Whatever is imported here is offered, so the names are listed only once.
# mypy: implicit-reexport
# ruff: noqa: F401

from calculations.calibration.standards.certified import (
    KINDS,
    MOST_COEFFICIENTS,
    MOST_LINES,
    Certificate,
    Correction,
    Curve,
    Kind,
    Range,
    Value,
)
from calculations.calibration.standards.changes import Change, changes_since
from calculations.calibration.standards.checks import errors_in, read_certificate
from calculations.calibration.standards.drift import LineHistory, histories_of
from calculations.calibration.standards.lookup import Find, look_up
from calculations.calibration.standards.printed import correction_from, difference_of, shifted, span_from, value_from
from calculations.calibration.standards.reference import Piece, Reference
from calculations.calibration.standards.values import same_piece, split_mark, with_unit
