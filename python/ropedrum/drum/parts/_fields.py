"""The fields of a drum's parts: their units and bounds, and how a given value becomes a stored one."""

import contextlib
import reprlib
from collections.abc import Collection, Mapping
from dataclasses import MISSING, dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._base import (
    GRAVITY,
    LARGEST,
    SMALLEST,
    Array,
    Flags,
    InputError,
    as_floats,
    as_latin,
    count,
    real,
    require,
    suggestion,
    to_si,
)
from ...reliability import Distribution, as_distribution, from_spec

Value: TypeAlias = Any
"""Given: a number in SI, a string or pint quantity with a unit, an array of those, or a distribution.
Stored: a float, a read-only array or a Distribution, in SI."""


@dataclass(frozen=True)
class Quantity:
    """A kind of real value: its SI unit, and the closed range that is possible.

    A force that is `weighed` may be given as a mass. A `whole` number is a count, which no study draws.
    """

    unit: str
    least: float = SMALLEST
    most: float = LARGEST
    weighed: bool = False
    whole: bool = False

    def read(self, name: str, value: object, *, needs_unit: bool = False) -> Value:
        """The stored form of `value`. With `needs_unit`, as in a case file, a bare number is not taken as SI."""
        if self.whole:
            return self._counts(name, value)
        if type(value) is float and not needs_unit and self.least <= value <= self.most:
            return value  # the commonest by far, since a changed part is read again whole
        if isinstance(value, Mapping):

            def convert(key: str, entry: object, dimensional: bool) -> float:
                kind = Quantity(self.unit if dimensional else "", least=-LARGEST, weighed=self.weighed)
                return kind.single(f"{name}.{key}", entry, needs_unit=needs_unit)

            value = from_spec(name, value, convert)
        if (distribution := as_distribution(name, value)) is not None:
            self.check(f"{name} (its nominal value)", distribution.nominal)
            return distribution
        numbers = self._numbers(name, value, needs_unit)
        try:
            array = self.check(name, numbers)
        except InputError as error:
            if isinstance(value, str):  # say it as it was typed, not in SI
                raise InputError(f"{str(error).partition('; got')[0]}; got {value!r}") from None
            raise
        if array.ndim == 0:
            return float(array)
        array = array.copy()  # the caller may change theirs before a result is read
        array.flags.writeable = False
        return array

    def single(self, name: str, value: object, *, needs_unit: bool = False) -> float:
        stored = None if isinstance(value, Mapping) else self.read(name, value, needs_unit=needs_unit)
        if not isinstance(stored, float):
            raise InputError(f"{name} must be a single number; got {reprlib.repr(value)}")
        return stored

    def check(self, name: str, value: Any) -> Array:
        above = 0 if self.least == SMALLEST else None
        return real(name, value, self.unit, above=above, at_least=self.least, at_most=self.most)

    def allows(self, values: Array) -> Flags:
        within = (values >= self.least) & (values <= self.most)
        return within & (values == np.floor(values)) if self.whole else within

    def _counts(self, name: str, value: Any) -> Value:
        if not isinstance(value, list | tuple | range) and np.ndim(value) == 0:
            return whole(name, value, int(self.most), int(self.least))
        array = real(name, self._numbers(name, value, needs_unit=False))
        rule = f"{name} must be whole numbers from {self.least:,.0f} to {self.most:,.0f}"
        require(self.allows(array), rule, **{name: array})
        counts = array.astype(np.int64)
        counts.flags.writeable = False
        return counts

    def _numbers(self, name: str, value: object, needs_unit: bool, depth: int = 0) -> Any:
        if isinstance(value, str):
            return to_si(name, value, self.unit, weighed=self.weighed)
        if isinstance(value, list | tuple) and depth < 32 and (needs_unit or not set(map(type, value)) <= {float, int}):
            return [self._numbers(name, item, needs_unit, depth + 1) for item in value]
        if needs_unit and self.unit and type(value) in (int, float) and value != 0:
            return to_si(name, str(value), self.unit)  # which says that the unit is missing
        if self.weighed and hasattr(value, "units"):
            with contextlib.suppress(InputError):  # if it is no mass, it is read as a force
                return GRAVITY * as_floats(name, value, self.unit.replace("N", "kg"))
        return value


LENGTH, DISTANCE = Quantity("m"), Quantity("m", least=0)
REACH = Quantity("metre")  # a length that is shown in metres or feet
FORCE, STRESS, FACTOR = Quantity("N"), Quantity("Pa"), Quantity("")
SHARE = Quantity("", least=0, most=1)


class Field(NamedTuple):
    """A real-valued field of one drum."""

    kind: Quantity
    value: Value


def quantity(
    kind: Quantity, default: Any = MISSING, *, each: str = "", usual: tuple[float, float] | None = None
) -> Any:
    """A numeric field. With `each`, a list with one value for each of those. Outside `usual` (SI) it is doubted."""
    return field(default=default, metadata={"kind": kind, "each": each, "usual": usual})


def read_each(name: str, kind: Quantity, each: str, values: Any, *, needs_unit: bool = False) -> tuple[Value, ...]:
    if not isinstance(values, list | tuple) and (isinstance(values, str | Mapping) or np.ndim(values) != 1):
        raise InputError(f"{name} must be a list with one entry for each {each}; got {reprlib.repr(values)}")
    if len(values) > 1000:
        raise InputError(f"{name} may hold at most 1,000 entries; got {len(values):,}")
    return tuple(kind.read(f"{name}[{k}]", value, needs_unit=needs_unit) for k, value in enumerate(values))


def whole(name: str, value: object, most: int, least: int = 1) -> int:
    """A count, which may be in quotes like the quantities around it."""
    digits = isinstance(value, str) and value.strip().isdecimal() and len(value) < 40
    return count(name, int(str(value)) if digits else value, most, least)


def flag(name: str, value: object) -> bool:
    """True or false, which may be in quotes like the quantities around it."""
    word = str(value).strip().lower()
    if word not in ("true", "false"):
        raise InputError(f"{name} must be true or false; got {reprlib.repr(value)}")
    return word == "true"


def keyed(name: str, table: object, known: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    """The `table`, with its keys as `known` spells them. `name` is empty at the top of a case."""
    if not isinstance(table, Mapping):
        raise InputError(f"{name or 'a drum'} must be a table of {', '.join(known)}; got {reprlib.repr(table)}")
    prefix, entries = f"{name}." if name else "", {}
    for given, value in table.items():
        is_as_known = type(given) is str and given in known
        key = given if is_as_known else "_".join(as_latin(str(given)).lower().replace("-", " ").split())
        if key not in known:
            raise InputError(f"unknown key {f'{prefix}{given}'[:80]!r}; {suggestion(key, known)}")
        if key in entries:
            raise InputError(f"{prefix}{key} is given twice")
        entries[key] = value
    for key in required:
        if entries.get(key) is None:
            raise InputError(f"{prefix}{key} is missing")
    return entries


def listed_tables(name: str, tables: object, keys: tuple[str, ...]) -> list[tuple[str, dict[str, Any]]]:
    """Each table of a list, with its name; every one of `keys` is required."""
    if not isinstance(tables, list | tuple):
        raise InputError(f"{name} must be a list of tables with {' and '.join(keys)}; got {reprlib.repr(tables)}")
    return [(f"{name}[{k}]", keyed(f"{name}[{k}]", table, keys, required=keys)) for k, table in enumerate(tables)]


def nominal(value: Value) -> Array:
    return np.asarray(value.nominal if isinstance(value, Distribution) else value, dtype=np.float64)
