"""The figures of DNV-ST-0378, ABS, FEM 1.001 and Ernst, and a winch worked by hand."""

import numpy as np
import pytest
from pytest import approx

import ropedrum as rd

WINCH = {"tension": 51_264, "pitch": 0.0152}


def test_winch_in_three_calls():
    assert rd.wall.pressure(**WINCH, radius=0.7112 / 2) == approx(9.484e6, abs=500)
    assert rd.wall.thickness(**WINCH, allowable_stress=160.9e6) == approx(20.96e-3, abs=5e-6)
    assert rd.codes.dnv_wall(**WINCH, layers=2, allowable_stress=160.9e6).value == approx(36.68e-3, abs=5e-6)


def test_winch_with_a_thin_wall_fails():
    check = rd.codes.dnv_barrel(**WINCH, wall=0.0159, yield_strength=241e6, layers=2)
    assert not check.passed
    assert (check.demand, check.capacity, check.utilisation) == approx((371.20e6, 204.85e6, 1.8121), rel=5e-5)
    assert "DNV-ST-0378" in check.clause and "5.2.2" in check.clause


def test_dnv_layer_factors():
    factors = [rd.codes.dnv_layer_factor(layers) for layers in range(1, 8)]
    assert [factor.value for factor in factors] == approx([1, 1.75, 13 / 6, 31 / 12, 3, 3, 3])
    assert ["subsea" in factor.note for factor in factors] == [False] * 2 + [True] * 5


@pytest.mark.parametrize("layers", range(1, 8))
def test_the_wall_that_dnv_requires_just_passes(layers):
    strengths = np.linspace(200e6, 700e6, 101)
    wall = rd.codes.dnv_wall(**WINCH, layers=layers, yield_strength=strengths).value
    assert rd.codes.dnv_barrel(**WINCH, wall=wall, yield_strength=strengths, layers=layers).passed.all()
    assert not rd.codes.dnv_barrel(
        **WINCH, wall=wall * (1 - 1e-9), yield_strength=strengths, layers=layers
    ).passed.any()


@pytest.mark.parametrize("stresses", [{}, {"yield_strength": 355e6, "allowable_stress": 300e6}])
def test_dnv_wall_needs_exactly_one_stress(stresses):
    with pytest.raises(rd.InputError, match="either yield_strength or allowable_stress"):
        rd.codes.dnv_wall(**WINCH, layers=1, **stresses)


def test_dnv_flange_on_a_huge_barrel_is_a_cantilever_under_a_third_of_the_pressure():
    radius, depth, thickness = 1e5, 0.1, 0.03
    pressure = 3 * 51_264 / (0.0152 * radius) / 3
    check = rd.codes.dnv_flange(51_264, 0.0152, radius, radius + depth, radius + 0.2, thickness, 355e6, layers=5)
    assert (check.demand, check.capacity) == approx((pressure * depth**2 / thickness**2, 0.85 * 355e6), rel=1e-5)
    assert check.passed and "subsea" in check.note


def test_dnv_flange_height():
    check = rd.codes.dnv_flange_height(top_radius=0.42, flange_radius=[0.3, 0.4899, 0.49], rope_diameter=0.028)
    assert check.passed.tolist() == [False, False, True]


@pytest.mark.parametrize(("check", "code"), [(rd.codes.dnv_drum_ratio, "DNV"), (rd.codes.abs_drum_ratio, "ABS")])
def test_a_pitch_diameter_of_exactly_18_ropes_passes(check, code):
    ropes = np.arange(6, 80) / 1000
    assert check(17 * ropes + ropes, ropes).passed.all()
    assert not check(17.999 * ropes, ropes).passed.any()
    assert check(0.5, 0.02).clause.startswith(code)


def test_abs_layer_factors():
    assert [rd.codes.abs_layer_factor(layers).value for layers in range(1, 6)] == [1, 1.8, 2.3, 2.7, 3.0]
    assert "2-6/19.3" in rd.codes.abs_layer_factor(1).clause


def test_nothing_is_extrapolated():
    with pytest.raises(rd.codes.OutsideClause, match=r"special approval.*layers = 8"):
        rd.codes.dnv_barrel(**WINCH, wall=0.05, yield_strength=355e6, layers=8)
    with pytest.raises(rd.codes.OutsideClause, match=r"up to 5 layers; got layers = 6"):
        rd.codes.abs_layer_factor(6)
    for layers in (0, 2.5, "two"):
        with pytest.raises(rd.InputError, match="layers must be"):
            rd.codes.dnv_layer_factor(layers)


def test_fem_ratios():
    checks = [rd.codes.fem_drum_ratio(0.36, 0.02, f"M{group}") for group in range(1, 9)]
    assert [check.demand for check in checks] == [11.2, 12.5, 14, 16, 18, 20, 22.4, 25]
    assert [check.passed for check in checks] == [True] * 5 + [False] * 3
    assert rd.codes.fem_drum_ratio(0.36, 0.02, " m5").clause == "FEM 1.001, mechanism group M5"
    for group in ("M9", "2m", 5):
        with pytest.raises(rd.InputError, match="'M1' to 'M8'"):
            rd.codes.fem_drum_ratio(0.36, 0.02, group)


def test_ernst_example():
    stress = rd.wall.ernst_stress(tension=3750, pitch=2, diameter=40, wall=1.6)
    assert (stress.hoop, stress.bending) == approx((-585.94, 281.25), abs=5e-3)
