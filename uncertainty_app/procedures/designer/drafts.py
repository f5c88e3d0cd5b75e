"""Between the designer's form and the stored draft."""

from django.db import transaction

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.procedures.designer.budgets import Budgets
from uncertainty_app.procedures.designer.documents import Written, read_document
from uncertainty_app.procedures.designer.example import parts_not_shown, read_example, written_example
from uncertainty_app.procedures.designer.form import Form
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.saving import use_budget, write_draft
from uncertainty_app.review.editing import Save, accept_save


def form_of(revision: ProcedureRevision) -> Form:
    budget_pks = {name: budget.pk for name, budget in revision.budget_revisions().items()}
    form = read_document(revision.content, budget_pks)
    read_example(form, revision.example)
    return form


def written_form(revision: ProcedureRevision, form: Form) -> Written:
    return Written(form, Budgets(form, revision.budget_revisions()))


def save_form(user: User, revision: ProcedureRevision, form: Form, save: Save) -> int:
    """Store it, valid or not, with the budgets that its results use, and return the version. Raises Conflict."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        stored = revision.locked()
        written, example = written_form(stored, form), written_example(form)
        example |= parts_not_shown(stored.example, form, written.budgets.by_name)
        linked, chosen = stored.budget_revisions(), written.budgets.by_name
        is_same = (written.document, example, chosen) == (stored.content, stored.example, linked)
        if not is_same and accept_save(user, stored, save):
            write_draft(user, stored, written.document, example)
            for name in linked | chosen:
                if linked.get(name) != chosen.get(name):
                    use_budget(user, stored, name, chosen.get(name))
        return stored.version
