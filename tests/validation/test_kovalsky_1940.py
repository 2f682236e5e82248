"""Kovalsky (1940): his printed figures, the same recomputed to more digits, and his formulas against a beam solve."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp
from scipy.optimize import brentq, minimize_scalar

import ropedrum as rd

UNIT_LOAD = {"tension": 1, "pitch": 1, "radius": 10, "wall": 1}  # σ₀ = 1
POISSON_OF_1_8 = np.sqrt(1 - 3 / 1.8**2)  # makes his rounded 1.8 exact

# A crane drum in N and mm.
T, PITCH, R, WALL, E, NU = 60e3, 22.0, 240.0, 20.0, 210e3, 0.28
DRUM = {"tension": T, "pitch": PITCH, "radius": R, "wall": WALL, "poisson": NU}
P, FOUNDATION, D = T / (R * PITCH), E * WALL / R**2, E * WALL**3 / (12 * (1 - NU**2))


def beam(step, before, after, start):
    """Solves D·w⁗ + k·w = load for x > 0, where the load changes at `step`. Returns w and its derivatives at 0.

    `start` gives the two conditions at 0. The stretches on either side of the step are each mapped to [0, 1].
    """
    lengths, scale = np.array([step, 1500.0]), 50.0 ** -np.arange(4)

    def slopes(_, y):
        y = y.reshape(2, 4, -1) * scale[:, None]
        fourth = (np.array([[before], [after]]) - FOUNDATION * y[:, 0]) / D
        return (lengths[:, None, None] * np.stack([*y.swapaxes(0, 1)[1:], fourth], 1) / scale[:, None]).reshape(8, -1)

    def conditions(first, last):
        return np.array([*start(*(first[:4] * scale)), *(last[:4] - first[4:]), *last[6:]])

    solution = solve_bvp(slopes, conditions, np.linspace(0, 1, 200), np.zeros((8, 200)), tol=1e-8, max_nodes=20_000)
    assert solution.success
    return solution.y[:4, 0] * scale


def test_table_1_recomputed():
    # Printed .57 .41 .31 and .46 .33 .25: the table scales the wall by the wrong power, so only δ = d agrees.
    found = rd.wall.decay_rate(radius=[[10], [15]], wall=[0.8, 1, 1.2])
    assert found == approx(np.array([[0.454, 0.406, 0.371], [0.371, 0.332, 0.303]]), abs=5e-4)
    assert found[:, 1] == approx([0.41, 0.33], abs=5e-3)


def test_table_2_by_equation_5():
    drums = {"radius": [10, 10, 15, 15], "wall": [1, 1.2, 0.8, 1], "modulus": [1e6, 1e6, 2.15e6, 2.15e6]}
    kept = rd.wall.two_turn_relief(pitch=1.15, rope_stiffness=0.37 * 850_000, **drums)
    assert kept == approx([0.9494, 0.9599, 0.9716, 0.9790], abs=5e-5)
    assert kept == approx([0.95, 0.96, 0.97, 0.98], abs=5e-3)


@pytest.mark.parametrize(
    ("criterion", "computed", "printed"),
    [
        ("tresca", (1.4039, 1.2888), (1.4, 1.3)),
        ("von_mises", (1.2391, 1.3997), (1.25, 1.5)),
        ("mohr", (0.9641, 1.0541), (0.96, 1.06)),
    ],
)
def test_worst_band(criterion, computed, printed):
    worst = rd.wall.worst_band(**UNIT_LOAD, criterion=criterion)
    assert (worst.stress, worst.beta_s) == approx(computed, abs=5e-5)
    # He read the flat peak of the von Mises curve off a graph.
    assert worst.stress == approx(printed[0], rel=0.01)
    assert worst.beta_s == approx(printed[1], rel=0.07 if criterion == "von_mises" else 0.01)


@pytest.mark.parametrize("criterion", ["tresca", "von_mises", "mohr"])
@pytest.mark.parametrize(("poisson", "strength_ratio"), [(0, 0.05), (0.26, 0.4), (0.5, 1)])
def test_worst_band_is_the_peak_over_all_widths(criterion, poisson, strength_ratio):
    drum = DRUM | {"poisson": poisson, "strength_ratio": strength_ratio}
    worst = rd.wall.worst_band(**drum, criterion=criterion)
    peak = minimize_scalar(lambda width: -getattr(rd.wall.band(**drum, width=width), criterion), bounds=(10, 300))
    assert (worst.stress, worst.width) == approx((-peak.fun, peak.x), rel=1e-6)
    assert getattr(rd.wall.band(**drum, width=np.arange(3000)), criterion).max() <= worst.stress


@pytest.mark.parametrize("width", [20, 140, 420, 1000])
def test_band_against_a_beam_on_an_elastic_foundation(width):
    w, _, curvature, _ = beam(width / 2, P, 0, lambda w, slope, curvature, third: (slope, third * 1e5))
    band = rd.wall.band(**DRUM, width=width)
    assert (band.hoop, band.bending) == approx((-E * w / R, -6 * D * curvature / WALL**2), abs=1e-5)
    assert band.tresca == approx(E * w / R + 6 * D * abs(curvature) / WALL**2, abs=1e-5)


def test_a_wide_band_gives_the_nominal_stress():
    band = rd.wall.band(**DRUM, width=1e5)
    assert (-band.hoop, band.tresca, band.von_mises, 2 * band.mohr) == approx([P * R / WALL] * 4)


@pytest.mark.parametrize(("disc", "hub", "free_zone"), [(25, 100, 0), (12, 60, 30), (60, 180, 70), (25, 0, 160)])
def test_junction_against_a_beam_on_an_elastic_foundation(disc, hub, free_zone):
    # The disc's slope is r − hub²/r, up to a factor: the plate solution without shear that is level at the hub.
    slope, change = R - hub**2 / R, 1 + hub**2 / R**2
    spring = E * disc**3 / (12 * (1 - NU**2)) * (change + NU * slope / R) / slope
    _, turn, curvature, third = beam(free_zone, 0, P, lambda w, w1, w2, w3: (w, 100 * (w1 - D * w2 / spring)))
    found = rd.wall.junction(**DRUM, disc_thickness=disc, hub_radius=hub, free_zone=free_zone)
    assert (found.moment, found.moment, found.shear) == approx((D * curvature, spring * turn, -D * third), rel=1e-6)
    assert found.bending == approx(-6 * D * curvature / WALL**2, rel=1e-6)


def test_junction_with_a_rigid_and_with_a_limp_disc():
    ends = rd.wall.junction(**UNIT_LOAD, disc_thickness=[1e6, 1e-6], hub_radius=4, poisson=POISSON_OF_1_8)
    assert ends.bending == approx([-1.8, 0])


def test_weld_as_thick_as_the_wall_carries_its_bending_and_shear():
    edge = rd.wall.junction(**DRUM, disc_thickness=25, hub_radius=100)
    expected = -edge.bending + edge.shear / WALL
    assert rd.wall.weld_stress([edge.moment, -edge.moment], edge.shear, WALL) == approx([expected] * 2)


@pytest.mark.parametrize(("width", "bore"), [(20, 168), (8, 0), (40, 200)])
def test_diaphragm_against_a_beam_on_an_elastic_foundation(width, bore):
    # Lamé: the ring's hoop and radial stress are a ± b/r², with none at the bore and a unit line load at the rim.
    a, b = np.linalg.solve([[bore**2, -1], [1, -1 / R**2]], [0, 1 / width])
    give = R * (a + b / R**2 - NU / width) / E
    w, _, curvature, third = beam(100, P, P, lambda w, w1, w2, w3: (w1, w - give * (width * P - 2 * D * w3)))
    found = rd.wall.diaphragm(**DRUM, ring_width=width, inner_radius=bore)
    assert (found.moment, found.shear) == approx((D * curvature, -D * third), rel=1e-6)
    assert (found.hoop, found.bending) == approx((-E * w / R, -6 * D * curvature / WALL**2), rel=1e-6)


def test_diaphragm_example():
    ring = rd.wall.diaphragm(**UNIT_LOAD, ring_width=1, inner_radius=7)
    assert ring.rho == approx(0.3222, abs=5e-5)
    assert (ring.rho, ring.tresca) == approx((0.32, 1.26), abs=5e-3)
    assert ring.mohr == approx(0.91, abs=0.015)  # he rounds ρ and the factor 1.8 down, and then cuts off 0.916


@pytest.mark.parametrize(("rho", "steel", "iron"), [(0, 1, 0.5), (0.3, 1.24, 0.89), (0.6, 1.48, 1.28), (1, 1.8, 1.8)])
def test_table_of_stress_against_rho(rho, steel, iron):
    def ring(width):
        """A solid diaphragm in a very thin barrel, whose width takes ρ from 0 to 1."""
        return rd.wall.diaphragm(1, 1, 1e12, 1, ring_width=width, inner_radius=0, poisson=POISSON_OF_1_8)

    target = np.clip(rho, 1e-5, 1 - 1e-5)
    found = ring(np.exp(brentq(lambda log_width: ring(np.exp(log_width)).rho - target, -40, 10)))
    assert (found.tresca, found.mohr) == approx((steel, iron), abs=1e-4)
