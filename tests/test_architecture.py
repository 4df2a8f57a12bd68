import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import screen

ROOT = Path(__file__).parent.parent
HOMES = {"screen": ROOT, "screen_kernels": ROOT / "kernels"}
FILES = {
    ".".join(path.relative_to(home).with_suffix("").parts).removesuffix(".__init__"): path
    for package, home in HOMES.items()
    for path in (home / package).rglob("*.py")
}
LAYERS = sorted(path.parent.name for path in (ROOT / "screen").glob("*/__init__.py"))


def imports():
    """(importer, imported module), from inside functions too."""
    for importer, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((importer, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                named = (f"{node.module}.{alias.name}" for alias in node.names)
                yield from ((importer, name if name in FILES else node.module) for name in named)


IMPORTS = set(imports())


def test_the_package_lists_its_layers_and_no_loose_helpers():
    assert {path.name for path in (ROOT / "screen").glob("*.py")} == {"__init__.py", "__main__.py", "figures.py"}
    assert [path.name for path in (ROOT / "screen" / "_features").glob("*.py")] == ["__init__.py"]


def test_imports_point_down_the_layers_as_the_manual_draws_them():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    depth = {f"screen.{layer}": page.index(f"{layer}/") for layer in LAYERS} | {"screen_kernels": len(page)}

    def depth_of(module):
        return next((level for layer, level in depth.items() if f"{module}.".startswith(f"{layer}.")), -1)

    ours = [pair for pair in IMPORTS if pair[1] in FILES]
    assert [pair for pair in ours if depth_of(pair[1]) < depth_of(pair[0])] == []


@pytest.mark.parametrize("levels", [2, 3, 9], ids=["layers", "folders", "modules"])
def test_nothing_imports_in_a_circle(levels):
    graph = {}
    for pair in IMPORTS:
        importer, imported = (".".join(module.split(".")[:levels]) for module in pair)
        if pair[1] in FILES and importer != imported:
            graph.setdefault(importer, set()).add(imported)
    assert set(TopologicalSorter(graph).static_order()) >= set(graph)


def test_kernels_know_no_tables():
    used = {imported.partition(".")[0] for importer, imported in IMPORTS if importer.startswith("screen_kernels")}
    assert not used & {"polars", "pyarrow", "pandas", "screen"}


def test_no_module_is_named_like_a_public_function():
    assert {path.stem for path in (ROOT / "screen").rglob("*.py")} & set(screen.__all__) == set()
