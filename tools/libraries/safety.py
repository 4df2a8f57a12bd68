"""Hazard classifications and flash points."""

import polars as pl

from screen._substances.hazards import CANDIDATE_LIST, hazard_levels
from tools.libraries.reference import published


def with_hazards(table: pl.DataFrame) -> pl.DataFrame:
    listed = pl.when(pl.col("lists").str.contains(CANDIDATE_LIST)).then(pl.lit("REACH candidate list"))
    hazards = published("solvent_hazards").select(
        "cas",
        "h_codes",
        hazard_source=pl.concat_str("source", listed, separator="; ", ignore_nulls=True),
        regulatory_lists="lists",
    )
    hazards = hazards.with_columns(hazard_levels(hazards), pl.col("hazard_source").replace("", None))
    hazards = hazards.select("cas", "h_codes", "hazard", "hazard_source", "regulatory_lists")
    return table.join(hazards, on="cas", how="left", maintain_order="left", validate="1:1")


def with_flash_points(table: pl.DataFrame) -> pl.DataFrame:
    """Fill the gaps. Where sources dispute a flash point, the lowest is the safe one."""
    more = published("flash_points").select(
        "cas", collected=pl.coalesce("flash_point", "lowest"), has_none=pl.col("status") == "none"
    )
    table = table.join(more, on="cas", how="left", maintain_order="left", validate="1:1")
    flash_point = pl.when(pl.col("has_none")).then(None).otherwise(pl.coalesce("flash_point", "collected"))
    return table.with_columns(
        flash_point=flash_point,
        has_flash_point=pl.when(flash_point.is_not_null()).then(True).when("has_none").then(False),
    ).drop("collected", "has_none")
