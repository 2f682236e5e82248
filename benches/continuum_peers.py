"""What a capable engineer would write with SciPy for the wire's capacity and the nonlinear rope pack."""

import numpy as np
from peers import _overhang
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
