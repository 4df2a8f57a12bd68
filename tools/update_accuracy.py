"""Rewrite the models' errors and the manual's tables from `screen.validate()`: python -m tools.update_accuracy"""

import json
from collections.abc import Iterable
from pathlib import Path

import polars as pl

import screen
from screen._features.validation.pooled import ALL, FROM_COMPONENTS, NONPOLAR, POLAR, POLYMERS, UNANCHORED
from screen._features.validation.sections import Section, details, headlines
from screen._models import accuracy
from screen._models.registry import MODEL_NAMES

_DOCS = Path(__file__).parent.parent / "docs"
PAGES = {_DOCS / "accuracy.md": headlines, _DOCS / "reproduction.md": details}
_START, _END = "<!-- The tables are written by tools/update_accuracy.py. -->\n", "<!-- End of the tables. -->\n"


def with_tables(page: str, sections: Iterable[Section]) -> str:
    lines = []
    for title, table, notes in sections:
        grid = [[column.replace("_", " ") for column in table.columns], ["---"] * table.width]
        grid += [[_cell(value) for value in row] for row in table.rows()]
        lines += ["", f"## {title}", "", *(f"| {' | '.join(row)} |" for row in grid), *([""] * bool(notes)), *notes]
    return page.partition(_START)[0] + _START + "\n".join(lines) + "\n\n" + _END + page.partition(_END)[2]


def _cell(value: object) -> str:
    return ("no", "yes")[value] if isinstance(value, bool) else "–" if value is None else str(value)


def model_errors(rows: pl.DataFrame) -> dict[str, accuracy.Errors]:
    def errors(model: str) -> accuracy.Errors:
        def figure(column: str = "mae", **which: str) -> float | None:
            found = rows.filter(against="experiment", model=model, **which)[column].drop_nulls()
            return round(found[0], 2) if len(found) else None

        return accuracy.Errors(
            angle_on_polymers=figure(source=ALL, library=POLYMERS),
            angle_on_surfaces=figure(source=ALL, library="builtin:surfaces"),
            angle_without_tension=figure(source=UNANCHORED),
            angle_from_components=figure(source=FROM_COMPONENTS),
            angle_on_molecular_solids=figure(source="Bahramian 2", quantity="contact angle"),
            angle_after_fit=figure(quantity="angle after fit surface"),
            angles_in_sample=bool(rows.filter(against="experiment", model=model, unit="°")["in_sample"][0]),
            with_nonpolar_liquid=figure(source=NONPOLAR),
            with_polar_liquid=figure(source=POLAR),
            cosine_margin=figure("cosine_margin", source=ALL),
            cosine_margin_without_tension=figure("cosine_margin", source=UNANCHORED),
        )

    return {model: errors(model) for model in MODEL_NAMES}


if __name__ == "__main__":
    rows = screen.validate()
    known = {
        model: {name: figure for name, figure in errors._asdict().items() if figure is not None}
        for model, errors in model_errors(rows).items()
    }
    accuracy.FILE.write_text(json.dumps(known, indent=2) + "\n", encoding="utf-8")
    for page, sections in PAGES.items():
        page.write_text(with_tables(page.read_text(encoding="utf-8"), sections(rows)), encoding="utf-8")
