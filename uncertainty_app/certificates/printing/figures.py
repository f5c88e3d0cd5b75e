"""The former home of these names, until their last callers import them from where they are defined."""

from uncertainty_app.certificates.sentences import long_date, row_ranges
from uncertainty_app.presentation.numbers import SPACE, figure, in_notation, with_unit
from uncertainty_app.presentation.numbers import to_digits as significant

__all__ = ["SPACE", "figure", "in_notation", "long_date", "row_ranges", "significant", "with_unit"]
