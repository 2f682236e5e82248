"""Arrays as people pass them, through one function of every module."""

import numpy as np
import pandas as pd
import pint
import pytest
from drums import crane
from instruction_sets import on_every_set
from numpy.testing import assert_allclose, assert_array_equal

import ropedrum as rd
from ropedrum._base import real

UNITS = pint.UnitRegistry()
VALUES = np.array([[16.0, 20, 24], [28, 32, 36]])

# Each takes a whole number of this unit that a float32 holds exactly.
CALLS = {
    "relief": (lambda v: rd.winding.relief(5, v, 0.022, 0.24, 0.02, 2.1e11, 1.6e7)[..., 0], "N"),
    "superpose": (lambda v: rd.shell.superpose([0.1], [0.2], 5e4, v, 0.02, 2.1e11).hoop[..., 0], "m"),
    "core_load": (lambda v: rd.multilayer.core_load(2, v, 3), ""),
    "solve": (lambda v: rd.multilayer.solve(2, v, 3).core_load, ""),
    "capacity": (lambda v: rd.wire.capacity(v, 0.009, 0.018, 0.12), ""),
    "buckling": (lambda v: rd.buckling.critical_pressure(1, 0.01, v, 2.1e11).pressure, "m"),
    "wall": (lambda v: rd.wall.pressure(v, 0.02, 0.3), "N"),
    "codes": (lambda v: rd.codes.dnv_barrel(v, 0.02, 0.02, 3e8, layers=2).utilisation, "N"),
    "drum": (lambda v: rd.analyse(crane(winding={"tension": v})).wall_stress, "N"),
}


def unaligned(values):
    array = np.zeros(values.nbytes + 1, np.uint8)[1:].view(np.float64).reshape(values.shape)
    array[:] = values
    assert not array.flags.aligned
    return array


FORMS = {
    "list": lambda v: v.tolist(),
    "integers": lambda v: v.astype(np.uint8),
    "float32": lambda v: v.astype(np.float32),
    "objects": lambda v: v.astype(object),
    "strided": lambda v: np.repeat(v[::-1], 2, axis=1)[::-1, ::2],
    "fortran": np.asfortranarray,
    "byte-swapped": lambda v: v.astype(v.dtype.newbyteorder()),
    "unaligned": unaligned,
    "read-only": lambda v: np.broadcast_to(v, v.shape),
    "data frame": pd.DataFrame,
    "pandas columns": lambda v: [pd.Series(row, index=[7, 3, 5], dtype="Int64") for row in v],
    "nothing masked": np.ma.masked_invalid,
}


@pytest.mark.parametrize("name", CALLS)
def test_every_form_gives_the_same_result(name):
    call, unit = CALLS[name]
    expected = call(VALUES)
    assert expected.shape == VALUES.shape
    for form, convert in FORMS.items():
        assert_array_equal(call(convert(VALUES)), expected, err_msg=form)
    assert_array_equal(call(pd.Series(VALUES[1], index=[7, 3, 5])), expected[1])
    assert call(np.array(20.0)).shape == () and call(np.array(20.0)) == call(20) == expected[0, 1]
    assert call(np.empty((0, 3))).shape == (0, 3)
    in_other_units = UNITS.Quantity(VALUES * 1000, f"m{unit}" if unit else "mm/m")
    assert_allclose(call(in_other_units), expected, rtol=1e-9)


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.ma.masked_equal(VALUES, 20), "masked"),
        ([20.0, np.ma.masked], "masked"),
        (UNITS.Quantity(np.ma.masked_equal(VALUES, 20), "kg"), "unit|masked"),
        (pd.Series([20, None], dtype="Float64"), "finite|real number"),
        (20 * UNITS.kg, "unit"),
        ([20, None], "real number"),
        ([[20, 21], [22]], "regular array"),
        (20 + 1j, "real number"),
        (np.inf, "finite"),
        (np.broadcast_to(20.0, (10**6, 10**6)), "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_data_is_refused(name, value, message):
    with pytest.raises(rd.InputError, match=message):
        CALLS[name][0](value)


@pytest.mark.parametrize("name", CALLS)
def test_a_unyt_quantity_is_converted_or_refused(name):
    unyt = pytest.importorskip("unyt")
    call, unit = CALLS[name]
    given = unyt.unyt_array(VALUES / 1000, f"k{unit}") if unit else unyt.unyt_array(VALUES * 100, "percent")
    for form in (given, list(given), [list(row) for row in given]):
        assert_allclose(call(form), call(VALUES), rtol=1e-9)
    for wrong in (unyt.unyt_quantity(20.0, "s"), np.ma.masked_array(given)):
        with pytest.raises(rd.InputError, match="unit"):
            call(wrong)


def test_any_other_value_that_carries_a_unit_is_refused():
    class Measured(np.ndarray):
        pass

    measured, labelled = VALUES.view(Measured), pd.Series(VALUES[0])
    measured.units = labelled.attrs["units"] = "kN"
    for value in (measured, labelled):
        with pytest.raises(rd.InputError, match="carries a unit"):
            CALLS["drum"][0](value)


def test_an_output_past_the_limit_is_refused_before_it_is_allocated():
    column = np.linspace(0.02, 0.03, 100_000)
    with pytest.raises(rd.InputError, match="over the limit"):
        rd.winding.relief(60, column[:, None], 0.022, 0.24, column, 2.1e11, 1.6e7)
    with pytest.raises(rd.InputError, match="over the limit"):
        rd.analyse(crane(barrel={"wall": column})).profile(np.linspace(0, 1, 100_000))


@pytest.mark.parametrize("place", [0, 5, 4095, 4096, 150_000, 200_002])
def test_one_bad_value_is_found_anywhere_in_a_long_array(place):
    values = np.random.default_rng(0).uniform(1, 2, 200_003)
    for bad, words in ((np.nan, "finite"), (np.inf, "finite"), (-np.inf, "finite"), (0.5, "at least"), (3, "at most")):
        values[place] = bad
        for refusal in on_every_set(pytest.raises, rd.InputError, real, "x", values, at_least=1, at_most=2):
            refusal.match(f"{words}.* at index {place}$")
