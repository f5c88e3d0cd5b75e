"""Small procedures for tests, and their way through the real workflow. The balance is example H1 of EURAMET cg-18."""

from django.db import transaction

from calculations.calibration import calibration_json, first_error, read_calibration_file
from calculations.examples.procedures import starter_procedure
from tests.support.runs import finish_runs
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.saving import write_draft
from uncertainty_app.review.editing import accept_save


def column(name, kind, unit="", **fields):
    return {"name": name, "kind": kind, "unit": unit, **fields}


def formula(name, text, unit="", **fields):
    return column(name, "calculated", unit, formula=text, **fields)


def one_table(*columns, constants=(), **fields):
    return {"constants": list(constants), "tables": [{"name": "points", "columns": list(columns)}], **fields}


def file_of(procedure, rows=None, **fields):
    tables = {} if rows is None else {"tables": {"points": rows}}
    return read_calibration_file({"procedure": procedure, **tables, **fields}, {}.__getitem__)


def calibrated(procedure, rows=None, **fields):
    results = file_of(procedure, rows, **fields).evaluate()
    if error := first_error(results):
        raise error
    return calibration_json(results)


def _rectangle(symbol):
    return {"symbol": symbol, "unit": "mg", "distribution": "rectangular", "half_width": 0.05}


BALANCE = {
    "constants": [
        column("d", "set", "g"),
        column("buoyancy", "set", type="choice", choices=["adjusted", "unknown", "room"]),
        column("room_range", "set", "K", optional=True, difference=True),
        formula("f", "sqrt(1.07e-4 + 1.33e-6*(room_range/1 [K])^2)*1.2/8000", optional=True),
        formula("ecc", "max(eccentricity.difference/eccentricity.load)"),
        formula("a1", "sum(errors.I*errors.E/u(errors.E)^2)/sum((errors.I/u(errors.E))^2)"),
        formula("alpha", "sqrt(d^2/6 + max(repeatability.s)^2)", "g"),
        formula(
            "beta",
            "sqrt(1/sum((errors.I/u(errors.E))^2) + 4.5e-6^2/12 + f^2 + range(errors.q)^2/12 + ecc^2/3)",
            optional=True,
        ),
        formula("slope", "2*(sqrt(alpha^2 + (beta*220 [g])^2) - alpha)/220 [g] + abs(a1)", optional=True),
        formula("minimum_weight", "if(1 [%] > 3*slope, 6*alpha/(1 [%] - 3*slope))", "g", optional=True),
    ],
    "tables": [
        {
            "name": "repeatability",
            "columns": [column("I", "observed", "g", type="series"), formula("s", "sd(I)", "g")],
        },
        {
            "name": "eccentricity",
            "columns": [
                column("load", "set", "g"),
                column("centre", "observed", "g"),
                column("off_centre", "observed", "g", type="series"),
                formula("difference", "max(abs(off_centre - centre))", "g"),
            ],
        },
        {
            "name": "errors",
            "columns": [
                column("nominal", "set", "g"),
                column("W", "standard", none_at_zero=True),
                column("I", "observed", "g"),
                column("tolerance", "set", type="tolerance", optional=True),
                column(
                    "E",
                    "result",
                    budget="error",
                    limit="tolerance",
                    fill={
                        "I": "I",
                        "m": "W",
                        "zero.half_width": "d/2",
                        "load.half_width": "if(nominal > 0, d/2, 0)",
                        "rep.standard_uncertainty": "max(repeatability.s)",
                        "rep.dof": "count(repeatability.I) - 1",
                        "off.half_width": "abs(I)*ecc/2",
                        "drift.half_width": "1.25*U(W)",
                        "air.half_width": 'mpe(W)/4 + if(buoyancy == "room", sqrt(3)*nominal*f, '
                        'buoyancy == "unknown", 0.1*nominal*1.2/8000, 0)',
                    },
                ),
                formula("q", "(E - previous(E))/(I - previous(I))", optional=True),
            ],
        },
    ],
    "budgets": {
        "error": {
            "model": "E = I + zero + load + rep + off - m - drift - air",
            "unit": "mg",
            "method": "gum",
            "coverage_probability": 0.9545,
            "inputs": [
                {"symbol": "I", "unit": "g", "source": "point", "distribution": "constant", "value": 100.0006},
                {
                    "symbol": "m",
                    "unit": "g",
                    "source": "standard",
                    "distribution": "normal",
                    "value": 100,
                    "standard_uncertainty": "0.02 mg",
                },
                {"symbol": "rep", "unit": "mg", "distribution": "student", "standard_uncertainty": 0.1, "dof": 40},
                *map(_rectangle, ("zero", "load", "off", "drift", "air")),
            ],
        }
    },
}

H1 = {
    "constants": {"d": "0.1 mg", "buoyancy": "room", "room_range": "5 K"},
    "standards": {
        "W": {
            "values": [
                {"nominal": f"{nominal} g", "value": f"{value} g", "U": f"{U} mg", "k": 2, "mpe": f"{mpe} mg"}
                for nominal, value, U, mpe in [
                    (20, "20.0000", 0.024, 0.08),
                    (50, "50.0000", 0.03, 0.1),
                    (100, "99.9999", 0.05, 0.16),
                    (200, "200.0001", 0.1, 0.3),
                ]
            ]
        }
    },
    "tables": {
        "repeatability": [{"I": ["100.0006", "100.0003", "100.0005", "100.0004", "100.0005"]}],
        "eccentricity": [
            {"load": "100", "centre": "100.0006", "off_centre": ["100.0004", "100.0005", "100.0007", "100.0005"]}
        ],
        "errors": [
            {"nominal": "0", "I": "0.0000"},
            {"nominal": "50", "W": "W", "I": "50.0004"},
            {"nominal": "100", "W": "W @ 100 g", "I": "100.0006"},
            {"nominal": "150", "W": "W @ 100 g + 50 g", "I": "150.0009"},
            {"nominal": "220", "W": "W @ 200 g + 20 g", "I": "220.0014"},
        ],
    },
}


def draft_procedure(author, document=None, example=None, quantities=None):
    """From a document or a starter's name, or else the balance above. Its budgets get few trials, to be quick."""
    if document is None:
        document, example = BALANCE | {"title": "Balance"}, H1
    if isinstance(document, str):
        document = starter_procedure(document)
    quick = {name: {**one, "monte_carlo": {"trials": 20_000}} for name, one in document.get("budgets", {}).items()}
    document = {"title": "Sample procedure", **document, "budgets": quick}
    if quantities is not None:
        document["quantities"] = quantities
    return workflow.create_procedure(author, document, example)


def submitted_procedure(author, *arguments, **named):
    """In review, with the Monte Carlo checks of its budgets finished."""
    revision = draft_procedure(author, *arguments, **named)
    workflow.submit(author, revision)
    finish_runs()
    return revision


def approved_procedure(author, reviewer, *arguments, **named):
    revision = submitted_procedure(author, *arguments, **named)
    workflow.approve(reviewer, revision)
    return revision


@transaction.atomic
def save_draft(user, revision, content, example, save):
    """As the designer saves, but from a document and not from its form."""
    stored = revision.locked()
    if accept_save(user, stored, save):
        write_draft(user, stored, content, example)
