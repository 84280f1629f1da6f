"""The small pictures that a stored notebook shows in place of its figures."""

import io
import re
from base64 import b64decode, b64encode

from PIL import Image
from playwright.sync_api import sync_playwright

import chromium
from bopelites.teaching.live import SITE

PAGE_WIDTH = 720  # in the pixels of a page
PIXEL_RATIO = 1.5  # a live figure's picture has this many of its own for each of those
COLOUR_COUNT = 256
LIVE_FIGURE = 'class="live-figure"'
VISIBLE_IMAGE = re.compile(r'<img src="[^,]*,([^"]*)"(?![^>]*display:none)')

# The picture shows the controls, so it has to say that they do nothing.
PAGE = """<!doctype html><meta charset="utf-8">
<style>
{style}
body {{ margin: 0; font-family: sans-serif; }}
.live-figure {{ position: relative; }}
.live-figure::after {{
  content: "a still picture of an interactive figure";
  display: block; color: #666; font-size: 11px; text-align: right;
}}
.live-figure [role="status"] {{ min-height: 0; }}
</style>
{figure}
<script>{script}</script>
"""


def is_live(html):
    return LIVE_FIGURE in html


def is_figure(html):
    return is_live(html) or "<img " in html


def photograph(html):
    """Return a picture of a live figure, as Chromium draws it."""
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        page = browser.new_page(
            viewport={"width": PAGE_WIDTH, "height": 1200},
            device_scale_factor=PIXEL_RATIO,
            reduced_motion="reduce",
        )
        page.set_content(
            PAGE.format(style=SITE.style(), figure=html, script=SITE.script())
        )
        page.wait_for_selector(".live-figure .picture > svg")
        return page.locator(".live-figure").screenshot()


def picture_of(html):
    """Return a figure as an image. One with sliders is shown where they start."""
    if is_live(html):
        file = photograph(html)
    else:
        file = b64decode(VISIBLE_IMAGE.search(html)[1])
    return Image.open(io.BytesIO(file)).convert("RGB")


def as_png(picture):
    """Return the base64 text of a PNG file, which is small because of its palette."""
    few_colours = picture.quantize(
        COLOUR_COUNT,
        method=Image.Quantize.MAXCOVERAGE,  # keeps the colours of small marks
        kmeans=1,  # and this keeps those of large areas
        dither=Image.Dither.NONE,
    )
    file = io.BytesIO()
    few_colours.save(file, format="png", optimize=True)
    return b64encode(file.getvalue()).decode()
