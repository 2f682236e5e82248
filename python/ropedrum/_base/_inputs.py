"""The one way in for numbers: whatever a user passes becomes a checked float64 array or an InputError."""

import numbers
import operator
import reprlib
import sys
from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import MAX_VALUES, Array, check_size, extent
from ._errors import InputError, warn_range
from ._spelling import as_latin, suggestion

Flags: TypeAlias = Any  # a NumPy boolean or an array of them

# Products of several inputs then stay far from overflow, so no formula needs its own guard.
LARGEST = 1e30
SMALLEST = 1e-30

MAX_TURNS = 100_000
MAX_LAYERS = 200
MAX_RINGS = 200

STOUTEST_SHELL = 4  # radius over wall


def real(
    name: str,
    value: ArrayLike,
    unit: str = "",
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> Array:
    """`value` as a finite array within the bounds. A pint quantity is converted to the SI `unit`."""
    array = as_floats(name, value, unit)
    if array.size == 0:
        return array
    low, high = extent(array)
    if not -LARGEST <= low <= high <= LARGEST:
        require(np.isfinite(array), f"{name} must be finite", **{name: array})
        require(abs(array) <= LARGEST, f"{name} must be at most {LARGEST:g} in size", **{name: array})
    for bound, extreme, holds, words in (
        (above, low, operator.gt, "greater than"),
        (at_least, low, operator.ge, "at least"),
        (below, high, operator.lt, "less than"),
        (at_most, high, operator.le, "at most"),
    ):
        if bound is not None and not holds(extreme, bound):
            require(holds(array, bound), f"{name} must be {words} {bound:g}", **{name: array})
    return array


def positive(name: str, value: ArrayLike, unit: str = "") -> Array:
    return real(name, value, unit, above=0, at_least=SMALLEST)


def non_negative(name: str, value: ArrayLike, unit: str = "") -> Array:
    return real(name, value, unit, at_least=0)


def poisson_ratio(value: ArrayLike, name: str = "poisson") -> Array:
    return real(name, value, at_least=0, at_most=0.5)


def count(name: str, value: object, most: int, least: int = 1) -> int:
    """A single whole number; 1e6 and 60.0 count as whole."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and not _is_masked(value):
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value in (np.inf, -np.inf) or value % 1 != 0:
        raise InputError(f"{name} must be a single whole number; got {_shown(value)}")
    whole = int(value)  # type: ignore[call-overload]
    if not least <= whole <= most:
        raise InputError(f"{name} must be from {least:,} to {most:,}; got {_shown(value)}")
    return int(whole)


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    """One of the `allowed` lower-case words, given in any letter case."""
    word = as_latin(value).strip().lower() if isinstance(value, str) else None
    if word is None or word not in allowed:
        raise InputError(f"{name} cannot be {_shown(value)}; {suggestion(value, allowed)}")
    return word


def require(holds: Flags, rule: str, /, **values: ArrayLike) -> None:
    """Raise `rule` unless `holds` everywhere, with the named values at the first place where it fails."""
    if holds is np.True_ or np.all(holds):
        return
    shape = np.broadcast_shapes(np.shape(holds), *map(np.shape, values.values()))
    index = tuple(map(int, np.unravel_index(np.argmin(np.broadcast_to(holds, shape)), shape)))
    found = ", ".join(f"{name} = {np.broadcast_to(value, shape)[index]:.6g}" for name, value in values.items())
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    raise InputError(f"{rule}; got {found}{place}" if found else f"{rule}{place}")


def on_shell(name: str, points: Array, length: Array) -> Array:
    """The points along the last axis, refused if they lie outside 0 to `length` by more than rounding."""
    length = length[..., None]
    if points.size == 0 or length.size == 0 or (points.min() >= 0 and points.max() <= length.min()):
        return points
    inside = abs(points / length - 0.5) <= 0.5 + 1e-9
    require(inside, f"{name} must lie between 0 and the length", **{name: points, "length": length})
    return np.clip(points, 0, length)


def thinner_than_radius(wall: Array, radius: Array) -> None:
    require(wall < radius, "wall must be thinner than the radius", wall=wall, radius=radius)


def thin_shell(wall: Array, radius: Array) -> None:
    """Refuse an impossible wall, and warn of one too thick for shell theory."""
    if np.any(STOUTEST_SHELL * wall > radius):
        thinner_than_radius(wall, radius)
        warn_range(f"thin-shell theory is rough where the radius is less than {STOUTEST_SHELL} walls")


def as_floats(name: str, value: Any, unit: str = "") -> Array:
    """`value` as a native float64 array, not yet checked for NaN or range."""
    if type(value) is float or (type(value) is np.ndarray and value.dtype == np.float64 and value.size <= MAX_VALUES):
        return np.asarray(value)
    value = _bare(name, value, unit, depth=0)
    try:
        array = np.asarray(value)
        check_size(name, array.shape)
        if array.dtype.kind == "O" and all(_is_number(item) for item in array.flat):
            array = array.astype(np.float64)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{name} must be a number or a regular array of numbers; got {_shown(value)}") from error
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be a real number or an array of them; got {_shown(value)}")
    with np.errstate(over="ignore"):
        return np.asarray(array, dtype=np.float64)


def _bare(name: str, value: Any, unit: str, depth: int) -> Any:
    """Strip what NumPy would drop in silence, units and masks, also from the items of a list."""
    if isinstance(value, range):
        check_size(name, (len(value),))
    elif isinstance(value, list | tuple):
        if depth > 32:
            raise InputError(f"{name} is nested too deeply")
        if not set(map(type, value)) <= {float, int}:
            return [_bare(name, item, unit, depth + 1) for item in value]
    elif isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be a real number; got {value}")
    elif "pint" in sys.modules and isinstance(value, sys.modules["pint"].Quantity):
        if not value.is_compatible_with(unit):
            raise _wrong_unit(name, unit, value.units)
        in_unit = (1.0 * value.units).m_as(unit)
        return as_floats(name, value.magnitude) * in_unit
    elif "unyt" in sys.modules and isinstance(value, sys.modules["unyt"].unyt_array):
        try:
            return value.to_value(unit or "dimensionless")
        except sys.modules["unyt"].exceptions.UnitConversionError:
            raise _wrong_unit(name, unit, value.units) from None
    elif _carries_unit(value):
        raise InputError(f"{name} carries a unit that cannot be read; pass plain numbers or a pint quantity")
    elif _is_masked(value):
        require(~np.ma.getmaskarray(value), f"{name} has a masked value; fill it or leave it out")
    return value


def _wrong_unit(name: str, unit: str, found: object) -> InputError:
    return InputError(f"{name} needs {f'a unit like {unit}' if unit else 'no unit'}; got {found}")


def _carries_unit(value: object) -> bool:
    """As the values of astropy, quantities, Brian, pint-pandas and xarray do."""
    for holder in (value, getattr(value, "data", None)):  # a masked or labelled array may wrap a quantity
        own = getattr(holder, "__dict__", {})
        if any(hasattr(type(holder), mark) or mark in own for mark in ("unit", "units", "dimensionality")):
            return True
    if isinstance(value, np.ndarray) and "dim" in getattr(value, "__dict__", {}):
        return True
    labels = getattr(value, "attrs", None)
    if isinstance(labels, Mapping) and (labels.get("units") or labels.get("unit")):
        return True
    return str(getattr(value, "dtype", "")).startswith("pint")


def _is_masked(value: object) -> bool:
    return "numpy.ma" in sys.modules and bool(np.ma.is_masked(value))


def _is_number(item: object) -> bool:
    return isinstance(item, numbers.Number) and not isinstance(item, bool | complex)


def _shown(value: object) -> str:
    return "a huge number" if isinstance(value, int) and abs(value) > 10**100 else reprlib.repr(value)
