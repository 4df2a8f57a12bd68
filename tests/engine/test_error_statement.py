"""A footer states the error of what is shown, for the solids in use."""

import pytest

from screen._engine.pairs.screen import plan
from screen._engine.results.error_statement import error_statement


def statement(solids, columns, **options):
    return error_statement(plan(solids, "builtin:common", columns=columns, **options), columns)


@pytest.mark.parametrize(
    ("solids", "options", "said"),
    [
        ("builtin:polymers", {}, "10° in contact angle on the built-in polymers."),
        ("builtin:surfaces", {}, "8° in contact angle on builtin:surfaces."),
        (
            "builtin:polymers",
            {"model": "hansen-split", "solid": "PTFE"},
            "6° in contact angle on the built-in polymers (in-sample).",
        ),
        ("builtin:polymers", {"model": "hansen-split"}, "and 11° on those with no measured tension."),
        ("18,5,5", {"model": "hansen-split"}, "11° in contact angle on polymers with no measured tension."),
        ("builtin:common", {}, "between two liquids 4 mN/m with a non-polar partner and 10 with a polar one."),
        ("builtin:common", {"model": "neumann"}, "does not suit two liquids."),
    ],
)
def test_the_error_is_that_of_the_solids_in_use(solids, options, said):
    found = statement(solids, ["interfacial_tension", "contact_angle"], **options)
    assert found.endswith(said)
    assert ("°" in found) != ("two liquids" in found)


def test_only_what_is_shown_has_its_error_stated():
    assert statement("builtin:polymers", ["liquid", "ra", "red"]) == ""
    assert statement("builtin:polymers", ["chi"]).startswith("χ orders solvents but is not quantitative")
    assert "°" not in statement("builtin:polymers", ["work_of_adhesion"])
