"""The rules of docs/verdicts.md, one pair at a time, and libraries that reach every branch of them."""

import math
from functools import cache

import numpy as np
import polars as pl

import screen
from screen._substances.records import records, sphere_checks

VERDICTS = ["dissolves", "dissolves hot", "attacks", "borderline", "insoluble", "resists"]
DELTAS = ["delta_d", "delta_p", "delta_h"]
REPEAT_UNIT = "repeat unit: a rough estimate"


@cache
def on_record():
    return {(row["solid"], row["cas"]): row for row in records().iter_rows(named=True)}


@cache
def finds_solvents():
    return dict(sphere_checks().select("solid", "sphere_finds_solvents").rows())


def ra(centre, liquid):
    if None in centre or None in liquid:
        return None
    return math.sqrt(sum(weight * (a - b) ** 2 for weight, a, b in zip((4, 1, 1), centre, liquid, strict=True)))


def warmed(liquid, temperature):
    d, p, h = (liquid[delta] for delta in DELTAS)
    if d is None:
        return [None] * 3
    swelling = (liquid.get("expansion") or 0.001) * (temperature - 25)
    cooling = 0.00122 * (temperature - 25)
    return [d * math.exp(-1.25 * swelling), p * math.exp(-swelling / 2), h * math.exp(-cooling - swelling / 2)]


def judge(solid, liquid, temperature=25):
    """verdict, evidence, dissolves_at and attack_red."""
    point = warmed(liquid, temperature)
    attack_ra = ra([solid.get(f"attack_{delta}") for delta in DELTAS], point)
    attack_red = attack_ra / solid["attack_radius"] if attack_ra is not None and solid["attack_radius"] else None
    harmless = "resists" if temperature <= 40 else "insoluble"
    if record := on_record().get((solid.get("records_of"), liquid.get("cas"))):
        verdict = {"resists": harmless}.get(record["verdict"], record["verdict"])
        if record["liquid"] == "water" and temperature > {"PNIPAM": 32, "HPMC": 60}.get(record["solid"], math.inf):
            verdict = "insoluble"
        is_hot_enough = verdict == "dissolves hot" and temperature >= record["dissolves_at"]
        return "dissolves" if is_hot_enough else verdict, "model-labelled", record["dissolves_at"], attack_red

    radius = solid.get("radius") or (10 if solid.get("estimate_note") == REPEAT_UNIT else None)
    distance = ra([solid[delta] for delta in DELTAS], point)
    red = math.inf if radius is None or distance is None else distance / radius
    trusted = finds_solvents().get(solid.get("records_of"), solid.get("basis") not in ("resistance", "swelling"))
    trusted = trusted and solid.get("kind") != "crosslinked"
    if None in point or (red == math.inf and solid.get("attack_radius") is None):
        return None, None, None, attack_red
    if solid.get("attack_radius") == 0:
        verdict = harmless
    elif attack_red is None:
        verdict = ("dissolves" if trusted else "attacks") if red <= 0.9 else "borderline" if red <= 1.1 else "insoluble"
    elif attack_red <= 1:
        verdict = "dissolves" if trusted and red <= 1 else "attacks"
    else:
        verdict = "borderline" if attack_red <= 1.3 or (trusted and red <= 1) else harmless
    return verdict, "estimated" if solid.get("estimated") or liquid.get("estimated") else "sphere", None, attack_red


def own_solids(count, seed=1):
    """Plain spheres, attack spheres, rubbers, estimated polymers and rows that lack something."""
    random = np.random.default_rng(seed)
    centre = {
        delta: random.uniform(*span, count) for delta, span in zip(DELTAS, [(15, 21), (0, 16), (0, 16)], strict=True)
    }
    style = pl.Series(random.integers(0, 8, count))
    attack = {f"attack_{delta}": values + random.normal(0, 1, count) for delta, values in centre.items()}
    attack["attack_radius"] = random.uniform(4, 12, count) * (style != 7).to_numpy()
    return pl.DataFrame({"name": [f"s{row}" for row in range(count)], **centre, **attack}).with_columns(
        pl.when(style >= 5).then(pl.col(list(attack))),
        radius=pl.when(~style.is_in([3, 4])).then(pl.Series(random.uniform(2, 10, count))),
        kind=pl.when(style.is_in([1, 6])).then(pl.lit("crosslinked")),
        basis=pl.when(style == 2).then(pl.lit("swelling")),
        estimated=style == 3,
        estimate_note=pl.when(style == 3).then(pl.lit(REPEAT_UNIT)),
    )


def own_liquids(count, seed=2):
    random = np.random.default_rng(seed)
    centre = {
        delta: random.uniform(*span, count) for delta, span in zip(DELTAS, [(14, 21), (0, 20), (0, 25)], strict=True)
    }
    table = pl.DataFrame({"name": [f"l{row}" for row in range(count)], **centre})
    return table.with_columns(
        pl.when(pl.col("name") != "l3").then(pl.col(DELTAS)), estimated=random.random(count) < 0.2
    )


def libraries(solids, liquids):
    """The built-in materials and common solvents, and so many more."""
    return (
        screen.read_library(["builtin:materials", own_solids(solids)]),
        screen.read_library(["builtin:common", own_liquids(liquids)]),
    )
