"""Say how large a job will be, and refuse one that plainly cannot fit on the disk."""

import io
import os
import shutil

import numpy as np

from screen._features.jobs.parts import Job
from screen._runtime.errors import InputError
from screen._runtime.memory import size_text
from screen._runtime.progress import announce
from screen._runtime.storage import PathLike, local_path, without_secrets
from screen._writing.files import write_stream

LARGE_PAIRS = 50_000_000

_SAMPLE_ROWS = 1 << 16
# The estimate comes from a sample, so only a clear shortfall is refused.
_LEEWAY = 1.25


def size_up(job: Job, path: PathLike, extension: str, remaining: float = 1.0, freed: int = 0) -> None:
    """`remaining` is the share still to be written, and `freed` the bytes that will be deleted first."""
    screen = job.screen
    if (job.ranking.most_rows if job.ranking else screen.pair_count) < LARGE_PAIRS or extension == ".xlsx":
        return
    sample, encoded = screen.sample_grid(), io.BytesIO()
    pairs = sample.subset(np.arange(min(sample.size, _SAMPLE_ROWS)))
    write_stream(encoded, extension, [screen.frame(pairs)], {})
    rows = job.expected_rows()
    size = rows * encoded.tell() / pairs.size
    kept = "" if rows == screen.pair_count else f"roughly {float(f'{rows:.2g}'):,.0f} rows, "
    announce(f"Screening {screen.pair_count:,} pairs: {kept}about {size_text(size)} in {without_secrets(path)}.")
    place = local_path(path)
    while place and not os.path.isdir(place):
        place = os.path.dirname(place)
    if place and size * remaining > _LEEWAY * ((free := shutil.disk_usage(place).free) + freed):
        raise InputError(
            f"The result needs about {size_text(size * remaining)}, and the disk of {without_secrets(path)} has "
            f"{size_text(free)} free. Keep less with --where, --columns or `top`, or write elsewhere."
        )
