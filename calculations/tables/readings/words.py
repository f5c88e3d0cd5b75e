"""The words, in English and Polish, that tell readings from what stands around them. All patterns match folded text."""

import re
from functools import lru_cache

from calculations.tables.io.sheet import fold
from calculations.tables.io.unit_names import split_heading

_STATISTIC = re.compile(
    r"\b(mean|averages?|avg|avr|ave|median[a]?|std|stdev\w*|stddev|stdv|sdev|st dev|sd|s d|deviation|dev|rsd|variance"
    r"|uncertainty|minimum|maximum|spread|span|peak to peak|p p|pk pk|repeatability|sum|total|count|number of"
    r"|sredni[ae]|sr|odch|odchylenie|wariancja|niepewnosc|maksimum|rozstep|rozrzut|powtarzalnosc|suma|razem|liczba"
    r"|mittelwert|standardabweichung|spannweite|stabw|moyenne|ecart type|x ?bar|x ?sr|sigma)\b"
)
_SHORT_STATISTIC = re.compile(
    r"(s|n|u|σ|μ|u ?a|[su] \w|sem|se|cv|var|min|max|maks|range|result|wynik|diff|\d ?σ|typu? a|type a)"
    r"( value)?"
    r"|(min|max|maks)\w* (min|diff\w*|error|roznica|blad)"
)
_COUNTER = re.compile(
    r"(no|nr|n|i|j|l ?p|id|idx|index|indeks|item|row|line|num|number|numer|seq|sequence|scan|sweep|record|counter"
    r"|sample|trial|run|repeat|repetition|rep|point|pt|punkt|proba|probka|seria)( (no|nr|number|pomiaru|odczytu))?"
    r"|(reading|measurement|meas|test|obs\w*) (no|nr|number|num|index)|(nr|numer) \w+"
)
_TIME = re.compile(
    r"\b(time|timestamp|datetime|date|elapsed|epoch|unix|utc|seconds|secs|millis|mjd|czas|data|godzina|godz)\b"
    r"|^(t|x value)$"
)
_SETTING = re.compile(
    r"\b(range|zakres|units?(?! under)|jednostka|jedn|status|nplc|resolution|rozdzielczosc|digits|serial|s n|year|rok"
    r"|tolerance|tolerancja|limits?|notes?|remarks?|comments?|uwagi|event|alarm|flag)\b"
    r"|^(month|day|hour|minute|second|miesiac|dzien|fractional seconds)$"
)
_CONDITION = re.compile(r"\b(nominal\w*|set ?point|nastawa|zadana|channel|kanal|function|funkcja)\b(?! ?\d)(?! \w$)")
_READING = re.compile(
    r"(readings?|rdg|values?|measured( value)?|measurements?|results?|indications?|observations?|x|xi"
    r"|odczyty?|pomiary?|wyniki?( pomiaru)?|wskazani[ea]|wartosc( zmierzona)?)"
)
_SERIES = re.compile(
    r"\b(as found|as left|before|after|series|run|point|set|up|down|rising|falling|seria|punkt|przed|po)\b"
)
_CIRCUMSTANCE = re.compile(
    r"\b(temp\w*|ambient|humidity|rh|pressure|wilgotnosc|cisnienie|operator|date|data|error|blad|correction|poprawka"
    r"|reference|wzorzec|size|model)\b"
)
_WEIGHTS = {
    "gross": {"g", "gs", "gr", "b", "gross", "brutto", "brut"},
    "net": {"n", "nt", "net", "netto"},
    "tare": {"t", "tr", "pt", "tare", "tara"},
}


@lru_cache(maxsize=4096)
def words(label: str) -> str:
    return fold(split_heading(label)[0])


def stem(label: str) -> str:
    """What “Reading 1” and “Reading 2” share."""
    return " ".join(re.sub(r"\d+(st|nd|rd|th)?|\b[ivx]+$", "", words(label)).split())


@lru_cache(maxsize=4096)
def is_statistic(label: str) -> bool:
    name = words(re.split(r"[:=]", label)[0]) if label[:1] not in ":=" else ""
    name = re.sub(r"^u(95|99)$", "u", name)
    name = re.sub(r"( \d+)+( \w{1,3})?$", "", name)
    return bool(_STATISTIC.search(name) or _SHORT_STATISTIC.fullmatch(name)) or label.startswith(("x̄", "x̅", "Σ", "⌀"))


def is_plainly_statistic(label: str) -> bool:
    """Unlike “max” or “s”, this cannot be a remark on a reading or its unit."""
    return is_statistic(label) and not _SHORT_STATISTIC.fullmatch(words(label)) and len(words(label).split()) < 4


def is_counter(heading: str) -> bool:
    return heading.strip(" .") in ("#", "№") or heading.endswith("#") or bool(_COUNTER.fullmatch(words(heading)))


def is_time(heading: str) -> bool:
    return bool(_TIME.search(words(heading)))


def is_setting(heading: str) -> bool:
    return bool(_SETTING.search(words(heading)))


def is_plainly_setting(heading: str) -> bool:
    """“Range” is a setting, but “Full range conductivity” may be measured."""
    return bool(_SETTING.fullmatch(words(heading)))


def is_unit_heading(heading: str) -> bool:
    return fold(heading) in ("unit", "units", "uom", "jednostka", "jednostki", "jedn", "j m", "jm")


def is_sign_heading(heading: str) -> bool:
    return fold(heading) in ("sign", "polarity", "znak") or heading in ("±", "+/-")


def is_condition(heading: str) -> bool:
    """Something that must stay the same for readings to be repeated ones."""
    return bool(_CONDITION.search(words(heading)))


def is_reading(heading: str) -> bool:
    return bool(_READING.fullmatch(stem(heading) or words(heading))) and not heading.endswith("#")


def starts_series(label: str) -> bool:
    return is_reading(label) or (bool(_SERIES.search(words(label))) and len(words(label).split()) < 5)


def weight_of(flags: str) -> str:
    """Which weight a balance's flags name: gross, net or tare."""
    found = set(fold(flags).split())
    return next((weight for weight, names in _WEIGHTS.items() if found & names and len(found) < 4), "")


def is_circumstance(label: str) -> bool:
    return is_setting(label) or is_condition(label) or bool(_CIRCUMSTANCE.search(words(label)))
