from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.common.lists import render_list
from uncertainty_app.registry import workflow
from uncertainty_app.registry.capabilities import quantities
from uncertainty_app.registry.forms.laboratory import CapabilityForm, LaboratoryForm, NumberingForm, WordingForm
from uncertainty_app.registry.lists import CapabilityFilter, CapabilityTable
from uncertainty_app.registry.models import Capability, Laboratory, Language, Wording
from uncertainty_app.registry.views.editing import deleted, saved
from uncertainty_app.registry.wording import own_wording, wording_in


@requires(Role.VIEWER)
def laboratory(request: UserRequest) -> HttpResponse:
    laboratory = Laboratory.current()
    context = {
        "title": laboratory.name or _("Laboratory"),
        "laboratory": laboratory,
        "examples": _examples(laboratory, laboratory.first_sequence(timezone.localdate())),
        "quantities": quantities(),
        "wordings": [(language, wording_in(language)) for language in Language],
        "laboratory_history": Laboratory.history.all(),
        "wording_history": Wording.history.all(),
    }
    return render(request, "registry/laboratory.html", context)


@requires(Role.VIEWER)
def logo(request: UserRequest) -> HttpResponse:
    if not (png := bytes(Laboratory.current().logo)):
        raise Http404
    return HttpResponse(png, content_type="image/png", headers={"Cache-Control": "no-cache"})


@requires(Role.ADMINISTRATOR)
def edit_laboratory(request: UserRequest) -> HttpResponse:
    form = LaboratoryForm(request.POST or None, request.FILES or None, instance=Laboratory.current())
    if saved(request, form, workflow.save_laboratory):
        return redirect(form.instance)
    first = form.instance.first_number if form.is_bound else form.initial["first_number"]
    context = {
        "title": _("Laboratory details"),
        "form": form,
        "cancel_url": reverse("registry:laboratory"),
        "examples": [] if form.has_error("numbering_pattern") else _examples(form.instance, first),
    }
    return render(request, "registry/laboratory_form.html", context)


@requires(Role.ADMINISTRATOR)
def numbering_example(request: UserRequest) -> HttpResponse:
    form = NumberingForm(request.GET, instance=Laboratory.current())
    examples = _examples(form.instance, form.instance.first_number) if form.is_valid() else []
    return render(request, "registry/numbering_example.html", {"examples": examples, "errors": form.errors})


def _examples(laboratory: Laboratory, first: int) -> list[str]:
    return [laboratory.format_number(first + step, timezone.localdate()) for step in range(2)]


@requires(Role.ADMINISTRATOR)
def edit_wording(request: UserRequest, language: str) -> HttpResponse:
    if language not in Language.values:
        raise Http404
    form = WordingForm(request.POST or None, instance=own_wording(language))
    if saved(request, form, workflow.save_wording):
        return redirect("registry:laboratory")
    context = {
        "title": _("Certificate wording: %(language)s") % {"language": form.instance},
        "intro": _("An empty field keeps the text shown in grey. Certificates already issued do not change."),
        "form": form,
        "cancel_url": reverse("registry:laboratory"),
    }
    return render(request, "common/form.html", context)


@requires(Role.VIEWER)
def capabilities(request: UserRequest) -> HttpResponse:
    everything, context = Capability.objects.all(), {"changes": Capability.history.all()}
    return render_list(request, "registry/capabilities.html", everything, CapabilityTable, CapabilityFilter, context)


@requires(Role.VIEWER)
def capability(request: UserRequest, pk: int) -> HttpResponse:
    capability = get_object_or_404(Capability, pk=pk)
    return render(request, "registry/capability.html", {"title": str(capability), "capability": capability})


@requires(Role.ADMINISTRATOR)
def edit_capability(request: UserRequest, pk: int | None = None) -> HttpResponse:
    capability = Capability() if pk is None else get_object_or_404(Capability, pk=pk)
    title = str(capability) if pk else _("New capability")
    form = CapabilityForm(request.POST or None, instance=capability)
    if saved(request, form, workflow.save_capability):
        return redirect("registry:capabilities")
    context = {"title": title, "form": form, "cancel_url": reverse("registry:capabilities"), "quantities": quantities()}
    return render(request, "registry/capability_form.html", context)


@button(Capability, Role.ADMINISTRATOR)
def delete_capability(request: UserRequest, capability: Capability) -> HttpResponse:
    return deleted(request, capability, "registry:capabilities")
