"""Check a dataset against its manifest."""

import re
from collections.abc import Iterable

from screen._features.jobs.folder import Folder
from screen._features.jobs.manifest import MANIFEST, Manifest, load_manifest
from screen._features.jobs.part_files import PartRecord, inspect_part
from screen._runtime.errors import InputError, ScreenError, counted, notice, some
from screen._runtime.progress import tracking
from screen._runtime.storage import PathLike, reading_clearly
from screen._runtime.threads import ordered_map, thread_count

PART_NAME = re.compile(r"part-\d{6,}\.parquet")

_MISSING = "missing"


def verify(path: PathLike) -> dict[str, int]:
    """Check a dataset's completeness, row counts and checksums.

    Returns its numbers of `parts`, `rows` and `bytes`. Raises a ScreenError that says what is missing or damaged.
    """
    folder = Folder(path)
    with reading_clearly(path):
        names = folder.names()
        manifest = load_manifest(folder) if MANIFEST in names else None
        if manifest is None:
            raise InputError(
                f"{folder.label} is no dataset: it has no {MANIFEST}. Give the folder that `run -o` wrote."
            )
        sound, faults = survey(folder, manifest, thread_count(None))
    by_fault: dict[str, list[str]] = {}
    for name, fault in faults.items():
        by_fault.setdefault(fault, []).append(name)
    problems = [f"{counted(len(names), 'part')} {fault}: {some(names, shown=5)}." for fault, names in by_fault.items()]
    if problems:
        problems.append("Run the job's command again to redo only these.")
    if strays := stray_files(names, manifest):
        problems.append(f"Not from this job, though *.parquet matches: {some(strays)}. Move such files out.")
    if problems:
        raise ScreenError(
            f"{folder.label} has {len(sound):,} of {manifest.layout.count:,} parts sound. {' '.join(problems)}"
        )
    if not manifest.parts:
        notice("Every part is sound, but the job stopped before it listed them in the manifest.")
    rows, size = (sum(getattr(part, field) for part in sound.values()) for field in ("rows", "bytes"))
    return {"parts": len(sound), "rows": rows, "bytes": size}


def stray_files(names: Iterable[str], manifest: Manifest | None) -> list[str]:
    listed = set(manifest.file_names if manifest else ())
    return sorted(name for name in names if name.endswith(".parquet") and name not in listed)


def survey(folder: Folder, manifest: Manifest, threads: int) -> tuple[dict[str, PartRecord], dict[str, str]]:
    """The sound parts, and what is wrong with each of the others."""
    present, names, options = folder.names(), manifest.file_names, manifest.description["options"]
    holds_every_pair = options["where"] is None and "ranking" not in options

    def inspect(number: int) -> PartRecord | str:
        found = inspect_part(folder, names[number], manifest.job, number)
        if isinstance(found, str):
            return found
        listed = manifest.parts.get(names[number], found)
        if found.rows != listed.rows or (holds_every_pair and found.rows != manifest.layout.pairs(number)):
            return "with the wrong number of rows"
        return found if found == listed else "unlike the manifest's record"

    numbers = [number for number, name in enumerate(names) if name in present]
    sound, faults = {}, dict.fromkeys((name for name in names if name not in present), _MISSING)
    with tracking(len(numbers), "parts") as advance:
        for number, found in zip(numbers, ordered_map(inspect, numbers, threads), strict=True):
            advance(1)
            if isinstance(found, str):
                faults[names[number]] = found
            else:
                sound[names[number]] = found
    return sound, faults
