"""Run a job into a folder of parts, on threads or on a cluster, doing only what is not yet done."""

import threading
import uuid
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from screen._engine.results.notices import Notices, Seen, combined
from screen._features.jobs.claiming import claim, temporaries
from screen._features.jobs.folder import Folder
from screen._features.jobs.locks import locked
from screen._features.jobs.manifest import Manifest
from screen._features.jobs.part_files import PartRecord, write_part
from screen._features.jobs.parts import Job
from screen._features.jobs.sizing import size_up
from screen._runtime import unfinished
from screen._runtime.cluster import check_workers, cluster_map
from screen._runtime.errors import InputError, counted
from screen._runtime.progress import Advance, announce, tracking
from screen._runtime.storage import PathLike
from screen._runtime.threads import ordered_map
from screen._writing.atomic import failing_clearly

Outcome = tuple[PartRecord, Seen]


class _AbandonedError(Exception):
    """Ends a part early when the job has stopped."""


@dataclass(frozen=True)
class _Assignment:
    """All that a thread or worker needs to write any part."""

    job: Job
    notices: Notices
    folder: Folder
    manifest: Manifest

    def write(self, number: int, advance: Advance = lambda pairs: None) -> Outcome:
        layout, seen = self.manifest.layout, []

        def batches() -> Iterator[Any]:
            for batch, more in self.job.rows(*layout.rectangle(number), self.notices, advance):
                seen.append(more)
                yield batch

        return write_part(self.folder, layout.file_name(number), self.manifest.job, number, batches()), combined(seen)


def write_dataset(job: Job, description: Mapping[str, Any], path: PathLike, overwrite: bool, client: Any) -> None:
    folder = Folder(path)
    with failing_clearly(path):
        if is_new := not folder.names():
            size_up(job, path, ".parquet")
        folder.create()
        with locked(folder) as check_lock:
            if client is not None:
                _check_cluster(client, folder, job)
            manifest, sound, obsolete = claim(folder, job, description, overwrite)
            names, layout = manifest.file_names, manifest.layout
            # Parts that share a chunk of liquids follow each other, so that it is read once.
            pending = sorted((n for n, name in enumerate(names) if name not in sound), key=lambda n: n % layout.across)
            if sound:
                left = f"{counted(len(pending), 'part')} to go" if pending else "nothing to do"
                announce(f"{folder.label} already has {len(sound):,} of {layout.count:,} parts: {left}.")
            if pending and not is_new:
                size_up(job, path, ".parquet", len(pending) / layout.count, sum(map(folder.size, obsolete)))
            for name in obsolete:
                folder.remove(name)
            if pending:
                replace(manifest, parts={}).save(folder)
            notices = job.notices()
            assignment = _Assignment(job.on_threads(1), notices, folder, manifest)
            advice = f"Run the same command again to resume {folder.label}."
            try:
                with (
                    unfinished.listed(unfinished.advice, advice),
                    closing(_outcomes(assignment, pending, job.screen.threads, client)) as outcomes,
                ):
                    for number, (record, seen) in zip(pending, outcomes, strict=True):
                        check_lock()
                        sound[names[number]] = record
                        notices.add(seen)
            except BaseException as stopped:
                stopped.add_note(advice)
                raise
            if sound != manifest.parts or pending:
                replace(manifest, parts={name: sound[name] for name in names}).save(folder)
            for name in temporaries(folder.names()):
                folder.remove(name)
    notices.emit()


def _outcomes(assignment: _Assignment, pending: list[int], threads: int, client: Any) -> Generator[Outcome, None, None]:
    layout = assignment.manifest.layout
    with tracking(sum(map(layout.pairs, pending))) as advance:
        if client is not None:
            with closing(cluster_map(client, _Assignment.write, assignment, pending)) as outcomes:
                for number, outcome in zip(pending, outcomes, strict=True):
                    advance(layout.pairs(number))
                    yield outcome
            return
        abandoned = threading.Event()

        def advance_or_stop(pairs: int) -> None:
            if abandoned.is_set():
                raise _AbandonedError
            advance(pairs)

        local = replace(assignment, job=assignment.job.on_threads(max(1, threads // max(1, len(pending)))))
        yield from ordered_map(partial(local.write, advance=advance_or_stop), pending, threads, abandoned)


def _check_cluster(client: Any, folder: Folder, job: Job) -> None:
    probe = f".probe-{uuid.uuid4().hex}"
    folder.write(probe, b"")
    try:
        check_workers(client, partial(_check_reach, folder, probe, job.screen.input_check()))
    finally:
        with suppress(OSError):
            folder.remove(probe)


def _check_reach(folder: Folder, probe: str, check_inputs: Any) -> None:
    with failing_clearly(folder.path):
        if folder.read(probe) is None:
            raise InputError(f"It cannot see {folder.label}. Write to a shared disk, or to a URL such as s3://.")
        folder.write(probe, b"")
    check_inputs()
