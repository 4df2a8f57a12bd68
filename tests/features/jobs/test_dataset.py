import json
import logging
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from tests.engine.cases import awkward
from tests.features.jobs.running import digests, parts

SOLIDS, LIQUIDS = awkward(20, 1, "solid"), awkward(50, 2, "liquid", "gaps")
STORED = Path(__file__).parent / "format_1"


@pytest.fixture
def folder(tmp_path, tune):
    tune(LEAST_ROWS=200)
    screen.write(SOLIDS, LIQUIDS, tmp_path / "out")
    return tmp_path / "out"


def inodes(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in parts(folder)}


def test_parts_do_not_depend_on_threads_or_the_input_format(folder, tmp_path):
    LIQUIDS.write_parquet(tmp_path / "liquids.parquet")
    screen.write(SOLIDS, tmp_path / "liquids.parquet", tmp_path / "again", threads=5)
    assert digests(tmp_path / "again") == digests(folder)
    assert screen.verify(folder) == {
        "parts": 5,
        "rows": 1000,
        "bytes": sum(part.stat().st_size for part in parts(folder)),
    }


def test_a_long_liquid_side_is_cut_too(tmp_path, tune):
    tune(LEAST_ROWS=15)
    screen.write(SOLIDS[:3], LIQUIDS, tmp_path / "out")
    assert len(parts(tmp_path / "out")) == 12
    assert_frame_equal(pl.read_parquet(parts(tmp_path / "out")), screen.scan(SOLIDS[:3], LIQUIDS).collect())


def test_only_missing_and_damaged_parts_are_redone(folder, cli):
    whole, before, (gone, short, swapped, kept, _) = digests(folder), inodes(folder), parts(folder)
    gone.unlink()
    short.write_bytes(short.read_bytes()[:-100])
    shutil.copy(kept, swapped)
    status, _, message = cli("verify", folder)
    assert status == 1
    assert f"missing: {gone.name}" in message and f"unreadable: {short.name}" in message and swapped.name in message
    screen.write(SOLIDS, LIQUIDS, folder)
    assert digests(folder) == whole
    assert [name for name, inode in inodes(folder).items() if inode != before[name]] == [
        gone.name,
        short.name,
        swapped.name,
    ]
    assert cli("verify", folder).status == 0


def test_a_changed_bit_is_found_anywhere(folder):
    part = parts(folder)[1]
    sound = part.read_bytes()
    for at in [0, len(sound) - 1, *np.random.default_rng(0).integers(0, len(sound), 150)]:
        part.write_bytes(sound[:at] + bytes([sound[at] ^ 4]) + sound[at + 1 :])
        with pytest.raises(screen.ScreenError, match=part.name):
            screen.verify(folder)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"liquids": LIQUIDS.with_columns(pl.col("delta_h") + 1e-9)}, "liquids"),
        ({"solids": SOLIDS.with_columns(pl.col("name") + "x")}, "solids"),
        ({"params": {"tau": 0.03}}, "params"),
        ({"where": pl.col("ra") < 5}, "where"),
        ({"precision": 64}, "precision"),
    ],
)
def test_another_job_is_refused(folder, change, named):
    before = inodes(folder)
    with pytest.raises(screen.ScreenError, match=f"different {named}.*--overwrite"):
        screen.write(**{"solids": SOLIDS, "liquids": LIQUIDS, "path": folder} | change)
    assert inodes(folder) == before


def test_overwrite_removes_only_our_own_files(folder):
    (folder / "notes.txt").write_text("mine")
    SOLIDS.write_parquet(folder / "mine.parquet")
    with pytest.warns(screen.ScreenWarning, match="mine.parquet"):
        screen.write(SOLIDS[:2], LIQUIDS, folder, overwrite=True)
    assert [part.name for part in parts(folder)] == ["mine.parquet", "part-000000.parquet"]
    assert (folder / "notes.txt").read_text() == "mine"
    with pytest.raises(screen.ScreenError, match=r"Not from this job.*mine\.parquet"):
        screen.verify(folder)


@pytest.mark.parametrize(("name", "overwrite"), [("mine.parquet", False), ("part-000000.parquet", True)])
def test_a_folder_of_other_parquet_files_is_refused(name, overwrite, tmp_path):
    SOLIDS.write_parquet(tmp_path / name)
    with pytest.raises(screen.ScreenError, match="no job wrote"):
        screen.write(SOLIDS, LIQUIDS, tmp_path, overwrite=overwrite)
    assert_frame_equal(pl.read_parquet(tmp_path / name), SOLIDS)


def test_a_lost_manifest_costs_no_work(folder):
    before = inodes(folder)
    (folder / "_manifest.json").write_text("{")
    with pytest.raises(screen.ScreenError, match="Remove it"):
        screen.verify(folder)
    (folder / "_manifest.json").unlink()
    with pytest.raises(screen.ScreenError, match="another job"):
        screen.write(SOLIDS[:4], LIQUIDS, folder)
    screen.write(SOLIDS, LIQUIDS, folder)
    assert (inodes(folder), screen.verify(folder)["rows"]) == (before, 1000)


@pytest.mark.parametrize(
    ("change", "message"), [({"format_version": 99}, "Upgrade"), ({"product_version": "0.0"}, "begun by")]
)
def test_another_version_is_not_mixed_in(folder, change, message):
    manifest = folder / "_manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | change))
    parts(folder)[0].unlink()
    with pytest.raises(screen.ScreenError, match=message):
        screen.write(SOLIDS, LIQUIDS, folder)


def test_a_large_job_is_sized_first(tmp_path, tune, monkeypatch, caplog):
    tune(LARGE_PAIRS=1000)
    with caplog.at_level(logging.INFO, "screen"):
        screen.write(SOLIDS, LIQUIDS, tmp_path / "fits")
    assert "1,000 pairs: about " in caplog.text
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=2000))
    for name in ("out", "out.csv"):
        with pytest.raises(screen.ScreenError, match="2 kB free"):
            screen.write(SOLIDS, LIQUIDS, tmp_path / name)
    assert [entry.name for entry in tmp_path.iterdir()] == ["fits"]


@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
def test_a_ranking_goes_to_a_dataset(per, cli, tmp_path, tune):
    tune(LEAST_ROWS=20)
    sources = "builtin:polymers", "builtin:common"
    assert cli("top", *sources, "--per", per, "-k", 3, "-o", tmp_path).status == 0
    assert_frame_equal(pl.read_parquet(parts(tmp_path)), screen.top(*sources, per=per, k=3))
    assert (screen.verify(tmp_path)["parts"] > 1) == (per != "all")


def test_format_1_still_opens():
    assert screen.verify(STORED / "dataset")["rows"] == 2
    stored = [
        pl.read_parquet(parts(STORED / "dataset")),
        pl.read_parquet(STORED / "result.parquet"),
        pl.read_ipc(STORED / "result.arrow"),
    ]
    for frame in stored:
        assert frame.select("solid", "liquid").rows() == [("PMMA", "acetone"), ("PMMA", "water")]
        assert frame["ra"][0] == pytest.approx(6.3, abs=0.01)


@pytest.mark.parametrize("lots", [pl.col("lot") + 1, pl.col("lot").cast(pl.UInt64)])
def test_a_carried_column_of_other_values_or_type_is_another_job(lots, tmp_path):
    solids = SOLIDS.with_columns(lot=2**60)
    screen.write(solids, LIQUIDS, tmp_path, columns=["solid_lot"])
    with pytest.raises(screen.ScreenError, match="another job"):
        screen.write(solids.with_columns(lots), LIQUIDS, tmp_path, columns=["solid_lot"])


def test_a_part_cut_short_is_redone_without_the_manifest(folder):
    whole = digests(folder)
    (folder / "_manifest.json").unlink()
    parts(folder)[0].write_bytes(b"PAR1")
    screen.write(SOLIDS, LIQUIDS, folder)
    assert digests(folder) == whole
