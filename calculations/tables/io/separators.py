"""Text to rows of cells."""

import csv
import re
from collections.abc import Callable
from itertools import pairwise

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.cells import MOMENT, NUMBER, OVERLOAD, TEXT, kind_of
from calculations.tables.io.replies import is_reply
from calculations.tables.io.sheet import Sheet, check_size
from calculations.tables.io.unit_names import is_unit

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
Recogniser = Callable[[list[str]], int]

_SAMPLE_LINES = 300
_END = "\x00"  # cannot occur in tidied text
_DECIMAL_COMMA = re.compile(
    r"[-+−–±]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+([eE][-+−]?\d+|[×x·*]10[-^+−]+\d+|[×x·*]10(?=\D))?[^\d,.]*"
)
_GROUPING_COMMA = re.compile(r"[-+−–]?[1-9]\d{0,2}(,\d{3})+\.\d+[^\d,.]*")


def split_text(text: str, separator: str | None, recognise: Recogniser | None) -> Sheet:
    """`recognise` counts the known headings in a row; the separator is then the one that reveals most of them."""
    if separator is not None and separator not in SEPARATORS:
        message = f"The separator is one of {', '.join(SEPARATORS)}, not {quoted(separator)}."
        raise TableError(message, code="unknown_choice")
    check_size(text.count("\n"), 0)
    text = re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text
    text = re.sub(r"\*\*([^*|\n]+)\*\*", r"\1", text) if "|" in text else text  # bold cells in Markdown
    if listed := re.fullmatch(r"\s*[\[{]([^\[\]{}]*\d)\s*[\]}]\s*", text):  # as a script prints a list
        text = listed[1]
    text = text if recognise else _without_wrapping(text)
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    lines = (text[declared.end() - 1 :] if declared else text).split("\n")
    if separator is not None:
        mark = SEPARATORS[separator]
    elif declared:
        mark = declared[1]
        if mark not in SEPARATORS.values():
            message = f"{quoted(mark)} cannot separate columns. Use a tab, a semicolon or a comma."
            raise TableError(message, code="unknown_choice", row=1)
    else:
        filled = [line[:20_000] for line in lines if line.strip()]
        sample = filled if len(filled) < 2 * _SAMPLE_LINES else filled[:_SAMPLE_LINES] + filled[-_SAMPLE_LINES:]
        mark = _by_headings(sample, recognise) if recognise else _by_numbers(sample)
    if mark:
        check_size(0, text.count(mark[-1]) // (2 if mark == " " else 1))
    rows = _rows(lines, mark)
    if recognise is None and len(rows) < _SAMPLE_LINES:
        rows = _with_labels_apart(rows)
    check_size(0, sum(1 for row in rows if row) * max(map(len, rows), default=0))
    return Sheet("", rows, separator=mark)


def _without_wrapping(text: str) -> str:
    """A balance brackets its last digit, 20.00[1]; exports write ="20.001"; some meters start each line alike."""
    if re.search(r"\[\d\d?\]", text):
        text = re.sub(r"(?<!\d)(\d+[.,]\d*)\[(\d\d?)\]", r"\1\2", text)
    if '="' in text:
        text = re.sub(r'(?m)(^|[,;\t])=(?="[-+]?[\d.,]+")', r"\1", text)
    code = re.match(r"\s*([0-9A-Z]{2,4}[A-Z])[-+]\d+\.", text)
    if code and all(line.startswith(code[1]) for line in text.split("\n") if line):
        text = re.sub(rf"(?m)^{code[1]}", "", text)
    return text


def _with_labels_apart(rows: list[list[str]]) -> list[list[str]]:
    """“Readings: 20.1” at the start of a row of numbers, or “x1 = 20.1” on every row, is a label and a number."""
    parts = [re.split(r"(?<=[^\d\s]) ?:|=", row[0], maxsplit=1) if row and row[0] else [] for row in rows]
    labelled = [len(two) == 2 and kind_of(two[1].strip()) == NUMBER for two in parts]
    nothing_else = not any(NUMBER in map(kind_of, row) for row in rows)
    return [
        [*map(str.strip, two), *row[1:]] if split and (nothing_else or NUMBER in map(kind_of, row)) else row
        for row, two, split in zip(rows, parts, labelled, strict=True)
    ]


def _rows(lines: list[str], mark: str) -> list[list[str]]:
    if mark in ("", " ", ", "):
        return [_fields(line, mark) if line.strip() else [] for line in lines]
    rows: list[list[str]] = []
    try:
        for fields in csv.reader([*(line + "\n" for line in lines), _END], delimiter=mark, skipinitialspace=True):
            rows.append(fields)
    except csv.Error:
        message = "a cell is too long. Is a quotation mark left open?"
        raise TableError(message, code="open_quote", row=len(rows) + 1) from None
    if rows[-1] != [_END]:
        raise TableError("a quotation mark is opened and never closed.", code="open_quote", row=len(rows))
    if len(rows) <= len(lines):
        _check_line_breaks(rows, mark)
    return [list(map(str.strip, row)) for row in rows[:-1]]


def _check_line_breaks(rows: list[list[str]], mark: str) -> None:
    """Two stray quotation marks, such as ditto marks, would hide the rows between them in one cell."""
    for index, row in enumerate(rows):
        for cell in row:
            later = [line.split(mark) for line in cell.split("\n")[1:]]
            if any(len(fields) == len(row) and NUMBER in map(kind_of, fields) for fields in later):
                message = "a quotation mark swallows the rows after it. Remove it."
                raise TableError(message, code="open_quote", row=index + 1)


def _fields(line: str, mark: str) -> list[str]:
    if mark == "":
        return [line.strip().rstrip(",;").strip('"').strip()]
    if mark == " ":
        return _words(line)
    if mark == ", ":
        return [field.strip() for field in line.rstrip(", ").split(mark)]
    return [field.strip() for field in next(csv.reader([line], delimiter=mark, skipinitialspace=True))]


def _words(line: str) -> list[str]:
    """Split at spaces, but keep a sign and a unit with their number, a time with its date, and a phrase whole."""
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|[^ \t]+', line)]
    kinds = list(map(kind_of, words))
    has_values = NUMBER in kinds or OVERLOAD in kinds or MOMENT in kinds
    if not has_values and re.search(r"\S  +\S", line):
        return re.split(r"  +", line.strip())
    cells: list[str] = []
    before = ""
    for word, kind in zip(words, kinds, strict=True):
        belongs = cells and (
            (kind == NUMBER and cells[-1] in ("+", "-", "−"))
            or (before in (NUMBER, OVERLOAD) and kind == TEXT and _is_unit_of(cells[-1], word))
            or (before == MOMENT and ((kind == MOMENT and ":" not in cells[-1]) or word in ("AM", "PM")))
            or (before == kind == TEXT and (has_values or word[0] in "[("))
        )
        if belongs:
            cells[-1] += " " + word
            before = kind if kind == NUMBER else before
        else:
            cells.append(word)
            before = kind
    return cells


def _is_unit_of(amount: str, word: str) -> bool:
    """A balance's N after “20.001 g” says net, not newton."""
    return (is_unit(word) or word in ("DC", "AC")) and kind_of(f"{amount} {word}") in (NUMBER, OVERLOAD)


def _by_headings(lines: list[str], recognise: Recogniser) -> str:
    def known(mark: str) -> int:
        return max((recognise(_fields(line, mark)) for line in lines[:60]), default=0)

    # With one recognised heading there is one column, and a comma in it is part of a name.
    return max("\t;|,", key=lambda mark: (known(mark), sum(mark in line for line in lines[:1])))


def _by_numbers(lines: list[str]) -> str:
    def reveals_numbers(line: str, mark: str) -> bool:
        fields = _fields(line, mark)
        return len(fields) > 1 and (NUMBER in map(kind_of, fields) or any(map(is_reply, fields)))

    with_commas = [line for line in lines if reveals_numbers(line, ",")]
    found = {mark: sum(reveals_numbers(line, mark) for line in lines if mark in line) for mark in "\t;|"}
    best = max(found, key=found.__getitem__)
    if found[best] and 2 * found[best] >= len(with_commas):
        return best
    if any('"' in line for line in with_commas):
        return ","
    in_numbers = [line for line in with_commas if _commas_are_in_numbers(line)]
    if len(with_commas) > 2 * len(in_numbers):
        return ", " if all(_commas_are_in_numbers(line.replace(", ", " ")) for line in with_commas) else ","
    if _is_counted(lines, ",") and not all(
        kind_of(line.strip()) == NUMBER for line in with_commas if line[0].isdigit()
    ):
        return ","
    if in_numbers and _commas_separate(lines, in_numbers):
        return ","
    return " " if _spaces_separate(lines) else ""


def _commas_are_in_numbers(line: str) -> bool:
    words = [word for word in re.split(r"[\s=]+|:(?!\d\d\b)", line.rstrip(", ")) if "," in word]
    return bool(words) and all(_DECIMAL_COMMA.fullmatch(word) or _GROUPING_COMMA.fullmatch(word) for word in words)


def _commas_separate(lines: list[str], doubtful: list[str]) -> bool:
    """Whether lines such as 20,5 are two columns. The heading or the digits usually tell."""
    if any(re.search(r"[\d,] +\d", line.strip()) for line in doubtful):
        return False
    left, right = zip(*(line.strip().split(",")[:2] for line in doubtful), strict=True)
    first = lines.index(doubtful[0])
    heading = lines[first - 1].split(",") if first else []
    two_headings = len(heading) == 2 and all(kind_of(name) == TEXT for name in heading)
    two_headings = two_headings and not is_unit(heading[1].strip(" []()"))
    padded = any(re.match(r"0\d", field) for field in right)
    if two_headings and not heading[1].startswith(" ") and not padded:
        return True
    if two_headings and _counts(left):
        return True
    both_marks = all("." in field for field in left) and not padded
    is_counted = (_counts(left) and not (padded and len(left) < 4)) or (both_marks and _counts(right))
    if is_counted or (len(heading) != 1 and both_marks) or (two_headings and not heading[1].startswith(" ")):
        raise _separator_question(doubtful[0], ",", "comma")
    return False


def _spaces_separate(lines: list[str]) -> bool:
    whole = [line for line in lines if kind_of(_fields(line, "")[0]) == NUMBER]
    grouped = [words for line in whole if len(words := _words(line)) > 1 and kind_of(words[1]) == NUMBER]
    counted = _is_counted(lines, " ")
    if counted and len(lines) > 2:
        return True
    one_long_row = len(grouped) == 1 == len(whole) and len(grouped[0]) > 2 and grouped[0][-1].isdigit()
    if grouped and (counted or one_long_row or all(re.fullmatch(r"[1-9]\d\d", w) for words in grouped for w in words)):
        raise _separator_question(" ".join(grouped[0]), " ", "space")
    start = lines.index(whole[0]) if len(whole) > 1 else 0
    split = [line for line in lines[start:] if line not in whole and NUMBER in map(kind_of, _words(line))]
    several = [line for line in split if sum(kind_of(word) in (NUMBER, MOMENT) for word in _words(line)) > 1]
    return len(split) > len(whole) or (bool(several) and len(several) == len(whole))


def _is_counted(lines: list[str], mark: str) -> bool:
    """Whether the lines begin with 1, 2, 3 and the mark."""
    return _counts([line.strip().partition(mark)[0] for line in lines if re.match(rf"\s*\d+{mark}\s*[-+−.\d]", line)])


def _counts(fields: tuple[str, ...] | list[str]) -> bool:
    numbers = [int(field) for field in fields[: _SAMPLE_LINES // 2] if field.isdecimal() and len(field) < 10]
    if len(numbers) < 2 or (len(numbers) < 4 and numbers[0] > 1):
        return False
    return all(b == a + 1 for a, b in pairwise(numbers))


def _separator_question(line: str, mark: str, name: str) -> TableQuestion:
    choices = [("none", f"one number: {line.strip()}"), (name, f"several: {' and '.join(line.strip().split(mark))}")]
    return TableQuestion(f"Is {quoted(line)} one number, or does the {name} separate columns?", "separator", choices)
