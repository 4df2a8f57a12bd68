"""The units in which people give each quantity, and their conversion to ours."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from screen._substances.columns import UNITS


class Unit(NamedTuple):
    """Ours = (value + shift) × scale."""

    label: str
    spelling: str  # a pattern for the unit's letters and digits alone
    scale: float = 1.0
    shift: float = 0.0

    @property
    def converts(self) -> bool:
        return self.scale != 1 or self.shift != 0


def _root(inside: str) -> str:
    return f"(sqrt)?({inside})(05|12|5|half)?"


_MEGAPASCAL_ROOT = Unit("MPa^0.5", _root("mpa|j(12|05)?(cm3|cc|ml)2?|mjm3"))
PASCAL_ROOT = Unit("Pa^0.5", _root("pa|jm3"), 1e-3)
CALORIE_ROOT = Unit("(cal/cm³)^0.5", _root("cal|cal(12|05)?(cm3|cc|ml)2?|cal05cm15|hildebrands?"), 4.184**0.5)

_DEGREES = "(o|deg|degrees?)?"
_CELSIUS = Unit("°C", f"{_DEGREES}(c|celsius)")
_KELVIN = Unit("K", f"{_DEGREES}(k|kelvin)", shift=-273.15)
_FAHRENHEIT = Unit("°F", f"{_DEGREES}(f|fahrenheit)", 5 / 9, -32)

_ALTERNATIVES = {
    "MPa^0.5": (_MEGAPASCAL_ROOT, PASCAL_ROOT, CALORIE_ROOT),
    "°C": (_CELSIUS, _KELVIN, _FAHRENHEIT),
    "mN/m": (Unit("mN/m", "mnm1?|mjm2|dyn(es?)?cm1?|dynes?|ergs?cm2"), Unit("N/m", "nm1?|jm2", 1e3)),
    "cm³/mol": (
        Unit("cm³/mol", "(cm3|cc|ml)mole?1?"),
        Unit("L/mol", "(l|dm3)mole?1?|m3kmol1?", 1e3),
        Unit("m³/mol", "m3mole?1?", 1e6),
    ),
    "g/mol": (Unit("g/mol", "gmole?1?|da|amu|kgkmol1?"), Unit("kg/mol", "kgmole?1?|kda", 1e3)),
    "g/cm³": (
        Unit("g/cm³", "g(cm3|cc|ml1?)|kg(l1?|dm3)"),
        Unit("kg/m³", "kgm3|gl1?", 1e-3),
        Unit("lb/gal", "lbs?gal", 0.119826427),
    ),
    "mPa s": (Unit("mPa s", "mpas|cps?|centipoise"), Unit("Pa s", "pas", 1e3), Unit("poise", "p|poise", 100)),
    "kPa": (
        Unit("kPa", "kpa"),
        Unit("Pa", "pa", 1e-3),
        Unit("hPa", "hpa|mbar", 0.1),
        Unit("bar", "bar", 100),
        Unit("atm", "atm", 101.325),
        Unit("mmHg", "mmhg|torr", 101.325 / 760),
        Unit("psi", "psia?", 6.894757293),
    ),
    "1/K": (Unit("1/K", "1[kc]|[kc]1?"), Unit("10^-3/K", "x?103[kc]1?", 1e-3), Unit("ppm/K", "ppm[kc]1?", 1e-6)),
    "nm³": (Unit("nm³", "nm3"), Unit("Å³", "[aå]3", 1e-3)),
    "nm²": (Unit("nm²", "nm2"), Unit("Å²", "[aå]2", 1e-2)),
    "K": (Unit("K", "k|kelvin"),),
    "Å": (Unit("Å", "[aå]|angstroms?"), Unit("nm", "nm", 10)),
}


def units_of(column: str) -> tuple[Unit, ...]:
    """The units that a column may come in; ours is the first."""
    return _ALTERNATIVES.get(UNITS.get(column, ""), ())


@lru_cache(maxsize=4096)
def find_unit(text: str, column: str) -> Unit | None:
    """The unit of `column` that `text` spells, if any."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    letters = re.sub(r"^\W*in\b|(?<![a-z])per(?![a-z])|[\W_]", "", plain)
    return next((unit for unit in units_of(column) if re.fullmatch(unit.spelling, letters)), None)
