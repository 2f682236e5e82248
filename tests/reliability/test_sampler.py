import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import ropedrum as rd
from ropedrum import reliability as r
from ropedrum.reliability._variables import Variables, stream_key

TWINS = {
    "normal": stats.norm(10, 1),
    "lognormal": stats.lognorm(0.4, scale=7),
    "gumbel": stats.gumbel_r(20, 2),
    "weibull": stats.weibull_min(2.5, scale=3),
    "uniform": stats.uniform(1, 3),
    "exponential": stats.expon(scale=3),
    "truncated": stats.truncnorm(-1, 2, 5, 1),
    "gamma": stats.gamma(3),
}
VARIABLES = {
    "normal": r.Normal(10, 1),
    "lognormal": r.LogNormal(TWINS["lognormal"].mean(), TWINS["lognormal"].std()),
    "gumbel": r.Gumbel(TWINS["gumbel"].mean(), TWINS["gumbel"].std()),
    "weibull": r.Weibull(TWINS["weibull"].mean(), TWINS["weibull"].std()),
    "uniform": r.Uniform(1, 4),
    "exponential": r.Exponential(3),
    "truncated": r.TruncatedNormal(5, 1, 4, 7),
    "gamma": TWINS["gamma"],
}
JOINT = Variables(VARIABLES)


def splitmix_uniform(key, index):
    bits = (key + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return (((bits ^ bits >> 31) >> 12) + 0.5) / 2**52


@given(seed=st.integers(0, 2**70), first=st.integers(0, 10**15), samples=st.integers(1, 70))
def test_draws_are_scipys_quantiles_of_splitmix(instruction_set, seed, first, samples):
    for name, values in JOINT.draw(seed, first, samples).items():
        levels = [splitmix_uniform(stream_key(seed, name), first + k) for k in range(samples)]
        np.testing.assert_allclose(values, TWINS[name].ppf(levels), rtol=1e-9)


def test_normal_draws_are_accurate_in_the_tails(instruction_set):
    z, p = (r.sample({"x": x}, 500_000, seed=3)["x"] for x in (r.Normal(0, 1), r.Uniform(0, 1)))
    np.testing.assert_allclose(z, stats.norm.ppf(p), rtol=1e-13)


def test_variables_seeds_and_neighbours_are_independent():
    columns = [x for seed in (0, 1) for x in r.sample(dict.fromkeys("abc", r.Uniform(0, 1)), 100_001, seed).values()]
    lagged = [x[1:] for x in columns] + [x[:-1] for x in columns]
    assert abs(np.corrcoef(lagged) - np.eye(12)).max() < 4 / np.sqrt(100_000)
    assert stats.chisquare(np.histogramdd(np.transpose(lagged[:3]), 8, [(0, 1)] * 3)[0].ravel()).pvalue > 1e-3


def test_a_draw_depends_only_on_seed_name_and_index(set_threads):
    correlation = {("normal", "gumbel"): 0.5}
    set_threads(1)
    long = r.sample(VARIABLES, 30_001, 7, correlation)
    set_threads(3)
    short = r.sample({"extra": r.Normal(0, 1), "constant": 4, **VARIABLES}, 20_011, 7, correlation)
    assert all(np.array_equal(short[name], long[name][:20_011]) for name in VARIABLES)
    assert short["constant"].tolist() == [4] * 20_011
    assert r.sample(VARIABLES, 0, 1)["gamma"].shape == (0,)


def copula(variables, correlation):
    return r.Problem(lambda **values: 1, variables, correlation).copula


def test_the_copula_has_its_closed_forms():
    lognormals = dict.fromkeys("ab", r.LogNormal(1, std=1))
    assert copula(lognormals, [[1, 0.8], [0.8, 1]])[0, 1] == pytest.approx(0.847997, abs=1e-6)
    uniforms = dict.fromkeys("ab", r.Uniform(0, 1))
    assert copula(uniforms, {("b", "a"): -0.6})[0, 1] == pytest.approx(2 * np.sin(-0.6 * np.pi / 6), rel=1e-10)
    with pytest.raises(rd.InputError, match=r"a and b .* -0\.5 and 1, .* got -0\.8"):
        copula(lognormals, {("a", "b"): -0.8})


def test_samples_have_the_pearson_coefficients():
    names = ["gumbel", "exponential", "gamma"]
    wanted = pd.DataFrame([[1, 0.7, -0.3], [0.7, 1, -0.2], [-0.3, -0.2, 1]], names, names)
    values = r.sample({name: VARIABLES[name] for name in sorted(names)}, 100_000, 1, wanted)
    np.testing.assert_allclose(np.corrcoef([values[name] for name in names]), wanted, atol=0.01)


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        (np.eye(3), "4 by 4"),
        (np.triu(np.full((4, 4), 0.5)), "symmetric"),
        (0.5 * np.eye(4), "diagonal"),
        ({("a", "bb"): 0.5}, "did you mean 'b'"),
        ({"a": 0.5}, "pair"),
        ({("a", "b"): 1.2}, "at most 1"),
        ({("a", "b"): 0.1, ("b", "a"): 0.2}, "twice"),
        ({("a", "k"): 0.5}, "k cannot be correlated"),
        ({("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}, "positive definite"),
    ],
)
def test_a_bad_correlation_is_refused(correlation, message):
    with pytest.raises(rd.InputError, match=message):
        copula(dict.fromkeys("abc", r.Normal(0, 1)) | {"k": 1}, correlation)


@pytest.mark.parametrize(
    "arguments",
    [({}, 1, 1), ({"x": "1"}, 1, 1), ({"x": [1, 2]}, 1, 1), ({1: 1}, 1, 1), ({"x": 1}, 10**12, 1), ({"x": 1}, 1, -1)],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(rd.InputError):
        r.sample(*arguments)
