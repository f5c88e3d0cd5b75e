"""The backup file: a zip of manifest.json and, for each table, one JSON array a line."""

import glob
import hashlib
import io
import json
import os
import tempfile
import zipfile
import zlib
from base64 import b64decode
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import AwareDatetime, BaseModel, ValidationError

from uncertainty_app.backups import BackupError

FORMAT = 1
MANIFEST = "manifest.json"
READ_BYTES = 256 * 1024
# RuntimeError is what zipfile raises when the damage makes a member look encrypted or oddly packed.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, OSError, RuntimeError)

CERTIFICATES = "certificates_certificate"
DOCUMENTS = "certificates_document"
NUMBERS_NAMED = 5

CertificateKey = tuple[str, str]  # its number and its PDF's checksum


class ArchivedTable(BaseModel):
    columns: list[str]
    rows: int
    sha256: str
    last_id: int | None  # above the highest id when rows were deleted; history still refers to those


class Heading(BaseModel):
    """What the manifest of any format begins with."""

    plateau_backup: int
    version: str


class Manifest(Heading):
    created_at: AwareDatetime
    migrations: list[tuple[str, str]]
    tables: dict[str, ArchivedTable]


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def add_table(self, name: str, columns: list[str], rows: Iterable[list[Any]], last_id: int | None) -> ArchivedTable:
        digest, count = hashlib.sha256(), 0
        with self._archive.open(_member(name), "w", force_zip64=True) as member:
            for row in rows:
                line = json.dumps(row).encode("ascii") + b"\n"
                digest.update(line)
                member.write(line)
                count += 1
        return ArchivedTable(columns=columns, rows=count, sha256=digest.hexdigest(), last_id=last_id)

    def add_manifest(self, manifest: Manifest) -> None:
        self._archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))


class Reader:
    """A backup whose every table has been checked against its manifest."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.manifest = self._read_manifest()
        for name, table in self.manifest.tables.items():
            with archive.open(_member(name)) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != table.sha256:  # type: ignore[call-overload]
                    raise ValueError(f"the table {name} does not match its checksum")

    def rows(self, name: str) -> Iterator[list[Any]]:
        with self._archive.open(_member(name)) as member:
            # A member's own readline goes 512 bytes at a time, and a line may hold a whole file.
            yield from map(json.loads, io.BufferedReader(member, READ_BYTES))  # type: ignore[type-var]

    def values(self, name: str, *columns: str) -> Iterator[list[Any]]:
        """These columns of each row, or nothing if the backup is older than the table."""
        if table := self.manifest.tables.get(name):
            places = [table.columns.index(column) for column in columns]
            for row in self.rows(name):
                yield [row[place] for place in places]

    def _read_manifest(self) -> Manifest:
        if MANIFEST not in self._archive.namelist():
            raise BackupError(f"{self._archive.filename} is not a Plateau backup, or is damaged: it has no manifest.")
        text = self._archive.read(MANIFEST)
        try:
            heading = Heading.model_validate_json(text)
            if heading.plateau_backup > FORMAT:
                raise made_by_newer(heading)
            return Manifest.model_validate_json(text)
        except ValidationError:
            raise ValueError("its manifest cannot be read") from None


def made_by_newer(heading: Heading) -> BackupError:
    return BackupError(f"This backup was made by a newer Plateau ({heading.version}). Upgrade, then restore it.")


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror}.") from error
    with file:
        try:
            if not zipfile.is_zipfile(file):
                raise BackupError(f"{path} is not a Plateau backup, or was cut short or altered when it was copied.")
            reader = Reader(zipfile.ZipFile(file))
        except DAMAGE as error:
            raise BackupError(f"The backup {path} is damaged: {error}.") from error
        yield reader


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file takes its name only when it is whole and has been read back. Only its owner may read it."""
    try:
        _refuse_to_replace_other_files(path)
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=_draft_prefix(path), suffix=".partial")
        draft = Path(name)
        try:
            with os.fdopen(handle, "wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                    yield Writer(archive)
                file.flush()
                os.fsync(file.fileno())
            with reading(draft):
                pass
            _refuse_to_lose_certificates(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BackupError(f"Cannot write {path}: {error.strerror}.") from error


def certificates_in(path: Path) -> set[CertificateKey]:
    """The certificates that a backup holds with their PDF as it was issued."""
    with reading(path) as reader:
        found = {
            key: hashlib.sha256(b64decode(pdf)).hexdigest()
            for key, pdf in reader.values(DOCUMENTS, "certificate_id", "pdf")
        }
        register = reader.values(CERTIFICATES, "id", "number", "sha256")
        return {(number, sha256) for key, number, sha256 in register if found.get(key) == sha256}


def remove_drafts(path: Path) -> None:
    """What a process left that was killed while it wrote this backup."""
    for draft in path.parent.glob(f"{glob.escape(_draft_prefix(path))}*.partial"):
        draft.unlink()


def _draft_prefix(path: Path) -> str:
    return f"{path.stem[:50]}-"


def _refuse_to_lose_certificates(path: Path, draft: Path) -> None:
    if not path.exists() or path.stat().st_size == 0:
        return
    try:
        earlier = certificates_in(path)
    except BackupError as error:
        raise BackupError(
            f"{path} was left alone, because Plateau cannot tell which certificates it holds. "
            f"Choose another name. {error}"
        ) from error
    lacking = sorted(number for number, _ in earlier - certificates_in(draft))
    if lacking:
        named = ", ".join(lacking[:NUMBERS_NAMED])
        if len(lacking) > NUMBERS_NAMED:
            named += f" and {len(lacking) - NUMBERS_NAMED} more"
        raise BackupError(
            f"{path} was left alone, because it holds certificates that are missing or damaged in the database: "
            f"{named}. Keep that file, and choose another name."
        )


def _refuse_to_replace_other_files(path: Path) -> None:
    if path.is_dir():
        raise BackupError(f"{path} is a folder. Name a file, such as {path / 'laboratory.plateau'}.")
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return
    if path.is_file() and zipfile.is_zipfile(path):
        try:
            with zipfile.ZipFile(path) as archive:
                Heading.model_validate_json(archive.read(MANIFEST))
            return
        except DAMAGE:
            pass
    raise BackupError(f"{path} exists and is not a Plateau backup, so it was left alone. Choose another name.")


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"
