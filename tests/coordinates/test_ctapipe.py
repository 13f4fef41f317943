"""The hook beside the real ctapipe, which puts its own step from AltAz to AltAz in the graph.

These tests run only where ctapipe is installed, as in ``.ci/run``. It takes astropy 8 from 0.31 on.
"""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("ctapipe"), reason="needs ctapipe")

RUN_JOBS = """
import sys, pytest
sys.exit(pytest.main(["-q", "tests/coordinates/ctapipe_jobs.py"]))
"""


@pytest.mark.parametrize("order", [1, -1], ids=["we first", "ctapipe first"])
def test_ctapipe_in_either_order_of_import(order):
    # The import changes astropy's graph for good, so it gets a process of its own.
    imports = ["import astropy_refraction72", "import ctapipe.coordinates"]
    script = "\n".join([*imports[::order], RUN_JOBS])
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root)
    assert run.returncode == 0, run.stdout + run.stderr
