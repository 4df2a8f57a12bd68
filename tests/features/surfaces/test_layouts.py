"""Every layout of the same measurements gives the same drops."""

import pytest

import screen
from screen._runtime.errors import InputError

LAYOUTS = {
    "long": "solid,liquid,angle\nfilm,water,79\nFILM,H2O,81\nfilm,75-11-6,41",
    "other headers": "Sample;Test liquid;Contact angle (°)\nfilm;Water;79,5\nfilm;water;80,5\nfilm;diiodomethane;41",
    "degree signs": "polymer,solvent,theta,operator\nfilm,water,79°,A\nfilm,water,81 deg,A\nfilm,diiodomethane,41°,B",
    "no solid": "liquid,angle\nwater,79\nwater,81\ndiiodomethane,41",
    "names": "name,angle\nwater,79\nwater,81\ndiiodomethane,41",
    "one kind of angle": "solid,liquid,advancing angle\nfilm,water,79\nfilm,water,81\nfilm,diiodomethane,41",
    "replicate numbers": "solid,liquid,replicate,angle\nfilm,water,1,79\nfilm,water,2,81\nfilm,diiodomethane,1,41",
    "replicate columns": "solid,liquid,drop 1,drop 2,angle sd\nfilm,water,79,81,1\nfilm,diiodomethane,41,,",
    "wide": "solid,water,diiodomethane\nfilm,79,41\nfilm,81,n/a",
    "wide with numbers": "sample,Water 1 (°),Water 2 (°),theta_diiodomethane\nfilm,79,81,41",
    "wide with repeats": "name,water,water,diiodomethane\nfilm,79,81,41",
    "wide with no solid": "water,diiodomethane\n79,41\n81,",
    "named once": "Sample,Liquid,Angle\nfilm,water,79\n,,81\n,diiodomethane,41",
    "summary rows": "Drop,Water,Diiodomethane\n1,79,41\n2,81,\nMean,80,41\nSD,1.4,",
    "a total": "Sample,Water,Diiodomethane\nfilm,79,41\nfilm,81,\nTotal,160,41",
    "merged headers": "Sample,Water,,Diiodomethane,\n,1,2,1,2\nfilm,79,81,41,",
    "mean beside its drops": "solid,liquid,drop 1,drop 2,Mean,SD\nfilm,water,79,81,80,1\nfilm,diiodomethane,41,,41,",
    "sides": "solid,liquid,Left angle,Right angle\nfilm,water,78,80\nfilm,water,81,81\nfilm,diiodomethane,40,42",
    "sides as rows": "solid,liquid,side,angle\nfilm,water,left,79\nfilm,water,right,81\nfilm,diiodomethane,left,41",
    "wide sides": "solid,Water L,Water R,DIM L,DIM R\nfilm,78,80,40,42\nfilm,81,81,,",
    "goniometer": (
        "Measurement name;Substance;Step number;CA(m) [°];CA(l) [°];CA(r) [°];Temperature [°C];Volume [µL];Gap\n"
        "film;water (Air);1;79,0;78,1;79,9;22,1;2,01;0,31\nfilm;water (Air);2;81,0;80,8;81,2;22,3;1,98;0,32\n"
        "film;diiodo-methane (Air);1;41,0;40,8;41,2;22,1;1,02;0,35"
    ),
    "symbols": "Sample,θW (°),θD (°)\nfilm,79,41\nfilm,81,",
    "initials": "Sample,WCA,CA(DIM)\nfilm,79,41\nfilm,81,",
    "wide results": "Sample,Water,DIM,γd,γp,SFE (mN/m),Work of adhesion\nfilm,79,41,39,4,43,87\nfilm,81,,,,,84",
    "cosines too": "solid,liquid,θ,cos θ\nfilm,water,79,0.19\nfilm,water,81,0.16\nfilm,diiodomethane,41,0.75",
    "remarks": "solid,liquid,angle,Notes\nfilm,water,79,\nfilm,water,81,near the edge\nfilm,diiodomethane,41,",
    "turned": "liquid,film\nwater,79\nwater,81\ndiiodomethane,41",
}


def fitted(tmp_path, text, **options):
    (tmp_path / "film.csv").write_text(text + "\n", encoding="utf-8")
    return screen.fit_surface(tmp_path / "film.csv", residuals=True, **options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(tmp_path, layout):
    found = fitted(tmp_path, LAYOUTS[layout]).select("solid", "liquid", "replicates", "measured_angle")
    assert found.rows() == [("film", "water", 2, 80.0), ("film", "diiodomethane", 1, 41.0)]


def test_solids_may_be_numbered(tmp_path):
    assert fitted(tmp_path, "sample,water,diiodomethane\n1,80,41\n2,70,40")["solid"].to_list() == ["1", "1", "2", "2"]


def test_mapping_chooses_among_columns(tmp_path):
    text = "Probe,Fluessigkeit,adv angle,rec angle\nfilm,water,80,60\nfilm,diiodomethane,41,20"
    mapping = {"solid": "Probe", "liquid": "Fluessigkeit"}
    assert set(fitted(tmp_path, text, mapping=mapping)["solid"]) == {"film / advancing", "film / receding"}
    assert fitted(tmp_path, text, mapping=mapping | {"angle": "rec angle"})["measured_angle"].to_list() == [60, 20]


def test_a_row_can_describe_its_own_liquid(tmp_path):
    text = "solid,liquid,angle,gamma_dispersive,gamma_polar\nPMMA,water,80,,\nPMMA,my probe,41,49.5,1.3"
    (tmp_path / "own.csv").write_text(text)
    assert screen.fit_surface(tmp_path / "own.csv")["gamma_dispersive"].item() == pytest.approx(36.0, abs=0.05)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("solid,water,diiodomethane,glycerl\nfilm,80,41,60", "the column 'glycerl'.*Did you mean 'glycerol'"),
        (LAYOUTS["long"] + "\nfilm,glycerol,", "left out 1 row without an angle: row 5"),
    ],
)
def test_nothing_is_left_out_in_silence(tmp_path, text, message):
    with pytest.warns(screen.ScreenWarning, match=message):
        fitted(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("solid,liquid,angle\nfilm,water,80\nfilm,glycerol,beads", r"film.csv: row 3.*'angle' holds 'beads'"),
        ("solid,water,diiodomethane\nfilm,190,41", "column 'water' holds '190'.*from 0 to 180"),
        ("solid,liquid,angle\n,water,80\nfilm,glycerol,60", "row 2.*column 'solid' is empty"),
        ("solid,water,diiodomethane\na,80,41\nb,70,40\n,60,40\nc,50,40", "row 4.*column 'solid' is empty"),
        ("solid,liquid,angle\nfilm,water,1.4\nfilm,diiodomethane,0.7", "may be radians.*--units angle=rad"),
        ("Run 12\n\nsolid,liquid,angle\nfilm,water,80\n\nfilm,glycerol,200", "film.csv: row 6.*holds '200'"),
        ("solid,liquid,colour\nfilm,water,red", "no column of angles"),
        ("solid,liquid,angle\nfilm,water,", "holds no angles"),
        ("solid,oil A,oil B\nfilm,30,40", "names no liquid"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "solid,water,diiodomethane\nfilm,80 ± 1.2,41°+/-2°",
        "solid,water,water SD,diiodomethane,diiodomethane SD\nfilm,80,1.2,41,2",
        "solid,liquid,angle,angle_sd\nfilm,water,80,1.2\nfilm,diiodomethane,41,2",
        "liquid,film,SD\nwater,80,1.2\ndiiodomethane,41,2",
    ],
)
def test_a_spread_is_no_angle(tmp_path, text):
    assert fitted(tmp_path, text).equals(fitted(tmp_path, "solid,water,diiodomethane\nfilm,80,41"))
