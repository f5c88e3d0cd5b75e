"""The units that are interpreted, with exact factors (SI Brochure tables 2, 4 and 8; NIST SP 811 appendix B)."""

import math
from fractions import Fraction

from calculations.engine.units.numbers import PI

BASE = ("m", "kg", "s", "A", "K", "mol", "cd")
PREFIXES = {"y": -24, "z": -21, "a": -18, "f": -15, "p": -12, "n": -9, "µ": -6, "u": -6, "m": -3, "c": -2, "d": -1}
PREFIXES |= {"da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15, "E": 18, "Z": 21, "Y": 24}

_INCH = Fraction("0.0254")
_POUND = Fraction("0.45359237")
_GRAVITY = Fraction("9.80665")
_LBF = _POUND * _GRAVITY
_MERCURY = Fraction("13595.1") * _GRAVITY  # conventional, in pascals per metre of the column
_WATER = 1000 * _GRAVITY
_DEGREE = Fraction(PI) / 180
_US_GALLON = 231 * _INCH**3
_UK_GALLON = Fraction("0.00454609")

_PRESSURE = (-1, 1, -2)
_ENERGY = (2, 1, -2)
_FORCE = (1, 1, -2)
_FLOW = (3, 0, -1)

# spellings: (size in SI units, powers of BASE)
_Table = dict[str, tuple[Fraction | int, tuple[int, ...]]]

_TAKE_PREFIXES: _Table = {
    "m": (1, (1,)),
    "g": (Fraction(1, 1000), (0, 1)),
    "s": (1, (0, 0, 1)),
    "A": (1, (0, 0, 0, 1)),
    "K °C": (1, (0, 0, 0, 0, 1)),
    "mol": (1, (0, 0, 0, 0, 0, 1)),
    "cd lm": (1, (0, 0, 0, 0, 0, 0, 1)),
    "lx": (1, (-2, 0, 0, 0, 0, 0, 1)),
    "rad sr": (1, ()),
    "gon": (Fraction(PI) / 200, ()),
    "Hz Bq": (1, (0, 0, -1)),
    "N": (1, _FORCE),
    "Pa": (1, _PRESSURE),
    "bar": (100_000, _PRESSURE),
    "Torr torr": (Fraction(101_325, 760), _PRESSURE),
    "J Nm Ws": (1, _ENERGY),
    "Wh VAh varh": (3600, _ENERGY),
    "eV": (Fraction("1.602176634e-19"), _ENERGY),
    "W VA var": (1, (2, 1, -3)),
    "C": (1, (0, 0, 1, 1)),
    "Ah": (3600, (0, 0, 1, 1)),
    "V": (1, (2, 1, -3, -1)),
    "F": (1, (-2, -1, 4, 2)),
    "Ω ohm Ohm ohms Ohms": (1, (2, 1, -3, -2)),
    "S": (1, (-2, -1, 3, 2)),
    "Wb": (1, (2, 1, -2, -1)),
    "T": (1, (0, 1, -2, -1)),
    "H": (1, (2, 1, -2, -2)),
    "Gy Sv": (1, (2, 0, -2)),
    "kat": (1, (0, 0, -1, 0, 0, 1)),
    "L l ℓ": (Fraction(1, 1000), (3,)),
}

_STAND_ALONE: _Table = {
    "%": (Fraction(1, 100), ()),
    "‰": (Fraction(1, 1000), ()),
    "ppm": (Fraction(1, 10**6), ()),
    "ppb": (Fraction(1, 10**9), ()),
    "° deg degree degrees": (_DEGREE, ()),
    "′ ' arcmin": (_DEGREE / 60, ()),
    "″ \" '' ′′ arcsec": (_DEGREE / 3600, ()),
    "°F": (Fraction(5, 9), (0, 0, 0, 0, 1)),
    "sec": (1, (0, 0, 1)),
    "min": (60, (0, 0, 1)),
    "h hr": (3600, (0, 0, 1)),
    "d day days": (86_400, (0, 0, 1)),
    "rpm RPM": (Fraction(1, 60), (0, 0, -1)),
    "Å": (Fraction(1, 10**10), (1,)),
    "in inch": (_INCH, (1,)),
    "µin uin": (_INCH / 10**6, (1,)),
    "thou": (_INCH / 1000, (1,)),
    "ft": (12 * _INCH, (1,)),
    "yd": (36 * _INCH, (1,)),
    "t": (1000, (0, 1)),
    "lb lbs": (_POUND, (0, 1)),
    "oz": (_POUND / 16, (0, 1)),
    "lbf": (_LBF, _FORCE),
    "ozf": (_LBF / 16, _FORCE),
    "kgf": (_GRAVITY, _FORCE),
    "gf": (_GRAVITY / 1000, _FORCE),
    "Ncm": (Fraction(1, 100), _ENERGY),
    "Nmm": (Fraction(1, 1000), _ENERGY),
    "atm": (101_325, _PRESSURE),
    "psi": (_LBF / _INCH**2, _PRESSURE),
    "ksi": (1000 * _LBF / _INCH**2, _PRESSURE),
    "mmHg": (_MERCURY / 1000, _PRESSURE),
    "inHg": (_MERCURY * _INCH, _PRESSURE),
    "mmH2O mmH₂O": (_WATER / 1000, _PRESSURE),
    "cmH2O cmH₂O": (_WATER / 100, _PRESSURE),
    "inH2O inH₂O": (_WATER * _INCH, _PRESSURE),
    "cP": (Fraction(1, 1000), (-1, 1, -1)),
    "cSt": (Fraction(1, 10**6), (2, 0, -1)),
}

# Budgets of release 1.0.0 may hold the rest as labels, so they keep a label's rules: see Unit.was_label.
_ADDED_WITH_PREFIXES: _Table = {
    "sec": (1, (0, 0, 1)),
    "lux": _TAKE_PREFIXES["lx"],
    "coulomb": _TAKE_PREFIXES["C"],
    "farad": _TAKE_PREFIXES["F"],
    "Vrms Vac Vdc Vpk Vpp": _TAKE_PREFIXES["V"],
    "Arms Aac Adc Apk App": _TAKE_PREFIXES["A"],
    "barg bara": _TAKE_PREFIXES["bar"],
    "Pag Paa": _TAKE_PREFIXES["Pa"],
    "ε strain": (1, ()),
}

_ADDED_ALONE: _Table = {
    "mil mils": (_INCH / 1000, (1,)),
    "µinch uinch microinch": (_INCH / 10**6, (1,)),
    "micron microns": (Fraction(1, 10**6), (1,)),
    "inches": (_INCH, (1,)),
    "mi": (63_360 * _INCH, (1,)),
    "mph": (63_360 * _INCH / 3600, (1, 0, -1)),
    "kph": (Fraction(1000, 3600), (1, 0, -1)),
    "mGal": (Fraction(1, 10**5), (1, 0, -2)),
    "µGal uGal": (Fraction(1, 10**8), (1, 0, -2)),
    "microstrain": (Fraction(1, 10**6), ()),
    "secs": (1, (0, 0, 1)),
    "mins": (60, (0, 0, 1)),
    "hrs": (3600, (0, 0, 1)),
    "rev revs turn turns": (1, ()),
    "rps": (1, (0, 0, -1)),
    "mcg": (Fraction(1, 10**9), (0, 1)),
    "lbm": (_POUND, (0, 1)),
    "tonne": (1000, (0, 1)),
    "ton_US": (2000 * _POUND, (0, 1)),
    "ton_UK": (2240 * _POUND, (0, 1)),
    "kip klbf": (1000 * _LBF, _FORCE),
    "tf": (1000 * _GRAVITY, _FORCE),
    "ftlb ftlbs ftlbf lbft lbfft": (12 * _INCH * _LBF, _ENERGY),
    "inlb inlbs inlbf lbin lbfin": (_INCH * _LBF, _ENERGY),
    "inoz inozf ozin ozfin": (_INCH * _LBF / 16, _ENERGY),
    "kgfm": (_GRAVITY, _ENERGY),
    "kgfcm": (_GRAVITY / 100, _ENERGY),
    "gfcm": (_GRAVITY / 100_000, _ENERGY),
    "cal_th": (Fraction("4.184"), _ENERGY),
    "cal_IT": (Fraction("4.1868"), _ENERGY),
    "kcal_th": (4184, _ENERGY),
    "kcal_IT": (Fraction("4186.8"), _ENERGY),
    "Btu_th": (4184 * _POUND * 5 / 9, _ENERGY),
    "Btu_IT": (Fraction("4186.8") * _POUND * 5 / 9, _ENERGY),
    "hp_UK": (550 * 12 * _INCH * _LBF, (2, 1, -3)),
    "hp_metric": (75 * _GRAVITY, (2, 1, -3)),
    "PSI psig psia psid": (_LBF / _INCH**2, _PRESSURE),
    "psf": (_LBF / (12 * _INCH) ** 2, _PRESSURE),
    "cmHg": (_MERCURY / 100, _PRESSURE),
    "µmHg umHg": (_MERCURY / 10**6, _PRESSURE),
    "mH2O mH₂O": (_WATER, _PRESSURE),
    "ftH2O ftH₂O": (12 * _INCH * _WATER, _PRESSURE),
    "cc": (Fraction(1, 10**6), (3,)),
    "gal_US": (_US_GALLON, (3,)),
    "qt_US": (_US_GALLON / 4, (3,)),
    "pt_US": (_US_GALLON / 8, (3,)),
    "floz_US": (_US_GALLON / 128, (3,)),
    "gal_UK": (_UK_GALLON, (3,)),
    "qt_UK": (_UK_GALLON / 4, (3,)),
    "pt_UK": (_UK_GALLON / 8, (3,)),
    "floz_UK": (_UK_GALLON / 160, (3,)),
    "sccm SCCM": (Fraction(1, 60 * 10**6), _FLOW),
    "sccs": (Fraction(1, 10**6), _FLOW),
    "lpm LPM Lpm slm SLM slpm SLPM": (Fraction(1, 60_000), _FLOW),
    "cfm CFM": ((12 * _INCH) ** 3 / 60, _FLOW),
    "fc": (1 / (12 * _INCH) ** 2, _TAKE_PREFIXES["lx"][1]),
}


def _by_name(table: _Table) -> _Table:
    return {name: entry for names, entry in table.items() for name in names.split()}


PREFIXED = _by_name(_TAKE_PREFIXES | _ADDED_WITH_PREFIXES)
NAMED = PREFIXED | _by_name(_STAND_ALONE | _ADDED_ALONE)
ADDED = set(_by_name(_ADDED_WITH_PREFIXES | _ADDED_ALONE))

# An angle and a count of turns are both plain numbers, but 1 rad/s is not 1 Hz.
ANGLES = {"rad", "sr", "gon", "°", "deg", "degree", "degrees", "′", "'", "arcmin", "″", '"', "''", "′′", "arcsec"}
TURNS = {"Hz", "rpm", "RPM", "rps", "rev", "revs", "turn", "turns"}
STRAINS = {"ε", "strain", "microstrain"}
STANDARD_FLOWS = {"sccm", "SCCM", "sccs", "slm", "SLM", "slpm", "SLPM"}

# Units of one size that measure different things. Each converts to the plain unit, but not to another of these.
QUALIFIERS = {
    **dict.fromkeys(["psig", "barg", "Pag"], "gauge"),
    **dict.fromkeys(["psia", "bara", "Paa"], "absolute"),
    **dict.fromkeys(["Vrms", "Arms"], "rms"),
    **dict.fromkeys(["Vpk", "Apk"], "peak"),
    **dict.fromkeys(["Vpp", "App"], "peak-to-peak"),
}

# What each is a level of, and its reference in dB above 1 W, 1 V or 1 A. The stroke in a name is U+2215.
LEVELS: dict[str, tuple[str, float]] = {
    "dBW": ("power", 0),
    "dBm": ("power", -30),
    "dBµW": ("power", -60),
    "dBpW": ("power", -120),
    "dBV": ("voltage", 0),
    "dBu": ("voltage", 10 * math.log10(0.6)),  # 1 mW in 600 Ω
    "dBmV": ("voltage", -60),
    "dBµV": ("voltage", -120),
    "dBµA": ("current", -120),
    "dBV∕m": ("electric field", 0),
    "dBµV∕m": ("electric field", -120),
    "dBµA∕m": ("magnetic field", -120),
    "dBFS": ("full scale", 0),
    **dict.fromkeys(["dBA", "dBC", "dBZ", "dBSPL"], ("sound", 0)),
}
DECIBELS = {"dB", "dBc", "dBc∕Hz", "dBi", "dBr", *LEVELS}

# Labels that are no typing errors. pH is here so that it is not read as a picohenry.
FAMILIAR_LABELS = {
    *DECIBELS,
    *("LSB", "div", "digit", "digits", "count", "counts", "pH", "px"),
    *("%RH", "%FS", "%vol", "NTU", "FNU", "HRA", "HRB", "HRC", "HV", "HBW", "°Bx", "CFU"),
}
