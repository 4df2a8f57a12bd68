"""What a chemist checks before opening a bottle, as a terminal words it. Unknown is always spelled out."""

import polars as pl

from screen._substances.hazards import hazard_columns, hazard_levels

FACT_INPUTS = ("boiling_point", "flash_point", "has_flash_point")


def liquid_facts(liquids: pl.DataFrame) -> pl.DataFrame:
    """The result columns of hazard, boiling point and flash point, for those of which the library says anything."""
    facts = []
    if hazard_columns(liquids.columns):
        facts.append(hazard_levels(liquids).fill_null("unknown"))
    if "boiling_point" in liquids and liquids["boiling_point"].count():
        facts.append(_whole_degrees(liquids["boiling_point"]))
    if "flash_point" in liquids:
        is_flag = liquids.schema.get("has_flash_point") == pl.Boolean
        has_none = pl.col("has_flash_point").not_() if is_flag else pl.lit(False)
        missing = pl.when(has_none).then(pl.lit("none")).otherwise(pl.lit("unknown"))
        degrees = liquids.with_columns(_whole_degrees(liquids["flash_point"]).cast(pl.String))
        facts.append(degrees.select(pl.col("flash_point").fill_null(missing)).to_series())
    return pl.DataFrame([fact.alias(f"liquid_{fact.name}") for fact in facts])


def described(liquids: pl.DataFrame) -> str:
    """The same about the first liquid, as a line for a title."""
    facts = {fact.name.removeprefix("liquid_"): fact[0] for fact in liquid_facts(liquids.head(1))}
    flash = facts.get("flash_point")
    rate = liquids["evaporation_rate"][0] if liquids.schema.get("evaporation_rate") == pl.Float64 else None
    parts = [
        f"hazard {facts['hazard']}" if "hazard" in facts else "",
        f"boils at {facts['boiling_point']} °C" if "boiling_point" in facts else "",
        {None: "", "none": "no flash point", "unknown": "flash point unknown"}.get(flash, f"flash point {flash} °C"),
        "" if rate is None else f"evaporation rate {rate:.2g}",
    ]
    line = ", ".join(filter(None, parts))
    return line[:1].upper() + line[1:]


def _whole_degrees(temperatures: pl.Series) -> pl.Series:
    return temperatures.round(mode="half_away_from_zero").cast(pl.Int64, strict=False)
