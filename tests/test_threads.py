"""Threads and forked workers. Truth is the same call in one thread."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import hook
from astropy_refraction72._core.arrays import star_sky

from .common import ALTS, MODELS, paranal_air

PATIENCE_S = 60  # Only a hang takes this long.
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks safely.")
# Python 3.12 warns of a fork among threads, which is just what these tests are about.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def ends_in_a_forked_worker(job):
    worker = multiprocessing.get_context("fork").Process(target=job)
    worker.start()
    worker.join(PATIENCE_S)
    code = worker.exitcode
    worker.kill()
    return code == 0


@needs_fork
def test_a_worker_that_is_forked_while_a_thread_refracts(monkeypatch):
    fit_both_ways = star_sky.fit_both_ways
    is_busy, may_go_on = threading.Event(), threading.Event()

    def paused_once(*arguments):
        if not is_busy.is_set():
            is_busy.set()
            may_go_on.wait(2 * PATIENCE_S)
        return fit_both_ways(*arguments)

    def refract():  # No other test has this weather, so its fit is not yet made.
        paranal_air(model="raytrace", pressure=741.2345 * u.hPa).observed_alt(2 * u.deg)

    monkeypatch.setattr(star_sky, "fit_both_ways", paused_once)
    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(refract)
        assert is_busy.wait(PATIENCE_S)
        has_ended = ends_in_a_forked_worker(refract)
        may_go_on.set()
        busy.result()
    assert has_ended


@needs_fork
def test_a_worker_that_is_forked_while_a_thread_sets_the_hook():
    hook._INSTALLING.acquire()
    threading.Timer(0.5, hook._INSTALLING.release).start()
    assert ends_in_a_forked_worker(lambda: r72.refraction_model.set("raytrace"))


@pytest.mark.parametrize("model", MODELS)
def test_threads_that_share_a_new_atmosphere(model):
    def jobs(air):
        near = air.observed_alt(ALTS, distance=40 * u.km)
        return [air.observed_alt(ALTS).deg, near.deg, air.airmass(ALTS).value]

    def at_once(air):
        start.wait(PATIENCE_S)
        return jobs(air)

    start = threading.Barrier(4)
    usual_interval_s = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)  # so that they meet inside each part that is built on first use
    try:
        for hpa in 740.123 + np.arange(5):
            with ThreadPoolExecutor(4) as pool:
                results = list(
                    pool.map(at_once, [paranal_air(model=model, pressure=hpa * u.hPa)] * 4)
                )
            # Equal weathers share their parts, so the truth needs another: 1e-11 hPa is 1e-14 deg.
            alone = jobs(paranal_air(model=model, pressure=(hpa + 1e-11) * u.hPa))
            np.testing.assert_allclose(results, [alone] * 4, rtol=1e-9)
    finally:
        sys.setswitchinterval(usual_interval_s)
