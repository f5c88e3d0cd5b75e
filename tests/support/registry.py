"""Registry records for tests, made through the real workflow."""

from datetime import date
from itertools import count

from uncertainty_app.registry import workflow
from uncertainty_app.registry.identity import find_customer
from uncertainty_app.registry.models import Capability, Customer, Instrument, Laboratory, StandardCertificate

_serial_numbers = count(1001)


def set_up_laboratory(administrator, **details):
    laboratory = Laboratory.current()
    defaults = {"name": "Sample laboratory", "address": "1 Sample Street\n00-001 Sampletown", "country": "PL"}
    for name, value in (details if laboratory.name else defaults | details).items():
        setattr(laboratory, name, value)
    return workflow.save_laboratory(administrator, laboratory)


def make_customer(user, name="Sample customer", **details):
    details = {"address": "2 Sample Road\n00-002 Sampletown", "country": "PL", **details}
    return find_customer(name) or workflow.save_customer(user, Customer(name=name, **details))


def make_instrument(user, name="Outside micrometer", **details):
    """It belongs to the sample customer unless `customer` says otherwise."""
    if "customer" not in details:
        details["customer"] = make_customer(user)
    details.setdefault("serial_number", f"SN-{next(_serial_numbers)}")
    return workflow.save_instrument(user, Instrument(name=name, **details))


def make_standard(user, values=(("20", "20.0002", "mm", "0.1 µm", "2"),), name="Gauge block set", **certificate):
    """A standard with one certificate. Each value is (nominal, value, unit, U, k)."""
    standard = make_instrument(user, name, customer=None, is_standard=True)
    certify(user, standard, values, **certificate)
    standard.refresh_from_db()
    return standard


def certify(user, standard, values, **details):
    defaults = {
        "number": f"REF-{next(_serial_numbers)}",
        "issuer": "Sample institute",
        "valid_from": date(2000, 1, 1),
        "valid_until": date(2099, 12, 31),
    }
    rows = [dict(zip(("nominal", "value", "unit", "U", "k"), value, strict=True)) for value in values]
    return workflow.save_standard_certificate(user, StandardCertificate(standard=standard, **defaults | details), rows)


def make_capability(administrator, uncertainty="0.5 µm", quantity="Length", lower="0", upper="100", unit="mm"):
    capability = Capability(quantity=quantity, lower=lower, upper=upper, unit=unit, uncertainty=uncertainty)
    return workflow.save_capability(administrator, capability)


def named_standard(user, asset_number, kind, fields, lines, **certificate):
    """A standard that cells name by its asset number. Each line holds the texts of these fields."""
    standard = make_instrument(user, "Sample standard", customer=None, is_standard=True, asset_number=asset_number)
    details = {"number": "REF-1", "issuer": "Sample institute", "kind": kind, **certificate}
    validity = {"valid_from": date(2000, 1, 1), "valid_until": date(2099, 12, 31)}
    rows = [dict(zip(fields, line, strict=True)) for line in lines]
    workflow.save_standard_certificate(user, StandardCertificate(standard=standard, **validity, **details), rows)
    return standard
