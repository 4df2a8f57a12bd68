import pytest

import screen
from screen._reading.formats import sdf

Chem = pytest.importorskip("rdkit.Chem")


def record(smiles, title="", write=Chem.MolToMolBlock, **fields):
    data = "".join(f">  <{header}>  (1)\n{value}\n\n" for header, value in fields.items())
    return f"{title}{write(Chem.MolFromSmiles(smiles))}{data}$$$$\n"


def read(tmp_path, text, name="few.sdf"):
    (path := tmp_path / name).write_bytes(text.encode())
    return screen.estimate(path)


@pytest.mark.parametrize("name", ["few.sdf", "few.txt"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_row_for_each_record(tmp_path, name, newline):
    text = record("CCO", "ethanol", CAS="64-17-5", delta_d=15.8) + record(
        "COc1ccccc1", "anisole", Chem.MolToV3KMolBlock
    )
    table = read(tmp_path, text.replace("\n", newline), name)
    assert table.select("name", "cas", "smiles", "delta_d").rows() == [
        ("ethanol", "64-17-5", "CCO", 15.8),
        ("anisole", None, "COc1ccccc1", 18.57),
    ]


@pytest.mark.parametrize("tidy", [str, str.strip, "\n\n{}\n\n".format])
def test_blank_titles_and_blank_lines(tmp_path, tidy):
    assert read(tmp_path, tidy(record("CCO") + record("CC")))["smiles"].to_list() == ["CCO", "CC"]


def test_a_field_of_names_wins_over_the_title(tmp_path):
    assert read(tmp_path, record("CCO", "702", Name="ethanol")).select("name", "title").row(0) == ("ethanol", 702)


def test_brackets_make_a_repeat_unit(tmp_path):
    table = read(tmp_path, record("COCCOC |Sg:n:2,3,4:n:ht|", "PEO"))
    assert table.select("delta_d", "delta_p", "delta_h").row(0) == (17.13, 7.94, 9.93)


def test_a_damaged_record_keeps_its_row(tmp_path):
    with pytest.warns(screen.ScreenWarning, match="damaged structure: record 2"):
        table = read(tmp_path, record("CCO", "whole") + record("CCCO", "cut short")[:150])
    assert table.select("name", "estimated").rows() == [("whole", True), ("cut short", False)]


def test_without_rdkit_the_fields_are_still_read(tmp_path, monkeypatch):
    monkeypatch.setattr(sdf, "find_spec", lambda name: None)
    (path := tmp_path / "one.mol").write_text(record("CCO", "mine", delta_d=15.8, delta_p=8.8, delta_h=19.4))
    with pytest.warns(screen.ScreenWarning, match=r"hsp-screen\[smiles\]"):
        assert screen.read_library(path).table.select("name", "delta_h").rows() == [("mine", 19.4)]


def test_a_table_with_the_wrong_extension_is_refused(tmp_path):
    with pytest.raises(screen.ScreenError, match="not SDF"):
        read(tmp_path, "name,smiles\nethanol,CCO\n")
