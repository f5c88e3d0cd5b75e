"""The starter procedures that ship with Plateau, and a laboratory's own copy of one."""

from functools import cache

from django.utils.translation import gettext as _

from calculations.examples.procedures import StarterProcedure, starter_procedures
from uncertainty_app.accounts.access import User
from uncertainty_app.procedures.files import read_document
from uncertainty_app.procedures.models import Document, ProcedureRevision
from uncertainty_app.procedures.workflow import create_procedure


@cache
def library() -> dict[str, StarterProcedure]:
    return {starter.name: starter for starter in starter_procedures()}


@cache
def _example(name: str) -> Document:
    return read_document(library()[name].example).example


def example_source(revision: ProcedureRevision) -> str:
    """Where the example's figures come from, for as long as they are the starter's."""
    starter = library().get(revision.procedure.starter)
    if starter and revision.example == _example(starter.name):
        return starter.example_source
    return ""


def copy_starter(user: User, name: str) -> ProcedureRevision:
    """A draft with the starter's worked example. Its budgets are new drafts too."""
    starter = library()[name]
    file = read_document(starter.example)
    reason = _("Copied from the starter “%(title)s”") % {"title": starter.title}
    return create_procedure(user, file.document, file.example, starter=name, reason=reason)
