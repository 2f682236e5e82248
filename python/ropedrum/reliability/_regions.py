"""The probability of each region in which a model has no answer, where a cheap test tells which a point lies in."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base import Array, Flags
from ._mixture import ball, log_ratios, log_weights
from ._problem import Problem
from ._results import NEGLIGIBLE
from ._variables import Variables, draw, from_standard_together, stream_key
from ._variates import STANDARD_NORMAL

# Given the variables' values: which samples lie in each region, by its name. A sample lies in one at most.
RegionTest: TypeAlias = Callable[[dict[str, Array]], Mapping[str, Flags]]

# Along each axis. A plane that matters, tilted alike to three variables, still meets their axes within the last.
_RADII = np.arange(0.25, 12.01, 0.25)
_OUTPOSTS = (3.0, 6.0, 12.0)
_FARTHEST = 7.6  # Φ(−7.6) is a hundredth of NEGLIGIBLE
_SAMPLES = 4096  # for each region: a cov of about 5%


class Region(NamedTuple):
    probability: float
    variables: tuple[str, ...]  # those that lead into it
    example: dict[str, float]  # the likeliest sample in it


def outposts(problems: Sequence[Problem]) -> list[dict[str, Array]]:
    """A few values far out along each axis, for each of some problems whose variables have the same names.

    Unless one of them lies in a region, `regions` need not be asked.
    """
    points = _along_axes(len(problems[0]._joint.random), _OUTPOSTS)
    with np.errstate(all="ignore"):
        return from_standard_together([(problem._joint, points) for problem in problems])


@functools.cache
def _along_axes(size: int, radii: tuple[float, ...]) -> Array:
    axes = np.vstack([np.eye(size), -np.eye(size)])
    return np.reshape(axes[:, None] * np.array(radii)[:, None], (-1, size))


def regions(problem: Problem, test: RegionTest, seed: int) -> dict[str, Region]:
    """Those likelier than NEGLIGIBLE, the likeliest first. A region is found if some variable reaches it alone."""
    joint = problem._joint
    axes = _along_axes(len(joint.random), (1.0,))
    with np.errstate(all="ignore"):
        on_axes = test(joint.from_standard(_along_axes(len(joint.random), tuple(_RADII))))
        centres = [centre for inside in on_axes.values() for centre in _centres(axes, inside.reshape(len(axes), -1))]
        found = _sampled(joint, test, np.array(centres), seed) if centres else {}
    likely = {name: region for name, region in found.items() if region.probability >= NEGLIGIBLE}
    return dict(sorted(likely.items(), key=lambda entry: -entry[1].probability))


def _centres(axes: Array, inside: Flags) -> list[Array]:
    """Where each axis enters a region, and the nearest point of the plane through those entries."""
    entries = np.where(inside.any(axis=1), _RADII[inside.argmax(axis=1)], np.inf)
    upward, downward = 1 / entries.reshape(2, -1)
    tilt = np.where(upward >= downward, upward, -downward)
    points = [tilt / (tilt @ tilt), *(entries[:, None] * axes)[np.isfinite(entries)]]
    return [point for point in points if np.linalg.norm(point) < _FARTHEST]


def _sampled(joint: Variables, test: RegionTest, centres: Array, seed: int) -> dict[str, Region]:
    samples = len(centres) * (_SAMPLES // 2)  # a region has two centres or more
    streams = [(stream_key(seed, f"regions {name}"), STANDARD_NORMAL) for name in joint.random]
    components = [ball(centre) for centre in centres]
    points = draw(streams, 0, samples).T + np.repeat([c.mean for c in components], samples // len(centres), axis=0)
    weights = np.exp(log_weights(log_ratios(components, points), np.full(len(centres), 1 / len(centres))))
    values, found = joint.from_standard(points), {}
    for name, inside in test(values).items():
        own = np.where(inside, weights, 0)
        if own.any():
            shares = joint.importance(own @ points / own.sum())
            leading = tuple(variable for variable, share in shares.items() if share >= 0.25 * max(shares.values()))
            likeliest = int(np.argmin(np.where(inside, (points**2).sum(axis=1), np.inf)))
            example = {variable: float(value[likeliest]) for variable, value in values.items()}
            found[name] = Region(float(own.mean()), leading, example)
    return found
