import numpy as np
import pytest
from reliability_problems import UNIT, standard
from scipy import stats

import ropedrum as rd
from ropedrum import reliability as r


def test_sobol_sampling_beats_plain_sampling_with_honest_intervals():
    problem, pf = standard(lambda x: 2 - x[0] - x[1], 2), stats.norm.sf(2**0.5)
    results = [r.sobol_sampling(problem, 10_000, seed) for seed in range(20)]
    assert sum(result.interval[0] <= pf <= result.interval[1] for result in results) >= 17
    assert np.std([result.pf for result in results]) < 0.5 * np.sqrt(pf / 10_000)
    assert results[0].calls == 19 * 512


def test_sobol_sampling_never_claims_to_be_exact():
    assert np.diff(r.sobol_sampling(standard(lambda x: x[0], 1), 1024, 1).interval) > 0
    nothing = r.sobol_sampling(standard(lambda x: 9 - x[0], 1), 1024, 1)
    assert nothing.interval[1] == pytest.approx(3 / 1024, rel=0.01) and "upper bound" in nothing.warnings[0]


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-200, 1e8)])
def test_indices_of_the_ishigami_function(unit, offset):
    def margin(x, y, z, a):
        return unit * (offset + np.sin(x) * (1 + 0.1 * z**4) + a * np.sin(y) ** 2)

    variables = dict.fromkeys("xyz", r.Uniform(-np.pi, np.pi)) | {"a": 7}
    result = r.sobol_indices(r.Problem(margin, variables), 2**14, seed=1)
    x, y, xz = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    for found, intervals, parts in [
        (result.first, result.first_interval, (x, y, 0, 0)),
        (result.total, result.total_interval, (x + xz, y, xz, 0)),
    ]:
        for name, part in zip(variables, parts, strict=True):
            width = np.diff(intervals[name])[0]
            assert abs(found[name] - part / (x + y + xz)) <= width < 0.04
    assert result.calls == 5 * 2**14 and str(result).startswith("x")


def test_intervals_of_the_indices_hold_the_truth():
    results = [r.sobol_indices(standard(lambda x: x[0] + 2 * x[1], 2), 512, seed) for seed in range(20)]
    intervals = [pair["x0"] for result in results for pair in (result.first_interval, result.total_interval)]
    assert sum(low <= 0.2 <= high for low, high in intervals) >= 35


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (standard(lambda x: x[0], 2, correlation=[[1, 0.5], [0.5, 1]]), "independent"),
        (standard(lambda x: x[0] ** 0, 2), "does not vary"),
        (r.Problem(lambda x: np.sqrt(x), {"x": UNIT}, undefined="fail"), "undefined or infinite"),
    ],
)
def test_indices_that_do_not_exist_are_refused(problem, message):
    with pytest.raises(rd.InputError, match=message):
        r.sobol_indices(problem, 256, 1)
