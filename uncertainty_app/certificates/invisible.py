"""Text that was stored with an invisible formatting character must not reach a certificate."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from uncertainty_app.certificates.content import Content, Point
from uncertainty_app.certificates.tables import tables_of
from uncertainty_app.common.characters import invisible_in
from uncertainty_app.common.errors import Refused


def require_visible(content: Content) -> None:
    """Every text of the content is searched, so a field that is added to it needs no entry here."""
    texts = dict(_texts(content.model_dump(exclude={"sections": True, "procedure": {"file"}}), []))
    for section in content.sections:
        budget = _("budget “%(title)s”") % {"title": section.title}
        texts.update(_texts(section.model_dump(exclude={"points"}), [budget]))
        for stage, points in section.stages.items():
            for row, point in enumerate(points, start=1):
                place = _("%(stage)s, row %(row)s") % {"stage": stage.replace("_", " "), "row": row}
                texts.update(_texts(point.model_dump(exclude={"budget", "evaluation"}), [budget, place]))
        if content.annex:
            texts.update(_texts(_in_the_annex(section.points[0]), [budget]))
    if content.procedure is None:
        for table in tables_of(content):
            budget = _("budget “%(title)s”") % {"title": table.title}
            headings = [column.heading for column in table.columns if column.name.startswith("reference.")]
            texts.update(_texts({"description of a standard": headings}, [budget]))
    if found := list(invisible_in(texts)):
        raise Refused(" ".join(found[:5]))


def _in_the_annex(point: Point) -> dict[str, Any]:
    inputs = {row["symbol"]: {"description": row["description"]} for row in point.evaluation["contributions"]}
    return {"model": point.budget.get("model"), "input": inputs}


def _texts(value: object, path: list[str]) -> Iterator[tuple[str, str]]:
    """Each text under a name such as “Item, serial number”."""
    if isinstance(value, str):
        yield capfirst(", ".join(path)), value
    elif isinstance(value, dict):
        for name, part in value.items():
            yield from _texts(part, [*path, name.replace("_", " ")])
    elif isinstance(value, list | tuple):
        for number, part in enumerate(value, start=1):
            yield from _texts(part, [*path, str(number)])
