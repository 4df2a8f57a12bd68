"""One reading of one source: what the user asked for, and the account of what was done."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from screen._runtime.errors import InputError, notice

Side = Literal["solid", "liquid"] | None


@dataclass
class Reading:
    label: str
    is_file: bool = False
    sheet: str | int | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    side: Side = None  # what the rows stand as; it decides a name such as PC
    measured: bool = False  # the rows are tests or drops

    facts: dict[str, str] = field(default_factory=dict)  # format, encoding, sheet and the like
    title: str = ""  # the lone cell above the header
    headers: list[str] = field(default_factory=list)  # in the order of the source
    columns: list[tuple[str, str, str]] = field(default_factory=list)  # as written, as read, conversion
    notes: dict[str, str] = field(default_factory=dict)  # by topic, so that a stream says each thing once
    details: list[str] = field(default_factory=list)  # single rows, which `hsp-screen library` lists
    shown_rows: range | pl.Series = range(0)  # for messages about a row once the raw table is gone
    _announced: set[str] = field(default_factory=set)

    def note(self, topic: str, message: str) -> None:
        self.notes.setdefault(topic, f"{self.label}: {message}")

    def announce(self) -> None:
        """Give the notices that have not been given yet."""
        for topic, message in list(self.notes.items()):
            if topic not in self._announced:
                self._announced.add(topic)
                notice(message)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.label}: {message}")

    def remedy(self, option: str, *values: str) -> str:
        """How to give a reader option, in words that also hold for the commands that have none."""
        if option == "map":
            named = {value.partition("=")[0] for value in values}
            values = (*(f"{key}={header}" for key, header in self.mapping.items() if key not in named), *values)
        if self.is_file:
            flags = " ".join(f"--{option} {shlex.quote(value)}" for value in values)
            return f"hsp-screen library {shlex.quote(self.label)} {flags} -o clean.parquet"
        pairs = dict(value.split("=", 1) for value in values)
        return f"read_library(table, {'mapping' if option == 'map' else option}={pairs!r})"
