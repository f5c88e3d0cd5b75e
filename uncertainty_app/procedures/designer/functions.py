"""The functions that a procedure's formulas may call, each with a line of help."""

from django.utils.translation import gettext_lazy as _

from calculations.engine import function_help

OF_TABLES = {
    "mean(readings)": _("The mean."),
    "sd(readings)": _("The sample standard deviation."),
    "range(readings)": _("The largest less the smallest."),
    "count(readings)": _("How many there are."),
    "sum(readings)": _("Their sum."),
    "min(readings)": _("The smallest."),
    "max(readings)": _("The largest."),
    "first(table.column)": _("The first of a series, or the first row's cell."),
    "last(table.column)": _("The last of a series, or the last row's cell."),
    "previous(column)": _("The cell of the row before."),
    "if(a > b, then, otherwise)": _("One of two values."),
    "and(a > b, c > d)": _("Whether all hold."),
    "or(a > b, c > d)": _("Whether any holds."),
    "not(a > b)": _("Whether it does not hold."),
    "otherwise(a, b)": _("The first that is not empty."),
    "given(a)": _("Whether it is not empty."),
    "lookup(table, key, choice)": _("An amount from a look-up table."),
    "correction(standard)": _("The correction that a standard's certificate gives."),
    "nominal(standard)": _("A standard's nominal value."),
    "mpe(standard)": _("A standard's maximum permissible error."),
    "drift(standard)": _("The limit of a standard's drift."),
    "u(result)": _("The standard uncertainty of a result or a standard."),
    "U(result)": _("The expanded uncertainty of a result or a standard."),
    "k(result)": _("The coverage factor of a result or a standard."),
    "dof(result)": _("The degrees of freedom of a result."),
}


def offered_functions() -> list[dict[str, str]]:
    helps = OF_TABLES | {entry["signature"]: entry["help"] for entry in function_help()}
    offered: dict[str, dict[str, str]] = {}
    for signature, said in helps.items():
        name = signature.partition("(")[0]
        offered.setdefault(name, {"name": name, "signature": signature, "help": str(said)})
    return list(offered.values())
