"""All the parts together: their rules, their doubts and their outline."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base import Array, InputError, Shape, show
from ._barrel import Barrel
from ._buckling import Buckling
from ._discs import Discs
from ._fatigue import Fatigue
from ._findings import Doubt, Rule, unusual
from ._flanges import Flanges
from ._grooves import ridge_volume
from ._hoist import Hoist
from ._material import Material
from ._part import Part
from ._rectangle import Rectangle
from ._ring import Ring, ring_symmetry
from ._rope import Rope
from ._shaft import Shaft
from ._study import StudySettings
from ._weld import Weld
from ._winding import Winding
from ._wire import Wire

if TYPE_CHECKING:
    from ..model import Geometry

# The first broken rule is the one that is reported, so a part comes after those that it is fitted to.
PARTS: tuple[type[Part], ...] = (
    Barrel,
    Material,
    Discs,
    Ring,
    Rope,
    Hoist,
    Winding,
    Flanges,
    Shaft,
    Weld,
    Fatigue,
    Wire,
    Buckling,
    StudySettings,
)
_FIELDS: dict[str, Mapping[str, Any]] = {
    f"{'rings' if part is Ring else part._table}.{key}": entry.metadata
    for part in PARTS
    for key, entry in part.__dataclass_fields__.items()  # type: ignore[attr-defined]
    if entry.metadata
}


def _about(path: str) -> Mapping[str, Any]:
    """What `quantity` was told of the field, whichever ring or layer it belongs to."""
    return _FIELDS.get(re.sub(r"\[[0-9]+\]", "", path), {})


def rules(geometry: "Geometry") -> Iterator[Rule]:
    for part in PARTS:
        yield from part._rules(geometry)


def enforce(all_rules: Iterable[Rule], units: str) -> None:
    """Raise the first rule that is broken, for the first drum that breaks it."""
    for rule in all_rules:
        if rule.holds is not np.True_ and not np.all(rule.holds):
            shape = np.broadcast_shapes(np.shape(rule.holds), *map(np.shape, rule.values.values()))
            index = tuple(map(int, np.unravel_index(np.argmin(np.broadcast_to(rule.holds, shape)), shape)))
            place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
            raise InputError(broken_rule(rule, shape, index, units) + place)


def broken_rule(rule: Rule, shape: Shape, index: tuple[int, ...], units: str) -> str:
    """Its text, with the values of the drum at `index` of a sweep of this `shape`."""
    found = []
    for name, values in rule.values.items():
        unit = _about(name)["kind"].unit if _about(name) else (rule.units or {}).get(name, "")
        found.append(f"{name} = {show(np.broadcast_to(values, shape)[index], unit, units)}")
    return f"{rule.text}; got {', '.join(found)}" if found else rule.text


def require_free(geometry: "Geometry", path: str) -> None:
    """Refuse to vary a field that the symmetry of a two-rope drum ties to others."""
    if geometry.winding.ropes == 2 and geometry.rings.count:
        nudged = geometry.overridden({path: geometry.values[path] * 1.01})
        if not np.all(ring_symmetry(nudged).holds):
            raise InputError(
                f"{path} cannot vary on its own: with winding.ropes = 2 the drum is solved as two mirror halves, "
                "and its rings would no longer be symmetric"
            )


def input_doubts(geometry: "Geometry") -> Iterator[Doubt]:
    """Those that need no analysis."""
    for path, value in geometry.values.items():
        if usual := _about(path).get("usual"):
            yield from unusual(geometry, "{}", value, usual, path, unit=_about(path)["kind"].unit)
    for part in PARTS:
        yield from part._doubts(geometry)


def outline(geometry: "Geometry") -> dict[str, Rectangle]:
    """The drum's metal in half section, without hubs, shaft and groove ridges.

    The names are barrel, left_disc, right_disc, rings[k], left_flange and right_flange.
    """
    return {rectangle.name: rectangle for part in PARTS for rectangle in part._outline(geometry)}


def mass(geometry: "Geometry") -> Array:
    """Of the outline and the groove ridges (kg)."""
    volume = sum(rectangle.volume for rectangle in outline(geometry).values())
    return np.asarray((volume + ridge_volume(geometry)) * geometry.material.density)
