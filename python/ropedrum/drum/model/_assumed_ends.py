"""The barrel of a case that gives no discs.

No one end is the worst for every barrel. A stiff end draws a bending moment to itself, while a soft one lets the
first turns sink and hands the flange's moment on to the barrel. So the barrel is wound with built-in, hinged and almost
free ends, and each peak is the largest of the three.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Concatenate, ParamSpec, TypeAlias

import numpy as np

from ... import _core
from ..._base import Array
from ._geometry import THICKEST_DISC, Geometry
from ._groups import DiscGeometry

_THINNEST_DISC = 1e-3  # walls
# Thickness in walls, and hub over bore: a hinge, and an end that is almost free.
_SOFT_DISCS = ((0.2, 0.95), (0.02, 0.1))
# Real discs lie between these ends, and yet may stress the barrel up to 2% more, as found on random drums.
_MARGIN = 1.03
_PEAKS: tuple[str, ...] = ("stress", "peak_load", "peak_thrust", "sections", "at_rings", "envelope", "slack_turns")
_PEAKS += tuple(_core.drum.SECTIONS)
_PLACE = ("position", "stage", "outer")  # of the peak stress

_Options = ParamSpec("_Options")
_Wind: TypeAlias = Callable[Concatenate[Geometry, Sequence[str], _Options], dict[str, Array]]


def over_assumed_ends(wind: _Wind[_Options]) -> _Wind[_Options]:
    """`wind`, for drums without discs too. Their tensions and profiles are those with built-in ends."""

    @functools.wraps(wind)
    def worse(
        geometry: Geometry, wanted: Sequence[str], /, *args: _Options.args, **options: _Options.kwargs
    ) -> dict[str, Array]:
        if geometry.discs.given:
            return wind(geometry, wanted, *args, **options)
        found = wind(_built_in(geometry), wanted, *args, **options)
        if not any(name in _PEAKS for name in wanted):
            return found
        for thickness, hub in _SOFT_DISCS:
            found = _larger(found, wind(_with_discs(geometry, thickness, hub), wanted, *args, **options))
        return found | {name: np.asarray(_MARGIN * found[name]) for name in wanted if name in ("stress", "envelope")}

    return worse


def _larger(found: dict[str, Array], other: dict[str, Array]) -> dict[str, Array]:
    peaks = {name: np.asarray(np.maximum(found[name], other[name])) for name in found if name in _PEAKS}
    moved = (name for name in found if name in _PLACE)
    return (
        found | peaks | {name: np.where(other["stress"] > found["stress"], other[name], found[name]) for name in moved}
    )


def _with_discs(geometry: Geometry, thickness: float, hub: float) -> Geometry:
    barrel = geometry.barrel
    sizes = np.asarray(thickness * barrel.wall), np.asarray(hub * barrel.inner_radius)
    return replace(geometry, discs=DiscGeometry(*sizes, given=False, built_in=np.False_))


def _built_in(geometry: Geometry) -> Geometry:
    """Held as near to the turns as the face of any disc could be. A clear length says where that is."""
    barrel, winding = geometry.barrel, geometry.winding
    plain_end = np.minimum(*geometry.end_clearances) - (winding.pitch - geometry.rope.diameter) / 2
    thickest = _THINNEST_DISC if barrel.faces_known else THICKEST_DISC
    thickness = np.clip(2 * plain_end, _THINNEST_DISC * barrel.wall, thickest * barrel.wall)
    return replace(geometry, discs=replace(geometry.discs, thickness=np.asarray(thickness), built_in=np.True_))
