"""Writing the issued certificates to a folder, exactly as they are stored."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.downloads import file_stem
from uncertainty_app.ledger.files import Damaged
from uncertainty_app.ledger.steps import chained

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@dataclass
class Export:
    count: int = 0
    no_longer_valid: list[tuple[str, str]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def export_certificates(folder: Path) -> Export:
    """Safe to repeat: a file that is already right is left alone, and one that differs is never overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    export, taken = Export(), set[str]()
    # In the order of issue, so that a certificate has the same file name in every export.
    for certificate in Certificate.objects.order_by("pk").only("number", "status", "sha256", "token"):
        stem = free_stem(certificate.number, taken)
        try:
            files = {folder / f"{stem}.pdf": certificate.pdf, folder / f"{stem}.xml": certificate.xml}
        except Damaged as damage:
            export.errors.append(str(damage))
            continue
        if others := [path for path, data in files.items() if path.exists() and path.read_bytes() != data]:
            export.errors.append(f"{others[0]} exists and is not certificate {certificate}. Move it away.")
        else:
            for path, data in files.items():
                _write_whole(path, data)
            export.count += 1
            status = true_status(certificate)
            if status != Certificate.Status.VALID:
                export.no_longer_valid.append((stem, status))
    return export


def true_status(certificate: Certificate) -> str:
    """The chain knows of an ending that the register has lost."""
    return chained(certificate.token).status if certificate.is_valid else certificate.status


def free_stem(number: str, taken: set[str]) -> str:
    """2026/1 and 2026-1 are two certificates, and so are a-1 and A-1 on a disk that ignores case."""
    plain = file_stem(number)
    plain = f"_{plain}" if _WINDOWS_DEVICE.match(plain) else plain
    stem, copy = plain, 1
    while stem.casefold() in taken:
        copy += 1
        stem = f"{plain}~{copy}"
    taken.add(stem.casefold())
    return stem


def _write_whole(path: Path, data: bytes) -> None:
    if not path.exists():
        partial = path.with_name(f"{path.name}.part")
        partial.write_bytes(data)
        partial.replace(path)
