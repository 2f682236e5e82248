"""The design points of several smooth modes at once, in a few batches of analyses.

It takes the steps of Rackwitz and Fiessler (1978), which suit a margin that is nearly a plane, as the logarithm of a
structure's utilisation is. It does not insist: where they do not settle, the caller turns to the general search.
"""

import functools
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, slices
from ._modes import Modes, Run
from ._sharing import shared, stacked
from ._variables import draw, stream_key
from ._variates import STANDARD_NORMAL

FAIR_SHARE = 0.05

_DIFFERENCE = 1e-3  # in standard deviations, as are the other lengths here
_SETTLED = 0.03  # β is then right to about the square of this
_ROUGHLY_SETTLED = 0.1  # as a share of the radius, for a search that need only show that nothing fails within reach
_MOST_STEPS = 24
_LEAST_SHARE = 1e-4  # of the likeliest design point's probability: what is rarer still is out of reach
_STRAY_SHARE = 0.01  # a failure with no plane matters if the density there is this share of that at the design point
_OWN_REGION = 0.5  # a failure so far short of every known plane, or a design point so far from the others, is new
_TRUSTED_STEP = 1.5  # how far beyond a probe the surface may be placed by the slope of a plane elsewhere
_PROBE_RADII = np.array([-1, -0.5, 0.5, 1])  # as shares of the reach
_FARTHEST_PROBE = 8.0  # Φ(−8) is 6e-16
_OWN_ANCHOR = 1.0  # the probes about points nearer each other would tell the same
_MOST_ANCHORS, _MOST_SCANS = 4, 3
_SLANTED = 16  # pairs of opposite directions


class _Reading(NamedTuple):
    """What the margins about a search's point show."""

    margin: float
    slope: float
    normal: Array  # the unit vector down the slope
    beta: float
    design_point: Array
    aside: Array  # from the normal through the origin to the point
    length: float  # of `aside`
    has_overshot: bool  # whether the last point lay on the other side
    squared_radius: float


@dataclass(eq=False)
class Tangent:
    """The search for one design point of one mode, and the tangent plane normal·u = beta that it last found."""

    mode: int
    point: Array  # where the margin is to be taken next
    normal: Array | None = None  # None while the margin has shown no slope
    beta: float = math.inf
    slope: float = 0.0
    aside: float = math.inf  # how far the last point lay from the normal through the origin
    is_settled: bool = False
    is_stuck: bool = False
    is_guess: bool = False  # whether the plane is that of a bound
    nearest_failure: float = math.inf  # the least radius at which it met one
    _last: Array | None = None  # the last point with a slope
    _last_squared_radius: float = 0.0
    _last_aside: Array | None = None
    _stride: float = 1.0
    _design_point: Array | None = None

    @property
    def design_point(self) -> Array:
        assert self._design_point is not None
        return self._design_point

    @property
    def probability(self) -> float:
        """Beyond the plane."""
        return math.erfc(self.beta / math.sqrt(2)) / 2

    def take(self, reading: _Reading, is_guess: bool) -> None:
        if reading.margin <= 0:
            self.nearest_failure = min(self.nearest_failure, math.sqrt(reading.squared_radius))
        if not 0 < reading.slope < math.inf:  # on a plateau, or where the model has no answer
            self.is_stuck, self._last_aside = self._last is None, None
            if self._last is not None:
                self.point = (self.point + self._last) / 2
            return
        if reading.has_overshot:  # on a strongly curved surface
            self._stride /= 1 + min(reading.length / self.aside, 3)
        self.normal, self.beta, self.slope, self.aside = reading.normal, reading.beta, reading.slope, reading.length
        self.is_settled, self.is_guess = max(reading.length, abs(reading.margin / reading.slope)) < _SETTLED, is_guess
        self._last, self._last_squared_radius, self._last_aside = self.point, reading.squared_radius, reading.aside
        self._design_point = reading.design_point

    def is_open(self, reach: float) -> bool:
        """Whether another step could tell more of the failures within `reach` of the origin."""
        if self.is_stuck or self.is_settled:
            return False
        if self._last is None or abs(self.beta) < reach:
            return True
        # Among the points at that radius it has found the one nearest to the surface, which is still short of it.
        return self._last_squared_radius < (0.9 * reach) ** 2 or self.aside > _ROUGHLY_SETTLED * reach


@functools.cache
def _stencil(size: int) -> Array:
    """The origin, and a little further along each axis."""
    return np.vstack([np.zeros(size), _DIFFERENCE * np.eye(size)])


def _advance(runs: list[tuple[list[Tangent], float]]) -> list[Array]:
    """Move each run's searches on, no further than its reach. For each run, the stencils about their new points."""
    if moving := [(search, reach) for own, reach in runs for search in own if search._last_aside is not None]:
        normals, asides = np.array([(s.normal, s._last_aside) for s, _ in moving]).swapaxes(0, 1)
        betas, strides, reaches = np.array([(s.beta, s._stride, reach) for s, reach in moving]).T
        points = np.minimum(np.maximum(betas, -reaches), reaches)[:, None] * normals + (1 - strides)[:, None] * asides
        points *= np.fmin(1, reaches / np.maximum(np.sqrt(np.vecdot(points, points)), 1e-300))[:, None]
        for (search, _), point in zip(moving, points, strict=True):
            search.point = point
    points = np.array([search.point for own, _ in runs for search in own])
    size = points.shape[1]
    stencils = (points[:, None] + _stencil(size)).reshape(-1, size)
    return [stencils[rows] for rows in slices(len(own) * (1 + size) for own, _ in runs)]


def _read(runs: list[tuple[list[Tangent], Array]]) -> list[list[_Reading]]:
    """For each run's searches, from its margins [stencil after stencil, mode]."""
    searches = [search for own, _ in runs for search in own]
    points = np.array([search.point for search in searches])
    margins = np.concatenate([own for _, own in runs]).reshape(len(searches), 1 + points.shape[1], -1)
    margins = margins[np.arange(len(searches)), :, [search.mode for search in searches]]
    gradients = (margins[:, 1:] - margins[:, :1]) / _DIFFERENCE
    slopes = np.sqrt(np.vecdot(gradients, gradients))
    normals = gradients / -slopes[:, None]
    along = np.vecdot(points, normals)
    betas, asides = along + margins[:, 0] / slopes, points - along[:, None] * normals
    origin = np.zeros(points.shape[1])
    last_asides = np.array([origin if search._last_aside is None else search._last_aside for search in searches])
    readings = map(
        _Reading,
        margins[:, 0].tolist(),
        slopes.tolist(),
        normals,
        betas.tolist(),
        betas[:, None] * normals,
        asides,
        np.sqrt(np.vecdot(asides, asides)).tolist(),
        (np.vecdot(asides, last_asides) < 0).tolist(),
        np.vecdot(points, points).tolist(),
    )
    return [list(itertools.islice(readings, len(own))) for own, _ in runs]


class Tangents:
    """The design points of `modes` that lie within `farthest` of the origin, and matter beside the likeliest."""

    def __init__(self, modes: Modes, farthest: float) -> None:
        self._modes, self._farthest = modes, farthest
        self.searches = [Tangent(mode, _stencil(modes.size)[0]) for mode in range(len(modes.names))]
        self.relevant: list[Tangent] = []  # those within reach, the likeliest first, and each once
        self.at_medians: list[float] = []  # the margins
        self._failed_probes: list[Array] = []

    @property
    def reach(self) -> float:
        nearest = max(min([search.beta for search in self.searches]), 0)
        return min(math.sqrt(nearest**2 - 2 * math.log(_LEAST_SHARE)), self._farthest)

    def leading(self) -> list[Tangent]:
        """The relevant ones that are the system's own design points, and have a fair share of its probability."""
        tangents = exposed(self.relevant)
        return [tangent for tangent in tangents if tangent.probability >= FAIR_SHARE * tangents[0].probability]

    def is_sure(self, within: float) -> bool:
        """Whether, `within` this β, each search has settled and the planes stand for every likely failure met."""
        reach = min(self.reach, within)
        for search in self.searches:
            if not search.is_settled and min(search.beta, search.nearest_failure + _SETTLED) < reach:
                return False
        if not self._failed_probes:
            return True
        strays, relevant = np.concatenate(self._failed_probes), self.relevant
        for tangent in relevant:
            assert tangent.normal is not None
            strays = strays[strays @ tangent.normal < tangent.beta - _OWN_REGION]
        if not len(strays):
            return True
        likely = math.sqrt(relevant[0].beta ** 2 - 2 * math.log(_STRAY_SHARE)) if relevant else math.inf
        # Beyond a failed probe lies more than its radius suggests, so one at the very edge counts too.
        return not (np.linalg.norm(strays, axis=1) < min(likely, reach + _SETTLED)).any()

    def find(self) -> Run[None]:
        """Search from the medians, and then from wherever a scan shows a failure that no plane stands for."""
        modes = self._modes
        values = yield from modes.values_at(_stencil(modes.size))
        margins = yield from modes.margins(values, exact=True)
        if not modes.exact:
            modes.gap, modes.gap_slopes = yield from stacked(_gaps, margins, (yield from modes.margins(values)))
        self.at_medians = margins[0].tolist()
        yield from self._take(self.searches, np.concatenate([margins] * len(self.searches)), [False] * len(modes.names))
        yield from self._settle()
        for _ in range(_MOST_SCANS if all(margin > 0 for margin in self.at_medians) else 0):
            known = len(self.relevant)
            if not (starts := (yield from self._scan())):
                break
            self.searches += starts
            yield from self._settle()
            if len(self.relevant) <= known:
                break
        if guessed := [tangent for tangent in self.leading() if tangent.is_guess]:
            # A bound leans another way than its margin, and these design points will be shown.
            self.searches = [Tangent(old.mode, old.point) if old in guessed else old for old in self.searches]
            modes.exact = True
            yield from self._settle()

    def _settle(self) -> Run[None]:
        modes = self._modes
        for _ in range(_MOST_STEPS):
            reach = self.reach
            searches = [search for search in self.searches if search.is_open(reach)]
            if not searches:
                break
            points = yield from shared(_advance, (searches, reach), modes.size, len(searches) * modes.size)
            yield from self._take(searches, (yield from modes.guessed_margins(points)), modes.costly.tolist())
        reach, self.relevant = self.reach, []
        for search in sorted(self.searches, key=lambda search: search.beta):
            if search.beta < reach and not any(_same(search, other) for other in self.relevant):
                self.relevant.append(search)

    def _take(self, searches: list[Tangent], margins: Array, guessed: list[bool]) -> Run[None]:
        kind = self._modes.size, len(self._modes.names)
        readings = yield from shared(_read, (searches, margins), kind, len(margins))
        for search, reading in zip(searches, readings, strict=True):
            search.take(reading, guessed[search.mode])

    def _scan(self) -> Run[list[Tangent]]:
        """New searches, from probes that move one variable at a time far from the medians or from a design point.

        A mode is often the worst of several places, and its slope at the medians tells only of one of them.
        """
        size, reach = self._modes.size, min(self.reach, _FARTHEST_PROBE)
        nearest = self.relevant or [min(self.searches, key=lambda search: search.beta)]
        anchors = [[0.0] * size]
        for point in ((min(t.beta, reach) * t.normal).tolist() for t in nearest if t.normal is not None):
            if all(math.dist(point, anchor) > _OWN_ANCHOR for anchor in anchors):
                anchors.append(point)
        slanted = any(search.normal is None for search in self.searches)  # it may take several variables to move one
        (probes,) = yield from stacked(
            _probes, np.array(anchors[: 1 + _MOST_ANCHORS]), reach, slanted=slanted, samples=4 * size * len(anchors)
        )
        margins = yield from self._modes.guessed_margins(probes)
        planes: list[list[Tangent]] = [[] for _ in self._modes.names]
        for search in self.searches:
            if search.normal is not None:
                planes[search.mode].append(search)
        scan = _Scan(probes, margins, planes, self.at_medians, self.reach)
        failed, starts = yield from shared(_new_starts, scan, (probes.shape, len(planes)), margins.size)
        if len(failed):
            self._failed_probes.append(failed)
        return starts


def _gaps(margins: Array, bounds: Array) -> tuple[Array, Array]:
    gaps = np.nan_to_num(margins - bounds)
    return gaps[:, 0], (gaps[:, 1:] - gaps[:, :1]) / _DIFFERENCE


def _probes(anchors: Array, reaches: Array, *, slanted: bool) -> tuple[Array]:
    runs, _, size = anchors.shape
    radii = (reaches[:, None] * _PROBE_RADII)[:, :, None, None, None]
    probes = np.where(np.eye(size, dtype=bool), radii, anchors[:, None, :, None]).reshape(runs, -1, size)
    if slanted:
        probes = np.concatenate([probes, reaches[:, None, None] * _slanted_directions(size)], axis=1)
    return (probes,)


class _Scan(NamedTuple):
    probes: Array
    margins: Array
    planes: list[list[Tangent]]  # of each mode
    at_medians: list[float]
    reach: float


def _new_starts(scans: list[_Scan]) -> Iterable[tuple[Array, list[Tangent]]]:
    """For each scan, the probes that failed, and at most one new search for each mode."""
    probes, margins = np.array([scan.probes for scan in scans]), np.array([scan.margins for scan in scans])
    # A mode with no plane is flat at the medians, as below an endurance limit. It starts where it is lowest.
    defined = np.where(np.isnan(margins), np.inf, margins)
    chosen, is_worth = defined.argmin(axis=1), defined.min(axis=1) < np.array([s.at_medians for s in scans]) - 1e-9
    if sloped := [(run, mode) for run, scan in enumerate(scans) for mode, own in enumerate(scan.planes) if own]:
        runs, modes = np.array(sloped).T
        planes, reaches = [scans[run].planes[mode] for run, mode in sloped], np.array([s.reach for s in scans])[runs]
        chosen[runs, modes], is_worth[runs, modes] = _off_planes(probes[runs], margins[runs, :, modes], planes, reaches)
    starts: list[list[Tangent]] = [[] for _ in scans]
    for run, mode in np.argwhere(is_worth).tolist():
        starts[run].append(Tangent(mode, probes[run, chosen[run, mode]]))
    failed = np.asarray((margins <= 0).any(axis=2))
    return [(probes[run][failed[run]], own) for run, own in enumerate(starts)]


def _off_planes(probes: Array, margins: Array, planes: list[list[Tangent]], reaches: Array) -> tuple[Any, Any]:
    """For each mode: the probe that shows the nearest failure which none of its planes stands for, and if any does."""
    nearest = [min(own, key=lambda plane: plane.beta) for own in planes]
    gaps = margins / np.array([plane.slope for plane in nearest])[:, None]
    is_near = gaps < _TRUSTED_STEP
    modes, probes, gaps = np.nonzero(is_near)[0], probes[is_near], gaps[is_near]
    # Each probe is moved onto the surface, though not back past the origin.
    normals = np.array([plane.normal for plane in nearest])[modes]
    crossings = probes + np.maximum(gaps, -np.maximum(np.vecdot(probes, normals), 0))[:, None] * normals
    is_new = np.ones(len(modes), bool)
    for index in range(max(map(len, planes))):
        known = [own[index % len(own)] for own in planes]
        normals, betas = np.array([plane.normal for plane in known]), np.array([plane.beta for plane in known])
        is_new &= np.vecdot(crossings, normals[modes]) < betas[modes] - _OWN_REGION
    radii = np.linalg.norm(crossings, axis=1)
    # A probe that fails may lie well inside its region, whose design point is then nearer than it.
    worthy = np.full(is_near.shape, np.inf)
    worthy[is_near] = np.where(is_new & ((radii < reaches[modes]) | (gaps <= 0)), radii, np.inf)
    return worthy.argmin(axis=1), worthy.min(axis=1) < np.inf


@functools.cache
def _slanted_directions(size: int) -> Array:
    points = draw([(stream_key(0, "slanted probes"), STANDARD_NORMAL)], 0, _SLANTED * size).reshape(-1, size)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return np.vstack([points, -points])


def exposed(tangents: list[Tangent]) -> list[Tangent]:
    """Those whose design point does not lie where a likelier one has already failed."""

    def hides(one: Tangent, other: Tangent) -> bool:
        assert one.normal is not None
        return one.beta < other.beta and float(other.design_point @ one.normal) > one.beta

    return [tangent for tangent in tangents if not any(hides(other, tangent) for other in tangents)]


def _same(one: Tangent, other: Tangent) -> bool:
    return one.mode == other.mode and math.dist(one.design_point, other.design_point) < _OWN_REGION
