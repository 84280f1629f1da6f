"""How long Python takes on the page, in Chromium, beside CPython. Run `make book` first.

The start is the time from the first Run to the first output, in a new browser profile, with the
book served from this machine. So it leaves out the network, unless MBIT is given: then the server
compresses the files and sends them at that many megabits a second.

``python benchmarks/page_python.py [MBIT]``
"""

import gzip
import runpy
import statistics
import subprocess
import sys
import threading
import time
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
SITE = ROOT / "_build" / "html"
REPEATS = 5
CHUNK_BYTES = 50_000
MEGABITS = float(sys.argv[1]) if len(sys.argv) > 1 else None
launch_chromium = runpy.run_path(ROOT / "book" / "chromium.py")["launch"]

# Each prints the milliseconds of a step, as the mean over 20 steps on each of five problems.
TIMING = """
import time
start = time.perf_counter()
for index in range(5):
    {search}
print((time.perf_counter() - start) / 100 * 1000)
"""
SCRATCH = (ROOT / "book" / "from_scratch.py").read_text(encoding="utf-8").split("if __name__")[0]
STEPS = {
    "the core": "from bopelites import core"
    + TIMING.format(search="core.bop_elites(core.PaperProblem(index), 20)"),
    "from_scratch.py": SCRATCH + TIMING.format(search="search(*make_problem(index), 20)"),
}

RUN = """async (cell) => {
  const start = performance.now();
  cell.querySelector(".run-bar button").click();
  const output = cell.querySelector(".run-output");
  while (!output.textContent) await new Promise((resolve) => setTimeout(resolve, 5));
  return [(performance.now() - start) / 1000, output.textContent];
}"""


@cache
def compressed(path):
    return gzip.compress(path.read_bytes(), compresslevel=6)


class Handler(SimpleHTTPRequestHandler):
    line = threading.Lock()  # The requests share one line.

    def log_message(self, *arguments):
        pass

    def do_GET(self):
        path = Path(self.translate_path(self.path))
        if not MEGABITS or path.parent.name != "python":
            return super().do_GET()
        body = compressed(path)
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Encoding", "gzip")
        self.end_headers()
        for start in range(0, len(body), CHUNK_BYTES):
            chunk = body[start : start + CHUNK_BYTES]
            with self.line:
                time.sleep(8 * len(chunk) / (MEGABITS * 1e6))
            self.wfile.write(chunk)


def on_the_page(cell, source):
    cell.get_by_role("textbox").fill(source)
    return float(cell.evaluate(RUN)[1])


def in_cpython(source):
    return float(subprocess.check_output([sys.executable, "-c", source], text=True))


if __name__ == "__main__":
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=SITE))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        starts = []
        for _ in range(REPEATS):
            for context in browser.contexts:
                context.close()
            page = browser.new_page()
            page.goto(f"http://127.0.0.1:{server.server_port}/book/01-quality-diversity.html")
            page.evaluate("MathJax.startup.promise")
            cell = page.locator(".run-python").first
            starts.append(cell.evaluate(RUN)[0])
        print(f"first Run to first output: {statistics.median(starts):.1f} s")

        for name, source in STEPS.items():
            there = statistics.median(on_the_page(cell, source) for _ in range(REPEATS))
            here = statistics.median(in_cpython(source) for _ in range(REPEATS))
            ratio = there / here
            print(
                f"a step of {name}: {there:.1f} ms, and {here:.1f} in CPython ({ratio:.1f} times)"
            )
