"""Reading a procedure's document, and checking it whole."""

from pydantic import ValidationError

from calculations.calibration.procedures import schema
from calculations.calibration.procedures.documents import errors_of
from calculations.calibration.procedures.plan import Plan
from calculations.calibration.procedures.samples import formula_errors
from calculations.calibration.procedures.schema import FORMAT, Procedure
from calculations.calibration.procedures.structure import name_errors, structure_errors
from calculations.engine import BudgetError, precise, quoted

_PARTS = (Procedure, schema.Table, schema.Column, schema.Lookup, schema.Printing, schema.Condition, schema.Words)


def read_procedure(document: object) -> Procedure:
    """Raises the first BudgetError."""
    if errors := procedure_errors(document):
        raise errors[0]
    return Procedure.model_validate(document)


@precise
def procedure_errors(document: object) -> list[BudgetError]:
    """Each has a `field` such as "tables.0.columns.3.formula", and names its constant or column.

    Types come first, then names, then how the parts fit, and then dimensions. Each needs those before it to be right.
    """
    if isinstance(document, dict) and document.get("format", FORMAT) != FORMAT:
        message = f"This version of Plateau reads procedures of format {FORMAT}, not {quoted(document['format'])}."
        return [BudgetError("format", f"{message} Update Plateau.", code="unsupported_format", supported=FORMAT)]
    try:
        procedure = Procedure.model_validate(document)
    except ValidationError as invalid:
        return errors_of(invalid, document, [name for part in _PARTS for name in part.model_fields])
    if errors := list(name_errors(procedure)):
        return errors
    plan = Plan(procedure)
    return [*structure_errors(plan), *plan.errors] or list(formula_errors(plan))
