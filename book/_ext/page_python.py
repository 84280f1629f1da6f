"""Fetches the Python that runs in a reader's browser, and the editor, and puts them in the site.

Deno fetches Pyodide and CodeMirror, and pip fetches NumPy. Both refuse a file that does not have
the checksum in ``runner/deno.lock`` or ``runner/requirements.txt``.
"""

import gzip
import hashlib
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

from deno import find_deno_bin

ROOT = Path(__file__).parents[2]
RUNNER = ROOT / "book" / "runner"

# The wheels that this release of Pyodide can load.
PYTHON_VERSION = "3.14"
PLATFORM = "pyemscripten_2026_0_wasm32"
FETCH_SECONDS = 300

# The worker imports Pyodide's scripts. It fetches the other files, and counts their bytes.
PYODIDE_SCRIPTS = ["pyodide.mjs", "pyodide.asm.mjs"]
PYODIDE_DATA = ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"]
COUNTED_FILES = [*PYODIDE_DATA, "numpy.zip", "library.zip"]
LIBRARY_PATTERNS = [
    "bopelites/__init__.py",
    "bopelites/core/*.py",
    "bopelites/workshop.py",
    "bopelites/teaching/__init__.py",
    "bopelites/teaching/workshop/*.py",
]

# Pyodide's package has no licence file of its own.
PYODIDE_NOTICE = """\
Pyodide is under the Mozilla Public License 2.0: https://www.mozilla.org/MPL/2.0/
Its source is at https://github.com/pyodide/pyodide, and this site serves it unchanged.
It includes CPython, under the PSF licence: https://docs.python.org/3/license.html
It is built with Emscripten, under the MIT licence: https://github.com/emscripten-core/emscripten
"""


class FetchError(Exception):
    """Something that the page's Python needs could not be fetched."""


class Download(NamedTuple):
    """The size of what the first Run fetches."""

    bytes: int  # as the worker counts them
    megabytes: int  # as a server that compresses files sends them


def call(command, folder):
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=FETCH_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise FetchError(str(error)) from error
    if done.returncode != 0:
        raise FetchError(done.stderr.strip())


def fetch_numpy(folder):
    """Return the path of NumPy's wheel in `folder`, after fetching it if it is not there."""

    def find():
        pinned = (folder / "requirements.txt").read_text(encoding="utf-8")
        for wheel in folder.glob("numpy-*.whl"):
            if hashlib.sha256(wheel.read_bytes()).hexdigest() in pinned:
                return wheel
        return None

    if not find():
        wanted = ["--require-hashes", "--requirement", "requirements.txt", "--only-binary", ":all:"]
        target = ["--python-version", PYTHON_VERSION, "--platform", PLATFORM]
        call([sys.executable, "-m", "pip", "download", *wanted, *target], folder)
    return find()


def write_library(path):
    """Write a zip of the core, the workshop, and the code that runs a cell."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for pattern in LIBRARY_PATTERNS:
            for file in sorted(ROOT.glob(pattern)):
                archive.write(file, file.relative_to(ROOT))
        for file in sorted(RUNNER.glob("*.py")):
            archive.write(file, file.name)


def licences(folder, wheel):
    """Return the licences of Pyodide, of NumPy, and of each package in the editor's bundle."""
    texts = {"Pyodide": PYODIDE_NOTICE}
    bundled = json.loads((folder / "bundle.json").read_text(encoding="utf-8"))["inputs"]
    for path in sorted(bundled):
        if package := re.match(r".*node_modules/(?P<name>(@[^/]+/)?[^/]+)", path):
            texts[package["name"]] = (folder / package[0] / "LICENSE").read_text(encoding="utf-8")
    with zipfile.ZipFile(wheel) as archive:
        for file in archive.infolist():
            if ".dist-info/licenses/" in file.filename and not file.is_dir():
                texts[file.filename] = archive.read(file).decode()
    return "\n\n".join(f"{name}\n{'=' * len(name)}\n\n{text}" for name, text in texts.items())


def install(workplace, destination):
    """Write the runner into the folder `destination`, and return the size of its download.

    What is fetched stays in the folder `workplace`, so a later build needs no network.
    """
    shutil.rmtree(destination, ignore_errors=True)
    shutil.copytree(RUNNER, workplace, dirs_exist_ok=True)
    call([find_deno_bin(), "install", "--frozen", "--quiet"], workplace)
    call([find_deno_bin(), "task", "--quiet", "bundle"], workplace)
    wheel = fetch_numpy(workplace)

    destination.mkdir(parents=True)
    for name in [*PYODIDE_SCRIPTS, *PYODIDE_DATA]:
        shutil.copyfile(workplace / "node_modules" / "pyodide" / name, destination / name)
    for name in ["worker.js", "runner.css"]:
        shutil.copyfile(RUNNER / name, destination / name)
    shutil.copyfile(workplace / "bundle.js", destination / "page.js")
    shutil.copyfile(wheel, destination / "numpy.zip")
    write_library(destination / "library.zip")
    (destination / "licences.txt").write_text(licences(workplace, wheel), encoding="utf-8")

    counted = sum((destination / name).stat().st_size for name in COUNTED_FILES)
    contents = [(destination / name).read_bytes() for name in [*PYODIDE_SCRIPTS, *COUNTED_FILES]]
    compressed = sum(len(gzip.compress(content, compresslevel=6)) for content in contents)
    return Download(counted, round(compressed / 1e6))
