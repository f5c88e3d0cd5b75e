"""The certificate that a procedure's example would get, from the text on the page of the procedure's editor."""

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.certificates.examples import example_pdf
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures.designer.checking import check
from uncertainty_app.procedures.designer.drafts import written_form
from uncertainty_app.procedures.designer.figures import preview_obstacle
from uncertainty_app.procedures.designer.form import Form
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.renderings.views import pdf_or_progress

MOST_MONTE_CARLO_RUNS = 30  # they are run one after another, before the pages are set


@require_POST
@requires(Role.TECHNICIAN)
def preview(request: UserRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(ProcedureRevision, pk=pk)
    try:
        Form.model_validate_json(request.POST.get("form", ""))
    except ValidationError as error:
        raise BadRequest("This is not a draft as the procedure's editor sends it.") from error
    language = "pl" if request.POST.get("language") == "pl" else "en"
    arguments = {"revision_id": pk, "typed": request.POST["form"], "language": language}
    return pdf_or_progress(request, example_job, arguments, f"{revision.shown_title}-example")


def example_job(revision_id: int, typed: str, language: str) -> bytes:
    revision = ProcedureRevision.objects.filter(pk=revision_id).first()
    if revision is None:
        raise Refused(_("This revision has been discarded."))
    form = Form.model_validate_json(typed)
    checked = check(written_form(revision, form))
    if obstacle := preview_obstacle(checked):
        raise Refused(obstacle)
    assert checked.file is not None
    assert checked.results is not None
    if len(checked.results.waiting) > MOST_MONTE_CARLO_RUNS:
        message = _("A preview runs Monte Carlo for at most %(most)d results. Remove some of the example's rows.")
        raise Refused(message % {"most": MOST_MONTE_CARLO_RUNS})
    return example_pdf(checked.file, checked.file.evaluate(), language)
