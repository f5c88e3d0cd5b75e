"""Every field of a procedure, as the designer shows it. Reading, writing and the page all follow these tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from django.utils.translation import gettext_lazy as _

Widget = Literal["name", "text", "formula", "words", "prose", "flag", "whole", "select", "budget"]
Options = Mapping[str, Any]  # labels by value

LANGUAGES = {"en": _("in English"), "pl": _("in Polish")}
KINDS: Options = {
    "set": _("Set before measuring"),
    "observed": _("Read or seen"),
    "standard": _("From a standard"),
    "calculated": _("Calculated"),
    "result": _("Result with uncertainty"),
}
HELP_OF_KINDS: Options = {
    "set": _("It is decided before measuring, such as a nominal value or a tolerance, and may have a default."),
    "observed": _("The technician types it at the bench. It is never filled in beforehand."),
    "standard": _("The technician names a standard, and its certificate gives the value and the uncertainty."),
    "calculated": _("A formula gives it, with no uncertainty."),
    "result": _("A budget gives it, with U and k."),
}
TYPES: Options = {
    "number": _("A number"),
    "series": _("Several numbers"),
    "choice": _("One of a list"),
    "check": _("Yes or no"),
    "text": _("Text"),
    "tolerance": _("A tolerance"),
}
TYPED_KINDS = ("set", "observed", "standard")
NUMBERS = ("number", "series")
TYPES_WITH_CHOICES = ("choice", "text")
OFFERS: Options = {
    "": _("None"),
    "range_end": _("The upper end of the instrument's range"),
    "resolution": _("The instrument's resolution"),
    "temperature": _("The temperature in the details"),
    "humidity": _("The humidity in the details"),
    "pressure": _("The air pressure in the details"),
}
ROLES: Options = {
    "": _("None"),
    "reference": _("Reference value"),
    "indication": _("Indication"),
    "error": _("Error"),
    "correction": _("Correction"),
    "value": _("Measured value"),
    "condition": _("Condition of measurement"),
}


@dataclass(frozen=True)
class Field:
    """`kinds` and `types` name the columns that have it, where not all do. `width` is in twelfths of a line."""

    name: str
    label: Any
    widget: Widget = "text"
    help: Any = ""
    width: int = 6
    options: Options = field(default_factory=dict)
    default: str = ""
    kinds: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    folded: bool = False

    def goes_with(self, kind: str, cell_type: str) -> bool:
        return (not self.kinds or kind in self.kinds) and (not self.types or cell_type in self.types)


def _more(name: str, label: Any, widget: Widget = "text", help: Any = "", **others: Any) -> Field:
    return Field(name, label, widget, help, folded=True, **others)


_SET, _STANDARD, _RESULT = ("set",), ("standard",), ("result",)
_NAME = Field("name", _("Name in formulas"), "name", width=3)

PROCEDURE = (
    Field("title", _("Title"), "words"),
    Field("description", _("Description"), "prose", _("For your own staff: what it covers, and how to go about it.")),
)

PRINTING = (
    Field("method", _("Method"), "prose", _("How the calibration was done, as the customer will read it.")),
    Field(
        "error_sign", _("Sign of the error"), "prose", _("Such as: The error is the indication minus the reference.")
    ),
    Field("tur", _("Print the test uncertainty ratio"), "flag", width=12),
    Field("conformance_probability", _("Print the probability of conformance"), "flag", width=12),
    Field("plot", _("Print a plot of the results"), "flag", width=12),
    _more("advice", _("Words above the advice"), "prose", _("They introduce the figures that are printed as advice.")),
)

TABLE = (
    Field("title", _("Title"), "words", width=4),
    Field("name", _("Name in formulas"), "name", width=4),
    _more("note", _("Note below the table"), "prose"),
    _more(
        "nominal",
        _("Column of the nominal value"),
        help=_("It places a row, for limits, standards and the CMC."),
        default="nominal",
    ),
    _more(
        "order",
        _("Readings are taken"),
        "select",
        options={
            "rows": _("Along the rows"),
            "columns": _("Down the columns"),
            "readings": _("One of each series in turn"),
        },
        default="rows",
    ),
    _more("optional", _("The table may be left out"), "flag", width=12),
)

COLUMN = (
    _NAME,
    Field("kind", _("Kind"), "select", width=4, options=KINDS, default="set"),
    Field(
        "type", _("Holds"), "select", width=3, options=TYPES, default="number", kinds=(*_SET, "observed", "calculated")
    ),
    Field("unit", _("Unit"), width=2, types=NUMBERS),
    Field("heading", _("Heading"), "words"),
    Field("formula", _("Formula"), "formula", width=12, kinds=("calculated",)),
    Field("default", _("Default"), "formula", _("A value, or = and a formula."), kinds=_SET),
    Field("count", _("Usual number of readings"), "whole", types=("series",)),
    Field("limit", _("Limit"), "formula", _("±0.5 mm, <= 3 %, or a tolerance's name."), types=NUMBERS),
    Field("role", _("Meaning on the certificate"), "select", _("For the plot and the XML."), options=ROLES),
    Field("printed", _("Printed on the certificate"), "flag", width=12),
    Field("budget", _("Budget"), "budget", width=12, kinds=_RESULT),
    _more("help", _("Help at the bench"), "words"),
    _more(
        "offer",
        _("Earlier entry to offer"),
        "select",
        _("For a constant. The technician takes it with one click."),
        options=OFFERS,
        kinds=("set", "observed"),
        types=("number",),
    ),
    _more("fewest", _("Fewest readings"), "whole", default="2", types=("series",)),
    _more("at", _("Used at"), "formula", _("If not at the row's nominal value."), kinds=_STANDARD),
    _more("function", _("Function"), "formula", _("Such as DCV, or = and the name of a choice."), kinds=_STANDARD),
    _more("frequency", _("Frequency"), "formula", _("For a specification with bands."), kinds=_STANDARD),
    _more("result", _("Which result"), help=_("Its symbol, if it is not the budget's first."), kinds=_RESULT),
    _more("filled_as", _("Filled like"), help=_("Another result of this table with the same budget."), kinds=_RESULT),
    _more("least_U", _("Least U that may be stated"), "formula", kinds=_RESULT),
    _more("unit_from", _("Take the unit from"), help=_("The name of a number that is typed."), types=NUMBERS),
    _more("digits", _("Significant digits to print"), "whole", types=NUMBERS),
    _more("rounded_like", _("Rounded like"), help=_("The name of a result or of a typed number."), types=NUMBERS),
    _more("near", _("Expected near"), "formula", _("A figure far from this gets a warning."), types=NUMBERS),
    _more("within", _("Expected within"), "formula", _("No warning is given this close to it."), types=NUMBERS),
    _more("optional", _("It may stay empty"), "flag"),
    _more("descending", _("Read from the last row up"), "flag", kinds=("observed",)),
    _more("none_at_zero", _("No standard is needed at zero"), "flag", kinds=_STANDARD),
    _more("cmc", _("The laboratory's CMC applies"), "flag", default="yes", kinds=_RESULT),
    _more("compare_methods", _("Warn where the methods disagree"), "flag", kinds=_RESULT),
    _more("difference", _("It is a difference of temperatures"), "flag", types=NUMBERS),
    _more("any_unit", _("Any unit may be typed"), "flag", kinds=_SET, types=("number",)),
    _more("upper_only", _("The tolerance is an upper limit only"), "flag", types=NUMBERS),
    _more("working", _("It is only a step on the way"), "flag"),
    _more("advice", _("Printed apart, as advice"), "flag"),
)

CHOICE = (Field("name", _("Choice"), width=4), Field("heading", _("Printed"), "words", width=4))

CONDITION = (
    Field("formula", _("What must hold"), "formula", width=12),
    Field("message", _("Message"), "words"),
    Field("blocks", _("It is an error, and not only a warning"), "flag", width=12),
)

LOOKUP = (
    _NAME,
    Field("unit", _("Unit of the amounts"), width=3),
    Field(
        "match",
        _("The row that is taken"),
        "select",
        options={"exact": _("Has exactly the key"), "up_to": _("Is the first whose key is not below")},
        default="exact",
    ),
    Field("title", _("Title"), "words"),
)

# The example's own fields.

EXAMPLE = (
    Field(
        "decision_rule",
        _("Decision rule"),
        "select",
        options={"simple": _("Simple acceptance"), "guard_band": _("Guard band"), "four_state": _("Four verdicts")},
        default="simple",
    ),
)

STANDARD = (
    Field("name", _("Name"), "name", width=3),
    Field(
        "holds",
        _("Its certificate gives"),
        "select",
        options={
            "values": _("Values"),
            "corrections": _("Corrections"),
            "curve": _("A curve of corrections"),
            "specification": _("A specification"),
        },
        default="values",
    ),
    Field("drift", _("Drift ±"), width=3),
)

STANDARD_LINES: Mapping[str, Options] = {
    "values": {"nominal": _("Nominal"), "value": _("Value"), "U": "U", "k": "k", "mpe": _("MPE"), "drift": _("Drift")},
    "corrections": {"at": _("At"), "correction": _("Correction"), "U": "U", "k": "k", "drift": _("Drift")},
    "curve": {
        "coefficients": "c0; c1; …",
        "from": _("From"),
        "up_to": _("Up to"),
        "U": "U",
        "k": "k",
        "origin": _("Origin"),
        "unit": _("Unit"),
    },
    "specification": {
        "function": _("Function"),
        "from": _("From"),
        "up_to": _("Up to"),
        "U": "U",
        "k": "k",
        "confidence": _("Confidence"),
        "limits": _("Or limits"),
        "frequency_from": _("Frequency from"),
        "frequency_to": _("Frequency to"),
    },
}
