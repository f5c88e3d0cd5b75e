"""Words that name more than one unit, and what to write in their place."""

from collections.abc import Set

_GALLON = "the US gallon (write gal_US) or the imperial gallon (write gal_UK)"
_TORQUE = "a torque (write {0}f·{1}) or a mass times a length (write {0}·{1})"
_NORMAL = "{0} of gas at normal conditions, which differ between trades (write {1}, and state the conditions){2}"
_CALORIE = "the thermochemical calorie (write {0}_th) or the International Table calorie (write {0}_IT)"

# These stay labels: they serve in a budget that converts nothing.
LABELS = {
    **dict.fromkeys(["gal", "gals", "gallon", "gallons", "GAL"], _GALLON),
    "Gal": "the unit of acceleration (write cm/s²), " + _GALLON,
    **dict.fromkeys(["gpm", "GPM"], "US gallons a minute (write gal_US/min) or imperial ones (write gal_UK/min)"),
    **dict.fromkeys(["gph", "GPH"], "US gallons an hour (write gal_US/h) or imperial ones (write gal_UK/h)"),
    "floz": "the US fluid ounce (write floz_US) or the imperial one (write floz_UK)",
    **dict.fromkeys(["pt", "pint"], "the US liquid pint (write pt_US) or the imperial pint (write pt_UK)"),
    **dict.fromkeys(["qt", "quart"], "the US liquid quart (write qt_US) or the imperial quart (write qt_UK)"),
    **dict.fromkeys(
        ["ton", "tons"], "the tonne (write t), the short ton (write ton_US) or the long ton (write ton_UK)"
    ),
    **dict.fromkeys(["hp", "HP"], "550 ft·lbf/s (write hp_UK) or the metric horsepower (write hp_metric)"),
    "cal": _CALORIE.format("cal"),
    "kcal": _CALORIE.format("kcal"),
    **dict.fromkeys(["Btu", "BTU"], "the thermochemical Btu (write Btu_th) or the IT Btu (write Btu_IT)"),
    "ADC": "amperes of direct current (write Adc) or the steps of a converter (write LSB)",
    "ccm": "cubic centimetres (write cm³) or cubic centimetres a minute (write cm³/min)",
    "ppt": "parts per thousand (write ‰) or parts per trillion (write 10^-12)",
    "Nm³": _NORMAL.format("cubic metres", "m³", ", or newtons times cubic metres (write N·m³)"),
    "Sm³": _NORMAL.format("cubic metres", "m³", ", or siemens times cubic metres (write S·m³)"),
    **dict.fromkeys(["NL", "Nl"], _NORMAL.format("litres", "L", ", or nanolitres (write nL)")),
    **dict.fromkeys(["scfm", "SCFM"], _NORMAL.format("cubic feet a minute", "ft³/min", "")),
    **dict.fromkeys(["scfh", "SCFH"], _NORMAL.format("cubic feet an hour", "ft³/h", "")),
    **{f"{mass}-{arm}": _TORQUE.format(mass, arm) for mass in ("kg", "g") for arm in ("m", "cm", "mm")},
}

# These are SI symbols, and are read so.
AMBIGUOUS_SYMBOLS = {
    "C": "degrees Celsius (write °C) or the coulomb (write coulomb)",
    "F": "degrees Fahrenheit (write °F) or the farad (write farad)",
}


def question(word: str) -> str:
    return f"{word} may mean {(LABELS | AMBIGUOUS_SYMBOLS)[word]}."


def advice(names: Set[str], words: Set[str]) -> str:
    """What may lie behind units that do not fit. `words` are the names as typed, with their prefixes."""
    sentences = [question(word) for word in sorted(words) if word in LABELS or word in AMBIGUOUS_SYMBOLS]
    percent_labels = sorted(name for name in names if name.startswith("%") and name != "%")
    if percent_labels and "%" in names:
        label = percent_labels[0]
        sentences.append(f"% is a plain ratio, and {label} is a unit of its own. Write {label} for points of {label}.")
    if names & {"lb", "lbs", "oz"}:
        sentences.append("lb and oz are masses. For a force or a torque write lbf or ozf, as in lbf·ft.")
    if "dBm" in names and "W" in names:
        sentences.append("A level L in dBm is the power 1 [mW]*10^(L/10), and a power P is 10*log10(P/1 [mW]) in dBm.")
    if {"dB", "m"} <= names and any(name.endswith("∕m") for name in names):
        sentences.append("Give an antenna factor in dB.")
    return " ".join(sentences)
