"""Reading settings from the environment. A value that cannot be meant is refused by its variable's name."""

import math
import os
import re
import ssl
import zoneinfo
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from tzlocal import get_localzone_name


def number(name: str, default: float, *, least: float) -> float:
    text = os.environ.get(name, "").strip()
    try:
        value = float(text or default)
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise ImproperlyConfigured(f"{name} must be a number of at least {least}, not “{text}”.")
    return value


def origin(url: str) -> str:
    """The address as a browser writes it in an Origin header."""
    match = re.fullmatch(r"(https?)://([a-z0-9.-]+|\[[0-9a-f:]+\])(?::(\d{1,5}))?/?", url.strip().lower())
    if not match:
        raise ImproperlyConfigured(
            f"PLATEAU_URL must be an address with no path, such as https://plateau.example.org, not “{url}”."
        )
    scheme, host, port = match.groups()
    is_usual = port in (None, "443" if scheme == "https" else "80")
    return f"{scheme}://{host}" if is_usual else f"{scheme}://{host}:{port}"


def host_of(url: str) -> str:
    return re.sub(r":\d+$", "", urlsplit(url).netloc)


def postgresql() -> dict[str, Any]:
    url = os.environ["DATABASE_URL"]
    wrong = ImproperlyConfigured(
        "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/DATABASE. Leave it unset to use SQLite."
    )
    if not url.startswith(("postgresql://", "postgres://")):
        raise wrong
    try:
        database = dict(environ.Env.db_url_config(url))
    except ValueError:
        raise wrong from None
    database["OPTIONS"] = {"connect_timeout": 10, **database.get("OPTIONS", {})}
    return database


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "").strip()
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must look like redis://HOST:6379/0. Leave it unset to do without Redis.")
    authority = os.environ.get("PLATEAU_REDIS_CA", "").strip()
    if url.startswith("rediss://"):
        return _with_certificate_check(url, authority)
    if url and authority:
        raise ImproperlyConfigured(
            "PLATEAU_REDIS_CA is set, but redis:// is not encrypted. Use rediss:// in REDIS_URL."
        )
    return url


def _with_certificate_check(url: str, authority: str) -> str:
    """Celery trusts any server unless it is told otherwise, and options in the address override its settings."""
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    for name, strict in {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}.items():
        if options.get(name, strict).lower().removeprefix("cert_") != strict:
            raise ImproperlyConfigured(
                f"Plateau always checks the certificate of a rediss:// server. Take {name} out of REDIS_URL, and if "
                "your own authority issued the certificate, name its file in PLATEAU_REDIS_CA."
            )
        options[name] = strict
    if authority:
        try:
            ssl.create_default_context(cafile=authority)
        except OSError as error:
            raise ImproperlyConfigured(
                f"PLATEAU_REDIS_CA must name a file of PEM certificates, but {authority} gives: {error.strerror}."
            ) from None
        options["ssl_ca_certs"] = authority
    return f"{address}?{urlencode(options)}"


def time_zone() -> str:
    name = os.environ.get("PLATEAU_TIME_ZONE", "").strip()
    try:
        return zoneinfo.ZoneInfo(name or get_localzone_name() or "UTC").key
    except (LookupError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"The time zone “{name or 'of this computer'}” is not known. "
            "Set PLATEAU_TIME_ZONE to a name such as Europe/Warsaw."
        ) from None
