"""The canonical form of a certificate's records, and the SHA-256 of each part of it.

A form names its columns, so a new column changes no digest. A released form is never edited:
docs/architecture.md says how a migration adds one.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.apps import apps as installed
from django.apps.registry import Apps
from django.db.models import JSONField

from uncertainty_app.ledger.chain import moment_text

FORM = 1
FILES = ("pdf", "xml", "content")
AT_ISSUE = (*FILES, "register", "details", "readings", "history")
ENDING = "ending"


@dataclass(frozen=True)
class Rows:
    model: str
    owner: str  # the column that holds the calibration's id
    columns: str
    only: Mapping[str, Any] = field(default_factory=dict)


_HISTORY = "history_date history_type history_change_reason history_user_id history_user_name"
_REGISTER = """id calibration_id number series sequence replaces_id issued_at issued_by_id sha256 issued_on
    calibrated_on issuer customer item identification"""
_CALIBRATION = """instrument_id technician_id procedure_revision_id received_on calibrated_on started_on place
    item_condition method deviations temperature humidity pressure conditions remarks decision_rule guard_factor
    language budget_annex recalibration_due amends_id amendment_reason created_by_id created_at submitted_by_id
    submitted_at reviewer_id review_comment self_reviewed outcome"""
_POINT = "id revision_id table stage key nominal parameters readings standards tolerance label cells"
_ACKNOWLEDGEMENT = "code message reviewer_id acknowledged_at"
_CERTIFICATE_STEPS = ("certificates.HistoricalCertificate", "calibration_id")
_CALIBRATION_STEPS = ("calibrations.HistoricalCalibration", "id")

FORMS: dict[int, dict[str, list[Rows]]] = {
    1: {
        "register": [Rows("certificates.Certificate", "calibration_id", f"{_REGISTER} token")],
        "details": [
            Rows("calibrations.Calibration", "id", f"{_CALIBRATION} particulars"),
            Rows("calibrations.BudgetUse", "calibration_id", "revision_id"),
            Rows("calibrations.AuxiliaryStandard", "calibration_id", "standard_id stated"),
            Rows("calibrations.Acknowledgement", "calibration_id", _ACKNOWLEDGEMENT),
        ],
        "readings": [Rows("calibrations.Point", "calibration_id", f"{_POINT} position stated evidence")],
        "history": [
            Rows(*_CERTIFICATE_STEPS, f"{_REGISTER} {_HISTORY}", {"status": "valid"}),
            Rows(
                *_CALIBRATION_STEPS,
                f"state {_CALIBRATION} {_HISTORY}",
                {"state__in": ["draft", "in_review", "issued"]},
            ),
            Rows("calibrations.HistoricalPoint", "calibration_id", f"{_POINT} {_HISTORY}"),
            Rows("calibrations.CellChange", "calibration_id", "key subject changes user_id user_name changed_at"),
            Rows("calibrations.HistoricalBudgetUse", "calibration_id", f"revision_id {_HISTORY}"),
            Rows("calibrations.HistoricalAuxiliaryStandard", "calibration_id", f"standard_id {_HISTORY}"),
            Rows("calibrations.HistoricalAcknowledgement", "calibration_id", f"{_ACKNOWLEDGEMENT} {_HISTORY}"),
        ],
        ENDING: [
            Rows("certificates.Certificate", "calibration_id", "withdrawal_reason"),
            Rows(
                *_CERTIFICATE_STEPS,
                f"status withdrawal_reason {_HISTORY}",
                {"status__in": ["replaced", "withdrawn"]},
            ),
            Rows(*_CALIBRATION_STEPS, f"state {_HISTORY}", {"state__in": ["superseded", "withdrawn"]}),
        ],
    }
}


def digest_of_file(file: bytes | memoryview | str) -> str:
    return hashlib.sha256(file.encode("utf-8") if isinstance(file, str) else file).hexdigest()


def digest_of(certificate: Any, part: str, form: int = FORM, apps: Apps = installed) -> str:
    """Of the part as it is stored now, or "" if it is missing or cannot be read."""
    try:
        if part in FILES:
            documents = apps.get_model("certificates.Document")._base_manager.filter(certificate=certificate.pk)
            return "".join(map(digest_of_file, documents.values_list(part, flat=True)))
        return _digest_of_rows(FORMS[form][part], certificate.calibration_id, apps)
    except (ValueError, TypeError, AttributeError):  # such as a column of JSON or of dates that holds something else
        return ""


def _digest_of_rows(tables: list[Rows], calibration_id: int, apps: Apps) -> str:
    digest = hashlib.sha256()
    for table in tables:
        model, columns = apps.get_model(table.model), table.columns.split()
        respelt = [isinstance(model._meta.get_field(column), JSONField) for column in columns]
        rows = model._base_manager.filter(**{table.owner: calibration_id}, **table.only).order_by("pk")
        for row in rows.values_list(*columns):
            values = [_same_numbers(value) if is_json else value for value, is_json in zip(row, respelt, strict=True)]
            digest.update(json.dumps(values, sort_keys=True, default=_as_text).encode("ascii") + b"\n")
        digest.update(b"\n")
    return digest.hexdigest()


def _same_numbers(value: Any) -> Any:
    """PostgreSQL's jsonb gives 1e22 back as a whole number, and -0.0 without its sign."""
    if isinstance(value, dict):
        return {name: _same_numbers(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_same_numbers(inner) for inner in value]
    if isinstance(value, float) and value.is_integer():
        return int(Decimal(repr(value)))
    return value


def _as_text(value: date) -> str:
    return moment_text(value) if isinstance(value, datetime) else value.isoformat()
