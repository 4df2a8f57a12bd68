"""Screen solids against liquids: which wets, dissolves, sticks to or spares which."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from screen._errors import ScreenError as ScreenError
from screen._errors import ScreenWarning as ScreenWarning
from screen._version import __version__ as __version__

if _TYPE_CHECKING:
    from screen._blends import blend as blend
    from screen._estimation.libraries import estimate as estimate
    from screen._jobs.verification import verify as verify
    from screen._jobs.writing import write as write
    from screen._libraries import Library as Library
    from screen._libraries import read_library as read_library
    from screen._queries.dense import matrix as matrix
    from screen._queries.lazy import scan as scan
    from screen._queries.ranking import top as top
    from screen._report.page import report as report
    from screen._separation import selective as selective
    from screen._spheres import fit_sphere as fit_sphere
    from screen._surfaces.fitting import fit_surface as fit_surface
    from screen._tension.against_air import tension as tension
    from screen._tension.equation_of_state import fit_equation_of_state as fit_equation_of_state
    from screen._validation.summary import validate as validate

# Loaded on first use, so that `--help` and `import screen` pay for neither Numba nor Polars.
_HOMES = {
    "estimate": "screen._estimation.libraries",
    "Library": "screen._libraries",
    "blend": "screen._blends",
    "fit_sphere": "screen._spheres",
    "fit_surface": "screen._surfaces.fitting",
    "tension": "screen._tension.against_air",
    "fit_equation_of_state": "screen._tension.equation_of_state",
    "validate": "screen._validation.summary",
    "selective": "screen._separation",
    "report": "screen._report.page",
    "read_library": "screen._libraries",
    "write": "screen._jobs.writing",
    "verify": "screen._jobs.verification",
    "matrix": "screen._queries.dense",
    "scan": "screen._queries.lazy",
    "top": "screen._queries.ranking",
}

__all__ = ["ScreenError", "ScreenWarning", *_HOMES]


def __dir__() -> list[str]:
    return [*__all__, "figures", "__version__"]


if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "figures":
            return _import_module("screen.figures")
        if name not in _HOMES:
            raise AttributeError(f"module 'screen' has no attribute {name!r}")
        globals()[name] = value = getattr(_import_module(_HOMES[name]), name)
        return value
