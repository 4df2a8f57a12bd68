"""Rewrite the tables of docs/accuracy.md from `screen.validate()`: python -m tools.update_accuracy"""

from pathlib import Path

import polars as pl

import screen
from screen._features.validation.sections import sections

PAGE = Path(__file__).parent.parent / "docs" / "accuracy.md"
MARK = "<!-- Everything below is written by tools/update_accuracy.py. -->\n"


def tables(rows: pl.DataFrame) -> str:
    lines = []
    for title, table, notes in sections(rows):
        cells = [
            [{True: "yes", False: "no"}[cell] if isinstance(cell, bool) else str(cell) for cell in row]
            for row in table.rows()
        ]
        grid = [[column.replace("_", " ") for column in table.columns], ["---"] * table.width, *cells]
        lines += ["", f"## {title}", "", *(f"| {' | '.join(row)} |" for row in grid), *([""] * bool(notes)), *notes]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    prose = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(prose + MARK + tables(screen.validate()), encoding="utf-8")
