"""Threads and forked workers. Truth is the same call in one thread."""

import asyncio
import multiprocessing
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import hook
from astropy_refraction72._core.arrays import star_sky

from .common import (
    ALTS,
    MODELS,
    ROUTE_ARCSEC,
    assert_within,
    no_warning,
    observed_stars,
    paranal_air,
    warns,
)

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


@pytest.fixture
def enter():
    """``enter(model)`` enters a block in a new thread, and returns a function that ends it."""

    def enter(model):
        thread = cleanup.enter_context(ThreadPoolExecutor(1))
        block = cleanup.enter_context(ExitStack())
        thread.submit(lambda: block.enter_context(r72.refraction_model.set(model))).result()
        return lambda: thread.submit(block.close).result()

    with ExitStack() as cleanup:
        yield enter


OVERLAP = "later block is still open.*thread or asyncio task.*without with.*ObservedAltAz"


def test_a_block_that_switches_the_hook_off_for_another_thread_says_so(enter):
    with warns(OVERLAP) as caught, r72.refraction_model.set("saastamoinen"):
        enter("saastamoinen")
    assert [warning.filename for warning in caught] == [__file__]
    assert r72.refraction_model.get() == "erfa"  # The setting is still one for the whole process.


def test_a_block_between_two_others_does_not_hide_the_last(enter):
    end_first, end_second, end_third = (enter("raytrace") for _ in range(3))
    with no_warning():
        end_second()  # It changes nothing.
    with warns(OVERLAP):
        end_first()
    with no_warning():
        end_third()


def test_blocks_that_nest_across_threads_are_quiet(enter):
    with no_warning(), r72.refraction_model.set("saastamoinen"):
        end_outer, end_inner = enter("raytrace"), enter("erfa")
        end_inner()
        end_outer()
    assert r72.refraction_model.get() == "erfa"


def test_blocks_that_overlap_in_tasks_of_asyncio():
    async def task():
        with r72.refraction_model.set("raytrace"):
            await asyncio.sleep(0)  # The other task runs now.
            return r72.refraction_model.get()

    async def both():
        return await asyncio.gather(task(), task())

    with warns(OVERLAP) as caught:
        assert asyncio.run(both()) == ["raytrace", "erfa"]
    assert len(caught) == 1


@pytest.mark.parametrize("model", ["saastamoinen", "raytrace"])
def test_a_plain_set_in_a_pool_under_a_block_is_quiet(model):
    with no_warning(), r72.refraction_model.set("saastamoinen"):
        with ThreadPoolExecutor(2, initializer=r72.refraction_model.set, initargs=[model]) as pool:
            pool.submit(r72.refraction_model.set, model).result()
        assert r72.refraction_model.get() == model
    assert r72.refraction_model.get() == "erfa"


@needs_fork
def test_a_forked_worker_is_not_blamed_for_a_block_of_its_parent(enter):
    def job():
        with no_warning():
            with r72.refraction_model.set("saastamoinen-standard"):
                pass
            block.close()
        assert r72.refraction_model.get() == "erfa"

    with ExitStack() as block:
        block.enter_context(r72.refraction_model.set("saastamoinen"))
        end_later = enter("raytrace")  # The worker does not have this thread.
        assert ends_in_a_forked_worker(job)
        end_later()


def test_the_advice_for_threads():
    def task(kind):
        if kind is AltAz:
            r72.refraction_model.set("saastamoinen")
        return observed_stars(kind).alt

    for kind in r72.ObservedAltAz, AltAz:
        with no_warning(), ThreadPoolExecutor(2) as pool:
            for alt in pool.map(task, [kind] * 8):
                assert_within(alt, paranal_air().observed_alt(ALTS), ROUTE_ARCSEC)


def test_what_set_returns_can_come_back_from_a_worker():
    block = pickle.loads(pickle.dumps(r72.refraction_model.set("raytrace")))
    assert repr(block) == "<ScienceState refraction_model: 'raytrace'>"  # as for astropy's
