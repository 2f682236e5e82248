"""Kovalsky (1950), on multilayer winding. His example is a flat-rope mine reel, in kgf and cm."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import ropedrum as rd

WIDTH = 10.6
WINDING = {"tension": 6950, "taper": 1000}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(64)


@pytest.mark.parametrize(
    ("omega", "compliance", "pressure", "rounding"),
    [(0, 0, 435.5, 0.05), (20, 3, 41.76, 0.005), (10, 3, 79.15, 0.005)],  # printed: 435, 50 (an error), none
)
def test_the_pressure_on_his_reel(omega, compliance, pressure, rounding):
    assert rd.multilayer.core_load(2, omega, compliance, **WINDING) / WIDTH == pytest.approx(pressure, abs=rounding)
    solution = rd.multilayer.solve(2, omega, compliance, **WINDING)
    assert solution.core_load / WIDTH == pytest.approx(pressure, abs=rounding)


def test_his_reel_with_a_stiffening_rope():
    loads = rd.multilayer.solve(2, 20, 3, **WINDING, stiffening=[0, 0.005]).core_load
    assert loads == pytest.approx([442.69, 674.17], abs=0.005)


def integral(function, low, high):
    low, high = np.asarray(low, float)[..., None], np.asarray(high, float)[..., None]
    return np.sum((high - low) / 2 * WEIGHTS * function(low + (high - low) * (NODES + 1) / 2), axis=-1)


@pytest.mark.parametrize(("omega", "compliance"), [(0, 3), (1, 0), (10, 3), (20, 3), (60, 50)])
@pytest.mark.parametrize("ratio", [1, 1.3, 1.95])
def test_the_closed_form_satisfies_equation_4(omega, compliance, ratio):
    def tension(outer, x):
        return rd.multilayer.tension(x, outer, omega, compliance, **WINDING)

    def added(x):
        return integral(lambda y: tension(2, y), x, 2) - integral(lambda y: tension(ratio, y), x, ratio)

    left = omega**2 * integral(lambda x: added(x) / x, 1, ratio) + compliance * added(1)
    assert left == pytest.approx(ratio * (6950 - 1000 * ratio**2 - tension(2, ratio)), abs=1e-8 * 6950)


def test_the_core_carries_the_sum_of_the_tensions():
    total = integral(lambda x: rd.multilayer.tension(x, 2, 20, 3, **WINDING), 1, 2)
    assert rd.multilayer.core_load(2, 20, 3, **WINDING) == pytest.approx(total, rel=1e-10)


def test_the_mine_reel_example(capsys):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "mine_reel.py"))
    reel, kgf_per_cm = example["reel"], 980.665
    # From his cage, rope and radii; he rounds 6941 to 6950.
    assert (reel.tension / kgf_per_cm, reel.taper / kgf_per_cm) == pytest.approx((6950, 1000), rel=2e-3)
    assert (reel.outer_ratio, reel.layers) == pytest.approx((2, 83), rel=0.01)
    printed = capsys.readouterr().out
    assert "rigid rope and core   42.6 MPa" in printed  # his 435 kgf/cm²
    assert "slack" in printed
