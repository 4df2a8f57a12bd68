import polars as pl
import pytest

from screen import read_library
from screen._reading.sources import load_library
from screen._reading.values.measured import measured_angles, measured_numbers
from screen._substances.library import shown_row

DROPS = "PE,96,52\nPS,91,35\n"
HANSEN_ROWS = "acetone,15.5,10.4,7.0\ntoluene,18.0,1.4,2.0\n"


@pytest.fixture
def sheet(save):
    return lambda text: load_library(save(text), look_up=False, measured=True)


@pytest.mark.parametrize("label", ["Sample", "Probe Nr.", ""])
@pytest.mark.parametrize(
    ("above", "below", "headers"),
    [
        ("Table 2. Contact angles,,\n", "", ["Water", "DIM"]),
        ("Table 2,Contact angles,\n\n", "", ["Water", "DIM"]),
        ("Operator,JD,\nTemperature,23,\n", "", ["Water", "DIM"]),
        ("Date,2024-01-05,Room 4\nHumidity,45,%\n\n", "", ["Water", "DIM"]),
        ("text,numeric,numeric\n", "", ["Water", "DIM"]),
        ("", "string,float64,float64\n", ["Water", "DIM"]),
        ("", "-,°,[deg]\n", ["Water (°)", "DIM (deg)"]),
        ("", "<chr>,<dbl>,<dbl>\nunit,rad,rad\n", ["Water (rad)", "DIM (rad)"]),
        ("", ",,EUR\n", ["Water", "DIM"]),
        (",rad,rad\n", "", ["Water (rad)", "DIM (rad)"]),
        ("", ",advancing,static\n", ["Water advancing", "DIM static"]),
    ],
)
def test_captions_types_and_units_are_no_data(label, above, below, headers, sheet):
    table = sheet(f"{above}{label},Water,DIM\n{below}{DROPS}").table
    assert table.select("name", *headers).rows() == [("PE", 96, 52), ("PS", 91, 35)]


@pytest.mark.parametrize("header", ["Sample,Water,,DIM,\n,L,R,L,R\n", ",Water,,DIM,\nSample,L,R,L,R\n"])
def test_a_merged_header_names_each_of_its_columns(header, sheet):
    assert sheet(header + "PE,96,97,52,53\n").table.columns == ["name", "Water L", "Water R", "DIM L", "DIM R"]


@pytest.mark.parametrize(
    "header",
    [
        "Solvent,dD,dP,dH\ntype,numeric,numeric,numeric\n",
        "Solvent,dD,dP,dH\nname of liquid,dispersion part,polar part of it,bonding part\n",
        ",MPa^0.5,MPa^0.5,MPa^0.5\nSolvent,dD,dP,dH\n",
    ],
)
def test_a_library_may_describe_its_columns(header, save):
    assert read_library(save(header + HANSEN_ROWS)).table["delta_p"].to_list() == [10.4, 1.4]


def test_a_unit_over_a_group_of_columns_holds_for_each(save):
    table = read_library(save("Sample,Surface energy (mN/m),,\n,Total,Dispersive,Polar\nPE,33,32,1\n")).table
    assert table.to_dicts() == [{"name": "PE", "surface_tension": 33, "gamma_dispersive": 32, "gamma_polar": 1}]


@pytest.mark.parametrize("first", ["water,miscible,miscible,miscible", "oil,>100,>100,>100", "oil,n.d.,-,n/a"])
def test_a_first_row_of_results_in_words_stays(first, sheet):
    assert len(sheet(f"Solvent,A,B,C\n{first}\nhexane,1,2,3\ntoluene,4,5,6\n")) == 3


@pytest.mark.parametrize("labels", ["Mean|SD", "Average:|Std. Dev.|n", "min|max|avg (°)|STDEV.S", "A mean|A s.d."])
def test_summary_rows_are_left_out(labels, sheet, notices):
    summaries = "".join(f"{label},7,7\n" for label in labels.split("|"))
    library = sheet(f"Drop,Water,DIM\n1,78.4,44.2\n{summaries}2,79.0,45.0\n")
    assert library.table.select("Drop", "Water").rows() == [(1, 78.4), (2, 79.0)]
    assert shown_row(library, 1) == 3 + summaries.count("\n")
    assert "summary rows: row 3" in notices()


def test_means_stay_where_there_are_no_single_drops(sheet):
    table = sheet("Sample,Statistic,Water\nA,drop,78\nA,mean,78\nA,SD,1\nB,mean,90\nB,SD,2\n").table
    assert table["Water"].to_list() == [78, 90]
    assert sheet("Sample,Water\nA mean,78\nA SD,1\n").table["Water"].to_list() == [78]


def test_samples_and_remarks_that_resemble_summaries_stay(sheet, notices):
    assert len(sheet("Sample,Water,Note,By\nMax,78,,JD\nSD 30,80,mean of three,JD\nPE-SD,70,,JD\nN,60,,JD\n")) == 4
    assert len(sheet("Sample,Water\nStd,78\nPE average MW,80\n")) == 2
    assert notices() == ""


def test_a_mean_may_carry_its_spread():
    cells = ["78.4 (1.2)", "78.4° ± 1.2°", "78,4 +/- 1,2", "78.4 (SD 1.2, n = 5)", "78.4±1.2 (n=3)", "78.4", "(3)", "-"]
    values, spreads, unreadable = measured_angles(pl.Series(cells), "Water")
    assert values.to_list() == [78.4] * 6 + [None] * 2
    assert spreads.to_list() == [1.2] * 5 + [None] * 3
    assert unreadable.to_list() == [6]
    assert measured_numbers(pl.Series(["12 % (2)", "3"]), "%").values.to_list() == [12, 3]


@pytest.mark.parametrize(("cell", "header"), [(1.368, "Angle (rad)"), ("1.368 rad", "CA"), ("78.38°", "theta_radians")])
def test_radians_become_degrees(cell, header):
    assert measured_angles(pl.Series([cell]), header).values[0] == pytest.approx(78.38, abs=0.01)
    assert measured_angles(pl.Series([1.368]), "Angle (grad)").values[0] == 1.368


@pytest.mark.parametrize(
    ("volumes", "last"),
    [
        (["74.0", "106.8", "131,6", "58.515"], 58.515),
        (["74", "131,6", "58.515"], 58.515),
        (["74.0", "1,5", "2.5", "1,412"], None),
    ],
)
def test_a_stray_decimal_comma_spoils_no_other_cell(volumes, last, save):
    rows = "".join(f'a,15.5,10.4,7.0,"{volume}"\n' for volume in volumes)
    assert read_library(save("Name,D,P,H,MVol\n" + rows)).table["molar_volume"][-1] == last


@pytest.mark.parametrize(
    "caption", ["Table S1. Solubility of PLA\n", "Polymer:,PLA\nDate:,2024-01-02\n", "Material,PLA,Density,1.24\n\n"]
)
def test_a_caption_may_stand_above_results_in_words(caption, sheet):
    table = sheet(f"{caption}Solvent,Result\nacetone,soluble\nwater,insoluble\n").table
    assert table.rows() == [("acetone", "soluble"), ("water", "insoluble")]


def test_numbers_may_head_replicates_and_name_samples(sheet):
    assert sheet("Sample,1,2,3\nA,70,71,72\n").table.to_dicts() == [{"name": "A", "1": 70, "2": 71, "3": 72}]
    assert sheet(",Water,DIM\nPolymer 1,70,40\nPolymer 2,80,50\n").table["Water"].to_list() == [70, 80]
