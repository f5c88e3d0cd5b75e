"""Evaluating a certificate's calibration file again: as it was frozen, or with its standards as they are now."""

from dataclasses import dataclass, replace
from math import inf

from django.utils import translation

from calculations.calibration import Address, Cell, MonteCarlo, Results
from uncertainty_app.certificates.calibration_file import FrozenFile
from uncertainty_app.certificates.changes import table_changes
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.recompute.points import Recomputed
from uncertainty_app.certificates.tables.of_procedure import StatedProcedure
from uncertainty_app.registry.corrections import certifications_of
from uncertainty_app.registry.standards import latest_begun


@dataclass(frozen=True)
class EvaluatedFile:
    content: Content
    frozen: FrozenFile
    results: Results

    @classmethod
    def as_frozen(cls, content: Content, frozen: FrozenFile, sample: MonteCarlo) -> "EvaluatedFile":
        return cls(content, frozen, frozen.file.evaluate(sample))

    @classmethod
    def as_corrected(cls, content: Content, frozen: FrozenFile, sample: MonteCarlo) -> "EvaluatedFile":
        """A standard that now has no certificate for that day is left out, so its cells have no value."""
        standards = {}
        for name, used in frozen.standards.items():
            registry = certifications_of(used.standard_id)
            latest = latest_begun([one.certificate for one in registry.values()], content.calibrated_on)
            if latest and latest.covers(content.calibrated_on):
                standards[name] = registry[latest.pk].certified
        return cls.as_frozen(content, replace(frozen, file=replace(frozen.file, standards=standards)), sample)

    def cell(self, index: int, point: Point) -> Cell:
        """That of the content's point with this index."""
        table, row, column = self.frozen.places[index]
        return self.results.cells[Address(table, self.results.rows(table, point.stage)[row - 1], column)]

    def recomputed(self, index: int, section: Section, point: Point) -> Recomputed:
        cell = self.cell(index, point)
        if cell.stated:
            return Recomputed(section, point, Point.model_validate(dict(point) | dict(cell.stated)), cell.evaluation)
        causes = [message.message for message in (*cell.errors, *cell.missing)]
        return Recomputed(section, point, error=" ".join(causes[:1]))

    def changed_figures(self) -> list[str]:
        """Every printed figure of a procedure that would differ, whether or not it is a budget's result."""
        content = self.content
        if content.procedure is None or not self.results.is_complete:
            return []
        stated = StatedProcedure(self.results, content.language, bool(content.laboratory.accreditation_number))
        with translation.override(content.language):
            tables = stated.tables()
        return list(table_changes(content, content.model_copy(update={"tables": tables}), most_rows=inf))

    @property
    def changes_the_outcome(self) -> bool:
        is_known = self.content.procedure is not None and self.results.is_complete
        return is_known and self.results.outcome != self.content.outcome
