from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.search import finding


@read_only
def find(request: UserRequest) -> HttpResponse:
    """One exact match opens. Anything less certain is listed, so that nobody takes a near miss for their record."""
    text = finding.cleaned(request.GET.get("q", ""))
    exact, partial = [], []
    if token := finding.scanned_token(text):
        if address := finding.address_of_token(token):
            return redirect(address)
    elif 0 < len(text) <= finding.LONGEST_TEXT:
        exact = finding.exact_matches(text)
        results = [result for group in exact for result in group.results]
        if len(results) == 1:
            return redirect(results[0].address)
        if not exact:
            partial = finding.partial_matches(text)
    context = {
        "title": _("Search"),
        "searched": Truncator(text).chars(finding.LONGEST_TEXT),
        "is_code": bool(token),
        "is_exact": bool(exact),
        "groups": exact or partial,
    }
    return render(request, "search/results.html", context)
