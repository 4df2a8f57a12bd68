import ast
from pathlib import Path

import screen

ROOT = Path(__file__).parent.parent
# From the bottom up. A module imports only from its own layer and those below.
LAYERS = [
    {"screen_kernels"},
    {"_version", "_errors", "_storage", "_threads", "_progress", "_cluster"},
    {"_libraries", "_reference"},
    {"_models"},
    {"_queries", "_output"},
    None,  # Every other package is a feature.
    {"_cli", "__main__"},
]


def layer(module):
    package, _, rest = module.partition(".")
    name = rest.partition(".")[0] if package == "screen" else package
    return next((level for level, names in enumerate(LAYERS) if names and name in names), LAYERS.index(None))


def imports():
    for home, package in ((ROOT, "screen"), (ROOT / "kernels", "screen_kernels")):
        for path in (home / package).rglob("*.py"):
            importer = ".".join(path.relative_to(home).with_suffix("").parts)
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom | ast.Import):
                    prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                    yield from ((importer, prefix + alias.name) for alias in node.names)


def test_imports_point_one_way():
    own = [(importer, imported) for importer, imported in imports() if imported.startswith("screen")]
    assert [pair for pair in own if layer(pair[1]) > layer(pair[0])] == []


def test_kernels_know_no_tables():
    used = {imported.partition(".")[0] for importer, imported in imports() if importer.startswith("screen_kernels")}
    assert not used & {"polars", "pyarrow", "pandas"}


def test_no_module_is_named_like_a_public_function():
    assert {path.stem for path in (ROOT / "screen").rglob("*.py")} & set(screen.__all__) == set()
