import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.budgets.forms import NewBudgetForm
from uncertainty_app.budgets.models import Budget, Revision
from uncertainty_app.common.lists import BadgeColumn, ListFilter, render_list

State = Revision.State
PAST = (State.RETIRED, State.DISCARDED)


class RevisionTable(tables.Table):  # type: ignore[misc]
    title = tables.Column(linkify=True, empty_values=(), attrs={"td": {"class": "typed"}})
    number = tables.Column(attrs={"td": {"class": "num"}, "th": {"class": "num"}})
    state = BadgeColumn()
    author = tables.Column(order_by="author__full_name")

    class Meta:
        model = Revision
        fields = ["title", "quantity", "number", "state", "author", "changed_at"]

    def render_title(self, record: Revision) -> str:
        return record.shown_title


class RevisionFilter(ListFilter):
    search_fields = ["title", "description", "quantity", "author__full_name"]
    state = django_filters.ChoiceFilter(
        label=gettext_lazy("State"), choices=State.choices, empty_label=gettext_lazy("Current")
    )

    def filter_queryset(self, queryset: QuerySet[Revision]) -> QuerySet[Revision]:
        if not self.form.cleaned_data.get("state"):
            queryset = queryset.exclude(state__in=PAST)
        return super().filter_queryset(queryset)  # type: ignore[no-any-return]


@requires(Role.VIEWER)
def budgets(request: UserRequest) -> HttpResponse:
    revisions = Revision.objects.select_related("author").order_by("title", "budget_id", "-number")
    # The filters must stay in reach when every budget is retired.
    context = {"title": _("Budgets")} | ({"is_filtered": True} if _only_past_ones() else {})
    return render_list(request, "budgets/list.html", revisions, RevisionTable, RevisionFilter, context)


def _only_past_ones() -> bool:
    current = Revision.objects.exclude(state__in=PAST)
    return not current.exists() and Revision.objects.exists()


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    form = NewBudgetForm(request.POST or None)
    if form.is_valid():
        draft = Draft().with_settings(title=form.cleaned_data["title"], **workflow.laboratory_defaults())
        created = workflow.create_draft(request.user, draft)
        return redirect("budgets:edit", created.pk)
    return render(request, "budgets/new.html", {"title": _("New budget"), "form": form})


@requires(Role.VIEWER)
def budget(request: UserRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Budget, pk=pk)
    return redirect(found.approved_revision or found.revisions.latest("number"))
