"""What was typed on the instrument or in the details, offered for a constant. It counts only once it is taken."""

from django.utils.translation import gettext as _

from calculations.calibration import Column, convert_nominal, digits
from calculations.calibration.standards import span_from
from calculations.engine import split_amount
from uncertainty_app.calibrations.ambient import conditions_of
from uncertainty_app.calibrations.models import Calibration


def offer_for(calibration: Calibration, constant: Column) -> dict[str, str] | None:
    """None unless the entry is one amount, with a unit that fits the constant."""
    if not constant.offer:
        return None
    try:
        source, entry = _entry(calibration, constant.offer)
        value, unit = split_amount(entry)
        convert_nominal(value, unit, constant.unit or unit)
    except ValueError:
        return None
    if not unit:
        return None
    text = f"{digits(value)} {unit}"
    return {"text": text, "label": _("Use %(text)s, from %(source)s") % {"text": text, "source": source}}


def _entry(calibration: Calibration, offer: str) -> tuple[str, str]:
    if offer == "resolution":
        return _("the instrument"), calibration.instrument.resolution
    if offer == "range_end":
        return _("the instrument"), span_from(calibration.instrument.measuring_range)[1]
    steady = {one.quantity: f"{one.low} {one.unit}" for one in conditions_of(calibration) if one.low == one.high}
    return _("the details"), steady.get(offer, "")
