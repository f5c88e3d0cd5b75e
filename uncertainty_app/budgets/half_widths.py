"""Resolutions and specifications as release 1.0.0 wrote them into a budget file: as half-widths.

Only a revision that was submitted under that release needs this, so its entries are known to be valid.
The text must stay exactly the same, since a run is found by the hash of its file.
"""

from dataclasses import replace

from calculations.engine import PRECISE, split_amount, symbol_end
from uncertainty_app.budgets.commas import with_decimal_points
from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.kinds import Kind, Reads, answers
from uncertainty_app.budgets.typed_inputs import unsigned

_PARTS = {"": "100", "%": "100", "‰": "1000", "ppm": "1e6", "ppb": "1e9"}


def with_half_widths(draft: Draft) -> Draft:
    return replace(draft, inputs=[_as_limits(row) for row in with_decimal_points(draft).inputs])


def _as_limits(row: TypedFields) -> TypedFields:
    asked = answers(row)
    limits = row | {"kind": Kind.LIMITS.value, "distribution": "rectangular"}
    match asked["kind"]:
        case Kind.RESOLUTION if asked["reads"] == Reads.TWICE:
            return limits | {"distribution": "triangular", "half_width": asked["resolution"]}
        case Kind.RESOLUTION:
            return limits | {"half_width": _half_of(asked["resolution"])}
        case Kind.SPECIFICATION:
            return limits | {"half_width": _sum_of_terms(asked)}
    return row


def _half_of(amount: str) -> str:
    if amount.startswith("="):
        return f"= ({amount[1:].strip()}) / 2"
    number, unit = split_amount(amount)
    return f"{PRECISE.divide(number, 2)} {unit}".strip()


def _sum_of_terms(asked: TypedFields) -> str:
    terms = []
    for multiplier, of in (("percent_of_reading", "reading"), ("percent_of_range", "range"), ("digits", "digit")):
        if asked[multiplier]:
            number, unit = split_amount(unsigned(asked[multiplier]))
            factor = str(number) if multiplier == "digits" else f"{number} / {_PARTS[unit]}"
            terms.append(f"{factor} * abs({_amount(asked, of)})")
    if asked["floor"]:
        terms.append(f"abs({_amount(asked, 'floor')})")
    return "= " + " + ".join(terms)


def _amount(asked: TypedFields, name: str) -> str:
    text = unsigned(asked[name])
    if text.startswith("=") or symbol_end(text, 0) == len(text):
        return text.removeprefix("=").strip()
    number, unit = split_amount(text)
    unit = unit or asked["unit"]
    return f"{number} [{unit}]" if unit else str(number)
