"""Every model on the same measurements, with the inputs of the built-in libraries."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import polars as pl

from screen._features.surfaces.fitters import FITTERS
from screen._features.surfaces.fitting import fit_surface
from screen._features.tension.methods import METHODS
from screen._features.validation import bailon, janczuk, panayiotou
from screen._features.validation.checks import Measured, against_air, lookup, pair_labels, paired, tensions
from screen._models.model import Model
from screen._models.phase import Phase
from screen._models.registry import all_models
from screen._runtime.errors import InputError
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN
from screen._substances.reference import reference

ANGLES = "Jańczuk 6, 7; Panayiotou 11.6, 11.7"
LIQUID_PAIRS = "Jańczuk 2–5"
LIQUIDS = "Bailón-Moreno A1, A2"
LIBRARIES = ("builtin:surfaces", "builtin:polymers")

_FITTED_TO_TENSIONS = dict.fromkeys(("owrk", "wu", "vocg"), "The components come from such tensions") | {
    "hansen-split": "b was fitted to such tensions"
}
_FITTED = ("hansen-anchored", "hansen", "li-neumann", "owrk", "vocg", "psp")
_JANCZUK_SOLIDS = {"PTFE": 20.0, "PET": 35.63}
_CYCLOHEXANONE_ROW = 43


@cache
def measured_angles() -> pl.DataFrame:
    """75 angles on six polymers: the middle of the advancing range where there is one, and no receding angles."""
    ranges = reference("panayiotou2015_t7_angles_exp").filter(pl.col("kind") != "receding")
    ranges = ranges.sort(pl.col("kind") != "advancing", maintain_order=True)
    ranges = ranges.unique(["solid", "liquid"], keep="first", maintain_order=True)
    four_polymers = pl.concat(
        [
            panayiotou.printed_probe_angles().filter(set="fitted").drop("set"),
            ranges.select("solid", "liquid", angle=(pl.col("theta_min") + pl.col("theta_max")) / 2),
        ],
        how="vertical_relaxed",
    )
    liquids = lookup(four_polymers.select(name="liquid"), panayiotou.liquids()).select("cas", "surface_tension")
    others = janczuk.drops().select("solid", "liquid", "cas", angle="theta_exp", surface_tension="liquid_tension")
    return pl.concat([others, four_polymers.hstack(liquids)], how="diagonal")


def built_in_liquids(cas: pl.Series, tension: pl.Series | None = None) -> pl.DataFrame:
    """Built-in liquids, perhaps with the surface tension that goes with the measurement."""
    found = lookup(cas.to_frame("cas"), builtin("compounds").table).drop("name", "cas", "aliases")
    return found if tension is None else found.with_columns(surface_tension=tension)


def polymer_models() -> list[Model]:
    """Polymers have no melting point or molar volume. Bahramian's own angles test the lattice model."""
    return [model for model in all_models() if model.name != "lattice"]


def built_in_solids(library: str, rows: pl.DataFrame) -> pl.DataFrame:
    return lookup(rows.select(name="solid"), builtin(library).table)


def angles_on(library: str, model: Model, source: str, rows: pl.DataFrame, liquids: pl.DataFrame) -> Measured:
    ours = paired(built_in_solids(library, rows), liquids, "contact_angle", model=model.name)
    in_sample = model.solid_inputs != (HANSEN,) or "surface_tension" in model.optional_inputs
    note = "The solids' tensions come from angles, perhaps these" if in_sample else ""
    return Measured(
        source, "contact angle", model.name, "°", pair_labels(rows), ours, rows["angle"], in_sample, note, library
    )


def tensions_between(
    model: Model, source: str, rows: pl.DataFrame, polar: pl.DataFrame, other: pl.DataFrame
) -> Measured:
    ours = paired(polar, other, "interfacial_tension", model=model.name)
    note = _FITTED_TO_TENSIONS.get(model.name, "")
    labels, measured = pair_labels(rows), rows["gamma_ij_exp"]
    return Measured(source, "liquid–liquid tension", model.name, "mN/m", labels, ours, measured, bool(note), note)


def _angles() -> Iterator[Measured]:
    rows = measured_angles()
    liquids = built_in_liquids(rows["cas"], rows["surface_tension"])
    for library, model in product(LIBRARIES, polymer_models()):
        yield angles_on(library, model, ANGLES, rows, liquids)

    totals = dict(reference("panayiotou2015_t6_polymer_components").select("solid", "gamma_total").iter_rows())
    solids = tensions(rows["solid"].replace_strict(totals | _JANCZUK_SOLIDS))
    ours = paired(solids, liquids, "contact_angle", model="li-neumann")
    note = "With the solid tensions of the papers that measured the angles, in place of the built-in ones"
    yield Measured(ANGLES, "contact angle", "li-neumann", "°", pair_labels(rows), ours, rows["angle"], True, note)


def _fitted_angles() -> Iterator[Measured]:
    rows = measured_angles()
    rows = rows.select("solid", "liquid", "angle").hstack(
        built_in_liquids(rows["cas"], rows["surface_tension"]).drop("smiles", "liquid")
    )
    for model in _FITTED:
        tables = []
        for solid in rows.partition_by("solid"):
            try:
                tables.append(
                    fit_surface(
                        solid.filter(~Phase(solid, "liquid").lacks(FITTERS[model].inputs)), model=model, residuals=True
                    )
                )
            except InputError:  # Too few of this solid's liquids have the model's inputs.
                continue
        fits = pl.concat(tables)
        note = "Solid fitted to its other liquids"
        if model == "hansen-anchored":
            note += "; the method was chosen among about twenty on these angles"
        yield Measured(
            ANGLES, "angle after fit surface", model, "°", pair_labels(fits), fits["left_out_angle"],
            fits["measured_angle"], False, note,
        )  # fmt: skip


def _liquid_pairs() -> Iterator[Measured]:
    rows = janczuk.liquid_pairs()
    polar, other = (
        built_in_liquids(rows["polar_cas"], rows["solid_tension"]),
        built_in_liquids(rows["cas"], rows["liquid_tension"]),
    )
    for model in all_models():
        yield tensions_between(model, LIQUID_PAIRS, rows, polar, other)


def _correlations() -> Iterator[Measured]:
    # That row carries the parameters of tetrahydrofuran.
    rows = bailon.liquids().filter(pl.col("no") != _CYCLOHEXANONE_ROW).drop_nulls(["cas", "delta_h"])
    rows = rows.group_by("cas", maintain_order=True).agg(pl.col("sigma_exp").mean())
    liquids = lookup(rows.select("cas"), builtin("compounds").table)
    for method in METHODS:
        if method.inputs["liquid"][0][0] in ("delta_d", "molar_volume"):
            ours, in_sample = against_air(liquids, method.name), method.name in ("hansen", "murase")
            yield Measured(
                LIQUIDS, "liquid tension", method.name, "mN/m", liquids["name"], ours, rows["sigma_exp"], in_sample
            )


def checks() -> Iterator[Measured]:
    for group in (_angles, _fitted_angles, _liquid_pairs, _correlations):
        yield from group()
