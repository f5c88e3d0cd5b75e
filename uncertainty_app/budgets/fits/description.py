"""A draft's fits in words, for the revision's page and the comparison of two revisions."""

from django.utils.translation import gettext as _

from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.fits.conversion import OWN_BASIS, PLATINUM, filled_fits


def _labels() -> dict[str, str]:
    return {
        "description": _("description"),
        "degree": _("curve"),
        "basis": _("basis functions"),
        "coefficients": _("coefficients"),
        "x_unit": _("unit of x"),
        "y_unit": _("unit of y"),
        "origin": _("origin"),
        "u_y": _("u of each y"),
        "u_x": _("u of each x"),
        "u_y_common": _("common u of y"),
        "u_x_common": _("common u of x"),
        "u_y_common_relative": _("common relative u of y"),
        "u_x_common_relative": _("common relative u of x"),
        "slope": _("slope"),
        "covariance_y": _("covariance of y"),
        "points": _("points"),
    }


def fit_facts(draft: Draft) -> dict[str, tuple[str, str]]:
    """A label and a text for each filled field, so that a comparison shows only those that differ."""
    facts = {}
    for number, (_place, row) in enumerate(filled_fits(draft), start=1):
        name, typed = row["name"] or str(number), _shown(row)
        for field, label in _labels().items():
            if typed[field]:
                heading = _("Fit %(name)s, %(field)s") % {"name": name, "field": label}
                facts[f"fits.{name}.{field}"] = heading, typed[field]
    return facts


def _shown(row: TypedFields) -> TypedFields:
    names = {PLATINUM: _("Callendar–Van Dusen"), OWN_BASIS: _("Own basis functions")}
    polynomial = _("Polynomial of degree %(degree)s") % {"degree": row["degree"] or "1"}
    return row | {
        "degree": names.get(row["degree"], polynomial),
        "basis": row["basis"] if row["degree"] == OWN_BASIS else "",
        "points": row["points"].rstrip().replace("\t", "; "),
        "covariance_y": row["covariance_y"].replace("\t", "; "),
    }
