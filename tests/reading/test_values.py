import polars as pl
import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library
from screen._substances.library import require_clean

SPHERE = pl.col("delta_d", "delta_p", "delta_h", "radius")


def column_of(cells, header="viscosity"):
    return read_library(pl.DataFrame({"delta_d": 15.0, header: cells})).table[:, -1].to_list()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["-", "N/A", "None", "", " ", "NaN", "n.d.", "2"], [None] * 7 + [2]),
        (["−0.3", "+2", "1.5E+01", "１５.５", " 7 ", "'3", ".5"], [-0.3, 2, 15, 15.5, 7, 3, 0.5]),
        (["0.89", "1,412", "1,234.5", "1 234.5", "1'234'567"], [0.89, 1412, 1234.5, 1234.5, 1234567]),
        (["0,89", "1,412", "1.234,5", "2.5"], [0.89, 1.412, 1234.5, 2.5]),
        (["0,89", "1,412", "1.412"], [0.89, 1.412, None]),
        (["1,412", "2"], [None, 2]),
        (["1.412", "2"], [1.412, 2]),
        ([">100", "3-4", "1.2.3", "10²", "5 apples", "1e999", "2 ± 1", "3 %"], [None] * 8),
        (["1.2 cP", "0.5 Pa·s"], [1.2, 500]),
    ],
)
def test_numbers_as_people_type_them(cells, values):
    assert column_of(cells) == values


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("Boiling point (°F)", 212, 100),
        ("bp_K", 373.15, 100),
        ("Tb / K", 373.15, 100),
        ("Flash Point [deg C]", -20, -20),
        ("Flash point, °F (closed cup)", 212, 100),
        ("b.p.", "212 °F", 100),
        ("Boiling point (K)", "100 ℃", 100),
        ("Surface tension (dyn/cm)", 23.3, 23.3),
        ("Surface tension, N/m", 0.0233, 23.3),
        ("Density at 25 °C (kg m-3)", 790, 0.79),
        ("Vapour pressure (mmHg)", 760, 101.325),
        ("Molar volume (m³/mol)", 7.4e-5, 74),
    ],
)
def test_units_in_headers_and_cells(header, cell, value):
    assert column_of([cell], header) == [value]


@pytest.mark.parametrize(("factor", "unit"), [(1000, "Pa^0.5"), (4.184**-0.5, "(cal/cm³)^0.5")])
def test_a_whole_table_in_another_unit_is_converted_with_a_notice(factor, unit, clean, notices):
    spheres = clean.with_columns(radius=8.0)
    scaled = spheres.with_columns(SPHERE * factor)
    assert_frame_equal(read_library(scaled).table, spheres, check_exact=True)
    assert f"look like {unit} and were converted" in notices()
    assert_frame_equal(read_library(scaled, units="MPa").table, scaled)
    assert_frame_equal(read_library(scaled.rename({"delta_d": f"δD {unit}"})).table, spheres)


def test_perfluorocarbons_and_typed_substances_are_not_taken_for_calories():
    assert read_library(pl.DataFrame({"delta_d": [10.6, 11.2, 12.1]})).table["delta_d"][0] == 10.6
    assert read_library("9,5,3").table["delta_d"][0] == 9


def test_the_units_option(clean):
    source = clean.with_columns(boiling_point=373.15)
    assert read_library(source, units={"boiling_point": "K"}).table["boiling_point"][0] == 100
    with pytest.raises(ScreenError, match=r"no unit of boiling_point\. Choose from: °C, K, °F"):
        read_library(source, units={"boiling_point": "psi"})
    with pytest.raises(ScreenError, match="Did you mean 'boiling_point'"):
        read_library(source, units={"boiling": "K"})


def test_odd_single_rows_are_kept_and_reported(save, notices):
    rows = "a,15.5,10.4,7\nb,18,-0.4,2\nc,17,3,4\nlost point,15.8,6.5,54\nin calories,7.6,5.1,3.4\n"
    table = read_library(save("name,dD,dP,dH\n" + rows)).table
    assert (table["delta_p"][1], table["delta_h"][3], table["delta_d"][4]) == (-0.4, 54, 7.6)
    assert "kept 2 rows" in notices()
    assert "row 5 ('lost point'): delta_h 54" in notices()


def test_text_in_an_optional_column_blocks_only_a_screen_that_uses_it(save):
    library = read_library(save("name,dD,dP,dH,Flash point\na,15,1,2,-20\nb,16,1,2,>100\n"))
    assert library.table["flash_point"].to_list() == [-20, None]
    require_clean(library, ["delta_d", "radius"])
    with pytest.raises(ScreenError, match=r"table.csv: row 3 \('b'\), column 'Flash point' .* holds '>100'"):
        require_clean(read_library(["18,1,2", library]), ["flash_point"])


def test_nan_is_missing_and_infinity_is_bad():
    library = read_library(pl.DataFrame({"delta_d": [15.0, float("nan")], "density": [float("inf"), 1.0]}))
    assert library.table[:, 1:].rows() == [(15.0, None), (None, 1.0)]
    with pytest.raises(ScreenError, match="row 1, column 'density' holds 'inf'"):
        require_clean(library, ["density"])
    with pytest.raises(ScreenError, match="row 2, column 'delta_h' holds '-inf'"):
        read_library(pl.DataFrame({"delta_h": [1.0, float("-inf")]}))
