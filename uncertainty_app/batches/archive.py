"""Certificates as one ZIP, exactly as they are stored. Only one of them is in memory at a time."""

from collections.abc import Iterator, Sequence
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.certificates.exporting import free_stem, true_status
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.ledger.files import Damaged

LEFT_OUT = "NOT-INCLUDED.txt"
NOT_VALID = "not-valid"


class _Output:
    """A file that cannot seek, which makes `ZipFile` write each byte once and in order."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._chunks.append(bytes(data))
        return len(data)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass

    def take(self) -> bytes:
        chunks, self._chunks = self._chunks, []
        return b"".join(chunks)


def zipped(certificates: Sequence[Certificate], left_out: Sequence[str] = ()) -> Iterator[bytes]:
    """`left_out` has a sentence for each item that was asked for and has no certificate."""
    output, taken, notes = _Output(), set[str](), list(left_out)
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for certificate in sorted(certificates, key=lambda one: one.pk):
            try:
                files = {"pdf": certificate.pdf, "xml": certificate.xml}
            except Damaged as damage:
                notes.append(str(damage))
                continue
            stem = _stem(certificate, taken)
            issued_at = timezone.localtime(certificate.issued_at).timetuple()[:6]
            for extension, data in files.items():
                entry = ZipInfo(f"{stem}.{extension}", issued_at)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, data, ZIP_DEFLATED)
            yield output.take()
        if notes:
            archive.writestr(LEFT_OUT, "\r\n".join([_("These are not in this ZIP:"), "", *notes, ""]))
    yield output.take()


def _stem(certificate: Certificate, taken: set[str]) -> str:
    """The status is in the file's name too, as files get moved out of their folders."""
    stem, status = free_stem(certificate.number, taken), true_status(certificate)
    if status == Certificate.Status.VALID:
        return stem
    return f"{NOT_VALID}/{status.upper()}-{stem}"
