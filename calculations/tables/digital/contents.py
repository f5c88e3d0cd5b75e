"""What a digital certificate says of its item, and the lines that this gives a standard's certificate."""

from contextlib import suppress
from datetime import date
from typing import Literal

from pydantic import BaseModel

from calculations.calibration.standards import difference_of, shifted
from calculations.engine import BudgetError, amount_in, split_amount

Stage = Literal["", "before", "after"]  # the adjustment
Tag = Literal["", "error", "correction", "value"]


class DigitalPoint(BaseModel):
    """Amounts with their units. `figure` is what U belongs to."""

    nominal: str = ""
    reference: str = ""
    reading: str = ""
    figure: str
    U: str = ""
    k: str = ""


class DigitalResult(BaseModel):
    name: str
    stage: Stage = ""
    tag: Tag = ""  # what the file calls the figure
    points: list[DigitalPoint]

    @property
    def meanings(self) -> list[str]:
        """What it can be taken as: a kind of certificate, and what the figure states."""
        possible = []
        if self.tag != "value" and all(point.reading or point.reference or point.nominal for point in self.points):
            possible += ["corrections.error", "corrections.correction"]
        if self.tag in ("", "value"):
            possible.append("values.value")
        if self.tag != "value" and all(point.nominal for point in self.points):
            possible += ["values.deviation", "values.error"]
        return possible

    @property
    def evident_sign(self) -> Literal["", "error", "correction"]:
        """Whether the figures are the readings less the reference values, or the opposite, as far as those show."""
        off_as_error = off_as_correction = 0.0
        try:
            for point in self.points:
                error, unit = split_amount(difference_of(point.reading, point.reference))
                figure = amount_in(point.figure, unit)
                off_as_error += abs(float(figure - error))
                off_as_correction += abs(float(figure + error))
        except ValueError:
            return ""
        if 4 * off_as_error < off_as_correction:
            return "error"
        if 4 * off_as_correction < off_as_error:
            return "correction"
        return ""

    def rows(self, kind: str, stated_as: str) -> list[dict[str, str]]:
        rows = []
        for point in self.points:
            row = {"U": point.U, "k": point.k}
            if kind == "values":
                row |= {"nominal": point.nominal, "value": point.figure}
            else:
                row |= {"at": _reading(point, stated_as), "correction": point.figure}
            with suppress(ValueError):
                if not split_amount(point.figure)[1]:
                    row["unit"] = "1"
            rows.append(row)
        return rows


def _reading(point: DigitalPoint, stated_as: str) -> str:
    """A correction belongs to what the standard shows, not to the true value."""
    if not point.reading and point.reference:
        with suppress(BudgetError):
            return shifted(point.reference, point.figure, 1 if stated_as == "error" else -1)
    return point.reading or point.reference or point.nominal


class DigitalCertificate(BaseModel):
    number: str
    issuer: str
    item: str = ""
    identifications: list[str] = []
    calibrated_on: date | None = None
    recalibrate_on: date | None = None
    results: list[DigitalResult]
