"""What the registry's edit and delete pages share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User, UserRequest
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.registry import workflow


def saved(request: UserRequest, form: forms.ModelForm[Any], save: Callable[[User, Any], object]) -> bool:
    """Save a valid form through the workflow. What is refused becomes the form's error, so that typed text stays."""
    if form.is_valid():
        with refused_as_error(form):
            save(request.user, form.instance)
            messages.success(request, _("Saved."))
    return form.is_valid()


def deleted(request: UserRequest, record: workflow.Deletable, then: str) -> HttpResponse:
    workflow.delete(request.user, record)
    messages.success(request, _("%(name)s is deleted.") % {"name": record})
    return redirect(then)
