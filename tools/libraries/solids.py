"""The tables behind builtin:polymers and builtin:surfaces."""

import polars as pl

from tools.libraries.model_inputs import PROBE_COMPONENTS, PSP_COMPONENTS, SOLVATION_PARAMETERS
from tools.libraries.reference import DELTAS, curated, reference

_KINDS_OF_OTHER_SURFACES = {"PAMS": "amorphous", **dict.fromkeys(("graphite", "MoS2", "WS2", "BN"), "inorganic")}


def polymers() -> pl.DataFrame:
    """Polymers with a solubility sphere."""
    table = _with_shared_columns(reference("polymer_spheres"))
    return table.rename({"gamma_total": "surface_tension", "source": "hansen_source"}).select(
        "name", "aliases", *DELTAS, "radius", "basis", "semicrystalline", "surface_tension",
        *PROBE_COMPONENTS, *PSP_COMPONENTS, *SOLVATION_PARAMETERS, "hansen_source", "note",
    )  # fmt: skip


def surfaces() -> pl.DataFrame:
    """The solids of Bailón-Moreno A3. They get no radius, because a radius belongs to its own centre."""
    components = reference("polymer_spheres").select("solid", *PROBE_COMPONENTS)
    kinds = dict(curated("solid_identities").select("solid", "kind").rows()) | _KINDS_OF_OTHER_SURFACES
    table = reference("bailon2024_a3_solids").join(components, on="solid", how="left", maintain_order="left")
    return _with_shared_columns(table).select(
        "name", "aliases", *DELTAS, pl.col("sigma_exp").alias("surface_tension"),
        *PROBE_COMPONENTS, *PSP_COMPONENTS, *SOLVATION_PARAMETERS,
        pl.lit("Bailón-Moreno 2024").alias("hansen_source"), "note", pl.col("name").replace_strict(kinds).alias("kind"),
    )  # fmt: skip


def _with_shared_columns(table: pl.DataFrame) -> pl.DataFrame:
    """Add the names and Panayiotou's values, which go by polymer and not by parameter set."""
    # The predicted set, since the fitted one was made to match the very angles that the model is judged on.
    components = reference("panayiotou2015_t6_polymer_components").filter(set="predicted")
    parameters = reference("panayiotou2015_t4_psp_polymers").select("solid", *SOLVATION_PARAMETERS)
    # The chapter's polyethylene is the high-density grade.
    components = pl.concat([components, components.filter(solid="PE").with_columns(solid=pl.lit("HDPE"))])
    parameters = pl.concat([parameters, parameters.filter(solid="HDPE").with_columns(solid=pl.lit("PE"))])
    for extra in (curated("solid_aliases"), components.select("solid", *PSP_COMPONENTS), parameters):
        table = table.join(extra, on="solid", how="left", maintain_order="left", validate="1:1")
    words = pl.concat_str("solid_name", "aliases", separator=";", ignore_nulls=True).str.split(";")
    aliases = words.list.set_difference(pl.concat_list("solid")).list.unique(maintain_order=True).list.join(";")
    return table.with_columns(name="solid", aliases=aliases.replace("", None))
