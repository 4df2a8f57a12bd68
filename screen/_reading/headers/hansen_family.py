"""Choose δD, δP and δH together, by their headers and their values, from among look-alikes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice, product
from statistics import median

import polars as pl

from screen._reading.headers.spellings import SURE, Meaning, letters
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import numbers_and_words
from screen._runtime.errors import InputError, quoted
from screen._substances.columns import HANSEN
from screen._substances.reading import Reading

Family = dict[str, str]  # canonical column -> the source's column

_MOST_FAMILIES = 64


def choose_family(raw: RawTable, meanings: Mapping[str, Meaning], settled: Family, reading: Reading) -> Family:
    """The source's columns for those of the three that are not `settled` already."""
    wanted = [column for column in HANSEN if column not in settled]
    candidates = {source: meaning for source, meaning in meanings.items() if meaning.column in wanted}
    fitting = {source: meaning for source, meaning in candidates.items() if _fits(raw.sample(source), meaning.column)}
    families = _families_of_one_style(fitting, wanted)
    unremarked = [family for family in families if not fitting[family[wanted[0]]].remark]
    mixed = None if unremarked else _surest_of_each(raw, candidates, fitting, wanted, reading)
    sure = [source for source in (mixed or {}).values() if candidates[source].certainty == SURE]
    if mixed is not None and (len(sure) == len(wanted) or not families):
        return _vetted(raw, mixed, candidates, settled, reading)
    chosen = _only_one(raw, unremarked or families, reading)
    if not unremarked or len(families) > len(unremarked):
        _say_choice(chosen, reading)
    return chosen


def unlabelled_family(table: pl.DataFrame, columns: Sequence[str]) -> Family | None:
    """The first three neighbouring columns whose values are typical of δD, δP and δH."""
    typical = [_typical_value(table[column].head(100).drop_nulls()) for column in columns]
    for place in range(len(columns) - 2):
        d, p, h = typical[place : place + 3]
        if d is None or p is None or h is None:
            continue
        if (6 <= d <= 25 or 12_000 <= d <= 25_000) and -0.1 * d <= min(p, h) and p <= 2 * d and h <= 3 * d:
            return dict(zip(HANSEN, columns[place : place + 3], strict=True))
    return None


def as_options(family: Family) -> list[str]:
    return [f"{column}={source}" for column, source in family.items()]


def _typical_value(sample: pl.Series) -> float | None:
    """The median, or None if most of the cells are not numbers."""
    numbers, words = numbers_and_words(sample)
    return median(numbers) if numbers and len(numbers) >= words else None


def _fits(sample: pl.Series, column: str) -> bool:
    """Whether the values could be this parameter, in any of its units."""
    value = _typical_value(sample)
    if value is None:
        return numbers_and_words(sample) == ([], 0)
    if column == "delta_d":
        return 5 <= value <= 40 or 5_000 <= value <= 40_000
    # The gap keeps out hazard statements, which run from 200 to 420.
    return -5 <= value <= 100 or 500 <= value <= 60_000


def _families_of_one_style(fitting: Mapping[str, Meaning], wanted: Sequence[str]) -> list[Family]:
    if len(wanted) < len(HANSEN):
        return []
    by_style: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: {column: [] for column in wanted})
    for source, meaning in fitting.items():
        by_style[meaning.style, meaning.remark][meaning.column].append(source)
    families = [
        dict(zip(wanted, sources, strict=True))
        for members in by_style.values()
        for sources in islice(product(*members.values()), _MOST_FAMILIES)
    ]
    # Beside dD, dP and dH, a DP is something else.
    alike = [family for family in families if len({source[0] for source in family.values()}) == 1]
    return [family for family in families if family in alike or not any(_overlap(family, other) for other in alike)]


def _overlap(family: Family, other: Family) -> bool:
    return not set(family.values()).isdisjoint(other.values())


def _surest_of_each(
    raw: RawTable,
    candidates: Mapping[str, Meaning],
    fitting: Mapping[str, Meaning],
    wanted: Sequence[str],
    reading: Reading,
) -> Family:
    """For headers of mixed styles. A sure header counts whatever it holds, so that its bad cells get reported."""
    family: Family = {}
    for column in wanted:
        ranks = {
            source: (meaning.certainty, source in fitting)
            for source, meaning in candidates.items()
            if meaning.column == column and not meaning.remark and (source in fitting or meaning.certainty == SURE)
        }
        if best := [source for source, rank in ranks.items() if rank == max(ranks.values())]:
            family |= _only_one(raw, [{column: source} for source in best], reading)
    # Two of a style vouch for the third, whatever it holds.
    styles = {candidates[source].style for source in family.values()}
    if len(family) == 2 and len(styles) == 1:
        for source, meaning in candidates.items():
            if meaning.style in styles and not meaning.remark:
                family.setdefault(meaning.column, source)
    return family


def _vetted(
    raw: RawTable, family: Family, candidates: Mapping[str, Meaning], settled: Family, reading: Reading
) -> Family:
    """Words and letters mean too many things to be taken for less than a whole family.

    So do `DP`, a degree of polymerisation, and `ΔH`, unless they have a Hansen unit or stand beside δD.
    """
    sure = {column: source for column, source in family.items() if candidates[source].certainty == SURE}
    if len(family) + len(settled) < len(HANSEN):
        if settled.get("delta_d") or ("delta_d" in sure and _fits(raw.sample(sure["delta_d"]), "delta_d")):
            return sure
        return {column: source for column, source in sure.items() if _stands_alone(source, candidates[source])}
    if len(sure) < len(family):
        _say_choice(family, reading)
    return family


def _stands_alone(header: str, meaning: Meaning) -> bool:
    is_short = meaning.style == "d" and len(letters(header)) == 2 and letters(header) != "dD"
    return meaning.unit is not None or not (is_short or "Δ" in header)


def _only_one(raw: RawTable, families: Sequence[Family], reading: Reading) -> Family:
    first = families[0]
    for other in families[1:]:
        if any(not raw.sample(first[column]).equals(raw.sample(other[column])) for column in first):
            raise _ambiguity(first, other, reading)
    return first


def _ambiguity(first: Family, other: Family, reading: Reading) -> InputError:
    column = next(column for column in first if first[column] != other[column])
    return reading.error(
        f"{quoted(first[column])} and {quoted(other[column])} could both be {column}. "
        f"Choose with: {reading.remedy('map', *as_options(first))}"
    )


def _say_choice(family: Family, reading: Reading) -> None:
    taken = ", ".join(f"{quoted(source)} as {column}" for column, source in family.items())
    reading.note("family", f"read {taken}.")
