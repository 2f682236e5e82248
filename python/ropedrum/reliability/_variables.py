"""The joint distribution of a problem's variables: draws from it, and the map from standard normal space."""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base import MAX_VALUES, Array, InputError, allocate, count, slices
from ._distributions import Distribution, by_stretches, scalar
from ._nataf import copula_matrix, pearson_matrix
from ._scipy_stats import as_distribution
from ._variates import STANDARD_NORMAL, Recipe

MAX_VARIABLES = 2000
MAX_SEED = 2**128 - 1
MAX_SAMPLES = 10**15


def checked_seed(seed: object) -> int:
    """A whole number, or a fresh one for None."""
    return secrets.randbits(48) if seed is None else count("seed", seed, most=MAX_SEED, least=0)


def stream_key(seed: int, name: str) -> int:
    """Where a variable's draws start. A hash leaves no relation between neighbouring seeds or names."""
    digest = hashlib.blake2b(f"{seed}:{name}".encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


def draw(streams: Sequence[tuple[int, Recipe]], first: int, samples: int) -> Array:
    """[stream, sample], from the sample of index `first` on."""
    values = allocate((len(streams), samples))
    _core.sampler.draw(streams, first, values)
    return values


class Variables:
    """Named distributions and constants, with their correlation."""

    def __init__(self, variables: Mapping[str, Any], correlation: Any = None) -> None:
        if not isinstance(variables, Mapping) or not 1 <= len(variables) <= MAX_VARIABLES:
            raise InputError(f"variables must be a mapping of 1 to {MAX_VARIABLES:,} names to distributions or numbers")
        self.all = {name: _variable(name, value) for name, value in variables.items()}
        self.random = {name: value for name, value in self.all.items() if isinstance(value, Distribution)}
        self.pearson = self.copula = None
        self.linked: list[str] = []  # the variables that are correlated with another
        self.factor = np.eye(0)  # the Cholesky factor of their copula
        if correlation is not None:
            self.pearson = pearson_matrix(list(self.all), correlation)
            self.copula = copula_matrix(self.all, self.pearson)
            linked = np.count_nonzero(self.copula, axis=0) > 1
            self.linked = [name for name, is_linked in zip(self.all, linked, strict=True) if is_linked]
            self.factor = np.linalg.cholesky(self.copula[np.ix_(linked, linked)])

    @property
    def has_exact_tails(self) -> bool:
        """Whether every quantile keeps its digits beyond a probability of 1e-16, as those of scipy.stats need not."""
        return all(variable._arguments for variable in self.random.values())

    def draw(self, seed: int, first: int, samples: int) -> dict[str, Array]:
        """The samples from index `first` on."""
        return self.finish(draw(self.streams(seed), first, samples))

    def streams(self, seed: int) -> list[tuple[int, Recipe]]:
        """What the sampler draws: each random variable itself if it can, else a standard normal for `finish`."""
        return [
            (stream_key(seed, name), STANDARD_NORMAL if name in self.linked else value._recipe or STANDARD_NORMAL)
            for name, value in self.random.items()
        ]

    def finish(self, drawn: Array) -> dict[str, Array]:
        """The variables, from the draws of their `streams`."""
        values = self._correlate(drawn)
        for name, value in self.random.items():
            if value._recipe is None or name in self.linked:
                values[name] = value._from_normal(values[name])
        return self._with_constants(values, drawn.shape[1])

    def from_standard(self, points: Array) -> dict[str, Array]:
        """The values at `points` [sample, random variable] of independent standard normal space."""
        return from_standard_together([(self, points)])[0]

    def importance(self, direction: Array) -> dict[str, float]:
        """Each variable's share in a unit `direction` of standard space, whatever the order of correlated ones."""
        slopes = dict(zip(self.random, direction, strict=True))
        if self.linked:
            own = np.linalg.solve(self.factor.T, [slopes[name] for name in self.linked])
            slopes.update(zip(self.linked, own, strict=True))
        total = sum(slope**2 for slope in slopes.values())
        return {name: float(slopes.get(name, 0) ** 2 / total) for name in self.all}

    def own_directions(self) -> tuple[Array, Array]:
        """Two rows in standard space for each random variable: the unit vector along which it alone changes, and the
        one that, times a point, gives the standard normal value behind it."""
        scores = np.eye(len(self.random))
        if not self.linked:
            return scores, scores
        linked = [index for index, name in enumerate(self.random) if name in self.linked]
        scores[np.ix_(linked, linked)] = self.factor
        directions = np.linalg.inv(scores).T
        return directions / np.linalg.norm(directions, axis=1, keepdims=True), scores

    def _correlate(self, rows: Array) -> dict[str, Array]:
        values = dict(zip(self.random, rows, strict=True))
        if not self.linked:
            return values
        # Term by term: a matrix product rounds in a way that depends on the number of samples and of threads.
        mixed = {
            name: np.asarray(sum(weights[k] * values[self.linked[k]] for k in np.flatnonzero(weights)))
            for name, weights in zip(self.linked, self.factor, strict=True)
        }
        return values | mixed

    def _with_constants(self, values: dict[str, Array], samples: int) -> dict[str, Array]:
        if len(values) == len(self.all):
            return values
        return {name: values[name] if name in values else np.full(samples, value) for name, value in self.all.items()}


def from_standard_together(asked: Sequence[tuple[Variables, Array]]) -> list[dict[str, Array]]:
    """`from_standard` of each joint distribution at its own points. All have the same names of random variables."""
    sizes = [len(points) for _, points in asked]
    stretches = slices(sizes)
    normal = np.ascontiguousarray(np.concatenate([points for _, points in asked]).T)
    for (joint, _), own in zip(asked, stretches, strict=True):
        if joint.linked:
            normal[:, own] = list(joint._correlate(normal[:, own]).values())
    values = {
        name: by_stretches(lambda each, z: each._from_normal(z), [joint.random[name] for joint, _ in asked], sizes, z)
        for name, z in zip(asked[0][0].random, normal, strict=True)
    }
    return [
        joint._with_constants({name: value[own] for name, value in values.items()}, size)
        for (joint, _), own, size in zip(asked, stretches, sizes, strict=True)
    ]


def _variable(name: object, value: object) -> Distribution | float:
    if not isinstance(name, str):
        raise InputError(f"the name of a variable must be a string; got {name!r}")
    distribution = as_distribution(name, value)
    if distribution is not None:
        return distribution
    try:
        return scalar(name, value)
    except InputError as error:
        raise InputError(f"the variable {name} must be a distribution or a constant: {error}") from None


def sample(
    variables: Mapping[str, Any], samples: int, seed: int | None = 0, correlation: Any = None
) -> dict[str, Array]:
    """Random values of each variable: the very ones that `monte_carlo` uses with this seed.

    variables: {name: a distribution or a constant}.
    samples: how many of each; at most 2²⁸ values in all.
    seed: a whole number. A draw depends on the seed, the variable's name and the sample's index alone, so a
        longer run begins with a shorter one, and an added variable leaves the others as they were.
    correlation: as for `Problem`.

    >>> from ropedrum.reliability import Normal
    >>> print(f"{sample({'wall': Normal(20, std=0.4)}, 100_000, seed=1)['wall'].mean():.1f}")
    20.0
    """
    joint = Variables(variables, correlation)
    samples = count("samples", samples, most=MAX_VALUES // len(joint.all), least=0)
    return joint.draw(checked_seed(seed), 0, samples)
