"""The estimated rate of evaporation, with butyl acetate at 1."""

import numpy as np
import polars as pl
from rdkit import Chem

_BUTYL_ACETATE = 173.4  # its vapour pressure at 25 °C times its molar mass, kPa g/mol
_HIGHEST_BOILING = 300.0  # °C; few liquids above it have a vapour pressure to fit to
_HYDROXYL = Chem.MolFromSmarts("[OX2H][#6]")


def evaporation_rates(compounds: pl.DataFrame) -> pl.Series:
    """P·M relative to butyl acetate's. A liquid with no vapour pressure gets one from its boiling point."""
    pressures = compounds["vapor_pressure"].fill_null(_pressures_from_boiling(compounds))
    return (pressures * compounds["molar_mass"] / _BUTYL_ACETATE).round_sig_figs(2)


def _pressures_from_boiling(compounds: pl.DataFrame) -> pl.Series:
    """Least squares of log P on the liquids that have both. Hydroxyl groups steepen the curve of vapour pressure."""
    hydroxyls = compounds["smiles"].map_elements(_hydroxyls, pl.Float64).to_numpy()
    above_room = (compounds["boiling_point"].to_numpy() - 25) / 100
    terms = np.column_stack([np.ones(len(hydroxyls)), above_room, above_room**2, above_room * np.sqrt(hydroxyls)])
    in_range = compounds["liquid"] & (compounds["boiling_point"] <= _HIGHEST_BOILING)
    usable = in_range.fill_null(False).to_numpy() & np.isfinite(terms).all(axis=1)
    measured = np.log10(compounds["vapor_pressure"].to_numpy())
    known = usable & np.isfinite(measured)
    fitted = terms @ np.linalg.lstsq(terms[known], measured[known])[0]
    factor = 10 ** np.median(np.abs(fitted - measured)[known])
    print(f"vapour pressure from boiling point: median factor {factor:.2f} on {known.sum()} liquids, in sample")
    return pl.Series(np.where(usable, 10**fitted, np.nan), nan_to_null=True)


def _hydroxyls(smiles: str) -> float:
    return float(len(Chem.MolFromSmiles(smiles).GetSubstructMatches(_HYDROXYL)))
