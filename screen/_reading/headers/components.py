"""A table's own parts of the surface tension, under headers that do not prove it. No built-in may replace them."""

import re

import polars as pl

from screen._reading.headers.matches import Matches
from screen._reading.headers.spellings import letters, plain, unit_in
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text, numbers_and_words
from screen._reading.values.numbers import rough_number
from screen._runtime.errors import quoted
from screen._substances.reading import Reading

_SYMBOL = r"(?:gamma|sigma|sfe|sft|st|ift|[gsy])(?:lv?|sv?)?"
_PARTS = {
    "gamma_dispersive": rf"(?<!poly)disp(?!ersity|ersant|lay|ens|os)|nonpolar|apolar|^{_SYMBOL}d(?:mnm|mjm2)?$",
    "gamma_polar": rf"(?<!non)(?<!a)(?<!di)polar(?!i[sz]|surface)|^{_SYMBOL}p(?:ol)?(?:mnm|mjm2)?$",
    "gamma_lw": rf"lifshitz|^(?:{_SYMBOL})?lw(?:mnm|mjm2)?$",
    "gamma_acid": r"acid|acceptor|plus",
    "gamma_base": r"bas(?:e|ic)|donor|minus",
}
_FAMILIES = (("gamma_dispersive", "gamma_polar"), ("gamma_lw", "gamma_acid", "gamma_base"))
_JUDGED_COLUMNS = _JUDGED_ROWS = 100
_ROUNDING = 0.35  # mN/m


def take_components(raw: RawTable, matches: Matches, reading: Reading) -> None:
    """Read a dispersive and a polar part that add up to another column. Any other set is left for the user to map."""
    free = [source for source in raw.table.columns[:_JUDGED_COLUMNS] if source not in matches.sources.values()]
    for family in _FAMILIES:
        found = {
            part: next((source for source in free if _may_be(raw, source, part)), None)
            for part in family
            if part not in matches.sources
        }
        parts = {part: source for part, source in found.items() if source}
        if not parts or len(set(parts.values())) < len(found) or not reading.mapping.keys().isdisjoint(found):
            continue
        has_unit = any(unit_in(source, part) for part, source in parts.items())
        if len(found) == 1 or ("delta_d" in matches.sources and not has_unit):
            continue
        if len(family) == 2 and (total := _their_sum(raw, parts, [*free, matches.sources.get("surface_tension", "")])):
            parts |= {} if "surface_tension" in {*matches.sources, *reading.mapping} else {"surface_tension": total}
            matches.sources |= parts
            matches.also_carried |= set(parts.values())
            matches.units |= {part: unit for part, source in parts.items() if (unit := unit_in(source, part))}
            reading.note("parts", f"read {', '.join(f'{quoted(s)} as {part}' for part, s in parts.items())}.")
        elif not reading.measured:
            choose = reading.remedy("map", *(f"{part}={source}" for part, source in parts.items()))
            problem = (
                f"{' and '.join(map(quoted, parts.values()))} may be parts of the surface tension, but were not read "
                f"as such. If they are: {choose} (if not, leave the headers out: {family[0]}=)"
            )
            matches.unsettled |= dict.fromkeys(parts, f"{reading.label}: {problem}")
            reading.note("parts", problem)


def _may_be(raw: RawTable, source: str, part: str) -> bool:
    if not re.search(_PARTS[part], letters(plain(source[:120]))):
        return False
    numbers, words = numbers_and_words(raw.sample(source))
    return len(numbers) > words


def _their_sum(raw: RawTable, parts: dict[str, str], others: list[str]) -> str | None:
    def numbers(source: str) -> pl.Series:
        cells = as_text(raw.table[source].head(_JUDGED_ROWS))
        return pl.Series([cell and rough_number(cell) for cell in cells], dtype=pl.Float64, strict=False)

    dispersive, polar = map(numbers, parts.values())
    for source in others:
        if source and source not in parts.values():
            gaps = (dispersive + polar - numbers(source)).abs().drop_nulls()
            if len(gaps) and 5 * (gaps <= _ROUNDING).sum() >= 4 * len(gaps):
                return source
    return None
