"""A .smi file without a header: on each line a SMILES, and perhaps a name that may hold spaces and commas."""

import io
from collections.abc import Iterator

from screen._reading.formats.grid import from_records
from screen._reading.raw_table import RawTable
from screen._substances.reading import Reading


def read_smiles_list(data: bytes, reading: Reading) -> RawTable:
    reading.facts["format"] = "SMILES list"
    return from_records(_records(data), reading)


def _records(data: bytes) -> Iterator[dict[str, str | None]]:
    for line in io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"):
        if (words := line.split(maxsplit=1)) and not words[0].startswith("#"):
            # Further fields follow the name after a tab.
            yield {"name": words[1].split("\t")[0].strip() if words[1:] else None, "smiles": words[0]}
