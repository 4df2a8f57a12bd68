"""Decide what a job may do with a folder that already holds files. Nothing is changed here."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from screen._features.jobs.earlier_releases import differences
from screen._features.jobs.folder import Folder
from screen._features.jobs.manifest import MANIFEST, DamagedManifestError, Manifest, load_manifest
from screen._features.jobs.part_files import PartRecord, job_of
from screen._features.jobs.parts import Job
from screen._features.jobs.verification import PART_NAME, stray_files, survey
from screen._runtime.errors import InputError, notice, some
from screen._runtime.version import __version__
from screen._writing.atomic import TEMPORARY_NAME

_REMEDY = "Choose another folder, or add --overwrite (overwrite=True) to replace that job's files."


class Claim(NamedTuple):
    manifest: Manifest
    sound: dict[str, PartRecord]
    # Our own files that must go before the work starts.
    obsolete: list[str]


def claim(folder: Folder, job: Job, description: Mapping[str, Any], overwrite: bool) -> Claim:
    names, fresh = folder.names(), Manifest.new(description, job.layout())
    try:
        earlier = load_manifest(folder)
    except DamagedManifestError:
        if not overwrite or not any(job_of(folder, name) for name in names if PART_NAME.fullmatch(name)):
            raise
        earlier = None
    unlisted = {name: PART_NAME.fullmatch(name) and job_of(folder, name) for name in stray_files(names, earlier)}
    # With the manifest gone, a part that was cut short is known only by its name and its sound siblings.
    damaged = set(fresh.file_names) if earlier is None and fresh.job in unlisted.values() else set()
    foreign = [name for name, owner in unlisted.items() if not owner and name not in damaged]
    _check_foreign(folder, foreign, fresh, tolerated=overwrite or earlier is not None)
    leftovers = temporaries(names)
    if overwrite:
        ours = [name for name in names if name.endswith(".parquet") and name not in foreign]
        return Claim(fresh, {}, leftovers + ours)
    manifest = earlier or fresh
    version, inputs = manifest.description.get("product_version"), manifest.description["inputs"]
    if manifest.job != fresh.job and (changed := differences(manifest.description, description, job.screen)):
        since = "" if version == __version__ else f" It is from hsp-screen {version}, whose built-in values may differ."
        raise InputError(f"{folder.label} holds another job, with different {', '.join(changed)}.{since} {_REMEDY}")
    if others := [name for name, owner in unlisted.items() if owner and owner != manifest.job]:
        raise InputError(f"{folder.label} holds parts of another job: {some(others)}. {_REMEDY}")
    sound, faults = survey(folder, manifest, job.screen.threads)
    outdated = [
        old["source"]
        for side, old in inputs.items()
        if old["fingerprint"] != description["inputs"][side]["fingerprint"]
    ]
    if faults and (outdated or version != __version__):
        raise InputError(f"The job in {folder.label} was begun by hsp-screen {version}: finish it with that. {_REMEDY}")
    if outdated:
        notice(
            f"{folder.label} holds the result for {' and '.join(outdated)} as of hsp-screen {version}, "
            "since extended or corrected. Add --overwrite (overwrite=True) to screen today's."
        )
    return Claim(manifest, sound, leftovers + [name for name in faults if name in names])


def _check_foreign(folder: Folder, foreign: list[str], fresh: Manifest, tolerated: bool) -> None:
    if foreign and (not tolerated or set(foreign) & set(fresh.file_names)):
        raise InputError(
            f"{folder.label} holds Parquet files that no job wrote: {some(foreign)}. "
            "Choose another folder, or move them out."
        )
    if foreign:
        notice(f"Left in {folder.label}, where *.parquet will mix them with the result: {some(foreign)}.")


def temporaries(names: Iterable[str]) -> list[str]:
    """What killed jobs and workers left half written."""
    found = filter(None, map(TEMPORARY_NAME.fullmatch, names))
    return [match[0] for match in found if PART_NAME.fullmatch(match["name"]) or match["name"] == MANIFEST]
