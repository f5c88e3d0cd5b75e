"""The Django admin: a second door to the review of budgets, for reviewers and administrators. It edits nothing."""

from collections.abc import Iterator
from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from uncertainty_app.accounts.access import Role, User, public, require
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.forms import DecisionForm
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.pages import decide, review_context
from uncertainty_app.budgets.views.revision import decision_message


class ReviewSite(admin.AdminSite):
    site_header = site_title = _("Plateau administration")
    index_title = _("Budgets that await your review")
    index_template = "admin/awaiting.html"
    enable_nav_sidebar = False

    @method_decorator(public)
    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """There is one sign-in page, with one count of failed attempts."""
        if not isinstance(request.user, User):
            return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
        require(request.user, Role.REVIEWER)
        return redirect("admin:index")

    def password_change(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        return redirect("accounts:change_password")

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        return super().index(request, {"awaiting": workflow.awaiting_review(cast(User, request.user))})


site = ReviewSite()


class StateFilter(admin.SimpleListFilter):
    """Starts at what is in review."""

    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(Revision.State.choices)

    def value(self) -> str:
        return super().value() or Revision.State.IN_REVIEW

    def choices(self, changelist: Any) -> Iterator[Any]:
        _all, *states = super().choices(changelist)
        return iter(states)

    def queryset(self, request: HttpRequest, queryset: QuerySet[Revision]) -> QuerySet[Revision]:
        return queryset.filter(state=self.value()) if self.value() in Revision.State.values else queryset.none()


@admin.register(Revision, site=site)
class RevisionAdmin(admin.ModelAdmin[Revision]):
    list_display = ["__str__", "state", "author", "submitted_at", "reviewer", "approved_at"]
    list_filter = [StateFilter]
    list_select_related = ["author", "reviewer"]
    search_fields = ["title"]
    ordering = ["submitted_at", "pk"]
    show_facets = admin.ShowFacets.NEVER
    # No action on many rows: a revision is approved on its own page, by someone who has seen it.
    actions = None

    def has_view_permission(self, request: HttpRequest, obj: Revision | None = None) -> bool:
        return cast(User, request.user).is_reviewer

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Revisions of budgets")})

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        """In place of the admin's form, the review: it only ever approves or returns."""
        user = cast(User, request.user)
        revision = self.get_object(request, object_id)
        if revision is None:
            raise Http404
        if request.method == "POST" and "decision" not in request.POST:
            raise PermissionDenied(_("A budget is changed in its editor, and only while it is a draft."))
        form = DecisionForm(request.POST or None)
        if decide(user, revision, form):
            messages.success(request, decision_message(revision))
            return redirect("admin:index")
        context = self.admin_site.each_context(request) | {"title": str(revision)}
        return TemplateResponse(request, "admin/review.html", context | review_context(user, revision, form))
