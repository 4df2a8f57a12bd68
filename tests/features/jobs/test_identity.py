"""Which runs count as the same job."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest

import screen
from screen._features.jobs import description
from screen._features.jobs.conditions import spelled
from tests.features.jobs.running import digests

STORED = Path(__file__).parent / "format_1"
NAMES = ["water", "acetone", "toluene", "ethanol", "hexane"]
# The samples were written by version 0.1.0, with these liquids and options.
RELEASED = {
    "dataset": ("builtin:common", {"liquid": ["acetone", "water"]}),
    "all_solvents": ("builtin:solvents", {"columns": ["liquid"], "where": "ra < 3"}),
    "listed": ("builtin:common", {"columns": ["ra"], "where": pl.col("liquid").is_in(NAMES)}),
}


@pytest.fixture
def later_version(monkeypatch):
    monkeypatch.setattr("screen._features.jobs.claiming.__version__", "9.0")


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_dataset_is_known_to_be_complete(name, tmp_path, later_version):
    liquids, options = RELEASED[name]
    folder = shutil.copytree(STORED / name, tmp_path / name)
    if isinstance(options.get("where"), pl.Expr) and pl.__version__ != "2.2.0":
        pytest.skip("the record holds a hash of Polars' own form of the expression")
    screen.write("builtin:polymers", liquids, folder, solid="PMMA", **options)
    assert (digests(folder), screen.verify(folder)["parts"]) == (digests(STORED / name), 1)
    assert (folder / "_manifest.json").read_bytes() == (STORED / name / "_manifest.json").read_bytes()


def test_a_built_in_that_has_grown_is_mentioned_and_never_mixed_in(tmp_path, later_version):
    liquids, options = RELEASED["all_solvents"]
    folder = shutil.copytree(STORED / "all_solvents", tmp_path / "out")
    with pytest.warns(screen.ScreenWarning, match=r"builtin:solvents as of hsp-screen 0\.1\.0"):
        screen.write("builtin:polymers", liquids, folder, solid="PMMA", **options)
    for other in ({"solid": "PS"}, {"solid": "PMMA", "liquid": "water"}, {"solid": "PMMA", "exclude": "water"}, {}):
        with pytest.raises(screen.ScreenError, match="another job"):
            screen.write("builtin:polymers", liquids, folder, **options, **other)
    (folder / "part-000000.parquet").unlink()
    with pytest.raises(screen.ScreenError, match="begun by"):
        screen.write("builtin:polymers", liquids, folder, solid="PMMA", **options)


@pytest.mark.parametrize(
    "condition",
    [
        lambda names: pl.col("liquid").is_in(names),
        lambda names: (pl.col("ra") < 5) & ~pl.col("liquid").is_in(pl.Series(names).implode()),
        lambda names: pl.col("liquid").str.contains_any(names),
    ],
)
def test_the_order_of_a_set_is_no_part_of_a_job(condition):
    assert spelled(condition(NAMES)) == spelled(condition(NAMES[::-1])) != spelled(condition([*NAMES[1:], "xylene"]))


def test_the_choice_of_liquids_is_on_record(tmp_path):
    screen.write("18,1,1", "builtin:common", tmp_path, max_hazard="low")
    assert json.loads((tmp_path / "_manifest.json").read_bytes())["options"]["max_hazard"] == "low"


def test_a_fingerprint_is_the_same_in_pieces(tmp_path, monkeypatch):
    liquids = pl.DataFrame({"name": NAMES, "delta_d": 16.0, "lot": ["é", None, "", "a long lot number", None]})
    screen.write("18,1,1", liquids, tmp_path, columns=["liquid_lot"])
    before = digests(tmp_path)
    monkeypatch.setattr(description, "_HASHED_ROWS", 2)
    screen.write("18,1,1", liquids, tmp_path, columns=["liquid_lot"])
    assert digests(tmp_path) == before
    with pytest.raises(screen.ScreenError, match="different liquids"):
        screen.write("18,1,1", liquids.fill_null(""), tmp_path, columns=["liquid_lot"])
