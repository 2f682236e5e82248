"""What a capable engineer would write with SciPy for the wire's capacity and the nonlinear rope pack."""

import numpy as np
from peers import _overhang
from scipy.interpolate import barycentric_interpolate
from scipy.linalg import solveh_banded
from scipy.optimize.elementwise import find_root


def _stretch(shift, drum_ratio, yield_strain, limit_strain):
    reach = yield_strain * (drum_ratio / 2 + 0.5 - shift)
    return limit_strain / yield_strain - shift / reach, reach


def _imbalance(shift, drum_ratio, yield_strain, limit_strain, hardening):
    stretch, reach = _stretch(shift, drum_ratio, yield_strain, limit_strain)
    top, bottom = np.maximum(1 - stretch, 0), 1 + np.minimum(stretch, 1 + hardening * (stretch - 1))
    return shift - (1 - hardening) * (_overhang(top * reach - shift)[0] - _overhang(bottom * reach + shift)[0])


def scipy_capacity(drum_ratio, yield_strain, limit_strain, hardening):
    """One vectorised root of the closed-form equilibrium, with equation (25) substituted into it."""
    arguments = (drum_ratio, yield_strain, limit_strain, hardening)
    shift = find_root(_imbalance, (0, 0.5), args=arguments, tolerances={"xatol": 1e-10, "xrtol": 0}).x
    stretch, _ = _stretch(shift, drum_ratio, yield_strain, limit_strain)
    return np.minimum(stretch, 1 + hardening * (stretch - 1))


def _wind(cells, outer_ratio, omega, core_compliance, tension, taper, stiffening):
    """The core load on one grid: the rate form of equation (4), by the midpoint rule in the winding."""
    step = np.log(outer_ratio)[:, None] / cells
    ratio = np.exp(step * np.arange(cells + 1))
    wound = np.diff(tension[:, None] * ratio - taper[:, None] * ratio**3 / 3)
    softness, hardening = (omega[:, None] * step) ** 2, stiffening[:, None] / ratio
    force, gain = np.zeros_like(wound), wound[:, :1]
    for top in range(1, cells + 1):
        bands, load = np.full((2, len(step), top), -1.0), np.zeros((len(step), top))
        bands[1, :, -1], load[:, -1] = 0, 2 * wound[:, top - 1]
        gain = np.hstack((gain[:, :1], gain))[:, -top:]
        for _ in range(2):
            bands[0] = 2 + softness / (1 + hardening[:, :top] * (force[:, :top] + gain / 2))
            bands[0, :, 0] = bands[0, :, 0] / 2 + core_compliance * step[:, 0]
            bands[0, :, -1] += 1
            gain = solveh_banded(bands.reshape(2, -1), load.ravel(), lower=True, check_finite=False).reshape(-1, top)
        force[:, :top] += gain
    return force[:, 0]


def scipy_solve(*pack, grids):
    """Layer by layer, all the packs in one tridiagonal system, with Richardson's extrapolation over the grids.

    At equal accuracy this beats Chebyshev collocation with `solve_ivp` by far.
    """
    return barycentric_interpolate(1 / np.square(grids), [_wind(cells, *pack) for cells in grids], 0)
