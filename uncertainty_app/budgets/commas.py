"""Decimal commas in formulas. A budget file keeps the comma for a function's arguments; the editor need not.

Directly inside the brackets of a function of several arguments, a comma always separates. Anywhere else, one between
two digits is a decimal mark. Where a separating comma could be read as a decimal mark, the author is asked.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from calculations.engine import is_formula
from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.function_list import takes_several

_BETWEEN_DIGITS = r"(?<![\w.])(?P<whole>[0-9]+),(?=(?P<fraction>[0-9]+[.,]?))"
_PARTS = re.compile(rf"\[[^\]]*\]|(?P<opening>(?:(?<!\w)(?P<name>\w+)\s*)?\()|(?P<closing>\))|{_BETWEEN_DIGITS}")
# 1,000 is left for the engine to refuse: in a formula it is as likely a thousand.
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_WORDS = ("description", "symbol", "name")


def with_decimal_points(draft: Draft) -> Draft:
    """The same draft, with a point for each decimal comma in the equations and in amounts that are formulas."""
    return _with_formulas(draft, _pointed)


def with_spaced_arguments(draft: Draft) -> Draft:
    """For a draft made of a budget file, whose formulas have no decimal comma to be mistaken."""
    return _with_formulas(draft, _spaced)


def doubtful_comma(formula: str) -> tuple[str, str, str] | None:
    """The first function with a comma that could be either, and the digits before and after it."""
    for function, comma in _doubtful_commas(formula):
        return function, comma["whole"], comma["fraction"].rstrip(",")
    return None


def formulas_in(row: TypedFields) -> TypedFields:
    return {name: text for name, text in row.items() if name not in _WORDS and is_formula(text)}


def _with_formulas(draft: Draft, rewrite: Callable[[str], str]) -> Draft:
    def rewritten(row: TypedFields) -> TypedFields:
        return row | {name: rewrite(text) for name, text in formulas_in(row).items()}

    return replace(
        draft,
        settings=draft.settings | {"model": rewrite(draft.settings["model"])},
        inputs=[rewritten(row) for row in draft.inputs],
        parameters=[rewritten(row) for row in draft.parameters],
    )


def _commas_between_digits(formula: str) -> Iterator[tuple[str, re.Match[str]]]:
    """Each with the function whose arguments it separates, or with no name."""
    if "," not in formula:
        return
    enclosing = [""]
    for part in _PARTS.finditer(formula):
        if part["opening"]:
            enclosing.append(part["name"] if takes_several(part["name"] or "") else "")
        elif part["closing"] and len(enclosing) > 1:
            enclosing.pop()
        elif part["whole"]:
            yield enclosing[-1], part


def _doubtful_commas(formula: str) -> Iterator[tuple[str, re.Match[str]]]:
    for function, comma in _commas_between_digits(formula):
        if function and not comma["fraction"].endswith("."):
            yield function, comma


def _pointed(formula: str) -> str:
    characters = list(formula)
    for function, comma in _commas_between_digits(formula):
        if not function and not _THOUSANDS.match(formula, comma.start()):
            characters[comma.end() - 1] = "."
    return "".join(characters)


def _spaced(formula: str) -> str:
    characters = list(formula)
    for _function, comma in _doubtful_commas(formula):
        characters[comma.end() - 1] = ", "
    return "".join(characters)
