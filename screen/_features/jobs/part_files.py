"""A part is an ordinary Parquet file that vouches for itself.

Its footer names its job and number, and holds an XXH3-64 checksum of the whole file, taken with the checksum's own
digits set to zero. So one rename commits a part, and no journal has to be kept in step with it.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
import xxhash

from screen._features.jobs.folder import Folder
from screen._writing.atomic import replacing
from screen._writing.files import METADATA_KEY, stamped
from screen._writing.parquet_writer import open_with_rows

_BLANK = "0" * 16
_BLOCK = 1 << 22


class PartRecord(NamedTuple):
    rows: int
    bytes: int
    checksum: str


class _Sealer:
    """Hashes what passes through, and holds the footer back until the checksum can be put in."""

    closed = False

    def __init__(self, stream: Any) -> None:
        self._stream, self._hash = stream, xxhash.xxh3_64()
        self.size = 0
        self.footer: bytearray | None = None

    def write(self, content: bytes) -> None:
        self._hash.update(content)
        self.size += len(content)
        if self.footer is not None:
            self.footer += content
            return
        self._stream.write(content)

    def seal(self) -> str:
        checksum = self._hash.hexdigest()
        self._stream.write(_swapped(bytes(self.footer or b""), _BLANK, checksum))
        return checksum


def _swapped(footer: bytes, old: str, new: str) -> bytes:
    return f'"checksum": "{new}"'.encode().join(footer.rsplit(f'"checksum": "{old}"'.encode(), 1))


def write_part(folder: Folder, name: str, job: str, number: int, batches: Iterable[Any]) -> PartRecord:
    label = json.dumps(stamped({"job": job, "part": number, "checksum": _BLANK}))
    with replacing(folder.path_of(name)) as stream:
        sealer = _Sealer(stream)
        with open_with_rows(sealer, batches, {METADATA_KEY: label}) as rows:
            sealer.footer = bytearray()
        return PartRecord(rows, sealer.size, sealer.seal())


def _label(metadata: Any) -> dict[str, Any]:
    label = json.loads((metadata.metadata or {}).get(METADATA_KEY.encode(), b"{}"))
    return label if isinstance(label, dict) else {}


def job_of(folder: Folder, name: str) -> str | None:
    """The job that wrote a file, if one did."""
    with suppress(OSError, ValueError, pa.ArrowException), folder.open(name) as file:
        return _label(pq.read_metadata(file)).get("job")
    return None


def inspect_part(folder: Folder, name: str, job: str, number: int) -> PartRecord | str:
    """The record of a sound part, or what is wrong with it."""
    with folder.open(name) as file:
        try:
            metadata = pq.read_metadata(file)
            label = _label(metadata)
        except (OSError, ValueError, pa.ArrowException):
            return "cut short or unreadable"
        if (label.get("job"), label.get("part")) != (job, number):
            return "from another job or place"
        size, digest = file.size(), xxhash.xxh3_64()
        footer_start = size - 8 - int.from_bytes(file.read_at(4, size - 8), "little")
        for start in range(0, footer_start, _BLOCK):
            digest.update(file.read_at(min(_BLOCK, footer_start - start), start))
        digest.update(_swapped(file.read_at(size - footer_start, footer_start), str(label.get("checksum")), _BLANK))
    if digest.hexdigest() != label.get("checksum"):
        return "damaged (wrong checksum)"
    return PartRecord(metadata.num_rows, size, digest.hexdigest())
