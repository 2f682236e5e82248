"""Verdicts for the least work: bounds first, and the exact response only where they leave something open."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._base import Array, Flags
from .checks import CHECKS
from .model import Bounds, Geometry, Response, bounds, coarse_bounds

_CLEAR = 1 - 1e-9  # a bound settles a drum only if it is below the limit by far more than rounding
_WORTH_KEEPING = 0.2  # coarse bounds that settle a smaller share of the drums cost more than they save

Factors = Mapping[str, Array | float]


def screen(geometry: Geometry, checks: Sequence[str]) -> dict[str, Array]:
    """{check: utilisation}, exact wherever it is 1 or more. Elsewhere it may be an upper bound below 1."""
    bounded = [name for name in checks if CHECKS[name].bound is not None]
    exact = Response(geometry)
    used = {name: CHECKS[name].utilisation(exact, _CLEAR) for name in checks if name not in bounded}
    if bounded:
        upper, unsettled = _upper_bounds(geometry, dict.fromkeys(bounded, 1.0))
        used |= upper
        if unsettled.any():
            exact = exact.where(unsettled)
            for name in bounded:
                used[name][unsettled] = CHECKS[name].utilisation(exact, _CLEAR)
    return {name: used[name] for name in checks}


def passes(geometry: Geometry, factors: Factors) -> NDArray[np.bool_]:
    """Whether the utilisation of each check, times its factor, is below 1."""
    unsettled = _upper_bounds(geometry, factors)[1]
    passed = np.array(~unsettled)
    if unsettled.any():
        exact = Response(geometry.where(unsettled))
        holds = np.ones(exact.geometry.shape, dtype=bool)
        for name, factor in _of_rows(factors, unsettled).items():
            # Nothing more need be known of a drum that has failed.
            holds &= CHECKS[name].utilisation(exact, np.where(holds, _CLEAR / factor, np.inf)) * factor < 1
        passed[unsettled] = holds
    return passed


def governing(response: Response, factors: Factors) -> NDArray[np.intp]:
    """The place in `factors` of the check with the largest factored utilisation; of two that tie, the first."""
    largest, found = np.zeros(response.geometry.shape), np.zeros(response.geometry.shape, dtype=np.intp)
    for place, (name, factor) in enumerate(factors.items()):
        factored = CHECKS[name].utilisation(response, largest * (_CLEAR / factor)) * factor
        found, largest = np.where(factored > largest, place, found), np.maximum(factored, largest)
    return found


def _upper_bounds(geometry: Geometry, factors: Factors) -> tuple[dict[str, Array], Flags]:
    """Each check's bound, and the drums that those do not show to pass."""
    coarse = None
    if geometry.shape and all(CHECKS[name].bounded_coarsely for name in factors):
        with np.errstate(invalid="ignore"):  # a drum that has none has infinite ones
            coarse = _judged(coarse_bounds(geometry), factors, _WORTH_KEEPING)
    if coarse is None or len(coarse[0]) < len(factors):
        return _judged(bounds(geometry), factors)
    upper, unsettled = coarse
    if unsettled.any():
        rows = np.nonzero(unsettled)
        closer, unsettled[rows] = _judged(bounds(geometry.where(unsettled)), _of_rows(factors, unsettled))
        for name, bound in closer.items():
            upper[name][rows] = bound
    return upper, unsettled


def _judged(known: Bounds, factors: Factors, least_share: float = 0) -> tuple[dict[str, Array], Flags]:
    """The same from the `known` bounds. It leaves out the last checks once less than this share of the drums can pass."""
    upper, settled = {}, np.ones(known.geometry.shape, dtype=bool)
    for name, factor in factors.items():
        if np.count_nonzero(settled) < least_share * settled.size:
            break
        upper[name] = CHECKS[name].upper_bound(known, _CLEAR / factor)
        settled &= upper[name] <= _CLEAR / factor
    return upper, ~settled


def _of_rows(factors: Factors, chosen: Flags) -> Factors:
    return {
        name: np.broadcast_to(factor, chosen.shape)[chosen] if np.size(factor) > 1 else np.ravel(factor)[0]
        for name, factor in factors.items()
    }
