"""The one caller of the drum kernel. rust/core/src/drum/output.rs says what each of its outputs holds."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import Array, Shape, allocate, broadcast, check_size, column, table
from ._assumed_ends import over_assumed_ends
from ._geometry import Geometry
from ._rotating import beam_supports
from ._stiffness import hoop_gain
from ._thrust import ThrustLaws, thrust_laws, wedge_slope

SECTIONS: Sequence[str] = _core.drum.SECTIONS
_NOTHING = np.empty(0)
_STATIONS_AT_ONCE = 5000  # each is a node of a few kilobytes in the kernel


class _Options(NamedTuple):
    most_turns: int
    most_layers: int
    two_ropes: bool
    combined: bool
    brittle: bool
    bounds_only: bool
    no_thrust: bool
    proportional_thrust: bool
    wedge_thrust: bool


def end_rotation(geometry: Geometry) -> Array:
    """The rotational spring of a disc and its joint, per length of the barrel's circumference. A flange is left out."""
    sizes = _joint(geometry, flanged=False)
    shape = np.broadcast_shapes(*(size.shape for size in sizes.values()))
    rotation = allocate(shape)
    _core.drum.joint_rotation(rotation.size, _columns(sizes | {"give": np.ones(())}, shape), rotation)
    return np.divide(geometry.material.modulus, rotation * geometry.barrel.radius)


@over_assumed_ends
def wind(
    geometry: Geometry,
    wanted: Sequence[str],
    *,
    combined: bool = False,
    bounds_only: bool = False,
    stations: Array = _NOTHING,
) -> dict[str, Array]:
    """The `wanted` outputs, from the rope's pressure alone or `combined` with the other loads."""
    shape, (turns, layers) = broadcast(drum=geometry.shape, x=stations.shape[:-1]), _most(geometry)
    axes: dict[str, Shape] = {
        "sections": (len(SECTIONS), len(_core.drum.FIGURES)),
        "at_rings": (2,),
        "envelope": stations.shape[-1:],
        "tensions": (layers, turns),
        "loads": (turns,),
        "wedge_forces": (layers,),
        "profile": (stations.shape[-1], 3),
        "ring_forces": (geometry.rings.count,),
        "disc_forces": (2, 2),
    }
    outputs = {name: allocate(shape + axes.get(name, ())) for name in wanted}
    inputs = _inputs(geometry, shape, combined, bounds_only, stations)
    _core.drum.wind(math.prod(shape), *inputs, [outputs.get(name, np.empty(0)) for name in _core.drum.OUTPUTS])
    return outputs


@over_assumed_ends
def bound_coarsely(geometry: Geometry, wanted: Sequence[str]) -> dict[str, Array]:
    """The `wanted` ones of the peaks and of the `SECTIONS`' equivalent stresses; infinite where there is no bound."""
    outputs, names = {name: allocate(geometry.shape) for name in wanted}, (*_core.drum.COARSE_OUTPUTS, *SECTIONS)
    inputs = _inputs(geometry, geometry.shape, True, True, _NOTHING)
    _core.drum.coarse_bounds(math.prod(geometry.shape), *inputs, [outputs.get(name, np.empty(0)) for name in names])
    return outputs


def at_stations(geometry: Geometry, wanted: str, x: Array, *, combined: bool = False) -> Array:
    """The "envelope" or the "profile" at the stations `x`, as [..., station, figure]."""
    shape, figures = broadcast(drum=geometry.shape, x=x.shape[:-1]), 3 if wanted == "profile" else 1
    check_size("the result", (*shape, x.shape[-1]))
    if geometry.winding.ropes == 2:
        x = np.minimum(x, geometry.barrel.length[..., None] - x)
    order = np.argsort(x, axis=-1)
    found = np.empty((*shape, x.shape[-1], figures))
    for first in range(0, x.shape[-1], _STATIONS_AT_ONCE):
        chosen = order[..., first : first + _STATIONS_AT_ONCE]
        values = wind(geometry, (wanted,), combined=combined, stations=np.take_along_axis(x, chosen, axis=-1))[wanted]
        places = np.broadcast_to(chosen, (*shape, chosen.shape[-1]))[..., None]
        np.put_along_axis(found, places, values.reshape(*shape, chosen.shape[-1], figures), axis=-2)
    return found


def _inputs(
    geometry: Geometry, shape: Shape, combined: bool, bounds_only: bool, stations: Array
) -> tuple[_Options, dict[str, Array], dict[str, Array]]:
    barrel, material, rope, winding = geometry.barrel, geometry.material, geometry.rope, geometry.winding
    laws = thrust_laws(geometry) if combined else ThrustLaws()
    overhang, end_lever = beam_supports(geometry) if combined else (np.zeros(()), np.zeros(()))
    columns = _joint(geometry, flanged=geometry.flanges is not None) | {
        "length": barrel.length,
        "hoop_gain": hoop_gain(geometry),
        "modulus": material.modulus,
        "strength_ratio": material.strength_ratio,
        "turns": winding.turns,
        "layers": winding.layers,
        "top_turns": winding.top_turns,
        "dead_turns": np.floor(winding.dead_turns),
        "pitch": winding.pitch,
        "start": winding.start,
        "first_radius": winding.first_radius,
        "rise": winding.rise,
        "rope_diameter": rope.diameter,
        "rope_stiffness": rope.stiffness,
        "rope_compliance": np.zeros(()) if rope.transverse_modulus is None else 1 / rope.transverse_modulus,
        "rope_weight": winding.rope_weight,
        "overhang": overhang,
        "end_lever": end_lever,
        "wedge_slope": wedge_slope(geometry),
    }
    if geometry.weld is not None:
        columns["seam"] = geometry.weld.throat
    tables = {
        "ring_positions": geometry.rings.position,
        "ring_widths": geometry.rings.width,
        "ring_heights": geometry.rings.height,
        "tension": winding.layer_tensions,
        "force_per_load": laws.force_per_load,
        "moment_per_load": laws.moment_per_load,
        "wedge_levers": laws.wedge_levers,
        "stations": stations,
    }
    counts, thrust = (*_most(geometry), winding.ropes == 2), (laws.none, laws.dnv, laws.pack)
    options = _Options(*counts, combined, material.brittle, bounds_only, *thrust)
    return options, _columns(columns, shape), {name: table(value, shape) for name, value in tables.items()}


def _most(geometry: Geometry) -> tuple[int, int]:
    """The most turns and layers that any of the drums has."""
    return int(geometry.winding.turns.max(initial=1)), int(geometry.winding.layers.max(initial=1))


def _joint(geometry: Geometry, *, flanged: bool) -> dict[str, Array]:
    sizes = {
        "outer_radius": geometry.barrel.outer_radius,
        "wall": geometry.barrel.wall,
        "poisson": geometry.material.poisson,
        "disc_thickness": geometry.discs.thickness,
        "hub_radius": geometry.discs.hub_radius,
        "give": np.where(geometry.discs.built_in, 0.0, 1.0),
    }
    if flanged and geometry.flanges is not None:
        sizes |= {"flange_thickness": geometry.flanges.thickness, "flange_radius": geometry.flanges.diameter / 2}
    return sizes


def _columns(values: Mapping[str, np.typing.ArrayLike], shape: Shape) -> dict[str, Array]:
    return {name: column(np.asarray(value, dtype=np.float64), shape) for name, value in values.items()}
