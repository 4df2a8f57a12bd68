"""Time `blend` on the built-in liquids: python -m bench.blends [--tiny]

Each figure is for the whole call, with the kernels already compiled. The exit status is 1 if a search for one solid
takes a second or more.
"""

import argparse
import math
import statistics
import timeit
import warnings
from functools import partial

import screen

SEARCHES = [("builtin:solvents", 2), ("builtin:common", 3)]
GRIDS = [("builtin:common", 2), ("builtin:solvents", 2)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="the smallest cases once, with no limit on their time")
    tiny = parser.parse_args().tiny
    repeats = 1 if tiny else 5
    warnings.simplefilter("ignore", screen.ScreenWarning)

    slowest = 0.0
    print("| Work | Median seconds |\n| --- | --- |")
    for liquids, components in SEARCHES:
        search = partial(screen.blend, liquids, solids="builtin:polymers", solid="PMMA", components=components)
        search()
        seconds = statistics.median(timeit.repeat(search, number=1, repeat=repeats))
        slowest = max(slowest, seconds)
        sets = math.comb(len(screen.read_library(liquids)), components)
        print(f"| Best for PMMA among {sets:,} sets of {components} from {liquids} | {seconds:.3f} |")
    for liquids, components in GRIDS[:1] if tiny else GRIDS:
        grid = partial(screen.blend, liquids, components=components)
        blends = grid().height
        seconds = statistics.median(timeit.repeat(grid, number=1, repeat=repeats))
        print(f"| A grid of {blends:,} blends of {components} from {liquids} | {seconds:.3f} |")
    return int(slowest >= 1 and not tiny)


if __name__ == "__main__":
    raise SystemExit(main())
