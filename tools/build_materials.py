"""Rebuild the built-in solids, their records and their attack spheres: `python -m tools.build_materials`."""

import polars as pl

from tools.libraries.reference import DATA_FOLDER, DELTAS, reference
from tools.libraries.solid_materials import materials, sphere_checks
from tools.libraries.solid_records import records


def main() -> None:
    on_record = records(pl.read_parquet(DATA_FOLDER / "compounds.parquet"))
    # Hansen space knows nothing of reactions, so reagents would only bend the spheres.
    physical = on_record.filter(~pl.col("reacts"))
    solids = materials(physical)
    tables = {
        "materials": solids,
        "polymers": solids.head(reference("polymer_spheres").height),
        "records": on_record.drop("reacts", "may_dissolve", *DELTAS),
        "sphere_checks": sphere_checks(solids, physical),
    }
    for name, table in tables.items():
        table.write_parquet(DATA_FOLDER / f"{name}.parquet", compression="zstd", statistics=False)
        print(f"{name}: {table.height:,} rows, {table.width} columns")


if __name__ == "__main__":
    main()
