"""Structures a second through `screen.estimate`, start of the workers included: `python -m bench.estimate`."""

import argparse
import time
import warnings

import polars as pl

import screen

_BACKBONES = ["*CC({})*", "*CC(C)(C(=O)O{})*", "*OC({})CC(=O)*", "*Oc1ccc(cc1)C({})c1ccc(cc1)OC(=O)*"]


def rate(structures: list[str], rows: int, threads: int | None) -> float:
    table = pl.DataFrame({"smiles": pl.Series(structures).sample(rows, with_replacement=True, seed=0)})
    start = time.perf_counter()
    screen.estimate(table, threads=threads)
    return rows / (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    rows = parser.parse_args().rows
    warnings.simplefilter("ignore", screen.ScreenWarning)

    # Repeats cost as much as new structures: nothing is cached between rows.
    molecules = screen.read_library("builtin:compounds").table["smiles"].drop_nulls().to_list()
    side_groups = [smiles for smiles in molecules if smiles.startswith("CC") and "1" not in smiles]
    units = [backbone.format(group) for backbone in _BACKBONES for group in side_groups]
    for title, structures, count, threads in [
        ("molecules, all cores", molecules, rows, None),
        ("molecules, one core", molecules, rows // 2, 1),
        ("repeat units, all cores", units, rows // 4, None),
    ]:
        print(f"{title:24} {count:>8,} rows {rate(structures, count, threads):>8,.0f} a second")


if __name__ == "__main__":
    main()
