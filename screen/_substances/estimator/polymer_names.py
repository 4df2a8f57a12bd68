"""Which names are those of polymers, so that a structure without stars is not taken for one."""

import re
from collections.abc import Mapping

import polars as pl

from screen._substances.built_in import builtin

WITHOUT_STARS = "polymer without stars: write its repeat unit with a * at each end"
AS_A_MOLECULE = "estimated as a small molecule, having no stars"

_POLYMER = r"(?i)\b(?:co|homo|ter)?poly|\bnylon|-(?:co|alt|ran|stat|block)-|\b(?:cellulose|chitosan|starch|rubber)\b"
# These may well be drawn whole: polyethylene glycol 200, polysorbate 20, a polyol.
_SHORT_OR_SMALL = (
    r"(?i)glycol[ -]?\(?\d|\bn ?= ?\d|oligo|\b(?:mono|di|tri|tetra)mer|"
    r"poly(?:ol|sorb|glycer|oxyl|phenol|cycl|chlorinated|brominated|datin|godial|myxin|thiazide)"
)
_ABBREVIATED = r"^(?:PEG|PPG|PVA|PVOH|PDMS|[HL]+DPE|PA ?-?\d+)\b"
_ALSO_SOLVENTS = {"EC", "PC"}


def surely_polymers(names: pl.Series) -> pl.Series:
    return (names.str.contains(_POLYMER) & ~names.str.contains(_SHORT_OR_SMALL)).fill_null(False)


def perhaps_polymers(names: pl.Series) -> pl.Series:
    """Abbreviations count only here, as any of them may also stand for a small molecule."""
    known = sorted(set(builtin("polymers").table["name"]) - _ALSO_SOLVENTS)
    return (names.str.contains(_POLYMER) | names.str.contains(_ABBREVIATED) | names.is_in(known)).fill_null(False)


def headed_as_polymers(headers: Mapping[str, str]) -> bool:
    """Whether the header of the names or of the structures says that the rows are polymers."""
    written = f"{headers.get('name', '')} {headers.get('smiles', '')}"
    return re.search(r"polymer|resin|repeat|\b(?:p-?|big)smiles", written, re.IGNORECASE) is not None
