"""On a terminal the answer comes first, and then only the notices that it has not made needless."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Footnotes:
    # Patterns for what the table and its footer say themselves.
    needless: list[str] = field(default_factory=list)


@contextmanager
def footnotes(are_held: bool = True) -> Iterator[Footnotes]:
    notes = Footnotes()
    if not are_held:
        yield notes
        return
    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            yield notes
    finally:
        for warning in held:
            message = str(warning.message)
            for pattern in notes.needless:
                message = re.sub(pattern, "", message)
            if message:
                warnings.warn(message, warning.category, stacklevel=1)
