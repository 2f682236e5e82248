"""The whole-drum model, solved by brute force in another program."""

import pytest
from numpy.testing import assert_allclose
from references import reference

import ropedrum as rd


@pytest.mark.filterwarnings("ignore::ropedrum.RangeWarning")
@pytest.mark.parametrize("case", reference("dense_drums")["cases"], ids=lambda case: case["kind"])
def test_fields_and_wall_stress(instruction_set, case):
    analysis = rd.analyse(rd.Drum.from_dict(case["drum"]))
    profile = analysis.profile(case["x"])
    for found, name in ((analysis.tensions, "tensions"), (profile.hoop, "hoop"), (profile.bending, "bending")):
        assert_allclose(found, case[name], rtol=1e-6)
    assert analysis.wall_stress == pytest.approx(case["wall_stress"], rel=0.01)
    assert (analysis.slack_turns > 0) == (case["kind"] == "slack")
