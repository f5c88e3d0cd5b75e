"""Undo takes back the last action, whatever it was, and nothing else."""

import pytest
from playwright.sync_api import expect

from tests.support.budgets import draft_budget
from tests.support.calibrations import draft_calibration
from tests.support.pages import cell, paste, row
from tests.support.registry import make_standard
from uncertainty_app.calibrations.cells import cells_of
from uncertainty_app.calibrations.points import Edits, apply_edits

UNDO, REDO = "Control+z", "Control+y"
START = [{"nominal": nominal, "readings.l.0": f"{nominal}.1"} for nominal in ("0", "50", "100")]


def undo_from_the_menu(page):
    """The browser's own command, which is what its menus send."""
    session = page.context.new_cdp_session(page)
    session.send("Input.dispatchKeyEvent", {"type": "keyDown", "commands": ["undo"]})


WAYS = {
    "keyboard": lambda page: page.keyboard.press(UNDO),
    "menu": undo_from_the_menu,
    "unstoppable": lambda page: page.evaluate("document.execCommand('undo')"),
}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


@pytest.fixture
def calibration(page, sign_in, technician, reviewer):
    rows = [{"nominal": cells["nominal"], "readings": {"l": [cells["readings.l.0"]]}} for cells in START]
    calibration = draft_calibration(technician, reviewer, rows)
    sign_in(technician)
    page.goto(f"/calibrations/{calibration.pk}/edit/")
    return calibration


@pytest.fixture
def stored(page, calibration):
    def once_saved():
        expect(page.locator("#saving")).to_have_text("All saved")
        return [cells_of(point) for point in calibration.points.order_by("stage", "position") if cells_of(point)]

    return once_saved


@pytest.fixture
def someone_else_types(calibration, reviewer):
    def typed(place, name, text):
        point = calibration.points.all()[place]
        edit = {"key": point.key, "table": point.table_name, "stage": point.stage, "cells": {name: text}}
        apply_edits(reviewer, calibration, Edits(rows=[edit | {"seen": {name: cells_of(point).get(name, "")}}]))

    return typed


@pytest.mark.parametrize("way", WAYS)
def test_a_removed_row_comes_back_before_earlier_typing_is_undone(page, stored, way):
    cell(page, "Readings l 1", 3).press("End")
    page.keyboard.type("55")
    cell(page, "Nominal", 1).click()
    press(page, "Remove row")
    typed = {"nominal": "100", "readings.l.0": "100.155"}
    assert stored() == [START[1], typed]
    WAYS[way](page)
    expect(cell(page, "Readings l 1", 3)).to_have_value("100.155")
    assert stored() == [*START[:2], typed]
    page.keyboard.press(UNDO)
    expect(cell(page, "Readings l 1", 3)).to_be_focused()
    assert stored() == START


def test_every_kind_of_action_is_undone_and_redone_in_order(page, stored, calibration):
    def shown():
        return page.locator(".sheet input:visible").evaluate_all("all => all.map((input) => input.value)")

    def tool(name, column, number):
        cell(page, column, number).click()
        press(page, name)

    actions = [
        lambda: cell(page, "Tolerance", 1).press_sequentially("0.5"),
        lambda: press(page, "Fill down"),
        lambda: tool("Insert row", "Nominal", 2),
        lambda: page.keyboard.type("25"),
        lambda: cell(page, "Tolerance", 2).press("Control+d"),
        lambda: paste(page, cell(page, "Nominal", 4), "99\t99.1\n150\t150.1\n200\t200.1\n"),
        lambda: tool("Remove row", "Nominal", 3),
        lambda: tool("Remove row", "Nominal", 3),
        lambda: press(page, "More readings"),
        lambda: cell(page, "Nominal", 5).press_sequentially("250"),
        lambda: press(page, "Add as-left points"),
    ]
    states = [(shown(), stored())]
    for action in actions:
        action()
        states.append((shown(), stored()))
        assert states[-1] != states[-2]
    for state in reversed(states[:-1]):
        page.keyboard.press(UNDO)
        assert (shown(), stored()) == state
    assert calibration.points.count() == len(START)
    # Without waiting for the server, whose answers then arrive between the steps.
    for key in [UNDO] + [REDO] * 8 + [UNDO] * 4 + ["Control+Shift+Z"] * 7:
        page.keyboard.press(key)
    assert (shown(), stored()) == states[-1]


def test_a_row_that_is_removed_while_it_is_being_saved_is_undone_whole(page, stored):
    held = []
    page.route("**/points/", lambda route: held.append(route), times=1)
    with page.expect_request("**/points/"):
        cell(page, "Label", 2).fill("typed")
    press(page, "Remove row")
    held[0].continue_()
    assert stored() == [START[0], START[2]]
    page.keyboard.press(UNDO)
    assert stored() == [START[0], START[1] | {"label": "typed"}, START[2]]
    page.keyboard.press(UNDO)
    assert stored() == START


def test_undo_leaves_what_someone_else_has_saved(page, stored, someone_else_types):
    paste(page, cell(page, "Tolerance", 1), "1\n2\n3\n")
    stored()
    someone_else_types(0, "tolerance", "7")
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(cell(page, "Tolerance", 1)).to_have_value("7")
    someone_else_types(1, "tolerance", "8")  # of this one the page knows nothing
    page.keyboard.press(UNDO)
    expect(page.locator("#notice")).to_contain_text("Their changes stay")
    press(page, "Take theirs")
    assert [cells.get("tolerance") for cells in stored()] == ["7", "8", None]


def test_undo_does_not_remove_a_row_that_someone_else_has_typed_in(page, stored, someone_else_types, calibration):
    cell(page, "Nominal", 4).fill("150")
    stored()
    someone_else_types(3, "label", "theirs")
    page.keyboard.press(UNDO)
    expect(page.locator("#notice")).to_contain_text("A row was not removed")
    assert stored() == [*START, {"label": "theirs"}]


@pytest.mark.parametrize("way", WAYS)
def test_the_editor_brings_back_a_removed_input(page, sign_in, technician, way):
    draft = draft_budget(technician)
    symbols = [one.symbol for one in draft.inputs.all()]
    sign_in(technician)
    page.goto(f"/budgets/revisions/{draft.pk}/edit/")

    def saved_limits():
        expect(page.locator("#save-state")).to_have_text("Saved")
        assert [one.symbol for one in draft.inputs.all()] == symbols
        return [draft.inputs.get(symbol=symbol).half_width for symbol in ("dl", "dlt")]

    row(page, "dl").locator("[name=half_width]").press("End")
    page.keyboard.type(".25")
    row(page, "dlt").get_by_role("button", name="Move or remove").click()
    row(page, "dlt").get_by_role("button", name="Remove", exact=True).click()
    expect(row(page, "dlt").get_by_label("What do you know?")).to_have_value("")  # the equation still asks for it
    WAYS[way](page)
    assert saved_limits() == ["1.25", "0.2400024"]
    expect(page.get_by_role("button", name="Bring back")).to_be_hidden()
    page.keyboard.press(UNDO)
    expect(row(page, "dl").locator("[name=half_width]")).to_be_focused()
    assert saved_limits() == ["1", "0.2400024"]
    page.keyboard.press(REDO)
    assert saved_limits() == ["1.25", "0.2400024"]


@pytest.mark.parametrize("way", WAYS)
def test_the_certified_values_are_undone_in_order(page, sign_in, technician, way):
    sign_in(technician)
    page.goto(f"/standards/{make_standard(technician).pk}/new-certificate/")
    values = page.get_by_label("Value", exact=True)

    def shown():
        return [text for text in values.evaluate_all("all => all.map((input) => input.value)") if text]

    page.locator("#id_number").fill("REF-9")
    paste(page, values.first, "0.1\n50.1\n100.1\n")
    values.nth(2).press("End")
    page.keyboard.type("5")
    press(page, "Remove the row")
    WAYS[way](page)
    assert shown() == ["0.1", "50.1", "100.15"]
    page.keyboard.press(UNDO)
    assert shown() == ["0.1", "50.1", "100.1"]
    for _more_than_there_is in range(3):
        page.keyboard.press(UNDO)
    assert shown() == []
    expect(page.locator("#id_number")).to_have_value("REF-9")
    page.keyboard.press(REDO)
    assert shown() == ["0.1", "50.1", "100.1"]
