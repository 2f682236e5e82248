"""The problems of the TNO reliability challenge. benches/test_reliability.py repeats them over 20 seeds."""

import pytest
from reliability_problems import CASES, published

from ropedrum import reliability as r

each_case = pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])


@each_case
def test_estimate_finds_pf_within_its_error(case):
    result = r.estimate(published(case), target_cov=0.05, seed=1)
    assert result.cov <= 0.05
    assert result.pf == pytest.approx(case["pf"], rel=4 * result.cov)
    assert result.calls <= 50_000
    assert not result.warnings


@each_case
@pytest.mark.parametrize("method", [r.form, r.sorm])
def test_an_approximation_is_right_or_says_that_it_is_not(case, method):
    result = method(published(case))
    assert 1 / 1.6 < result.pf / case["pf"] < 1.6 or any("do not rely" in text for text in result.warnings)
