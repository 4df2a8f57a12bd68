"""The page that `--plot` writes: a few figures, each with a caption."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from screen._features.report.document import document, elements, fill, write_page
from screen._features.report.drawing import Figure
from screen._runtime.storage import PathLike


class Card(NamedTuple):
    heading: str
    figure: Figure
    caption: str
    # Classes of the style sheet.
    kind: str


def write_plots(
    path: PathLike, title: str, scope: str, views: Mapping[str, Sequence[Card]], lines: Sequence[str] = ()
) -> None:
    """With more than one view, the reader chooses among them by name."""
    body = fill("plots.html", title=title, scope=scope, lines=elements("li", lines))
    data = {"views": [(name, [card._asdict() for card in cards]) for name, cards in views.items()]}
    write_page(path, document(f"hsp-screen: {title}", body, data, "plots.js"))
