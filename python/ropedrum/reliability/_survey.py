"""Finding the regions where failure lies, by means that a misleading or flat margin cannot fool."""

import math

import numpy as np

from .._arrays import Array
from ._design_search import SAME_POINT, Found, Surface
from ._mixture import principal_axes
from ._results import DesignPoint
from ._space import FARTHEST, Search, Space, fails
from ._variates import phi

# Whatever the number of variables, a share Φ(−β/scale) of widened samples falls beyond a plane at distance β.
SCALES = (1.5, 2.0, 2.7, 4.0)
_AXIS_RADII = (3.0, 4.5, 6.5, 9.0)
_MOST_POINTS = 400


class Survey:
    """Points beyond the limit-state surface, and the design points that they lead to."""

    def __init__(self, space: Space, precise: bool) -> None:
        self.space, self.surface, self._thorough = space, Surface(space, precise), precise
        self.found: list[Found] = []  # nearest first
        self.leads = np.empty((0, space.size))  # beyond the surface, and not yet followed
        self._near_misses = np.empty((0, space.size))

    def note(self, points: Array, margin: Array) -> None:
        self.add_leads(points[self.surface.beyond(margin)])

    def add_leads(self, points: Array) -> None:
        self.leads = np.vstack([self.leads, points])

    def scatter(self, scale: float, samples: int) -> tuple[Array, Array]:
        """Samples with every standard deviation widened by `scale`, and their margins."""
        points = scale * self.space.normal(samples)
        margin = self.space.evaluate(points)
        self.note(points, margin)
        if scale == SCALES[1]:
            self._near_misses = points[~self.surface.beyond(margin)][:64]
        return points, margin

    def scan(self, directions: Array, budget: float) -> Array:
        """Where the rays along unit `directions` first cross the surface."""
        crossings = self.space.run([self._scan(directions)], budget)
        points = crossings[0] if crossings else directions[:0]
        self.add_leads(points)
        return points

    def _scan(self, directions: Array) -> Search[Array]:
        hits = directions[:0]
        for radius in _AXIS_RADII:
            beyond = self.surface.beyond((yield radius * directions))
            hits, directions = np.vstack([hits, radius * directions[beyond]]), directions[~beyond]
        return (yield from self.surface.crossing(hits, 6))

    def axes(self) -> Array:
        return np.vstack([np.eye(self.space.size), -np.eye(self.space.size)])

    def follow(self, budget: float, pf: float = 0.0, from_origin: bool = True) -> None:
        """Search in waves from the leads that no design point explains, while new ones matter beside `pf`."""
        space, limit, utmost = self.space, self.space.calls + budget, self.space.calls + 2.5 * budget
        wave = int(np.clip((1000 if self._thorough else 300) // space.size, 3, 16))
        searches = []
        if from_origin:
            starts = [np.zeros(space.size), *self._near_misses[: wave // 2 if space.size <= 20 else 0]]
            searches = [self.surface.search(start, False, self.found) for start in starts]
        idle = 0
        while idle < (2 if self._thorough else 1) and len(self.found) < _MOST_POINTS and space.calls < limit:
            searches += [self.surface.search(start, True, self.found) for start in self._take_leads(wave)]
            results = space.run(searches, limit - space.calls)
            news = [self._record(found, pf) for found in results if found is not None]
            idle, searches = 0 if any(news) else idle + 1, []
            limit = min(limit + 3 * space.size * sum(news), utmost)

    def _take_leads(self, most: int) -> list[Array]:
        """The nearest unexplained lead, then the nearest that points elsewhere, and so on."""
        leads = self.leads
        for found in self.found:
            leads = leads[leads @ found.normal < found.distance - 0.05]
        leads = leads[np.argsort((leads**2).sum(axis=1), kind="stable")]
        directions = leads / np.maximum(np.linalg.norm(leads, axis=1, keepdims=True), 1e-300)
        likeness, taken = np.full(len(leads), -1.0), list[int]()
        while len(taken) < min(most, len(leads)):
            taken.append(int(np.argmax(likeness <= max(0.5, likeness.min()))))
            likeness = np.maximum(likeness, directions @ directions[taken[-1]])
            likeness[taken[-1]] = 2
        self.leads = np.delete(leads, taken, axis=0)
        return list(leads[taken])

    def _record(self, found: Found, pf: float) -> bool:
        """Keep a new point. True if it opens a region of its own with a probability that matters."""
        apart = [float(np.linalg.norm(found.point - other.point)) for other in self.found]
        close = [k for k, gap in enumerate(apart) if gap < SAME_POINT]
        if any(self.found[k].kind != "rough" or found.kind == "rough" for k in close):
            return False
        known = max(pf, sum(float(phi(-other.distance)) for other in self.found))
        others = [other for k, other in enumerate(self.found) if k not in close]
        self.found = sorted([*others, found], key=lambda point: point.distance)
        return (
            found.kind != "rough" and min(apart, default=math.inf) > 0.5 and float(phi(-found.distance)) > 1e-3 * known
        )

    def converged(self) -> list[Found]:
        return [found for found in self.found if found.kind != "rough" and found.distance <= FARTHEST]

    def active_directions(self) -> Array:
        """An orthonormal basis [variable, direction] of the gradients met; empty unless it is a real reduction."""
        if self.space.size <= 6 or not self.surface.normals:
            return np.empty((self.space.size, 0))
        values, vectors = principal_axes(np.round(np.array(self.surface.normals) * 4096) / 4096)
        rank = int((values > 0.05**2).sum())
        return vectors[:, len(values) - (min(rank, 24) if rank < self.space.size else 0) :]

    def describe(self, points: list[Found]) -> tuple[DesignPoint, ...]:
        """In the user's terms."""
        joint, sign = self.space.problem._joint, -1 if self.surface.origin_fails else 1
        return tuple(
            DesignPoint(
                sign * found.distance + 0.0,
                {name: float(value[0]) for name, value in joint.from_standard(found.point[None]).items()},
                joint.importance(found.normal),
                tuple(found.point.tolist()),
            )
            for found in points
        )


def mean_importance(points: tuple[DesignPoint, ...]) -> dict[str, float]:
    """The importance factors of the design points, each weighted by the probability beyond it."""
    if not points:
        return {}
    weights = phi(np.array([-abs(point.beta) for point in points]))
    shares = np.average([list(point.importance.values()) for point in points], axis=0, weights=weights / weights.max())
    return dict(zip(points[0].importance, shares.tolist(), strict=True))


def settle(space: Space, points: Array, steps: int) -> Search[Array]:
    """Let far-out failed `points` wander, within the failure region, to where its probability lies."""
    stride = np.full((2, len(points), 1), 0.5)
    for step in range(steps):
        noise, size = space.normal(len(points)), stride[step % 2]
        if step % 2:  # redrawing whole variables is the quick way where few of them matter
            trials = np.where(space.uniform(points.size).reshape(points.shape) < size, noise, points)
        else:
            trials = np.sqrt(1 - size**2) * points + size * noise
        accepted = fails((yield trials))[:, None]
        points = np.where(accepted, trials, points)
        size[:] = np.clip(size * np.where(accepted, 1.3, 0.85), 0.02, 0.8)
    return points
