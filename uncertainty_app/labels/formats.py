"""The rolls and sheets that labels are printed on. All lengths are in mm."""

from dataclasses import dataclass

A4 = (210.0, 297.0)


@dataclass(frozen=True)
class Sheet:
    """Where the labels lie on an A4 sheet. A pitch runs from one label's edge to the same edge of the next."""

    columns: int
    rows: int
    left: float
    top: float
    column_pitch: float
    row_pitch: float


@dataclass(frozen=True)
class LabelFormat:
    products: str
    width: float
    height: float
    # No ink goes here, as the printer cannot reach it or may miss the label's edge.
    side_margin: float = 1.5
    top_margin: float = 1.5
    sheet: Sheet | None = None

    @property
    def page_size(self) -> tuple[float, float]:
        return A4 if self.sheet else (self.width, self.height)

    @property
    def labels_a_page(self) -> int:
        return self.sheet.columns * self.sheet.rows if self.sheet else 1

    def corner(self, place: int) -> tuple[float, float]:
        """The left and top of a label on its page. Places count along the rows, from 0."""
        if self.sheet is None:
            return 0, 0
        row, column = divmod(place, self.sheet.columns)
        return self.sheet.left + column * self.sheet.column_pitch, self.sheet.top + row * self.sheet.row_pitch


# Sizes and printable areas agree with the tables of brother_ql, gLabels and LibreOffice.
# A continuous roll has no length of its own, so Plateau chooses one.
FORMATS = {
    "brother-dk-11204": LabelFormat("Brother DK-11204", 54, 17, side_margin=3),
    "brother-dk-11209": LabelFormat("Brother DK-11209, DK-22205", 62, 29, top_margin=3),
    "brother-dk-11201": LabelFormat("Brother DK-11201, DK-22210", 90, 29, side_margin=3),
    "brother-tze-24": LabelFormat("Brother TZe tape, 24 mm", 55, 24, side_margin=2, top_margin=3),
    "dymo-11355": LabelFormat("DYMO 11355", 51, 19, side_margin=5),
    "dymo-11352": LabelFormat("DYMO 11352", 54, 25, side_margin=6),
    "dymo-11354": LabelFormat("DYMO 11354, 30334", 57, 32, side_margin=3, top_margin=3),
    "dymo-99010": LabelFormat("DYMO 99010, 30252", 89, 28, side_margin=6),
    "dymo-99012": LabelFormat("DYMO 99012", 89, 36, side_margin=6, top_margin=2),
    "zebra-2x1": LabelFormat("Zebra 2 × 1 in", 50.8, 25.4),
    "zebra-2.25x1.25": LabelFormat("Zebra 2.25 × 1.25 in", 57.15, 31.75),
    "zebra-3x2": LabelFormat("Zebra 3 × 2 in", 76.2, 50.8, side_margin=2, top_margin=2),
    "avery-l7651": LabelFormat("Avery L7651", 38.1, 21.17, sheet=Sheet(5, 13, 4.67, 10.9, 40.64, 21.17)),
    "herma-4270": LabelFormat("Herma 4270, Avery 3666", 38.1, 21.2, sheet=Sheet(5, 13, 9.75, 10.7, 38.1, 21.2)),
    "avery-l6009": LabelFormat("Avery L6009", 45.72, 21.17, sheet=Sheet(4, 12, 9.75, 21.41, 48.26, 21.17)),
    "avery-l7654": LabelFormat("Avery L7654, L6140", 45.72, 25.4, sheet=Sheet(4, 10, 9.75, 21.43, 48.26, 25.4)),
    "avery-l6011": LabelFormat("Avery L6011", 63.5, 29.63, 2, 2, Sheet(3, 9, 7.21, 15.1, 66.04, 29.63)),
    "avery-l7160": LabelFormat("Avery L7160, Herma 4677", 63.5, 38.1, 2, 2, Sheet(3, 7, 7.2, 15.15, 66.04, 38.1)),
}
