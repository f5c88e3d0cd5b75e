"""Whether this computer has Pango, the one library for PDF files that pip cannot install."""

import io
import sys
from contextlib import redirect_stdout
from importlib import import_module

_HOW_TO_INSTALL = {
    "win32": "Install MSYS2 in C:\\msys64, and in its UCRT64 shell run:  pacman -S mingw-w64-ucrt-x86_64-pango\n"
    "If MSYS2 is elsewhere, set WEASYPRINT_DLL_DIRECTORIES to its folder ucrt64\\bin.",
    "darwin": "Install it with Homebrew:  brew install pango\n"
    "If it is still not found, set DYLD_FALLBACK_LIBRARY_PATH to Homebrew's folder lib, such as /opt/homebrew/lib.",
    "linux": "On Debian or Ubuntu, run:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "On Fedora or Red Hat, run:  sudo dnf install pango",
}


def obstacle() -> str:
    """Why no PDF file can be made here, and what to install. Empty when all is well."""
    try:
        with redirect_stdout(io.StringIO()):  # WeasyPrint prints advice of its own
            import_module("weasyprint")
    except OSError as error:
        return explain(error)
    return ""


def explain(error: OSError) -> str:
    advice = _HOW_TO_INSTALL.get(sys.platform, "Install this system's Pango package.")
    return f"Certificates and other PDF files need the Pango library, which could not be loaded.\n{advice}\n({error})"
