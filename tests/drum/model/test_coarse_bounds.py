"""The bounds that need no winding, against the wound drum."""

import numpy as np
import pytest
from drums import crane, random_case, stacked
from instruction_sets import on_every_set
from numpy.testing import assert_array_equal

import ropedrum as rd
from ropedrum.drum import Response, geometry_of
from ropedrum.drum.model import Section, coarse_bounds

pytestmark = pytest.mark.filterwarnings("ignore::ropedrum.RangeWarning")

LAYOUTS = [
    {"turns": 1},
    {"turns": 2, "rings": 1},
    {"turns": 60},
    {"turns": 40, "rings": 1},
    {"turns": 90, "rings": 3},
    {"turns": 25, "layers": 2, "rings": 1, "flanges": True},
    {"turns": 12, "layers": 5, "flanges": True},
    {"turns": 30, "ropes": 2},
    {"turns": 20, "layers": 3, "ropes": 2, "rings": 1, "flanges": True},
    {"turns": 30, "layers": 2, "rings": 1, "slack": True},
    {"turns": 15, "layers": 5, "flanges": True, "slack": True},
    {"turns": 15, "layers": 3, "ropes": 2, "flanges": True, "slack": True},
]


def clear_of_the_discs(seed, layout, kind="steel"):
    """A random drum whose turns lie between its discs, with a rope from very soft to real: most have bounds."""
    case, rng = random_case(seed, **layout), np.random.default_rng([*seed, 1])
    barrel, winding = case["barrel"], case["winding"]
    shift = (case["discs"]["thickness"] + winding["pitch"]) / 2
    stretch = 1 + 2 * shift / barrel["length"]
    winding["start"] += shift
    barrel["length"] *= stretch
    widest = barrel["wall"] * rng.uniform(0.3, 2)
    for ring in case["rings"]:
        ring["position"] *= stretch
        ring["width"] = min(ring["width"], widest)
    case["rope"]["stiffness"] *= 10 ** rng.uniform(-2, 0)
    case["weld"] = {"throat": barrel["wall"] * rng.uniform(0.4, 1.2)}
    if kind == "cast iron":
        del case["material"]["yield_strength"]
        case["material"] |= {"tensile_strength": 2.5e8, "compressive_strength": rng.uniform(3e8, 1e9)}
    elif kind == "no discs":
        del case["discs"], case["weld"]
    elif kind == "shaft":
        diameter = 0.6 * case["discs"]["hub_diameter"]
        grip = min(diameter, 0.3 * barrel["length"])
        overhang = grip * rng.uniform(0.6, 4)
        case["shaft"] = {"kind": "stub", "diameter": diameter, "hub_length": grip, "overhang": overhang}
    return case


def random_drums(layout, kind="steel", seed=5, count=150):
    cases = [clear_of_the_discs([seed, k], layout, kind) for k in range(count)]
    return geometry_of(rd.Drum.from_dict(stacked(cases)))


def figures(extremes):
    found = {}
    for name, value in extremes._asdict().items():
        for figure in ("normal", "equivalent") if isinstance(value, Section) else ("",):
            found[f"{name} {figure}".strip()] = getattr(value, figure) if figure else value
    return found


@pytest.mark.parametrize("kind", ["steel", "cast iron", "no discs", "shaft"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_coarse_bound_is_below_the_wound_drums_value(layout, kind):
    geometry = random_drums(layout, kind)
    exact = figures(Response(geometry).extremes)
    for bounds in on_every_set(coarse_bounds, geometry):
        assert np.isfinite(bounds.extremes.stress).mean() > 0.25
        for name, bound in figures(bounds.extremes).items():
            assert np.all(bound >= exact[name] * (1 - 1e-10)), name


@pytest.mark.parametrize(
    ("winding", "most"),
    [
        ({}, 1.7),
        ({"layers": 5}, 1.3),
        ({"layers": 5, "tension": None, "layer_tensions": [3e3] * 4 + [9e4]}, 2.2),
    ],
)
def test_they_are_close_enough_to_settle_a_drum_with_usual_safety_factors(winding, most):
    drum = crane(barrel={"wall": 0.045 if winding else 0.02}, winding=winding)
    analysis = rd.analyse(drum)
    assert (analysis.slack_turns > 0) == ("layer_tensions" in winding)
    assert 1 <= coarse_bounds(geometry_of(drum)).extremes.stress / analysis.combined_stress < most


def test_turns_over_a_disc_have_none():
    stress = coarse_bounds(geometry_of(crane(winding={"start": [0.015, 0.05]}))).extremes.stress
    assert_array_equal(np.isfinite(stress), [False, True])


@pytest.mark.parametrize("layout", LAYOUTS[3::3])
def test_a_drums_bounds_do_not_depend_on_the_others_in_its_sweep(layout):
    geometry = random_drums(layout, count=40)
    chosen = np.arange(40) % 3 == 1
    together, apart = (figures(coarse_bounds(drums).extremes) for drums in (geometry, geometry.where(chosen)))
    for name, bound in apart.items():
        assert_array_equal(np.broadcast_to(together[name], 40)[chosen], bound, err_msg=name)
