"""Conditional sampling on utilisations whose pf is a closed form or a one-dimensional integral."""

import numpy as np
import pytest
from scipy import integrate, stats

from ropedrum import reliability as r

tail = stats.norm.sf
LOAD = r.Gumbel(1, cov=0.15)


def lognormal(spread):
    """e^(spread·z), for a standard normal z."""
    return r.LogNormal(np.exp(spread**2 / 2), cov=np.sqrt(np.expm1(spread**2)))


def mean_of(function):
    return integrate.quad(lambda z: function(z) * stats.norm.pdf(z), -9, 9, limit=300, epsabs=0, epsrel=1e-5)[0]


def answered(request, used, bounds=None):
    found = used(**request.values) | (bounds(**request.values) if bounds and not request.exact else {})
    with np.errstate(all="ignore"):
        return -np.log(np.column_stack([found[mode] for mode in request.modes]) + 1e-30)


def new_run(used, variables, correlation=None, seed=0, target_cov=0.05, max_calls=10**6, **options):
    problem, modes = r.Problem(used, variables, correlation), list(used(**r.sample(variables, 1)))
    return r.conditional_run(problem, modes, target_cov=target_cov, seed=seed, max_calls=max_calls, **options)


def solve(used, variables, correlation=None, bounds=None, **options):
    """`used` gives {mode: utilisation}, and `bounds` what some modes give unless they are to be exact."""

    def answer(requests):
        ((run, request),) = requests.items()
        exactly.append(request.size * request.exact)
        return {run: answered(request, used, bounds)}

    exactly = []
    return r.run_together([new_run(used, variables, correlation, **options)], answer)[0], sum(exactly)


def load_beyond(critical):
    return mean_of(lambda z: LOAD.sf(critical(z)))


CASES = {
    "load over strength": (
        lambda load, strength: {"a": 0.45 * load / strength},
        {"load": LOAD, "strength": lognormal(0.1)},
        load_beyond(lambda z: np.exp(0.1 * z) / 0.45),
    ),
    "a first and a third power": (
        lambda load, x: {"a": 0.45 * load * x, "b": 0.08 * load**3 / x**2},
        {"load": LOAD, "x": lognormal(0.1)},
        load_beyond(lambda z: min(np.exp(-0.1 * z) / 0.45, (np.exp(0.2 * z) / 0.08) ** (1 / 3))),
    ),
    "a mode with a knee": (
        lambda load, x: {"a": 0.45 * load * x, "b": np.minimum((load / 1.9) ** 3, (load / 1.9) ** 5) / x**2 * 0.55},
        {"load": LOAD, "x": lognormal(0.1)},
        load_beyond(
            lambda z: min(np.exp(-0.1 * z) / 0.45, 1.9 * max((np.exp(0.2 * z) / 0.55) ** p for p in (1 / 3, 1 / 5)))
        ),
    ),
    "a mode that the load leaves alone": (
        lambda load, x: {"a": 0.5 * load, "b": 0.15 * x},
        {"load": LOAD, "x": lognormal(0.5)},
        1 - LOAD.cdf(2) * (1 - tail(np.log(1 / 0.15) / 0.5)),
    ),
    "no power at all": (
        lambda x, y: {"a": np.exp((x + y) / 2**0.5 - 4.5)},
        {"x": r.Normal(0, 1), "y": r.Normal(0, 1)},
        tail(4.5),
    ),
    "a second place, hidden at the medians": (
        lambda load, x: {"a": load * np.maximum(0.45, 0.1 * x)},
        {"load": LOAD, "x": lognormal(0.55)},
        load_beyond(lambda z: 1 / max(0.45, 0.1 * np.exp(0.55 * z))),
    ),
    "flat at the medians": (
        lambda load, x: {"a": np.where(load * x > 1.3, 0.1 * (load * x) ** 3, 0)},
        {"load": LOAD, "x": lognormal(0.05)},
        load_beyond(lambda z: 10 ** (1 / 3) * np.exp(-0.05 * z)),
    ),
    "bounded variables": (
        lambda x, y: {"a": x * y / 3.8},
        {"x": r.Uniform(1, 2), "y": r.Uniform(1, 2)},
        integrate.quad(lambda x: 2 - 3.8 / x, 1.9, 2)[0],
    ),
    "the medians fail": (
        lambda load, x: {"a": 1.1 * load * x},
        {"load": LOAD, "x": lognormal(0.1)},
        load_beyond(lambda z: np.exp(-0.1 * z) / 1.1),
    ),
    "twelve variables": (
        lambda **x: {"a": 0.2 * np.prod(list(x.values()), axis=0)},
        {f"x{k}": lognormal(0.1) for k in range(12)},
        tail(np.log(5) / (0.1 * 12**0.5)),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_intervals_hold_the_truth(name):
    used, variables, pf = CASES[name]
    found = [solve(used, variables, seed=seed, target_cov=0.1 if seed % 2 else 0.05)[0].system for seed in range(20)]
    assert sum(low <= pf <= high for low, high in (estimate.interval for estimate in found)) >= 17
    assert all(estimate.cov <= 0.1 and estimate.calls < 3000 and not estimate.warnings for estimate in found)


def test_a_run_among_others_gives_to_the_last_bit_what_it_gives_alone():
    def two_modes(load, x):
        return {"a": 0.45 * load * x, "b": 0.3 * load / x}

    def bounds(load, x):
        return {"b": 0.5 * load / x}

    loads = [r.Gumbel(mean, cov=0.15) for mean in (0.9, 1.1, 2.5)]
    others = [r.LogNormal(1, cov=0.2), r.Uniform(0.5, 2), r.TruncatedNormal(1, 0.3, low=0), stats.gamma(20, scale=0.05)]
    cases = [(used, variables, None, None) for used, variables, _ in CASES.values()]
    cases += [
        (two_modes, {"load": load, "x": lognormal(spread)}, correlation, bound)
        for load in loads + others
        for spread, correlation, bound in ((0.05, None, bounds), (0.3, None, None), (0.1, {("load", "x"): 0.4}, None))
    ]
    # The last kind has too many samples for all its runs to be taken in one go.
    for chosen, target_cov in ((cases, 0.1), (cases[10:19], 0.1), (cases, 0.05), (cases[4:5] * 20, 0.01)):
        options = [{"seed": k % 2, "target_cov": target_cov, "each_mode": True} for k in range(len(chosen))]
        runs = [new_run(*case[:3], **own) for case, own in zip(chosen, options, strict=True)]

        def answer(requests, chosen=chosen):
            return {run: answered(request, chosen[run][0], chosen[run][3]) for run, request in requests.items()}

        alone = [solve(*case, **own)[0] for case, own in zip(chosen, options, strict=True)]
        assert r.run_together(runs, answer) == alone and sum(outcome is None for outcome in alone) < 3


@pytest.mark.parametrize("pearson", [0, 0.5, -0.7])
def test_a_correlated_pivot_with_its_design_point(pearson):
    variables = {"strength": lognormal(0.1), "load": lognormal(0.2)}
    system = solve(lambda load, strength: {"a": 0.4 * load / strength}, variables, {("load", "strength"): pearson})[0][
        0
    ]
    covariance = np.log1p(pearson * variables["load"].cov * variables["strength"].cov)
    beta = np.log(2.5) / np.sqrt(0.05 - 2 * covariance)
    assert system.pf == pytest.approx(tail(beta), rel=0.02) and system.cov < 0.01
    assert system.design_points[0].beta == pytest.approx(beta, abs=1e-3)
    assert system.design_point["load"] == pytest.approx(2.5 * system.design_point["strength"], rel=1e-3)
    assert system.importance["load"] == pytest.approx(0.8, abs=1e-3)


def test_a_load_that_acts_together_with_a_companion_is_integrated_exactly():
    system = solve(lambda load: {"a": (load + 0.3) / 2.5}, {"load": LOAD}, companions={"load": 0.3})[0].system
    assert system.pf == pytest.approx(LOAD.sf(2.2), rel=1e-9)


def test_the_systems_samples_serve_its_modes():
    used, variables, _ = CASES["a first and a third power"]
    outcome = solve(used, variables, each_mode=True)[0]
    assert outcome.system == solve(used, variables)[0].system
    assert outcome.modes["a"].pf == pytest.approx(load_beyond(lambda z: np.exp(-0.1 * z) / 0.45), rel=0.04)
    assert outcome.modes["b"].pf == pytest.approx(load_beyond(lambda z: (np.exp(0.2 * z) / 0.08) ** (1 / 3)), rel=0.04)


@pytest.mark.parametrize(("costly", "most_exact"), [(0.1, 10), (0.25, 50), (0.44, 100), (0.6, 100)])
def test_a_bound_stands_in_only_where_it_changes_nothing(costly, most_exact):
    outcome, exactly = solve(
        lambda load, x: {"a": 0.45 * load * x, "b": costly * load / x},
        {"load": LOAD, "x": lognormal(0.05)},
        bounds=lambda load, x: {"b": 1.8 * costly * load / x},
        target_cov=0.1,
    )
    pf = load_beyond(lambda z: min(np.exp(-0.05 * z) / 0.45, np.exp(0.05 * z) / costly))
    assert outcome.system.pf == pytest.approx(pf, rel=3 * outcome.system.cov) and exactly <= most_exact


def test_a_failure_beyond_reach_gives_a_bound():
    system = solve(lambda x, y: {"a": x * y / 4.01}, {"x": r.Uniform(1, 2), "y": r.Uniform(1, 2)})[0].system
    assert system.pf == 0 and system.upper_bound == 1e-12


def test_a_tight_target_is_met_or_announced():
    used, variables, pf = CASES["twelve variables"]
    tight = solve(used, variables, target_cov=0.004)[0].system
    assert tight.cov <= 0.004 and tight.pf == pytest.approx(pf, rel=0.016)
    short = solve(used, variables, target_cov=0.0004, max_calls=5000)[0].system
    assert short.calls <= 5000 and [caveat.code for caveat in short.caveats] == ["missed_target_cov"]


@pytest.mark.parametrize(
    "used",
    [
        lambda x, y: {"a": np.where(x + y > 5, 2.0, 0.5)},  # a jump, with no design point
        lambda x, y: {"a": np.where(y > 2, np.nan, np.exp(x - 3.5))},  # often undefined
    ],
)
def test_it_gives_way_to_the_general_search(used):
    assert solve(used, {"x": r.Normal(0, 1), "y": r.Normal(0, 1)})[0] is None
