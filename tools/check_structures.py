"""List the built-in structures that differ from what their names spell: `python -m tools.check_structures`.

It needs Java and py2opsin. OPSIN misreads some trivial names, so judge each line.
"""

import warnings

from py2opsin import py2opsin
from rdkit import Chem

from screen._substances.built_in import builtin
from screen._substances.name_index import name_index


def _skeleton(smiles: str) -> list[str]:
    """The InChI layers of formula, connections and hydrogens."""
    return Chem.MolToInchi(Chem.MolFromSmiles(smiles)).split("/")[1:4]


def main() -> None:
    warnings.simplefilter("ignore", RuntimeWarning)  # one for each name that OPSIN does not know
    compounds = builtin("compounds").table.drop_nulls("smiles")
    names = name_index(compounds.drop("cas"))
    confirmed = set()
    for text, row, spelled in zip(names["text"], names["row"], py2opsin(names["text"].to_list()), strict=True):
        if not spelled or not Chem.MolFromSmiles(spelled):
            continue
        if _skeleton(spelled) == _skeleton(compounds["smiles"][row]):
            confirmed.add(row)
        else:
            print(f"{text} spells {spelled}, not {compounds['smiles'][row]}")
    rest = [name for row, name in enumerate(compounds["name"]) if row not in confirmed]
    print(f"Confirmed {len(confirmed):,} of {compounds.height:,}. The rest: {'; '.join(rest)}")


if __name__ == "__main__":
    main()
