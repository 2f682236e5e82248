"""Verdicts for the least work: bounds first, and the exact response only where they leave something open."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._base import Array, Flags
from ._blocks import Factors, fits_one_block, in_blocks
from .checks import CHECKS, EFFORTS
from .model import Bounds, Geometry, Response, bounds, coarse_bounds

_CLEAR = 1 - 1e-9  # a bound settles a drum only if it is below the limit by far more than rounding
_WORTH_KEEPING = 0.2  # coarse bounds that settle a smaller share of the drums cost more than they save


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
    return in_blocks(_passes, geometry, factors)


def _passes(geometry: Geometry, factors: Factors) -> NDArray[np.bool_]:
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
    if response.is_wound or fits_one_block(response.geometry):
        return _governing(response, factors)
    return in_blocks(lambda part, own: _governing(Response(part), own), response.geometry, factors)


def _governing(response: Response, factors: Factors) -> NDArray[np.intp]:
    """A costly check is narrowed down only as far as it takes to tell it from the others."""
    if costly := [name for name in factors if CHECKS[name].bracket is not None]:
        response.expect_loads()
    undecided, ranges = np.ones(response.geometry.shape, dtype=bool), {}
    for effort in (0, *EFFORTS):
        for name in costly if effort else factors:
            least, most = CHECKS[name].between(response, effort, undecided)
            ranges[name] = least * factors[name], most * factors[name]
        found, undecided = _highest(list(ranges.values()))
        if not undecided.any():
            break
    return found


def _highest(ranges: Sequence[tuple[Array, Array]]) -> tuple[NDArray[np.intp], Flags]:
    """The place of the range that reaches highest, and where another's values may yet be the higher."""
    (least, most), found, second = ranges[0], np.zeros((), dtype=np.intp), np.array(-np.inf)
    for place, (own_least, own_most) in enumerate(ranges[1:], 1):
        higher, second = own_most > most, np.maximum(second, np.minimum(own_most, most))
        found, least = np.where(higher, place, found), np.where(higher, own_least, least)
        most = np.maximum(own_most, most)
    return np.broadcast_to(found, np.shape(most)), np.asarray(second > least * _CLEAR)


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
    """The same from the `known` bounds. It leaves out the last checks once less than this share can pass."""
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
