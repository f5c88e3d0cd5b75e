import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts.access import Role, User, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button, read_only
from uncertainty_app.common.lists import ListFilter, render_list
from uncertainty_app.procedures import instrument_models, workflow
from uncertainty_app.procedures.designer.form import as_text
from uncertainty_app.procedures.forms import NewModelForm, SetUpForm, heading_of
from uncertainty_app.procedures.instrument_models import kept_columns, set_up
from uncertainty_app.procedures.models import InstrumentModel, Procedure, ProcedureRevision
from uncertainty_app.registry.models import Instrument
from uncertainty_app.registry.views.editing import saved

MOST_INSTRUMENTS = 10


class ModelTable(tables.Table):  # type: ignore[misc]
    model = tables.Column(linkify=True)
    procedure = tables.Column(linkify=True, order_by="procedure__title")

    class Meta:
        model = InstrumentModel
        fields = ["manufacturer", "model", "procedure"]

    def value_procedure(self, value: Procedure) -> str:
        return value.title


class ModelFilter(ListFilter):
    search_fields = ["type_key", "procedure__title"]
    procedure = django_filters.ModelChoiceFilter(
        label=gettext_lazy("Procedure"), queryset=Procedure.objects.all(), empty_label=gettext_lazy("Any")
    )


@read_only
def models(request: UserRequest) -> HttpResponse:
    listed = InstrumentModel.objects.select_related("procedure").defer("constants", "tables")
    context = {"title": _("Instrument models")}
    return render_list(request, "procedures/models.html", listed, ModelTable, ModelFilter, context)


@read_only
def model(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(InstrumentModel, pk=pk)
    procedure = _last_approved(shown.procedure).as_procedure()
    typed = set_up(procedure, shown)
    constants = [
        (heading_of(column), as_text(typed.constants[column.name]))
        for column in procedure.constants
        if column.name in typed.constants
    ]
    points = []
    for table in procedure.tables:
        rows = [row.cells for row in typed.tables[table.name]]
        columns = [column for column in kept_columns(table.columns) if any(column.name in row for row in rows)]
        if columns:
            cells = [[as_text(row.get(column.name, "")) for column in columns] for row in rows]
            points.append({"table": table, "headings": list(map(heading_of, columns)), "rows": cells})
    context = {
        "title": str(shown),
        "model": shown,
        "constants": constants,
        "tables": points,
        "is_usable": workflow.usable_revisions().filter(procedure=shown.procedure).exists(),
        "instruments": shown.instruments().select_related("customer")[:MOST_INSTRUMENTS],
        "instrument_count": shown.instruments().count(),
    }
    return render(request, "procedures/model.html", context)


@read_only
def of_instrument(request: UserRequest, pk: int) -> HttpResponse:
    """A panel of an instrument's page."""
    found = instrument_models.model_of(get_object_or_404(Instrument, pk=pk))
    return render(request, "procedures/of_instrument.html", {"model": found})


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    def save(user: User, model: InstrumentModel) -> None:
        revision = _last_approved(model.procedure)
        instrument_models.save_model(user, model, revision, set_up(revision.as_procedure(), None))

    form = NewModelForm(request.POST or None)
    if saved(request, form, save):
        return redirect("procedures:instrument_model_edit", form.instance.pk)
    context = {"title": _("New instrument model"), "form": form, "cancel_url": reverse("procedures:instrument_models")}
    return render(request, "common/form.html", context)


@requires(Role.TECHNICIAN)
def edit(request: UserRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(InstrumentModel, pk=pk)
    title = str(shown)
    revision = _last_approved(shown.procedure)
    form = SetUpForm(request.POST or None, shown, revision.as_procedure())
    if form.is_too_large:
        messages.info(request, _("This set-up is too large for a form. Change it in a calibration, and keep it again."))
        return redirect(shown)
    if saved(request, form, lambda user, model: instrument_models.save_model(user, model, revision, form.typed())):
        return redirect(shown)
    context = {"title": title, "form": form, "cancel_url": shown.get_absolute_url()}
    return render(request, "procedures/model_form.html", context)


@button(InstrumentModel, Role.TECHNICIAN)
def delete(request: UserRequest, shown: InstrumentModel) -> HttpResponse:
    instrument_models.delete_model(request.user, shown)
    messages.success(request, _("%(name)s is deleted.") % {"name": shown})
    return redirect("procedures:instrument_models")


def _last_approved(procedure: Procedure) -> ProcedureRevision:
    """It may since have been retired."""
    return procedure.revisions.filter(approved_at__isnull=False).latest("number")
