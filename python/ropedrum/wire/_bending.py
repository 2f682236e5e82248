"""Strain and stress in the bent section, and the drum that causes them."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import Array, allocate, column, common_shape, extent, non_negative, real, require, result
from . import _checks

# Past this bend a wire without hardening has so thin an elastic core that rounding hides the shift.
_SHARPEST_BEND = 1e6


@dataclass(frozen=True)
class NeutralShift:
    """`shift` is η₀, in thicknesses towards the drum. `case` is Chayun's case, 1 to 5."""

    shift: Array
    case: NDArray[np.int8]


@dataclass(frozen=True)
class Profile:
    """`strain` is in yield strains and `stress` in yield stresses; tension is positive."""

    strain: Array
    stress: Array


def neutral_shift(stretch: ArrayLike, bend: ArrayLike, hardening: ArrayLike, section: str = "round") -> NeutralShift:
    """The shift η₀ of the neutral axis that keeps the axial force of a stretched wire as it is bent.

    Bending adds the strain bend·(η + η₀)/(½ + η₀) at the height η, and ∫Δσ dA = 0. In case 1 nothing
    yields. In cases 2 and 3 the stretch is elastic, and in 4 and 5 it is past yield. In cases 3 and 5
    the concave side yields in compression.

    Args:
        stretch: Strain of the straight wire, in yield strains; at least 0.
        bend: Strain that bending adds at the convex fibre, in yield strains; at least 0.
        hardening: Tangent modulus after yield over Young's modulus; 0 to 1.
        section: "round" or "rectangular".

    A bend of 0 on a yielded wire gives the limit of small bends.

    >>> bent = neutral_shift(stretch=1.2, bend=2, hardening=0.12)
    >>> print(f"{bent.shift:.6f}", bent.case)
    0.210322 4

    Source: Chayun (2010), equations (1) to (3).
    """
    stretch, bend = non_negative("stretch", stretch), non_negative("bend", bend)
    hardening, is_round = _checks.hardening(hardening), _checks.is_round(section)
    shape = common_shape(stretch=stretch, bend=bend, hardening=hardening)
    if hardening.size and extent(hardening)[0] < 1 / _SHARPEST_BEND:
        rule = f"bend must be at most {_SHARPEST_BEND:g} where hardening is under {1 / _SHARPEST_BEND:g}"
        require((bend <= _SHARPEST_BEND) | (hardening >= 1 / _SHARPEST_BEND), rule, bend=bend, hardening=hardening)
    shift, case = allocate(shape), allocate(shape)
    inputs = [column(value, shape) for value in (stretch, bend, hardening)]
    _core.wire.neutral_shift(math.prod(shape), is_round, inputs, [shift, case])
    return NeutralShift(result(shift), result(case.astype(np.int8)))


def profile(
    height: ArrayLike, stretch: ArrayLike, bend: ArrayLike, hardening: ArrayLike, section: str = "round"
) -> Profile:
    """Strain and stress across the bent section: ε̄ = stretch + bend·(η + η₀)/(½ + η₀).

    A fibre stretched past yield unloads elastically, and yields again at minus the yield stress.

    Args:
        height: η, in thicknesses from the centre: −0.5 on the drum, 0.5 at the convex fibre.
        stretch, bend, hardening, section: As in `neutral_shift`.

    >>> profile([-0.5, 0, 0.5], stretch=1.2, bend=2, hardening=0.12).stress.round(3)
    array([0.208, 1.095, 1.264])

    Source: Chayun (2010), equations (1) and (5) to (11).
    """
    height = real("height", height, at_least=-0.5, at_most=0.5)
    stretch, bend = non_negative("stretch", stretch), non_negative("bend", bend)
    hardening = _checks.hardening(hardening)
    common_shape(height=height, stretch=stretch, bend=bend, hardening=hardening)
    shift = neutral_shift(stretch, bend, hardening, section).shift
    added = bend * (height + shift) / (0.5 + shift)
    straight = np.minimum(stretch, 1 + hardening * (stretch - 1))
    elastic = np.clip(added, -1 - straight, np.maximum(1 - stretch, 0))
    return Profile(result(stretch + added), result(straight + elastic + hardening * (added - elastic)))


def drum_ratio(
    peak_strain: ArrayLike,
    axial_strain: ArrayLike,
    yield_strain: ArrayLike,
    hardening: ArrayLike,
    section: str = "round",
) -> Array:
    """The drum diameter, in wire thicknesses, that brings the convex fibre to `peak_strain`.

    D̄ = (1 + 2η₀)/(peak_strain − axial_strain) − 1 + 2η₀, with η₀ from `neutral_shift`.

    Args:
        peak_strain: Plain strain of the convex fibre; greater than `axial_strain`, under 1.
        axial_strain: Plain strain of the straight wire under its load; at least 0.
        yield_strain: Yield stress over Young's modulus; 1e-6 to 1.
        hardening: Tangent modulus after yield over Young's modulus; 0 to 1.
        section: "round" or "rectangular".

    >>> print(f"{drum_ratio(0.03, axial_strain=0.01, yield_strain=0.00884, hardening=0.12):.2f}")
    70.45

    Source: Chayun (2010), equation (23).
    """
    axial = _checks.strain("axial_strain", axial_strain, least=0)
    bending = _checks.bending_strain(_checks.strain("peak_strain", peak_strain), axial)
    yield_strain, hardening = _checks.strain("yield_strain", yield_strain), _checks.hardening(hardening)
    common_shape(peak_strain=bending, yield_strain=yield_strain, hardening=hardening)
    shift = neutral_shift(axial / yield_strain, bending / yield_strain, hardening, section).shift
    return cast(Array, result((1 + 2 * shift) / bending - 1 + 2 * shift))


def peak_strain(
    drum_ratio: ArrayLike,
    axial_strain: ArrayLike,
    yield_strain: ArrayLike,
    hardening: ArrayLike,
    section: str = "round",
) -> Array:
    """The plain strain of the convex fibre on a drum: axial_strain + (½ + η₀)/(D̄/2 + ½ − η₀).

    Args:
        drum_ratio: D̄, the drum's diameter over the wire's thickness; at least 1.
        axial_strain, yield_strain, hardening, section: As in `drum_ratio`, which this inverts.

    >>> print(f"{peak_strain(70.45, axial_strain=0.01, yield_strain=0.00884, hardening=0.12):.5f}")
    0.03000

    Source: Chayun (2010), equation (23).
    """
    inputs = {
        "drum_ratio": _checks.drum_ratio(drum_ratio),
        "yield_strain": _checks.strain("yield_strain", yield_strain),
        "axial_strain": _checks.strain("axial_strain", axial_strain, least=0),
        "hardening": _checks.hardening(hardening),
    }
    is_round, shape = _checks.is_round(section), common_shape(**inputs)
    peak = allocate(shape)
    columns = [column(value, shape) for value in inputs.values()]
    # With no bend factor the kernel holds the stretch fixed.
    _core.wire.on_drum(math.prod(shape), is_round, [*columns, np.zeros(1)], [allocate((0,)), peak])
    return cast(Array, result(peak))


def elastic_drum_ratio(peak_strain: ArrayLike, axial_strain: ArrayLike) -> Array:
    """The drum ratio for a wire that stays elastic: D̄ = 1/(peak_strain − axial_strain).

    This is the diameter to the wire's axis, so it exceeds `drum_ratio` by one, on the safe side.

    Args:
        peak_strain: Plain strain of the convex fibre; greater than `axial_strain`, up to the yield strain.
        axial_strain: Plain strain of the straight wire under its load; at least 0.

    >>> print(f"{elastic_drum_ratio(0.003355, axial_strain=0.0011093):.1f}")
    445.3

    Source: Chayun (2010), equation (24).
    """
    peak, axial = _checks.strain("peak_strain", peak_strain), _checks.strain("axial_strain", axial_strain, least=0)
    return cast(Array, result(1 / _checks.bending_strain(peak, axial)))


def elastic_peak_strain(drum_ratio: ArrayLike, axial_strain: ArrayLike) -> Array:
    """The plain strain of the convex fibre of a wire that stays elastic: axial_strain + 1/D̄.

    Args:
        drum_ratio: D̄, the drum's diameter over the wire's thickness; at least 1.
        axial_strain: Plain strain of the straight wire under its load; at least 0.

    Valid while the result is under the yield strain.

    >>> print(elastic_peak_strain(500, axial_strain=0.001))
    0.003

    Source: Chayun (2010), equation (24).
    """
    ratio, axial = _checks.drum_ratio(drum_ratio), _checks.strain("axial_strain", axial_strain, least=0)
    common_shape(drum_ratio=ratio, axial_strain=axial)
    return cast(Array, result(axial + 1 / ratio))
