"""The tables of a case: which there are, what fields they have, and how they are read."""

import dataclasses
import functools
import re
import reprlib
from collections.abc import Collection, Mapping
from dataclasses import MISSING
from typing import Any

from .._base import MAX_RINGS, InputError, as_latin, count, suggestion
from .checks import CHECKS
from .parts import FACTOR, PARTS, Part, Quantity, Ring, keyed, read_each

TABLES: dict[str, Any] = {part._table: part for part in PARTS if part is not Ring}  # rings come as a list
_FACTOR_TABLES = ("safety_factors", "model_uncertainty")


def field_paths(rings: int = 1) -> list[str]:
    """Of every field that a case with this many rings may have."""
    parts = TABLES | {f"rings[{k}]": Ring for k in range(rings)}
    paths = [f"{name}.{key}" for name, part in parts.items() for key in part.__dataclass_fields__]
    return ["name", "mechanism_group", *paths, *(f"{table}.{check}" for table in _FACTOR_TABLES for check in CHECKS)]


def field_kind(path: str) -> Quantity | None:
    """The unit and bounds of a field that a sweep may vary. None for a word, a list or a setting that all drums share.

    >>> field_kind("rings[2].height").unit, field_kind("winding.turns").whole, field_kind("material.grade")
    ('m', True, None)
    """
    spelt = as_latin(path).strip().lower()
    name, _, key = re.sub(r"\[[0-9]+\]", "[0]", spelt).partition(".")
    listed, key = key.endswith("[0]"), key.removesuffix("[0]")
    if f"{name}.{key}".removesuffix(".") not in field_paths():
        raise InputError(f"a drum has no field {path!r}; {suggestion(path, field_paths(_rings_up_to(spelt)))}")
    part = Ring if name == "rings[0]" else TABLES.get(name)
    if part is None:
        return FACTOR if name == "model_uncertainty" else None
    about = part.__dataclass_fields__[key].metadata
    return about.get("kind") if listed == bool(about.get("each")) else None


def _rings_up_to(path: str) -> int:
    index = re.search(r"\[([0-9]{1,2})\]", path)
    return int(index[1]) + 1 if index else 1


def read_parts(tables: Mapping[str, Any], optional: Collection[str], needs_unit: bool) -> dict[str, Any]:
    """Each table as its part. Those that are `optional` may be None."""
    parts: dict[str, Any] = {
        name: _read_part(name, part, tables[name], needs_unit)
        for name, part in TABLES.items()
        if name in tables and not (tables[name] is None and name in optional)
    }
    rings = tables.get("rings", ())
    if not isinstance(rings, list | tuple):
        raise InputError(f"rings must be a list, written [[rings]] in a case file; got {reprlib.repr(rings)}")
    count("the number of rings", len(rings), MAX_RINGS, least=0)
    parts["rings"] = tuple(_read_part(f"rings[{k}]", Ring, ring, needs_unit) for k, ring in enumerate(rings))
    for name, read in zip(_FACTOR_TABLES, (FACTOR.single, FACTOR.read), strict=True):
        factors = keyed(name, tables.get(name, {}), CHECKS)
        parts[name] = {key: read(f"{name}.{key}", value) for key, value in factors.items() if value is not None}
    return parts


def _read_part(name: str, part: Any, table: object, needs_unit: bool) -> Any:
    if isinstance(table, part):
        return table
    known = part.__dataclass_fields__
    typed = keyed(name, table, known, required_fields(part))
    entries = dict(typed)
    for key, value in typed.items():
        if value is not None and (kind := known[key].metadata.get("kind")):
            path, each = f"{name}.{key}", known[key].metadata["each"]
            entries[key] = (
                read_each(path, kind, each, value, needs_unit=needs_unit)
                if each
                else kind.read(path, value, needs_unit=needs_unit)
            )
    read = part(**entries)
    read._note_units(typed.values())
    return read


@functools.cache
def required_fields(part: Any) -> tuple[str, ...]:
    return tuple(f.name for f in dataclasses.fields(part) if f.default is MISSING and f.default_factory is MISSING)


def as_mapping(value: Any) -> Any:
    """A part as tables and lists that may be changed."""
    if isinstance(value, Part):
        value = value._entries()
    if isinstance(value, dict):
        return {key: as_mapping(entry) for key, entry in value.items()}
    return [as_mapping(entry) for entry in value] if isinstance(value, tuple) else value
