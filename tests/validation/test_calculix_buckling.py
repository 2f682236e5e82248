"""Critical pressures from CalculiX solids, and from a solid model that reproduces them."""

import numpy as np
import pytest
from references import reference
from solid_barrel import SolidBarrel

import ropedrum as rd

CASES = pytest.mark.parametrize("case", reference("calculix_buckling")["cases"], ids=lambda case: case["name"])


@CASES
def test_critical_pressure(case):
    buckling = rd.buckling.critical_pressure(**case["args"])
    assert buckling.pressure == pytest.approx(case["pressure"], rel=0.04)
    assert buckling.waves == case["waves"]


@CASES
def test_the_solid_model_reproduces_calculix(case):
    args = case["args"]
    radius = args["radius"]
    rings = np.transpose([args.get(f"ring_{name}", []) for name in ("positions", "widths", "heights")]) / radius
    band = [x / radius for x in args.get("band", [])]
    solid = SolidBarrel(args["wall"] / radius, args["length"] / radius, args["ends"], band, rings=rings)
    assert solid.pressure(case["waves"]) * args["modulus"] == pytest.approx(case["pressure"], rel=1e-3)


def shell_over_solid(wall, length, rings=(), **loading):
    positions, widths, heights = np.reshape(rings, (-1, 3)).T
    shell = rd.buckling.critical_pressure(
        1, wall, length, 1, **loading, ring_positions=positions, ring_widths=widths, ring_heights=heights
    )
    solid = SolidBarrel(wall, length, rings=rings, **loading)
    return shell.pressure / min(solid.pressure(n) for n in range(max(2, shell.waves - 1), shell.waves + 2))


FURTHER = {
    "thick": (0.1, 3, {}),
    "thick_and_long": (0.1, 30, {}),
    "thick_and_built_in": (0.1, 2, {"ends": "built_in"}),
    "short": (0.02, 0.6, {}),
    "thin_and_short": (0.005, 0.5, {"ends": "built_in"}),
    "decay": (0.02, 4, {"decay": 0.7}),
    "narrow_band": (0.02, 4, {"band": (1.8, 2.2)}),
    "band_at_an_end": (0.02, 4, {"band": (0, 1), "ends": "clamped"}),
    "between_heavy_rings": (0.01, 3, {"rings": [(1, 0.02, 0.1), (2, 0.02, 0.1)]}),
    "overall_with_light_rings": (0.02, 4, {"rings": [(x, 0.02, 0.06) for x in (1, 2, 3)]}),
    "tall_thin_ring": (0.02, 4, {"rings": [(2, 0.02, 0.4)]}),
    "wide_flat_ring": (0.02, 4, {"rings": [(2, 0.1, 0.03)]}),
    "thick_with_a_ring": (0.1, 4, {"rings": [(2, 0.1, 0.4)]}),
}


@pytest.mark.parametrize("name", FURTHER)
def test_further_barrels_against_the_solid_model(name):
    wall, length, rest = FURTHER[name]
    assert shell_over_solid(wall, length, **rest) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize(
    ("wall", "length", "rings"), [(0.05, 0.5, []), (0.005, 0.2, []), (0.02, 1.5, [(0.5, 0.04, 0.2), (1, 0.04, 0.2)])]
)
def test_very_short_bays_err_on_the_safe_side(wall, length, rings):
    # Their supports carry part of the pressure, which the shell's hoop force p·R leaves out.
    assert 0.8 < shell_over_solid(wall, length, rings) < 1
