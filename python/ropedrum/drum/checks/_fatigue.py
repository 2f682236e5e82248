"""Fatigue at each place of the drum's ends that cracks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce

import numpy as np

from ..._base import Array
from ..model import Amplitudes, Bounds, Geometry, OnShaft, Response, rotating
from ..parts import NO_SHAFT, Doubt
from ._check import Check, needed
from ._criterion import DISCS, beam_shear, margin, torsion
from ._runs import runs
from ._sn_curves import Curve, OneSlope, TwoSlopes

_MOST_VALUES = 2**17  # drums × nodes in one go, which keeps a large sweep within the memory


def fatigue_damage(response: Response | Bounds) -> dict[str, Array]:
    """{place: Miner's sum}. A cycle has one slow range, and a reversal for each revolution on and off again."""
    geometry = response.geometry
    duty = needed(geometry.fatigue)
    curve: Curve = (OneSlope if duty.slopes == 1 else TwoSlopes)(duty.spectrum)
    weights, turning = _weights(geometry), _damage_in_blocks(geometry, curve)
    return {
        place: np.asarray(duty.cycles * (curve.damage(slow * weights[place]) + 2 * turning.get(place, 0.0)))
        for place, slow in _slow_ranges(response).items()
    }


def _weights(geometry: Geometry) -> dict[str, Array]:
    """From a stress range of the winding to the duty's, over the place's category. A duty with a tension of its own
    scales every tension of the winding alike."""
    duty = needed(geometry.fatigue)
    scale = 1.0 if duty.tension is None else duty.tension / geometry.winding.tension
    return {place: scale / category for place, category in duty.categories.items()}


def _slow_ranges(response: Response | Bounds) -> dict[str, Array]:
    """From the lowest stress of a cycle to its highest: the winding's range, the rotating stress and the torque."""
    geometry, extremes = response.geometry, response.extremes
    barrel, discs, raised = geometry.barrel, geometry.discs, margin(geometry)
    turning, twice = rotating(geometry).worst, 2 * geometry.winding.tension

    def combined(winding: Array, amplitude: Array, shear_squared: Array) -> Array:
        return np.sqrt((winding * raised + twice * amplitude) ** 2 + 3 * shear_squared)

    def around_barrel(thickness: Array) -> Array:
        return torsion(geometry, barrel.radius, thickness) + beam_shear(geometry, twice * turning.force, thickness)

    shear_squared = around_barrel(barrel.wall) ** 2
    ranges = {"barrel_toe": combined(extremes.barrel_at_disc.range, turning.barrel_at_disc, shear_squared)}
    if geometry.weld is not None:
        shear_squared = around_barrel(geometry.weld.throat) ** 2 + (extremes.seam_shear.range * raised) ** 2
        ranges["throat"] = combined(extremes.seam.range, turning.seam, shear_squared)
    at_rim, at_hub = (torsion(geometry, radius, discs.thickness) for radius in (barrel.inner_radius, discs.hub_radius))
    ranges["disc_toe"] = combined(extremes.disc_at_barrel.range, turning.disc_at_barrel, at_rim**2)
    ranges["hub"] = combined(extremes.disc_at_hub.range, turning.disc_at_hub, at_hub**2)
    if geometry.flanges is not None:
        ranges["flange_root"] = extremes.flange_root.range * raised
    return ranges


def _damage_in_blocks(geometry: Geometry, curve: Curve) -> dict[str, Array]:
    drums, block = math.prod(geometry.shape), _MOST_VALUES // len(curve.nodes)
    if drums <= block:
        return _damage_of_winding_on(geometry, curve)
    sums: dict[str, Array] = defaultdict(lambda: np.zeros(drums))
    for first in range(0, drums, block):
        chosen = np.zeros(drums, dtype=bool)
        chosen[first : first + block] = True
        for place, damage in _damage_of_winding_on(geometry.where(chosen.reshape(geometry.shape)), curve).items():
            sums[place][first : first + block] = damage
    return {place: total.reshape(geometry.shape) for place, total in sums.items()}


def _damage_of_winding_on(geometry: Geometry, curve: Curve) -> dict[str, Array]:
    """Of the revolutions alone, each with the rope in its own place and at its own tension, at the worse end."""
    drum, weights, axes = rotating(geometry), _weights(geometry), len(geometry.shape)
    sums: dict[str, Array] = {}
    for run in runs(geometry, curve.nodes):
        for place, amplitude in _reversing(geometry, drum.at(run.positions)).items():
            ranges = amplitude * (2 * weights[place] * run.tensions)
            mean = curve.mean_damage(ranges) if ranges.ndim > axes else curve.damage(ranges)
            sums[place] = sums.get(place, 0.0) + run.revolutions * mean
    return {place: total.max(axis=0) if total.ndim > axes else total for place, total in sums.items()}


def _reversing(geometry: Geometry, amplitudes: Amplitudes) -> dict[str, Array]:
    """By the place, under a unit pull.

    The barrel's shear peaks a quarter turn from its bending, so the larger counts. Without a shaft the bending is
    only an estimate, and the two are taken together.
    """
    combine = np.maximum if isinstance(rotating(geometry), OnShaft) else np.hypot

    def with_shear(stress: Array, thickness: Array) -> Array:
        return np.asarray(combine(stress, amplitudes.force * beam_shear(geometry, np.sqrt(3), thickness)))

    found = {"barrel_toe": with_shear(amplitudes.barrel_at_disc, geometry.barrel.wall)}
    if geometry.weld is not None:
        found["throat"] = with_shear(amplitudes.seam, geometry.weld.throat)
    return found | {"disc_toe": amplitudes.disc_at_barrel, "hub": amplitudes.disc_at_hub}


def _utilisation(response: Response | Bounds) -> Array:
    return reduce(np.maximum, fatigue_damage(response).values())


def _doubts(response: Response) -> Iterator[Doubt]:
    if response.geometry.shaft is None:
        yield NO_SHAFT


CHECK = Check(
    name="fatigue",
    needs=("fatigue.detail_category", "fatigue.cycles", *DISCS),
    assumes=(
        "Fatigue is Miner's sum of structural stresses, without the notch of the weld itself, at the worst of the "
        "barrel's toe, the weld's throat, the disc's toe, the hub and the flange's root. A cycle is from the dead "
        "turns to full and back, under load both ways. The categories are not reduced for thick plates.",
    ),
    doubts=_doubts,
    compute=_utilisation,
    bound=_utilisation,
    bounded_coarsely=False,
)
