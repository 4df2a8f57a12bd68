"""Fit one solid, and again with each liquid left out."""

from typing import NamedTuple

import numpy as np
import polars as pl

from screen._features.surfaces.fitters import Fitter, Harmonic, Solid, Zisman
from screen._features.surfaces.straight_line import StraightLine
from screen._models.phase import Array, Phase
from screen._runtime.errors import InputError, counted, some

# A `looseness` that deserves a notice. Water with diiodomethane has 0.1 for OWRK.
_LOOSE = 0.5
# A residual that deserves a notice, in degrees. OWRK comes within 13 of published sets of five liquids.
_FAR_OFF = 15.0

# What a notice says of the solids that it concerns.
_LOOSELY_FIXED = "The liquids are much alike, so small errors in the angles move the parameters of {}."
_HELD_AT_ZERO = "The best fit needs a negative root, so a parameter is held at 0 for {}."
_EXACT = "No liquid is left over to check the fit of {}. Measure one more."
_TWO_SOLUTIONS = "Two solutions fit equally well for {}. The one nearer to owrk's is given; one more liquid settles it."
_POOR = (
    "The fit is far from the measured angles of {}. Treat it as rough. Check the angles, and whether a liquid "
    "swells, dissolves or spreads on the solid."
)


class SolidFit(NamedTuple):
    columns: dict[str, float]
    fitted_angles: Array
    left_out_angles: Array
    doubts: dict[str, str]  # each with how it names the solid
    standard_errors: dict[str, float]


def fit_solid(fitter: Fitter, drops: pl.DataFrame, solid: Solid, label: str) -> SolidFit:
    terms = fitter.terms(Phase(drops, "liquid"), solid)
    cosines = np.cos(np.radians(drops["measured_angle"].to_numpy()))
    beads = cosines < 1
    solution = _solution(fitter, terms, cosines)
    if solution is None:
        raise _too_few(fitter, drops["solid"][0], drops["liquid"].filter(beads).to_list(), label)
    if isinstance(fitter, Zisman) and solution[0] >= 0:
        raise InputError(
            f"{label}: the angles on {drops['solid'][0]} do not rise with the liquid's tension, so there is no "
            "critical tension. Use liquids of one family."
        )

    left_out = np.full(len(cosines), np.nan)
    for row, liquid in enumerate(drops["liquid"]):
        others = (drops["liquid"] != liquid).to_numpy()
        if (without := _solution(fitter, terms[others], cosines[others])) is not None:
            left_out[row] = fitter.cosines(terms[[row]], without)[0]

    fitted, left_out = (
        np.degrees(np.arccos(np.clip(cosine, -1, 1))) for cosine in (fitter.cosines(terms, solution), left_out)
    )
    name, misses = drops["solid"][0], np.abs(fitted - drops["measured_angle"].to_numpy())
    holds = {
        _POOR: misses.max() > _FAR_OFF,
        _LOOSELY_FIXED: fitter.looseness(terms[beads]) > _LOOSE,
        _HELD_AT_ZERO: (solution == 0).any(),
        _EXACT: beads.sum() == fitter.unknowns,
        _TWO_SOLUTIONS: isinstance(fitter, Harmonic) and len(fitter.solutions(terms[beads], cosines[beads])) > 1,
    }
    details = {_POOR: f" ({drops['liquid'][int(misses.argmax())]} by {misses.max():.0f}°)"}
    if isinstance(fitter, StraightLine):
        total = fitter.squared_roots(terms, cosines)
        details[_HELD_AT_ZERO] = f" (software that squares the negative root gives {total:.1f} mN/m)"
    doubts = {doubt: name + details.get(doubt, "") for doubt in holds if holds[doubt]}
    errors = _standard_errors(fitter, terms, drops, solid)
    return SolidFit(fitter.columns(solution, solid), fitted, left_out, doubts, errors)


def _standard_errors(fitter: Fitter, terms: Array, drops: pl.DataFrame, solid: Solid) -> dict[str, float]:
    """Each mean angle is moved up and down by its own standard error, and the shifts add up in quadrature."""
    spread = pl.col("angle_sd").fill_null(pl.col("stated_spread"))
    # A single drop is taken to scatter as those of the other liquids do.
    errors = drops.select(spread.fill_null((spread**2).mean().sqrt()) / pl.col("replicates").sqrt()).to_series()
    if errors.has_nulls():
        return {}
    angles, variances = drops["measured_angle"].to_numpy(), dict[str, float]()
    for step in np.diag(np.where(angles > 0, errors.to_numpy(), 0)):
        ends = []
        for moved in (angles + step, angles - step):
            solution = _solution(fitter, terms, np.cos(np.radians(np.where(angles > 0, moved.clip(0.01, 180), 0))))
            assert solution is not None  # The liquids are those that fixed the fit itself.
            ends.append(fitter.columns(solution, solid))
        for column in (column for column in ends[0] if column not in solid):
            variances[column] = variances.get(column, 0.0) + ((ends[0][column] - ends[1][column]) / 2) ** 2
    return {f"{column}_se": float(variance) ** 0.5 for column, variance in variances.items()}


def _solution(fitter: Fitter, terms: Array, cosines: Array) -> Array | None:
    """None if these liquids do not fix the solid."""
    used = beads = cosines < 1
    if beads.sum() < fitter.unknowns or fitter.looseness(terms[beads]) > fitter.loosest:
        return None
    solution = fitter.solve(terms[used], cosines[used])
    if isinstance(fitter, Zisman):
        return solution
    # An angle of 0 says only that cos θ ≥ 1, so it counts for as long as the fit falls short of that.
    for _ in cosines[~beads]:
        counting = beads | (fitter.cosines(terms, solution) < 1)
        if (counting == used).all():
            break
        used = counting
        solution = fitter.solve(terms[used], cosines[used])
    return solution


def _too_few(fitter: Fitter, solid: str, liquids: list[str], label: str) -> InputError:
    if len(liquids) < fitter.unknowns:
        problem = f"{solid} has {counted(len(liquids), 'usable liquid')} with an angle above 0°"
    else:
        problem = f"the liquids on {solid} are too much alike"
    listed = f" ({some(liquids, shown=5)})" if liquids else ""
    return InputError(
        f"{label}: {problem}{listed}. A fit of {fitter.model} needs {fitter.unknowns} or more: {fitter.advice}."
    )
