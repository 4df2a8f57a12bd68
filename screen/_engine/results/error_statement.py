"""The error of what a result shows, for the solids in use, in a sentence or two under its table."""

from collections.abc import Collection, Iterator

import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import ANGLES, MODELLED, TENSIONS, supplies
from screen._engine.results.two_liquids import are_liquid
from screen._models.accuracy import Errors, lacks_its_anchor
from screen._models.phase import Array
from screen._reading.stream import LibraryStream
from screen._substances.columns import HANSEN

CHI_ERROR = "χ orders solvents but is not quantitative."
# As docs/accuracy.md gives it, from a chart that cannot ship with the package.
ATTACKS_MISSED = "8 %"

_HARMLESS = ("resists", "insoluble")


def error_statement(screen: Screen, shown: Collection[str]) -> str:
    """Empty if none of the columns shown has an error to state."""
    model, sentences = screen.physics.model, []
    if any(column in (*MODELLED, *ANGLES, *TENSIONS) for column in shown):
        sentences.append("; ".join([f"Predicted by the {model.name} model", *_errors(screen, shown)]) + ".")
    return " ".join(sentences + [CHI_ERROR] * ("chi" in shown))


def verdict_statement(screen: Screen, rows: pl.DataFrame, *, are_marked: bool) -> str:
    """For the kinds of `evidence` among these rows. `are_marked` says that predictions carry a question mark."""
    recorded, kinds = rows.filter(evidence="model-labelled")["verdict"], set(rows["evidence"])
    sentences = []
    if len(recorded):
        misses = f", and miss {ATTACKS_MISSED} of a resistance chart's attacks: test under load"
        ending = misses if recorded.is_in(_HARMLESS).any() else ""
        sentences.append(f"Verdicts on record are model-labelled, not measured{ending}.")
    if "sphere" in kinds:
        is_scored = "attack_radius" in screen.selections["solid"].stream.schema
        source = "a sphere"
        error = "little better than a guess for an uncommon liquid" if is_scored else "only as good as its fit"
    else:
        # Only those of polymers have been scored.
        is_scored = "estimated" in screen.selections["solid"].stream.schema
        source, error = "estimates", "wrong about one time in six" if is_scored else "less sure than a sphere's"
    if kinds & {"sphere", "estimated"}:
        opening = f"A ? marks a prediction from {source}," if are_marked else f"Predictions from {source} are"
        sentences.append(f"{opening} {error}.")
    return " ".join(sentences)


def estimate_statement(solid: pl.DataFrame) -> str:
    """For a table of one solid; empty unless it was estimated."""
    if solid.schema.get("estimate_uncertainty") != pl.Float64 or (error := solid["estimate_uncertainty"][0]) is None:
        return ""
    return f"Its parameters are estimated, about {error:.0f} MPa^0.5 off, so smaller differences in Ra mean little."


def _errors(screen: Screen, shown: Collection[str]) -> Iterator[str]:
    if not screen.pair_count or not any(column in (*MODELLED, *ANGLES) for column in shown):
        return
    # The first chunk stands for a library that is too long to hold.
    solids, model = next(screen.chunks["solid"].each())[0], screen.physics.model
    liquid = are_liquid(solids)
    if not liquid.all():
        if any(column in (*ANGLES, "wetting_index") for column in shown):
            unanchored = lacks_its_anchor(model.errors, solids)[~liquid]
            yield _of_angles(model.errors, screen.selections["solid"].stream, unanchored)
        else:
            yield "against a solid these cannot be measured, so their error is unknown"
    if liquid.any():
        between = model.errors.between_liquids
        yield f"typical error between two liquids {between}" if between else "it does not suit two liquids"


def _of_angles(errors: Errors, solids: LibraryStream, unanchored: Array) -> str:
    if errors.angle is None:
        return "its error has not been measured"
    if errors.angle_from_components and not supplies(solids, (HANSEN,)):
        return f"typical error {errors.angle_from_components:.0f}° in contact angle from a polymer's OWRK components"
    if "loo_mae" in solids.schema:
        return "a solid that was fitted with it has the error of its angles in loo_mae"
    if unanchored.all():
        return (
            f"typical error {errors.angle_without_tension:.0f}° in contact angle on polymers with no measured tension"
        )
    if solids.label == "builtin:surfaces" and errors.angle_on_surfaces:
        error, where = errors.angle_on_surfaces, solids.label
    else:
        error, where = errors.angle, "the built-in polymers" if errors.angle_on_polymers else "molecular solids"
    statement = f"typical error {error:.0f}° in contact angle on {where}{' (in-sample)' * errors.angles_in_sample}"
    if unanchored.any():
        statement += f", and {errors.angle_without_tension:.0f}° on those with no measured tension"
    return statement
