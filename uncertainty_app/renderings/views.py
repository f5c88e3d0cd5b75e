"""A PDF at once if it is quick, and otherwise a page that shows progress and then the PDF."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.common.downloads import download
from uncertainty_app.renderings import dispatch, queue
from uncertainty_app.renderings.models import Rendering

_LAST_SHOWN = "last_rendering_shown"


def pdf_or_progress(
    request: UserRequest, job: queue.Job, arguments: Mapping[str, Any], name: str, *, version: object = None
) -> HttpResponse:
    """`name` is the file's. `version` changes with the records that the job reads."""
    if not dispatch.is_serving():
        return download(job(**arguments), name, "pdf", inline=True)
    token = queue.add(job, arguments, name, version=version).token
    dispatch.wake()
    ended = queue.renderings().filter(token=token).exclude(state__in=Rendering.ACTIVE)
    dispatch.wait_briefly(ended.exists)
    if rendering := ended.first():
        return _pdf(rendering)
    query = {} if request.method == "POST" else {"origin": request.get_full_path()}
    return HttpResponseRedirect(reverse("renderings:rendering", args=[token], query=query))


@never_cache
@read_only
def rendering_page(request: UserRequest, token: str) -> HttpResponse:
    rendering = queue.ask_after(token)
    if rendering and rendering.is_active:
        return _progress(request, rendering)
    if is_poll(request):
        is_ready = rendering is not None and rendering.state == Rendering.State.FINISHED
        if is_ready and "Plateau-Open" not in request.headers:
            # Said first, because a browser that downloads the PDF leaves this page as it stands.
            return render(request, "renderings/status.html", {"is_ready": True})
        return HttpResponseClientRefresh()
    origin = request.GET.get("origin", "")
    is_spent = rendering is None or request.session.get(_LAST_SHOWN) == token
    if is_spent and origin.startswith("/") and url_has_allowed_host_and_scheme(origin, allowed_hosts=None):
        return redirect(origin)  # whoever reloads a PDF expects to see the records as they are now
    if rendering is None:
        raise queue.no_longer_kept()
    request.session[_LAST_SHOWN] = token
    return _pdf(rendering)


def is_poll(request: UserRequest) -> bool:
    return "HX-Request" in request.headers


def progress_page(request: UserRequest, template: str, context: Mapping[str, Any]) -> HttpResponse:
    """`template` extends renderings/progress.html. A poll gets only the part that changes."""
    if is_poll(request):
        template = "renderings/status.html"
    return render(request, template, context, status=HTTPStatus.ACCEPTED)


def _progress(request: UserRequest, rendering: Rendering) -> HttpResponse:
    is_running = rendering.state == Rendering.State.RUNNING
    context = {"title": _("Making the PDF"), "is_running": is_running, "ahead": queue.count_ahead(rendering)}
    return progress_page(request, "renderings/progress.html", context)


def _pdf(rendering: Rendering) -> HttpResponse:
    return download(queue.pdf_of(rendering), rendering.name, "pdf", inline=True)
