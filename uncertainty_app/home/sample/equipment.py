"""The sample laboratory's details, scope, customers, instruments and standards."""

from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone

from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.registry import workflow
from uncertainty_app.registry.identity import find_customer
from uncertainty_app.registry.models import Capability, Customer, Instrument, Laboratory, StandardCertificate

# quantity, from, to, unit, CMC
SCOPE = [
    ("Length", "0", "300", "mm", "= 0.8 [µm] + 8e-6*nominal"),
    ("Mass", "0", "500", "g", "= 0.1 [mg] + 1.5e-6*nominal"),
    ("DC voltage", "0", "300", "V", "= 0.002 [%]*nominal + 10 [µV]"),
    ("Temperature", "-30", "200", "°C", "0.02 K"),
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
    ("C-77208", "Vernier calliper", "VC 150", "0–150 mm", "0.05 mm", WORKS, -6),
    ("D-88120", "Multimetr cyfrowy", "DM 40", "0–600 V", "0,001 V do 0,1 V", FACTORY, None),
    ("T-5512", "Digital thermometer", "DT 200", "−50 °C to 250 °C", "0.01 °C", DAIRY, 9),
    ("P-1096", "Digital pressure gauge", "PG 10", "0–10 bar", "1 mbar", DAIRY, 16),
    ("B-4471", "Analytical balance", "AB 220", "0–220 g", "0.1 mg", DAIRY, None),
    ("V-6120", "Piston pipette", "PP 100", "10–100 µL", "0.1 µL", DAIRY, 27),
]

Kind = StandardCertificate.Kind


class SampleStandard(NamedTuple):
    asset_number: str
    name: str
    kind: Kind
    fields: tuple[str, ...]
    lines: list[tuple[str, ...]]
    validities: list[tuple[int, int]]  # for each certificate, the days from today on which it starts and ends
    drift: str = ""


STANDARDS = [
    SampleStandard(
        "GB",
        "Gauge block set, grade 1",
        Kind.VALUES,
        ("nominal", "value", "unit", "U", "k"),
        [
            ("10", "10.00004", "mm", "0.08 µm", "2"),
            ("20", "20.0002", "mm", "0.1 µm", "2"),
            ("30", "29.99993", "mm", "0.11 µm", "2"),
            ("50", "50.00011", "mm", "0.15 µm", "2"),
            ("100", "99.99986", "mm", "0.2 µm", "2"),
        ],
        [(-1200, -471), (-470, 260)],
    ),
    SampleStandard(
        "W",
        "Weight set, class E2",
        Kind.VALUES,
        ("nominal", "value", "unit", "U", "k", "mpe"),
        [
            ("20", "20.000012", "g", "0.025 mg", "2", "0.08 mg"),
            ("50", "49.999980", "g", "0.030 mg", "2", "0.10 mg"),
            ("100", "100.00004", "g", "0.05 mg", "2", "0.16 mg"),
            ("200", "200.00009", "g", "0.10 mg", "2", "0.30 mg"),
        ],
        [(-200, 530)],
    ),
    SampleStandard(
        "PRT",
        "Reference platinum thermometer",
        Kind.CORRECTIONS,
        ("at", "correction", "unit", "U", "k"),
        [
            ("-20", "0.012", "°C", "0.012", "2"),
            ("0", "0.010", "°C", "0.010", "2"),
            ("50", "0.004", "°C", "0.012", "2"),
            ("150", "0.020", "°C", "0.018", "2"),
        ],
        [(-344, 21)],
        drift="0.01 K",
    ),
    SampleStandard(
        "PRT-2",
        "Working platinum thermometer",
        Kind.CURVE,
        ("span", "origin", "coefficients", "unit", "U", "k"),
        [("0 to 200 °C", "0 °C", "0.012; -2.1e-4; 1.6e-6", "K", "0.03", "2")],
        [(-90, 275)],
    ),
    SampleStandard(
        "CAL",
        "Voltage calibrator",
        Kind.SPECIFICATION,
        ("function", "span", "width", "coverage"),
        [
            ("DC voltage", "0 to 3.3 V", "50 ppm + 5 µV", "99 %"),
            ("DC voltage", "0 to 33 V", "50 ppm + 50 µV", "99 %"),
            ("DC voltage", "0 to 330 V", "55 ppm + 0.5 mV", "99 %"),
            ("DC voltage", "0 to 1020 V", "55 ppm + 1.5 mV", "99 %"),
        ],
        [(-170, 195)],
    ),
    SampleStandard(
        "PC",
        "Pressure controller",
        Kind.SPECIFICATION,
        ("span", "width", "coverage"),
        [("0 to 20 bar", "0.01 % of reading + 0.4 mbar", "2")],
        [(-300, 430)],
    ),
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
            customer=find_customer(owner),
            interval_months=12,
            due_on=None if days is None else days_from_today(days),
        )
        workflow.save_instrument(staff.technician, instrument)


def _register_standards(staff: Staff) -> None:
    for number, sample in enumerate(STANDARDS, start=101):
        standard = Instrument(
            name=sample.name,
            manufacturer="Sample Standards",
            serial_number=f"S-{number}",
            asset_number=sample.asset_number,
            is_standard=True,
        )
        workflow.save_instrument(staff.technician, standard)
        rows = [dict(zip(sample.fields, line, strict=True)) for line in sample.lines]
        for first_day, last_day in sample.validities:
            valid_from = days_from_today(first_day)
            certificate = StandardCertificate(
                standard=standard,
                number=f"SNI/{valid_from.year}/{number}",
                issuer="Sample National Institute",
                valid_from=valid_from,
                valid_until=days_from_today(last_day),
                kind=sample.kind,
                drift=sample.drift,
            )
            workflow.save_standard_certificate(staff.technician, certificate, rows)
