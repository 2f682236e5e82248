"""Quantities as people type them, read into SI, and SI values shown in engineering units.

A small grammar and a closed table do the reading, so that no text is evaluated and no prefix is guessed. The
arithmetic is exact until the last step, so that "20 mm", "2 cm" and "0,02 m" give the very same float.
"""

import re
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ._errors import InputError
from ._inputs import LARGEST, SMALLEST, choice
from ._spelling import as_cyrillic, as_latin, has_cyrillic, suggestion

MAX_LENGTH = 80
SYSTEMS = ("si", "us")


class Unit(NamedTuple):
    size: Fraction  # in SI
    dimension: tuple[int, ...]  # powers of length, mass and time


_LENGTH, _MASS, _TIME, _NONE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)
_FORCE, _STRESS, _ACCELERATION = (1, 1, -2), (-1, 1, -2), (1, 0, -2)
_INCH, _POUND, _GRAVITY = Fraction("0.0254"), Fraction("0.45359237"), Fraction("9.80665")
GRAVITY = float(_GRAVITY)
_PSI = _POUND * _GRAVITY / _INCH**2

# No two of these differ by letter case alone, so a name may be typed in any case.
_TABLE: dict[tuple[int, ...], dict[str, Fraction | int]] = {
    _LENGTH: {
        "um µm μm micron microns": Fraction(1, 10**6),
        "mm millimetre millimetres millimeter millimeters": Fraction(1, 1000),
        "cm centimetre centimetres centimeter centimeters": Fraction(1, 100),
        "dm": Fraction(1, 10),
        "m metre metres meter meters": 1,
        "km": 1000,
        "thou": _INCH / 1000,
        "in inch inches": _INCH,
        "ft foot feet": 12 * _INCH,
        "yd yard yards": 36 * _INCH,
    },
    _MASS: {
        "g": Fraction(1, 1000),
        "kg kilogram kilograms": 1,
        "t tonne tonnes": 1000,
        "lb lbs pound pounds": _POUND,
    },
    _TIME: {"s sec": 1},
    _FORCE: {
        "N newton newtons": 1,
        "daN": 10,
        "kN kilonewton kilonewtons": 10**3,
        "MN meganewton meganewtons": 10**6,
        "GN": 10**9,
        "kgf kilogram_force": _GRAVITY,
        "tf metric_ton_force": 1000 * _GRAVITY,
        "lbf pound_force": _POUND * _GRAVITY,
        "kip kips klbf": 1000 * _POUND * _GRAVITY,
    },
    _STRESS: {
        "Pa pascal pascals": 1,
        "kPa kilopascal kilopascals": 10**3,
        "bar": 10**5,
        "MPa megapascal megapascals": 10**6,
        "GPa gigapascal gigapascals": 10**9,
        "psi": _PSI,
        "ksi kpsi": 10**3 * _PSI,
        "Mpsi": 10**6 * _PSI,
    },
}
UNITS = {
    name: Unit(Fraction(size), dimension)
    for dimension, sizes in _TABLE.items()
    for names, size in sizes.items()
    for name in names.split()
}
_BY_LOWER_CASE = {name.lower(): name for name in UNITS}
_RUSSIAN = {
    "мкм": "µm", "мм": "mm", "см": "cm", "дм": "dm", "м": "m", "км": "km",
    "г": "g", "кг": "kg", "т": "t", "с": "s",
    "н": "N", "дан": "daN", "кн": "kN", "мн": "MN", "кгс": "kgf", "тс": "tf",
    "па": "Pa", "кпа": "kPa", "бар": "bar", "мпа": "MPa", "гпа": "GPa",
}  # fmt: skip
# Here the letter case matters. кГ is the older sign of the kilogram-force.
_RUSSIAN_EXACT = {"мПа": "mPa", "мН": "mN", "Мм": "Mm", "кГ": "kgf"}

_WHICH_TON = "may be a metric, a short or a long ton; write tf or t if it is metric, else kip or lb"
_WHICH_MIL = "may be a millimetre or a thousandth of an inch; write mm or thou"
_AMBIGUOUS = {
    "mPa": "is a millipascal, a billionth of an MPa; write MPa or Pa",
    "mN": "is a millinewton, a billionth of an MN; write MN or N",
    "Mm": "is a megametre, a billion mm; write mm or m",
    **dict.fromkeys(("ton", "tons", "tonf"), _WHICH_TON),
    **dict.fromkeys(("mil", "mils"), _WHICH_MIL),
}

# For each SI unit: what it measures, and the unit it is shown in, in each of SYSTEMS.
_KINDS = {
    "": ("a pure number", "", ""),
    "m": ("a length", "mm", "in"),
    "metre": ("a length", "m", "ft"),  # of a rope or a lift
    "m**2": ("an area", "mm²", "in²"),
    "N": ("a force", "kN", "kip"),
    "Pa": ("a stress", "MPa", "ksi"),
    "N/m": ("a force per length", "kN/m", "lbf/in"),
    "N*m": ("a moment", "kN·m", "kip·in"),
    "kg": ("a mass", "kg", "lb"),
    "kg/m": ("a mass per length", "kg/m", "lb/ft"),
    "kg/m**3": ("a density", "kg/m³", "lb/ft³"),
    "m/s**2": ("an acceleration", "m/s²", "ft/s²"),
}

# Unicode's own normalisation will not do: it turns 10² into 102.
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹−–‑·⋅×’″”′", "+-0123456789---***'\"\"'", "\u200b\u2060\ufeff")
_QUANTITY = re.compile(
    r"""(?P<sign>[+-]?)\ ?
    (?: (?:(?P<whole>[0-9]+)[ -])? (?P<over>[0-9]+)/(?P<under>[1-9][0-9]*)
      | (?P<digits>[.,]?[0-9]+(?:[.,_'\ ][0-9]+)*\.?)
        (?:(?:[eE]|\ ?[x*]\ ?10\^)(?P<exponent>[+-]?[0-9]{1,3}))?
    )\ ?(?P<unit>(?![0-9]).*)""",
    re.VERBOSE,
)
_FACTOR = re.compile(r"([A-Za-zµμ_\u0400-\u04ff]+)(?:\^?(-?[1-4])|\^\((-?[1-4])\))?")
_INCHES = re.compile(r"""(?<![a-z])(in\.?|inch|inches|ft|foot|feet|thou)$|["'″′”’]$""")

_chosen: ContextVar[str | None] = ContextVar("units", default=None)


class _Unreadable(Exception):
    """The cause and the fix; `to_si` adds the name and the text."""


def to_si(name: str, text: str, unit: str, *, weighed: bool = False) -> float:
    """The quantity `text` in the SI `unit`, which is "" for a pure number. `name` is for messages.

    With `weighed`, a mass may stand where a force is needed, and is taken as its weight.

    >>> to_si("wall", "0,02 m", "m"), to_si("modulus", "2.1e5 N/mm²", "Pa"), to_si("cov", "7 %", "")
    (0.02, 210000000000.0, 0.07)
    """
    try:
        return _read(text, unit, weighed)
    except _Unreadable as cause:
        raise InputError(f"{name} cannot be {reprlib.repr(text)}: {cause}") from None


def display(unit: str, system: str = "si") -> tuple[float, str]:
    """The divisor and the label with which a value in the SI `unit` is shown.

    >>> display("Pa", "si"), display("m", "us")
    ((1000000.0, 'MPa'), (0.0254, 'in'))
    """
    column = 1 + SYSTEMS.index(choice("units", system, SYSTEMS))
    label = _KINDS[unit][column] if unit in _KINDS else unit
    return float(_known(label).size / _known(unit).size), label


def show(value: float, unit: str, system: str = "si") -> str:
    """A value in the SI `unit` as an engineer writes it, to four figures or to the last whole one.

    >>> show(0.020961, "m"), show(210e9, "Pa"), show(60e3, "N", "us")
    ('20.96 mm', '210000 MPa', '13.49 kip')
    """
    divisor, label = display(unit, system)
    shown = float(value) / divisor + 0.0  # turns -0 into 0
    return f"{shown:{'.0f' if 1e3 <= abs(shown) < 1e9 else '.4g'}} {label}".rstrip()


@contextmanager
def shown_in(system: str | None) -> Iterator[None]:
    """Drums made in this block word their errors and doubts in these units, not in those they were typed in."""
    token = _chosen.set(system and choice("units", system, SYSTEMS))
    try:
        yield
    finally:
        _chosen.reset(token)


def chosen_system() -> str | None:
    """That of the enclosing `shown_in`."""
    return _chosen.get()


def in_inches(value: object) -> bool:
    """Whether a length is typed in inches or feet, be it in a list or in a distribution's table."""
    if value is None or type(value) is float:
        return False
    if isinstance(value, dict | list | tuple):
        entries = list(value.values()) if isinstance(value, dict) else value[:1]
        return any(isinstance(entry, str) and in_inches(entry) for entry in entries)
    text = value if isinstance(value, str) else str(getattr(value, "units", ""))
    return _INCHES.search(text.strip().lower()) is not None


def _read(text: str, unit: str, weighed: bool) -> float:
    if len(text) > MAX_LENGTH:
        raise _Unreadable(f"it is longer than {MAX_LENGTH} characters; {_advice(unit)}")
    match = _QUANTITY.fullmatch(_plain(text))
    if match is None:
        raise _Unreadable(f"it does not begin with a finite number; {_advice(unit)}")
    size = _size(match["unit"], unit, weighed)
    # Nobody gives a rope's pull to a thousandth of a newton, but much of Europe writes 60 kN as 60.000 N.
    if unit == "N" and size <= 10 and not match["exponent"]:
        _refuse_lone_mark(match["digits"] or "", ".", "point")
    value = _number(match) * size
    if value and not SMALLEST <= value <= LARGEST:
        raise _Unreadable(f"its size in SI units must be from {SMALLEST:g} to {LARGEST:g}, or 0")
    return float(-value if match["sign"] == "-" else value)


def _plain(text: str) -> str:
    """One spelling for each kind of space, sign and power."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text).translate(_PLAIN).replace("**", "^")
    text = re.sub(r"(?<=[0-9])(?:[еЕ](?=[-+]?[0-9])| ?х(?= ?10))", lambda sign: as_latin(sign[0]), text)
    return re.sub(r" ?([/^*]) ?", r"\1", " ".join(text.split()))


def _number(match: re.Match[str]) -> Fraction:
    if match["digits"]:
        return _decimal(match["digits"]) * Fraction(10) ** int(match["exponent"] or 0)
    fraction = Fraction(int(match["over"]), int(match["under"]))
    if fraction >= 1:
        raise _Unreadable("a fraction must be less than one, as in '1 1/4 in'; or write a decimal")
    return int(match["whole"] or 0) + fraction


def _decimal(digits: str) -> Fraction:
    """Digits with a decimal point or comma, and perhaps a mark between thousands."""
    _refuse_lone_mark(digits, ",", "comma")
    for point, others in ((r"\.", ","), (",", ".")):
        whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?P<mark>[{others}_' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
        match = re.fullmatch(rf"(?P<whole>{whole})(?:{point}(?P<part>(?:[0-9]{{3}} )*[0-9]*))?", digits)
        if match:
            part = (match["part"] or "").replace(" ", "")
            return Fraction(int(re.sub("[^0-9]", "", match["whole"]) + part), 10 ** len(part))
    raise _Unreadable("its digits are not grouped in threes; write one number, with nothing between its digits")


def _refuse_lone_mark(digits: str, mark: str, word: str) -> None:
    if re.fullmatch(f"[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}", digits):
        whole, part = digits.split(mark)
        raise _Unreadable(
            f"it is ambiguous, since the {word} may mark thousands or decimals; write {whole}{part} or {whole}.{part}0"
        )


def _size(typed: str, unit: str, weighed: bool) -> Fraction:
    """How many of `unit` make one of the unit as typed."""
    wanted = _known(unit)
    if not typed and unit:
        raise _Unreadable(f"it has no unit; {_advice(unit)}")
    found = Unit(_GRAVITY, _ACCELERATION) if typed == "g" and wanted.dimension == _ACCELERATION else _parse(typed)
    if found.dimension == wanted.dimension:
        return found.size / wanted.size
    if tuple(a - b for a, b in zip(wanted.dimension, found.dimension, strict=True)) == _ACCELERATION and typed:
        if weighed:
            return found.size * _GRAVITY / wanted.size
        raise _Unreadable(
            f"{typed!r} has a mass where a force is needed; write kgf for kg, tf for t and lbf for lb, or use newtons"
        )
    kind = next((words[0] for si, words in _KINDS.items() if _known(si).dimension == found.dimension), None)
    raise _Unreadable(f"it has the wrong dimension{f', that of {kind}' if kind else ''}; {_advice(unit)}")


def _parse(typed: str) -> Unit:
    """Names with small whole powers, multiplied, and then divided by one name after each slash."""
    if typed.lower() in ("", "%", "percent"):
        return Unit(Fraction(1, 100 if typed else 1), _NONE)
    if has_cyrillic(typed):
        typed = typed.removesuffix(".")
    if per_batch := re.fullmatch(r"(.+/)(100|1000) ?([^0-9/]+)", typed):  # as in a rope catalogue's kg/100 m
        size, dimension_of_one = _parse(per_batch[1] + per_batch[3])
        return Unit(size / int(per_batch[2]), dimension_of_one)
    above, *below = {'"': "in", "''": "in", "'": "ft", "in.": "in"}.get(typed, typed).split("/")
    terms = [(term, 1) for term in re.split("[* ]", above) if above != "1"]
    terms += [(term[1:-1] if term[:1] + term[-1:] == "()" else term, -1) for term in below]
    size, dimension = Fraction(1), list(_NONE)
    for term, side in terms:
        match = _FACTOR.fullmatch(term)
        if match is None:
            raise _Unreadable(f"{typed!r} is not a unit; write one number and one unit, such as mm, kN or N/mm^2")
        named, power = _named(match[1]), side * int(match[2] or match[3] or 1)
        size *= named.size**power
        dimension = [total + power * own for total, own in zip(dimension, named.dimension, strict=True)]
    return Unit(size, tuple(dimension))


def _named(word: str) -> Unit:
    latin = _from_russian(word) if has_cyrillic(word) else word
    doubt = _AMBIGUOUS.get(latin) or _AMBIGUOUS.get(latin.lower())
    if doubt:
        raise _Unreadable(f"{word!r} {doubt}")
    if latin.lower() not in _BY_LOWER_CASE:
        symbols = [names.split()[0] for sizes in _TABLE.values() for names in sizes]
        raise _Unreadable(f"{word!r} is not a known unit; {suggestion(word, symbols)}")
    return UNITS[_BY_LOWER_CASE[latin.lower()]]


def _from_russian(word: str) -> str:
    """The Latin sign of a unit in Cyrillic letters, or in a mixture of the two alphabets."""
    russian = as_cyrillic(word)
    return _RUSSIAN_EXACT.get(russian) or _RUSSIAN.get(russian.lower()) or as_latin(word)


@cache
def _known(unit: str) -> Unit:
    """A unit that the package itself names."""
    return _parse(_plain(unit))


def _advice(unit: str) -> str:
    if not unit:
        return "write a pure number, such as 0.07 or '7 %'"
    kind, si, us = _KINDS.get(unit, ("a number", unit, unit))
    return f"write {kind} with its unit, such as {si}" + (f" or {us}" if us != si else "")
