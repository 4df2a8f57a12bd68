import polars as pl
import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library
from screen._reading.sources import load_library
from screen._substances.columns import CANONICAL, FLAGS, IDENTITY
from screen._substances.library import require_clean


@pytest.mark.parametrize(
    "headers",
    [
        "Solvent|D|P|H",
        "Polymer|δd|δp|δh",
        "Resin|delta_D|delta_P|delta_H",
        "Chemical|Dispersion|Polar|H Bonding",
        "Sample|dD - Dispersion|dP - Polarity|dH - Hydrogen bonding",
        "label|Hansen Delta D (MPa1/2)|Hansen Delta P (MPa1/2)|Hansen Delta H (MPa1/2)",
        "SOLVENT_NAME|HANSEN_DELTA_D|HANSEN_DELTA_P|HANSEN_DELTA_H",
        "Compound|δ<sub>D</sub> / MPa½|$\\delta_p$|∂H [(J/cm³)^0.5]",
        "Solid|dD (25 °C)|dP (25 °C)|dH (25 °C)",
        "liquid|hsp_d|hsp_p|hsp_h",
        "Material|dD_exp|dP_exp|dH_exp",
        "Name|Dispersion (δD)|Polarity (δP)|Hydrogen bonding (δH)",
        "Name|dD|Polarity|H",
    ],
)
def test_spellings(headers, clean):
    assert_frame_equal(
        read_library(clean.rename(dict(zip(clean.columns, headers.split("|"), strict=True)))).table, clean
    )


def test_canonical_names_map_to_themselves():
    values = {name: "x" if name in IDENTITY else True if name in FLAGS else 15.0 for name in CANONICAL}
    assert read_library(pl.DataFrame(values)).table.row(0, named=True) == values


@pytest.mark.parametrize(
    ("headers", "decoys"),
    [
        ("dD dP dH", {"H": [225, 319, 336], "H Score": [5, 7, 1], "delta": [19.9, 19.8, 47.8]}),
        ("δd δp δh", {"polar": [1.0, 0.0, 1.0], "H": ["H225", "H350", None], "D": [0.79, 1.03, 1.0], "P": [1, 2, 3]}),
        ("D P H", {"polar": [5.1, 4.8, 10.2], "dHD/A": ["0/7", "0/9", "30/30"]}),
        ("delta_d delta_p delta_h", {"dD": [16.0, 17.0, 18.0], "dP": [1.0, 2.0, 3.0], "dH": [1.0, 2.0, 3.0]}),
        ("dD dP dH", {"dD_err": [0.2] * 3, "dP_err": [0.3] * 3, "dH_err": [0.4] * 3}),
    ],
)
def test_decoys_are_carried_and_not_taken(headers, decoys, clean):
    source = pl.DataFrame(decoys).hstack(clean.rename(dict(zip(clean.columns[1:], headers.split(), strict=True))))
    assert_frame_equal(read_library(source).table, clean.hstack(pl.DataFrame(decoys)))


@pytest.mark.parametrize(
    "header", ["dD,dP,dH,Dispersion,Polar,H bonding", "dD,dP,dH,dD,dP,dH", "dD (a),dP (a),dH (a),dD (b),dP (b),dH (b)"]
)
def test_two_families_are_an_error_that_the_mapping_settles(header, save):
    path = save(f"name,{header}\na,15.5,10.4,7,16.1,9.9,6\n")
    with pytest.raises(ScreenError, match=r"could both be delta_.*hsp-screen library .* --map .*-o clean\.parquet"):
        read_library(path)
    mapping = dict(zip(["delta_d", "delta_p", "delta_h"], header.split(",")[:3], strict=True))
    assert read_library(path, mapping=mapping).table.row(0)[:4] == ("a", 15.5, 10.4, 7)


def test_a_mapping_displaces_a_canonical_header(clean):
    table = read_library(clean.with_columns(Other=20.0), mapping={"delta_d": "other"}).table
    assert table.select("delta_d", "delta_d_original").row(0) == (20.0, 15.5)


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"delta_d": "Dispersoin"}, "no column 'Dispersoin'.*Did you mean 'Dispersion'"),
        ({"Dispersion": "delta_d"}, "Write it as delta_d=Dispersion"),
        ({"delta_d": "Dispersion", "delta_p": "Dispersion"}, "mapped to two columns"),
        ("delta_d=Dispersion", "must be a dict"),
    ],
)
def test_a_bad_mapping_is_refused(mapping, message):
    with pytest.raises(ScreenError, match=message):
        read_library(pl.DataFrame({"Dispersion": [15.5]}), mapping=mapping)


@pytest.mark.parametrize("header", ["R0", "Ro", "R₀", "Interaction Radius", "Ra", "Radius (MPa^0.5)"])
def test_radius_spellings(header, clean):
    assert read_library(clean.with_columns(pl.lit(8.6).alias(header))).table["radius"][0] == 8.6


def test_ra_is_a_distance_beside_r0_or_red_or_when_ruled_out(clean):
    with_ra = clean.with_columns(Ra=3.0)
    assert read_library(with_ra.with_columns(R0=8.6)).table["radius"][0] == 8.6
    assert "radius" not in read_library(with_ra.with_columns(RED=0.4)).table
    assert "radius" not in read_library(read_library(with_ra, mapping={"radius": ""}).table).table


def test_surface_energy_components_are_not_hansen_parameters():
    table = read_library(
        pl.DataFrame({"Solid": "PE", "Dispersive (mN/m)": 32.8, "Polar (mJ/m²)": 1.4, "γ+": 0.1})
    ).table
    assert table.columns == ["name", "gamma_dispersive", "gamma_polar", "gamma_acid"]


@pytest.mark.parametrize("headers", [["Viscosity (cSt)"], ["Viscosity (80 °C)"], ["Viscosity 20C", "Viscosity 25C"]])
def test_a_doubtful_optional_column_blocks_only_its_own_use(headers, clean):
    library = read_library(clean.with_columns(pl.lit(1.0).alias(header) for header in headers))
    assert library.table.columns == clean.columns + headers
    require_clean(library, clean.columns)
    with pytest.raises(ScreenError, match=r"mapping=\{'viscosity'"):
        require_clean(library, ["viscosity"])


def test_tables_of_measurements_come_through_whole(save):
    def read(text):
        return load_library(save(text), look_up=False).table

    angles = read("solid;liquid;angle\nPE;water;96,5\nPE;water;95\n")
    assert angles.select("solid", "liquid", "angle").rows() == [("PE", "water", 96.5), ("PE", "water", 95.0)]
    assert read(",water,diiodomethane\nPE,96,52\nPS,91,35\n").rows() == [("PE", 96, 52), ("PS", 91, 35)]
    assert read("SMILES\nCCO\nN\n").rows() == [("#0", "CCO"), ("#1", "N")]
    assert read("Solvent,Score\nacetone,good\nwater,-\n")["score"].to_list() == ["good", "-"]
    recipes = read("component_1,component_2,percent_1\nacetone,toluene,60\n")
    assert recipes[:, 1:].row(0) == ("acetone", "toluene", 60)


def test_missing_names_come_from_the_cas_number_or_the_position():
    source = pl.DataFrame({"name": ["a", None, None], "cas": [None, "67-64-1", None], "delta_d": 15})
    assert read_library(source).table["name"].to_list() == ["a", "67-64-1", "#2"]


def test_flags_are_read_from_words(save):
    library = read_library(save("name,dD,exposed_h\na,15,Yes\nb,15,0\nc,15,-\nd,15,perhaps\n"))
    assert library.table["exposed_h"].to_list() == [True, False, None, None]
    with pytest.raises(ScreenError, match=r"row 5 .*'perhaps', which is neither true nor false"):
        require_clean(library, ["exposed_h"])
