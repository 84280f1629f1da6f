import io
import json
import re
from base64 import b64decode
from pathlib import Path
from urllib.parse import urljoin, urlsplit
from urllib.request import url2pathname

import pytest
from helpers import bowl, run
from PIL import Image
from playwright.sync_api import expect

import bopelites as bop

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[2]
PAGES = re.findall(r"(?:root|file): book/(\S+)", (ROOT / "_toc.yml").read_text())
PHONE = {"viewport": {"width": 375, "height": 700}}


def source(name):
    return next((ROOT / "book").glob(f"{name}.*")).read_text(encoding="utf-8")


@pytest.mark.parametrize("scheme", ["http", "file"])
@pytest.mark.parametrize("name", PAGES)
def test_every_slider_changes_its_picture_and_the_maths_is_typeset(name, scheme, site, visit):
    page = visit(f"{site[scheme]}/{name}.html")
    if formulas := page.locator("article .math").count():
        expect(page.locator("article .math mjx-container")).to_have_count(formulas)
    assert page.locator("mjx-merror, article img:not([alt]), .stderr").count() == 0
    assert page.locator(".bopelites-figure input").count() == len(
        re.findall(r"Slider\(|\"replay\(", source(name))
    )
    for figure in page.locator(".bopelites-figure").all():
        picture = figure.locator("img:visible")
        for slider in figure.locator("input").all():
            seen = set()
            steps = int(slider.get_attribute("max")) + 1
            for step in range(steps):
                slider.press("ArrowRight" if step else "Home")
                assert picture.evaluate("img => img.naturalWidth") > 0
                assert slider.get_attribute("aria-valuetext") in picture.get_attribute("alt")
                seen.add(picture.get_attribute("src"))
            assert len(seen) == steps
    assert page.url.endswith(f"{name}.html")  # the arrow keys did not turn the page


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_light_fits_a_phone_and_unfolds(name, site, visit):
    assert (ROOT / "_build/html/book" / f"{name}.html").stat().st_size < 3e6
    page = visit(f"{site['http']}/{name}.html", **PHONE)
    expect(page.locator("article div.math:not(:has(mjx-container))")).to_have_count(0)
    for formula in page.locator("article div.math:has(mjx-labels)").all():
        assert formula.evaluate("el => el.scrollWidth <= el.clientWidth + 1"), formula.inner_text()
    for folded in page.locator("article details").all():
        inside = folded.locator(":scope > :not(summary)").first
        expect(inside).to_be_hidden()
        folded.locator("summary").click()
        expect(inside).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize("name", PAGES)
def test_on_a_dark_desktop_no_code_scrolls_pictures_are_dark_and_links_arrive(name, site, visit):
    size = {"width": 1300, "height": 900}
    page = visit(f"{site['file']}/{name}.html", viewport=size, color_scheme="dark")
    page.locator("article details").evaluate_all("all => all.forEach(each => each.open = true)")
    too_wide = "all => all.filter(el => el.scrollWidth > el.clientWidth).map(el => el.innerText)"
    assert page.locator("article pre").evaluate_all(too_wide) == []
    for picture in page.locator("article img:visible").all():
        corner = Image.open(io.BytesIO(picture.screenshot())).convert("L").getpixel((2, 2))
        assert corner < 60
    assert page.locator("figure > figcaption").count() == source(name).count("**Figure ")
    for link in page.locator("article a[href*='#']").evaluate_all("all => all.map(a => a.href)"):
        if (address := urlsplit(link)).scheme == "file" and address.fragment:
            target = Path(url2pathname(address.path)).read_text(encoding="utf-8")
            assert f'id="{address.fragment}"' in target


@pytest.mark.parametrize("name", ["index", "10-maps", "how-to/quickstart"])
def test_without_javascript_a_live_figure_is_its_stored_still(name, site, visit):
    cells = json.loads(source(name))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    stills = [each["data"] for each in outputs if each.get("metadata", {}).get("live")]
    page = visit(f"{site['http']}/{name}.html", java_script_enabled=False)
    assert stills
    for picture, still in zip(page.locator(".live-figure img").all(), stills, strict=True):
        assert picture.bounding_box()["height"] > 200
        assert f"[{picture.get_attribute('alt')}]" == "".join(still["text/plain"])
        file = page.request.get(urljoin(page.url, picture.get_attribute("src"))).body()
        assert file == b64decode(still["image/png"])


def test_users_text_stays_text_beside_mathjax(site, visit):
    label = "<b>$5 & up, or $6"
    opt = run(bowl, 10, niches=bop.Niches([0.5], labels=[label, "rest"]))
    slider = bop.widgets.Slider(label, ["plain", label])
    figure = bop.widgets.explore(lambda _: bop.plots.archive(opt), slider, alt=label, static=True)
    page = visit(f"{site['http']}/06-ejie.html")
    page.locator("article").evaluate(
        "(a, html) => a.innerHTML = html", opt._repr_html_() + figure.html
    )
    page.locator("article input").press("End")
    page.evaluate("MathJax.startup.promise.then(() => MathJax.typesetPromise())")
    assert page.locator("article").inner_text().count(label) == 3


def test_the_api_page_shows_values_and_copies_examples_that_run(site, visit):
    page = visit(f"{site['http']}/reference/api.html", permissions=["clipboard-read"])
    defaults = page.locator(".default_value").all_inner_texts()
    assert len(defaults) > 50 and not [each for each in defaults if re.fullmatch("[A-Z_]+", each)]
    example = page.locator("div.highlight", has_text="race(greedy")
    example.hover()
    example.locator(".copybtn").click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert "(2, 13)" not in copied
    exec(copied, {"race": bop.workshop.race})


def test_every_button_of_the_top_bar_shows_its_focus(site, visit):
    for width in (1300, 375):
        page = visit(f"{site['file']}/06-ejie.html", viewport={"width": width, "height": 700})
        page.keyboard.press("Tab")
        for button in page.locator(".bd-header-article button:visible").all():
            button.focus()
            expect(button).not_to_have_css("outline-style", "none")


@pytest.mark.parametrize("name", ["n_initial", "f_min"])
def test_a_search_for_an_argument_gives_its_definition_first(name, site, visit):
    page = visit(f"{site['http']}/../search.html?q={name}")
    first = page.locator("ul.search li").first
    expect(first.locator("a")).to_have_attribute("href", re.compile("reference/api.html"))
    expect(first.locator(".context")).to_contain_text(re.compile(f"^{name}"))


def test_the_excerpts_of_a_search_are_prose(site, visit):
    page = visit(f"{site['http']}/../search.html?q=incumbent")
    expect(page.locator(".search-summary")).to_contain_text("finished")
    page.wait_for_load_state("networkidle")
    excerpts = page.locator("ul.search .context").all_inner_texts()
    assert len(excerpts) > 10 and all(len(each.split()) > 5 for each in excerpts)
    assert not [each for each in excerpts if re.search(r"\\|\.ipynb|\.pdf", each)]
