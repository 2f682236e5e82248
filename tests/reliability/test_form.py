import math

import numpy as np
import pytest
from reliability_problems import standard
from scipy import stats

import ropedrum as rd
from ropedrum import reliability as r


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_lognormal_strength_and_load_in_any_unit(unit):
    variables = {"strength": r.LogNormal(400 * unit, cov=0.07), "load": r.LogNormal(100, cov=0.3), "factor": unit}
    result = r.form(r.Problem(lambda strength, load, factor: strength - factor * load, variables))
    a, b = math.log1p(0.07**2), math.log1p(0.3**2)
    beta = (math.log(4) - a / 2 + b / 2) / math.sqrt(a + b)
    meeting = 400 * math.exp(-a / 2 - beta * a / math.sqrt(a + b))
    assert (result.beta, result.pf) == pytest.approx((beta, stats.norm.sf(beta)), rel=1e-8, abs=0)
    expected = {"strength": meeting * unit, "load": meeting, "factor": unit}
    assert result.design_point == pytest.approx(expected, rel=1e-6, abs=0)
    assert result.importance == pytest.approx({"strength": a / (a + b), "load": b / (a + b), "factor": 0}, abs=1e-6)
    assert not result.warnings and "design point" in str(result)


def test_correlation_moves_beta_and_importance_ignores_the_order():
    result = r.form(standard(lambda x: 6 - x[0] - x[1], 2, correlation=[[1, 0.5], [0.5, 1]]))
    assert result.beta == pytest.approx(6 / math.sqrt(3))
    assert result.importance == pytest.approx({"x0": 0.5, "x1": 0.5})


@pytest.mark.parametrize(
    ("margin", "beta", "points"),
    [
        (lambda x: 12.5 - abs(x[0] * x[1]), 5, 4),
        (lambda x: 3 - x[0] - 0.2 * x[1] ** 2, math.sqrt(8.75), 2),  # not the saddle at β = 3
        (lambda x: np.minimum(1, 4 - x[0]), 4, 1),
        (lambda x: np.maximum(3 - x[0], 4 - x[1]), 5, 1),
        (lambda x: np.where(x[0] + x[1] > 6, -1, 1), 6 / math.sqrt(2), 1),
        (lambda x: x[0] - 2, -2, 1),
        (lambda x: x[0] + x[1], 0, 1),
        (lambda x: 35 - x[1], 35, 1),
    ],
    ids=["four", "saddle", "plateau", "corner", "step", "mean fails", "mean on the surface", "far"],
)
def test_finds_every_design_point(margin, beta, points):
    result = r.form(standard(margin, 2))
    assert [point.beta for point in result.design_points] == pytest.approx([beta] * points, abs=1e-3)
    assert result.pf == pytest.approx(stats.norm.sf(beta), rel=5e-3, abs=0)


def test_several_design_points_are_added_and_announced():
    result = r.form(standard(lambda x: np.minimum(3 - x[0], 3 - 0.8 * x[0] - 0.6 * x[1]), 2))
    union = 1 - stats.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]]).cdf([3, 3])
    assert result.system_pf == pytest.approx(union, rel=0.01)
    assert any("together" in text for text in result.warnings)


@pytest.mark.parametrize("method", [r.form, r.sorm])
def test_stops_where_there_is_no_design_point(method):
    with pytest.raises(rd.ConvergenceError, match="no design point: no failure"):
        method(standard(lambda x: 1 + (x[0] - 1) ** 2, 1))


@pytest.mark.parametrize("sign", [1, -1])
def test_sorm_finds_the_curvatures_of_a_tilted_paraboloid(sign):
    def margin(x):
        y = stats.ortho_group.rvs(3, random_state=1) @ x
        return sign * (4 - y[0] + 0.15 * y[1] ** 2 - 0.03 * y[2] ** 2)

    result = r.sorm(standard(margin, 3))
    z, weights = np.polynomial.hermite_e.hermegauss(60)
    beyond = weights @ stats.norm.sf(4 + 0.15 * z[:, None] ** 2 - 0.03 * z**2) @ weights / (2 * np.pi)
    assert result.curvatures[0] == pytest.approx((-0.06, 0.3), abs=1e-5)
    assert result.beta == pytest.approx(sign * stats.norm.isf(beyond), abs=3e-3)
