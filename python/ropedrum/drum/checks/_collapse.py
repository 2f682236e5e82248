"""The ultimate state of a steel barrel: its plastic limit load, weakened by buckling."""

from functools import partial

import numpy as np

from ..._base import Array, Flags
from ..model import Bounds, Response, collapse_gain, midspan_moment, once_for_each, torque
from ._check import Check
from ._stability import buckling_range, buckling_utilisation, few_above, known_utilisation


def _plastic_squared(response: Response | Bounds) -> Array:
    """The square of the mean stresses' von Mises value over the strength."""
    geometry, extremes = response.geometry, response.extremes
    radius, winding = geometry.barrel.radius, geometry.winding
    # Forces per length of circumference. A bound does without the gain, which is at least 1.
    hoop = extremes.peak_load / winding.pitch
    if isinstance(response, Response):
        hoop = hoop / collapse_gain(geometry)
    # A fully plastic tube carries its beam moment by an even tension on one half, and a compression on the other.
    axial = (extremes.thrust / (2 * np.pi) + winding.tension * (midspan_moment(geometry) / 4) / radius) / radius
    shear = torque(geometry) / radius**2
    squared = hoop * (hoop + axial) + axial**2 + 3 / (2 * np.pi) ** 2 * shear**2
    return np.asarray(squared / (geometry.barrel.wall * geometry.material.strength) ** 2)


_exact_plastic = once_for_each(_plastic_squared)


def _utilisation(response: Response | Bounds, enough: Array | float) -> Array:
    plastic = _exact_plastic(response) if isinstance(response, Response) else _plastic_squared(response)
    used = np.sqrt(plastic + known_utilisation(response) ** 2)
    if few_above(used, enough, response):
        return np.asarray(used)
    left_for_buckling = np.sqrt(np.maximum(np.square(enough) - plastic, 0))
    return np.asarray(np.sqrt(plastic + buckling_utilisation(response, left_for_buckling) ** 2))


def _bracket(response: Response, effort: int, rows: Flags) -> tuple[Array, Array]:
    plastic, (least, most) = _exact_plastic(response), buckling_range(response, effort, rows)
    return np.sqrt(plastic + least**2), np.sqrt(plastic + most**2)


CHECK = Check(
    name="collapse",
    applies=lambda geometry: not geometry.material.brittle,
    assumes=(
        "Collapse is the barrel's ultimate state: the limit load of a ductile steel with no hardening, combined with "
        "buckling as the root of the sum of their squares. The rope sheds no load as the barrel yields.",
    ),
    compute=partial(_utilisation, enough=0.0),
    bound=partial(_utilisation, enough=1.0),
    shortcut=_utilisation,
    bracket=_bracket,
)
