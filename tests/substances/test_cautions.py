import warnings

import pytest

import screen
from screen._substances.built_in import builtin, shipped_table
from screen._substances.cautions import are_reactive


def notices(function, *sources, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*sources, **options)
    return " ".join(str(warning.message) for warning in caught)


def test_reagents_and_monomers_are_reactive_and_no_everyday_solvent_is():
    reagents = ["methyltrichlorosilane", "ethyl 2-cyanoacrylate", "butanal", "styrene", "acetic anhydride", "diketene"]
    assert are_reactive(screen.read_library(reagents).table).all()
    assert not are_reactive(builtin("common").table).any()


def test_the_shipped_cautions_are_those_of_the_structures():
    pytest.importorskip("rdkit")
    from tools.libraries.cautions import cautions

    assert cautions(builtin("compounds").table).equals(shipped_table("cautions"))


def test_a_mild_level_does_not_pass_in_silence():
    liquids = ["acetone", "methyltrichlorosilane", "pyridine"]
    for told in (notices(screen.top, "PMMA", liquids, max_hazard="moderate"), notices(screen.blend, liquids)):
        assert "no ordinary solvent: methyltrichlorosilane." in told and "suppliers: pyridine." in told
    assert "pyridine" not in notices(screen.top, "PS", liquids, by="wetting", where="liquid <> 'pyridine'")


def test_a_blend_is_not_said_to_be_resisted_in_silence():
    assert "test its `resists` for 80% methanol" in notices(screen.resist, "80% methanol + 20% DCM", solid="PS")


def test_selective_and_blend_need_no_library():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        named = screen.selective("builtin:materials", "builtin:common", dissolve="PS", spare="PE")
        assert screen.selective(dissolve="PS", spare="PE").equals(named)
        assert screen.blend(solids="PMMA").equals(screen.blend("builtin:common", solids="PMMA"))
