"""One structure, typed as a source: `smiles:CCO`."""

import polars as pl

from screen._runtime.errors import InputError, quoted, require
from screen._substances.columns import in_canonical_order
from screen._substances.estimator.batches import estimate_batch
from screen._substances.estimator.filling import filled, prepared
from screen._substances.estimator.tally import Tally
from screen._substances.library import Library


def library_from_smiles(smiles: str) -> Library:
    """A library of one estimated row, named after its structure."""
    require("rdkit", "smiles")
    smiles = smiles.strip()
    table = filled(prepared(pl.DataFrame({"name": [smiles], "smiles": [smiles]})), estimate_batch)
    if not table["estimated"][0]:
        raise InputError(
            f"The structure {quoted(smiles)} cannot be estimated ({table['estimate_note'][0]}). "
            "Write one neutral molecule, such as smiles:CCO, or a repeat unit, such as 'smiles:*CC(Cl)*'."
        )
    tally = Tally()
    tally.add(table)
    tally.announce()
    return Library(table[in_canonical_order(table.columns)], f"smiles:{smiles}")
