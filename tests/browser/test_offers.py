"""What a reader of the site alone is offered: downloads, old addresses and online services."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.parse import urldefrag, urljoin

import pytest
import yaml
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
RELEASED = """index 01-quality-diversity 02-gaussian-processes 03-problems 04-expected-improvement
05-ejie 06-algorithm 07-experiment 08-maps 09-illumination 10-noise-batches-failures 11-aerofoils
12-models 13-limits how-to/lab how-to/resume how-to/cluster how-to/pyribs reference/api
reference/notation reference/departures reference/benchmarks reference/studies
reference/contributing reference/bibliography 11-noise-batches-failures 12-aerofoils 13-models
14-outputs 15-campaign 16-limits 16-results 17-limits 08-from-scratch 09-maps 10-illumination
11-batches-failures 12-noise 13-aerofoils 14-models 15-outputs 16-campaign 17-results 18-limits
10-maps 11-illumination 12-batches-failures 13-noise 14-aerofoils 15-models 16-outputs 17-campaign
18-results 19-limits"""
# The pages that took over from a chapter of another name.
HEIRS = {
    "-noise-batches-failures": "-batches-failures",
    "-models": "-constraints",
    "-campaign": "how-to/lab",
}
MOVED_PLACES = {
    "15-models.html#inputs-that-are-not-dials": "Inputs that are not dials",
    "13-models.html#features-that-do-not-wobble": "When each customer has another limit",
    "15-models.html#figure-15.3": "The most accurate committee",
    "16-outputs.html#figure-16.3": "Six trials under a warp",
    "17-campaign.html#day-3-the-oven-breaks": "When the equipment fails",
    "17-campaign.html#figure-17.1": "step through the batches",
    "18-results.html#figure-18.4": "The total effect of each input",
    "18-results.html#figure-18.7": "The expected and the realised gain",
    "18-results.html#why-this-point": "Why this point?",
}


def download(page, words):
    with page.expect_download() as started:
        page.get_by_role("link", name=words).first.click()
    return started.value


@pytest.mark.parametrize("scheme", ["http", "file"])
def test_every_released_address_still_leads_to_its_page(scheme, site, visit):
    page = visit("about:blank")
    for name in RELEASED.split():
        page.goto(f"{site[scheme]}/{name}.html#exercises")
        page.wait_for_selector("article h1")
        title = name.lstrip("0123456789")
        assert page.url.endswith(f"{HEIRS.get(title, title)}.html#exercises")


def test_the_address_of_a_section_or_a_figure_that_has_moved_leads_to_it(site, visit):
    for address, words in MOVED_PLACES.items():
        page = visit(f"{site['file']}/{address}")
        expect(page.locator(":target")).to_contain_text(words)


def test_every_place_that_an_old_address_is_sent_to_exists():
    config = yaml.safe_load((ROOT / "_config.yml").read_text())["sphinx"]["config"]
    for name, moved in config["moved_anchors"].items():
        for destination in moved.values():
            path, anchor = urldefrag(urljoin(f"{name}.html", destination))
            html = (ROOT / "_build" / "html" / path).read_text(encoding="utf-8")
            assert not anchor or f'id="{anchor}"' in html, destination


def test_the_downloads_hold_every_notebook_and_the_whole_library(site, visit):
    page = visit(f"{site['http']}/how-to/install.html")
    wheel = download(page, "The library alone")
    bundle = zipfile.ZipFile(download(page, "All the notebooks").path())
    folder = zipfile.Path(bundle, "bopelites-notebooks/")
    for path in [*(ROOT / "book").glob("*.ipynb"), *(ROOT / "book").glob("how-to/*.ipynb")]:
        assert (
            folder / path.relative_to(ROOT / "book").as_posix()
        ).read_bytes() == path.read_bytes()
    assert (folder / "requirements.txt").read_text() == f"./{wheel.suggested_filename}[notebooks]\n"
    assert (folder / wheel.suggested_filename).read_bytes() == wheel.path().read_bytes()
    sources = [p for p in (ROOT / "bopelites").rglob("*") if p.suffix in (".py", ".js", ".css")]
    packed = set(zipfile.ZipFile(wheel.path()).namelist())
    assert {path.relative_to(ROOT).as_posix() for path in sources} <= packed


def test_the_file_from_scratch_can_be_downloaded(site, visit):
    page = visit(f"{site['http']}/09-from-scratch.html")
    file = download(page, "download from_scratch.py").path()
    assert file.read_bytes() == (ROOT / "book" / "from_scratch.py").read_bytes()


@pytest.mark.parametrize("known", [True, False])
def test_links_to_the_repository_appear_when_its_address_is_known(known, tmp_path):
    config = (ROOT / "_config.yml").read_text().replace("book/_ext", str(ROOT / "book" / "_ext"))
    (tmp_path / "_config.yml").write_text(config.replace("notebooks: force", "notebooks: 'off'"))
    toc = "format: jb-book\nroot: book/index\nchapters:\n- file: book/how-to/install\n"
    (tmp_path / "_toc.yml").write_text(toc)
    shutil.copytree(ROOT / "book", tmp_path / "book")
    env = {key: value for key, value in os.environ.items() if not key.endswith("_REPOSITORY")}
    env |= {"GITHUB_REPOSITORY": "someone/bopelites"} if known else {}
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "-q", tmp_path]
    subprocess.run(command, env=env, check=True, capture_output=True)
    pages = tmp_path / "_build" / "html" / "book"
    text = "".join(
        (pages / name).read_text("utf-8") for name in ("index.html", "how-to/install.html")
    )
    for link in (
        'href="https://github.com/someone/bopelites"',
        "mybinder.org/v2/gh/someone/bopelites/main?urlpath=lab/tree/book/index.ipynb",
        "colab.research.google.com/github/someone/bopelites/blob/main/book/index.ipynb",
        "bopelites @ git+https://github.com/someone/bopelites",
    ):
        assert (link in text) == known
    assert ("mybinder" in text) == known
