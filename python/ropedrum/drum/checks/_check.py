"""What a check is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..._base import Array, Flags
from ..model import Bounds, Geometry, Response
from ..parts import Doubt

_Group = TypeVar("_Group")

EFFORTS = (1, 2, 3)
"""That a `Check.bracket` can be asked for. The last gives the exact value."""


@dataclass(frozen=True, kw_only=True)
class Check:
    """One way in which a drum fails. Its utilisation is demand over capacity, with no safety factor."""

    name: str
    compute: Callable[[Response], Array]
    """The exact utilisation."""
    needs: tuple[str, ...] = ()
    """The paths of the optional fields without which it is skipped."""
    applies: Callable[[Geometry], bool] = lambda geometry: True
    """Whether such a drum can fail in this way at all. If not, the check neither runs nor counts as skipped."""
    assumes: tuple[str, ...] = ()
    """Sentences for the report."""
    doubts: Callable[[Response], Iterable[Doubt]] = lambda response: ()
    bound: Callable[[Bounds], Array] | None = None
    """Never below `compute`. A formula that grows with each of the extremes, and reads no other result, is its own
    bound. Without one, a study computes the check exactly for every draw."""
    bounded_coarsely: bool = True
    """Whether it is worth trying `bound` on the coarse bounds, which know no ranges."""
    shortcut: Callable[[Response | Bounds, Array], Array] | None = None
    """For a costly check: as `compute`, but it may give an upper bound wherever that is at most the second argument.
    Of `Bounds` it always gives an upper bound, and works at it only until it is that low."""
    bracket: Callable[[Response, int, Flags], tuple[Array, Array]] | None = None
    """For a costly check: the least and the most that `compute` can be, after one of the `EFFORTS` on the drums that
    are flagged, or after none for 0."""

    def runs_on(self, geometry: Geometry) -> bool:
        return self.applies(geometry) and all(path in geometry.values for path in self.needs)

    def utilisation(self, response: Response, enough: Array | float | None = None) -> Array:
        """With the model uncertainty, in the shape of the sweep. A value up to `enough` may be an upper bound."""
        geometry = response.geometry
        if enough is None or self.shortcut is None:
            return self._with_uncertainty(self.compute(response), geometry)
        return self._with_uncertainty(self.shortcut(response, enough / self._uncertainty(geometry)), geometry)

    def upper_bound(self, bounds: Bounds, enough: Array | float = 1.0) -> Array:
        """On `utilisation`; infinite for a check that has no bound. It need not be tighter than `enough`."""
        if self.bound is not None and self.shortcut is not None:
            found = self.shortcut(bounds, enough / self._uncertainty(bounds.geometry))
            return self._with_uncertainty(found, bounds.geometry)
        return self._with_uncertainty(np.inf if self.bound is None else self.bound(bounds), bounds.geometry)

    def between(self, response: Response, effort: int, rows: Flags) -> tuple[Array, Array]:
        """The `bracket` of `utilisation`. A check that has none gives its exact value twice."""
        if self.bracket is None:
            return (exact := self.utilisation(response)), exact
        least, most = self.bracket(response, effort, rows)
        return self._with_uncertainty(least, response.geometry), self._with_uncertainty(most, response.geometry)

    def _uncertainty(self, geometry: Geometry) -> Array:
        return geometry.model_uncertainty.get(self.name, np.ones(()))

    def _with_uncertainty(self, utilisation: Array | float, geometry: Geometry) -> Array:
        return np.multiply(utilisation, self._uncertainty(geometry), out=np.empty(geometry.shape))


def needed(group: _Group | None) -> _Group:
    """An optional part of the geometry, which the check's `needs` make sure of."""
    if group is None:
        raise LookupError("a check read a part that the drum lacks; name that part's fields in its `needs`")
    return group
