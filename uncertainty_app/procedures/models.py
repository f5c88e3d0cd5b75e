from copy import deepcopy
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations import calibration
from calculations.fields import DocumentField
from uncertainty_app.budgets.models import Revision as BudgetRevision
from uncertainty_app.common.changes import FieldChange
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.common.searching import search_key
from uncertainty_app.procedures.differences import procedure_changes, set_up_changes
from uncertainty_app.registry.models import Instrument
from uncertainty_app.review.models import BOOKKEEPING, ReviewedRevision

Document = dict[str, Any]
State = ReviewedRevision.State


class Procedure(Record):
    # A copy, for lists: the title of the approved revision, or of the newest until there is one.
    title = models.TextField(_("title"))
    starter = models.CharField(_("starter"), max_length=100, blank=True, editable=False)  # that it was copied from

    history = tracked()

    class Meta:
        verbose_name = _("procedure")
        verbose_name_plural = _("procedures")
        ordering = ["title", "pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("procedures:procedure", args=[self.pk])

    @property
    def approved_revision(self) -> "ProcedureRevision | None":
        return next((each for each in self.revisions.all() if each.state == State.APPROVED), None)

    @property
    def open_revision(self) -> "ProcedureRevision | None":
        """The draft, or the revision in review."""
        return next((each for each in self.revisions.all() if each.is_open), None)


class ProcedureRevision(ReviewedRevision):
    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="revisions", editable=False)
    # The procedure's document as it was typed, without its budgets.
    content = DocumentField(default=dict, editable=False)
    # A calibration file without its procedure.
    example = DocumentField(default=dict, editable=False)
    # The whole document, with its budgets. It is written at approval, and never again.
    approved_document = DocumentField(null=True, editable=False)

    history = tracked(exclude=["approved_document", *BOOKKEEPING])

    class Meta:
        verbose_name = _("revision")
        verbose_name_plural = _("revisions")
        ordering = ["procedure_id", "-number"]
        constraints = [
            models.UniqueConstraint(fields=["procedure", "number"], name="procedure_revision_number_once"),
            models.UniqueConstraint(
                fields=["procedure"], condition=Q(state="approved"), name="one_approved_procedure_revision"
            ),
            models.UniqueConstraint(
                fields=["procedure"], condition=Q(state__in=["draft", "in_review"]), name="one_open_procedure_revision"
            ),
        ]

    def __str__(self) -> str:
        return gettext("%(title)s, revision %(number)d") % {"title": self.shown_title, "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("procedures:revision", args=[self.pk])

    @property
    def shown_title(self) -> str:
        return self.title.strip() or gettext("Untitled procedure")

    @classmethod
    def document_changes(cls, before: Any, after: Any) -> list[FieldChange]:
        if before is None or after is None:
            return []
        changes = procedure_changes(before.content, after.content)
        if before.example != after.example:
            changes.append(FieldChange(gettext("The example"), "", gettext("changed")))
        return changes

    def locked(self) -> "ProcedureRevision":
        Procedure.objects.select_for_update(no_key=True).get(pk=self.procedure_id)
        return ProcedureRevision.objects.select_for_update(no_key=True).get(pk=self.pk)

    def budget_revisions(self) -> dict[str, BudgetRevision]:
        """By the names that the procedure's results use."""
        links = self.budget_links.select_related("budget_revision__budget")
        return {link.name: link.budget_revision for link in links}

    def document(self) -> Document:
        """The whole document, with its budgets. A draft's may be one that `procedure_errors` finds fault with."""
        if self.approved_document is not None:
            return deepcopy(dict(self.approved_document))
        revisions = self.budget_revisions()
        budgets = {name: budget.document() for name, budget in revisions.items()}
        quantities = {name: budget.quantity for name, budget in revisions.items() if budget.quantity}
        return deepcopy(dict(self.content)) | {"budgets": budgets, "quantities": quantities}

    def as_procedure(self) -> calibration.Procedure:
        """What the evaluator takes. Raises BudgetError for a draft that has an error."""
        if self.approved_document is not None:
            return calibration.Procedure.model_validate(self.approved_document)
        return calibration.read_procedure(self.document())


class BudgetLink(Record):
    """A budget of a procedure's revision, under the name that its results use."""

    revision = models.ForeignKey(ProcedureRevision, models.PROTECT, related_name="budget_links", editable=False)
    name = models.TextField(_("name"))
    budget_revision = models.ForeignKey(
        BudgetRevision, models.PROTECT, related_name="procedure_links", verbose_name=_("budget")
    )

    history = tracked()
    history_label = "name"

    class Meta:
        verbose_name = _("budget")
        verbose_name_plural = _("budgets")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["revision", "name"], name="budget_name_once")]

    def __str__(self) -> str:
        return self.name


class InstrumentModel(Record):
    """How the laboratory calibrates every instrument of one maker and type. It never holds an observation."""

    manufacturer = models.CharField(_("manufacturer"), max_length=200)
    model = models.CharField(_("model"), max_length=200)
    procedure = models.ForeignKey(
        Procedure, models.PROTECT, related_name="instrument_models", verbose_name=_("procedure")
    )
    # Set cells and standards as they were typed: by the constant's name, and by table, row and the column's name.
    constants = DocumentField(default=dict, editable=False)
    tables = DocumentField(default=dict, editable=False)
    type_key = models.TextField(editable=False, unique=True)

    history = tracked(exclude=["type_key"])

    class Meta:
        verbose_name = _("instrument model")
        verbose_name_plural = _("instrument models")
        ordering = ["type_key"]

    def __str__(self) -> str:
        return f"{self.manufacturer} {self.model}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.type_key = search_key(self.manufacturer, self.model)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("procedures:instrument_model", args=[self.pk])

    @classmethod
    def document_changes(cls, before: Any, after: Any) -> list[FieldChange]:
        old, new = ({"constants": row.constants, "tables": row.tables} if row else {} for row in (before, after))
        return set_up_changes(old, new)

    def instruments(self) -> models.QuerySet[Instrument]:
        # An instrument's search key ends with its manufacturer and model, folded in the same way.
        return Instrument.objects.filter(search_key__endswith=f" {self.type_key}")
