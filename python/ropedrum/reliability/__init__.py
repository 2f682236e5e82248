"""Failure probabilities of any vectorised limit state. Nothing here knows of drums."""

from ._distributions import Distribution, Exponential, Gumbel, LogNormal, Normal, TruncatedNormal, Uniform, Weibull
from ._monte_carlo import monte_carlo
from ._problem import Problem, UndefinedMarginError
from ._results import DesignPoint, Estimate
from ._variables import sample

__all__ = [
    "DesignPoint",
    "Distribution",
    "Estimate",
    "Exponential",
    "Gumbel",
    "LogNormal",
    "Normal",
    "Problem",
    "TruncatedNormal",
    "UndefinedMarginError",
    "Uniform",
    "Weibull",
    "monte_carlo",
    "sample",
]
