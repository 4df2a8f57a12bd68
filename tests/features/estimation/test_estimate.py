import sys

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._cli.main import run
from screen._features.estimation import libraries

pytest.importorskip("rdkit")

HANSEN = ["delta_d", "delta_p", "delta_h"]
SAMPLE = "sample_data/structures.csv"


def estimated(*smiles, **columns):
    return screen.estimate(pl.DataFrame({"smiles": list(smiles), **columns}))


def test_an_estimate_is_marked_as_one():
    # Heptyl propionate is not among the training compounds; its density of 0.868 gives 198 cm³/mol.
    row = estimated("CCCCCCCOC(=O)CC").row(0, named=True)
    assert [row[name] for name in HANSEN] == pytest.approx([15.8, 3.5, 5.0], abs=1.0)
    assert row["molar_volume"] == pytest.approx(198, rel=0.02)
    assert (row["estimated"], row["molar_volume_estimated"], row["outside_domain"]) == (True, True, False)
    assert 0.5 < row["estimate_uncertainty"] < 3
    assert row["hansen_source"].startswith("estimated")


def test_the_numbers_of_model_1_stay():
    table = estimated("CCO", "*CCO*", "*CC(*)c1ccccc1", "*CC*")
    assert table.select(*HANSEN, "molar_volume", "estimate_uncertainty").rows() == [
        (15.76, 8.7, 19.2, 56.96, 2.86),
        (17.13, 7.94, 9.93, 39.08, 7.49),
        (19.54, 1.95, 3.95, 97.83, 7.11),
        (16.97, 2.12, 3.44, 33.97, 7.09),
    ]


def test_given_values_are_kept_and_only_gaps_are_filled():
    table = estimated(
        *["CCO", "CCO", "CCO", "not a structure"],
        delta_d=[1.0, 1.0, None, 1.0],
        delta_p=[2.0, None, None, 2.0],
        delta_h=[3.0, 3.0, None, 3.0],
        molar_volume=[None, 4.0, None, 4.0],
        supplier=list("abcd"),
    )
    guess = table.row(2, named=True)
    assert table.select(*HANSEN, "molar_volume", "estimated", "molar_volume_estimated").gather([0, 1, 3]).rows() == [
        (1, 2, 3, guess["molar_volume"], False, True),
        (1, guess["delta_p"], 3, 4, True, False),
        (1, 2, 3, 4, False, False),
    ]
    assert table["estimate_uncertainty"].is_null().to_list() == [True, False, False, True]
    assert table["hansen_source"][1].startswith("delta_p estimated")
    assert table["supplier"].to_list() == list("abcd")


def test_no_name_is_looked_up():
    table = estimated("CCCCCC", None, name=["water", "acetone"], cas=["7732-18-5", "67-64-1"])
    assert table["delta_h"].to_list() == [pytest.approx(0, abs=1), None]


def test_failures_keep_their_rows_and_share_one_notice():
    with pytest.warns(screen.ScreenWarning, match="No estimate for 2 rows, first 'brine'") as notices:
        table = estimated("CCO", "[Na+].[Cl-]", "C1", name=["ethanol", "brine", "typo"])
    assert [notice.filename for notice in notices] == [__file__]
    assert table["estimate_note"].to_list() == [None, "salt or mixture", "invalid SMILES"]
    assert table["estimated"].to_list() == [True, False, False]
    assert table.select(*HANSEN, "molar_volume", "estimate_uncertainty").null_count().row(0) == (2,) * 5


def test_unfamiliar_structures_are_flagged_and_less_certain():
    with pytest.warns(screen.ScreenWarning, match="unlike the training compounds: 2 rows"):
        table = estimated("CCCCCCCCCCCCCCO", "[N-]=[N+]=Nc1nnnn1N=[N+]=[N-]", "FB(F)F")
    assert table["outside_domain"].to_list() == [False, True, True]
    assert table["estimate_uncertainty"][1] > 2 * table["estimate_uncertainty"][0]


def test_a_polymer_is_called_rough_however_its_unit_is_written():
    with pytest.warns(screen.ScreenWarning, match="Polymer estimates .* are rough"):
        table = estimated("*CC(c1ccccc1)*", "*CC(c1ccccc1)CC(c1ccccc1)*")
    assert table.select(HANSEN).row(0) == table.select(HANSEN).row(1)
    assert table["molar_volume"].to_list() == pytest.approx([99, 198], rel=0.03)  # 104.15 g/mol at 1.05 g/cm³
    assert table["estimate_uncertainty"].min() > 6
    assert table["estimate_note"].str.contains("rough").all()


@pytest.mark.parametrize("smiles", [[], [None], ["?"]])
def test_nothing_to_estimate_gives_the_same_columns(smiles):
    table = screen.estimate(pl.DataFrame({"smiles": smiles}, schema={"smiles": pl.String}))
    assert (table.height, table.schema) == (len(smiles), estimated("CCO").schema)


def test_chunks_and_batches_change_nothing(monkeypatch):
    whole = screen.estimate(SAMPLE)
    monkeypatch.setattr(libraries, "_CHUNK_ROWS", 4)
    monkeypatch.setattr(libraries, "_BATCH_ROWS", 3)
    assert [chunk.height for chunk in libraries.estimated_chunks(SAMPLE)] == [4, 4, 1]
    assert_frame_equal(screen.estimate(SAMPLE), whole)


def test_a_missing_smiles_column_is_refused():
    with pytest.raises(screen.ScreenError, match="no 'smiles' column"):
        screen.estimate(pl.DataFrame({"name": ["a"], "delta_d": [17.0]}))


def test_a_missing_rdkit_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdkit", None)
    with pytest.raises(screen.ScreenError, match=r'pip install "hsp-screen\[smiles\]"'):
        screen.estimate(SAMPLE)


@pytest.mark.parametrize("extension", ["csv", "parquet"])
def test_the_command_writes_a_library_whose_marks_survive_a_second_run(tmp_path, extension, capsys):
    path = tmp_path / f"estimated.{extension}"
    assert run(["estimate", SAMPLE, "-o", str(path)]) == 0
    assert "choline chloride" in capsys.readouterr().err
    assert_frame_equal(screen.estimate(path), screen.estimate(SAMPLE), check_column_order=False)


def test_the_result_can_be_screened():
    best = screen.top("18.0,14.0,6.0", screen.estimate(SAMPLE), by="ra", k=1, columns=["liquid", "liquid_estimated"])
    assert best.select("liquid", "liquid_estimated").row(0) == ("gamma-valerolactone", True)


@pytest.mark.parametrize("header", ["", "SMILES\tName\n"])
def test_a_smi_file_is_read(tmp_path, header):
    (path := tmp_path / "few.smi").write_text(f"{header}CCOC(C)=O\tethyl acetate\r\n\nC1COCCO1\t1,4-dioxane\nCCO\n")
    assert screen.estimate(path).select("name", "smiles", "estimated").rows() == [
        ("ethyl acetate", "CCOC(C)=O", True),
        ("1,4-dioxane", "C1COCCO1", True),
        ("#2", "CCO", True),
    ]


@pytest.mark.parametrize("kind", [pl.String, pl.Categorical])
def test_parquet_in_chunks_gives_what_text_gives(tmp_path, monkeypatch, kind):
    expected = screen.estimate(SAMPLE)
    pl.read_csv(SAMPLE).cast({"smiles": kind}).write_parquet(path := tmp_path / "structures.parquet", row_group_size=2)
    monkeypatch.setattr(libraries, "_CHUNK_ROWS", 4)
    assert_frame_equal(screen.estimate(path), expected)


def test_the_readers_options_apply(tmp_path, cli):
    xlsxwriter = pytest.importorskip("xlsxwriter")
    table = pl.DataFrame({"Compound": ["a", "b"], "Drawn": ["CCO", "CCCO"], "bp": [351.15, 370.15]})
    with xlsxwriter.Workbook(path := tmp_path / "plans.xlsx") as book:
        table.head(1).write_excel(book, "Old")
        table.write_excel(book, "New")
    status, out, _ = cli("estimate", path, "--sheet", "New", "--map", "smiles=Drawn", "--units", "boiling_point=K")
    result = pl.read_csv(out.encode())
    assert status == 0 and result["estimated"].to_list() == [True, True]
    assert result["boiling_point"].to_list() == pytest.approx([78, 97])


def test_screening_bare_structures_points_to_estimate(tmp_path):
    (path := tmp_path / "new.csv").write_text("name,smiles\nP1,*CC(*)CCF\n")
    with pytest.raises(screen.ScreenError, match=r"hsp-screen estimate .*new\.csv"):
        screen.top(path, "builtin:common")
