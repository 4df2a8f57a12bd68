"""All the measurements together, on the built-in libraries exactly as they ship: the errors that a user meets."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from screen._features.validation import janczuk
from screen._features.validation.checks import Measured, as_floats, pair_labels, paired
from screen._features.validation.experiment import (
    LIBRARIES,
    angles_on,
    built_in_liquids,
    built_in_solids,
    measured_angles,
    polymer_models,
    tensions_between,
)
from screen._models.model import Model
from screen._models.owrk import COMPONENTS
from screen._models.phase import Array
from screen._models.registry import all_models, find_model
from screen._substances.reference import reference

SURFACES, POLYMERS = LIBRARIES
ALL = "All"
NONPOLAR, POLAR = "All, non-polar partner", "All, polar partner"
UNANCHORED = "All, without the solids' tensions"
FROM_COMPONENTS = "All, from the solids' OWRK components"
LEFT_OUT = "left out"
ANOTHER_SOURCE = "another source"

# δP + δH, in MPa^0.5. Hydrocarbons lie below it, and chlorobenzene just above.
_POLAR_FROM = 5.0
_LEAST_ANGLES_FOR_A_RANGE = 50
# In cos θ. hansen-split needs ±0.11 to hold four in five of the angles here, whose sources also gave the polymers'
# tensions, but needed ±0.22 for 72 angles from seven other laboratories. This is the difference, in quadrature.
_BETWEEN_LABORATORIES = 0.19
_WATER = "7732-18-5"


def _all_angles() -> pl.DataFrame:
    columns = ("solid", "liquid", "cas", "angle")
    return pl.concat([measured_angles().select(columns), reference("more_angles").select(columns)])


def _all_tensions() -> pl.DataFrame:
    """Those whose partner is built in, so that it can be called polar or not."""
    water = reference("water_tensions").select(
        "liquid", "cas", solid=pl.lit("water"), polar_cas=pl.lit(_WATER), gamma_ij_exp="interfacial_tension"
    )
    rows = pl.concat([janczuk.liquid_pairs().select(water.columns), water])
    partners = built_in_liquids(rows["cas"])
    return rows.with_columns(polar=partners["delta_p"] + partners["delta_h"] > _POLAR_FROM).drop_nulls("polar")


def _range_figures(model: Model, rows: pl.DataFrame, solids: pl.DataFrame, liquids: pl.DataFrame) -> dict[str, float]:
    ours = paired(solids, liquids, "wetting_index", model=model.name)
    measured = np.cos(np.radians(as_floats(rows["angle"])))
    # Where a liquid spreads, any index above 1 is right.
    errors = np.abs(np.where(measured == 1, np.minimum(ours, 1), ours) - measured)[~np.isnan(ours)]
    if len(errors) < _LEAST_ANGLES_FOR_A_RANGE:
        return {}
    margin = round(math.hypot(np.quantile(errors, 0.8), _BETWEEN_LABORATORIES), 2)
    return {"cosine_margin": margin, "within_range": float((errors <= margin).mean())}


def predicted_left_out(groups: pl.Series, candidates: Array, measured: Array) -> Array:
    """Each group's predictions by the candidate, a row of `candidates`, that suits all the other groups best."""
    errors, predicted = np.nan_to_num(np.abs(candidates - measured)), np.empty(len(measured))
    for group in groups.unique():
        left_out = (groups == group).to_numpy()
        predicted[left_out] = candidates[errors[:, ~left_out].sum(axis=1).argmin(), left_out]
    return predicted


def _split_model_at(parameter: str, values: Array, column: str, *sides: pl.DataFrame) -> Array:
    """A row of predictions for each value. The column must be linear in the parameter."""
    first, last = (
        paired(sides[0], sides[1], column, model="hansen-split", params={parameter: value}) for value in values[[0, -1]]
    )
    return np.linspace(first, last, len(values))


def _angles() -> Iterator[Measured]:
    rows = _all_angles()
    polymers, liquids = built_in_solids(POLYMERS, rows), built_in_liquids(rows["cas"])
    for model in polymer_models():
        yield angles_on(SURFACES, model, ALL, rows, liquids)
        check = angles_on(POLYMERS, model, ALL, rows, liquids)
        yield replace(check, figures=_range_figures(model, rows, polymers, liquids))
        if "surface_tension" in model.optional_inputs:
            bare = polymers.drop("surface_tension")
            ours = paired(bare, liquids, "contact_angle", model=model.name)
            figures = _range_figures(model, rows, bare, liquids)
            yield replace(check, source=UNANCHORED, predicted=ours, in_sample=False, note="", figures=figures)
        if COMPONENTS in model.solid_inputs[1:]:
            ours = paired(polymers.select(COMPONENTS), liquids, "contact_angle", model=model.name)
            yield replace(check, source=FROM_COMPONENTS, predicted=ours)


def _angles_left_out(source: str, rows: pl.DataFrame) -> Iterator[Measured]:
    solids, liquids = built_in_solids(POLYMERS, rows), built_in_liquids(rows["cas"])
    check = angles_on(POLYMERS, find_model("hansen-split"), source, rows, liquids)
    cosines = _split_model_at("k", np.linspace(0.8, 1.2, 81), "wetting_index", solids, liquids)
    candidates = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    note = "k refitted each time, but the solids' tensions still come from angles, perhaps these"
    for role, groups in (("solid", rows["solid"]), ("liquid", rows["cas"].fill_null(""))):
        predicted = predicted_left_out(groups, candidates, as_floats(rows["angle"]))
        yield replace(check, source=f"{source}, a {role} {LEFT_OUT}", predicted=predicted, note=note)


def _between_sources() -> Measured:
    """How well the other reports of a pair predict a measurement."""
    angle, pair = pl.col("angle"), ("solid", "cas")
    # One value that two compilations both quote is one measurement.
    rows = _all_angles().unique([*pair, "angle"], keep="first", maintain_order=True).filter(pl.len().over(pair) > 1)
    others = rows.select((angle.sum().over(pair) - angle) / (pl.len().over(pair) - 1)).to_series()
    note = "The mean of the other reports of the same pair; most are compilations, which share their sources"
    return Measured(ALL, "contact angle", ANOTHER_SOURCE, "°", pair_labels(rows), others, rows["angle"], False, note)


def _tensions() -> Iterator[Measured]:
    rows = _all_tensions()
    sides, polar = (built_in_liquids(rows["polar_cas"]), built_in_liquids(rows["cas"])), rows["polar"].to_numpy()
    for model in all_models():
        if model.suits_two_liquids:
            yield (check := tensions_between(model, ALL, rows, *sides))
            for source, kept in ((NONPOLAR, ~polar), (POLAR, polar)):
                yield replace(check, source=source, predicted=np.where(kept, check.predicted, np.nan))

    check = tensions_between(find_model("hansen-split"), f"{ALL}, a liquid {LEFT_OUT}", rows, *sides)
    candidates = _split_model_at("b", np.linspace(5, 30, 251), "interfacial_tension", *sides)
    predicted = predicted_left_out(rows["cas"], candidates, as_floats(rows["gamma_ij_exp"]))
    note = "b refitted without each partner; the form of the model was chosen among fifteen on these tensions"
    yield replace(check, predicted=predicted, in_sample=False, note=note)


def checks() -> Iterator[Measured]:
    yield from _angles()
    yield from _angles_left_out(ALL, rows := _all_angles())
    # Kept apart, since most of its liquids spread on PMMA, which any model gets right.
    easy = reference("bailon2024_a5_contact_angles").select("solid", "liquid", "cas", angle="theta_exp")
    yield from _angles_left_out(f"{ALL} and Bailón-Moreno A5", pl.concat([rows, easy]))
    yield _between_sources()
    yield from _tensions()
