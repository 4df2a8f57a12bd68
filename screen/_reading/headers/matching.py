"""Decide which of a source's columns becomes which canonical column."""

import re
from collections import defaultdict

from screen._reading.headers.components import take_components
from screen._reading.headers.hansen_family import choose_family
from screen._reading.headers.matches import Matches
from screen._reading.headers.naming import take_name
from screen._reading.headers.spellings import (
    POSSIBLE,
    SURE,
    Meaning,
    letters,
    meaning_after_side,
    meaning_of,
    plain,
    side_of,
    unit_in,
)
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text, holds_cas_numbers, holds_text, read_flags
from screen._runtime.errors import quoted, some, suggestion
from screen._substances.columns import CANONICAL, HANSEN, MEASUREMENTS, UNITS
from screen._substances.reading import Reading

_UNLABELLED = re.compile(r"|Unnamed: \d+|__index_level_\d+__|index|column_\d+")


def match_columns(raw: RawTable, reading: Reading) -> Matches:
    matches = Matches()
    _take_mapped(raw, matches, reading)
    for source in raw.table.columns:
        header = raw.header(source)
        is_free = header not in reading.mapping and source not in matches.sources.values()
        if header in CANONICAL and is_free and can_be(raw, source, header):
            _take_exact(raw, source, matches, reading)
    taken = set(matches.sources.values())
    rest = [source for source in raw.table.columns if source not in taken]
    meanings = {source: meaning for source in rest if (meaning := meaning_of(raw.header(source)))}
    prefixed = _prefixed_meanings(raw, [source for source in rest if source not in meanings], reading)
    headed = {meaning.column for meaning in meanings.values()}
    meanings |= {source: meaning for source, meaning in prefixed.items() if meaning.column not in headed}
    _take_spelled(raw, meanings, matches, reading)
    matches.also_carried |= prefixed.keys() & matches.sources.values()
    take_components(raw, matches, reading)
    unlabelled = [source for source in rest if _UNLABELLED.fullmatch(raw.header(source))]
    if "cas" not in matches.sources and "cas" not in reading.mapping:
        for source in [source for source in unlabelled if holds_cas_numbers(raw.sample(source))][:1]:
            matches.sources["cas"] = source
    if "name" not in matches.sources and "name" not in reading.mapping:
        take_name(raw, meanings, unlabelled, matches, reading)
    return matches


def refuse_transposed(raw: RawTable, matches: Matches, reading: Reading) -> None:
    names = as_text(raw.sample(matches.sources["name"]).head(20)).to_list() if "name" in matches.sources else []
    if {meaning.column for name in names if name and (meaning := meaning_of(name))}.issuperset(HANSEN):
        raise reading.error("it has a row for each parameter. Transpose it, so that each substance has a row.")


def _prefixed_meanings(raw: RawTable, unknown: list[str], reading: Reading) -> dict[str, Meaning]:
    """`liquid_density` is the density in a table of liquids, but not in one that speaks of solids too."""
    prefixed = {source: meaning for source in unknown if (meaning := meaning_after_side(raw.header(source)))}
    if not prefixed:
        return {}
    others = [source for source in raw.table.columns if source not in prefixed]
    naming = {side_of(source) for source in others if meaning_of(raw.header(source))} - {None}
    if reading.measured:
        naming &= {"liquid"}
    sides = {side_of(source) for source in prefixed}
    return prefixed if len(sides) == 1 and sides == naming else {}


def _take_mapped(raw: RawTable, matches: Matches, reading: Reading) -> None:
    for column, wanted in reading.mapping.items():
        if column not in CANONICAL and column not in MEASUREMENTS:
            hint = f" Write it as {wanted}={column}." if wanted in CANONICAL else suggestion(column, CANONICAL)
            raise reading.error(f"cannot map to {quoted(column)}, which is no library column.{hint}")
        if not wanted:
            continue
        source = _find_column(raw, wanted, column, reading)
        if column in UNITS and any(other in UNITS and used == source for other, used in matches.sources.items()):
            raise reading.error(f"{quoted(source)} is mapped to two columns. Give each a column of its own.")
        matches.sources[column] = source
        if unit := unit_in(raw.header(source), column):
            matches.units[column] = unit


def _find_column(raw: RawTable, wanted: str, column: str, reading: Reading) -> str:
    sources = raw.table.columns
    if wanted in sources:
        return wanted
    alike = [source for source in sources if letters(plain(source)) == letters(plain(wanted))]
    if len(alike) != 1:
        raise reading.error(
            f"there is no column {quoted(wanted)} to map to {column}.{suggestion(wanted, sources)} "
            f"Choose from: {some([quoted(source) for source in sources], shown=20)}."
        )
    return alike[0]


def can_be(raw: RawTable, source: str, column: str) -> bool:
    """`liquid` and `common` are flags in the built-ins, but hold names in a table of angles."""
    if column == "smiles" and "smile" not in plain(source):
        # A repeat unit may also be given by name or formula.
        return bool(as_text(raw.sample(source)).str.contains(r"[*{]").any())
    if column not in ("liquid", "common") or raw.table.schema[source].to_python() is bool:
        return True
    return read_flags(raw.sample(source))[1].is_empty()


def _take_exact(raw: RawTable, source: str, matches: Matches, reading: Reading) -> None:
    column = raw.header(source)
    first = matches.sources.setdefault(column, source)
    if first != source and column in UNITS and not raw.table[first].equals(raw.table[source]):
        raise reading.error(
            f"two columns are headed {column}. Choose with: {reading.remedy('map', f'{column}={source}')}"
        )


def _take_spelled(raw: RawTable, meanings: dict[str, Meaning], matches: Matches, reading: Reading) -> None:
    ruled_out = {column for column, wanted in reading.mapping.items() if not wanted}
    matches.set_aside = {source for source, meaning in meanings.items() if meaning.column in ruled_out}
    settled = {column: matches.sources.get(column, "") for column in HANSEN if column in {*matches.sources, *ruled_out}}
    chosen = choose_family(raw, meanings, settled, reading) if len(settled) < len(HANSEN) else {}
    rivals: dict[str, list[str]] = defaultdict(list)
    for source, meaning in meanings.items():
        is_open = meaning.column not in {*matches.sources, *ruled_out, *HANSEN, "name"}
        if is_open and can_be(raw, source, meaning.column):
            rivals[meaning.column].append(source)
    if "radius" in rivals:
        has_family = bool(chosen or settled)
        rivals["radius"] = [s for s in rivals["radius"] if _can_be_radius(raw, s, meanings[s], has_family)]
    for column, sources in rivals.items():
        if sources and (best := _best_of(column, sources, meanings, matches, reading)):
            chosen[column] = best
    matches.sources |= chosen
    _report_third_parameter(meanings, matches, reading)
    matches.units |= {column: unit for column, source in chosen.items() if (unit := meanings[source].unit)}
    if "radius" in chosen and meanings[chosen["radius"]].certainty != SURE:
        reading.note("radius", f"read {quoted(chosen['radius'])} as the interaction radius.")


def _report_third_parameter(meanings: dict[str, Meaning], matches: Matches, reading: Reading) -> None:
    """Two Hansen parameters were read, and the header of the third has a word that we do not know."""
    missing = [column for column in HANSEN if column not in matches.sources]
    for source, meaning in meanings.items():
        if missing == [meaning.column] and meaning.column not in reading.mapping:
            choose = reading.remedy("map", f"{meaning.column}={source}")
            reading.note(meaning.column, f"{quoted(source)} was not read as {meaning.column}. To use it: {choose}")


def _can_be_radius(raw: RawTable, source: str, meaning: Meaning, has_family: bool) -> bool:
    """`R` also heads risk phrases, and `Ra` is a distance where RED or a test score stands beside it."""
    if meaning.certainty == SURE:
        return True
    beside_results = any(letters(plain(other)) in ("red", "score") for other in raw.table.columns)
    return has_family and not holds_text(raw.sample(source)) and not (meaning.certainty == POSSIBLE and beside_results)


def _best_of(
    column: str, sources: list[str], meanings: dict[str, Meaning], matches: Matches, reading: Reading
) -> str | None:
    def rank(source: str) -> tuple[bool, int, bool]:
        meaning = meanings[source]
        return not meaning.remark, meaning.certainty, not (meaning.unit and meaning.unit.converts)

    best, *others = sorted(sources, key=rank, reverse=True)
    choose = reading.remedy("map", f"{column}={best}")
    if meanings[best].remark:
        problem = f"{quoted(best)} was not read as {column}, for its unit or condition. To use it as it is: {choose}"
    elif others and rank(others[0]) == rank(best) and column in UNITS:
        problem = f"{quoted(best)} and {quoted(others[0])} could both be {column}. Choose with: {choose}"
        if column == "radius":
            raise reading.error(problem)
    else:
        return best
    matches.unsettled[column] = f"{reading.label}: {problem}"
    reading.note(column, problem)
    return None
