"""Kovalsky (1940): his relief figures, recomputed, and his junction and diaphragm as limits of the whole drum."""

import numpy as np
import pytest
from drums import crane

import ropedrum as rd

IRON, STEEL, ROPE = 1e6, 2.15e6, 850_000 * 0.37  # kgf/cm², and EA over d²


def kept(turns, modulus, radius, wall, pitch=1.15):
    """Lengths are in rope diameters."""
    return rd.winding.relief(turns, 1, pitch, radius, wall, modulus, ROPE)


@pytest.mark.parametrize(
    ("modulus", "radius", "wall", "printed", "computed"),
    [
        (IRON, 10, 1, 0.95, 0.9494),
        (IRON, 10, 1.2, 0.96, 0.9599),
        (STEEL, 15, 0.8, 0.97, 0.9716),
        (STEEL, 15, 1, 0.98, 0.9790),
    ],
)
def test_table_2(modulus, radius, wall, printed, computed):
    assert kept(2, modulus, radius, wall)[0] == pytest.approx(computed, abs=5e-5)
    assert round(computed, 2) == printed


def test_three_turns():
    # He prints .92 .96 and .96 .98.
    assert kept(3, IRON, 10, 1.2) == pytest.approx([0.9336, 0.9610, 1], abs=5e-5)
    assert kept(3, STEEL, 15, 0.8) == pytest.approx([0.9527, 0.9722, 1], abs=5e-5)


def test_footnote_4():
    # He prints .82, and .77 .82.
    assert kept(2, IRON, 75 / 6, 2 / 6, pitch=7 / 6)[0] == pytest.approx(0.845, abs=5e-4)
    assert kept(3, IRON, 75 / 6, 2 / 6, pitch=7 / 6)[:2] == pytest.approx([0.810, 0.850], abs=5e-4)


def test_relief_in_a_long_winding_is_not_very_small():
    assert 1 - kept(200, IRON, 10, 1.2)[100] == pytest.approx(0.077, abs=5e-4)
    assert 1 - kept(200, STEEL, 15, 0.8)[100] == pytest.approx(0.056, abs=5e-4)
    assert kept(50_000, IRON, 1e6, 1)[25_000] == pytest.approx((1 + ROPE / (IRON * 1.15)) ** -0.5, rel=3e-4)


def evenly_pressed(free_zone=0.0, **tables):
    """A long, thin barrel under a fine rope that loses no tension."""
    winding = {"tension": 100.0, "pitch": 2e-4, "turns": 10_000, "start": free_zone + 1e-4}
    rope = {"diameter": 2e-4, "stiffness": 1e-6}
    return rd.analyse(
        crane(barrel={"diameter": 2.002, "wall": 0.002, "length": 2.2}, rope=rope, winding=winding, **tables)
    )


@pytest.mark.parametrize("free_zone", [0, 0.02])
def test_the_whole_drum_gives_his_junction(free_zone):
    # He takes the disc as rigid in its plane. One with a narrow rim is nearly so, and still turns.
    analysis = evenly_pressed(free_zone, discs={"thickness": 0.002, "hub_diameter": 1.98}, rings=[])
    expected = rd.wall.junction(100, 2e-4, 1.0, 0.002, 0.002, 0.99, free_zone)
    assert 0.3 < expected.psi < 3
    assert analysis.profile(0).bending[0] == pytest.approx(expected.bending, rel=2e-3)


def test_the_whole_drum_gives_his_diaphragm():
    analysis = evenly_pressed(rings=[{"position": 1.0, "width": 0.001, "height": 0.05}])
    expected = rd.wall.diaphragm(100, 2e-4, 1.0, 0.002, ring_width=0.001, inner_radius=0.95)
    assert 0.1 < expected.rho < 0.9
    # He lets the rope press on the ring's own width as well, which takes β·width·γ off his ρ.
    allowance = 1 - rd.wall.decay_rate(1.0, 0.002) * 0.001 * expected.gamma
    profile = analysis.profile(1.0)
    assert profile.bending[0] * allowance == pytest.approx(expected.bending, rel=2e-3)
    assert (1 + profile.hoop[0] / 2.5e8) * allowance == pytest.approx(expected.rho, rel=2e-3)


def test_the_whole_drum_gives_his_worst_band():
    # With no Poisson effect his von Mises stress, which leaves out the hoop bending, is the whole drum's.
    analysis = evenly_pressed(0.19, rings=[], material={"poisson": 0}, discs={"thickness": 1e-3})
    band = rd.wall.worst_band(100, 2e-4, 1.0, 0.002, poisson=0)
    assert analysis.wall_peak.stage * 2e-4 == pytest.approx(band.width, rel=0.02)
    assert np.isclose(analysis.wall_stress, band.stress, rtol=2e-3)
