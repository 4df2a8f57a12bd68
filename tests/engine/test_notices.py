import warnings

import polars as pl
import pytest

import screen

LIQUIDS = pl.DataFrame(
    {
        "name": ["plain", "wax", "gas", "unknown"],
        "delta_d": [18.0, 17.0, 14.0, None],
        "delta_p": 5.0,
        "delta_h": 5.0,
        "melting_point": [-50.0, 40.0, -150.0, None],
        "boiling_point": [100.0, 300.0, 10.0, None],
    }
)


def notices(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **options)
    assert all(warning.category is screen.ScreenWarning and warning.filename == __file__ for warning in caught)
    return [str(warning.message) for warning in caught]


def test_one_notice_for_each_matter():
    assert notices(screen.matrix, "18,5,5", LIQUIDS) == [
        "Solid at 25 °C: wax.",
        "Boiling at 25 °C: gas.",
        "Null ra for lack of delta_d: unknown.",
    ]


def test_only_liquids_in_the_result_count():
    assert notices(screen.matrix, "18,5,5", LIQUIDS[:3], where="ra < 3", temperature=50) == []
    assert notices(screen.top, "18,5,5", LIQUIDS, k=1) == ["No ra, so left out for lack of delta_d: unknown."]


@pytest.mark.parametrize(("solid", "words"), [("PMMA", []), ("ABS", ["swelling"]), ("PET", ["swelling", "heat"])])
def test_what_red_means_for_a_polymer(solid, words):
    found = notices(screen.top, "builtin:polymers", LIQUIDS[:1], solid=solid)
    assert [word in text and solid in text for word, text in zip(words, found, strict=True)] == [True] * len(words)


@pytest.mark.parametrize(
    "call", [screen.matrix, lambda *sources, **options: screen.top(*sources, by="wetting", **options)]
)
def test_pairs_outside_the_domain_are_counted(call):
    tensions = pl.DataFrame({"surface_tension": [20.0, 70.0, 72.0]})
    assert notices(call, tensions, tensions, model="neumann") == [
        "No value for 4 pairs outside the domain of the neumann model."
    ]
