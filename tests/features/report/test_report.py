import re
import sys
import warnings

import numpy as np
import polars as pl
import pytest

import screen
from screen._features.report import page as page_module
from screen._models.registry import MODEL_NAMES
from tests.features.report.pages import AWKWARD_NAMES, SOLVENT_TESTS, Page, made_up

HANSEN = ["delta_d", "delta_p", "delta_h"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"by": "wetting", "worst": True, "k": 7},
        {"temperature": "333K", "where": "red < 1.2 AND liquid_boiling_point > 70", "params": {"tau": 0.03}},
    ],
)
def test_the_shortlist_is_that_of_top(report, options):
    columns = ["liquid", "red", "interfacial_tension", "contact_angle", "liquid_boiling_point", "liquid_flash_point"]
    expected = screen.top("builtin:polymers", "builtin:common", solid="PMMA", columns=columns, **{"k": 100} | options)
    listed = report("builtin:polymers", "builtin:common", solid=["PS", "PMMA"], **options).shortlist("PMMA")
    assert listed["liquid"] == expected["liquid"].to_list() != []
    for column in columns[1:]:
        np.testing.assert_allclose(np.array(listed[column], float), expected[column], rtol=1e-5)


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_every_model_is_named_with_its_error(report, model):
    solids = "sample_data/molecular_solids.csv" if model == "lattice" else "builtin:polymers"
    page = report(solids, "builtin:common", model=model, where="solid_row < 2", k=3)
    assert re.search(rf"{model} model; typical error \d", page.text)
    assert len(page.solids) == 2


def test_borderline_red_is_marked(report):
    liquids = pl.DataFrame({"delta_d": 18.0, "delta_p": [8.9, 9.1, 10.9, 11.1], "delta_h": 5.0})
    page = report("18,0,5,10", liquids)
    assert page.shortlist(*page.solids)["verdict"] == ["dissolves", "borderline", "borderline", "insoluble"]


def test_columns_choose_those_of_the_shortlist(report):
    page = report("builtin:polymers", "builtin:common", solid="PS", columns=["liquid_cas", "chi", "liquid_common"])
    listed = page.shortlist("PS")
    assert list(listed) == ["rank", "liquid", "liquid_cas", "chi", "liquid_common", "red"]
    assert set(listed["liquid_common"]) == {"yes"}


def test_notices_are_on_the_page_and_given_once(report):
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        page = report("builtin:polymers", "builtin:common", solid="PET")
    notices = [str(warning.message) for warning in given if warning.category is screen.ScreenWarning]
    assert any("Solid at 25 °C" in notice for notice in notices)
    assert len(set(notices)) == len(notices)
    assert all(notice in page.text or notice in page.solids["PET"]["notes"] for notice in notices)


def test_estimates_are_marked(report):
    page = report(made_up(1, estimated=[True]), made_up(2, 1, estimated=[False, True]))
    assert [page.data["liquids"][row]["estimated"] for row in "01"] == [False, True]
    assert "estimated" in page.data["solids"][0]["cautions"][0]


def test_without_hansen_parameters_it_ranks_by_wetting(report):
    page = report(made_up(2).drop(HANSEN), made_up(5, 1).drop(HANSEN), model="owrk")
    assert "Ranked by wetting" in page.text
    assert [list(solid["figures"]) for solid in page.data["solids"]] == [["envelope"]] * 2
    assert [heat_map["heading"] for heat_map in page.data["maps"]] == ["Interfacial tension", "Contact angle"]


def test_each_solid_gets_the_figures_that_its_inputs_allow(report):
    solids = made_up(3, radius=[None, 8.0, 8.0], delta_h=[5.0, None, 5.0], gamma_polar=[1.0, 1.0, None])
    page = report(solids, made_up(3, 1, delta_p=[1.0, None, 3.0]))
    found = [(list(solid["figures"]), len(solid["cells"][0])) for solid in page.data["solids"]]
    assert found == [(["space", "plane", "envelope"], 2), (["envelope"], 0), (["space", "plane"], 2)]
    assert "Ranked by Ra" in page.text


def test_repeated_names_are_told_apart(report):
    page = report(made_up(2, name=["film"] * 2), made_up(2, 1, name=["ink"] * 2))
    assert list(page.solids) == ["film (row 0)", "film (row 1)"]
    (heat,) = page.traces(page.data["maps"][0]["heat"])
    assert len(set(heat["x"])) == len(set(heat["y"])) == 2


def test_unreadable_flash_points_do_not_block_the_page(report, tmp_path):
    made_up(3, flash_point=["12", "ask Anna", "40"]).write_csv(tmp_path / "liquids.csv")
    page = report("18,8,6,9", tmp_path / "liquids.csv")
    assert set(page.shortlist(*page.solids)["liquid_flash_point"]) == {12, None, 40}
    assert "flash_point" in page.text


@pytest.mark.parametrize(
    ("solids", "liquids", "where"),
    [(0, 3, None), (3, 0, None), (3, 3, "ra < 0"), (150, 150, "ra < 0"), (3, 3, "solid_radius < 0"), (3, 3, "false")],
)
def test_an_empty_result_says_so(report, solids, liquids, where):
    page = report(made_up(solids), made_up(liquids, 1), where=where)
    assert "so there is no shortlist" in page.text
    assert page.data["maps"] == []


def test_many_solids_are_shown_by_the_best(report):
    solids, liquids = made_up(6000), made_up(30, 1)
    best = screen.top(solids, liquids, k=1).sort("red", maintain_order=True).head(100)
    page = report(solids, liquids, k=2)
    assert list(page.solids) == best["solid"].to_list()
    assert "Only 100 of the 6,000 solids" in page.text
    density, shown = page.traces(page.data["whole"]["solids"])
    assert (np.nansum(np.array(density["z"], float)), len(shown["x"])) == (6000, 100)


def test_many_liquids_are_binned_alike_however_they_are_read(report, tmp_path, tune):
    liquids = made_up(9000, 1)
    whole = report(made_up(2), liquids)
    assert "stops at 100 of the 9,000 liquids" in whole.text
    assert "100 of 9,000 liquids that rank highest" in whole.text
    assert whole.data["whole"]["basis"].startswith("A sample of")
    figures = whole.data["solids"][0]["figures"]
    bins = whole.traces(figures["space"])[0]["text"]
    assert sum(int(label.split()[0].replace(",", "")) for label in bins) == 9000

    (tmp_path / "parts").mkdir()
    liquids.write_parquet(tmp_path / "parts" / "0.parquet")
    tune(CHUNK_ROWS=2500)
    assert report(made_up(2), tmp_path / "parts").data == whole.data


def test_a_page_that_would_be_too_large_shrinks_and_says_so(report, path, monkeypatch):
    solids, liquids = made_up(20), made_up(100, 1)
    report(solids, liquids)
    limit = path.stat().st_size - 1000
    monkeypatch.setattr(page_module, "MOST_BYTES", limit)
    assert "Only 10 of the 20 solids" in report(solids, liquids).text
    assert path.stat().st_size < limit


def test_names_add_no_elements(report):
    plain = report(made_up(6, estimated=[True] * 6), made_up(6, 1), where="liquid <> 'substance 1.0 '")
    awkward = made_up(6, name=AWKWARD_NAMES, estimated=[True] * 6)
    page = report(awkward, made_up(6, 1, name=AWKWARD_NAMES), where=f"liquid <> '{AWKWARD_NAMES[0]} '")
    assert page.tags == plain.tags
    assert list(page.solids) == AWKWARD_NAMES
    assert AWKWARD_NAMES[0] in page.text


def test_the_page_holds_the_command_that_made_it(cli, path):
    words = ["-o", path, "-k", 5, "--worst", "--param", "tau=0.026", "--solid", "PS", "--solid", "acrylic glass"]
    assert cli("report", "builtin:polymers", "builtin:common", *words).status == 0
    typed = f"-o {path} -k 5 --worst --param tau=0.026 --solid PS --solid 'acrylic glass'"
    assert f"hsp-screen report builtin:polymers builtin:common {typed}" in Page(path).text


def test_the_command_and_the_function_agree(cli, report, path):
    cli("report", "18,8,6,9", "builtin:common", "-o", path)
    from_command = Page(path)
    page = report("18,8,6,9", "builtin:common", threads=1)
    assert page.data == from_command.data
    assert f"screen.report('18,8,6,9', 'builtin:common', {str(path)!r}, threads=1)" in page.text


def test_urls_lose_their_credentials(cli, path, tmp_path):
    made_up(2).write_parquet(tmp_path / "solids.parquet")
    url = f"file://{tmp_path}/solids.parquet?token=hunter2"
    where = "liquid <> 'https://anna:hunter2@files.example/list'"
    assert cli("report", url, "builtin:common", "-o", path, "--where", where).status == 0
    assert "hunter2" not in path.read_text(encoding="utf-8")
    screen.report([url], "builtin:common", path)
    assert "hunter2" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "remedy"),
    [(["-o", "report.csv"], "ends in .html"), (["--solid", "PMMMA"], "Did you mean"), (["-k", "0"], "from 1 up")],
)
def test_bad_input_leaves_the_old_page(cli, path, words, remedy):
    path.write_text("old")
    status, _, message = cli("report", "builtin:polymers", "builtin:common", "-o", path, *words)
    assert (status, path.read_text()) == (2, "old")
    assert remedy in message


def test_a_missing_extra_takes_one_line(cli, path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    status, _, message = cli("report", "builtin:polymers", "builtin:common", "-o", path)
    assert (status, message.count("\n")) == (2, 1)
    assert "'plot' extra" in message


def test_fit_sphere_plots_and_still_prints(cli, path):
    outcome = cli("fit", "sphere", SOLVENT_TESTS, "--name", AWKWARD_NAMES[2], "--plot", path)
    page = Page(path)
    ((_, (card,)),) = page.data["views"]
    assert {"good", "bad", "&lt;!--&lt;script&gt;"} <= {trace["name"] for trace in card["figure"]["data"]}
    assert f"δD {float(outcome.rows[0]['delta_d']):.1f}" in page.text
    assert "Scores read as good" in page.text and "Scores read as good" in outcome.err


def test_the_shortlist_gives_each_angles_range_and_follows_the_choices(report):
    chosen = {"solid": "PTFE", "max_hazard": "low", "exclude": "acetone"}
    wanted = screen.top("builtin:polymers", "builtin:common", k=100, columns=["contact_angle_high"], **chosen)
    page = report("builtin:polymers", "builtin:common", **chosen)
    np.testing.assert_allclose(page.shortlist("PTFE")["contact_angle_high"], wanted["contact_angle_high"], rtol=1e-5)
    assert "Hazard at most" in page.text


@pytest.mark.parametrize(("by", "first"), [("solvency", "dissolves"), ("resistance", "resists")])
def test_a_ranking_by_verdict_lists_the_verdicts(path, by, first):
    screen.report("PMMA", path=path, by=by, k=3)
    page = Page(path)
    assert page.shortlist("PMMA")["verdict"] == [first] * 3
    assert f"highest {by} first" in page.text
