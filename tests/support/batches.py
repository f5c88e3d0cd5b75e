"""A laboratory with the calliper's starter procedure and one model of calliper, and batches of its work."""

from calculations.calibration import TypedCalibration, TypedRow
from tests.support.certificates import ready_laboratory, warning_keys
from tests.support.procedures import approved_procedure
from tests.support.registry import make_customer, make_instrument, named_standard
from uncertainty_app.batches import workflow
from uncertainty_app.batches.candidates import of_instruments
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.procedures.instrument_models import save_model
from uncertainty_app.procedures.models import InstrumentModel

MODEL = {"manufacturer": "Sample maker", "model": "DC-150"}
CONSTANTS = {
    "resolution": "0.01 mm",
    "permitted_error": "0.03 mm",
    "mechanical": "0.01 mm",
    "temperature_difference": "0.5 K",
}
SIZES = (20, 50, 100, 150)
DETAILS = {"temperature": "20.1 °C", "item_condition": "Clean", "place": "Sample works"}


def gauge_blocks(user, asset_number="GB"):
    lines = [(str(size), str(size), "mm", "0.1 µm", "2") for size in SIZES]
    return named_standard(user, asset_number, "values", ("nominal", "value", "unit", "U", "k"), lines)


def calliper_laboratory(technician, reviewer, sizes=SIZES, standard="GB"):
    """Returns the procedure. The model has a point at each size, and names the standard there."""
    ready_laboratory(numbering_pattern="C-{number}")
    make_customer(technician, email="quality@customer.test")
    gauge_blocks(technician)
    procedure = approved_procedure(technician, reviewer, "calliper")
    rows = [TypedRow(str(size), {"nominal": f"{size} mm", "standard": standard}) for size in sizes]
    save_model(technician, InstrumentModel(**MODEL), procedure, TypedCalibration(CONSTANTS, {"outside": rows}))
    return procedure


def callipers(user, count, **details):
    return [make_instrument(user, "Digital calliper", **MODEL | details) for _ in range(count)]


def started(technician, instruments, **details):
    report = workflow.start(technician, of_instruments(instruments), DETAILS | details)
    assert report.refusals == []
    return report.done


def outside_rows(calibration):
    return [point.cells for point in calibration.points.filter(table="outside")]


def measure(technician, draft, error=0.01):
    rows = [row | {"readings": [f"{int(row['nominal'].split()[0]) + error:.2f}"]} for row in outside_rows(draft)]
    return calibrations.save_tables(technician, draft, tables={"outside": rows})


def submitted(technician, instruments, **details):
    return [
        calibrations.submit(technician, measure(technician, one)) for one in started(technician, instruments, **details)
    ]


def see(reviewer, calibration):
    fingerprint = freeze(calibration).fingerprint()
    workflow.mark_seen(reviewer, calibration, calibration.version, fingerprint, warning_keys(calibration))
