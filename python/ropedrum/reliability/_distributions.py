"""The distributions of a variable."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import FrozenInstanceError
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._base import SMALLEST, Array, InputError, as_floats, real, require, result
from ._variates import Recipe, inverse_log_phi, inverse_phi, log_phi, normal_grid, phi


def scalar(name: str, value: Any, **bounds: float) -> float:
    """One finite number within the bounds of `_inputs.real`."""
    array = real(name, value, "", **bounds)
    if array.ndim:
        raise InputError(f"{name} must be a single number; got an array of shape {array.shape}")
    return float(array)


class Distribution:
    """A random variable. Distributions are immutable, compare by value and pickle.

    `mean` and `std` are the variable's own. `nominal` is the value that a deterministic analysis uses:
    the mean, unless the keyword `nominal=` of the constructor says otherwise.

    >>> strength = LogNormal(300, std=30)
    >>> print(f"{strength.cdf(250):.7f} {strength.quantile(0.05):.1f}")
    0.0377114 253.3
    """

    mean: float
    std: float
    nominal: float
    _arguments: dict[str, float]  # those of the constructor
    _recipe: Recipe | None  # None: the sampler draws a standard normal for `_from_normal`
    _by_std = False  # whether its spread was given as a std, which stays as it is when the distribution is moved

    def __init__(self) -> None:
        raise InputError("Distribution is only a base class; use Normal, LogNormal, ... or a scipy.stats distribution")

    def _define(
        self, mean: float, std: float, nominal: float | None, recipe: Recipe | None, arguments: dict[str, float]
    ) -> None:
        nominal = mean if nominal is None else scalar("nominal", nominal)
        if nominal != mean and not math.isnan(nominal):
            arguments = {**arguments, "nominal": nominal}
        vars(self).update(mean=mean, std=std, nominal=nominal, _recipe=recipe, _arguments=arguments)

    @property
    def cov(self) -> float:
        """The coefficient of variation, std/|mean|."""
        return self.std / abs(self.mean) if self.mean else math.inf

    @property
    def arguments(self) -> dict[str, float]:
        """Those of the constructor that give this distribution; none for one of scipy.stats."""
        return dict(self._arguments)

    def cdf(self, x: ArrayLike) -> Any:
        """P(X ≤ x)."""
        return result(self._probability(_points("x", x), upper=False))

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x), accurate where 1 − cdf would round to zero."""
        return result(self._probability(_points("x", x), upper=True))

    def quantile(self, probability: ArrayLike) -> Any:
        """The x with P(X ≤ x) = `probability`; 0 and 1 give the ends of the range, which may be infinite."""
        return result(self._from_normal(inverse_phi(real("probability", probability, at_least=0, at_most=1))))

    def _at_nominal(self, nominal: float) -> "Distribution":
        """The same family, moved to this nominal value. It keeps whichever of std and cov it was given."""
        if not self._arguments:
            raise InputError(f"{self!r} cannot be moved to another value; use one of ropedrum's own distributions")
        if self._by_std:
            # A bound of 0 says that the variable is positive, wherever it lies.
            stays = {key for key, value in self._arguments.items() if key == "std" or (key != "mean" and value == 0)}
            shift = nominal - self.nominal
            moved = {key: value if key in stays else value + shift for key, value in self._arguments.items()}
        else:
            factor = nominal / scalar("the nominal value of a distribution that is scaled", self.nominal, above=0)
            moved = {key: value * factor for key, value in self._arguments.items()}
        if self._arguments.get("mean") == self.nominal:
            moved["mean"] = nominal  # to the last digit, as if it had been typed
        distribution = type(self)(**moved | {"nominal": nominal})
        vars(distribution).update(_by_std=self._by_std)
        return distribution

    def _probability(self, x: Array, upper: bool) -> Array:
        assert self._recipe is not None
        z = self._recipe.to_normal(x)
        return phi(-z if upper else z)

    def _from_normal(self, z: Array) -> Array:
        """The value with the same rank as the standard normal `z`, as a new array."""
        assert self._recipe is not None
        return self._recipe.from_normal(z)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value:.12g}' for key, value in self._arguments.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"cannot delete field {name!r}")


def _points(name: str, value: ArrayLike) -> Array:
    points = as_floats(name, value)
    require(~np.isnan(points), f"{name} must be a number", **{name: points})
    return points


def _spread(mean: float, std: float | None, cov: float | None) -> float:
    if (std is None) == (cov is None):
        raise InputError(f"give exactly one of std and cov; got {'neither' if std is None else 'both'}")
    if std is not None:
        return scalar("std", std, above=0, at_least=SMALLEST)
    if mean == 0:
        raise InputError("cov needs a mean other than 0; give std")
    return abs(mean) * scalar("cov", cov, above=0, at_least=SMALLEST)


class _ByMoments(Distribution, ABC):
    """A family of two parameters, fixed by the variable's own mean and spread."""

    _positive = False

    def __init__(
        self, mean: float, std: float | None = None, cov: float | None = None, *, nominal: float | None = None
    ) -> None:
        mean = scalar("mean", mean, above=0, at_least=SMALLEST) if self._positive else scalar("mean", mean)
        vars(self).update(_by_std=cov is None)
        std = _spread(mean, std, cov)
        self._define(mean, std, nominal, self._fit(mean, std), {"mean": mean, "std": std})

    @staticmethod
    @abstractmethod
    def _fit(mean: float, std: float) -> Recipe:
        """How to draw the member of the family that has these moments."""

    @classmethod
    def from_fractile(
        cls,
        value: float,
        probability: float,
        *,
        std: float | None = None,
        cov: float | None = None,
        nominal: float | None = None,
    ) -> Self:
        """The distribution with this spread and P(X ≤ `value`) = `probability`.

        A characteristic strength is usually the 0.05 fractile, a characteristic load the 0.95 or 0.98 one.

        >>> print(f"{Normal.from_fractile(355, 0.05, std=20).mean:.1f}")
        387.9
        """
        value = scalar("value", value, above=0) if cls._positive else scalar("value", value)
        probability = scalar("probability", probability, above=0, below=1)
        spread = _spread(1.0, std, cov)
        if cov is not None:
            sign = math.copysign(1, value)
            unit_fractile = float(cls(sign, spread).quantile(probability))
            if not unit_fractile * value > 0:
                raise InputError(
                    f"with cov = {spread:g}, no mean of its sign has {value:g} as its {probability:g} fractile"
                )
            return cls(sign * value / unit_fractile, cov=spread, nominal=nominal)
        if not cls._positive:
            return cls(value - float(cls(0, spread).quantile(probability)), spread, nominal=nominal)

        from scipy.optimize import brentq

        def excess(mean: float) -> float:
            return float(cls(mean, spread).quantile(probability)) - value

        # A high fractile can fit several means. Come from above, to the least skewed; Cantelli's inequality bounds it.
        mean = value + spread / math.sqrt(probability)
        while excess(0.9 * mean) > 0:
            mean *= 0.9
        return cls(brentq(excess, 0.9 * mean, mean, xtol=1e-15 * mean), spread, nominal=nominal)


class _Family(Distribution):
    """Members of one family, whose recipe has a shift and a scale for each value that it is given."""

    def __init__(self, members: Sequence[Any], sizes: Sequence[int]) -> None:
        shift, scale = np.repeat(np.array([member._recipe[1:3] for member in members]).T, sizes, axis=1)
        vars(self).update(_recipe=members[0]._recipe._replace(shift=shift, scale=scale))


def by_stretches(
    method: Callable[[Distribution, Array], Array], members: Sequence[Distribution], sizes: Sequence[int], x: Array
) -> Array:
    """`method` of each distribution on its own stretch of `x`, which has its size; in one call where they allow it."""
    first = members[0]
    if len(set(map(id, members))) == 1:
        return method(first, x)
    if isinstance(first, _ByMoments) and len(set(map(type, members))) == 1:
        return method(_Family(members, sizes), x)
    return np.concatenate(list(map(method, members, np.split(x, np.cumsum(sizes)[:-1]))))


class Normal(_ByMoments):
    """The normal distribution. Give `mean` and either `std` or `cov` = std/|mean|.

    >>> Normal(20, cov=0.02)
    Normal(mean=20, std=0.4)
    """

    @staticmethod
    def _fit(mean: float, std: float) -> Recipe:
        return Recipe("normal", mean, std)


class LogNormal(_ByMoments):
    """A variable whose logarithm is normal. `mean` > 0 and `std` or `cov` are its own, not the logarithm's.

    >>> LogNormal(380, cov=0.07, nominal=355)
    LogNormal(mean=380, std=26.6, nominal=355)
    """

    _positive = True

    @staticmethod
    def _fit(mean: float, std: float) -> Recipe:
        variance = math.log1p((std / mean) ** 2)
        return Recipe("normal", math.log(mean) - variance / 2, math.sqrt(variance), exponentiate=True)


class Gumbel(_ByMoments):
    """The Gumbel distribution of largest values, F = exp(−exp(−(x − a)/b)), by its `mean` and `std` or `cov`.

    >>> print(f"{Gumbel(100, std=20).sf(200):.5e}")
    9.20655e-04
    """

    @staticmethod
    def _fit(mean: float, std: float) -> Recipe:
        scale = std * math.sqrt(6) / math.pi
        return Recipe("gumbel", mean - np.euler_gamma * scale, scale)


class Weibull(_ByMoments):
    """The two-parameter Weibull distribution, F = 1 − exp(−(x/λ)ᵏ), by its `mean` > 0 and `std` or `cov`.

    Valid for a cov from 1e-5 to 100.

    >>> print(f"{Weibull(1, cov=1).sf(1):.6f}")  # the exponential distribution
    0.367879
    """

    _positive = True

    @staticmethod
    def _fit(mean: float, std: float) -> Recipe:
        from scipy.optimize import brentq

        target = math.log1p(scalar("cov", std / mean, at_least=1e-5, at_most=100) ** 2)
        inverse_shape = brentq(lambda t: math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t) - target, 0, 20, xtol=1e-18)
        return Recipe("log_exponential", math.log(mean) - math.lgamma(1 + inverse_shape), inverse_shape, True)


class Uniform(Distribution):
    """Every value from `low` to `high` is equally likely.

    >>> Uniform(70, 80).mean
    75.0
    """

    low: float
    high: float

    def __init__(self, low: float, high: float, *, nominal: float | None = None) -> None:
        low, high = scalar("low", low), scalar("high", high)
        require(low < high, "low must be less than high", low=low, high=high)
        ends = {"low": low, "high": high}
        vars(self).update(ends)
        self._define((low + high) / 2, (high - low) / math.sqrt(12), nominal, Recipe("uniform", low, high - low), ends)

    def _probability(self, x: Array, upper: bool) -> Array:
        return np.clip((self.high - x if upper else x - self.low) / (self.high - self.low), 0, 1)

    def _from_normal(self, z: Array) -> Array:
        inset = (self.high - self.low) * phi(-abs(z))
        return np.where(z < 0, self.low + inset, self.high - inset)


class Exponential(Distribution):
    """The exponential distribution, F = 1 − exp(−x/mean), for `mean` > 0.

    >>> print(f"{Exponential(2).sf(2):.6f}")
    0.367879
    """

    def __init__(self, mean: float, *, nominal: float | None = None) -> None:
        mean = scalar("mean", mean, above=0, at_least=SMALLEST)
        self._define(mean, mean, nominal, Recipe("exponential", 0.0, mean), {"mean": mean})

    @classmethod
    def from_fractile(cls, value: float, probability: float, *, nominal: float | None = None) -> Self:
        """The distribution with P(X ≤ `value`) = `probability`."""
        probability = scalar("probability", probability, above=0, below=1)
        return cls(scalar("value", value, above=0) / -math.log1p(-probability), nominal=nominal)


class TruncatedNormal(Distribution):
    """A normal distribution cut to the range from `low` to `high`; either end may be left open.

    The arguments `mean` and `std` or `cov` hold before the cut. The attributes `mean` and `std` hold after it.

    >>> print(f"{TruncatedNormal(0, 1, low=0).mean:.6f}")
    0.797885
    """

    low: float
    high: float

    def __init__(
        self,
        mean: float,
        std: float | None = None,
        low: float | None = None,
        high: float | None = None,
        *,
        cov: float | None = None,
        nominal: float | None = None,
    ) -> None:
        mean = scalar("mean", mean)
        vars(self).update(_by_std=cov is None)
        std = _spread(mean, std, cov)
        low, high = self._end("low", low, -math.inf), self._end("high", high, math.inf)
        require(low < high, "low must be less than high", low=low, high=high)
        a, b = (low - mean) / std, (high - mean) / std
        rule = "the range must be at least 1e-6 std wide and begin within 100 std of the mean"
        require(b - a >= 1e-6 and a <= 100 and b >= -100, rule, mean=mean, std=std, low=low, high=high)
        vars(self).update(low=low, high=high, _parent=(mean, std, a, b))
        z, weights = normal_grid()
        standard = self._standard(z)
        offset = float(weights @ (standard + standard[::-1])) / 2  # exactly 0 for a symmetric cut
        arguments = {"mean": mean, "std": std} | {k: v for k, v in (("low", low), ("high", high)) if math.isfinite(v)}
        self._define(mean + std * offset, std * math.sqrt(weights @ (standard - offset) ** 2), nominal, None, arguments)

    _parent: tuple[float, float, float, float]  # the mean and std before the cut, and the ends in its terms

    @staticmethod
    def _end(name: str, value: float | None, open_end: float) -> float:
        return open_end if value is None or (isinstance(value, float) and value == open_end) else scalar(name, value)

    def _standard(self, z: Array) -> Array:
        """Φ(x) = Φ(a)·Φ(−z) + Φ(b)·Φ(z), a sum of positive terms, taken from whichever tail x lies in."""
        _, _, a, b = self._parent
        below, above = log_phi(z), log_phi(-z)
        lower = np.logaddexp(log_phi(a) + above, log_phi(b) + below)
        upper = np.logaddexp(log_phi(-a) + above, log_phi(-b) + below)
        return np.asarray(np.sign(upper - lower) * inverse_log_phi(np.minimum(lower, upper)))

    def _from_normal(self, z: Array) -> Array:
        mean, std, _, _ = self._parent
        return np.clip(mean + std * self._standard(z), self.low, self.high)

    def _probability(self, x: Array, upper: bool) -> Array:
        mean, std, a, b = self._parent
        t = np.clip((x - mean) / std, max(a, -1e3), min(b, 1e3))
        part = _log_mass(t, b) if upper else _log_mass(a, t)
        return np.asarray(np.minimum(np.exp(part - _log_mass(a, b)), 1))


def _log_mass(a: Array | float, b: Array | float) -> Array:
    """ln(Φ(b) − Φ(a)), mirrored into the lower tail, where Φ keeps its digits."""
    mirror = np.greater(a, np.negative(b))
    near, far = log_phi(np.where(mirror, np.negative(a), b)), log_phi(np.where(mirror, np.negative(b), a))
    with np.errstate(divide="ignore"):
        return np.asarray(near + np.log(-np.expm1(far - near)))
