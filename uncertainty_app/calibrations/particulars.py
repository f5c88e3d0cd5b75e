"""What a certificate prints from other records: the item, the customer and the technician's name.

They are frozen at submission, in a form that must stay readable for ever.
"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.calibrations.models import Calibration

Particulars = dict[str, str]
LABELS = {
    "item.name": gettext_lazy("The instrument’s name"),
    "item.manufacturer": gettext_lazy("The instrument’s manufacturer"),
    "item.model": gettext_lazy("The instrument’s model"),
    "item.serial_number": gettext_lazy("The instrument’s serial number"),
    "item.asset_number": gettext_lazy("The instrument’s asset number"),
    "item.measuring_range": gettext_lazy("The instrument’s measuring range"),
    "item.resolution": gettext_lazy("The instrument’s resolution"),
    "customer.name": gettext_lazy("The customer"),
    "customer.address": gettext_lazy("The customer’s address"),
    "customer.country": gettext_lazy("The customer’s country"),
    "customer.contact": gettext_lazy("The customer’s contact person"),
    "customer.email": gettext_lazy("The customer’s email"),
    "customer.phone": gettext_lazy("The customer’s phone"),
    "technician.full_name": gettext_lazy("The technician’s name"),
}


def current_particulars(calibration: Calibration) -> Particulars:
    """As the registry has them now. The customer's are empty for an instrument of the laboratory's own."""
    fresh = Calibration.objects.select_related("instrument__customer", "technician").get(pk=calibration.pk)
    records = {"item": fresh.instrument, "customer": fresh.instrument.customer, "technician": fresh.technician}
    particulars = {}
    for key in LABELS:
        part, name = key.split(".")
        particulars[key] = getattr(records[part], name) if records[part] else ""
    return particulars


def particulars_of(calibration: Calibration) -> Particulars:
    """As they were submitted, or for a draft as they are now."""
    submitted: Particulars | None = calibration.particulars
    return submitted or current_particulars(calibration)


def part_of(particulars: Particulars, part: str) -> dict[str, str]:
    """Those of the "item" or the "customer", by the name of the field."""
    prefix = f"{part}."
    return {key.removeprefix(prefix): text for key, text in particulars.items() if key.startswith(prefix)}


def changed_particulars(calibration: Calibration) -> list[str]:
    """A sentence for each that is no longer as it was submitted."""
    submitted, current = particulars_of(calibration), current_particulars(calibration)
    # A form sends line breaks back as CR LF, which prints the same.
    changed = [key for key in LABELS if submitted[key].splitlines() != current[key].splitlines()]
    if "customer.name" in changed:
        # The rest of another customer's details need no sentences of their own.
        changed = [key for key in changed if key == "customer.name" or not key.startswith("customer.")]
    message = _("%(label)s has changed since submission, from %(old)s to %(new)s.")
    return [
        message % {"label": LABELS[key], "old": _quoted(key, submitted), "new": _quoted(key, current)}
        for key in changed
    ]


def _quoted(key: str, particulars: Particulars) -> str:
    if text := particulars[key]:
        return f"“{', '.join(text.splitlines())}”"
    return _("the laboratory itself") if key == "customer.name" else _("nothing")
