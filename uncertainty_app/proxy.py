"""Who is asking, when requests come through the site's proxy."""

import re
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Each trusted proxy appends the address that it saw; whatever stands before those is the client's own claim."""
    direct: str | None = request.META.get("REMOTE_ADDR") or None
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    if not 0 < settings.PROXIES <= len(forwarded):
        return direct
    entry = forwarded[-settings.PROXIES].strip()
    with_port = re.fullmatch(r"([\d.]+):\d+|\[(.+)\](?::\d+)?", entry)  # as IIS writes it
    try:
        return str(ip_address((with_port[1] or with_port[2]) if with_port else entry))
    except ValueError:
        return direct
