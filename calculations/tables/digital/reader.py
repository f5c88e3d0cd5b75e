"""From the XML to its details and results. No entity is resolved, and nothing is fetched."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from lxml import etree

from calculations.calibration.standards import MOST_LINES, difference_of
from calculations.engine import BudgetError, parse_unit, split_amount
from calculations.tables.digital.contents import DigitalCertificate, DigitalPoint, DigitalResult, Stage, Tag
from calculations.tables.digital.quantities import NAMESPACES, Element, Measured, amounts_of, one_of, too_many_points
from calculations.tables.errors import TableError

MAX_DIGITAL_BYTES = 10 * 1024 * 1024  # a certificate may carry its own PDF
_MOST_RESULTS = 100
_ROLES = {
    "nominalvalue": "nominal",
    "referencevalue": "reference",
    "measuredvalue": "reading",
    "indicationvalue": "reading",
    "measurementerror": "error",
    "correction": "correction",
    "measurementcorrection": "correction",
}
_STAGES: dict[str, Stage] = {
    "beforeAdjustment": "before",
    "beforeRepair": "before",
    "afterAdjustment": "after",
    "afterRepair": "after",
}
_NOTHING = Measured("")


def read_digital(content: bytes) -> DigitalCertificate:
    """Raises TableError."""
    root = _parsed(content)
    results = _results(root)
    if not results:
        message = "The file has no result with an uncertainty. Type or paste the certificate's table instead."
        raise TableError(message, code="no_results")
    core, item = "dcc:administrativeData/dcc:coreData", "dcc:administrativeData/dcc:items"
    recalibration = "dcc:administrativeData//dcc:statement[contains(@refType, 'basic_recalibration')]/dcc:date"
    return DigitalCertificate(
        number=_text(root, f"{core}/dcc:uniqueIdentifier"),
        issuer=_name(root, "dcc:administrativeData/dcc:calibrationLaboratory/dcc:contact"),
        item=_name(root, f"{item}/dcc:item"),
        identifications=[_text(found, ".") for found in _all(root, f"{item}//dcc:identification/dcc:value")],
        calibrated_on=_day(root, f"{core}/dcc:endPerformanceDate"),
        recalibrate_on=_day(root, recalibration),
        results=results,
    )


def _parsed(content: bytes) -> Element:
    if len(content) > MAX_DIGITAL_BYTES:
        message = f"A digital certificate may have at most {MAX_DIGITAL_BYTES // 2**20} MB."
        raise TableError(message, code="too_large", limit=MAX_DIGITAL_BYTES)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as cause:
        message = f"The file is not well-formed XML: {cause.msg}. Ask its issuer for the XML file of the certificate."
        raise TableError(message, code="not_xml") from None
    if root.getroottree().docinfo.doctype:
        raise TableError("The file has a DOCTYPE, which a digital certificate never has.", code="doctype")
    if root.tag != f"{{{NAMESPACES['dcc']}}}digitalCalibrationCertificate":
        raise TableError("The file is XML, but not a digital calibration certificate (DCC).", code="not_a_certificate")
    return root


def _all(element: Element, path: str) -> list[Element]:
    return list(element.xpath(path, namespaces=NAMESPACES))


def _text(element: Element, path: str) -> str:
    return " ".join(element.xpath(f"string({path})", namespaces=NAMESPACES).split())


def _name(element: Element, path: str = ".") -> str:
    content = f"{path}/dcc:name/dcc:content"
    return _text(element, f"{content}[@lang='en']") or _text(element, content)


def _day(element: Element, path: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(_text(element, path)[:10])
    return None


def _results(root: Element) -> list[DigitalResult]:
    """Single points that are alike make one result. A table of lists is a result of its own."""
    results: dict[object, DigitalResult] = {}
    for measurement in _all(root, "dcc:measurementResults/dcc:measurementResult"):
        for holder, name, stage, quantities in _groups(measurement):
            tag, points = _points(quantities)
            if not points:
                continue
            key = (holder, stage, tag, _kind_of(points[0])) if len(points) == 1 else object()
            result = results.setdefault(key, DigitalResult(name=name, stage=stage, tag=tag, points=[]))
            result.points += points
            if len(result.points) > MOST_LINES:
                raise too_many_points()
            if len(results) > _MOST_RESULTS:
                raise TableError(f"The file has more than {_MOST_RESULTS} results.", code="too_large")
    return list(results.values())


def _groups(measurement: Element) -> Iterator[tuple[Element | None, str, Stage, list[Element]]]:
    """The quantities that belong together, with the element that holds their table, its name and its stage."""
    title = _name(measurement)
    stage: Stage = ""
    for condition in _all(measurement, "dcc:influenceConditions/dcc:influenceCondition[dcc:status]"):
        status = _STAGES.get(_text(condition, "dcc:status"), "")
        tables = [table for table in _tables(condition) if _points(table)[1]]
        for table in tables:
            yield condition, title, status, table
        if not tables:
            stage = status or stage
        elif status == "before":  # PTB's good practice keeps the earlier results here
            stage = "after"
    loose = []
    for result in _all(measurement, "dcc:results/dcc:result"):
        name = ": ".join(dict.fromkeys(part for part in (title, _name(result)) if part))
        direct = _all(result, "dcc:data/dcc:quantity")
        if len(direct) == 1:
            loose += direct
        for table in _tables(result):
            if len(direct) != 1 or table != direct:
                yield result, name, stage, table
    # A set of weights has a measurement for each piece, with its nominal and its mass as two results.
    yield None, title, stage, loose


def _tables(holder: Element) -> list[list[Element]]:
    lists = _all(holder, "dcc:data | dcc:data//dcc:list[not(ancestor::dcc:quantity or ancestor::dcc:metaData)]")
    return [_all(one, "dcc:quantity") for one in lists]


def _role(quantity: Element) -> str:
    names = [tag.rpartition("_")[2].lower() for tag in quantity.get("refType", "").split()]
    return next((_ROLES[name] for name in names if name in _ROLES), "")


def _points(quantities: list[Element]) -> tuple[Tag, list[DigitalPoint]]:
    columns: dict[str, list[Measured]] = {}
    for quantity in quantities:
        role = _role(quantity)
        if role in columns or not (role or _all(quantity, "si:*//si:*[contains(local-name(), 'coverage')]")):
            continue
        if amounts := amounts_of(quantity):
            columns[role] = amounts
    count = max(map(len, columns.values()), default=0)
    if any(len(column) not in (1, count) for column in columns.values()):
        message = f"The columns of the table in line {quantities[0].sourceline} of the file differ in length."
        raise TableError(message, code="uneven_lists")
    tag: Tag = ""
    points = []
    for index in range(count):
        row = {role: one_of(column, index, _NOTHING) for role, column in columns.items()}
        if found := _point(row):
            tag = found[0]
            points.append(found[1])
    if not any(point.U for point in points):
        return "", []
    return tag, points


def _point(row: dict[str, Measured]) -> tuple[Tag, DigitalPoint] | None:
    nominal, reference, reading = (row.get(role, _NOTHING).amount for role in ("nominal", "reference", "reading"))
    order = ("error", "correction", "", "reading", "reference")
    uncertain = next((row[role] for role in order if role in row and row[role].U), _NOTHING)
    tag: Tag
    if "error" in row:
        tag, figure = "error", row["error"].amount
    elif "correction" in row:
        tag, figure = "correction", row["correction"].amount
    elif "" in row:
        tag, figure = "", row[""].amount
    elif reading and reference:
        tag, figure = "error", _error(reading, reference)
    else:
        tag, figure = "value", uncertain.amount
    if not figure:
        return None
    amounts = {"nominal": nominal, "reference": reference, "reading": reading, "figure": figure}
    return tag, DigitalPoint(**amounts, U=uncertain.U, k=uncertain.k)


def _error(reading: str, reference: str) -> str:
    """Nothing where they are different quantities, as a resistance and its temperature are."""
    with suppress(BudgetError):
        return difference_of(reading, reference)
    return ""


def _kind_of(point: DigitalPoint) -> object:
    with suppress(ValueError):
        return parse_unit(split_amount(point.figure)[1]).dimension
    return None
