import json
import runpy
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from boards import Board
from playwright.sync_api import sync_playwright

import bopelites as bop
from bopelites.widgets import live

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
launch_chromium = runpy.run_path(ROOT / "book" / "chromium.py")["launch"]


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def translate_path(self, path):
        return super().translate_path(path.removeprefix("/in/a/folder"))  # the same site again


@pytest.fixture(scope="session")
def site():
    """The address of the built book's pages, by scheme."""
    assert (SITE / "index.html").exists(), "run make book first"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield {
            "http": f"http://127.0.0.1:{server.server_port}/book",
            "file": f"{SITE.as_uri()}/book",
        }
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def visit(browser):
    """Opens pages, and fails the test on a script error or a request that leaves the machine."""
    faults, contexts = [], []

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(url, *, strict=True, **options):
        contexts.append(context := browser.new_context(**options))
        context.route(lambda url: not url.startswith(("http://127.0.0.1:", "file:")), block)
        page = context.new_page()
        if strict:
            page.on("pageerror", lambda error: faults.append(error.message))
            page.on(
                "console", lambda m: m.type == "error" and faults.append(f"{m.text} {m.location}")
            )
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


class Figure:
    """A live figure on a page."""

    def __init__(self, page, index=0):
        self.page, self.root = page, page.locator(".live-figure").nth(index)
        self.status = self.root.get_by_role("status")

    @property
    def state(self):
        return self.root.evaluate("el => el.live.state")

    @property
    def values(self):
        """The numbers that it has drawn. As JSON, long lists cross over much faster."""
        return json.loads(self.root.evaluate("el => JSON.stringify(el.live.values)"))

    def set(self, **changes):
        self.root.evaluate("(el, changes) => el.live.change(changes)", changes)

    def press(self, button):
        self.root.get_by_role("button", name=button, exact=True).click()

    def grip(self, label):
        return self.root.get_by_role("slider", name=label, exact=True)


@pytest.fixture
def mount(visit, site, tmp_path, monkeypatch):
    """Opens a figure alone on a page, with the built site's script."""
    monkeypatch.setenv("BOPELITES_STATIC", "1")

    def open_figure(name, source=None, *, context=None, **state):
        static, page = (SITE / "_static").as_uri(), tmp_path / "figure.html"
        page.write_text(
            f'<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="{static}/live.css">'
            f'<script defer src="{static}/live.js"></script>{live(name, source, **state).html}',
            encoding="utf-8",
        )
        return Figure(visit(page.as_uri(), **context or {}))

    return open_figure


@pytest.fixture(scope="session")
def files():
    return {}


@pytest.fixture
def show(files, visit, tmp_path_factory):
    """Opens the dashboard of the study that a function makes, which is saved only once."""

    def open_board(make, **context):
        if make not in files:
            opt, path = make(), tmp_path_factory.mktemp("board") / "study.html"
            bop.widgets.dashboard(opt).save(path)
            files[make] = opt, path
        opt, path = files[make]
        return Board(visit(path.as_uri(), offline=True, **context), opt)

    return open_board
