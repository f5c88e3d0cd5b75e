"""The list, and the ways to a new procedure: a starter, a file, or nothing."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.budgets.views.listing import PAST, RevisionFilter, RevisionTable
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.common.lists import render_list
from uncertainty_app.procedures import starters, workflow
from uncertainty_app.procedures.files import LARGEST_FILE, read_file
from uncertainty_app.procedures.forms import ImportForm, NewProcedureForm
from uncertainty_app.procedures.models import Procedure, ProcedureRevision


class ProcedureTable(RevisionTable):
    class Meta:
        model = ProcedureRevision
        fields = ["title", "number", "state", "author", "changed_at"]
        exclude = ["quantity"]


class ProcedureFilter(RevisionFilter):
    search_fields = ["title", "author__full_name"]


@read_only
def procedures(request: UserRequest) -> HttpResponse:
    revisions = ProcedureRevision.objects.select_related("author").defer("content", "example", "approved_document")
    context: dict[str, object] = {"title": _("Procedures")}
    if revisions.exists() and not revisions.exclude(state__in=PAST).exists():
        context["is_filtered"] = True  # or the retired ones would be out of reach
    revisions = revisions.order_by("title", "procedure_id", "-number")
    return render_list(request, "procedures/list.html", revisions, ProcedureTable, ProcedureFilter, context)


@read_only
def procedure(request: UserRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Procedure, pk=pk)
    return redirect(found.approved_revision or found.revisions.latest("number"))


@read_only
def library(request: UserRequest) -> HttpResponse:
    in_use = ProcedureRevision.objects.exclude(state__in=PAST).values("procedure_id")
    copies = {one.starter: one for one in Procedure.objects.filter(pk__in=in_use)}
    listed = [(starter, copies.get(name)) for name, starter in starters.library().items()]
    return render(request, "procedures/library.html", {"title": _("Starter procedures"), "starters": listed})


@require_POST
@requires(Role.TECHNICIAN)
def copy_starter(request: UserRequest, name: str) -> HttpResponse:
    if name not in starters.library():
        raise Http404
    revision = starters.copy_starter(request.user, name)
    messages.success(request, _("Copied, with its budgets. Check it against your own practice, then submit it."))
    return redirect(revision)


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    form = NewProcedureForm(request.POST or None)
    if form.is_valid():
        created = workflow.create_procedure(request.user, {"title": {"en": form.cleaned_data["title"]}})
        return redirect("procedures:design", created.pk)
    context = {"title": _("New procedure"), "form": form, "submit_label": _("Begin")}
    return render(request, "common/form.html", context | {"cancel_url": reverse("procedures:list")})


@requires(Role.TECHNICIAN)
def import_file(request: UserRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        with refused_as_error(form, "file"):
            file = read_file(form.cleaned_data["file"].read(LARGEST_FILE + 1))
            created = workflow.create_procedure(request.user, file.document, file.example, reason=_("Imported"))
            messages.success(request, _("The procedure and its budgets were imported as drafts."))
            return redirect(created)
    context = {
        "title": _("Import a procedure"),
        "intro": _("A procedure that Plateau exported. It comes with its budgets and its example, as new drafts."),
        "form": form,
        "submit_label": _("Import"),
        "cancel_url": reverse("procedures:list"),
    }
    return render(request, "common/form.html", context)
