"""The vocabulary of budget tables, in English and Polish. Patterns match folded text unless they say otherwise."""

import re
from functools import lru_cache

from calculations.tables.io.columns import NO_ROLE
from calculations.tables.io.sheet import fold
from calculations.tables.io.unit_names import split_heading

BUDGET_ROLES = {
    "description": "source of uncertainty",
    "symbol": "symbol",
    "estimate": "estimate",
    "value": "value to be divided",
    "half_width": "half-width of the limits",
    "full_width": "full width of the limits",
    "expanded": "expanded uncertainty",
    "standard": "standard uncertainty",
    "unit": "unit",
    "distribution": "distribution",
    "divisor": "divisor or k",
    "sensitivity": "sensitivity",
    "contribution": "contribution",
    "dof": "degrees of freedom",
    NO_ROLE: "not used",
}
STATED_WIDTHS = ("half_width", "expanded", "full_width", "value")
WIDTHS = (*STATED_WIDTHS, "standard", "contribution")
AMOUNTS = ("estimate", *WIDTHS, "sensitivity")

_UNCERTAINTY = r"(uncertaint\w+|uncert|unc|niepewnos\w+|niep|\w*unsicherheit)"
_HEADINGS = [
    (role, re.compile(pattern))
    for role, pattern in [
        (
            NO_ROLE,
            r"\b(squared?|variance|wariancja|kwadrat|percent\w*|procent\w*|share|index|significance|rank|notes?"
            r"|comments?|remarks?|uwagi|komentarz)\b"
            r"|^(no|nr|l ?p|id|row|(\w+ )?typ\w?( a b| a or b)?|a b|method|metoda)$",
        ),
        ("dof", r"freedom|swobody|freiheit|^(d ?o? ?f|[vν] ?i?|nu( i)?|[vν] ?eff|[vν] ?i (or )?[vν] ?eff)$|\bdof\b"),
        ("unit", r"^(units?|uom|jedn\w*|j ?m)\b|\bunits?$(?<!in units)"),
        (
            "sensitivity",
            r"sensitiv|\bsens\b|conversion|przelicz|wrazl|wsp\w* wplywu|czulosc"
            r"|^(c ?i?|coeff\w*|c x ?i?|weight\w*|waga|d?[fy] d?x ?i?)$",
        ),
        ("divisor", r"divis|divide|dzielnik|\b(factor|multiplier)\b|wsp\w* (rozszerz|rozklad|k$)|^(k|k ?i|div|d)$"),
        ("distribution", r"distrib|rozklad|verteilung|\b(pdf|dist|distr|shape)\b"),
        ("symbol", r"^(symbol|sym|oznaczenie)"),
        ("description", r"^(sources?|zrodl\w+|descr\w+|opis|name|nazwa)\b|\b(sources?|contributors?)$"),
        ("contribution", r"contrib|beitrag|udzial|wklad|^(u ?i? y|c ?i? ?(x )?u ?i?( x ?i?)?|u ?i? (x ?i? )?c ?i?)$"),
        ("expanded", r"expanded|rozszerzon"),
        (
            "standard",
            rf"\b(standard|std|stand|st) ({_UNCERTAINTY}|dev\w*|u)\b|standard(ow|mess|uns)|{_UNCERTAINTY} (std|stand)",
        ),
        ("standard", r"^u ?i?( x ?i?)?$|\bu x ?i?$|^(sd|σ)$"),
        ("full_width", r"\bfull (width|range)|^2 ?a$|pelna szerokosc"),
        ("half_width", r"\b(half|semi)|\b(limits?|bounds?|toleranc\w+|mpe|granic\w+|polow\w+|polszer\w+)\b|^a ?i?$"),
        ("value", rf"\b{_UNCERTAINTY}\b"),
        (
            "estimate",
            r"estimate|estymat|oszacowan|\b(nominal\w*|expect\w+|mean|oczekiwana|zmierzona|measured)\b|^x ?i?$",
        ),
        ("value", r"\b(value|wert|wartosc|magnitude|amount|size)\b"),
        (
            "description",
            r"\b(quantity|grosse|wielkosc|components?|skladnik|skladowa|influence|input|effect|variable|item|term)\b",
        ),
    ]
]
_DISTRIBUTIONS = [
    (name, re.compile(pattern))
    for name, pattern in [
        ("student", r"\bstudent|^t( ?\d+| dist\w*)$|\bt dist"),
        ("trapezoidal", r"(?<!curvilinear )\btrap"),
        ("triangular", r"\b(tri|dreieck\w*|triang\w*|trojkat\w*|simpson\w*)\b"),
        (
            "rectangular",
            r"\b(rect\w*|rechteck\w*|uniform\w*|square|flat|prost\w*|jednost\w+|rownomier\w+)\b|^(r|rec|p)$",
        ),
        ("arcsine", r"\b(u ?shap\w*|arc ?sin\w*|arcus\w*|antymodal\w+|u ksztalt\w*|typu u|u dist\w*|u type)\b|^u$"),
        ("normal", r"(?<!log )(?<!half )(?<!non )\b(norm\w*|gauss\w*)\b|^(n|g)( k)?( ?\d+)*$"),
        ("constant", r"^(const\w*|exact|fixed|stala)$"),
    ]
]
_FILLER = (
    rf"(?: (?:{_UNCERTAINTY}|standard\w*|std|measurement|pomiaru|of|the|result|wyniku|relative|wzgledna|combined"
    r"|zlozona|rss|u ?c?|y|k|p|at|for|dla|\d+|expanded|rozszerzona|total|overall|calkowita"
    r"|confidence|coverage|level|factor|approx\w*|with|przy|poziom\w*|ufnosci))*"
)
_TOTALS = [
    ("expanded", rf"(?:{_UNCERTAINTY} )?(?:expanded|erweiterte|rozszerzona)|exp unc\w*"),
    (
        "combined",
        rf"(?:(?:{_UNCERTAINTY}|standardowa) ){{0,2}}"
        r"(?:combined|kombinierte|zlozona|calkowita|laczna|wypadkowa(?! (?:liczba|stop)))|comb unc\w*",
    ),
    ("variance", r"sum of (?:the )?(?:squares|variances)|suma kwadratow|variance|wariancja"),
    ("combined", r"(?:grand )?total|overall|rss|root sum (?:of )?squares?|razem|lacznie|ogolem|suma|sum"),
    ("other", r"cmc|best measurement capability|(?:reported|rounded|stated) uncertainty"),
    ("k", r"coverage factor|wsp\w* rozszerzenia"),
    ("p", r"coverage probability|confidence(?: level)?|level of confidence|poziom ufnosci|prawdopodobienstwo rozsz\w+"),
    ("dof", r"effective (?:degrees of freedom|dof)|(?:efektywn|wypadkow)\w+ (?:liczba )?stopni\w* swobody|[vν] ?eff"),
    ("result", r"result|wynik|measurand|output(?: quantity)?|wielkosc wyjsciowa"),
]
_TOTAL_WORD = re.compile(
    r"\b(totals?|combined|overall|expanded|sum|rss|quadrature|razem|suma\w*|ogolem|laczn\w+|zlozon\w+|calkowit\w+"
    r"|wypadkow\w+|rozszerzon\w+|gesamt\w*|summe)\b"
)
_CERTIFIED = re.compile(r"\b((of|the) standards?(?! unc)|(of|from) (the )?ref\w*|certif\w*|wzorca|swiadectw\w*)\b")
_BUDGET_NAME = re.compile(r"budget|budzet|((calibration|test|measurement) )?point|punkt( \w+)?|measurand|mezurand")
_SUBTOTAL = re.compile(r"\b(sub ?(totals?|sum)|podsuma|suma (czesciowa|posrednia)|zwischensumme|sous total)\b")
_TOTAL_SYMBOLS = {"combined": r"u_?c(?: ?\(.{1,8}\))?|u ?\(y\)", "expanded": r"U(?:_?95 ?%?| ?\(.{1,12}\))?", "k": "k"}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    """The role that a heading names, or nothing."""
    name = split_heading(heading)[0] or heading
    if re.search(r"[²⁴]|\^ ?[24]|^%", name):
        return NO_ROLE
    if re.fullmatch(r"U(_?i|95|\s*\(.*\))?", name) or (k_in(name) not in ("", "1") and "unc" in name.lower()):
        return "expanded"
    if re.fullmatch(r"u_?i ?\((?!x_?i?\)).{1,8}\)", name):
        return "contribution"
    if re.fullmatch(r"X_?i?", name):
        return "symbol"
    words = fold(re.sub(r"k\s*=\s*[\d.,]+", "", name))
    found = next((role for role, pattern in _HEADINGS if pattern.search(words)), "")
    found = found or ("value" if "±" in name or "+/-" in name else "")
    return "standard" if found == "value" and k_in(name) == "1" else found


def names_uncertainty(heading: str) -> bool:
    """Unlike a bare “Value”, such a column cannot hold estimates."""
    return bool(re.search(_UNCERTAINTY, fold(heading))) or "±" in heading or "+/-" in heading


def names_relative(text: str) -> bool:
    return bool(re.search(r"\b(rel|relative|wzgl\w*)\b", fold(text)))


def distribution_of(cell: str) -> str:
    """A lone T is returned as such: it is Student's in some tables and triangular in others."""
    words = re.sub(r"^(type |typ )?[ab] | (type |typ )?[ab]$", "", fold(cell))
    return "t" if words == "t" else next((name for name, pattern in _DISTRIBUTIONS if pattern.search(words)), "")


def k_in(text: str) -> str:
    found = re.search(r"\bk\s*[=:]?\s*(\d+(?:[.,]\d+)?)|\b(\d(?:[.,]\d+)?)\s*(?:σ|sigma|s\b)", text, re.IGNORECASE)
    return (found[1] or found[2]).replace(",", ".") if found else ""


def probability_in(text: str) -> float | None:
    found = re.search(r"\b([5-9]\d(?:[.,]\d+)?)\s*%", text)
    return float(found[1].replace(",", ".")) / 100 if found else None


def mentions_total(label: str) -> bool:
    """A hint and no more: “Bath, total” is one, but so is “Total runout”."""
    words = fold(label)
    hints = bool(_TOTAL_WORD.search(words)) or "Σ" in label
    return (hints and not _CERTIFIED.search(words)) or names_subtotal(label)


@lru_cache(maxsize=4096)
def names_subtotal(label: str) -> bool:
    words = fold(label)
    of_one_type = re.search(r"\btyp[eu]? [ab]\b", words) and not re.search(r"\ba (and |i )?(typ[eu]? )?b\b", words)
    return bool(_SUBTOTAL.search(words) or (of_one_type and _TOTAL_WORD.search(words)))


def names_budgets(heading: str) -> bool:
    return bool(_BUDGET_NAME.fullmatch(fold(split_heading(heading)[0])))


def total_of(label: str) -> tuple[str, bool]:
    """Which total a label names, and whether that is certain: “Total runout” may be an input, and U a voltage."""
    words = fold(split_heading(label)[0])
    if names_subtotal(label):
        return "", False  # its figure is checked against its rows
    for kind, pattern in _TOTALS:
        if re.match(rf"(?:{pattern})\b", words):
            of_a_standard = re.search(r"\b(of|the) standards?( k)?[ \d]*$", words)
            if kind == "combined" and re.search(r"\b(expanded|rozszerzona)\b", words):
                kind = "expanded"
            return kind, bool(re.fullmatch(rf"(?:{pattern}){_FILLER}", words)) and not of_a_standard
    if re.fullmatch(
        rf"(standard |measurement )*{_UNCERTAINTY}( standardowa| pomiaru| wyniku| of measurement| of (the )?result)*",
        words,
    ):
        return "combined", False
    symbol = re.split(r"\s*[=:\[]", re.sub(r"(?<=\S)[ ,(]+k ?=[^)]*\)?", "", label))[0].strip()
    return next(((kind, False) for kind, form in _TOTAL_SYMBOLS.items() if re.fullmatch(form, symbol)), ("", False))
