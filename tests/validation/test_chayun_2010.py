"""Chayun (2010), on wire and band wound onto a drum. He takes the measured forces from Sergeev (1968)."""

import numpy as np
import pytest

import ropedrum as rd

# Table 2: diameter in mm to the yield stress in MPa and the bilinear diagram.
WIRES = {
    1.45: (1520, {"yield_strain": 0.00884, "limit_strain": 0.0175, "hardening": 0.120}),
    1.1: (1785, {"yield_strain": 0.01020, "limit_strain": 0.0150, "hardening": 0.339}),
}
# Diameter and D̄; N̄ and kN as printed; kN measured; N̄ and kN recomputed from equilibrium.
TABLE_1 = [
    (1.45, 24.82, 0.72, 1.784, 1.780, 0.716, 1.798),
    (1.45, 37.93, 0.90, 2.230, 2.090, 0.910, 2.284),
    (1.45, 75.86, 1.04, 2.608, 2.390, 1.043, 2.618),
    (1.1, 32.72, 0.90, 1.530, 1.700, 0.893, 1.515),
    (1.1, 50.00, 1.01, 1.712, 1.778, 1.012, 1.717),
    (1.1, 100.0, 1.08, 1.838, 1.875, 1.085, 1.841),
]
# His band, in N and mm.
BAND = {
    "load": 170e3,
    "hanging_length": 1200e3,
    "safety_factor": 6.35,
    "strength": 1900,
    "modulus": 2e5,
    "specific_weight": 78e-6,
    "thickness": 2,
    "width": 40,
}


@pytest.mark.parametrize("row", TABLE_1, ids=lambda row: f"{row[0]}mm-{row[1]}")
def test_table_1(row):
    diameter, ratio, printed, printed_force, measured_force, recomputed, recomputed_force = row
    yield_stress, diagram = WIRES[diameter]
    capacity = rd.wire.capacity(ratio, **diagram)
    force = rd.wire.breaking_force(ratio * diameter, diameter, yield_stress, **diagram) / 1000
    assert capacity == pytest.approx(recomputed, abs=5e-4)
    assert force == pytest.approx(recomputed_force, abs=5e-4)
    assert capacity == pytest.approx(printed, abs=0.015)  # one unit of his last digit, and its rounding
    assert force == pytest.approx(printed_force, rel=0.025)  # his own N̄ and kN differ by up to 1.3%
    assert force == pytest.approx(measured_force, rel=0.11)  # he reports up to 10%


@pytest.mark.parametrize(("section", "shift"), [("round", 0.210322), ("rectangular", 0.242716)])
def test_case_4_depends_on_the_hardening_alone(section, shift):
    bent = rd.wire.neutral_shift([1.1, 1.5, 3], [0.1, 2, 4], 0.12, section)
    assert bent.case.tolist() == [4, 4, 4]
    assert bent.shift == pytest.approx(shift, abs=5e-7)


def test_equations_16_and_21():
    hardening = np.array([0.003, 0.12, 0.339, 0.8])
    shift = rd.wire.neutral_shift(1.5, 1, hardening).shift
    chord = np.sqrt(1 - 4 * shift**2)
    phi = shift * chord + np.arcsin(2 * shift) / 2
    # (16) is printed with 4/π for π/4.
    assert np.pi / 4 * (1 + hardening) * shift == pytest.approx((1 - hardening) * (phi * shift + chord**3 / 6))
    shift = rd.wire.neutral_shift(1.5, 1, hardening, "rectangular").shift
    assert (1 - hardening) * (shift**2 + 0.25) == pytest.approx((1 + hardening) * shift)


def test_no_drum_is_large_enough_for_his_band():
    with pytest.warns(rd.RangeWarning, match="no drum is large enough"):
        drum = rd.wire.hoist_drum(**BAND)
    assert not drum.feasible
    assert drum.drum_ratio == np.inf
    assert drum.axial_stress == pytest.approx(2219, abs=0.5)  # above the strength itself


def test_the_last_line_of_his_band_example():
    assert rd.wire.elastic_drum_ratio(0.003355, 0.0011093) == pytest.approx(445.3, abs=0.05)  # printed 462
