"""Nesterenko (2013): the deflection (9) and the ring's reaction (15)."""

import numpy as np
import pytest
from numpy import cos, cosh, sin, sinh

import ropedrum as rd

RADIUS, WALL, MODULUS, TENSION = 0.25, 0.0125, 2.1e11, 5e4
BETA, RIGIDITY = (3 * 0.91) ** 0.25 / np.sqrt(RADIUS * WALL), MODULUS * WALL**3 / (12 * 0.91)


def equation_9(x, positions, length):
    """It holds for x ≥ xⱼ; otherwise the two change places."""
    u, v, span = BETA * np.maximum(x, positions), BETA * np.minimum(x, positions), 2 * BETA * length
    first, second = ((sinh(span) + sign * sin(span)) / (cosh(span) - cos(span)) for sign in (1, -1))
    terms = sinh(v) * cos(v) * (cosh(u) * (cos(u) + second * sin(u)) - sinh(u) * (sin(u) + first * cos(u)))
    terms += cosh(v) * sin(v) * (cosh(u) * (first * sin(u) - cos(u)) - sinh(u) * (sin(u) - second * cos(u)))
    return TENSION / RADIUS / (4 * RIGIDITY * BETA**3) * terms.sum()


@pytest.mark.parametrize("beta_length", [0.5, 2, 6])
def test_equation_9(beta_length):
    length = beta_length / BETA
    x, positions = length * np.array([0.1, 0.45, 0.9]), length * np.array([0.2, 0.35, 0.5, 0.65])
    found = rd.shell.superpose(x, positions, TENSION, RADIUS, WALL, MODULUS, length=length)
    assert found.deflection == pytest.approx([equation_9(station, positions, length) for station in x], rel=1e-9)


@pytest.mark.parametrize("friction", [0, 0.1])
def test_equation_15(friction):
    """A product, where he prints "P₀ −"; with friction, each turn keeps its weight e^(−2πf(k−j))."""
    length, area, positions = 1.5, 1e-3, 0.6 + 0.022 * np.arange(9)
    tensions = rd.winding.euler_tension(2 * np.pi * np.arange(9)[::-1], TENSION, friction)
    u = BETA * abs(length / 2 - positions)
    influence = np.exp(-2 * np.pi * friction * (9 - np.arange(1, 10))) @ (np.exp(-u) * (cos(u) + sin(u)))
    expected = TENSION / RADIUS * 0.643 * influence / (np.sqrt(WALL / RADIUS) * RADIUS * WALL / area + 0.643)
    found = rd.shell.superpose([], positions, tensions, RADIUS, WALL, MODULUS, 0.3, length, [length / 2], [area])
    assert found.ring_reactions[0] == pytest.approx(expected, rel=5e-4)  # his 0.643 is 0.6427
