"""Screen solids against liquids: which wets, dissolves, sticks to or spares which."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from screen._runtime import forks as _forks  # noqa: F401 (its hook must be in place before any fork)
from screen._runtime.errors import ScreenError as ScreenError
from screen._runtime.errors import ScreenWarning as ScreenWarning
from screen._runtime.version import __version__ as __version__

if _TYPE_CHECKING:
    from screen._engine.ranking.best_pairs import top as top
    from screen._engine.results.dense import matrix as matrix
    from screen._engine.results.lazy import scan as scan
    from screen._features.blends import blend as blend
    from screen._features.comparison.side_by_side import pair as pair
    from screen._features.estimation.libraries import estimate as estimate
    from screen._features.jobs.verification import verify as verify
    from screen._features.jobs.writing import write as write
    from screen._features.questions.dissolving import dissolve as dissolve
    from screen._features.questions.replacing import replace as replace
    from screen._features.questions.resisting import resist as resist
    from screen._features.report.page import report as report
    from screen._features.separation import selective as selective
    from screen._features.spheres import fit_sphere as fit_sphere
    from screen._features.surfaces.fitting import fit_surface as fit_surface
    from screen._features.tension.against_air import tension as tension
    from screen._features.tension.equation_of_state import fit_equation_of_state as fit_equation_of_state
    from screen._features.validation.summary import validate as validate
    from screen._reading.sources import read_library as read_library
    from screen._substances.library import Library as Library

# Loaded on first use, so that `--help` and `import screen` pay for neither Numba nor Polars.
_HOMES = {
    "estimate": "screen._features.estimation.libraries",
    "Library": "screen._substances.library",
    "blend": "screen._features.blends",
    "pair": "screen._features.comparison.side_by_side",
    "fit_sphere": "screen._features.spheres",
    "fit_surface": "screen._features.surfaces.fitting",
    "tension": "screen._features.tension.against_air",
    "fit_equation_of_state": "screen._features.tension.equation_of_state",
    "validate": "screen._features.validation.summary",
    "selective": "screen._features.separation",
    "report": "screen._features.report.page",
    "read_library": "screen._reading.sources",
    "write": "screen._features.jobs.writing",
    "verify": "screen._features.jobs.verification",
    "matrix": "screen._engine.results.dense",
    "scan": "screen._engine.results.lazy",
    "top": "screen._engine.ranking.best_pairs",
    "dissolve": "screen._features.questions.dissolving",
    "resist": "screen._features.questions.resisting",
    "replace": "screen._features.questions.replacing",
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
