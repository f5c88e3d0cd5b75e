"""The units, names and figures that a technician reads beside the cells."""

import re

import pytest
from django.urls import reverse

from calculations.calibration import Address, first_error, read_calibration_file
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure
from tests.support.procedures import approved_procedure
from tests.support.registry import make_instrument, named_standard
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.checks import obstacles
from uncertainty_app.calibrations.grid_rows import GridRow
from uncertainty_app.calibrations.models import AuxiliaryStandard
from uncertainty_app.calibrations.procedure_display import shown_cell
from uncertainty_app.calibrations.worksheet import Worksheet

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

CONDITIONS = {"t_water": "20.4", "t_air": "20.9", "pressure": "1012", "humidity": "51", "evaporation": "0.03"}
DELIVERIES = {"nominal": "1000", "masses": ["997.2", "996.9"] * 5}


def grid_rows(calibration, table):
    sheet = Worksheet(calibration)
    return [GridRow(sheet, row).to_dict() for row in sheet.rows.values() if row.table == table]


def evaluated(file):
    return read_calibration_file(file, starter_procedure).evaluate()


def test_an_empty_cell_shows_the_unit_in_which_its_number_will_be_read(technician, reviewer):
    procedure = approved_procedure(technician, reviewer, "multimeter")
    meter = workflow.create_calibration(technician, make_instrument(technician), procedure=procedure)
    workflow.save_tables(technician, meter, tables={"dc_voltage": [{"range": "600 mV", "nominal": "300"}]})
    (row,) = grid_rows(meter, "dc_voltage")
    assert {row["figures"][name]["unit"] for name in ("range", "resolution", "readings", "zero")} == {"mV"}

    rows = [{"range": "600 mV", "nominal": "300", "readings": ["300.2"]}, {"range": "6 V", "nominal": "500 mV"}]
    workflow.save_tables(technician, meter, tables={"dc_voltage": rows})
    shown = [row["figures"] for row in grid_rows(meter, "dc_voltage")]
    assert [(row["resolution"]["unit"], row["zero"]["unit"]) for row in shown] == [("mV", "mV"), ("V", "mV")]


def test_a_pipette_from_a_slip_in_the_air_pressure_to_its_balance(technician, reviewer):
    lines = [("300 mg", "0.011 mg", "0.020 mg", "2"), ("2100 mg", "-0.024 mg", "0.034 mg", "2")]
    balance = named_standard(technician, "B", "corrections", ("at", "correction", "U", "k"), lines)
    procedure = approved_procedure(technician, reviewer, "pipette")
    pipette = workflow.create_calibration(technician, make_instrument(technician), procedure=procedure)

    def save(*rows, **constants):
        workflow.save_tables(technician, pipette, constants=CONDITIONS | constants, tables={"volumes": list(rows)})
        finish_runs()

    save(DELIVERIES, pressure="101.2")
    (message,) = grid_rows(pipette, "")[0]["messages"]
    assert message["cell"] == "pressure"
    assert message["text"].startswith("“Air pressure” is 101.2 hPa, but")
    assert grid_rows(pipette, "volumes")[0]["messages"] == []

    save(DELIVERIES)
    (obstacle,) = obstacles(pipette)
    assert "not traceable. Name one under “Balance”" in obstacle
    AuxiliaryStandard(calibration=pipette, standard=balance).save_as(technician)
    assert obstacles(pipette) == []

    save(DELIVERIES | {"balance": "B"}, DELIVERIES)
    assert obstacles(pipette) == [
        "Delivered volumes, row 2, “Net masses”: Other rows name the balance. Name it in this row too."
    ]
    # 1000 mg + 0.011 mg − 0.035 mg × 700/1800
    _standard, certified = grid_rows(pipette, "volumes")[0]["facts"][0]
    assert " ".join(certified.split()).startswith("999.9974 mg, U = 0.034 mg")
    figures = Worksheet(pipette).figures
    assert figures.printed(next(iter(figures.standards))) == ["999.9974"]


@pytest.mark.parametrize("name", STARTER_NAMES)
def test_what_is_missing_is_called_by_its_heading(name):
    file = get_starter(name).example | {"constants": {}}
    for rows in file["tables"].values():
        if len(rows[0]) > 2:
            rows[0] = {name: text for name, text in rows[0].items() if name not in ("nominal", "standard")}
    messages = [message.message for message in evaluated(file).missing if message.address.column]
    assert messages
    assert [message for message in messages if not re.search("“[A-Z]", message)] == []


def test_the_engines_message_calls_an_input_by_its_description():
    file = get_starter("pipette").example | {"procedure": starter_procedure("pipette")}
    file["constants"]["air_cushion"] = "-0.02 %"
    message = first_error(evaluated(file)).message
    assert "“Air cushion”" in message
    assert "δV_air" not in message


def test_limits_and_the_mark_of_a_raised_u_are_written_as_on_the_certificate():
    file = get_starter("pressure-c").example
    file["constants"]["permitted_error"] = "0.5000000 bar"
    figures = evaluated(file)
    shown = shown_cell(figures, Address("points", figures.rows("points", "as_found")[-1], "E_up"))
    assert shown.raised == "◊"
    assert shown.limits == "±" + "0.5".ljust(len(shown.U), "0")


def test_a_symbol_in_a_message_is_typeset_outside_the_grid_too(draft_of, technician, client_of):
    reading = {"symbol": "p_X", "unit": "bar", "readings": ["1.01", "1.02"]}
    draft = draft_of({"model": "y = p_X", "unit": "bar", "inputs": [reading]}, {"nominal": "1"})
    for name, arguments in (("detail", []), ("point", [draft.points.get().key])):
        page = client_of(technician).get(reverse(f"calibrations:{name}", args=[draft.pk, *arguments])).text
        assert "<var>p<sub>X</sub></var>" in page
        assert re.findall(r">[^<]*p_X[^<]*", page) == []
