"""The manifest: written before the first part, and again with each part's record once the job is complete."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from screen._features.jobs.description import job_id
from screen._features.jobs.folder import Folder
from screen._features.jobs.part_files import PartRecord
from screen._features.jobs.parts import Layout
from screen._runtime.errors import InputError
from screen._writing.files import FORMAT_VERSION, stamped

MANIFEST = "_manifest.json"

_OWN_KEYS = ("job", "layout", "part_count", "complete", "rows", "parts")


class DamagedManifestError(InputError):
    pass


@dataclass(frozen=True)
class Manifest:
    job: str
    description: Mapping[str, Any]
    layout: Layout
    # By file name; empty until the job is complete.
    parts: Mapping[str, PartRecord] = field(default_factory=dict)

    @classmethod
    def new(cls, description: Mapping[str, Any], layout: Layout) -> "Manifest":
        return cls(job_id(description), stamped(description), layout)

    @property
    def file_names(self) -> list[str]:
        return [self.layout.file_name(number) for number in range(self.layout.count)]

    def save(self, folder: Folder) -> None:
        record = {
            **self.description,
            "job": self.job,
            "layout": asdict(self.layout),
            "part_count": self.layout.count,
            "complete": bool(self.parts),
            "rows": sum(part.rows for part in self.parts.values()) if self.parts else None,
            "parts": {name: part._asdict() for name, part in self.parts.items()},
        }
        folder.write(MANIFEST, json.dumps(record, indent=1, ensure_ascii=False).encode())


def load_manifest(folder: Folder) -> Manifest | None:
    content = folder.read(MANIFEST)
    if content is None:
        return None
    try:
        record = json.loads(content)
        newer = record["format_version"] > FORMAT_VERSION
        manifest = None if newer else _parsed(record)
    except (ValueError, KeyError, TypeError, AttributeError, ZeroDivisionError):
        raise DamagedManifestError(
            f"{MANIFEST} in {folder.label} is damaged, or is not from hsp-screen. "
            "Remove it and run the job's command again; sound parts are kept."
        ) from None
    if manifest is None:
        raise InputError(f"{folder.label} has format version {record['format_version']}. Upgrade hsp-screen to use it.")
    return manifest


def _parsed(record: Mapping[str, Any]) -> Manifest:
    description = {key: value for key, value in record.items() if key not in _OWN_KEYS}
    parts = {name: PartRecord(**part) for name, part in record["parts"].items()}
    manifest = Manifest(record["job"], description, Layout(**record["layout"]), parts)
    if manifest.layout.count != record["part_count"] or manifest.job != job_id(description):
        raise ValueError("inconsistent")
    return manifest
