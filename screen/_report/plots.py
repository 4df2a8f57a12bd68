"""The pages that `--plot` writes: a few figures, each with a caption."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from screen._report.document import document, elements, fill, write_page
from screen._report.evidence_figures import by_model, parity, sphere_among_tests
from screen._report.wording import clipped, heading
from screen._storage import PathLike

if TYPE_CHECKING:
    from screen._spheres import SphereFit


def plot_sphere(fit: "SphereFit", path: PathLike, notices: Sequence[str]) -> None:
    from screen._spheres.summary import estimates, evidence

    fitted = [
        f"{clipped(name)}: "
        + ", ".join(f"{own} {value:.1f} ({low:.1f} to {high:.1f})" for _, own, value, low, high in rows.iter_rows())
        + " MPa½."
        for (name,), rows in estimates(fit.spheres).partition_by("name", as_dict=True).items()
    ]
    card = {"heading": "Hansen space", "caption": "δD is at twice the scale. Drag to turn.", "kind": "full alone"}
    lines = [*fitted, *evidence(fit.spheres).splitlines(), *notices]
    views = {"sphere": [card | {"figure": sphere_among_tests(fit)}]}
    _write(path, "Solubility sphere", f"Fitted to {fit.tests.height:,} solvent tests", views, lines)


def plot_validation(checks: Iterable[object], path: PathLike) -> None:
    views = {
        model: [
            {
                "heading": heading(quantity),
                "caption": " ".join(f"{check.source}: {check.note}." for check in own if check.note),
                "kind": "parity",
                "figure": parity(own),
            }
            for quantity, own in quantities.items()
        ]
        for model, quantities in by_model(checks).items()
    }
    key = "MAE is the mean absolute error. In-sample means that the model or its inputs were fitted to those points."
    _write(path, "Predicted against measured", key, views, [])


def _write(path: PathLike, title: str, scope: str, views: Mapping[str, Any], lines: Sequence[str]) -> None:
    body = fill("plots.html", title=title, scope=scope, lines=elements("li", lines))
    write_page(path, document(f"hsp-screen: {title}", body, {"views": list(views.items())}, "plots.js"))
