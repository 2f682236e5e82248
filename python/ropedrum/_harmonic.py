"""The barrel that `buckling` and `helical` share: its checks, and the form in which the kernels take it."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _inputs
from ._arrays import Array, Shape, broadcast, column, common_shape, table
from ._errors import InputError, warn_range
from ._inputs import require

Packed: TypeAlias = tuple[list[Array], list[Array], list[Array], int]

MAX_REFINEMENT = 16
# The springs against rotation and against warping.
ENDS = {"pinned": (0.0, 0.0), "clamped": (np.inf, 0.0), "built_in": (np.inf, np.inf)}


class Tube(NamedTuple):
    radius: Array
    wall: Array
    length: Array
    modulus: Array
    poisson: Array


@dataclass(frozen=True)
class Barrel:
    tube: Tube
    springs: tuple[Array, Array]
    rings: tuple[Array, ...]
    refinement: int
    shape: Shape

    def packed(self, shape: Shape) -> Packed:
        return (
            [column(array, shape) for array in self.tube],
            [column(array, shape) for array in self.springs],
            [table(array, shape) for array in self.rings],
            self.refinement,
        )


def checked_tube(radius: ArrayLike, wall: ArrayLike, length: ArrayLike, modulus: ArrayLike, poisson: ArrayLike) -> Tube:
    tube = Tube(
        _inputs.positive("radius", radius, "m"),
        _inputs.positive("wall", wall, "m"),
        _inputs.positive("length", length, "m"),
        _inputs.positive("modulus", modulus, "Pa"),
        _inputs.poisson_ratio(poisson),
    )
    common_shape(**tube._asdict())
    radius, wall, length = tube[:3]
    _inputs.thinner_than_radius(wall, radius)
    # Beyond these, rounding would eat into the result.
    require(radius <= 1e5 * wall, "radius must be at most 100,000 walls", radius=radius, wall=wall)
    require(length <= 1e6 * radius, "length must be at most 1,000,000 radii", length=length, radius=radius)
    require(length >= wall, "length must be at least the wall", length=length, wall=wall)
    if (radius < 7.999 * wall).any():
        warn_range(f"thin-shell theory needs a radius of 8 walls or more; got {(radius / wall).min():.3g}")
    return tube


def checked_barrel(
    tube: Tube,
    ends: str | ArrayLike,
    warping_stiffness: ArrayLike,
    rings: tuple[ArrayLike, ArrayLike, ArrayLike],
    refinement: int,
) -> Barrel:
    warping = _inputs.non_negative("warping_stiffness", warping_stiffness, "N/m**2")
    if isinstance(ends, str):
        turning, held = ENDS[_inputs.choice("ends", ends, ENDS)]
        rotation, warping = np.asarray(turning), np.asarray(warping + held)
    else:
        rotation = _inputs.non_negative("ends", ends, "N")
    named = {
        name: np.atleast_1d(_inputs.non_negative(name, value, "m"))
        for name, value in zip(("ring_positions", "ring_widths", "ring_heights"), rings, strict=True)
    }
    shape = broadcast(
        **{name: array.shape for name, array in tube._asdict().items()},
        ends=rotation.shape,
        warping_stiffness=warping.shape,
        **{name: array.shape[:-1] for name, array in named.items()},
    )
    return Barrel(
        tube,
        (rotation, warping),
        _checked_rings(tube, named),
        _inputs.count("refinement", refinement, MAX_REFINEMENT),
        shape,
    )


def _checked_rings(tube: Tube, named: dict[str, Array]) -> tuple[Array, ...]:
    """Positions, widths and heights with one entry a ring; a single width or height serves every ring."""
    positions, widths, heights = named.values()
    count = positions.shape[-1]
    if count > _inputs.MAX_RINGS:
        raise InputError(f"ring_positions may hold at most {_inputs.MAX_RINGS} rings; got {count:,}")
    for name, array in named.items():
        if array.shape[-1] not in (count, min(count, 1)):
            raise InputError(f"{name} needs one entry for each of the {count} ring_positions; got {array.shape[-1]}")
    if count:
        on_barrel("ring_positions", positions, tube.length)
        length, bore = tube.length[..., None], np.asarray(tube.radius - tube.wall / 2)[..., None]
        require(widths <= length, "ring_widths must be at most the length", ring_widths=widths, length=length)
        require(
            heights < bore, "ring_heights must be less than the inner radius", ring_heights=heights, inner_radius=bore
        )
    return tuple(array if array.shape[-1] == count else np.repeat(array, count, axis=-1) for array in named.values())


def on_barrel(name: str, x: Array, length: Array) -> None:
    """Points along the last axis must lie from 0 to `length`, give or take rounding."""
    length = length[..., None]
    inside = (x >= -1e-9 * length) & (x <= (1 + 1e-9) * length)
    require(inside, f"{name} must lie on the barrel, from 0 to length", **{name: x, "length": length})


def checked_stations(x: ArrayLike, length: Array, shape: Shape) -> tuple[Array, Shape, Shape]:
    """Stations with their axis last, the configurations' shape with them, and the shape of that axis in a result."""
    given = _inputs.real("x", x, "m")
    stations = np.atleast_1d(given)
    shape = broadcast(x=stations.shape[:-1], barrel=shape)
    on_barrel("x", stations, length)
    return stations, shape, given.shape[-1:]
