"""The headings and keywords of instrument and customer lists, in English and Polish, as patterns of folded text."""

import re
from typing import NamedTuple

from calculations.tables.io.sheet import fold


class RegisterField(NamedTuple):
    label: str
    headings: str


# The first field whose pattern is found in a heading takes the column.
INSTRUMENT_FIELDS = {
    "ignore": RegisterField(
        "not used", r"^(lp|l p|no|nr|row)$|certific|swiadectw|(customer|client) (id|no|number)|\bby$"
    ),
    "serial_number": RegisterField("serial number", r"serial|\bs ?n\b|\bser no|seryjn|fabryczn|\bnr fabr"),
    "asset_number": RegisterField(
        "asset number",
        r"\b(asset|inventory|tag|id|identif\w+|inwent\w*|ewid\w*|(equipment|control|gauge|gage) (no|number))\b",
    ),
    "interval_months": RegisterField("interval", r"interval|period|frequency|cycle|okres|czestot|interwal"),
    "due_on": RegisterField("due date", r"\b(due|next|valid|expir\w+|recal\w*|termin|nastepn\w+|wazn\w+|kolejn\w+)\b"),
    "calibrated_on": RegisterField(
        "last calibration", r"\b(last|ostatni\w*|calibrated)\b|cal\w* date|date of cal|data (wzorc|kalib)"
    ),
    "manufacturer": RegisterField("manufacturer", r"manufact|\b(make|maker|mfr|mfg|brand|producent|wytworca|marka)\b"),
    "customer": RegisterField(
        "customer",
        r"^(customer|client|owner|company|klient|wlasciciel|zleceniodawca|firma)( name)?$|nazwa (klienta|firmy)",
    ),
    "measuring_range": RegisterField("measuring range", r"\b(range|capacity|zakres)\b"),
    "resolution": RegisterField("resolution", r"resolution|readability|graduation|rozdzielczosc|dzialka"),
    "notes": RegisterField("notes", r"\b(notes?|comments?|remarks?|uwagi|komentarz)\b"),
    "retired": RegisterField("status", r"^(status|state|stan|retired|wycofany|active|aktywny|in use)$"),
    "is_standard": RegisterField("reference standard", r"^((is )?(reference )?standard|wzorzec( odniesienia)?)$"),
    "model": RegisterField("model", r"\bmodel\b|^(type|typ)$|part (no|number)"),
    "name": RegisterField(
        "name", r"^(name|nazwa)|\b(instrument|description|equipment|device|item|gauge|przyrzad|urzadzenie|opis)\b"
    ),
}
CUSTOMER_FIELDS = {
    "ignore": RegisterField(
        "not used", r"\b(id|nip|vat|regon|fax)\b|^(lp|l p|no|nr|row)$|(customer|client) (no|number|code)"
    ),
    "mail_language": RegisterField("language of mail", r"\b(language|jezyk)\b"),
    "mail_to": RegisterField("send mail to", r"\b(mail|certificates|reminders) to\b|\bwysylaj\w* (\w+ )?(do|na)\b"),
    "wants_reminders": RegisterField("wants reminders", r"^((wants|send) )?reminders?$|^przypomnieni[ae]$"),
    "email": RegisterField("email", r"\be ?mail\b|^mail$"),
    "phone": RegisterField("phone", r"\b(phone|telephone|tel|telefon\w*|mobile)\b"),
    "contact": RegisterField("contact person", r"contact|kontakt|osoba|\battn\b"),
    "country": RegisterField("country", r"\b(country|kraj|panstwo)\b"),
    "postcode": RegisterField("postcode", r"\b(post ?code|postal|zip|kod)\b"),
    "town": RegisterField("town", r"\b(city|town|miasto|miejscowosc)\b"),
    "address": RegisterField("address", r"\b(address|street|adres|ulica|nr domu|nr lokalu)\b"),
    "name": RegisterField(
        "name", r"\b(name|customer|client|company|organi[sz]ation|nazwa|klient|firma|zleceniodawca)\b"
    ),
}
JOINED_FIELDS = ("notes", "address")

YES = r"yes|y|true|1|x|tak|t|prawda"
NO = r"no|n|false|0|nie|falsz"
ENGLISH = r"english|en|eng|angielski"
POLISH = r"polish|pl|pol|polski"
IN_USE = r"active|in (use|service)|ok|valid|calibrated|current|(over)?due|aktywn\w|w uzyciu|uzywan\w|sprawn\w"
OUT_OF_USE = r"retired|inactive|scrapped|disposed|withdrawn|lost|out of (use|service)|wycofan\w|nieaktywn\w|zlomowan\w"
PERIODS = {
    "months": r"m|mo|mos|mths?|months?|mies\w*|m c[ey]?|mc[ey]?",
    "years": r"y|yrs?|years?|r|rok\w?|lata?|latach",
    "weeks": r"w|wks?|weeks?|tyg\w*",
    "days": r"d|days?|dni\w*",
}
NAMED_INTERVALS = {"annual": 12, "annually": 12, "yearly": 12, "rok": 12, "rocznie": 12, "quarterly": 3, "monthly": 1}
_COUNTRIES = {
    "PL": "poland polska",
    "DE": "germany deutschland niemcy",
    "GB": "uk unitedkingdom greatbritain england scotland wales wielkabrytania",
    "US": "usa unitedstates unitedstatesofamerica stanyzjednoczone",
    "CZ": "czechia czechrepublic czechy",
    "SK": "slovakia slowacja",
    "FR": "france francja",
    "IT": "italy wlochy",
    "ES": "spain hiszpania",
    "NL": "netherlands holandia",
    "BE": "belgium belgia",
    "AT": "austria",
    "CH": "switzerland szwajcaria",
    "SE": "sweden szwecja",
    "NO": "norway norwegia",
    "DK": "denmark dania",
    "FI": "finland finlandia",
    "IE": "ireland irlandia",
    "LT": "lithuania litwa",
    "HU": "hungary wegry",
    "UA": "ukraine ukraina",
    "CA": "canada kanada",
}


def field_of(heading: str, fields: dict[str, RegisterField]) -> str:
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]))
    return next((name for name, field in fields.items() if re.search(field.headings, words)), "")


def country_code(text: str) -> str:
    """The ISO 3166 code of a country that is named; other text is returned as it is."""
    name = fold(text).replace(" ", "")
    return next((code for code, names in _COUNTRIES.items() if name in names.split()), text)
