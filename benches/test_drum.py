"""Tension relief, superposition and the whole drum, beside NumPy and Numba, and against their own size."""

import subprocess
import sys

import numpy as np
import peers
import pytest
from drums import crane
from numpy.testing import assert_allclose

import ropedrum as rd
from ropedrum.reliability import Gumbel, LogNormal, Normal

RNG = np.random.default_rng(1)


def shells(count):
    ranges = {
        "tension": (4e4, 6e4),
        "pitch": (0.021, 0.023),
        "radius": (0.2, 0.4),
        "wall": (0.012, 0.03),
        "modulus": (1e11, 2.1e11),
        "rope_stiffness": (1.4e7, 2e7),
    }
    return {name: RNG.uniform(*limits, count) for name, limits in ranges.items()}


def in_pieces(peer, inputs, count, size=1000):
    """The NumPy peers hold a matrix for each drum, so they take the drums a thousand at a time."""
    return [
        peer(**{k: v[n : n + size] if len(v) == count else v for k, v in inputs.items()}) for n in range(0, count, size)
    ]


def test_relief(race):
    a = shells(100_000)
    assert_allclose(rd.winding.relief(60, **a), peers.numba_relief(60, **a), rtol=1e-10)
    race(lambda: rd.winding.relief(60, **a), target=3, numba=lambda: peers.numba_relief(60, **a))


def test_relief_beside_numpy(race):
    a = shells(10_000)
    race(
        lambda: rd.winding.relief(60, **a),
        target=3,
        numpy=lambda: in_pieces(lambda **piece: peers.numpy_relief(60, **piece), a, 10_000),
    )


@pytest.mark.parametrize(("peer", "count"), [("numba", 50_000), ("numpy", 3000)])
def test_superpose(race, peer, count):
    a = {name: shells(count)[name] for name in ("radius", "wall")}
    a |= {"x": np.sort(RNG.uniform(0, 1.4, 64)), "positions": 0.05 + 0.022 * np.arange(60)}
    a["tensions"] = RNG.uniform(4e4, 6e4, (count, 60))
    assert_allclose(rd.shell.superpose(modulus=2.1e11, **a).hoop, peers.numba_superpose(**a)[0], atol=1e-2)
    yardsticks = {
        "numba": lambda: peers.numba_superpose(**a),
        "numpy": lambda: in_pieces(peers.numpy_superpose, a, count),
    }
    race(lambda: rd.shell.superpose(modulus=2.1e11, **a), target=3, **{peer: yardsticks[peer]})


def test_wall_stress_of_every_stage_beside_relief_alone(race):
    a = shells(100_000)
    drum = crane(
        barrel={"wall": a["wall"]},
        material={"modulus": a["modulus"]},
        rope={"stiffness": a["rope_stiffness"]},
        winding={"tension": a["tension"]},
    )
    race(lambda: rd.analyse(drum).wall_stress, target=0.25, numba=lambda: peers.numba_relief(60, **a))


@pytest.mark.parametrize(("layers", "wall"), [(1, 0.02), (5, 0.045)])
def test_study_beside_relief_alone(race, layers, wall):
    a = shells(500_000 // layers)
    drum = crane(
        barrel={"wall": Normal(wall, cov=0.02)},
        material={"modulus": LogNormal(2.1e11, cov=0.03), "yield_strength": LogNormal(380e6, cov=0.07)},
        rope={"stiffness": LogNormal(1.6e7, cov=0.1)},
        winding={"tension": Gumbel(6e4, cov=0.15), "layers": layers},
    )
    race(
        lambda: rd.study(drum, method="monte_carlo", samples=500_000 // layers, seed=1),
        target=1,
        numba=lambda: [peers.numba_relief(60, **a) for _ in range(layers)],
    )


def wound(turns, layers, count):
    drum = crane(
        barrel={"diameter": 1.0, "wall": np.linspace(0.09, 0.1, count), "length": 0.1 + 0.022 * turns},
        rope={"transverse_modulus": 5e9},
        winding={"turns": turns, "layers": layers},
    )
    assert not rd.analyse(drum).slack_turns.any()
    return lambda: rd.analyse(drum).wall_stress


def test_ten_times_the_layers_take_at_most_fifteen_times_as_long(race):
    race(wound(200, 20, 2000), target=1 / 15, two_layers=wound(200, 2, 2000))


def test_ten_times_the_turns_take_at_most_fifteen_times_as_long(race):
    race(wound(2000, 1, 2000), target=1 / 15, a_tenth_of_the_turns=wound(200, 1, 2000))


def test_import_takes_at_most_twice_as_long_as_numpy(race):
    def importing(module):
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    race(importing("ropedrum"), target=0.5, numpy=importing("numpy"))
