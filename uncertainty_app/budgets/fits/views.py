"""A file's table as text for a fit's box of points. Nothing is stored."""

from django.core.exceptions import BadRequest
from django.http import JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.tables import TableError, TableQuestion, check_table_size, table_as_text
from uncertainty_app.accounts.access import Role, UserRequest, requires


@require_POST
@requires(Role.TECHNICIAN)
def points_from_file(request: UserRequest) -> JsonResponse:
    file = request.FILES.get("file")
    if file is None:
        raise BadRequest("No file was sent.")
    try:
        check_table_size(file.size or 0)
        return JsonResponse({"text": table_as_text(file.read())})
    except TableQuestion as question:
        advice = _("Open the file, copy the columns that you mean, and paste them here.")
        return JsonResponse({"error": f"{question.question} {advice}", "code": question.code})
    except TableError as error:
        return JsonResponse({"error": error.message, "code": error.code})
