"""A sweep's `passed` and `governing`, which rest on bounds, against the exact utilisations."""

import numpy as np
import pytest
from drums import crane
from numpy.testing import assert_array_equal

import ropedrum as rd
from ropedrum.drum import _blocks

pytestmark = pytest.mark.filterwarnings("ignore::ropedrum.RangeWarning")


def sweep(shape, mixed=False):
    """From drums that collapse to drums far from it, with safety factors that let each check govern some."""
    rng = np.random.default_rng(3)
    winding = {"tension": rng.uniform(1e4, 8e4, shape)}
    if mixed:
        winding |= {"turns": rng.integers(20, 61, shape), "layers": rng.integers(1, 4, shape[-1])}
    factors = {"yield": 1.6, "collapse": 1.7, "buckling": 2.3, "disc": 3.0}
    return crane(
        barrel={"wall": np.exp(rng.uniform(np.log(0.006), np.log(0.04), shape))},
        discs={"thickness": rng.uniform(0.012, 0.04, shape[-1])},
        winding=winding,
        safety_factors=factors,
    )


def exact_verdicts(drum):
    analysis = rd.analyse(drum)
    used = np.array([value * analysis.safety_factors[name] for name, value in analysis.utilisation.items()])
    return used.max(axis=0) < 1, np.array(list(analysis.utilisation))[used.argmax(axis=0)]


@pytest.mark.parametrize("block", [2000, 37])
@pytest.mark.parametrize(("shape", "mixed"), [((1500,), False), ((30, 40), False), ((30, 40), True)])
def test_they_are_those_of_the_exact_utilisations(shape, mixed, block, monkeypatch):
    passed, governing = exact_verdicts(sweep(shape, mixed))
    assert 0.1 < passed.mean() < 0.9 and len(np.unique(governing)) >= 3
    monkeypatch.setattr(_blocks, "_MOST_DRUMS", block)
    for order in (("passed", "governing"), ("governing", "passed")):
        analysis = rd.analyse(sweep(shape, mixed))
        found = {name: getattr(analysis, name) for name in order}
        assert_array_equal(found["passed"], passed)
        assert_array_equal(found["governing"], governing)
