from copy import deepcopy

import pytest

from calculations.calibration import procedure_errors, read_procedure
from tests.support.procedures import BALANCE, column, formula, one_table

GIVEN = [
    column("x", "observed", "mm"),
    column("readings", "observed", "mm", type="series"),
    column("mode", "set", type="choice", choices=["up", "down"]),
]


@pytest.mark.parametrize(
    ("added", "field", "code"),
    [
        (formula("y", "xx + 1", "mm"), "formula", "unknown_symbol"),
        (formula("y", "mean(points.z)", "mm"), "formula", "unknown_symbol"),
        (formula("y", "x +", "mm"), "formula", "syntax"),
        (formula("y", "x + 1 [V]", "mm"), "formula", "dimension_mismatch"),
        (formula("y", "x^2", "mm"), "formula", "dimension_mismatch"),
        (formula("y", "if(x > 0, x, 1 [V])", "mm"), "formula", "dimension_mismatch"),
        (formula("y", "if(x > 1 [V], x, 0)", "mm"), "formula", "dimension_mismatch"),
        (formula("y", 'if(mode == "upp", x, 0)', "mm"), "formula", "unknown_choice"),
        (formula("y", "if(x, x, 0)", "mm"), "formula", "wrong_type"),
        (formula("y", "readings - x", "mm"), "formula", "wrong_type"),
        (formula("y", "u(x)", "mm"), "formula", "wrong_type"),
        (formula("y", "100*sd(readings)/x", "%"), "formula", "plain_number"),
        (formula("y", "x", "mm", limit="tolerence"), "limit", "invalid"),
        (formula("y", "x", "mm", limit="3 V"), "limit", "dimension_mismatch"),
        (formula("y", "x", "mm", printed=True), "heading", "missing"),
        (formula("y", "x", "mm", limmit="3"), "limmit", "unknown_field"),
        (formula("x", "1"), "name", "duplicate_symbol"),
        (column("y", "observed", default="0"), "default", "not_allowed"),
        (column("y", "set", "mm", default="1 V"), "default", "dimension_mismatch"),
        (column("y", "result", budget="none"), "budget", "unknown_choice"),
    ],
)
def test_an_error_names_its_column_and_field(added, field, code):
    (error,) = procedure_errors(one_table(*GIVEN, added))
    assert (error.field, error.code) == (f"tables.0.columns.3.{field}", code)
    assert added["name"] in error.message


def test_a_circle_is_named_whole():
    procedure = one_table(formula("a", "c"), formula("b", "a"), constants=[formula("c", "sum(points.b)")])
    (error,) = procedure_errors(procedure)
    assert (error.code, set(error.values["symbols"])) == ("circle", {"points.a", "points.b", "c"})


@pytest.mark.parametrize(
    ("target", "text", "code"),
    [
        ("I", None, "missing"),
        ("m", None, "missing"),
        ("zero.halfwidth", "d", "unknown_symbol"),
        ("zero.half_width", "ecc", "dimension_mismatch"),
        ("rep.dof", "d", "dimension_mismatch"),
        ("I", "errors.I", "wrong_type"),
    ],
)
def test_a_budget_must_be_filled_and_with_the_right_kind(target, text, code):
    procedure = deepcopy(BALANCE)
    fill = procedure["tables"][2]["columns"][4]["fill"]
    fill[target] = text
    if text is None:
        del fill[target]
    (error,) = procedure_errors(procedure)
    assert (error.field, error.code) == (f"tables.2.columns.4.fill.{target}", code)


def test_a_default_row_holds_no_observation():
    procedure = one_table(*GIVEN)
    procedure["tables"][0]["rows"] = [{"mode": "up", "x": "1"}]
    assert [error.field for error in procedure_errors(procedure)] == ["tables.0.rows.0.x"]


@pytest.mark.parametrize(
    ("document", "code"),
    [([], "wrong_type"), ({"format": 2}, "unsupported_format"), ({"tables": [{"name": "t"}] * 31}, "limit_exceeded")],
)
def test_what_is_no_procedure_is_refused(document, code):
    assert procedure_errors(document)[0].code == code


def test_a_budget_that_is_nested_without_end_is_refused():
    nested = []
    for _ in range(900):
        nested = [nested]
    assert procedure_errors({"budgets": {"b": {"inputs": nested}}})[0].field == "budgets.b"


def test_a_procedure_comes_back_from_its_document():
    procedure = read_procedure(BALANCE)
    assert read_procedure(procedure.to_dict()) == procedure
