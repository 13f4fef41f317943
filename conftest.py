"""Keeps every test and doctest offline, and gives the manual's examples their names."""

import runpy
from pathlib import Path

import pytest
from astropy.utils import iers
from hypothesis import settings

import astropy_refraction72 as r72

iers.conf.auto_download = False
iers.conf.auto_max_age = None

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent


@pytest.fixture(autouse=True)
def _restore_the_hook():
    before = r72.refraction_model.get()
    yield
    if r72.refraction_model.get() != before:
        r72.refraction_model.set(before)


@pytest.fixture(autouse=True)
def _example_names(request):
    """The names of docs/examples.py."""
    if hasattr(request.node, "dtest"):
        request.node.dtest.globs.update(runpy.run_path(ROOT / "docs/examples.py"), paper=r72.paper)
