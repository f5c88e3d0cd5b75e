"""`plateau serve`: the whole application in one process."""

import argparse
import errno
import logging
import os
import re
import signal
import socket
from contextlib import ExitStack
from logging.handlers import RotatingFileHandler

import ifaddr
import waitress
from django.conf import settings
from django.db import connection

from calculations import pango
from uncertainty_app.backups import in_use
from uncertainty_app.cli import CommandError
from uncertainty_app.cli.installation import open_installation, plain_errors, set_up_django
from uncertainty_app.cli.oversized_requests import ExplainingChannel

EVERY_ADDRESS = ("0.0.0.0", "::")
REQUEST_THREADS = 8
LARGEST_REQUEST = 128 * 1024 * 1024


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 serves the laboratory's network (default: only this computer)"
    )
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")


def run(args: argparse.Namespace) -> int:
    # The port comes first, so that a second start changes nothing under the first.
    with _listen(args.host, args.port) as listener, ExitStack() as held:
        host, port = args.host or EVERY_ADDRESS[0], listener.getsockname()[1]
        os.environ.update(addresses_for(host, port))
        set_up_django()
        with plain_errors():
            held.enter_context(in_use.only_server())
        open_installation()

        from uncertainty_app.accounts.workflow import set_up_link

        with plain_errors():
            from uncertainty_app.wsgi import application

        _log_to_file()
        server = waitress.create_server(
            application,
            sockets=[listener],
            threads=REQUEST_THREADS,
            connection_limit=400,  # a browser keeps six open; select() on Windows stops at 512
            max_request_body_size=LARGEST_REQUEST,
            clear_untrusted_proxy_headers=not settings.PROXIES,
            ident="Plateau",
        )
        server.channel_class = ExplainingChannel
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        lines = [f"Plateau is running at {settings.PUBLIC_URL}/", f"Its data and log are in {settings.DATA_DIR}"]
        if link := set_up_link():
            lines.append(f"To create the first administrator, open {link}")
        if obstacle := pango.obstacle():  # no reason to keep people from their records
            lines.append(
                f"WARNING: no certificate can be issued until this is mended and Plateau restarted. {obstacle}"
            )
        connection.close()
        print(*lines, "Press Ctrl+C to stop.", sep="\n", flush=True)
        server.run()

    from calculations.runs import dispatch

    dispatch.stop()  # while the engine's own threads still work, which they do not at exit
    return 0


def addresses_for(host: str, port: int) -> dict[str, str]:
    """The public address and the names to answer to, added to what the environment already says."""
    if host in EVERY_ADDRESS:
        computer = socket.gethostname().lower()
        own = [ip.ip if isinstance(ip.ip, str) else ip.ip[0] for card in ifaddr.get_adapters() for ip in card.ips]
        # Django accepts only such names; a computer that is called otherwise goes by its address.
        names = [computer, f"{computer}.local"] if re.fullmatch(r"[a-z0-9.-]+", computer) else []
        names += sorted(own, key=lambda address: (":" in address, address.startswith(("127.", "169.254."))))
    else:
        names = [host]
    names = [f"[{name}]" if ":" in name else name for name in names]
    return {
        "PLATEAU_URL": os.environ.get("PLATEAU_URL") or f"http://{names[0]}:{port}",
        "PLATEAU_HOSTS": ",".join([*names, os.environ.get("PLATEAU_HOSTS", "")]),
    }


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Choose one up to 65535, such as 8000.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(
                f"Port {port} is in use. Is Plateau already running? If not, choose another port with --port."
            ) from error
        raise CommandError(f"Cannot serve on {host}, port {port}: {error.strerror}.") from error


def _log_to_file() -> None:
    with plain_errors():
        handler = RotatingFileHandler(
            settings.DATA_DIR / "plateau.log",
            maxBytes=5_000_000,
            backupCount=5,
            encoding="utf-8",
            errors="backslashreplace",
        )
    console = logging.root.handlers[0]
    console.addFilter(_needs_attention)
    handler.setFormatter(console.formatter)
    logging.root.addHandler(handler)


def _needs_attention(record: logging.LogRecord) -> bool:
    """A missing page, a refused role or a mistyped password is no fault of Plateau's, and goes to the file alone."""
    return record.levelno >= logging.ERROR or not record.name.startswith(("django.request", "axes."))
