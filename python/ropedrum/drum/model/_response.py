"""What the winding does to the drum: exactly, or as bounds."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..._base import Array, Flags, cached_property
from ...shell import Profile
from ._geometry import Geometry
from ._kernel import SECTIONS, at_stations, bound_coarsely, end_rotation, wind
from ._stiffness import disc_shape, hoop_gain

REVISION = 2
"""Of the mechanics. Raise it with any change to a drum's results, so that no study mixes them with earlier ones."""

_EXTREMES = ("stress", "peak_load", "peak_thrust", "sections")
_COMBINED = (*_EXTREMES, "position", "stage", "outer", "slack_turns")


class Section(NamedTuple):
    """The largest linearised stresses on one section: over the whole winding, at both ends and under the worst thrust,
    with no beam bending or torsion."""

    normal: Array
    von_mises: Array
    equivalent: Array  # von Mises', or Mohr's for cast iron
    range: Array  # of the normal stress at one point, in a cycle from the dead turns to the full drum


class Extremes(NamedTuple):
    """The largest values of the whole winding. A section that the drum lacks has zeros."""

    stress: Array  # the barrel's combined stress
    peak_load: Array  # the tensions at one place, summed over the layers (N)
    thrust: Array  # the axial force from the flanges, around the whole circumference (N)
    barrel_at_disc: Section
    disc_at_barrel: Section
    disc_at_hub: Section
    flange_root: Section
    seam: Section  # as barrel_at_disc, with the weld's throat for the wall
    seam_shear: Section  # the mean shear stress across that throat, in the place of a normal stress
    disc_mean: Section  # the mean of the disc's radial stress at its rim, without its bending


class StressPeak(NamedTuple):
    """The highest stress of the winding with its place and stage, and the slack turns of the full drum."""

    stress: Array
    position: Array
    stage: Array
    outer: Array
    slack_turns: Array


@dataclass(frozen=True, eq=False, slots=True)
class Bounds:
    """Upper bounds on the `extremes`, which cost far less than a `Response`. Nothing else is known of the drum."""

    geometry: Geometry
    extremes: Extremes

    def where(self, chosen: Flags) -> "Response":
        """The exact results of the chosen drums, in one row."""
        return Response(self.geometry.where(chosen))


@dataclass(frozen=True, eq=False)
class _ThickProfile(Profile):
    """In a thick wall the radial stress moves the barrel too, so the hoop stress does not give the deflection."""

    _deflection: Array = field(repr=False)

    @cached_property
    def deflection(self) -> Array:
        return self._deflection


def bounds(geometry: Geometry) -> Bounds:
    return Bounds(geometry, _extremes(wind(geometry, _EXTREMES, combined=True, bounds_only=True)))


def coarse_bounds(geometry: Geometry) -> Bounds:
    """In a fraction of the time of `bounds`, since the drum is not wound. They are infinite for a drum that has none,
    and for the sections' ranges."""
    absent = [] if geometry.flanges is not None else ["peak_thrust", "flange_root"]
    absent += [] if geometry.weld is not None else ["seam", "seam_shear"]
    wanted = [name for name in ("stress", "peak_load", "peak_thrust", *SECTIONS) if name not in absent]
    found = bound_coarsely(geometry, wanted) | dict.fromkeys(absent, np.zeros(()))
    unknown, sections = np.array(np.inf), {}
    for name in SECTIONS:
        # Without a hoop stress, the normal stress is the equivalent one.
        normal = found[name] if name in ("seam_shear", "disc_mean") else unknown
        sections[name] = Section(normal, found[name], found[name], unknown)
    return Bounds(geometry, Extremes(found["stress"], found["peak_load"], 2 * np.pi * found["peak_thrust"], **sections))


class Response:
    """The exact results, each computed when it is first read. Where the drums of a sweep differ in turns or layers,
    an axis of those is filled up with zeros."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self._whole: tuple[Response, Flags] | None = None  # the sweep that these drums were chosen from

    def where(self, chosen: Flags) -> "Response":
        """Of the chosen drums, in one row."""
        part = Response(self.geometry.where(chosen))
        if "loads" in vars(self) and part.geometry.shape:
            part._whole = self, chosen
        return part

    @property
    def is_wound(self) -> bool:
        """Whether the `extremes` are known."""
        return "_combined" in vars(self)

    def expect_loads(self) -> None:
        """Find the `loads` along with the `extremes`, which spares winding the drums again."""
        if not self.is_wound:
            found = wind(self.geometry, (*_COMBINED, "loads"), combined=True)
            vars(self).update(_combined=found, loads=found["loads"])

    @cached_property
    def end_rotation(self) -> Array:
        """The rotational spring of a disc and its joint, per length of the barrel's circumference."""
        return end_rotation(self.geometry)

    @cached_property
    def extremes(self) -> Extremes:
        return _extremes(self._combined)

    @cached_property
    def combined_peak(self) -> StressPeak:
        return StressPeak(*(self._combined[name] for name in StressPeak._fields))

    @cached_property
    def wall_peak(self) -> StressPeak:
        return StressPeak(**wind(self.geometry, StressPeak._fields))

    @cached_property
    def at_rings(self) -> tuple[Array, Array]:
        """The normal stress and von Mises' stress on the barrel's sections at the rings' faces, as in a `Section`."""
        found = wind(self.geometry, ("at_rings",), combined=True)["at_rings"]
        return found[..., 0], found[..., 1]

    @cached_property
    def tensions(self) -> Array:
        """[..., layer, turn] on the full drum."""
        return wind(self.geometry, ("tensions",))["tensions"]

    @cached_property
    def slack_turns(self) -> Array:
        if self.is_wound:
            return self._combined["slack_turns"]
        return wind(self.geometry, ("slack_turns",))["slack_turns"]

    @cached_property
    def loads(self) -> Array:
        """[..., turn]: the tensions of the full drum, summed over the layers."""
        if self._whole is not None:
            whole, chosen = self._whole
            return whole.loads[chosen][:, : self.geometry.winding.turns.max(initial=1)]
        return wind(self.geometry, ("loads",))["loads"]

    @cached_property
    def wedge_forces(self) -> Array:
        """[..., layer]: the full drum's axial force on a flange, around the whole circumference."""
        return 2 * np.pi * wind(self.geometry, ("wedge_forces",))["wedge_forces"]

    def profile(self, x: Array) -> Profile:
        geometry, barrel = self.geometry, self.geometry.barrel
        deflection, moment, hoop_force = np.moveaxis(at_stations(geometry, "profile", x), -1, 0)
        pulls = wind(geometry, ("ring_forces",))["ring_forces"] / barrel.radius[..., None]
        return _ThickProfile(
            hoop=hoop_force / (barrel.wall * hoop_gain(geometry))[..., None],
            bending=-6 * moment / (barrel.radius * barrel.wall**2)[..., None],
            ring_reactions=-np.broadcast_to(pulls, (*moment.shape[:-1], geometry.rings.count)),
            _wall=np.array(barrel.wall),
            _give=np.asarray(barrel.radius / geometry.material.modulus),
            _deflection=deflection / geometry.material.modulus[..., None],
        )

    def envelope(self, x: Array, *, combined: bool) -> Array:
        return at_stations(self.geometry, "envelope", x, combined=combined)[..., 0]

    def disc_profile(self, radius: Array) -> tuple[Array, Array]:
        """The mean and the bending radial stress of the full drum's discs, as [..., disc, radius]."""
        geometry, forces = self.geometry, wind(self.geometry, ("disc_forces",))["disc_forces"]
        discs = geometry.discs
        sizes = (geometry.material.poisson, discs.hub_radius, geometry.barrel.inner_radius, discs.thickness)
        poisson, hub, rim, thickness = (size[..., None, None] for size in sizes)
        spread = disc_shape(poisson, hub, radius[..., None, :]) / (disc_shape(poisson, hub, rim) * rim * thickness)
        return forces[..., :1] * spread, 6 * forces[..., 1:] / thickness * spread

    @cached_property
    def _combined(self) -> dict[str, Array]:
        return wind(self.geometry, _COMBINED, combined=True)


def _extremes(found: dict[str, Array]) -> Extremes:
    figures = np.moveaxis(found["sections"], (-2, -1), (0, 1))
    sections = {name: Section(*map(np.asarray, figures[k])) for k, name in enumerate(SECTIONS)}
    return Extremes(found["stress"], found["peak_load"], 2 * np.pi * found["peak_thrust"], **sections)
