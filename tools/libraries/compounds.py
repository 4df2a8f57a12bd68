"""The table behind builtin:compounds, builtin:solvents and builtin:common."""

import polars as pl

from tools.libraries import properties
from tools.libraries.evaporation import evaporation_rates
from tools.libraries.hansen import bailon_liquids, hansen_parameters, newer_solvents
from tools.libraries.identities import identities
from tools.libraries.model_inputs import model_inputs, published_tensions
from tools.libraries.reference import DELTAS, curated, published, reference
from tools.libraries.safety import with_flash_points, with_hazards

_ROOM_CELSIUS = 25.0
_LEADING = [
    "name", "cas", "smiles", "aliases", *DELTAS, "molar_volume", "surface_tension", "exposed_h", "common", "liquid",
    "boiling_point", "melting_point", "flash_point", "molar_mass", "density", "viscosity", "vapor_pressure",
    "expansion", "critical_temperature", "critical_volume",
]  # fmt: skip


def compounds() -> pl.DataFrame:
    """Every named compound with Hansen parameters, in order of name. The newer solvents follow the rest, whose
    positions users rely on.
    """
    newer = newer_solvents()
    hansen = pl.concat([hansen_parameters(), newer], how="diagonal")
    table = identities(hansen["cas"].to_list()).join(hansen, on="cas")
    common = reference("common_solvents")["cas"].to_list()
    known_liquids = {*common, *bailon_liquids()["cas"], *curated("known_liquids")["cas"], *newer["cas"]}
    table = table.join(_measured(table, known_liquids), on="cas")
    for inputs in model_inputs():
        table = table.join(inputs, on="cas", how="left", validate="1:1")
    table = table.with_columns(
        common=pl.col("cas").is_in(common), molar_volume=(pl.col("molar_mass") / pl.col("density")).round(1)
    )
    ordered = table.select(*_LEADING, pl.exclude(*_LEADING, "hansen_source", "note"), "hansen_source", "note")
    ordered = with_flash_points(with_hazards(ordered)).with_columns(evaporation_rate=evaporation_rates(ordered))
    return ordered.sort(pl.col("cas").is_in(newer["cas"].implode()), pl.col("name").str.to_lowercase())


def _measured(table: pl.DataFrame, known_liquids: set[str]) -> pl.DataFrame:
    tensions = published_tensions()
    rejected = curated("rejected_values").rows_by_key("cas", named=True)
    guide = (
        published("chem21").select("cas", "boiling_point", "flash_point").rows_by_key("cas", named=True, unique=True)
    )
    rows = []
    for cas, molar_mass in table.select("cas", "molar_mass").iter_rows():
        blanks = {entry["column"]: None for entry in rejected.get(cas, [])}
        row = properties.constants(cas) | properties.liquid_properties(cas, molar_mass, tensions.get(cas)) | blanks
        row |= {column: float(value) for column, value in guide.get(cas, {}).items() if row[column] is None}
        liquid = cas in known_liquids or _is_liquid(cas, row["melting_point"], row["boiling_point"])
        if not liquid:
            row |= dict.fromkeys(["density", "expansion", "surface_tension", "viscosity", "vapor_pressure"])
        rows.append({"cas": cas, "liquid": liquid, **row})
    return pl.DataFrame(rows, infer_schema_length=None)


def _is_liquid(cas: str, melting_point: float | None, boiling_point: float | None) -> bool:
    """True only on evidence: a compound of unknown state is not offered as a solvent."""
    if boiling_point is None or boiling_point <= _ROOM_CELSIUS:
        return False
    return properties.has_refractive_index(cas) if melting_point is None else melting_point <= _ROOM_CELSIUS
