"""What every part of a drum has in common."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..._base import InputError
from ._fields import Quantity, Value, read_each
from ._findings import Doubt, Rule
from ._rectangle import Rectangle

if TYPE_CHECKING:
    from ..model import Geometry


class Part:
    """Base of the frozen dataclasses that describe a drum. They compare by value.

    A part's rules, doubts and outline are read off the geometry, so they hold for sweeps and drawn drums too. They
    are asked for even where the drum lacks the part.
    """

    _table: ClassVar[str]  # its name in a case file
    _same_size: ClassVar[tuple[tuple[str, str], ...]] = ()  # pairs of fields of which only one may be given

    def __post_init__(self) -> None:
        self._note_units(self._entries().values())
        for pair in self._same_size:
            if all(getattr(self, key) is not None for key in pair):
                one, other = (f"{self._table}.{key}" for key in pair)
                raise InputError(f"{one} and {other} give the same size in two ways; leave one of them out")
        for key, kind, each, is_optional in self._numeric_fields():
            if (value := getattr(self, key)) is not None or not is_optional:
                name = f"{self._table}.{key}"
                self._set(key, read_each(name, kind, each, value) if each else kind.read(name, value))
        self._complete()

    def _complete(self) -> None:
        """Check the other fields, and fill in what follows from them."""

    @staticmethod
    def _rules(geometry: "Geometry") -> Iterator[Rule]:
        """What makes the part impossible, beyond the bounds of its single fields."""
        yield from ()

    @staticmethod
    def _doubts(geometry: "Geometry") -> Iterator[Doubt]:
        """What is possible, but must be said to the reader."""
        yield from ()

    @staticmethod
    def _outline(geometry: "Geometry") -> Iterator[Rectangle]:
        """Its metal, in half section."""
        yield from ()

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _note_units(self, typed: Iterable[object]) -> None:
        """Keep what the values tell, as they were typed, of the units that the user works in."""

    def _entries(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.__dataclass_fields__}  # type: ignore[attr-defined]

    @classmethod
    @functools.cache
    def _numeric_fields(cls) -> tuple[tuple[str, Quantity, str, bool], ...]:
        """The name and kind of each, what it lists a value for, if anything, and whether it may be None."""
        numeric = [entry for entry in fields(cls) if "kind" in entry.metadata]  # type: ignore[arg-type]
        return tuple((f.name, f.metadata["kind"], f.metadata["each"], f.default is None) for f in numeric)

    def _quantities(self, table: str) -> Iterator[tuple[str, Quantity, Value]]:
        for key, kind, _, _ in self._numeric_fields():
            if isinstance(value := getattr(self, key), tuple):
                yield from ((f"{table}.{key}[{k}]", kind, entry) for k, entry in enumerate(value))
            elif value is not None:
                yield f"{table}.{key}", kind, value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Part) and type(other) is type(self) and _same(self._entries(), other._entries())


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(value, other[key]) for key, value in one.items())
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    return bool(one == other)
