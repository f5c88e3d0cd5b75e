"""What a certificate says in words, in the active language. The PDF and the XML share it.

A sentence is HTML, with its symbols marked up and the laboratory's text escaped; `plain` gives it as text.
"""

from collections.abc import Sequence
from datetime import date
from html import unescape
from itertools import groupby

from django.utils import dateformat
from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from calculations.calibration import Stage, StatedResult, coverage_percent
from calculations.engine import Notation
from uncertainty_app.certificates.content import AmbientCondition, Amendment, Content, Section, Verdict
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.numbers import SPACE, figure, in_notation, with_unit

_MOST_DOF = 1000  # beyond this, Student's factor is the normal one to the digits that are printed
_MANY_DOF = f">{_MOST_DOF}"


def printed_dof(result: StatedResult) -> str | None:
    return _MANY_DOF if result.dof and float(result.dof) > _MOST_DOF else result.dof


def plain(sentence: str) -> str:
    return unescape(strip_tags(sentence.replace("<sub>", "_")))


def row_ranges(rows: Sequence[int]) -> str:
    """1, 2, 3 and 6 as 1–3, 6."""
    runs = [[row for _place, row in run] for _key, run in groupby(enumerate(rows), lambda at: at[1] - at[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def long_date(day: date | None) -> str:
    # Translators: a date in Django's format letters, as in 20 December 2026.
    return dateformat.format(day, _("j F Y")) if day else ""


def sample_notice() -> str:
    return _("Sample data: this is not the record of a real calibration.")


def stage_name(stage: Stage) -> str:
    return _("As found, before adjustment") if stage == "as_found" else _("As left, after adjustment")


def dates_of_calibration(content: Content) -> str:
    last = long_date(content.calibrated_on)
    if content.started_on in (None, content.calibrated_on):
        return last
    return _("from {first} to {last}").format(first=long_date(content.started_on), last=last)


def ambient_name(condition: AmbientCondition) -> str:
    names = {"temperature": _("Ambient temperature"), "humidity": _("Relative humidity"), "pressure": _("Air pressure")}
    return names[condition.quantity]


def ambient_range(condition: AmbientCondition) -> str:
    low, high = (with_unit(figure(end), condition.unit) for end in (condition.low, condition.high))
    return low if low == high else _("{low} to {high}").format(low=low, high=high)


def method(content: Content) -> str:
    """What the technician named, and the procedure with its own words."""
    lines = [content.method]
    if procedure := content.procedure:
        title = procedure.title
        if procedure.revision:
            title = _("{title}, revision {number}").format(title=title, number=procedure.revision)
        lines += [". ".join(filter(None, [title, procedure.method]))]
    return "\n".join(filter(None, lines))


def sign_of(role: str, *, against_nominal: bool = False) -> str:
    if role == "error" and against_nominal:
        return _(
            "The error is the indication minus the nominal value: a positive error means that the item reads high."
        )
    if role == "error":
        return _(
            "The error is the indication minus the reference value: a positive error means that the item reads high."
        )
    if role == "correction":
        return _("The correction is what must be added to the indication to give the reference value.")
    return ""


def about_advice(content: Content) -> str:
    own = content.procedure.advice if content.procedure else ""
    return own or _("These figures are advice on the use of the item. They are not results of the calibration.")


def overall_conformity(content: Content) -> str:
    if content.outcome is None:
        return ""
    states = {
        "pass": _("The item conforms to all the limits that it was assessed against."),
        "conditional_pass": _(
            "The item conforms conditionally: all results are within their limits, but at least one by less than "
            "the guard band."
        ),
        "conditional_fail": _(
            "The item conditionally does not conform: at least one result is outside its limits, though by no more "
            "than the guard band."
        ),
        "fail": _("The item does not conform: at least one result or check has failed."),
    }
    sentence = states[content.outcome]
    if content.adjusted:
        return _("As left after adjustment, {sentence}").format(sentence=sentence[0].lower() + sentence[1:])
    return sentence


def verdict_name(verdict: Verdict) -> str:
    return {
        "pass": _("pass"),
        "conditional_pass": _("conditional pass"),
        "conditional_fail": _("conditional fail"),
        "fail": _("fail"),
    }[verdict]


def result(section: Section, point: StatedResult) -> SafeString:
    """One result in the budget's own symbol: e = (0.8 ± 1.2) µm."""
    return format_html("{} = {}", symbol(section.symbol), with_uncertainty(point, section.notation))


def with_uncertainty(stated: StatedResult, notation: Notation) -> str:
    if stated.symmetric:
        estimate, U = (figure(notation.number(value, stated.U)) for value in (stated.estimate, stated.U))
        amount = f"{estimate} ± {U}"
        return with_unit(f"({amount})", notation) if notation.suffix else amount
    return _("{estimate}, with the coverage interval from {low} to {high}").format(
        **{name: in_notation(notation, getattr(stated, name), stated.U) for name in ("estimate", "low", "high")}
    )


def coverage(points: Sequence[StatedResult], source: SafeString | None = None) -> SafeString:
    """The truth about k for points of one `kind`. `source` is needed where they do not share a `source_of_k`."""
    first = points[0]
    if first.k and len({point.k for point in points}) == 1:
        factor = format_html("<var>k</var>{0}={0}{1}", SPACE, figure(first.k))
    else:
        factor = mark_safe(_("<var>k</var> given in the table"))
    if first.coverage_probability is None:
        return format_html(
            _(
                "The expanded uncertainty <var>U</var> is the combined standard uncertainty multiplied by the coverage "
                "factor {factor}. The factor is fixed by the procedure, and the coverage probability that it gives "
                "was not evaluated."
            ),
            factor=factor,
        )
    if len({point.coverage_probability for point in points}) == 1:
        percent = with_unit(figure(coverage_percent(first.coverage_probability)), "%")
        probability = format_html(_("at least {p}") if covers_more(first) else _("about {p}"), p=percent)
    else:
        known = sorted((point.coverage_probability or "0" for point in points), key=float)
        least, most = (with_unit(figure(coverage_percent(end)), "%") for end in (known[0], known[-1]))
        probability = format_html(_("between {least} and {most}"), least=least, most=most)
    if not first.symmetric:
        return format_html(
            _(
                "The distribution of the result is not symmetric about the estimate, so a coverage interval is "
                "stated in place of ±<var>U</var>, for a coverage probability of {probability}. "
                "The interval was found by {method}."
            ),
            probability=probability,
            method=_method_name(first.method),
        )
    if first.k is None:
        return format_html(
            _(
                "The expanded uncertainty <var>U</var> is half the length of the coverage interval for a coverage "
                "probability of {probability}. The interval was found by {method}, and no coverage factor applies."
            ),
            probability=probability,
            method=_method_name(first.method),
        )
    return format_html(
        _(
            "The expanded uncertainty <var>U</var> is the combined standard uncertainty multiplied by the coverage "
            "factor {factor}, for a coverage probability of {probability}. {source}"
        ),
        factor=factor,
        probability=probability,
        source=source or source_of_k(points),
    )


def covers_more(point: StatedResult) -> bool:
    """A large fixed k may cover all but nothing, and no more than this is ever claimed for it."""
    return point.method == "fixed_k" and point.coverage_probability == "0.9999"


def kind(point: StatedResult) -> object:
    """Points of one kind share a sentence. What differs between them is left to the table."""
    if point.symmetric and point.k and point.coverage_probability:
        return "U and k"
    return point.method, point.symmetric, point.k is None


def origin(point: StatedResult) -> object:
    """Points of one origin share their `source_of_k`."""
    return point.method, point.distribution, point.u_from == "trials"


def source_of_k(points: Sequence[StatedResult]) -> SafeString:
    first = points[0]
    sources = {
        "normal": _("The factor is that of a normal distribution, found by {method}."),
        "student": _(
            "The factor is that of Student’s <var>t</var>-distribution with {dof} effective degrees of freedom, "
            "found by {method}."
        ),
        "rectangular": _("The factor is that of a rectangular distribution, found by {method}."),
        "trapezoidal": _("The factor is that of a trapezoidal distribution, found by {method}."),
        "pn": _(
            "The factor was found by {method}, which treats the result as the sum of a rectangular and a Gaussian "
            "component and allows for the degrees of freedom of the inputs."
        ),
        "convolution": _("The factor is that of the result’s own distribution, found by {method}."),
        "sampled": _("The factor comes from sampling the distribution of the result, by {method}."),
        "fixed": _("The factor is fixed by the procedure, and is not derived from the distribution of the result."),
        "approximation": _("The factor is an approximation, found by {method}."),
    }
    dof = mark_safe("<var>ν</var><sub>eff</sub>")
    if (degrees := printed_dof(first)) and len(set(map(printed_dof, points))) == 1:
        relation = ">" if degrees == _MANY_DOF else "="
        dof = format_html("{1}{0}{2}{0}{3}", SPACE, dof, relation, figure(degrees.removeprefix(">")))
    words = format_html(sources[first.distribution], method=_method_name(first.method), dof=dof)
    return format_html("{} {}", words, u_of_the_trials()) if first.u_from == "trials" else words


def u_of_the_trials() -> str:
    return _("The combined standard uncertainty is the standard deviation of the Monte Carlo trials.")


def _method_name(method: str) -> str:
    # Translators: each of these follows "found by".
    return {
        "gum": _("the method of JCGM\u00a0100"),
        "fixed_k": _("a fixed coverage factor"),
        "pn": _("the P*N method"),
        "pn_sampled": _("the sampled P*N method"),
        "pn_three_piece": _("the three-piece P*N rule"),
        "extended_rule": _("the extended rule for the coverage factor"),
        "ps_formula": _("the rectangle*Student formula"),
        "dominant": _("the dominant-component rule"),
        "linear_model": _("Turzeniecka’s linear model"),
        "convolution": _("convolution of the input distributions"),
        "monte_carlo": _("the Monte Carlo method of JCGM\u00a0101"),
    }[method]


def evaluated_under(content: Content) -> SafeString:
    return format_html(
        _("Evaluated following {document}."),
        document=content.wording.uncertainty_document,
    )


def raised_to_cmc() -> SafeString:
    return mark_safe(
        _(
            "The calculated uncertainty was below the laboratory’s calibration and measurement capability (CMC) and "
            "has been raised to it. Any coverage factor belongs to the calculated value, and the coverage "
            "probability is at least that stated."
        )
    )


def raised_by_method() -> str:
    return _(
        "The calculated uncertainty was below the least that the method allows to be stated, and has been raised to "
        "that. The coverage probability is at least that stated."
    )


def at_95_percent() -> SafeString:
    return mark_safe(
        _(
            "<var>U</var><sub>95</sub> is the expanded uncertainty for a coverage probability of about 95\u00a0%. "
            "It stands for <var>U</var> in any guard band, in the TUR and in the comparison with the CMC."
        )
    )


def out_of_scope() -> str:
    return _("This result is outside the laboratory’s scope of accreditation.")


def _listed_headings(headings: Sequence[str]) -> str:
    return ", ".join(_("“%(heading)s”") % {"heading": heading} for heading in headings)


def shared_uncertainty(headings: Sequence[str]) -> str:
    return _("The uncertainty applies to each of %(headings)s.") % {"headings": _listed_headings(headings)}


def shared_limits(headings: Sequence[str]) -> str:
    return _("The limits apply to %(headings)s.") % {"headings": _listed_headings(headings)}


def no_acceptance_zone() -> str:
    return _("The guard bands overlap, so no result could be accepted at this uncertainty.")


def decision_rule(content: Content) -> SafeString:
    rules = {
        "simple": _(
            "Simple acceptance ({document}): a result passes when it lies within the tolerance limits, and fails "
            "otherwise. There is no guard band, so for a result near a limit the risk of a wrong decision can "
            "reach about 50\u00a0%."
        ),
        "guard_band": _(
            "Binary decision with a guard band {band} ({document}): a result passes when it lies within the "
            "acceptance limits, which are the tolerance limits moved inwards by <var>w</var>, and fails otherwise."
        ),
        "four_state": _(
            "Non-binary decision with a guard band {band} ({document}). Pass: the result lies inside the tolerance "
            "limits by at least <var>w</var>. Conditional pass: it lies inside them by less than <var>w</var>. "
            "Conditional fail: it lies outside them by no more than <var>w</var>. Fail: it lies further outside."
        ),
    }
    factor = "" if float(content.rule.guard_factor) == 1 else figure(content.rule.guard_factor) + SPACE
    judged = [point for point in content.points if point.conformity]
    U = mark_safe("<var>U</var><sub>95</sub>" if all(point.U_95 for point in judged) else "<var>U</var>")
    rule = format_html(
        rules[content.rule.kind],
        document=content.wording.conformity_document,
        band=format_html("<var>w</var>{0}={0}{1}{2}", SPACE, factor, U),
    )
    if content.rule.kind != "simple" and not all(point.symmetric for point in judged):
        sides = _("Where a coverage interval is stated, the side of it that faces a limit stands for <var>U</var>.")
        rule = format_html("{} {}", rule, mark_safe(sides))
    return format_html("{} {}", rule, _("A result exactly on a limit takes the better verdict."))


def replaces(amendment: Amendment) -> SafeString:
    return format_html(
        _("This certificate replaces certificate {number} of {date}, which is no longer valid."),
        number=amendment.replaces,
        date=long_date(amendment.issued_on),
    )
