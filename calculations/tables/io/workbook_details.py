"""What the library that reads xlsx and ods values leaves out: formulas, formats, errors and the sheets' extent.

The extent is needed first: the library fills the whole rectangle, so one far cell would exhaust the memory.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

from calculations.tables.errors import TableError
from calculations.tables.io.cells import is_padded, is_percentage
from calculations.tables.io.sheet import MAX_UNPACKED_BYTES, check_size

Place = tuple[int, int]
Attributes = dict[str, str]

TOO_LARGE = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB, which is the limit."


@dataclass
class Details:
    formulas: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)  # those that change what a number says
    errors: set[Place] = field(default_factory=set)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        self.height, self.width = max(self.height, height), max(self.width, width)
        check_size(self.height, self.height * self.width)


def xlsx_details(parts: Mapping[str, bytes]) -> dict[str, Details]:
    targets = {link["Id"]: link["Target"] for link in _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")}
    styles = parts.get("xl/styles.xml", b"<none/>")
    codes = {"9": "0%", "10": "0.00%"} | {
        found["numFmtId"]: found["formatCode"] for found in _elements(styles, "numFmt")
    }
    cell_styles = _elements(styles, "xf", after="cellXfs")
    formats = {str(index): codes.get(style.get("numFmtId", ""), "") for index, style in enumerate(cell_styles)}
    formats = {style: code for style, code in formats.items() if is_percentage(code) or is_padded(code)}
    longest_text = max(map(len, re.split(rb"</(?:\w+:)?si>", parts.get("xl/sharedstrings.xml", b""))))

    sheets = {}
    for sheet in _elements(parts["xl/workbook.xml"], "sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith(":id"))].lower()
        part = parts[target[1:] if target.startswith("/") else f"xl/{target}"]
        if longest_text * len(re.findall(rb"""\st=["']s["']""", part)) > 5 * MAX_UNPACKED_BYTES:
            raise TableError(TOO_LARGE, code="limit_exceeded", limit=MAX_UNPACKED_BYTES)
        sheets[sheet["name"]] = _xlsx_sheet(part, formats)
        check_size(0, sum(details.height * details.width for details in sheets.values()))
    return sheets


def _xlsx_sheet(part: bytes, formats: dict[str, str]) -> Details:
    details = Details()
    shared: dict[str, Place] = {}
    row = column = -1
    cell: Attributes = {}
    parser = _parser()

    def formula_text(text: str) -> None:
        details.formulas[row, column] += text

    def formula_end(_: str) -> None:
        parser.CharacterDataHandler = parser.EndElementHandler = None

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            cell, column = attributes, column + 1
            if name := attributes.get("r"):
                letters = name.rstrip("0123456789")
                row, column = int(name[len(letters) :]) - 1, _column(letters)
        elif tag in ("v", "is", "f"):
            if row >= details.height or column >= details.width:
                details.reach(row + 1, column + 1)
            if cell.get("s") in formats:
                details.formats[row, column] = formats[cell["s"]]
            if cell.get("t") == "e":
                details.errors.add((row, column))
            if tag == "f":
                first = shared.setdefault(attributes["si"], (row, column)) if "si" in attributes else (row, column)
                details.formulas[row, column] = details.formulas.get(first, "")
                parser.CharacterDataHandler, parser.EndElementHandler = formula_text, formula_end
        elif tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1

    parser.StartElementHandler = start
    parser.Parse(_without_plain_cells(part, formats, details), True)
    return details


def _without_plain_cells(part: bytes, formats: dict[str, str], details: Details) -> bytes:
    """Most cells only add to the extent, and a pattern finds those several times faster than the parser."""
    if re.search(rb'<(?:\w+:c\b|c\b(?! r="))', part):
        return part  # such cells may take their place from the one before
    style = rf'(?: s="(?!(?:{"|".join(formats) or "none"})")\d+")?'.encode()
    pieces = re.split(rb'<c r="([A-Z]{1,3})(\d{1,7})"%b(?: t="[sn]")?><v>[^<]*</v></c>' % style, part)
    if len(pieces) > 1:
        details.reach(max(map(int, pieces[2::3])), 1 + max(_column(name.decode()) for name in set(pieces[1::3])))
    return re.sub(rb"<row [^<>/]*></row>", b"", b"".join(pieces[::3]))


def ods_details(parts: Mapping[str, bytes]) -> dict[str, Details]:
    sheets: dict[str, Details] = {}
    details = Details()
    row = next_row = column = copies = text_size = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal details, row, next_row, column, copies
        if tag == "table:table":
            details = sheets[attributes["table:name"]] = Details()
            next_row = 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first, column = column, column + int(attributes.get("table:number-columns-repeated", 1))
            copies = (next_row - row) * (column - first)
            if not any(key == "table:formula" or "value" in key for key in attributes):
                return
            details.reach(next_row, column)
            check_size(0, sum(sheet.height * sheet.width for sheet in sheets.values()))
            for place in ((r, c) for r in range(row, next_row) for c in range(first, column)):
                if "table:formula" in attributes:
                    details.formulas[place] = re.sub(
                        r"^\w+:=|[\[\]]|\.(?=\$?[A-Z]+\$?\d)", "", attributes["table:formula"]
                    )
                if attributes.get("office:value-type") == "percentage":
                    details.formats[place] = "0%"
        elif tag == "text:s":
            count_text(int(attributes.get("text:c", 1)))

    def shown(text: str) -> None:
        count_text(len(text.strip()))
        if re.fullmatch(r"0\d+", text) and row < details.height and 0 < column <= details.width:
            details.formats[row, column - 1] = "0" * len(text)

    def count_text(size: int) -> None:
        nonlocal text_size
        text_size += size * copies
        if text_size > MAX_UNPACKED_BYTES:
            raise TableError(TOO_LARGE, code="limit_exceeded", limit=MAX_UNPACKED_BYTES)

    parser = _parser()
    parser.StartElementHandler = start
    parser.CharacterDataHandler = shown
    parser.Parse(parts["content.xml"], True)
    return sheets


def _elements(part: bytes, name: str, after: str = "") -> list[Attributes]:
    found: list[Attributes] = []

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal after
        tag = tag.rpartition(":")[2]
        if tag == after:
            after = ""
        elif tag == name and not after:
            found.append(attributes)

    parser = _parser()
    parser.StartElementHandler = start
    parser.Parse(part, True)
    return found


def _parser() -> "expat.XMLParserType":
    def refuse(*_: object) -> None:
        raise expat.ExpatError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    return parser


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"no column is called {letters}")
    return sum(26**place * (ord(character) - 64) for place, character in enumerate(reversed(letters.upper()))) - 1
