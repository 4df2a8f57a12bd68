"""Libraries for the tests of pages, and a reader of what a page holds."""

import json
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import polars as pl

SOLVENT_TESTS = Path(__file__).parents[3] / "sample_data" / "solvent_tests.csv"
LAB_TESTS = SOLVENT_TESTS.with_name("lab_tests.csv")
AWKWARD_NAMES = [
    "</script><img src=x onerror=alert(1)>",
    "<a href='x'>link</a> &amp; <b>bold</b>",
    "<!--<script>",
    "%{x} $\\alpha$ $title",
    "constructor",
    "__proto__",
]


def made_up(count, seed=0, **columns):
    random = np.random.default_rng(seed)
    table = pl.DataFrame(
        {
            "name": [f"substance {seed}.{row}" for row in range(count)],
            "delta_d": random.uniform(15, 20, count),
            "delta_p": random.uniform(0, 15, count),
            "delta_h": random.uniform(0, 15, count),
            "radius": random.uniform(5, 10, count),
            "gamma_dispersive": random.uniform(18, 45, count),
            "gamma_polar": random.uniform(0, 25, count),
        },
        schema_overrides={"name": pl.String},
    )
    return table.with_columns(pl.Series(name, values) for name, values in columns.items())


class Page(HTMLParser):
    """The elements, the visible text and the data of a written page."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self._open = [], "", None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self._open = dict(attributes).get("id", tag)

    def handle_data(self, text):
        if self._open == "data" and text.strip():
            self.data = json.loads(text)
        elif self._open not in ("script", "style"):
            self.text += text

    @property
    def solids(self):
        return {solid["name"]: solid for solid in self.data["solids"]}

    def shortlist(self, solid):
        columns = dict(
            zip((column["key"] for column in self.data["columns"]), self.solids[solid]["cells"], strict=True)
        )
        return columns | {"liquid": [self.data["liquids"][str(row)]["name"] for row in columns["liquid"]]}

    def chart(self):
        """The verdict and evidence of each charted pair of names."""
        chart, judgements = self.data["chart"], self.data["judgements"]
        return {
            (solid, self.data["liquids"][str(row)]["name"]): tuple(judgements[place].values())[:2]
            for row, line in zip(chart["liquids"], chart["cells"], strict=True)
            for solid, place in zip(self.solids, line, strict=True)
            if place is not None
        }

    def traces(self, figure):
        return [self.data["traces"][place] for place in figure["data"]]
