"""One HTML file that holds everything it needs, Plotly included."""

import base64
import hashlib
import html
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib.resources import files
from string import Template
from typing import Any

from screen._features.report.wording import clipped, without_credentials
from screen._runtime.errors import InputError, ScreenWarning, notice, require
from screen._runtime.storage import PathLike, without_secrets
from screen._runtime.version import __version__
from screen._writing.atomic import check_writable, replacing


class Markup(str):
    """HTML that is safe as it stands. Any other text is escaped on its way into a template."""


def check_page(path: PathLike) -> None:
    """Refuse, before any work, a page that could not be made."""
    require("plotly", "plot")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The page needs the path of a file, such as report.html, not {path!r}.")
    if not without_secrets(path).lower().endswith((".html", ".htm")):
        raise InputError(f"Cannot write a page to {without_secrets(path)!r}. Give a name that ends in .html.")
    check_writable(path)


def write_page(path: PathLike, page: bytes) -> None:
    with replacing(path) as stream:
        stream.write(page)


@contextmanager
def holding_notices() -> Iterator[list[str]]:
    """A list that holds the block's notices, each once, when it ends. Other warnings go on as they were."""
    held: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", ScreenWarning)
        show = warnings.showwarning

        def hold(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
            if not issubclass(category, ScreenWarning):
                show(message, category, *place, **more)
            elif str(message) not in held:
                held.append(str(message))

        warnings.showwarning = hold
        yield held


def release(notices: Iterable[str]) -> None:
    for message in notices:
        notice(message)


def fill(asset: str, **fields: str) -> Markup:
    return Markup(Template(_asset(asset)).substitute({name: _escaped(text) for name, text in fields.items()}))


def elements(tag: str, texts: Iterable[str]) -> Markup:
    return Markup("".join(f"<{tag}>{_escaped(text)}</{tag}>" for text in texts))


def definitions(terms: Mapping[str, str]) -> Markup:
    return Markup("".join(elements("dt", [term]) + elements("dd", [text]) for term, text in terms.items()))


def document(title: str, body: Markup, data: Mapping[str, Any], *assets: str) -> bytes:
    assets = "page.css", "draw.js", *assets
    ours = _joined(assets, ".js")
    scripts = [Markup(code) for code in (require("plotly.offline", "plot").get_plotlyjs(), ours)]
    digests = (base64.b64encode(hashlib.sha256(code.encode()).digest()).decode() for code in scripts)
    # With no "<" left in it, the data cannot end its element or open a comment.
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    page = fill(
        "document.html",
        title=title,
        allowed_scripts=Markup(" ".join(f"'sha256-{digest}'" for digest in digests)),
        style=Markup(_joined(assets, ".css")),
        body=body,
        version=__version__,
        data=Markup(text),
        scripts=elements("script", scripts),
    )
    return page.encode(errors="replace")


def _asset(name: str) -> str:
    return (files("screen._features.report") / "assets" / name).read_text(encoding="utf-8")


def _joined(assets: Iterable[str], suffix: str) -> str:
    return "".join(_asset(name) for name in assets if name.endswith(suffix))


def _escaped(text: str) -> str:
    return text if isinstance(text, Markup) else html.escape(clipped(without_credentials(text), 20_000))
