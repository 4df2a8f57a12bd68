"""Score the verdicts on other people's data sets, and print aggregates only: `python -m tools.score_verdicts FOLDER`.

The data may not be redistributed; docs/accuracy.md says where they are from. FOLDER holds
`resistance_chart.csv` (solid, cas, result) and `polymer_solubility.csv` (smiles, cas, result).
"""

import sys
import warnings
from pathlib import Path

import polars as pl

import screen
from screen._features.scoring.predictions import predicted_tests
from screen._features.scoring.scores import ATTACKED, SAFE, scores
from screen._substances.verdicts import REPEAT_UNIT_RADIUS


def resistance(chart: pl.DataFrame) -> pl.DataFrame:
    tests = chart.select("solid", "result", liquid="cas")
    compared = predicted_tests(tests, None, None, (*ATTACKED, *SAFE))
    common = screen.read_library("builtin:common").table["cas"].implode()
    is_common, on_record = pl.col("liquid").is_in(common), pl.col("evidence").eq_missing("model-labelled")
    parts = {
        "common solvents": compared.filter(is_common),
        "common solvents, on record": compared.filter(is_common, on_record),
        "common solvents, without a record": compared.filter(is_common, ~on_record),
        "common solvents, records hidden": _without_records(tests.filter(is_common)),
        "other liquids": compared.filter(~is_common),
        "other liquids, without a record": compared.filter(~is_common, ~on_record),
        "all liquids, without a record": compared.filter(~on_record),
    }
    rows = [
        scores(part, title).with_columns(borderline=part["verdict"].eq_missing("borderline").mean())
        for title, part in parts.items()
    ]
    return pl.concat(rows).rename({"evidence": f"pairs, of {chart.height}"})


def _without_records(tests: pl.DataFrame) -> pl.DataFrame:
    """The attack spheres alone. They were fitted to the records, so this flatters them."""
    solids = screen.read_library("builtin:materials").table.drop("records_of")
    return predicted_tests(tests, solids, None, (*ATTACKED, *SAFE))


def solubility(facts: pl.DataFrame) -> pl.DataFrame:
    """Estimated repeat units against the polymer whose centre is the mean of the built-in ones."""
    units = facts.select(name="smiles", smiles="smiles").unique(maintain_order=True)
    liquids = screen.read_library("builtin:compounds").table.filter(pl.col("cas").is_in(facts["cas"].implode()))
    estimated = screen.estimate(units)
    centre = screen.read_library("builtin:polymers").table.select("delta_d", "delta_p", "delta_h").mean()
    average, rows = estimated.with_columns(**centre.row(0, named=True)), []
    for title, solids in (("estimated", estimated), ("average polymer", average)):
        pairs = pl.DataFrame(screen.matrix(solids, liquids, columns=["solid_smiles", "liquid_cas", "ra", "verdict"]))
        known = facts.join(pairs, left_on=["smiles", "cas"], right_on=["solid_smiles", "liquid_cas"]).drop_nulls("ra")
        rows.append(scores(known, title).with_columns(**_ordering(known)))
    return pl.concat(rows).rename({"evidence": f"centres, for {facts.height} facts"})


def _ordering(known: pl.DataFrame) -> dict[str, pl.Expr]:
    """The area under the ROC curve, from ranks, and the balanced accuracy when every pair must be decided."""
    soluble, inside = known["result"] == "dissolves", known["ra"] <= REPEAT_UNIT_RADIUS
    positives, negatives = soluble.sum(), (~soluble).sum()
    rank_sum = known["ra"].rank().filter(~soluble).sum()
    return {
        "polymers": pl.lit(known["smiles"].n_unique()),
        "roc_auc": pl.lit((rank_sum - negatives * (negatives + 1) / 2) / (positives * negatives)),
        "balanced_accuracy_of_all": pl.lit(
            ((inside & soluble).sum() / positives + (~inside & ~soluble).sum() / negatives) / 2
        ),
    }


def main(folder: Path) -> None:
    # Notices would name single pairs.
    warnings.simplefilter("ignore", screen.ScreenWarning)
    with pl.Config(tbl_cols=-1, tbl_width_chars=200, fmt_str_lengths=60, float_precision=3, tbl_formatting="MARKDOWN"):
        print(resistance(pl.read_csv(folder / "resistance_chart.csv")))
        print(solubility(pl.read_csv(folder / "polymer_solubility.csv")))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
