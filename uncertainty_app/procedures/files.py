"""A procedure as one file. With its example that is a calibration file, which `plateau calibrate` also reads."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations import calibration
from calculations.engine import BudgetError, load_json, looks_like_json
from calculations.examples.procedures import starter_procedure
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures.models import Document, ProcedureRevision

LARGEST_FILE = 2_000_000  # bytes


@dataclass(frozen=True)
class ProcedureFile:
    document: Document  # with its budgets
    example: Document


def read_file(data: bytes) -> ProcedureFile:
    """Raises Refused with what is wrong, and where."""
    if len(data) > LARGEST_FILE:
        raise Refused(_("A procedure's file may have at most %(size)d MB.") % {"size": LARGEST_FILE // 10**6})
    if not looks_like_json(data):
        raise Refused(_("This is not a procedure's file. Choose the JSON file that “Download” gives on its page."))
    try:
        return read_document(load_json(data))
    except BudgetError as error:
        raise Refused(error.message) from error


def read_document(document: object) -> ProcedureFile:
    """A calibration file, or a procedure alone. Raises BudgetError."""
    names = document.keys() if isinstance(document, dict) else ()
    if "inputs" in names:
        message = _("This file holds a budget, not a procedure. Import it under Budgets.")
        raise BudgetError("file", message, code="wrong_type")
    if "procedure" in names:
        example = calibration.read_calibration_file(document, starter_procedure).to_dict()
        read = ProcedureFile(example.pop("procedure"), example)
    else:
        read = ProcedureFile(calibration.read_procedure(document).to_dict(), {})
    if not read.document.get("tables"):
        raise BudgetError("tables", _("This file holds no table, so it is not a procedure."), code="missing")
    return read


def example_file(procedure: Document, example: Mapping[str, Any]) -> calibration.CalibrationFile:
    """Raises BudgetError."""
    return calibration.read_calibration_file({**example, "procedure": procedure}, starter_procedure)


def write_file(revision: ProcedureRevision) -> bytes:
    """Only what can be imported again is written."""
    try:
        document = revision.as_procedure().to_dict()
    except BudgetError as error:
        message = _("The procedure must be free of errors to be exported. %(error)s")
        raise Refused(message % {"error": error.message}) from error
    if revision.example:
        try:
            document = example_file(document, revision.example).to_dict()
        except BudgetError as error:
            message = _("The example must be mended before the procedure is exported. %(error)s")
            raise Refused(message % {"error": error.message}) from error
    return (json.dumps(document, ensure_ascii=False, indent=2) + "\n").encode()
