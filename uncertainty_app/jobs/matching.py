"""Which instrument each pasted number stands for. Where that is in doubt, the desk is asked."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from uncertainty_app.common.searching import match_key
from uncertainty_app.jobs.models import Job, JobItem
from uncertainty_app.jobs.pasted import PastedNumber
from uncertainty_app.registry.identity import is_same_instrument, with_keys
from uncertainty_app.registry.models import Customer, Instrument

NEW, LEAVE_OUT = "new", "leave_out"
_LONGEST_NUMBER = 100
_LONGEST_COMMON_NUMBER = 4
_MOST_OFFERED = 10
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
# No digit at all, a run of words, a web address, a decimal or thousands mark, or a spreadsheet's error.
_UNLIKE_A_NUMBER = re.compile(r"^\D*$|[^\W\d_]{3,} [^\W\d_]{2,}|://|,|^\d+\.0+$|^#.*[!?]$")
_LOOK_ALIKES = str.maketrans("oil", "011")


@dataclass
class Question:
    code: str
    message: str
    options: list[tuple[str, str]]  # an instrument's id, NEW or LEAVE_OUT, and its label
    suggested: str = ""  # none, where a wrong guess would put the wrong number on a certificate


@dataclass
class Match:
    number: PastedNumber
    instrument: Instrument | None = None  # one with no id is new, and None is left out
    question: Question | None = None
    answer: str = ""

    @property
    def answer_name(self) -> str:
        """An answer holds for one question about one number, wherever that moves in the list."""
        return f"answer-{self.question.code}-{match_key(self.number.text)}" if self.question else ""

    @property
    def is_open(self) -> bool:
        return self.question is not None and not self.answer

    @property
    def is_new(self) -> bool:
        return self.instrument is not None and self.instrument.pk is None


@dataclass
class Matches:
    lines: list[Match] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def instruments(self) -> list[Instrument]:
        return [line.instrument for line in self.lines if line.instrument is not None]

    @property
    def asked(self) -> list[Match]:
        return [line for line in self.lines if line.question]

    @property
    def plainly_known(self) -> list[str]:
        return [line.number.text for line in self.lines if not line.question and not line.is_new]

    @property
    def plainly_new(self) -> list[str]:
        return [line.number.text for line in self.lines if not line.question and line.is_new]


def match_numbers(
    numbers: Sequence[PastedNumber], customer: Customer, described: Instrument, answers: Mapping[str, object]
) -> Matches:
    """`described` is what unknown numbers become, but for the serial number. The customer may be new."""
    matcher = _Matcher(numbers, customer, described)
    for number in numbers:
        matcher.add(number, answers)
    return matcher.matches


def _look_alike_key(text: str) -> str:
    """The same for O and 0, for I, l and 1, with or without punctuation, and for the zeros that Excel drops."""
    return re.sub(r"[\W_]", "", match_key(text)).translate(_LOOK_ALIKES).lstrip("0")


def _named(instrument: Instrument) -> str:
    return " · ".join(filter(None, [str(instrument), f"{instrument.manufacturer} {instrument.model}".strip()]))


class _Matcher:
    def __init__(self, numbers: Sequence[PastedNumber], customer: Customer, described: Instrument) -> None:
        self.numbers, self.customer, self.described = numbers, customer, described
        self.matches = Matches()
        self.own: dict[str, list[Instrument]] = defaultdict(list)
        self.of_others: dict[str, list[Instrument]] = defaultdict(list)
        keys = [match_key(number.text) for number in numbers]
        for instrument in with_keys(Instrument.objects.select_related("customer"), "serial_key", keys):
            by_number = self.own if instrument.customer == customer else self.of_others
            by_number[instrument.serial_key].append(instrument)
        for instrument in with_keys(Instrument.objects.select_related("customer"), "asset_key", keys):
            if instrument.customer == customer and instrument.asset_key != instrument.serial_key:
                self.own[instrument.asset_key].append(instrument)

    @cached_property
    def look_alikes(self) -> dict[str, list[Instrument]]:
        """The customer's instruments whose number only looks like a pasted one."""
        found: dict[str, list[Instrument]] = defaultdict(list)
        if self.customer.pk is None:
            return found
        wanted = {_look_alike_key(number.text) for number in self.numbers} - {""}
        owned = self.customer.instruments.order_by().values_list("pk", "serial_key", "asset_key")
        keys = {pk: wanted.intersection(map(_look_alike_key, numbers)) for pk, *numbers in owned}
        for instrument in with_keys(Instrument.objects.all(), "pk", (pk for pk in keys if keys[pk])):
            for key in keys[instrument.pk]:
                found[key].append(instrument)
        return found

    @cached_property
    def open_jobs(self) -> dict[int, Job]:
        items = JobItem.objects.in_the_house().select_related("job")
        ids = [one.pk for group in (*self.own.values(), *self.look_alikes.values()) for one in group]
        return {item.instrument_id: item.job for item in with_keys(items, "instrument", ids)}

    def add(self, number: PastedNumber, answers: Mapping[str, object]) -> None:
        new = copy(self.described)
        new.serial_number, new.customer_id = number.text, self.customer.pk
        known = self.own.get(match_key(number.text), [])
        similar = [] if known else self.look_alikes.get(_look_alike_key(number.text), [])
        line = Match(number, question=self._about_double(number, known))
        if line.question is None:
            line.question = self._about_known(new, known) if known else self._about_unknown(new, similar)
        if line.question is None:
            line.instrument = known[0] if known else new
        elif (answer := str(answers.get(line.answer_name))) in dict(line.question.options):
            line.answer = answer
            line.instrument = {NEW: new, **{str(one.pk): one for one in known + similar}}.get(answer)
        if line.instrument is not None and not line.is_new and line.instrument in self.matches.instruments:
            self.matches.notices.append(_("%(name)s is listed twice, and counts once.") % {"name": line.instrument})
            line.instrument = None
        self.matches.lines.append(line)

    def _about_double(self, number: PastedNumber, known: list[Instrument]) -> Question | None:
        key = match_key(number.text)
        if len(known) > 1:  # one number on several instruments, and so each line is asked about in its turn
            return None
        for earlier in self.matches.lines:
            if match_key(earlier.number.text) == key or (known and earlier.instrument == known[0]):
                message = _("It is on line %(line)s too. Check that no other instrument was missed.")
                return Question("double", message % {"line": earlier.number.line}, [_once()], LEAVE_OUT)
        return None

    def _about_known(self, new: Instrument, known: list[Instrument]) -> Question | None:
        is_another_kind = bool(new.name) and not any(self._may_be(new, one) for one in known)
        options = [*self._offers(known), *([_as_new()] if is_another_kind else []), _leave_out()]
        if len(known) > 1:
            key = match_key(new.serial_number)
            turn = sum(match_key(line.number.text) == key for line in self.matches.lines)
            return Question(f"several{turn}", _("This customer has several instruments with this number."), options)
        [instrument] = known
        if job := self.open_jobs.get(instrument.pk):
            message = _("%(name)s is already in job %(job)s.") % {"name": instrument, "job": job}
            return Question("in_a_job", message, options, LEAVE_OUT)
        if is_another_kind:
            message = _("This number is registered for another kind of instrument: %(name)s.")
            return Question("another_model", message % {"name": _named(instrument)}, options, str(instrument.pk))
        if instrument.retired:
            message = _("%(name)s is retired. Receiving it puts it back in use.") % {"name": instrument}
            return Question("retired", message, options, str(instrument.pk))
        return None

    def _about_unknown(self, new: Instrument, similar: list[Instrument]) -> Question | None:
        text, either = new.serial_number, [_as_new(), _leave_out()]
        if _EXPONENT.fullmatch(text):
            message = _("A spreadsheet has shortened this number, and digits are lost. Type it in full in the list.")
            return Question("exponent", message, [_leave_out()])
        if len(text) > _LONGEST_NUMBER:
            message = _("A serial number has at most %(most)s characters.") % {"most": _LONGEST_NUMBER}
            return Question("too_long", message, [_leave_out()], LEAVE_OUT)
        hint = _("Check the letter O against zero, I against one, the hyphens and any leading zeros.")
        if similar:
            message = _("It is not registered, but it looks like %(name)s.") % {"name": similar[0]}
            return Question("look_alike", f"{message} {hint}", [*self._offers(similar), *either])
        if _UNLIKE_A_NUMBER.search(text):
            return Question("odd", _("This does not look like a serial number."), either)
        key = _look_alike_key(text)
        for earlier in self.matches.lines:
            if key and _look_alike_key(earlier.number.text) == key:
                message = _("It looks like “%(text)s” on line %(line)s.") % vars(earlier.number)
                return Question("look_alike", f"{message} {hint}", either)
        return self._about_other_owners(new)

    def _about_other_owners(self, new: Instrument) -> Question | None:
        """Short numbers such as 001 recur, so one on another kind of instrument is mentioned and no more."""
        others = self.of_others.get(match_key(new.serial_number), [])
        if not others:
            return None
        same_kind = [other for other in others if self._may_be(new, other)]
        other = (same_kind or others)[0]
        names = {"owner": other.customer or _("The laboratory"), "name": _named(other)}
        message = _("%(owner)s has an instrument with the same number: %(name)s.") % names
        if same_kind or len(new.serial_number) > _LONGEST_COMMON_NUMBER:
            return Question("another_customer", message, [_as_new(), _leave_out()], NEW)
        self.matches.notices.append(message)
        return None

    def _offers(self, instruments: list[Instrument]) -> list[tuple[str, str]]:
        free = sorted((one for one in instruments if one.pk not in self.open_jobs), key=lambda one: one.pk)
        return [(str(one.pk), _("It is %(name)s") % {"name": _with_asset(one)}) for one in free[:_MOST_OFFERED]]

    @staticmethod
    def _may_be(new: Instrument, stored: Instrument) -> bool:
        """By the registry's rule, were the owner and the numbers the same."""
        twin = copy(new)
        twin.customer_id = stored.customer_id
        twin.serial_number = stored.serial_number
        twin.asset_number = "" if stored.serial_number else stored.asset_number
        return is_same_instrument(twin, stored)


def _with_asset(instrument: Instrument) -> str:
    asset_number = instrument.asset_number if instrument.serial_number else ""
    return " · ".join(filter(None, [_named(instrument), asset_number]))


def _as_new() -> tuple[str, str]:
    return NEW, _("Register it as a new instrument")


def _leave_out() -> tuple[str, str]:
    return LEAVE_OUT, _("Leave it out")


def _once() -> tuple[str, str]:
    return LEAVE_OUT, _("Count it once")
