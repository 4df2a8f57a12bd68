import warnings

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from tests.engine.verdict_twin import judge, libraries

COLUMNS = ["verdict", "evidence", "dissolves_at", "attack_red"]
MATERIALS, COMMON = "builtin:materials", "builtin:common"


def frame(solids, liquids, columns=COLUMNS, **options):
    table = screen.matrix(solids, liquids, columns=columns, **options)
    return pl.from_arrow(table).with_columns(pl.col(pl.Categorical).cast(pl.String))


def verdict(solid, liquid, **options):
    return frame(MATERIALS, "builtin:solvents", COLUMNS[:3], solid=solid, liquid=liquid, **options).row(0)


def notices(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", screen.ScreenWarning)
        call(*arguments, **options)
    return [str(one.message) for one in caught]


def lab(*rows):
    return pl.DataFrame(rows, ["solid", "liquid", "result", "temperature"][: len(rows[0])], orient="row")


@pytest.mark.parametrize("temperature", [25, 110])
def test_every_pair_follows_the_naive_rules(temperature, tune):
    tune(_GRADED_PAIRS=700)
    solids, liquids = libraries(40, 30)
    found = frame(solids, liquids, temperature=temperature)
    rows = [
        judge(solid, liquid, temperature) for solid in solids.table.to_dicts() for liquid in liquids.table.to_dicts()
    ]
    expected = pl.DataFrame(rows, found.schema, orient="row")
    assert_frame_equal(found, expected, abs_tol=1e-4)
    assert found["verdict"].n_unique() == 7 - (temperature > 40)


@pytest.mark.parametrize(
    ("solid", "liquid", "expected"),
    [
        ("PVC", "DMF", "dissolves"),
        ("PC", "acetone", "attacks"),
        ("PVP", "water", "dissolves"),
        ("PTFE", "limonene", "resists"),
        ("PA6", "formic acid", "dissolves"),
        ("HDPE", "toluene", "dissolves hot"),
        ("NBR", "acetone", "attacks"),
        ("glass", "toluene", "resists"),
    ],
)
def test_what_every_chemist_knows(solid, liquid, expected):
    assert verdict(solid, liquid)[0] == expected


def test_a_row_merely_named_pvc_has_no_record():
    namesake = pl.DataFrame({"name": ["PVC"], "delta_d": [18.0], "delta_p": [7.0], "delta_h": [8.0], "radius": [3.0]})
    assert frame(namesake, COMMON, liquid="DMF").row(0) == ("insoluble", "sphere", None, None)


def test_the_columns_are_the_same_however_they_are_asked_for(tmp_path):
    solids, liquids = libraries(20, 20)
    columns = ["solid_row", "liquid_row", *COLUMNS]
    whole = frame(solids, liquids, columns)
    for where in [
        "verdict = 'resists' AND evidence <> 'sphere'",
        "verdict IS NULL OR attack_red < 0.5",
        "dissolves_at < 120",
    ]:
        expected = whole.filter(pl.sql_expr(where))
        assert expected.height
        assert_frame_equal(frame(solids, liquids, columns, where=where), expected)
        assert_frame_equal(screen.scan(solids, liquids, columns=columns).filter(pl.sql_expr(where)).collect(), expected)
    screen.write(solids, liquids, tmp_path / "all.parquet", columns=columns)
    assert pl.read_parquet(tmp_path / "all.parquet").rows() == whole.rows()
    ranked = screen.top(solids, liquids, by="ra", k=3, columns=columns).select(columns)
    assert_frame_equal(ranked, ranked.select(columns[:2]).join(whole, on=columns[:2], maintain_order="left"))


@pytest.mark.parametrize(
    "where",
    [
        "verdict = 'disolves'",
        "verdict NOT IN ('attacks', 'Dissolves') OR ra < 3",
        "lower(verdict) = 'resist'",
        "verdict > 'attacks'",
        "liquid_hazard BETWEEN 'low' AND 'moderate'",
        "evidence <> 'record'",
        "liquid_hazard <> 'sever'",
        pl.col("verdict") == "safe",
    ],
    ids=str,
)
def test_a_word_that_never_occurs_is_refused(where):
    with pytest.raises(screen.ScreenError, match="Choose from"):
        screen.matrix(MATERIALS, COMMON, where=where)


@pytest.mark.parametrize(
    "where", ["verdict LIKE 'diss%'", "coalesce(verdict, 'none') <> 'none'", "upper(verdict) = 'RESISTS'"]
)
def test_other_uses_of_the_words_pass(where):
    assert screen.matrix(MATERIALS, COMMON, where=where, columns=["verdict"]).num_rows


def test_two_polymers_get_no_verdict():
    assert frame(MATERIALS, MATERIALS, solid="PS", liquid="PMMA")["verdict"].to_list() == [None]
    assert any(
        "two polymers" in told for told in notices(screen.matrix, MATERIALS, MATERIALS, solid="PS", liquid="PMMA")
    )


def test_a_ranking_by_red_tells_of_the_records_of_the_solids_shown():
    def told(solid, **options):
        found = notices(screen.top, "builtin:polymers", COMMON, solid=solid, k=3, **options)
        return [one for one in found if "--by solvency" in one]

    (message,) = told("PVC")
    assert "sphere of PVC fails" in message and "cyclopentanone" in message and "PA6" not in message
    assert "dimethylformamide (severe hazard)" in told("PVC", exclude=["NMP", "DMAc"])[0]
    assert "cyclopentanone" not in told("PVC", where="ra < 5")[0]
    assert told("PMMA", worst=True) == told("PMMA", by="wetting") == []


def test_a_sphere_is_not_trusted_with_a_corrosive_liquid():
    acid = pl.DataFrame({"name": ["pickle"], "delta_d": 15.0, "delta_p": 16.0, "delta_h": 40.0, "h_codes": "H290 H314"})
    for solid, is_told in ("stainless steel", True), ("15,16,40,5", False):
        told = notices(screen.top, solid, acid, by="resistance")
        assert any("`resists` for pickle" in one for one in told) == is_told


def test_a_record_is_called_model_labelled_where_it_is_shown():
    def told(solids, columns):
        return any("under load" in one for one in notices(screen.matrix, solids, COMMON, columns=columns))

    assert told(MATERIALS, ["verdict"])
    assert not told(MATERIALS, ["ra"]) and not told("18,6,6,8", ["verdict"])


@pytest.mark.parametrize(
    ("results", "temperature", "expected"),
    [
        ([("no effect", None)], 25, ("resists", "your test", None)),
        ([("resists", 20)], 60, ("insoluble", "your test", None)),
        ([("resists", 70)], 60, ("resists", "your test", None)),
        ([("resists", 25)], 130, ("dissolves", "model-labelled", 110)),
        ([("insoluble", 130)], 130, ("insoluble", "your test", None)),
        ([("Swells", 25), ("resists", 25)], 25, ("attacks", "your test", None)),
        ([("swells", 90)], 25, ("dissolves hot", "model-labelled", 110)),
        ([("soluble", 23)], 20, ("dissolves", "your test", None)),
        ([("soluble", 95), ("soluble", 80), ("insoluble", 25)], 25, ("dissolves hot", "your test", 80)),
        ([("dissolves", 80)], 80, ("dissolves", "your test", 80)),
        ([("dissolves hot", None)], 80, ("dissolves hot", "your test", None)),
    ],
)
def test_own_tests_outrank_records_where_they_hold(results, temperature, expected):
    tests = lab(*[("hdpe", "108-88-3", *result) for result in results])
    assert verdict("HDPE", "toluene", tests=tests, temperature=temperature) == expected


@pytest.mark.parametrize("cells", [1, 1000])
def test_own_tests_change_only_their_pairs(cells, tune):
    tune(_TABLED_CELLS=cells)
    solids, liquids = libraries(8, 8)
    tests = lab(("s1", "l3", "dissolves"), ("PTFE", "water", "attacks"), ("s1", "NMP", "borderline"))
    columns = ["solid", "liquid", "verdict", "evidence"]
    changed = frame(solids, liquids, columns, tests=tests).join(
        frame(solids, liquids, columns), columns, "anti", nulls_equal=True
    )
    assert sorted(changed["verdict"]) == ["attacks", "borderline", "dissolves"]
    assert_frame_equal(
        changed, frame(solids, liquids, columns, tests=tests, where="evidence = 'your test'"), check_row_order=False
    )


def test_a_file_of_tests_is_read_as_people_write_it(cli, tmp_path):
    path = tmp_path / "lab.csv"
    path.write_text(
        "Polymer;Solvent;Outcome;Temp (°F)\nPET;DMSO;Soluble;302\nPET;water;swollen;RT\nPETT;water;resists;\n", "utf-8"
    )
    options = "--solid", "PET", "--where", "evidence = 'your test'", "--columns", "verdict,dissolves_at"
    outcome = cli("run", MATERIALS, COMMON, *options, "--tests", path)
    assert sorted(outcome.out.split("\n")[1:-1]) == ["attacks,", "dissolves hot,150.0"]
    assert "Left out 1 of your 3 tests" in outcome.err and "'PETT'" in outcome.err
    assert cli("run", MATERIALS, COMMON, "--tests", path, "-o", path).status == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("solid,liquid,result\nPS,water,good\n", "row 2.*'result' holds 'good'"),
        ("solid,liquid,result\n,water,resists\n", "row 2.*'solid' is empty"),
        ("solid,liquid,result,temperature\nPS,water,resists,warm\n", "row 2.*'temperature' holds 'warm'"),
        ("solid,liquid,note\nPS,water,fine\n", "no column of results"),
    ],
)
def test_a_bad_file_of_tests_is_refused(tmp_path, text, message):
    (tmp_path / "lab.csv").write_text(text)
    with pytest.raises(screen.ScreenError, match=message):
        screen.matrix(MATERIALS, COMMON, tests=tmp_path / "lab.csv")
