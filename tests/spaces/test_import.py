import subprocess
import sys


def test_importing_the_package_does_not_load_scipy_stats():
    script = "import sys, bopelites; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "bopelites.spaces.continuum" in loaded
    assert "scipy.stats" not in loaded
