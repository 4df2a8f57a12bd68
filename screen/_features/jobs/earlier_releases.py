"""Know a dataset from an earlier release for the same job, though the built-in libraries have since grown."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.screen import Screen
from screen._features.jobs.conditions import spelled_as_given
from screen._features.jobs.description import fingerprint, identity

# A built-in's rows keep their names and positions, and new ones go at the end.
_BUILT_IN_ROWS = {
    "0.1.0": {
        "builtin:common": 94,
        "builtin:solvents": 772,
        "builtin:compounds": 1162,
        "builtin:polymers": 55,
        "builtin:surfaces": 21,
    }
}


def differences(earlier: Mapping[str, Any], description: Mapping[str, Any], screen: Screen) -> list[str]:
    """What makes this another job than the earlier one."""
    old, new = identity(earlier), identity(description)
    if isinstance(screen.where, pl.Expr) and old["where"] == spelled_as_given(screen.where):
        new["where"] = old["where"]
    released = _BUILT_IN_ROWS.get(earlier.get("product_version", ""), {})
    for role, source in screen.chunks.items():
        side, label = f"{role}s", source.selection.stream.label
        stored = earlier["inputs"][side]
        if stored["source"] == label and label in released and _is_same_choice(stored, source, released[label]):
            new[side] = old[side]
    return [key for key in {**old, **new} if old.get(key) != new.get(key)]


def _is_same_choice(stored: Mapping[str, Any], source: Chunks, released_rows: int) -> bool:
    """Whether both take the whole library, or else the same of the rows that it had then."""
    if source.selection.chosen is not None:
        return False
    if stored["rows"] == released_rows and source.size == source.selection.stream.rows:
        return True
    old_places = range(int(np.searchsorted(source.whole().rows, released_rows)))
    return bool(stored["fingerprint"] == fingerprint(source, places=old_places))
