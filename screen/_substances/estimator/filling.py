"""Put estimates into the gaps of a table, and mark them as estimates."""

import polars as pl

from screen._substances.columns import HANSEN
from screen._substances.estimator.batches import Estimator
from screen._substances.estimator.marks import POLYMER_NOTE
from screen._substances.estimator.model import VERSION
from screen._substances.estimator.polymer_names import AS_A_MOLECULE, WITHOUT_STARS, perhaps_polymers, surely_polymers

VALUES = (*HANSEN, "molar_volume")
_MARKS = {
    "estimated": pl.Boolean,
    "estimate_uncertainty": pl.Float64,
    "outside_domain": pl.Boolean,
    "molar_volume_estimated": pl.Boolean,
    "estimate_note": pl.String,
    "hansen_source": pl.String,
}
LACKS_HANSEN = pl.any_horizontal(pl.col(HANSEN).is_null())

_SOURCE = f"estimated from SMILES, model {VERSION}"
_FLAG_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def prepared(table: pl.DataFrame) -> pl.DataFrame:
    """The table with every column of the result. Marks from an earlier run are kept, so an estimate stays one."""
    columns = dict.fromkeys(VALUES, pl.Float64) | _MARKS
    return table.with_columns(_as(table, name, dtype()) for name, dtype in columns.items())


def filled(
    table: pl.DataFrame, estimate: Estimator, structures: pl.Series | None = None, of_polymers: bool = False
) -> pl.DataFrame:
    """A prepared table with its missing values estimated, from `structures` or else from its own `smiles`."""
    has_gap = table.select(pl.any_horizontal(pl.col(VALUES).is_null())).to_series()
    found = estimate((table["smiles"] if structures is None else structures).filter(has_gap).to_list())
    new = pl.DataFrame(found.numbers, schema=[*VALUES, "uncertainty"], orient="row", nan_to_null=True).with_columns(
        outside_domain=found.outside_domain,
        repeat_unit=found.repeat_unit,
        reason=pl.Series(found.reasons, dtype=pl.String),
        remark=pl.Series(found.remarks, dtype=pl.String),
    )
    new = _with_polymers_told_from_monomers(new, table["name"].filter(has_gap), of_polymers)
    # Back to one row for each row of the table; those without a gap get nulls.
    new = new.select(pl.all().gather(pl.when(has_gap).then(has_gap.cum_sum() - 1)))

    gets_hansen = LACKS_HANSEN & new["delta_d"].is_not_null()
    gets_volume = pl.col("molar_volume").is_null() & new["molar_volume"].is_not_null()
    return table.with_columns(
        *(pl.col(name).fill_null(new[name]) for name in VALUES),
        estimated=gets_hansen | pl.col("estimated").fill_null(False),
        molar_volume_estimated=gets_volume | pl.col("molar_volume_estimated").fill_null(False),
        estimate_uncertainty=pl.when(gets_hansen).then(new["uncertainty"]).otherwise("estimate_uncertainty"),
        outside_domain=pl.when(gets_hansen | gets_volume).then(new["outside_domain"]).otherwise("outside_domain"),
        estimate_note=pl.when(LACKS_HANSEN).then(_note(new)).otherwise(pl.coalesce("estimate_note", new["reason"])),
        hansen_source=pl.when(gets_hansen).then(_source()).otherwise("hansen_source"),
    )


def _with_polymers_told_from_monomers(new: pl.DataFrame, names: pl.Series, of_polymers: bool) -> pl.DataFrame:
    """Without its stars, poly(ethylene oxide) is ethanol."""
    is_molecule = new["reason"].is_null() & ~new["repeat_unit"]
    if not is_molecule.any():
        return new
    refused = is_molecule & surely_polymers(names)
    doubted = is_molecule & (perhaps_polymers(names) | of_polymers)
    return new.with_columns(
        pl.when(~refused).then(pl.col(*VALUES, "uncertainty")),
        reason=pl.when(refused).then(pl.lit(WITHOUT_STARS)).otherwise("reason"),
        remark=pl.when(doubted).then(pl.lit(AS_A_MOLECULE)).otherwise("remark"),
    )


def _note(new: pl.DataFrame) -> pl.Expr:
    words = pl.concat_str(
        pl.when(new["repeat_unit"]).then(pl.lit(POLYMER_NOTE)), new["remark"], separator="; ", ignore_nulls=True
    )
    return pl.coalesce(new["reason"], words.replace("", None))


def _source() -> pl.Expr:
    """Names the estimated parameters where the row brought some of its own."""
    gaps = (pl.when(pl.col(name).is_null()).then(pl.lit(name)) for name in HANSEN)
    partly = pl.format("{} " + _SOURCE, pl.concat_str(gaps, separator=" and ", ignore_nulls=True))
    both = pl.concat_str("hansen_source", partly, separator="; ", ignore_nulls=True)
    return pl.when(pl.all_horizontal(pl.col(HANSEN).is_null())).then(pl.lit(_SOURCE)).otherwise(both)


def _as(table: pl.DataFrame, name: str, dtype: pl.DataType) -> pl.Expr:
    if name not in table:
        return pl.lit(None, dtype).alias(name)
    if dtype == pl.Boolean and table.schema[name] == pl.String:
        return pl.col(name).str.to_lowercase().replace_strict(_FLAG_WORDS, default=None, return_dtype=dtype)
    return pl.col(name).cast(dtype, strict=False)
