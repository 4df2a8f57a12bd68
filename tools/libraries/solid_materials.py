"""The table behind builtin:materials: the polymers with a published sphere, then the other everyday solids."""

from typing import Any

import numpy as np
import polars as pl

from screen._substances.points import RA_SCALE
from tools.libraries.reference import DELTAS, curated, reference
from tools.libraries.solid_attack_spheres import fit_attack_sphere
from tools.libraries.solid_records import solids_marked
from tools.libraries.solids import polymers

Row = dict[str, Any]

ATTACK_CENTRE = [f"attack_{delta}" for delta in DELTAS]
_FITTED = "fitted to model-labelled records"
_ENERGIES = {
    "gamma_total": "surface_tension",
    **{f"gamma_{part}": f"gamma_{part}" for part in ("dispersive", "polar", "lw", "acid", "base")},
}
_MEASURED_AS = {
    "glass": "glass",
    "stainless steel": "stainless steel, 320 grit",
    "cellulose": "microcrystalline cellulose (Avicel)",
}


def materials(records: pl.DataFrame) -> pl.DataFrame:
    published, inert = polymers(), solids_marked("inert")
    rows = {row["name"]: row for row in published.iter_rows(named=True)}
    centres = {row["solid"]: row for row in curated("solid_centres").iter_rows(named=True)}
    for solid, full_name, aliases, kind in curated("solid_identities").iter_rows():
        if solid not in rows:
            rows[solid] = dict.fromkeys(published.columns) | _further_solid(centres.get(solid), rows)
            rows[solid] |= {"name": solid, "semicrystalline": kind == "semicrystalline"}
            _add_surface_energy(rows[solid])
        row = rows[solid]
        row |= {"aliases": _merged(solid, row["aliases"], full_name, aliases), "kind": kind, "records_of": solid}
        if solid in inert:
            row |= {f"attack_{delta}": row[delta] for delta in DELTAS} | {"attack_radius": 0.0}
        else:
            _add_attack_sphere(row, records.filter(solid=solid))
    added = {"kind": pl.String, **dict.fromkeys((*ATTACK_CENTRE, "attack_radius"), pl.Float64), "records_of": pl.String}
    numbers = {name: pl.Float64 if dtype.is_numeric() else dtype for name, dtype in published.schema.items()}
    return pl.DataFrame(list(rows.values()), numbers | added)


def sphere_checks(table: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """For each solid, whether its sphere may be trusted to say `dissolves`, and whether it fails its own records."""
    checks = [(row["name"], *_check(row, records.filter(solid=row["name"]))) for row in table.iter_rows(named=True)]
    found = pl.DataFrame(checks, ["solid", "sphere_finds_solvents", "sphere_fails_records"], orient="row")
    is_special = pl.col("solid").is_in(solids_marked("special_solvents"))
    return found.with_columns(pl.col("sphere_finds_solvents") & ~is_special)


def _check(row: Row, records: pl.DataFrame) -> tuple[bool, bool]:
    if row["radius"] is None:
        return False, False
    if records.is_empty():
        return True, False
    points = records.select(DELTAS).to_numpy()
    inside = _distances(points, [row[delta] for delta in DELTAS]) <= row["radius"]
    dissolved = (records["verdict"] == "dissolves").to_numpy()
    attacked = records["when_cold"].fill_null(records["verdict"]).is_in(["attacks", "dissolves"]).to_numpy()
    is_clear = ~records["may_dissolve"].to_numpy()
    called = inside & is_clear
    if row["attack_radius"] is not None:
        called &= _distances(points, [row[delta] for delta in ATTACK_CENTRE]) <= row["attack_radius"]
    finds_solvents = (called & dissolved).sum() >= 3 and dissolved[called].mean() >= 0.6
    # A sphere is held to the kinder of its two readings: inside dissolves, or inside attacks.
    fails = not (dissolved.any() and _agrees(inside[is_clear], dissolved[is_clear])) and not _agrees(inside, attacked)
    return bool(finds_solvents), fails


def _agrees(inside: np.ndarray, truth: np.ndarray) -> bool:
    """At least half of the liquids inside belong there, and at least half of those that belong are inside."""
    return bool(2 * (inside & truth).sum() >= max(inside.sum(), truth.sum())) and bool(truth.any() or not inside.any())


def _distances(points: np.ndarray, centre: list[float]) -> np.ndarray:
    return np.linalg.norm((points - centre) * RA_SCALE, axis=1)


def _further_solid(origin: Row | None, known: dict[str, Row]) -> Row:
    """The centre of a solid outside the 55, unless it is to be fitted."""
    if origin is None:
        return {}
    row = {"note": origin["note"]}
    if origin["published_as"]:
        sphere = reference("more_solids").row(by_predicate=pl.col("solid") == origin["published_as"], named=True)
        row |= {column: sphere[column] for column in (*DELTAS, "radius")}
        return row | {"hansen_source": sphere["source"], "note": origin["note"] or sphere["note"]}
    if relative := origin["borrowed_from"]:
        row |= {column: known[relative][column] for column in (*DELTAS, "radius", "basis")}
        return row | {"hansen_source": f"borrowed from {relative}: {known[relative]['hansen_source']}"}
    if origin["delta_d"]:
        row |= {delta: float(origin[delta]) for delta in DELTAS}
        return row | {"hansen_source": "estimated from its repeat unit"}
    return row


def _add_surface_energy(row: Row) -> None:
    if sample := _MEASURED_AS.get(row["name"]):
        measured = reference("more_solids").row(by_predicate=pl.col("solid") == sample, named=True)
        row |= {column: measured[printed] for printed, column in _ENERGIES.items()}
        row["note"] = "; ".join(filter(None, [row["note"], f"surface energy of {sample}: {measured['source']}"]))


def _add_attack_sphere(row: Row, records: pl.DataFrame) -> None:
    centre = None if row["delta_d"] is None else np.array([row[delta] for delta in DELTAS])
    sphere = fit_attack_sphere(records, centre)
    if sphere is None:
        row |= dict.fromkeys((*ATTACK_CENTRE, "attack_radius"))
        return
    fitted = sphere.centre.round(2).tolist()
    row |= dict(zip(ATTACK_CENTRE, fitted, strict=True)) | {"attack_radius": round(sphere.radius, 2)}
    if centre is None:
        row |= dict(zip(DELTAS, fitted, strict=True)) | {"hansen_source": _FITTED}
        row["radius"] = round(sphere.dissolving_radius or sphere.radius, 2)
        row["basis"] = "solubility" if sphere.dissolving_radius else "swelling"


def _merged(name: str, *lists: str | None) -> str | None:
    """Aliases in their order, each once whatever its letter case, and without the name itself."""
    aliases = {name.lower(): name}
    for alias in ";".join(filter(None, lists)).split(";"):
        aliases.setdefault(alias.lower(), alias)
    return ";".join(list(aliases.values())[1:]) or None
