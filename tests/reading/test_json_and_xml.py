import json

import pytest
from polars.testing import assert_frame_equal

from screen import ScreenError, read_library

SHAPES = {
    "records": lambda table: table.write_json(),
    "lines": lambda table: table.write_ndjson(),
    "wrapped": lambda table: json.dumps({"version": 2, "solvents": table.to_dicts()}),
    "columns": lambda table: json.dumps(table.to_dict(as_series=False)),
    "by name": lambda table: json.dumps({name: {"dD": d, "dP": p, "dH": h} for name, d, p, h in table.rows()}),
    "nested": lambda table: json.dumps([{"name": n, "hsp": {"d": d, "p": p, "h": h}} for n, d, p, h in table.rows()]),
    "pandas": lambda table: table.to_pandas().to_json(),
    "pandas split": lambda table: table.to_pandas().to_json(orient="split"),
}


def hsdx(rows, declaration='<?xml version="1.0" standalone="yes"?>'):
    chemicals = "".join(
        f"<Chemical><Solvent>{name}</Solvent><δD>{d}</δD><δP>{p}</δP><δH>{h}</δH></Chemical>\n"
        for name, d, p, h in rows
    )
    return f'{declaration}\n<HSP_Data xmlns="http://tempuri.org/HSP_Data.xsd">\n{chemicals}</HSP_Data>'


@pytest.mark.parametrize("shape", SHAPES)
def test_json_shapes(shape, save, clean):
    assert_frame_equal(read_library(save(SHAPES[shape](clean), "table.json")).table, clean)


def test_json_records_may_differ_in_keys_and_types(save):
    text = '{"name": 7, "dD": "15,5", "aliases": ["a", "b"]}\n\n{"dD": NaN, "name": "x", "exposed_h": true}\n'
    assert read_library(save(text, "table.jsonl")).table.rows() == [("7", "a;b", 15.5, None), ("x", None, None, True)]


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [("utf-8", "utf-8"), ("utf-16", "utf-16"), ("utf-8", "utf-16"), ("cp1253", "windows-1253")],
)
def test_hsdx(encoding, declared, save, clean):
    text = hsdx(clean.rows(), f'<?xml version="1.0" encoding="{declared}"?>')
    assert_frame_equal(read_library(save(text, "table.hsdx", encoding)).table, clean)


def test_hsdx_scores_volumes_and_missing_children(save):
    text = hsdx([("a &amp; b", "15,5", 1, 2), ("c", 16, 1, 2)]).replace(
        "</δH>", "</δH><Score>1</Score><MVol>74</MVol>", 1
    )
    table = read_library(save(text, "table.hsdx")).table
    assert table.select("name", "delta_d", "score", "molar_volume").rows() == [
        ("a & b", 15.5, 1, 74),
        ("c", 16, None, None),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.json", '[{"dD": 15},\n{"dD": 16,}]', "line 2, column 11 is not valid JSON"),
        ("t.json", '[{"dD": 15, "dD": 16}]', "gives 'dD' twice"),
        ("t.json", "[1, 2]", "record 1 is '1', not an object"),
        ("t.json", '{"solids": [{"dD": 15}], "liquids": [{"dD": 16}]}', "both 'solids' and 'liquids'"),
        ("t.json", "[" * 100_000, "cannot be read as JSON"),
        ("t.hsdx", hsdx([("&a;", 15, 1, 2)], '<!DOCTYPE HSP_Data [<!ENTITY a "b">]>'), "XML entities"),
        ("t.hsdx", hsdx([("a", 15, 1, 2)])[:-5], "not well-formed XML .*line 4"),
        ("t.hsdx", "<a>" * 1000, "nest beyond"),
        ("t.hsdx", hsdx([("a" * 40_000, 15, 1, 2)]), "Chemical 1 holds a cell beyond the limit"),
        ("t.json", json.dumps([{"name": "a" * 40_000}]), "row 1, column 'name' holds a cell beyond the limit"),
        ("t.xml", "<html></html>", "no Chemical elements"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(name, text, message, save):
    with pytest.raises(ScreenError, match=message):
        read_library(save(text, name))
