import signal

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import bopelites as bop

matplotlib.use("agg")
settings.register_profile("quick", max_examples=30, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def read(tmp_path):
    """`read_table` for a file with the given text or bytes."""

    def read(content, **options):
        path = tmp_path / "results"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return bop.read_table(path, **options)

    return read


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C, which a process started in the background would otherwise ignore."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)
