"""Names, aliases and structures. Synonym lists from PubChem are not used: too many entries fit another substance."""

import re
from collections import Counter
from functools import cache
from typing import Any

import polars as pl
from chemicals import miscdata
from chemicals.identifiers import get_pubchem_db
from rdkit import Chem
from rdkit.Chem import Descriptors

from tools.libraries.reference import by_cas, curated, reference

_SCHEMA = {"cas": pl.String, "name": pl.String, "aliases": pl.String, "smiles": pl.String, "molar_mass": pl.Float64}
# Index inversions ("ethene, chloro-") and registry numbers in place of a name.
_NOT_A_NAME = re.compile(r", |^\d+-\d\d-\d$")
_UNBRANCHED_ALKANE = re.compile(r"C{4,}")
_GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma"})
_CHAIN = "(?:prop|but|pent|hex|hept|oct|non|dec|undec|dodec)"
# Regular ways to write one name, each of which leaves the isomer as it is.
_OTHER_FORMS = {
    rf"^1-({_CHAIN}anol)$": r"n-\1",
    rf"^(\d)-({_CHAIN}an)(ol|one)$": r"\2-\1-\3",
    rf"^(\d,\d)-({_CHAIN}ane)diol$": r"\2-\1-diol",
    rf"^((?:{_CHAIN}|am)yl(?: \w+ate|amine|benzene))$": r"n-\1",
    r"^(di|tri)((?:prop|but)yl(?: \w+|amine))$": r"\1-n-\2",
    r"^(\w+ glycol) mono(\w+ ether(?: acetate)?)$": r"\1 \2",
    r"^(\w+ glycol) mono((?:prop|but|hex)yl ether(?: acetate)?)$": r"\1 n-\2",
}


def identities(numbers: list[str]) -> pl.DataFrame:
    """One row for each CAS number that can be named; the rest are left out."""
    common, ours = reference("common_solvents"), curated("names")
    preferred = [by_cas(table, "name") for table in (common, reference("substances"), ours)]
    listed = [by_cas(table, "aliases") for table in (common, ours, curated("bench_names"))]
    our_smiles = by_cas(ours, "smiles")

    names: dict[str, list[str]] = {}
    structures = {}
    for cas in numbers:
        record = _record(cas)
        smiles = our_smiles.get(cas) or (record.smiles if record else None)
        is_one_molecule = smiles and "." not in smiles
        structures[cas] = molecule = Chem.MolFromSmiles(smiles) if is_one_molecule else None
        found = [table[cas] for table in preferred if cas in table]
        # A name of ours replaces PubChem's, which was a trade name or ambiguous.
        found += _database_names(cas, None if cas in preferred[-1] else record)
        found += [alias for table in listed if cas in table for alias in table[cas].split(";")]
        if found and molecule and _UNBRANCHED_ALKANE.fullmatch(Chem.MolToSmiles(molecule)):
            found.append(f"n-{found[0]}")
        if found:
            names[cas] = _distinct([*found, *(form for name in found for form in _other_forms(name))])

    uses = Counter(word.casefold() for words in names.values() for word in words)
    rows = []
    for cas, (name, *aliases) in names.items():
        unambiguous = ";".join(alias for alias in aliases if uses[alias.casefold()] == 1)
        molecule = structures[cas]
        structure = (Chem.MolToSmiles(molecule), round(Descriptors.MolWt(molecule), 3)) if molecule else (None, None)
        rows.append((cas, name, unambiguous or None, *structure))
    return pl.DataFrame(rows, schema=_SCHEMA, orient="row")


@cache
def _pubchem() -> Any:
    database = get_pubchem_db()
    database.autoload_main_db()
    return database


def _record(cas: str) -> Any:
    return _pubchem().search_CAS(cas) or None


def _database_names(cas: str, record: Any) -> list[str]:
    """PubChem's everyday name, then the CRC Handbook's."""
    found = [record.common_name] if record else []
    if cas in miscdata.CRC_organic_data.index:
        found.append(miscdata.CRC_organic_data.at[cas, "Name"])
    return [_in_running_text(name) for name in found if not _NOT_A_NAME.search(name)]


def _in_running_text(name: str) -> str:
    """Lower case, except for locants: N,N-dimethylaniline, 1H-indole, L-tyrosine."""
    name = name.translate(_GREEK).lower()
    name = re.sub(r"(?<![a-z])n(?=,n|-)(?!-(butyl|propyl) )|(?<=\d)h(?=[-)])", lambda match: match[0].upper(), name)
    return re.sub(r"^l-", "L-", name)


def _other_forms(name: str) -> list[str]:
    return [re.sub(pattern, form, name) for pattern, form in _OTHER_FORMS.items() if re.match(pattern, name)]


def _distinct(words: list[str]) -> list[str]:
    spellings: dict[str, str] = {}
    for word in words:
        spellings.setdefault(word.casefold(), word)
    return list(spellings.values())
