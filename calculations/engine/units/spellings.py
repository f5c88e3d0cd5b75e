"""One spelling for a unit that is typed in many ways."""

import re
import unicodedata

_SPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        ("μ", "µ"),
        ("[º˚]", "°"),
        ("[−–‐‑]", "-"),
        ("[ϵɛ]", "ε"),
        (r"℃|(?:°|deg) ?C\b", "°C"),
        (r"℉|(?:°|deg) ?F\b", "°F"),
        (r"(?i)% ?r\.?h\b\.?", "%RH"),
        (r"(?:°|deg) ?K\b", "K"),
        (r"\br(?:ev)?/min\b", "rpm"),
        (r"(?<=[^\d ]) ?/ ?(10+) ?([^\W\d]+[²³]?)$", r"/(\1 \2)"),  # mg/100 g
        (r"% (?=FS\b|vol\b)", "%"),
        (r"\b(mm|cm|m|in|ft)\.?[ -]?(?:WC|wc|WG|w\.c\.)(?!\w)", r"\1H2O"),
        (r"\b(mm|cm|m|in|ft)\.?[ -]?(?=Hg|H[2₂]O)", r"\1"),
        (r"(psi|PSI|bar|Pa)(?: ?\([gG]\)|(?: ?[gG]| gauge)\b)", r"\1g"),
        (r"(psi|PSI|bar|Pa)(?: ?\((?:a|A|abs)\)|(?:A| a| abs)\b)", r"\1a"),
        (r"\bPSI(?=[ga]\b)", "psi"),
        (r"(?<=[VA])[ _]?(?:rms|RMS|\((?:rms|RMS)\))(?!\w)", "rms"),
        (r"(?<=[VA])[ _]?(?:DC|dc)\b(?<!\bADC)", "dc"),
        (r"(?<=[VA])[ _]?(?:AC|ac)\b", "ac"),
        (r"(?<=[VA])[ _]?(?:pp|p-p|pk-pk)\b", "pp"),
        (r"(?<=[VA])[ _]?(?:pk|peak)\b", "pk"),
        (r"\bfl\.? oz\b", "floz"),
        (r"\b(?:[Ii]mp\.?|UK) ?gal\b|\bgal ?\((?:[Ii]mp|UK)\)", "gal_UK"),
        (r"\bUS ?gal\b|\bgal ?\(US\)", "gal_US"),
        (r"\b([NS])m(?:³|\^?3\b)", r"\1m_cubed"),
        (r"\bdB ?\(([ACZ]|SPL|[µum]?[VW]|[µu]A|[µu]V/m)\)", r"dB\1"),
        (r"\bdB SPL\b", "dBSPL"),
        (r"\bdBmW\b", "dBm"),
        (r"\bdBu(?=[VAW])", "dBµ"),
        (r"\b(dBµ?V|dBµA)/m\b", r"\1∕m"),
        (r"\bdBc/Hz\b", "dBc∕Hz"),
        (r"\bsqrt ?(?=\()", "√"),
        (r"\*\*", "^"),
    ]
]


def usual_spelling(text: str) -> str:
    """Such as °C for degC and Vrms for V RMS."""
    spelt = " ".join(unicodedata.normalize("NFC", text).split())
    for pattern, spelling in _SPELLINGS:
        spelt = pattern.sub(spelling, spelt)
    return spelt
