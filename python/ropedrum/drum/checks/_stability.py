"""The barrel's critical pressure, found only as exactly as a check needs it, and shared by those that do."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import buckling
from ..._base import Array, Flags
from ..model import Bounds, Geometry, Response, added_end, once_for_each
from ._check import EFFORTS

_RIGID = 1e4  # times the modulus: an axial spring far stiffer than any barrel
_ABOVE = 1 + 1e-12  # a bound must clear what is needed by more than rounding
_FEW = 1 / 64  # of the drums. So few are cheaper to leave open than to bound more closely.

# The ways to the critical pressure. Each costs about four times the last.
_ANY_LOAD, _OWN_LOAD, _EXACT = EFFORTS


class _Known(NamedTuple):
    """The critical pressure lies from `low` to `high`, after this `effort` in full."""

    low: Array
    high: Array
    effort: NDArray[np.int8]

    def spread_over(self, shape: tuple[int, ...]) -> "_Known":
        """A copy with an entry for each drum."""
        return _Known(np.full(shape, self.low), np.full(shape, self.high), np.full(shape, self.effort))


class _Memory:
    """What is known so far. It is replaced as a whole, so that threads may share it."""

    def __init__(self, geometry: Geometry) -> None:
        plain = buckling.least_pressure(_barrel(geometry, np.zeros(())), needed=0)
        self.known = _Known(plain, np.array(np.inf), np.zeros((), np.int8))
        self.area = geometry.winding.pitch * geometry.buckling.knockdown * geometry.barrel.radius


_memory = once_for_each(_Memory)


def critical_pressure(response: Response) -> Array:
    """The peak pressure, spread as the full drum spreads it, that buckles the perfect barrel."""
    return np.broadcast_to(_improved(response, _EXACT, np.True_).low, response.geometry.shape)


def known_utilisation(response: Response | Bounds) -> Array:
    """An upper bound, from what is known so far."""
    memory = _memory(response.geometry)
    return np.asarray(response.extremes.peak_load / (memory.area * memory.known.low))


def buckling_utilisation(response: Response | Bounds, enough: Array | float) -> Array:
    """Exact wherever it is above `enough`, and elsewhere an upper bound. From `Bounds` it is a bound everywhere."""
    used = known_utilisation(response)
    for effort in EFFORTS[:1] if isinstance(response, Bounds) else EFFORTS:
        if few_above(used, enough, response):
            break
        short = used > enough / _ABOVE
        with np.errstate(divide="ignore", invalid="ignore"):
            needed = _memory(response.geometry).known.low * used * _ABOVE / enough
        # No bound reaches an infinite pressure.
        _improved(response, effort, short if effort == _EXACT else short & (needed < np.inf), needed)
        used = known_utilisation(response)
    return used


def few_above(used: Array, enough: Array | float, response: Response | Bounds) -> bool:
    """Whether this upper bound needs no more work: it is above `enough` nowhere or, of `Bounds`, in few drums."""
    above = used > enough / _ABOVE
    return bool(np.count_nonzero(above) <= (_FEW * np.size(above) if isinstance(response, Bounds) else 0))


def buckling_range(response: Response, effort: int, rows: Flags) -> tuple[Array, Array]:
    """The least and the most that the utilisation can be, after this effort on the drums of these `rows`."""
    known = _improved(response, effort, rows) if effort else _memory(response.geometry).known
    demand = response.extremes.peak_load / _memory(response.geometry).area
    return np.asarray(demand / known.high), np.asarray(demand / known.low)


def _improved(response: Response | Bounds, effort: int, rows: Flags, needed: Array | None = None) -> _Known:
    """What is known after this effort on these `rows`. The first effort may stop once it has what is `needed`."""
    geometry, memory = response.geometry, _memory(response.geometry)
    rows = np.broadcast_to(rows & (memory.known.effort < effort), geometry.shape)
    if not rows.any():
        return memory.known
    low, high, efforts = known = memory.known.spread_over(geometry.shape)
    whole = rows.all() and isinstance(response, Response)
    chosen = response if whole and isinstance(response, Response) else response.where(rows)
    index = ... if whole else rows
    if effort == _EXACT:
        low[index] = high[index] = _eigenvalue(chosen)
    elif effort == _OWN_LOAD:
        least, high[index] = _under_own_load(chosen)
        low[index] = np.maximum(low[index], least)
    else:
        enough = np.inf if needed is None else np.broadcast_to(needed, geometry.shape)[index]
        low[index] = np.maximum(low[index], _under_any_load(chosen, enough))
    if effort != _ANY_LOAD or needed is None:
        efforts[index] = effort
    memory.known = known
    return known


def _under_any_load(response: Response, needed: Array | float) -> Array:
    """A bound with the help of the rings and the discs, for which the drum need not be wound."""
    return buckling.least_pressure(_barrel(response.geometry, _end_spring(response)), needed)


def _under_own_load(response: Response) -> tuple[Array, Array]:
    return buckling.pressure_bounds(_barrel(response.geometry, _end_spring(response)), _turns(response))


def _eigenvalue(response: Response) -> Array:
    return buckling.wound_pressure(_barrel(response.geometry, _end_spring(response)), _turns(response))


def _turns(response: Response) -> buckling.Turns:
    winding = response.geometry.winding
    start = winding.start + added_end(response.geometry)
    return buckling.Turns(start, winding.pitch, response.loads, winding.ropes, winding.turns)


def _end_spring(response: Response) -> Array:
    """Discs that are only assumed get no credit."""
    return response.end_rotation if response.geometry.discs.given else np.zeros(())


def _barrel(geometry: Geometry, end_spring: Array) -> buckling.DrumBarrel:
    barrel, material, rings = geometry.barrel, geometry.material, geometry.rings
    warping = material.modulus * _RIGID if geometry.buckling.warping_held else np.zeros(())
    tube = barrel.radius, barrel.wall, geometry.buckling_length, material.modulus, material.poisson
    positions = rings.position + added_end(geometry)[..., None]
    return buckling.DrumBarrel(*tube, end_spring, warping, positions, rings.width, rings.height)
