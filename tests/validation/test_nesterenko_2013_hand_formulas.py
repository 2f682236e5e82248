"""The formulas of Fedorov and Fedorova as Nesterenko (2013) quotes them. He prints no worked figures."""

import numpy as np
import pytest
from pytest import approx

import ropedrum as rd

# A mine hoist in N and mm.
T, ROPE, GAP, R, WALL, E, EA, ALLOWED = 250e3, 40.0, 3.0, 2000.0, 36.0, 210e3, 65e6, 140.0
PITCH = ROPE + GAP


def test_fedorov_equations_1_and_2_as_printed():
    wound, between_flanges = 1500, 1800
    pressure = T / (R * (ROPE + GAP)) * wound / between_flanges
    found = rd.wall.fedorov_thickness(T, PITCH, R, ALLOWED, fill=wound / between_flanges)
    assert (found.pressure, found.wall) == approx((pressure, R / (1 + ALLOWED / pressure)))


def test_fedorov_tends_to_the_plain_hoop_wall_from_below():
    plain = rd.wall.thickness(T, PITCH, ALLOWED)
    assert rd.wall.fedorov_thickness(T, PITCH, 1e12, ALLOWED).wall == approx(plain)
    assert rd.wall.fedorov_thickness(T, PITCH, R, ALLOWED).wall < plain


def test_fedorova_wall_is_stressed_to_the_allowable_under_her_own_relief():
    # With the plus sign that is printed in (4), it would not be.
    wall = rd.wall.fedorova_thickness(T, PITCH, ALLOWED, E, EA)
    assert rd.wall.fedorova_relief(PITCH, wall, E, EA) * T / (wall * PITCH) == approx(ALLOWED)


def test_fedorova_relief_is_the_first_order_of_a_long_dense_winding():
    x = np.array([1e-3, 1e-2, 0.2])
    error = (1 + x) ** -0.5 - rd.wall.fedorova_relief(PITCH, WALL, E, x * E * WALL * PITCH)
    assert error / x**2 == approx([1 / 8] * 3, rel=0.3)


def test_fedorova_gives_no_wall_for_a_slack_rope():
    with pytest.raises(rd.InputError, match=r"no wall.*tension = 1000.*index 1"):
        rd.wall.fedorova_thickness([T, 1000], PITCH, ALLOWED, E, EA)


def test_fedorova_edge_moment_equation_5_with_its_rounded_constants():
    disc, hub = 50.0, 400.0
    alpha = 1 / (1 + 0.5 * EA / (E * WALL * PITCH))
    beta = 1.285 / np.sqrt(R * WALL)  # printed with the pitch for the wall
    psi = 2.6 * np.sqrt(R / WALL) * (WALL / disc) ** 3 * (1 - (hub / R) ** 2) / (1.3 + 0.7 * (hub / R) ** 2)
    printed = alpha * T / (R * PITCH) / (2 * beta**2) / (1 + psi)
    assert rd.wall.fedorova_moment(T, PITCH, R, WALL, disc, hub, E, EA) == approx(printed, rel=0.012)  # 2.6 for 2.571
