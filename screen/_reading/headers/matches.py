"""What has been decided about a source's columns."""

from dataclasses import dataclass, field

from screen._substances.units import Unit


@dataclass
class Matches:
    sources: dict[str, str] = field(default_factory=dict)  # canonical column -> the source's column
    units: dict[str, Unit] = field(default_factory=dict)  # as the headers state them
    unsettled: dict[str, str] = field(default_factory=dict)  # canonical column -> why no column became it
    also_carried: set[str] = field(default_factory=set)  # became a canonical column, and stay under their header too
    set_aside: set[str] = field(default_factory=set)  # would be taken for a column that the user ruled out
