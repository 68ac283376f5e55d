"""The files of docs/, as pages. An address is a file's own path, so the links between them work unchanged."""

import posixpath
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.anchors import anchors_plugin

FOLDER: Path = settings.BASE_DIR / "docs"
SHOWN = {
    ".md": "text/html",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
    ".json": "application/json",
}


class Page(NamedTuple):
    path: str
    title: str
    sections: list[tuple[str, str]]  # anchor and heading
    html: str


@cache
def files() -> dict[str, Path]:
    """By path. No other file is ever served."""
    return {file.relative_to(FOLDER).as_posix(): file for file in sorted(FOLDER.rglob("*")) if file.suffix in SHOWN}


@cache
def page(path: str) -> Page:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").use(anchors_plugin, max_level=6)
    markdown.add_render_rule("table_open", lambda *_: '<div class="table-responsive"><table class="table">')
    markdown.add_render_rule("table_close", lambda *_: "</table></div>")
    tokens = markdown.parse(files()[path].read_text(encoding="utf-8"))
    for token in tokens:
        _unlink_what_is_not_shown(token.children or [], path)
    headings = list(_headings(tokens))
    sections = [(anchor, text) for tag, anchor, text in headings if tag == "h2"]
    html = markdown.renderer.render(tokens, markdown.options, {}).replace("<pre>", '<pre tabindex="0">')
    return Page(path, headings[0][2] if headings else path, sections, html)


def every_page() -> list[Page]:
    return [page(path) for path in files() if path.endswith(".md")]


def _headings(tokens: list[Token]) -> Iterator[tuple[str, str, str]]:
    for token, inline in pairwise(tokens):
        if token.type == "heading_open":
            yield token.tag, str(token.attrs["id"]), "".join(part.content for part in inline.children or [])


def _unlink_what_is_not_shown(inline: list[Token], path: str) -> None:
    """A link into the source code keeps only its text."""
    is_dead = False
    for token in inline:
        if token.type == "link_open":
            link = urlsplit(str(token.attrs["href"]))
            target = posixpath.normpath(posixpath.join(posixpath.dirname(path), link.path))
            is_dead = bool(link.path) and not link.scheme and target not in files()
        if token.type in ("link_open", "link_close"):
            token.hidden = is_dead
