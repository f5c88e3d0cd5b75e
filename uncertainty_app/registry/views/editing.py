"""What the registry's edit and delete pages share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User, UserRequest
from uncertainty_app.common.errors import Refused, refused_as_message
from uncertainty_app.registry import workflow


def saved(request: UserRequest, form: forms.ModelForm[Any], save: Callable[[User, Any], object]) -> bool:
    """Save a valid form through the workflow. What is refused becomes the form's error, so that typed text stays."""
    if not form.is_valid():
        return False
    try:
        save(request.user, form.instance)
    except Refused as refused:
        form.add_error(None, str(refused))
        return False
    messages.success(request, _("Saved."))
    return True


def deleted(request: UserRequest, record: workflow.Deletable, then: str) -> HttpResponse:
    page = record.get_absolute_url()
    with refused_as_message(request):
        workflow.delete(request.user, record)
        messages.success(request, _("%(name)s is deleted.") % {"name": record})
        page = then
    return redirect(page)
