"""What blocks nothing, but an assessor would ask about. The reviewer acknowledges each warning to issue."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations.calibration import Procedure, Words
from calculations.engine import quoted
from uncertainty_app.calibrations.ambient import conditions_of
from uncertainty_app.calibrations.checks import by_message
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.outcome import is_failure
from uncertainty_app.calibrations.particulars import part_of, particulars_of
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.procedure_checks import warned_cells, warnings_about
from uncertainty_app.calibrations.results import outcome_of_calibration, results_of, standards_of
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.ledger.clock import clock_warnings
from uncertainty_app.registry.models import Instrument, Laboratory

_MOST_WORDS_NAMED = 5


@dataclass(frozen=True)
class CalibrationWarning:
    code: str
    message: str

    @property
    def key(self) -> str:
        """What an acknowledgement names. The same code about another point or standard is another warning."""
        return hashlib.sha256(f"{self.code} {self.message}".encode()).hexdigest()[:16]


def warnings_of(calibration: Calibration, sheet: Worksheet | None = None) -> list[CalibrationWarning]:
    """All of a draft's, or of a calibration in review. It evaluates the points."""
    sheet = sheet or Worksheet(calibration)
    results = list(sheet.results.values()) if calibration.is_draft else results_of(calibration, evidence=False)
    if calibration.procedure_revision_id:
        of_the_rows = [CalibrationWarning(code, line) for code, line in warned_cells(sheet.figures)]
    else:
        of_the_rows = list(_of_the_points(results, sheet.results))
    return [*of_the_rows, *warnings_of_the_record(calibration, results)]


def warnings_of_the_record(calibration: Calibration, results: list[PointResult]) -> list[CalibrationWarning]:
    """Those that show without evaluating anything, so that this can run inside the issuing transaction."""
    found = [
        *_of_the_standards(standards_of(calibration, results)),
        *_of_the_results(calibration, results),
        *missing_details(calibration),
        *_of_the_language(calibration),
    ]
    if calibration.is_in_review:
        found += clock_warnings()
    return [CalibrationWarning(code, message) for code, message in found]


def _of_the_points(results: list[PointResult], current: dict[str, PointResult]) -> Iterator[CalibrationWarning]:
    by_code = defaultdict(list)
    for result in results:
        # A result that an earlier release froze lacks the warnings that have been added since.
        warnings = (*result.warnings, *current.get(result.key, result).warnings)
        codes = {warning.message: warning.code for warning in warnings}
        codes |= {message: code for code, message in warnings_about(result.stated)}
        for message, code in codes.items():
            by_code[code].append((result, message))
    several_budgets = len({result.revision_id for result in results}) > 1
    for code, found in by_code.items():
        for line in by_message(found, name_all=True, name_budgets=several_budgets):
            yield CalibrationWarning(code, line)


def _of_the_standards(standards: list[StandardUsed]) -> Iterator[tuple[str, str]]:
    if not standards:
        message = _("No reference standard is named, yet the certificate states that the results are traceable.")
        yield "no_standard", message
    for standard in Instrument.objects.filter(pk__in=[used.standard_id for used in standards]):
        if standard.retired:
            yield "standard_retired", _("The standard %(name)s is now retired.") % {"name": standard}
        if standard.failed_on and not standard.standard_certificates.filter(valid_from__gt=standard.failed_on).exists():
            names = {"name": standard, "day": standard.failed_on.isoformat()}
            yield "standard_failed", _("The standard %(name)s failed its own calibration on %(day)s.") % names


def _of_the_results(calibration: Calibration, results: list[PointResult]) -> Iterator[tuple[str, str]]:
    ready = [result for result in results if result.is_ready]
    if ready and not any(result.in_scope for result in ready) and Laboratory.current().accreditation_number:
        yield "out_of_scope", _("No point is within the scope, yet the certificate bears the accreditation number.")
    found = {(result.revision_id, result.table) for result in results if result.stage == Point.Stage.AS_FOUND}
    for title in dict.fromkeys(result.title for result in results if (result.revision_id, result.table) not in found):
        yield "no_as_found", _("“%(title)s” has results after adjustment, but none before it.") % {"title": title}
    if calibration.recalibration_due and is_failure(outcome_of_calibration(calibration)):
        message = _("The item has failed, so the certificate leaves out the agreed date of recalibration.")
        yield "recalibration_left_out", message


def missing_details(calibration: Calibration) -> Iterator[tuple[str, str]]:
    """What ISO/IEC 17025 7.8 asks of a certificate, and the forms allow to be left empty."""
    particulars = particulars_of(calibration)
    item, customer = part_of(particulars, "item"), part_of(particulars, "customer")
    has_customer = bool(customer["name"])
    if has_customer and not customer["address"]:
        yield "no_customer_address", _("The customer has no address.")
    if has_customer and not (customer["contact"] or customer["email"] or customer["phone"]):
        yield "no_customer_contact", _("The customer has no contact person, email or phone.")
    if not (item["serial_number"] or item["asset_number"]):
        yield "no_identification", _("The instrument has no serial number or asset number.")
    if not calibration.item_condition:
        yield "no_item_condition", _("The condition of the item is not recorded.")
    # The laboratory does not receive its own instruments, or those that it calibrates elsewhere.
    if has_customer and not calibration.place and not calibration.received_on:
        yield "no_receipt_date", _("The date of receipt is not recorded.")
    if not (calibration.conditions or conditions_of(calibration) or _asks_for_conditions(calibration)):
        yield "no_conditions", _("No ambient conditions are recorded.")


def _of_the_language(calibration: Calibration) -> Iterator[tuple[str, str]]:
    if calibration.procedure_revision is None:
        return
    printed = filter(None, _printed_words(calibration.procedure_revision.as_procedure()))
    lacking = list(dict.fromkeys(str(words) for words in printed if not getattr(words, calibration.language)))
    if lacking:
        message = _("The procedure lacks some words in %(language)s, so they are printed as they are: %(words)s.")
        words = ", ".join(map(quoted, lacking[:_MOST_WORDS_NAMED])) + (", …" if lacking[_MOST_WORDS_NAMED:] else "")
        yield "untranslated", message % {"language": calibration.get_language_display(), "words": words}


def _printed_words(procedure: Procedure) -> Iterator[Words]:
    printing = procedure.printing
    yield from (procedure.title, printing.method, printing.error_sign, printing.advice)
    columns = list(procedure.constants)
    for table in procedure.tables:
        columns += table.columns
        if any(column.printed for column in table.columns):
            yield from (table.title, table.note)
    for column in columns:
        if column.printed:
            yield from (column.heading, *(choice.heading for choice in column.choices))


def _asks_for_conditions(calibration: Calibration) -> bool:
    """Whether its procedure has them among the constants that must be typed."""
    revision = calibration.procedure_revision
    constants = revision.as_procedure().constants if revision else ()
    return any(constant.role == "condition" and not constant.optional for constant in constants)
