"""The description of a whole drum."""

import copy
import dataclasses
import functools
import re
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, cast

import numpy as np

from .._base import Array, InputError, as_latin, chosen_system, common_shape, shown_in
from ._changes import changed
from ._tables import TABLES, read_parts, required_fields
from .checks import active_checks
from .model import Geometry, Layout, build_geometry, diameter_of, wall_of
from .parts import (
    FACTOR,
    ROUNDING,
    Barrel,
    Buckling,
    Discs,
    Fatigue,
    Field,
    Flanges,
    Hoist,
    Material,
    Part,
    Ring,
    Rope,
    Rule,
    Shaft,
    StudySettings,
    Value,
    Weld,
    Winding,
    Wire,
    enforce,
    keyed,
    nominal,
    rules,
    whole,
)

FORMAT = 1

PLATES = ("barrel.wall", "discs.thickness", "flanges.thickness")
_PLATES_AND_BORE = (*PLATES, "barrel.inner_diameter", "barrel.diameter", "barrel.pitch_diameter", "rope.diameter")
_COUNTS = ("winding.turns", "winding.layers")
# The checks that an allowable stress applies to, each with the field that gives it a strength of its own.
_STRESS_CHECKS = {"yield": "", "disc": "", "flange": "", "weld": "weld.strength", "shaft": "shaft.yield_strength"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Drum(Part):
    """A rope drum and how it is wound. It is checked when it is made, and never changes.

    Any real-valued field may be a number in SI, a string or pint quantity with a unit, an array (a sweep) or a
    distribution (a study). A part may be given as its class or as a mapping.

    A `hoist` may give the winding's tension and turns. Without `discs`, the barrel is checked with ends that are on
    the safe side. `flanges`, `shaft`, `weld`, `fatigue` and `wire` each turn on a check.

    `safety_factors` ({check: factor}) decide the verdict of an analysis, and play no part in a study.
    `model_uncertainty` ({check: factor}) multiplies the check's utilisation everywhere. `mechanism_group` ("M1" to
    "M8") brings FEM's least D/d and rope factor into the comparison with codes.

    >>> drum = Drum(
    ...     barrel=Barrel(diameter="500 mm", wall="20 mm", length="1.4 m"),
    ...     material=Material(modulus="210 GPa", yield_strength="355 MPa"),
    ...     discs=Discs(thickness="25 mm", hub_diameter="200 mm"),
    ...     rope=Rope(diameter="20 mm", stiffness="16 MN"),
    ...     winding=Winding(tension="60 kN", pitch="22 mm", turns=60),
    ... )
    >>> drum.barrel.wall, drum.replace({"barrel.wall": "1 in"}).barrel.wall
    (0.02, 0.0254)
    """

    _table = "drum"
    _units = "si"  # of its messages
    # Its fields and geometry, once known. A sweep keeps none, since its arrays would take much memory.
    _worked_out = cast("tuple[dict[str, Field], Geometry] | None", None)
    name: str = ""
    barrel: Barrel
    material: Material
    discs: Discs | None = None
    rings: Sequence[Ring] = ()
    rope: Rope
    hoist: Hoist | None = None
    winding: Winding = field(default_factory=Winding)
    flanges: Flanges | None = None
    shaft: Shaft | None = None
    weld: Weld | None = None
    fatigue: Fatigue | None = None
    wire: Wire | None = None
    buckling: Buckling = field(default_factory=Buckling)
    mechanism_group: str | None = None
    safety_factors: Mapping[str, Value] = field(default_factory=dict)
    model_uncertainty: Mapping[str, Value] = field(default_factory=dict)
    study: StudySettings = field(default_factory=StudySettings)

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> Self:
        """The drum of a mapping laid out like a case file. Here a bare number is SI."""
        return cls(**read_tables(mapping, needs_unit=False))

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with these fields changed, each named as in {"barrel.wall": ..., "rings[0].height": ...}.

        A new value takes the place of a field that gave the same size in another way: barrel.wall that of
        barrel.inner_diameter, or winding.tension that of a hoist. None leaves a field or a table out.
        """
        with shown_in(chosen_system() or self._units):
            return self.from_dict(_changed_tables(self, changes))

    def _complete(self) -> None:
        for name, value in read_parts(self._entries(), _optional_tables(), needs_unit=False).items():
            self._set(name, value)
        self._set("_units", chosen_system() or ("us" if self.barrel._typed_in_inches else "si"))
        if not isinstance(self.name, str):
            raise InputError(f"name must be text; got {reprlib.repr(self.name)}")
        if self.mechanism_group is not None:
            self._set("mechanism_group", as_latin(str(self.mechanism_group)).strip().upper())
            if not re.fullmatch("M[1-8]", self.mechanism_group):
                raise InputError(f"mechanism_group must be 'M1' to 'M8'; got {reprlib.repr(self.mechanism_group)}")
        if self.wire is not None and self.rope.area is None and self.rope.construction is None:
            raise InputError("the wire check needs the rope's metallic area: give rope.area or rope.construction")
        self._join_hoist_and_winding()
        self._enforce()

    def _join_hoist_and_winding(self) -> None:
        """Between them they must give the tension once, and the amount of rope once."""
        hoist, winding = self.hoist, self.winding
        tensions = [key for key in ("tension", "layer_tensions") if getattr(winding, key) is not None]
        if hoist is None and not tensions:
            raise InputError("give either winding.tension or winding.layer_tensions, or a hoist with its hoist.load")
        if hoist is not None and tensions:
            raise InputError(
                f"hoist.load and winding.{tensions[0]} give the tension in two ways; leave one of them out"
            )
        if hoist is None or hoist.lift is None:
            if winding.turns is None and winding.rope_length is None:
                raise InputError("winding.turns is missing; give it, or winding.rope_length, or hoist.lift")
            return
        if winding.rope_length is not None or not (winding._layers_by_default or winding.layers is None):
            key = "layers" if winding.rope_length is None else "rope_length"
            raise InputError(f"hoist.lift and winding.{key} give the amount of rope in two ways; leave one of them out")
        self._set("winding", copy.copy(winding))
        self.winding._set("layers", None)

    def _enforce(self) -> None:
        enforce(drum_rules(self), self._units)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_worked_out"}


class _Unchecked(Drum):
    """Its fields are read, but its rules are not enforced."""

    def _enforce(self) -> None:
        pass


def unchecked(drum: Drum, changes: Mapping[str, Any]) -> Drum:
    """As `drum.replace`, for asking which of its rules hold."""
    return _Unchecked.from_dict(_changed_tables(drum, changes))


def _changed_tables(drum: Drum, changes: Mapping[str, Any]) -> dict[str, Any]:
    return changed(drum._entries(), changes, lambda: trial_geometry(drum).winding.turns)


@functools.cache
def _optional_tables() -> frozenset[str]:
    return frozenset(entry.name for entry in dataclasses.fields(Drum) if entry.default is None)


def drum_rules(drum: Drum) -> Iterator[Rule]:
    """Those of its geometry, and the one that needs to know its grade."""
    geometry = trial_geometry(drum)
    yield from rules(geometry)
    if (most := drum.material._thickest_tabulated()) == np.inf:
        return
    plate = thickest_plate(geometry.values)
    yield Rule(
        plate <= most * ROUNDING,
        f"material.grade {drum.material.grade} is not tabulated for so thick a plate, so give the material's strength",
        {"the thickest plate": plate, "the table's limit": np.asarray(most)},
        dict.fromkeys(("the thickest plate", "the table's limit"), "m"),
    )


def has_wall(drum: Drum) -> bool:
    return drum.barrel.wall is not None or drum.barrel.inner_diameter is not None


def thickest_plate(values: Mapping[str, Array]) -> Array:
    plates = {path: values[path] for path in PLATES if path in values}
    if "barrel.inner_diameter" in values:
        plates["barrel.wall"] = wall_of(values)
    return np.asarray(functools.reduce(np.maximum, plates.values(), np.zeros(())))


def fields_of(drum: Drum) -> dict[str, Field]:
    """Every numeric field that is given or supplied by the material's grade, by its path.

    Turns and layers are among them only where they differ from drum to drum.
    """
    if drum._worked_out is not None:
        return dict(drum._worked_out[0])
    parts = {name: getattr(drum, name) for name in TABLES} | {f"rings[{k}]": r for k, r in enumerate(drum.rings)}
    entries = [entry for name, part in parts.items() if part is not None for entry in part._quantities(name)]
    entries += [(f"model_uncertainty.{check}", FACTOR, value) for check, value in drum.model_uncertainty.items()]
    fields = {path: Field(kind, value) for path, kind, value in entries if path not in _COUNTS or np.ndim(value)}
    sizes = {path: nominal(fields[path].value) for path in _PLATES_AND_BORE if path in fields}
    common_shape(**sizes)
    return fields | drum.material._left_out(thickest_plate(sizes) if drum.material.grade else np.zeros(()))


def geometry_of(drum: Drum) -> Geometry:
    """With every distribution at its nominal value."""
    if not has_wall(drum):
        raise InputError("barrel.wall is missing; give it or barrel.inner_diameter, or let `size` find it")
    return trial_geometry(drum)


def trial_geometry(drum: Drum) -> Geometry:
    """A wall that is left out is taken as so thin that it stands in the way of no other part."""
    if drum._worked_out is not None:
        return copy.copy(drum._worked_out[1])  # the model remembers results for each geometry; share none
    winding, spectrum = drum.winding, drum.fatigue.spectrum if drum.fatigue else ()
    layout = Layout(
        turns=winding.turns if isinstance(winding.turns, int) else None,
        layers=winding.layers if isinstance(winding.layers, int) else None,
        listed_tensions=len(winding.layer_tensions or ()),
        ropes=winding.ropes,
        rings=len(drum.rings),
        warping_held=drum.buckling.warping == "held",
        construction=drum.rope.construction,
        spectrum=tuple((step["load"], step["share"]) for step in spectrum) or ((1.0, 1.0),),
        thrust=drum.flanges.thrust if drum.flanges else "none",
        through_shaft=drum.shaft is not None and drum.shaft.kind == "through",
        fatigue_slopes=drum.fatigue.slopes if drum.fatigue else 1,
        fatigue_scatter=drum.fatigue is not None and drum.fatigue.scatter,
        units=drum._units,
    )
    fields = fields_of(drum)
    values = {path: nominal(value) for path, (_, value) in fields.items()}
    if not has_wall(drum):
        values["barrel.wall"] = np.asarray(diameter_of(values) / 2000)
    geometry = build_geometry(layout, values)
    if not geometry.shape:
        drum._set("_worked_out", (fields, copy.copy(geometry)))
    return geometry


def safety_factors_of(drum: Drum, geometry: Geometry) -> dict[str, Any]:
    """{check: factor} for each check that runs. An allowable stress gives those of the stress checks."""
    material = geometry.material
    factors = {check: drum.safety_factors.get(check, 1.0) for check in active_checks(geometry)}
    if material.allowable_stress is not None:
        factor = material.strength / material.allowable_stress
        factors |= dict.fromkeys(allowable_checks(drum, geometry), factor if np.ndim(factor) else float(factor))
    return factors


def allowable_checks(drum: Drum, geometry: Geometry) -> list[str]:
    """Those whose factor the allowable stress gives. A part with a strength and a factor of its own keeps them."""
    return [
        check
        for check in active_checks(geometry)
        if geometry.material.allowable_stress is not None
        and check in _STRESS_CHECKS
        and not (_STRESS_CHECKS[check] in geometry.values and check in drum.safety_factors)
    ]


def checked_drum(drum: object) -> Drum:
    if not isinstance(drum, Drum):
        raise InputError(f"drum must be a Drum, from Drum.from_dict or ropedrum.load; got {reprlib.repr(drum)}")
    return drum


def read_tables(mapping: object, *, needs_unit: bool) -> dict[str, Any]:
    """The arguments of `Drum` from the tables of a case."""
    if isinstance(mapping, Mapping):
        # First, since a later format may well have keys that this one does not.
        for version in (value for key, value in mapping.items() if str(key).strip().lower() == "format"):
            if whole("format", version, most=10**6) > FORMAT:
                raise InputError(f"format {version} needs a later release of ropedrum; this one reads format {FORMAT}")
    tables = keyed("", mapping, ["format", *Drum.__dataclass_fields__], required_fields(Drum))
    tables.pop("format", None)
    return tables | read_parts(tables, _optional_tables(), needs_unit)
