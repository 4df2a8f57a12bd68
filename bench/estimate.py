"""`screen.estimate` against RDKit's time just to parse the same structures: `python -m bench.estimate`."""

import argparse
import time
import warnings
from collections.abc import Callable

import polars as pl
from rdkit import Chem

import screen
from bench.repeat_units import repeat_units

_TARGET = 5  # times RDKit's time, for repeat units on one core
_ROUNDS = 3


def seconds(work: Callable[[], object], clock: Callable[[], float]) -> float:
    start = clock()
    work()
    return clock() - start


def race(title: str, structures: list[str]) -> float:
    """One core each, taking turns. CPU time, so that a busy machine changes little."""
    table = pl.DataFrame({"smiles": structures})

    def parse() -> None:
        for text in structures:
            Chem.MolFromSmiles(text)

    rounds = [
        [seconds(work, time.process_time) for work in (parse, lambda: screen.estimate(table, threads=1))]
        for _ in range(_ROUNDS)
    ]
    parsing, estimating = map(min, zip(*rounds, strict=True))
    rates = f"RDKit parses {len(structures) / parsing:,.0f} a second, we estimate {len(structures) / estimating:,.0f}"
    print(f"{title}, one core: {rates}: {estimating / parsing:.1f} times its time")
    return estimating / parsing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    units = repeat_units(parser.parse_args().rows)
    warnings.simplefilter("ignore", screen.ScreenWarning)

    race("Built-in compounds", screen.read_library("builtin:compounds").table["smiles"].drop_nulls().to_list())
    ratio = race("Repeat units of 24 to 36 heavy atoms", units)
    table = pl.DataFrame({"smiles": units})
    rate = len(units) / seconds(lambda: screen.estimate(table), time.perf_counter)
    print(f"The same on all cores, start of the workers included: {rate:,.0f} a second")
    if ratio > _TARGET:
        raise SystemExit(f"The target of {_TARGET} times is missed.")


if __name__ == "__main__":
    main()
