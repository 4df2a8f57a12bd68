"""What the papers and the probe-liquid table give for single liquids: the inputs of the other models."""

import polars as pl

from tools.libraries.hansen import bailon_liquids
from tools.libraries.reference import DELTAS, by_cas, reference

PROBE_COMPONENTS = ["gamma_dispersive", "gamma_polar", "gamma_lw", "gamma_acid", "gamma_base"]
PSP_COMPONENTS = ["gamma_w", "gamma_pz", "gamma_a", "gamma_b"]
SOLVATION_PARAMETERS = ["sigma_w", "sigma_pz", "sigma_ga", "sigma_gb"]

# Tensions of Bailón-Moreno A1 and A2 that lie 2 to 6 mN/m from other measurements.
_DOUBTFUL_TENSION_ROWS = [16, 20, 32, 41, 43, 48, 78, 98, 114, 118]


def model_inputs() -> list[pl.DataFrame]:
    """Tables to join on `cas`."""
    return [
        reference("probe_liquids").select("cas", *PROBE_COMPONENTS),
        reference("panayiotou2015_t3_components").select(
            "cas", *PSP_COMPONENTS, cosmo_volume="v_cosmo_nm3", cosmo_area="a_cosmo_nm2"
        ),
        # The table leaves acidity and basicity blank for liquids that form no hydrogen bonds.
        reference("panayiotou2015_t1_psp_liquids")
        .select("cas", *SOLVATION_PARAMETERS)
        .with_columns(pl.col("sigma_ga", "sigma_gb").fill_null(0.0)),
        # For every other liquid the lattice model derives these two from the critical point.
        reference("bahramian2004_implied_inputs")
        .filter(pl.col("phase") == "liquid", pl.col("tc").is_null())
        .select("cas", lj_epsilon="eps0_over_k", lj_diameter="lj_delta"),
        reference("kabudi2022_t3_abraham").select("cas", pl.col(*"cesabv").name.prefix("abraham_")),
        reference("kabudi2022_t4_hansen_catalan").select(
            "cas", pl.col("sp", "sdp", "sa", "sb").name.prefix("catalan_"), pl.col(DELTAS).name.prefix("kabudi_")
        ),
    ]


def published_tensions() -> dict[str, float]:
    """Surface tensions at 25 °C from the papers: the median, where there are several."""
    tables = [
        bailon_liquids().filter(~pl.col("no").is_in(_DOUBTFUL_TENSION_ROWS)).select("cas", tension="sigma_exp"),
        reference("kabudi2022_t1_surface_tension").filter(t_k=298).select("cas", tension="sigma_exp"),
        reference("panayiotou2015_t3_components").select("cas", tension="gamma_total"),
    ]
    return by_cas(pl.concat(tables).group_by("cas").agg(pl.col("tension").median().round(2)), "tension")
