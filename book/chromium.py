"""Starts the Chromium that the stills, the browser tests and the benchmarks use."""

import os
import shutil

# Without these flags the browser contacts its maker's servers in the background.
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def launch(playwright):
    """Return the browser that CHROMIUM names, or else the one on the PATH."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not path:
        raise FileNotFoundError("install Chromium, or name it in CHROMIUM")
    return playwright.chromium.launch(executable_path=path, args=QUIET)
