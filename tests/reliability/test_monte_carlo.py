import itertools
import math
import pickle
import threading
import tracemalloc

import numpy as np
import pytest
from reliability_problems import UNIT, standard
from scipy import stats

import ropedrum as rd
from ropedrum import reliability as r
from ropedrum.reliability import _monte_carlo

PAIR = {"strength": r.LogNormal(300, 30), "barrel.stress": r.Gumbel(180, 25)}
PROBLEM = r.Problem(lambda **x: x["strength"] - x["barrel.stress"], PAIR)


def test_counts_the_failures_of_sample_with_the_exact_interval():
    seen = []
    result = r.monte_carlo(PROBLEM, 100_003, seed=5, progress=lambda *pair: seen.append(pair))
    failures = int((PROBLEM.limit_state(**r.sample(PAIR, 100_003, seed=5)) <= 0).sum())
    assert (result.failures, result.pf, result.calls) == (failures, failures / 100_003, 100_003)
    assert result.interval == pytest.approx(tuple(stats.binomtest(failures, 100_003).proportion_ci()), rel=1e-8)
    assert result.beta == pytest.approx(stats.norm.isf(result.pf))
    assert result.history[-1] == (100_003, result.pf, *result.interval)
    assert seen == sorted(seen) and seen[-1] == (100_003, 100_003)
    assert pickle.loads(pickle.dumps(result)) == result
    assert f"{result.pf:.3e}" in result._repr_html_()


@pytest.mark.parametrize(
    ("margin", "variable", "pf"),
    [(lambda x: x - 250, r.LogNormal(300, std=30), 0.0377114), (lambda x: 200 - x, r.Gumbel(100, std=20), 9.20655e-4)],
)
def test_finds_known_probabilities(margin, variable, pf):
    result = r.monte_carlo(r.Problem(margin, {"x": variable}), 4e6, seed=1)
    assert result.pf == pytest.approx(pf, rel=4 * result.cov)


@pytest.mark.parametrize("target_cov", [None, 0.06])
def test_one_seed_gives_one_result_for_any_threads_and_block_size(set_threads, monkeypatch, target_cov):
    problem = r.Problem(PROBLEM.limit_state, PAIR, [[1, -0.2], [-0.2, 1]])
    expected = r.monte_carlo(problem, 150_000, 3, target_cov)
    for threads, block in [(1, 777), (3, 100_000)]:
        set_threads(threads)
        monkeypatch.setattr(_monte_carlo, "BLOCK", block)
        assert r.monte_carlo(problem, 150_000, 3, target_cov) == expected


def test_stops_at_the_target_or_says_that_it_did_not():
    result = r.monte_carlo(PROBLEM, 10**12, 1, target_cov=0.05)
    assert 0.045 < result.cov <= 0.05 and not result.warnings
    assert result.failures == r.monte_carlo(PROBLEM, result.calls, 1).failures
    assert "above the target" in r.monte_carlo(PROBLEM, 5000, 1, target_cov=0.05).warnings[0]


def test_no_failures_give_an_upper_bound():
    result = r.monte_carlo(standard(lambda x: 6 - x[0], 1), 10**5, seed=1)
    assert result.failures == 0
    assert result.interval == pytest.approx((0, 3.0e-5), rel=2e-3)
    assert "upper bound" in result.warnings[0] and "< 3.00e-05" in str(result)


def test_a_margin_of_zero_fails():
    result = r.monte_carlo(r.Problem(lambda x: x, {"x": 0}), 1000, 1)
    assert (result.pf, result.interval[1]) == (1, 1) and result.interval[0] < 1


def test_memory_does_not_grow_with_the_samples():
    r.monte_carlo(PROBLEM, 10, 1)
    tracemalloc.start()
    result = r.monte_carlo(PROBLEM, 10**7, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6 and len(result.history) < 100


def overwriting_root(x):
    x[:] = np.sqrt(x) - 0.5
    return x


@pytest.mark.parametrize("margin", [lambda x: np.sqrt(x) - 0.5, lambda x: np.ma.sqrt(x) - 0.5, overwriting_root])
def test_undefined_margins_are_reported_or_fail(margin):
    variables = {"x": r.Normal(2, 1)}
    x = r.sample(variables, 10_000, 1)["x"]
    with pytest.raises(r.UndefinedMarginError, match=f"for {(x < 0).sum()} of 10000 samples.*x = {x[x < 0][0]:.6g}"):
        r.monte_carlo(r.Problem(margin, variables), 10_000, 1)
    result = r.monte_carlo(r.Problem(margin, variables, undefined="fail"), 10_000, 1)
    assert (result.failures, result.undefined) == ((x <= 0.25).sum(), (x < 0).sum())
    assert "undefined" in result.warnings[0]


@pytest.mark.parametrize(
    "margin",
    [
        np.min,
        lambda x: x[:, None],
        lambda x: x[:1],
        lambda x: x > 0,
        lambda x: x + 0j,
        lambda x: None,
        lambda x: [x, 1],
    ],
)
def test_a_result_that_is_no_margin_is_refused(margin):
    with pytest.raises(rd.InputError, match="one real margin a sample"):
        r.monte_carlo(r.Problem(lambda x: margin(x), {"x": UNIT}), 100, 1)


def test_modes_share_one_pass():
    problem = r.Problem(lambda x, y: {"yield": 2 - x, "buckling": 2.5 - y}, {"x": UNIT, "y": UNIT})
    system, modes = _monte_carlo.monte_carlo_modes(problem, ["buckling", "yield"], 10**7, 2, 0.02)
    x, y = r.sample(problem.variables, system.calls, 2).values()
    assert system.cov <= 0.02 and system.failures == ((x >= 2) | (y >= 2.5)).sum()
    assert (modes["yield"].failures, modes["buckling"].failures) == ((x >= 2).sum(), (y >= 2.5).sum())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.Problem(lambda y: y, {"x": UNIT}), "must take the variables x"),
        (lambda: r.Problem("x", {"x": UNIT}), "must be a function"),
        (lambda: r.Problem(lambda x: x, {"x": UNIT}, undefined="safe"), "undefined cannot be"),
        (lambda: r.monte_carlo(PROBLEM.limit_state, 10, 1), "must be a Problem"),
        (lambda: r.monte_carlo(PROBLEM, 0, 1), "samples"),
        (lambda: r.monte_carlo(PROBLEM, 10, 1.5), "seed"),
        (lambda: r.monte_carlo(PROBLEM, 10, 1, target_cov=5), "target_cov"),
        (lambda: r.monte_carlo(PROBLEM, 10, 1, executor=4), "executor"),
        (lambda: r.monte_carlo(PROBLEM, 10, 1, progress=True), "progress"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(rd.InputError, match=message):
        call()


@pytest.mark.parametrize("margin", [lambda x: 1 if x < 3 else -1, lambda x: max(x, 3), lambda x: math.exp(x)])
def test_a_limit_state_written_for_one_number_gets_a_hint(margin):
    with pytest.raises(rd.InputError, match=r"whole arrays .* np.where"):
        r.monte_carlo(r.Problem(margin, {"x": r.Normal(0, 1)}), 100)


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_a_run_that_breaks_off_leaves_no_thread_drawing(set_threads, error):
    calls = itertools.count()

    def margin(x):
        if next(calls) == 9:
            raise error
        return 3 - x

    set_threads(2)
    with pytest.raises(error):
        r.monte_carlo(r.Problem(margin, {"x": r.Normal(0, 1)}), 10**12, 1)
    assert "ropedrum-sampler" not in [thread.name for thread in threading.enumerate()]
