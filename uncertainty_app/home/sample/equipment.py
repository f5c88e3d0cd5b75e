"""The sample laboratory's details, scope, customers, instruments and standards."""

from datetime import date, timedelta

from django.utils import timezone

from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.registry import workflow
from uncertainty_app.registry.models import Capability, Customer, Instrument, Laboratory, StandardCertificate

# quantity, from, to, unit, CMC
SCOPE = [
    ("Length, micrometers", "0", "100", "mm", "= 0.8 [µm] + 8e-6*nominal"),
    ("Length, callipers", "0", "300", "mm", "= 50 [µm] + 7e-5*nominal"),
    ("DC voltage", "0", "300", "V", "= 0.02 [%]*nominal + 0.1 [mV]"),
    ("Temperature", "-30", "200", "°C", "0.025 K"),
    ("Pressure", "0", "20", "bar", "= 0.01 [%]*nominal + 0.5 [mbar]"),
]

WORKS, FACTORY, DAIRY = "Sample Machine Works Ltd", "Przykładowe Zakłady Elektryczne", "Sample Dairy"
CUSTOMERS = [
    (WORKS, "12 Sample Lane\nSampletown SA1 2MP", "GB", "Quality department", "quality@works.example"),
    (FACTORY, "ul. Przykładowa 7\n00-001 Przykładów", "PL", "Dział jakości", "jakosc@zaklady.example"),
    (DAIRY, "3 Sample Meadow\nSampleford SA4 5LE", "GB", "Maintenance", "maintenance@dairy.example"),
]

# serial number, name, model, range, resolution, customer, days until due
INSTRUMENTS = [
    ("M-20417", "Outside micrometer", "OM 25", "0–25 mm", "0.001 mm", WORKS, None),
    ("C-77031", "Vernier calliper", "VC 150", "0–150 mm", "0.05 mm", WORKS, None),
    ("W-3309", "Torque wrench", "TW 200", "40–200 N·m", "0.5 N·m", WORKS, -6),
    ("C-77208", "Vernier calliper", "VC 300", "0–300 mm", "0.05 mm", WORKS, 140),
    ("D-88120", "Multimetr cyfrowy", "DM 40", "0–600 V", "0,001 V do 0,1 V", FACTORY, None),
    ("T-5512", "Digital thermometer", "DT 200", "−50 °C to 250 °C", "0.01 °C", DAIRY, 9),
    ("P-1096", "Digital pressure gauge", "PG 10", "0–10 bar", "1 mbar", DAIRY, 16),
    ("B-4471", "Analytical balance", "AB 220", "0–220 g", "0.1 mg", DAIRY, 27),
]

# Each value is nominal, value, U; every certificate states k = 2.
GAUGE_BLOCKS = [
    ("10", "10.00004", "0.08 µm"),
    ("20", "20.0002", "0.1 µm"),
    ("30", "29.99993", "0.11 µm"),
    ("60", "60.00011", "0.15 µm"),
    ("90", "89.99986", "0.19 µm"),
    ("120", "120.00021", "0.24 µm"),
    ("150", "150.00017", "0.3 µm"),
]
VOLTAGES = [
    ("1", "1.000004", "20 µV"),
    ("10", "10.00003", "0.2 mV"),
    ("100", "100.0004", "2 mV"),
    ("500", "500.003", "0.012"),
]
TEMPERATURES = [("0", "0.002", "0.010"), ("50", "50.004", "0.012"), ("100", "100.006", "0.015")]
PRESSURES = [("2", "2.00004", "0.15 mbar"), ("6", "6.00012", "0.4 mbar"), ("10", "10.00019", "0.6 mbar")]

# serial number, name, unit, values, and for each certificate the days from today on which it starts and ends
STANDARDS = [
    ("GB-112", "Gauge block set, grade 1", "mm", GAUGE_BLOCKS, [(-1200, -471), (-470, 260)]),
    ("VC-55", "Voltage calibrator", "V", VOLTAGES, [(-170, 195)]),
    ("RT-9", "Reference platinum thermometer", "°C", TEMPERATURES, [(-344, 21)]),
    ("PB-2", "Pressure balance", "bar", PRESSURES, [(-300, 430)]),
]


def days_from_today(days: int) -> date:
    return timezone.localdate() + timedelta(days=days)


def set_up_laboratory(staff: Staff) -> None:
    laboratory = Laboratory(
        name="Sample Calibration Laboratory",
        address="1 Sample Street\nSampletown SA1 1AB",
        country="GB",
        email="office@laboratory.example",
        accreditation_number="SAMPLE 000",
        is_sample=True,
    )
    workflow.save_laboratory(staff.administrator, laboratory)
    for quantity, lower, upper, unit, uncertainty in SCOPE:
        capability = Capability(quantity=quantity, lower=lower, upper=upper, unit=unit, uncertainty=uncertainty)
        workflow.save_capability(staff.administrator, capability)
    _register_instruments(staff)
    _register_standards(staff)


def _register_instruments(staff: Staff) -> None:
    for name, address, country, contact, email in CUSTOMERS:
        customer = Customer(name=name, address=address, country=country, contact=contact, email=email)
        workflow.save_customer(staff.technician, customer)
    for serial_number, name, model, measuring_range, resolution, owner, days in INSTRUMENTS:
        instrument = Instrument(
            name=name,
            manufacturer="Sample Instruments",
            model=model,
            serial_number=serial_number,
            measuring_range=measuring_range,
            resolution=resolution,
            customer=workflow.find_customer(owner),
            interval_months=12,
            due_on=None if days is None else days_from_today(days),
        )
        workflow.save_instrument(staff.technician, instrument)


def _register_standards(staff: Staff) -> None:
    for serial_number, name, unit, values, validities in STANDARDS:
        standard = Instrument(name=name, manufacturer="Sample Standards", serial_number=serial_number, is_standard=True)
        workflow.save_instrument(staff.technician, standard)
        rows = [{"nominal": nominal, "value": value, "unit": unit, "U": U, "k": "2"} for nominal, value, U in values]
        for first_day, last_day in validities:
            valid_from = days_from_today(first_day)
            certificate = StandardCertificate(
                standard=standard,
                number=f"SNI/{valid_from.year}/{serial_number}",
                issuer="Sample National Institute",
                valid_from=valid_from,
                valid_until=days_from_today(last_day),
            )
            workflow.save_standard_certificate(staff.technician, certificate, rows)
