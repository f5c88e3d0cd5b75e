"""The units that are interpreted, with exact factors (SI Brochure tables 2, 4 and 8; NIST SP 811 appendix B)."""

from fractions import Fraction

from calculations.engine.numbers import PI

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

_PRESSURE = (-1, 1, -2)
_ENERGY = (2, 1, -2)
_FORCE = (1, 1, -2)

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

PREFIXED = {name: entry for names, entry in _TAKE_PREFIXES.items() for name in names.split()}
NAMED = PREFIXED | {name: entry for names, entry in _STAND_ALONE.items() for name in names.split()}

# An angle and a count of turns are both plain numbers, but 1 rad/s is not 1 Hz.
ANGLES = {"rad", "sr", "gon", "°", "deg", "degree", "degrees", "′", "'", "arcmin", "″", '"', "''", "′′", "arcsec"}
TURNS = {"Hz", "rpm", "RPM"}

# Labels that are surely meant. pH is here so that it is not read as a picohenry.
FAMILIAR_LABELS = {
    *("dB", "dBm", "dBc", "dBV", "dBµV", "dBA", "LSB", "div", "digit", "digits", "count", "counts", "pH", "px"),
    *("%RH", "%FS", "%vol", "NTU", "FNU", "HRA", "HRB", "HRC", "HV", "HBW", "°Bx", "CFU"),
}
