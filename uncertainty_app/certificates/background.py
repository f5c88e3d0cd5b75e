"""Certificates on a server: the jobs that renderers do, and issuing on a thread that no request has to wait for.

Only the typesetting leaves the web server's process. The checks, the seal and the storing are `workflow.issue`'s, so
a worker needs neither the laboratory's key nor its data folder. An issue under way is stored nowhere: a crash ends it.
"""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from django.db import connection
from django.utils.translation import gettext as _

from calculations.pdf import PdfError
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.printing.document import certificate_pdf, preview_pdf
from uncertainty_app.common.errors import Refused, refused_on
from uncertainty_app.renderings import dispatch, queue

T = TypeVar("T")

# One thread, as each certificate's number follows from the one before.
_issuer = ThreadPoolExecutor(1, thread_name_prefix="issuer")
_typesetters = ThreadPoolExecutor(dispatch.RENDERERS, thread_name_prefix="typesetter")  # they only wait for renderers
_issues: dict[Hashable, Future[Certificate]] = {}  # in the order of asking
_lock = threading.Lock()


@dataclass(frozen=True)
class Progress:
    is_running: bool
    ahead: int = 0


def preview_job(calibration_id: int) -> bytes:
    calibration = Calibration.objects.filter(pk=calibration_id).first()
    if calibration is None:
        raise Refused(_("This calibration has been deleted."))
    with refused_on(PdfError):
        return preview_pdf(freeze(calibration))


def certificate_job(content: str, xml: str) -> bytes:
    with refused_on(PdfError):
        return certificate_pdf(Content.model_validate_json(content), xml.encode())


def issue(
    calibration: Calibration, step: Callable[..., Certificate], request_key: Hashable, *, is_poll: bool
) -> Certificate | Progress:
    """Begin `step`, which is `workflow.issue` with its arguments, or say how it stands. Raises its Refused.

    Requests with the same key share one issue.
    """
    if not dispatch.is_serving():
        return step()
    name = _name(calibration.pk)
    key = (name, request_key)
    with _lock:
        future = _issues.get(key)
        if future is None or (future.done() and not is_poll):  # a new click is not answered with an old refusal
            if certificate := Certificate.objects.filter(calibration=calibration).first():
                return certificate
            if queue.wanted().filter(name=name, is_urgent=True).exists():  # someone else's, or another process's
                return Progress(is_running=True)
            future = _issues[key] = in_turn(step, calibration.pk)
            future.add_done_callback(partial(_forget_if_issued, key))
    if not is_poll:
        dispatch.wait_briefly(future.done)
    if future.done():
        _issues.pop(key, None)
        return future.result()
    unfinished = [one for one in _issues.copy().values() if not one.done()]
    return Progress(future.running(), unfinished.index(future) if future in unfinished else 0)


def in_turn(step: Callable[..., T], calibration_id: int) -> Future[T]:
    """Call `step` on the issuing thread, with the `typeset` that `workflow.issue` takes."""
    return _issuer.submit(_with_renderers, step, _name(calibration_id))


def typeset_ahead(prepared: workflow.Prepared) -> Future[bytes]:
    def step(typeset: workflow.Typesetter) -> bytes:
        return typeset(prepared.numbered.content, prepared.numbered.xml)

    return _typesetters.submit(_with_renderers, step, _name(prepared.reviewed.calibration.pk))


def _name(calibration_id: int) -> str:
    return f"issue-{calibration_id}"


def _with_renderers(step: Callable[..., T], name: str) -> T:
    def typeset(content: Content, xml: bytes) -> bytes:
        arguments = {"content": content.model_dump_json(), "xml": xml.decode()}
        return dispatch.render_urgently(certificate_job, arguments, name)

    try:
        return step(typeset=typeset)
    finally:
        connection.close()


def _forget_if_issued(key: Hashable, future: Future[Certificate]) -> None:
    """A refusal is kept until its page has asked for it."""
    if future.exception() is None:
        _issues.pop(key, None)
