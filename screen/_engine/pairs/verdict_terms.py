"""What the verdict kernels need of each substance. `screen_kernels.verdicts` lists the terms."""

from typing import NamedTuple

import numpy as np
import polars as pl

from screen._engine.pairs.sides import Side, Terms, position
from screen._models.phase import ROOM_TEMPERATURE, Array
from screen._substances.columns import ATTACK, HANSEN
from screen._substances.estimator.marks import is_estimated, is_estimated_polymer
from screen._substances.records import has_records, solid_keys, sphere_checks
from screen._substances.verdicts import (
    ATTACK_EDGES,
    REPEAT_UNIT_RADIUS,
    SPHERE_EDGES,
    WARMEST_RESISTING,
    holds_word,
    is_polymer,
)

# Stands for the radius of a sphere that holds nothing, so that such a solid is the farthest from every liquid.
_SPECK = 2.0**-6
_NEVER = -1.0


class Rules(NamedTuple):
    """The terms of the solids, in the kernels' order."""

    own_sphere: Terms
    outer_sphere: Terms
    dissolving_limit: Array
    inner_edge: Array
    outer_edge: Array
    can_resist: Array
    estimated: Array


def verdict_terms(side: Side) -> Terms:
    if side.role == "liquid":
        return side.once(solvent_position) + side.as_terms([is_estimated(side.table).to_numpy()])
    own_sphere, outer_sphere, *limits = side.once(rules)
    return (*own_sphere, *outer_sphere, *limits)


def own_sphere_terms(side: Side) -> Terms:
    """For the distance that orders equal verdicts by solvency."""
    return side.once(solvent_position) if side.role == "liquid" else side.once(rules).own_sphere


def outer_sphere_terms(side: Side) -> Terms:
    """For the distance that orders equal verdicts by resistance."""
    return side.once(solvent_position) if side.role == "liquid" else side.once(rules).outer_sphere


def attack_terms(side: Side) -> Terms:
    """For `attack_red`. A sphere without a centre of its own shares the solid's, and moves with it when warmed."""
    if side.role == "liquid":
        return side.once(position)
    radius = _numbers(side, "attack_radius")
    centre = [_numbers(side, column) for column in ATTACK[:3]]
    has_centre = np.isfinite(centre[0] + centre[1] + centre[2])
    if side.temperature != ROOM_TEMPERATURE:
        shifts = (np.nan_to_num(warm - side.values(column)) for warm, column in zip(side.hansen(), HANSEN, strict=True))
        centre = [axis + shift for axis, shift in zip(centre, shifts, strict=True)]
    axes = zip((2 * centre[0], *centre[1:]), side.once(position), strict=True)
    return side.as_terms([*(np.where(has_centre, *both) for both in axes), np.where(radius > 0, radius, np.nan)])


def solvent_position(side: Side) -> Terms:
    """A polymer is no solvent, and gets no verdict."""
    x, y, z = side.once(position)
    polymers = is_polymer(side.table)
    return side.as_terms([np.where(polymers.to_numpy(), np.nan, x), y, z]) if polymers.any() else (x, y, z)


def record_names(side: Side) -> pl.Series:
    """For each solid, the name under which it is on record."""
    return solid_keys(side.table)


def rules(side: Side) -> Rules:
    def everywhere(value: float) -> Array:
        return np.full(len(side), value, side.physics.dtype)

    radius = side.positive("radius")
    if (repeat_units := is_estimated_polymer(side.table)).any():
        radius = np.where(np.isnan(radius) & repeat_units.to_numpy(), REPEAT_UNIT_RADIUS, radius)
    sphere = side.once(position) + side.as_terms([radius])
    may_dissolve, estimated = _may_dissolve(side), is_estimated(side.table).to_numpy()
    inner, outer = map(everywhere, SPHERE_EDGES)
    if not _holds_numbers(side, "attack_radius"):
        limit = inner if may_dissolve.all() else np.where(may_dissolve, inner, _NEVER)
        return Rules(sphere, sphere, *side.as_terms([limit, inner, outer, everywhere(0), estimated]))

    attack, is_inert = side.once(attack_terms), side.values("attack_radius") == 0
    has_attack = np.isfinite(sum(attack)) | is_inert
    attack = tuple(
        np.where(np.isnan(term), filler, term) for term, filler in zip(attack, (0, 0, 0, _SPECK), strict=True)
    )
    outer_sphere = [np.where(has_attack, *both) for both in zip(attack, sphere, strict=True)]
    lacks_own = has_attack & np.isnan(sum(sphere))
    own_sphere = [np.where(lacks_own, *both) for both in zip(attack, sphere, strict=True)]
    limit = np.where(may_dissolve & ~lacks_own & ~is_inert, np.where(has_attack, 1, inner), _NEVER)
    edges = [
        np.where(is_inert, _NEVER, np.where(has_attack, *both))
        for both in zip(ATTACK_EDGES, (inner, outer), strict=True)
    ]
    can_resist = has_attack & (side.temperature <= WARMEST_RESISTING)
    return Rules(
        side.as_terms(own_sphere), side.as_terms(outer_sphere), *side.as_terms([limit, *edges, can_resist, estimated])
    )


def _may_dissolve(side: Side) -> Array:
    """A sphere may say so if it finds the solvents on record or, without records, if it was fitted to solubility."""
    table = side.table
    trusted = ~holds_word(table, "basis", "resistance", "swelling")
    if has_records(table):
        names, checks = side.once(record_names), sphere_checks()
        finding = checks["solid"].filter(checks["sphere_finds_solvents"])
        trusted = names.is_in(finding.implode()).zip_with(names.is_not_null(), trusted)
    return np.asarray((trusted & ~holds_word(table, "kind", "crosslinked")).to_numpy())


def _holds_numbers(side: Side, column: str) -> bool:
    return column in side.table and side.table[column].dtype.is_numeric()


def _numbers(side: Side, column: str) -> Array:
    return side.values(column) if _holds_numbers(side, column) else np.full(len(side), np.nan)
