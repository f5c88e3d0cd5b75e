"""A refused state change, and the pages that explain errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin


class Refused(Exception):
    """The record's state or data do not allow the change. The message tells the user why."""


@contextmanager
def refused_on(kind: type[Exception]) -> Iterator[None]:
    """For an error of the calculations whose message is meant for the user."""
    try:
        yield
    except kind as error:
        raise Refused(str(error)) from error


@contextmanager
def refused_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        messages.error(request, str(refused))


@contextmanager
def refused_as_error(form: BaseForm, field: str | None = None) -> Iterator[None]:
    """The form then comes back with the reason, and with what was typed."""
    try:
        yield
    except Refused as refused:
        form.add_error(field, str(refused))


class RefusedMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Refused):
            return render(request, "409.html", {"reason": str(exception)}, status=HTTPStatus.CONFLICT)
        return None
