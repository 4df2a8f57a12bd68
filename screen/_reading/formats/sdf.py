"""SDF and molfiles: a row for each record, with its title, its structure as SMILES and its data fields."""

import re
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

from screen._reading.formats.grid import from_records
from screen._reading.headers.spellings import LIKELY, meaning_of
from screen._reading.raw_table import RawTable
from screen._runtime.errors import counted, some
from screen._substances.reading import Reading

_EXTENSIONS = (".sdf", ".sd", ".mol")
_COUNTS = r"[ \d]{6}[ \d]*(?:V[23]000)?[ \t]*"
_OPENING = re.compile(rb"\s*(?:[^\r\n]*(?:\r\n?|\n)){0,3}[ \d]{6,} V[23]000[ \t]*[\r\n]")
_COUNTS_LINE = re.compile(_COUNTS)
_END_OF_RECORD = re.compile(r"^\$\$\$\$.*\n?", re.MULTILINE)
_END_OF_STRUCTURE = re.compile(r"^M  END.*$", re.MULTILINE)
_FIELD = re.compile(r"^>[^<\n]*<(.+)>.*\n((?:(?!> +<).*\S.*\n?)*)", re.MULTILINE)
_HEADER_LINES = 3
# JSON may be one long line, and no signal is heard while a pattern is being matched.
_OPENING_BYTES = 1 << 16


def is_sdf(text: bytes, extension: str) -> bool:
    return extension in _EXTENSIONS or _OPENING.match(text, 0, _OPENING_BYTES) is not None


def read_sdf(data: bytes, reading: Reading) -> RawTable:
    reading.facts["format"] = "SDF"
    text = data.decode().replace("\r\n", "\n").replace("\r", "\n")
    if not _END_OF_STRUCTURE.search(text):
        raise reading.error("this is not SDF: no line says 'M  END'. Export it again, or correct its extension.")
    records = [record for record in _END_OF_RECORD.split(text) if record.strip()]
    return from_records(_rows(records, reading), reading)


def _rows(records: list[str], reading: Reading) -> Iterator[dict[str, str | None]]:
    can_draw = find_spec("rdkit") is not None
    if not can_draw:
        reading.note("structures", 'its structures were not read, for want of: pip install "hsp-screen[smiles]"')
    # Databases put a registry number in the title, and the name in a field.
    headers = {header for record in records for header, _ in _FIELD.findall(record)}
    title_column = "title" if any(map(_holds_names, headers)) else "name"
    unread = []
    for number, record in enumerate(records, 1):
        title, block, fields = _parts(record)
        row: dict[str, str | None] = {title_column: title} if title else {}
        drawn = _smiles(block) if can_draw and block else None
        row |= fields | {"smiles": drawn or fields.get("smiles")}
        if can_draw and not row["smiles"]:
            unread.append(number)
        yield row
    if unread:
        rows = counted(len(unread), "row")
        reading.note("structures", f"kept {rows} with an empty or damaged structure: record {some(unread)}.")


def _holds_names(header: str) -> bool:
    meaning = meaning_of(header)
    return meaning is not None and meaning.column == "name" and meaning.certainty >= LIKELY


def _parts(record: str) -> tuple[str, str, dict[str, str]]:
    """The title, the molfile (empty if it is cut short) and the data fields."""
    end = _END_OF_STRUCTURE.search(record)
    lines = record[: end.end() if end else None].split("\n")
    # Blank lines get added between records and trimmed from them, so the counts line is the landmark.
    counts = next((place for place, line in enumerate(lines) if line.strip() and _COUNTS_LINE.fullmatch(line)), None)
    versioned = next((place for place, line in enumerate(lines) if line.rstrip().endswith(("V2000", "V3000"))), counts)
    if versioned is not None:
        lines = ([""] * _HEADER_LINES + lines)[versioned:]
    fields = {header: " ".join(value.split()) for header, value in _FIELD.findall(record, end.end() if end else 0)}
    return lines[0].strip(), "\n".join(["", *lines[1:], ""]) if end else "", fields


def _smiles(block: str) -> str | None:
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        # A drawing with a wrong valence is still written down, so that `estimate` can say what is wrong with it.
        molecule = Chem.MolFromMolBlock(block) or Chem.MolFromMolBlock(block, sanitize=False, strictParsing=False)
        if molecule is None:
            return None
        try:
            return str(".".join(_bracketed_units(molecule)) or Chem.MolToSmiles(molecule))
        except (RuntimeError, ValueError):
            return None


def _bracketed_units(molecule: Any) -> Iterator[str]:
    """A polymer is drawn as a molecule with brackets round each repeat unit. Its end groups are left out."""
    from rdkit import Chem

    for group in Chem.GetMolSubstanceGroups(molecule):
        inside = set(group.GetAtoms())
        if group.GetProp("TYPE") not in ("SRU", "MER", "MOD", "CRO", "GRA") or not inside:
            continue
        cut = [
            bond.GetIdx()
            for bond in molecule.GetBonds()
            if (bond.GetBeginAtomIdx() in inside) != (bond.GetEndAtomIdx() in inside)
        ]
        if cut:
            pieces = Chem.FragmentOnBonds(molecule, cut, dummyLabels=[(0, 0)] * len(cut))
            atoms = [atom for piece in Chem.GetMolFrags(pieces) if inside.intersection(piece) for atom in piece]
            yield Chem.MolFragmentToSmiles(pieces, atoms)
