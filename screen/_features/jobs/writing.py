"""Send a screen or a ranking to a file or a dataset."""

import os
from typing import Any, Unpack

from screen._engine.pairs.screen import Screen, plan
from screen._engine.planning.options import Options
from screen._engine.ranking.best_pairs import ranked_frames
from screen._engine.ranking.plan import Ranking
from screen._engine.ranking.rows import as_frame, as_parquet_table
from screen._engine.results.streaming import batches
from screen._engine.results.wide import plan_wide, wide_frames
from screen._features.jobs.description import describe, describe_ranking
from screen._features.jobs.parts import Job
from screen._features.jobs.sizing import size_up
from screen._runtime.account import keeping_account
from screen._runtime.errors import InputError
from screen._runtime.storage import PathLike
from screen._writing.files import check_output, extension, is_dataset, write_file
from screen._writing.input_guard import spare_inputs


def write(
    solids: Any,
    liquids: Any,
    path: PathLike,
    *,
    overwrite: bool = False,
    client: Any = None,
    wide: str | None = None,
    **options: Unpack[Options],
) -> None:
    """Stream the rows of `matrix` to a file, or to a Parquet dataset if the path has no extension.

    A .parquet, .arrow, .csv or .xlsx file is replaced once the new one is whole. A dataset is resumed.

    Args:
        overwrite: start a dataset afresh, removing the files of the job that it holds.
        client: a dask.distributed Client whose workers write the parts of a dataset.
        wide: write the N×M grid of this one column instead.
        options: as for `matrix`.
    """
    check_destination(path, solids, liquids, options.get("tests"))
    with keeping_account():
        _write(solids, liquids, path, overwrite, client, wide, options)


def _write(
    solids: Any, liquids: Any, path: PathLike, overwrite: bool, client: Any, wide: str | None, options: Options
) -> None:
    if wide is not None:
        if client is not None:
            raise InputError("A wide grid is one file, written on this machine. Leave out --dask (client=).")
        screen = plan_wide(solids, liquids, wide, **options)
        _check_file(Job(screen), path, screen.chunks["solid"].size)
        write_file(path, wide_frames(screen), describe(screen, wide=wide))
        return
    screen = plan(solids, liquids, **options)
    if is_dataset(path):
        _write_dataset(Job(screen), describe(screen), path, overwrite, client)
        return
    if client is not None:
        raise InputError("Dask workers write a folder of parts. Give an output path with no extension.")
    _check_file(Job(screen), path, _unless_filtered(screen, screen.pair_count))
    write_file(
        path,
        batches(screen, screen.table_for_parquet if extension(path) == ".parquet" else screen.frame),
        describe(screen),
    )


def write_ranking(ranking: Ranking, path: PathLike, overwrite: bool, client: Any) -> None:
    job, description = Job(ranking.screen, ranking), describe_ranking(ranking)
    if is_dataset(path):
        _write_dataset(job, description, path, overwrite, client)
    else:
        _check_file(job, path, _unless_filtered(ranking.screen, ranking.most_rows))
        build = as_parquet_table if extension(path) == ".parquet" else as_frame
        write_file(path, ranked_frames(ranking, client, build), description)


def check_destination(path: PathLike, *sources: Any) -> None:
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise InputError(f"The output must be the path of a file or folder, not {path!r}. Leave it out to print.")
    if not is_dataset(path):
        check_output(path)
    spare_inputs(path, *sources)


def _unless_filtered(screen: Screen, rows: int) -> int | None:
    return None if screen.pair_condition.tests else rows


def _check_file(job: Job, path: PathLike, rows: int | None) -> None:
    check_output(path, rows)
    size_up(job, path, extension(path))


def _write_dataset(job: Job, description: dict[str, Any], path: PathLike, overwrite: bool, client: Any) -> None:
    # Its locks and file systems take a while to import, and a single file needs none of them.
    from screen._features.jobs.dataset import write_dataset

    write_dataset(job, description, path, overwrite, client)
