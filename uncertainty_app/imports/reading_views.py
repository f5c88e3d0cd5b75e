"""Readings from a file or a pasted block, for any page with a box of readings. Nothing is stored."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from calculations.tables import read_readings
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.imports.uploads import Upload, errors_shown

_SHOWN = 8


@require_POST
@requires(Role.TECHNICIAN)
def readings(request: UserRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    with errors_shown(context):
        upload = context["upload"] = Upload.posted(request)
        found = upload.read(partial(read_readings, upload.data, unit=request.POST.get("unit", "").strip() or None))
        context |= {
            "readings": found,
            "text": "\n".join(found.values),
            "first": " · ".join(found.values[:_SHOWN]) + (" …" if found.n > _SHOWN else ""),
            "mean": f"{found.mean:.12g}",
            "s": "" if found.s is None else f"{found.s:.3g}",
            "skipped": found.skipped,
            "is_plain": not (found.skipped or found.warnings or upload.questions),
        }
    return render(request, "imports/readings.html", context)
