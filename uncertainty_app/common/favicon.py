"""A browser asks for /favicon.ico wherever no page names an icon, as for a PDF."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

_WEEK_SECONDS = 7 * 24 * 3600


@login_not_required
@require_safe
@cache_control(public=True, max_age=_WEEK_SECONDS)
def favicon(request: HttpRequest) -> HttpResponse:
    icon = settings.ASSETS_DIR / "static" / "common" / "favicon.ico"
    return HttpResponse(icon.read_bytes(), content_type="image/vnd.microsoft.icon")
