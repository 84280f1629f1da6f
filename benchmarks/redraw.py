"""How long each live figure of the built book takes to redraw, in Chromium. Run `make book` first.

Each slider, handle and cursor is moved by the arrow keys, under each choice of the figure. A redraw
is timed from the key to the end of the layout. A figure's time is the median of its slowest
control, in the best of three passes, since other work on the machine can only add to it.
"""

import runpy
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "_build" / "html" / "book"
PASSES = 3
FRAME_MILLISECONDS = 1000 / 60
launch_chromium = runpy.run_path(ROOT / "book" / "chromium.py")["launch"]

SLOWEST_CONTROL = """async (figure) => {
  const MOVES = 10;
  async function median(control) {
    const times = [];
    for (let move = 0; move < MOVES; move++) {
      await new Promise(requestAnimationFrame);
      const key = move < MOVES / 2 ? "ArrowRight" : "ArrowLeft";
      const start = performance.now();
      control.dispatchEvent(new KeyboardEvent("keydown", { key }));
      await null; // The figure redraws in a microtask.
      figure.getBoundingClientRect();
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[MOVES / 2];
  }
  const MOST_HANDLES = 2; // The others do the same work.
  let slowest = [0, ""];
  const choices = [...figure.querySelectorAll(".choice button")];
  for (const choice of choices.length ? choices : [null]) {
    choice?.click();
    await null;
    const handles = [...figure.querySelectorAll(".handle")].slice(0, MOST_HANDLES);
    const others = figure.querySelectorAll("input[type=range], .surface[role=slider]");
    for (const control of [...others, ...handles]) {
      const time = await median(control);
      if (time > slowest[0]) slowest = [time, `${control.ariaLabel} ${choice?.textContent ?? ""}`];
    }
  }
  return slowest;
}"""

if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        for path in sorted(PAGES.glob("*.html")):
            if 'class="live-figure"' not in path.read_text(encoding="utf-8"):
                continue
            page.goto(path.as_uri())
            page.evaluate("window.MathJax?.startup?.promise")
            for figure in page.locator(".live-figure").all():
                name = figure.get_attribute("data-figure")
                if sys.argv[1:] and name not in sys.argv[1:]:
                    continue
                figure.scroll_into_view_if_needed()
                time, control = min(figure.evaluate(SLOWEST_CONTROL) for _ in range(PASSES))
                frames = time / FRAME_MILLISECONDS
                print(f"{name:12} {time:5.1f} ms, {frames:.2f} frames: {control}", flush=True)
