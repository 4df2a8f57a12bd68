"""Rebuild the compounds, cautions and surfaces: `python -m tools.build_libraries`. Then run `tools.build_materials`."""

import polars as pl

from tools.libraries.cautions import cautions
from tools.libraries.compounds import compounds
from tools.libraries.reference import DATA_FOLDER
from tools.libraries.solids import surfaces


def write(name: str, table: pl.DataFrame) -> None:
    """Store a table in the form that the reader trusts without checking."""
    table = table.with_columns(pl.selectors.numeric().cast(pl.Float64).fill_nan(None))
    table.write_parquet(DATA_FOLDER / f"{name}.parquet", compression="zstd", statistics=False)
    print(f"{name}: {table.height:,} rows, {table.width} columns")


def main() -> None:
    write("compounds", table := compounds())
    write("cautions", cautions(table))
    write("surfaces", surfaces())


if __name__ == "__main__":
    main()
