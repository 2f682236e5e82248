"""One critical pressure beside the same elements solved with scipy.linalg.eigh."""

from itertools import pairwise

import numpy as np
import pytest
from dense_shell import DenseShell

import ropedrum as rd

# Wall, length and rings, in radii.
BARRELS = {
    "plain": (0.02, 3.0, []),
    "one_ring": (0.0125, 4.0, [(2.0, 0.015, 0.0375)]),
    "three_rings": (0.01, 4.0, [(x, 0.02, 0.1) for x in (1.0, 2.0, 3.0)]),
}


def kernel_nodes(wall, breaks):
    nodes, offsets = [breaks], np.sqrt(wall) * np.array([1.4, 4.4, 24])
    for start, end in pairwise(breaks):
        near = offsets[offsets < 0.38 * (end - start)]
        nodes += [start + near, end - near, [(start + end) / 2]]
    return np.sort(np.concatenate(nodes))


def with_eigh(wall, length, rings):
    """Takes only the largest eigenvalue, and stops where no higher wave number can buckle sooner."""
    nodes = kernel_nodes(wall, [0, *(ring[0] for ring in rings), length])
    shell = DenseShell(nodes, 5, wall, springs=(np.inf, 0), rings=rings)
    least, n = np.inf, 2
    while wall**3 / 12 / (1 - 0.3**2) * (n * n - 1) < least:
        least, n = min(least, shell.buckle(n)[0]), n + 1
    return least


@pytest.mark.parametrize("name", BARRELS)
def test_one_critical_pressure(race, name):
    wall, length, rings = BARRELS[name]
    ring_lists = np.transpose(rings).tolist()

    def ours():
        return rd.buckling.critical_pressure(1.0, wall, length, 1.0, 0.3, "clamped", None, 0, *ring_lists)

    assert ours().pressure == pytest.approx(with_eigh(wall, length, rings), rel=1e-8)
    # Five calls a round, since one is too short to time.
    race(lambda: [ours() for _ in range(5)], target=30, eigh=lambda: [with_eigh(wall, length, rings) for _ in range(5)])
