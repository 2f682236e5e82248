"""Kovalsky's (1950) flat-rope mine reel: what 82 layers press on the core, and which of them go slack.

He gives the rope, the cage and the radii. The rope's two moduli and the core are assumed here, to come
near his ω = 20 and λ = 3.
"""

import numpy as np

import ropedrum as rd

GRAVITY = 9.80665
WIDTH, THICKNESS, DEPTH = 0.106, 0.017, 1087
HOIST = {
    "core_radius": 1.4,
    "core_wall": 0.11,
    "core_width": 0.12,
    "core_modulus": 100e9,
    "rope_thickness": THICKNESS,
    "rope_width": WIDTH,
    "rope_stiffness": 50e6,
    "rope_weight": 5100 * GRAVITY / DEPTH,
    "load": 5000 * GRAVITY,
    "depth": DEPTH,
}


def megapascals(load):
    return load / WIDTH / 1e6


reel = rd.multilayer.reel(**HOIST, transverse_modulus=69.4e6)
print(f"{reel.layers:.0f} layers, η = {reel.outer_ratio:.2f}, ω = {reel.omega:.1f}, λ = {reel.core_compliance:.2f}")

rigid = rd.multilayer.core_load(reel.outer_ratio, 0, 0, reel.tension, reel.taper)
# A modulus that has doubled at 200 kgf per centimetre of rope.
stiffening = rd.multilayer.solve(**reel.arguments, stiffening=1 / (200e2 * GRAVITY), stations=65)
print("\nPressure on the core")
print(f"  rigid rope and core  {megapascals(rigid):5.1f} MPa")
print(f"  elastic              {megapascals(rd.multilayer.core_load(**reel.arguments)):5.1f} MPa")
print(f"  stiffening rope      {megapascals(stiffening.core_load):5.1f} MPa")

print("\nThe transverse modulus is seldom known, and it matters")
moduli = np.array([50e6, 100e6, 300e6, 1000e6])
loads = rd.multilayer.core_load(**rd.multilayer.reel(**HOIST, transverse_modulus=moduli).arguments)
for modulus, load in zip(moduli, loads, strict=True):
    print(f"  K = {modulus / 1e6:4.0f} MPa         {megapascals(load):5.1f} MPa")

print("\nRope tension in the full reel")
ratios = np.linspace(1, reel.outer_ratio, 11)
for ratio, tension in zip(ratios, rd.multilayer.tension(ratios, **reel.arguments), strict=True):
    print(
        f"  at {ratio * HOIST['core_radius']:.2f} m  {tension * THICKNESS / 1e3:6.1f} kN{'  slack' * int(tension < 0)}"
    )

slack = stiffening.ratio[stiffening.compressed] * HOIST["core_radius"]
if slack.size:
    print(f"\nThe stiffening rope is slack from {slack.min():.2f} m to {slack.max():.2f} m.")
