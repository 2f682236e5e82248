"""What can be found wrong with a drum: a broken rule refuses it, and a doubt goes with its results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base import Array, Flags, show

if TYPE_CHECKING:
    from ..model import Geometry

ROUNDING = 1 + 1e-9  # a drum drawn exactly to a limit meets it

# What a case may give in place of a field, nearest first.
_STAND_INS = {
    "barrel.diameter": ("barrel.pitch_diameter",),
    "barrel.wall": ("barrel.inner_diameter",),
    "barrel.length": ("barrel.clear_length",),
    "winding.start": ("winding.gap",),
    "winding.tension": ("hoist.load", "winding.layer_tensions[0]"),
    "winding.rope_length": ("hoist.lift",),
}


@dataclass(frozen=True)
class Doubt:
    """Something that the reader of a result must know.

    Programs go by its `code` and by the case's `fields` that it concerns. The `sentence` is for people, and its
    wording may change. In a sweep, `where` marks the drums that it concerns.
    """

    code: str
    fields: tuple[str, ...]
    sentence: str
    where: Flags = field(default=True, compare=False, repr=False)


class Rule(NamedTuple):
    """Where it `holds`, drum by drum, and the named `values` to show beside its `text` where it does not.

    `units` has the SI unit of each value that is not a field.
    """

    holds: Flags
    text: str
    values: Mapping[str, NDArray[Any]]
    units: Mapping[str, str] | None = None


def as_given(geometry: "Geometry", path: str) -> str:
    """The field by which the case gives what `path` names."""
    if path not in geometry.values:
        for stand_in in _STAND_INS.get(path, ()):
            if stand_in in geometry.values:
                return stand_in.removesuffix("[0]")
    return path


def rule(geometry: "Geometry", holds: Flags, text: str, *paths: str) -> Rule:
    """A rule that shows those of the fields at `paths` that the drum has."""
    values = geometry.values
    given = [path if path in values else as_given(geometry, path) for path in paths]
    return Rule(holds, text, {path: values[path] for path in given if path in values})


def doubted(geometry: "Geometry", where: Flags, code: str, sentence: str, *paths: str) -> Iterator[Doubt]:
    """The doubt about the fields at `paths`, if it holds anywhere."""
    if np.any(where):
        yield Doubt(code, tuple(as_given(geometry, path) for path in paths), sentence, where)


def here(geometry: "Geometry", value: Array, unit: str = "", word: str = "here") -> str:
    """A figure for the end of a sentence, in the case's units. A sweep has no one figure."""
    return "" if np.ndim(value) else f" ({word} {show(float(value), unit, geometry.layout.units)})"


def unusual(
    geometry: "Geometry", what: str, value: Array, usual: tuple[float, float], *paths: str, unit: str = ""
) -> Iterator[Doubt]:
    """The doubt about a `value` outside the range of real drums. `what` names it, with "{}" for each of the `paths`."""
    least, most = usual
    where = (value * ROUNDING < least) | (value > most * ROUNDING)
    if np.any(where):
        named = what.format(*(as_given(geometry, path) for path in paths))
        low, high = (show(limit, unit, geometry.layout.units) for limit in usual)
        span = f"{low} to {high}" if least else f"up to {high}"
        sentence = (
            f"{named} is outside the usual range, {span}{here(geometry, value, unit)}; check the values and units"
        )
        yield from doubted(geometry, where, "unusual_value" if len(paths) == 1 else "unusual_ratio", sentence, *paths)
