"""Reliability problems for the tests and the benchmarks."""

import json
from pathlib import Path

import numpy as np

from ropedrum import reliability as r

UNIT = r.Normal(0, 1)
FAMILIES = {"normal": r.Normal, "lognormal": r.LogNormal, "gumbel": r.Gumbel}
CASES = json.loads((Path(__file__).parent / "validation" / "data" / "reliability.json").read_text())["cases"]


def standard(margin, size, distribution=UNIT, **options):
    """The problem of `margin(x)`, where x[i] is variable i."""
    variables = {f"x{i}": distribution for i in range(size)}
    return r.Problem(lambda **values: margin(np.array([*values.values()])), variables, **options)


def _distribution(variable):
    if variable["dist"] == "uniform":
        return r.Uniform(variable["low"], variable["high"])
    if variable["dist"] == "exponential":
        return r.Exponential(variable["mean"])
    return FAMILIES[variable["dist"]](variable["mean"], variable["std"])


def published(case):
    """The problem of one of CASES."""
    formula = compile(case["g"], case["name"], "eval")
    variables = {variable["name"]: _distribution(variable) for variable in case["variables"]}
    return r.Problem(lambda **values: eval(formula, {"np": np}, values), variables)
