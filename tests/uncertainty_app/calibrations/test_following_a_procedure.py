"""The balance of EURAMET cg-18, example H1, from its first cell to its amendment."""

import csv
import io
from copy import deepcopy
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from calculations.calibration import Address, calibration_json, read_calibration_file
from tests.support.procedures import H1, approved_procedure
from tests.support.registry import make_capability, make_instrument
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import drift, workflow
from uncertainty_app.calibrations.cells import cells_of
from uncertainty_app.calibrations.models import PieceUse
from uncertainty_app.calibrations.points import Edits, apply_edits
from uncertainty_app.calibrations.results import figures_of, file_of, results_of, standards_of
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures import workflow as procedures
from uncertainty_app.registry import workflow as registry
from uncertainty_app.registry.models import CertifiedValue, StandardCertificate

TABLES = deepcopy(H1["tables"])
for row in TABLES["errors"]:
    row["tolerance"] = "2 mg"


@pytest.fixture
def weights(technician):
    standard = make_instrument(technician, "Weights", customer=None, is_standard=True, asset_number="W")
    validity = {"valid_from": date(2020, 1, 1), "valid_until": date(2099, 1, 1)}
    certificate = StandardCertificate(standard=standard, number="M-1", issuer="Sample institute", **validity)
    lines = [{**line, "unit": "", "k": "2"} for line in H1["standards"]["W"]["values"]]
    registry.save_standard_certificate(technician, certificate, lines)
    return standard


@pytest.fixture
def procedure(technician, reviewer):
    return approved_procedure(technician, reviewer, quantities={"error": "Mass"})


@pytest.fixture
def balance(technician, procedure, weights):
    instrument = make_instrument(technician, "Balance", manufacturer="Sample maker", model="B 220")
    calibration = workflow.create_calibration(technician, instrument, procedure=procedure)
    workflow.save_tables(technician, calibration, constants=H1["constants"], tables=TABLES)
    finish_runs()
    return calibration


def key_at(calibration, nominal):
    return calibration.points.get(table="errors", stage="as_found", nominal=nominal).key


def retype(user, calibration, key, cell, seen, text):
    row = {"key": key, "table": "errors", "stage": "as_found", "cells": {cell: text}, "seen": {cell: seen}}
    return apply_edits(user, calibration, Edits(rows=[row]))


def cells_by_table(calibration):
    return [(row.table, row.cells) for row in Worksheet(calibration).rows.values()]


def test_the_errors_are_the_guides_and_freeze_whole(technician, balance):
    draft = figures_of(balance)
    assert [Decimal(one.stated.estimate) for one in results_of(balance)] == [
        *map(Decimal, ["0", ".4", ".7", "1", "1.3"])
    ]
    workflow.submit(technician, balance)
    assert (balance.outcome, workflow.obstacles(balance)) == ("pass", [])
    assert calibration_json(figures_of(balance)) == calibration_json(draft)
    assert [one.certificate for one in standards_of(balance)] == ["M-1"]
    assert set(PieceUse.objects.values_list("line", flat=True)) == {"20 g", "50 g", "100 g", "200 g"}
    again = read_calibration_file(file_of(balance), {}.__getitem__).evaluate()
    assert calibration_json(again)["tables"] == calibration_json(draft)["tables"]


def test_only_what_a_cell_touches_is_told_to_the_grid(technician, reviewer, balance):
    token, key = Worksheet(balance).changes_since("").token, key_at(balance, "50")
    retype(technician, balance, key, "tolerance", "2 mg", "0.1 mg")
    Worksheet(balance).changes_since("")  # someone else looks first
    sheet = Worksheet(balance)
    changes = sheet.changes_since(token)
    assert (changes.is_whole, changes.keys, changes.order, sheet.figures.outcome) == (False, [key], None, "fail")
    assert Worksheet(balance).changes_since(changes.token).keys == []
    assert len(sheet.changes_since("unknown-3").keys) == 8
    (clash,) = retype(reviewer, balance, key, "tolerance", "2 mg", "3 mg")
    assert (clash.cell, clash.who) == ("tolerance", "Sample technician")


def test_the_history_of_a_series_holds_each_reading_once(technician, balance):
    point = balance.points.get(table="repeatability")
    for place in range(5, 25):
        retype(technician, balance, point.key, f"I.{place}", "", "100.0004")
    assert point.history.count() == 1
    assert [len(change.changes) for change in balance.cell_changes.filter(key=point.key)] == [1] * 20


def test_what_blocks_submission_names_its_table_row_and_column(technician, balance):
    retype(technician, balance, key_at(balance, "50"), "I", "50.0004", "5o.0004")
    retype(technician, balance, key_at(balance, "100"), "I", "100.0006", "")
    found = workflow.obstacles(balance)
    assert found[0].startswith("errors, row 2, “I”: ")
    assert found[1:] == ["errors, row 3, “I”: I is missing."]
    assert Worksheet(balance).figures.errors[0].code == "invalid_number"


@pytest.mark.parametrize(("changed", "blocks"), [({"mpe": "0.2 mg"}, True), ({"U": "0,030 mg"}, False)])
def test_a_piece_changed_after_submission_blocks_the_issue(technician, reviewer, balance, changed, blocks):
    workflow.submit(technician, balance)
    CertifiedValue.objects.filter(value__startswith="50").update(**changed)
    if blocks:
        with pytest.raises(Refused, match="rows 2, 4, “W”: The standard W or its certificate has changed"):
            workflow.mark_issued(reviewer, balance)
    else:
        assert workflow.obstacles(balance) == []


def test_a_cmc_or_procedure_changed_after_submission_blocks_it(technician, reviewer, administrator, balance, procedure):
    workflow.submit(technician, balance)
    make_capability(administrator, "1 mg", "Mass", "0", "100", "g")
    procedures.retire(reviewer, procedure)
    retired, cmc = workflow.obstacles(balance)
    assert "has been retired" in retired
    assert cmc == "errors, rows 1, 2, 3, “E”: The CMC has changed since submission."


def test_an_adjustment_decides_the_outcome(technician, balance):
    found = [TABLES["errors"][1] | {"I": "50.0100"}, TABLES["errors"][2]]
    workflow.save_tables(technician, balance, tables={"errors": found}, as_left={"errors": TABLES["errors"][1:3]})
    finish_runs()
    figures = figures_of(workflow.submit(technician, balance))
    assert (figures.outcome_as_found, figures.outcome, balance.outcome) == ("fail", "pass", "pass")
    assert figures.constant("a1", "as_left").value < figures.constant("a1").value


def test_repeating_and_the_model_keep_the_set_up_and_no_observation(technician, balance, client_of):
    workflow.submit(technician, balance)
    client_of(technician).post(reverse("calibrations:keep_for_model", args=[balance.pk]))
    second = make_instrument(technician, "Balance", manufacturer="sample maker", model="B 220")
    errors = [("errors", {name: text for name, text in row.items() if name != "I"}) for row in TABLES["errors"]]
    expected = [("", H1["constants"]), ("repeatability", {}), ("eccentricity", {"load": "100"}), *errors]
    assert cells_by_table(workflow.repeat_last(technician, balance.instrument)) == expected
    assert cells_by_table(workflow.create_calibration(technician, second)) == expected


def test_an_amendment_follows_a_renamed_standard(technician, reviewer, balance, weights):
    workflow.mark_issued(reviewer, workflow.submit(technician, balance))
    weights.asset_number = "E2"
    registry.save_instrument(technician, weights)
    copy = workflow.start_amendment(technician, balance, "Sample reason")
    assert cells_of(copy.points.get(nominal="150"))["W"] == "E2 @ 100 g + 50 g"
    assert workflow.obstacles(copy) == []
    assert [series.name for series in drift.series_of(balance.instrument)][-1] == "220\N{NO-BREAK SPACE}g"


def test_the_pages_show_the_tables_and_a_results_own_budget(technician, viewer, balance, client_of):
    client, key = client_of(viewer), key_at(balance, "150")
    for _state in ("draft", "in review"):
        page = client.get(balance.get_absolute_url()).text
        assert all(
            text in page for text in ("W @ 100 g + 50 g", "minimum<sub>weight", "state-pass", f"{key}/?column=E")
        )
        assert "Uncertainty budget" in client.get(reverse("calibrations:point", args=[balance.pk, key])).text
        export = client.get(reverse("calibrations:export", args=[balance.pk, "csv"])).getvalue().decode("utf-8-sig")
        (line,) = [one for one in csv.DictReader(io.StringIO(export)) if (one["Row"], one["Name"]) == ("4", "E")]
        assert (Decimal(line["Value"]), line["Unit"], line["Verdict"]) == (1, "mg", "Pass")
        if balance.is_draft:
            workflow.submit(technician, balance)
    assert client.get(reverse("calibrations:point", args=[balance.pk, "constants"])).status_code == 404


def test_a_standard_must_be_valid_on_every_day(technician, balance):
    workflow.update_details(technician, balance, started_on=date(2019, 12, 30), calibrated_on=date(2020, 1, 2))
    cell = Worksheet(balance).figures.cells[Address("errors", key_at(balance, "50"), "W")]
    assert [error.code for error in cell.errors] == ["standard_out_of_date"]
    assert workflow.obstacles(workflow.update_details(technician, balance, started_on=date(2020, 1, 1))) == []


def test_a_table_of_the_wrong_shape_changes_nothing(technician, balance):
    before = cells_by_table(balance)
    for tables, cause in (({"error": []}, "no table called"), ({"errors": [{"E": "1"}]}, "row 1: .* has no “E”")):
        with pytest.raises(Refused, match=cause):
            workflow.save_tables(technician, balance, constants={"d": "1 mg"}, tables=tables)
    assert cells_by_table(balance) == before
