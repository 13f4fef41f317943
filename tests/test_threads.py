"""Threads and forked workers. Truth is the same call in one thread."""

import asyncio
import multiprocessing
import pickle
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import permutations

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import setting
from astropy_refraction72._core.arrays import star_sky

from .common import (
    ALTS,
    MODELS,
    ROUTE_ARCSEC,
    assert_within,
    observed_stars,
    paranal_air,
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


def in_new_thread(function, *args):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *args).result()


@contextmanager
def eager_switching():
    usual_interval_s = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        yield
    finally:
        sys.setswitchinterval(usual_interval_s)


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
    has_lock = threading.Event()

    def hold():
        with setting.LOCK:
            has_lock.set()
            time.sleep(0.5)

    def job():
        r72.refraction_model.set("raytrace")
        in_new_thread(r72.refraction_model.set, "erfa")

    threading.Thread(target=hold).start()
    assert has_lock.wait(PATIENCE_S)
    assert ends_in_a_forked_worker(job)


@pytest.mark.parametrize("model", MODELS)
def test_threads_that_share_a_new_atmosphere(model):
    def jobs(air):
        near = air.observed_alt(ALTS, distance=40 * u.km)
        return [air.observed_alt(ALTS).deg, near.deg, air.airmass(ALTS).value]

    def at_once(air):
        start.wait(PATIENCE_S)
        return jobs(air)

    start = threading.Barrier(4)
    with eager_switching():  # so that they meet inside each part that is built on first use
        for hpa in 740.123 + np.arange(5):
            with ThreadPoolExecutor(4) as pool:
                results = list(
                    pool.map(at_once, [paranal_air(model=model, pressure=hpa * u.hPa)] * 4)
                )
            # Equal weathers share their parts, so the truth needs another: 1e-11 hPa is 1e-14 deg.
            alone = jobs(paranal_air(model=model, pressure=(hpa + 1e-11) * u.hPa))
            np.testing.assert_allclose(results, [alone] * 4, rtol=1e-9)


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


get_model = r72.refraction_model.get
SETTINGS = ["erfa", *MODELS]


def test_the_end_of_one_block_does_not_change_the_angles_in_another():
    both_inside, one_outside = threading.Barrier(2), threading.Barrier(2)

    def short():
        with r72.refraction_model.set("erfa"):
            both_inside.wait(PATIENCE_S)
            alt = observed_stars(AltAz).alt
        one_outside.wait(PATIENCE_S)
        return alt

    def long():
        with r72.refraction_model.set("saastamoinen"):
            both_inside.wait(PATIENCE_S)
            one_outside.wait(PATIENCE_S)
            return observed_stars(AltAz).alt

    by_erfa = observed_stars(AltAz).alt
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.submit(short), pool.submit(long)
    assert np.all(first.result() == by_erfa)
    assert_within(second.result(), paranal_air().observed_alt(ALTS), ROUTE_ARCSEC)
    assert get_model() == "erfa"


@pytest.mark.parametrize("order", list(permutations(MODELS)))
def test_code_with_no_block_has_the_newest_that_is_still_open(enter, order):
    before = r72.Model("raytrace", tropopause_height=16 * u.km)
    r72.refraction_model.set(before)
    ends = {model: enter(model) for model in MODELS}
    for model in order:
        assert get_model() == list(ends)[-1]
        ends.pop(model)()
    assert get_model() == before


def test_a_block_keeps_its_model_while_others_start_later(enter):
    with r72.refraction_model.set("saastamoinen"):
        end_later = enter("raytrace")
        assert get_model() == "saastamoinen"
        with r72.refraction_model.set("erfa"):
            assert get_model() == "erfa"
        assert get_model() == "saastamoinen"
    assert get_model() == "raytrace"
    end_later()
    assert get_model() == "erfa"


def test_blocks_that_overlap_in_tasks_of_asyncio():
    async def task(model, turns):
        with r72.refraction_model.set(model):
            for _ in range(turns):
                await asyncio.sleep(0)  # The other tasks run now.
                assert get_model() == model

    async def all_tasks():
        await asyncio.gather(*map(task, SETTINGS, [3, 1, 4, 2]))

    asyncio.run(all_tasks())
    assert get_model() == "erfa"


def test_a_task_does_not_keep_a_block_that_it_outlives():
    async def child():
        inside = get_model()
        await asyncio.sleep(0)
        return inside, get_model()

    async def parent():
        with r72.refraction_model.set("raytrace"):
            task = asyncio.create_task(child())
            await asyncio.sleep(0)
        return await task

    assert asyncio.run(parent()) == ("raytrace", "erfa")


def test_thousands_of_short_blocks():
    def job(model):
        start.wait(PATIENCE_S)
        seen = set()
        for _ in range(2000):
            with r72.refraction_model.set(model):
                seen.add(get_model())
        return seen

    start = threading.Barrier(len(SETTINGS))
    before = r72.Model("raytrace", tropopause_height=16 * u.km)
    r72.refraction_model.set(before)
    with eager_switching(), ThreadPoolExecutor(len(SETTINGS)) as pool:
        assert list(pool.map(job, SETTINGS)) == [{model} for model in SETTINGS]
    assert get_model() == before


def test_a_pool_shares_the_block_around_it_and_a_plain_set_ends_with_that_block():
    with r72.refraction_model.set("saastamoinen"):
        assert in_new_thread(get_model) == "saastamoinen"
        in_new_thread(r72.refraction_model.set, "raytrace")
        assert (get_model(), in_new_thread(get_model)) == ("saastamoinen", "raytrace")
    assert get_model() == "erfa"


def test_a_plain_set_in_a_block_of_ones_own():
    with r72.refraction_model.set("saastamoinen"):
        with r72.refraction_model.set("saastamoinen-standard"):
            for _ in range(3):
                r72.refraction_model.set("raytrace")
            assert (get_model(), in_new_thread(get_model)) == ("raytrace", "raytrace")
        assert (get_model(), in_new_thread(get_model)) == ("saastamoinen", "saastamoinen")
    assert get_model() == "erfa"


def test_another_block_may_end_between_set_and_with(enter):
    end_earlier = enter("saastamoinen")
    block = r72.refraction_model.set("raytrace")
    end_earlier()
    with block:
        assert in_new_thread(get_model) == "raytrace"
    assert get_model() == "erfa"


def test_a_loop_of_settings_uses_no_more_memory():
    def loop(count):
        for _ in range(count):
            r72.refraction_model.set("raytrace")
            in_new_thread(r72.refraction_model.set, "saastamoinen")
            with r72.refraction_model.set("erfa"):
                pass
        return len(setting._IN_FORCE), len(setting._OWN_BLOCKS.get())

    assert loop(5) == loop(50)
    with r72.refraction_model.set("saastamoinen"):
        assert loop(5) == loop(50)


@needs_fork
def test_a_forked_worker_keeps_the_model_that_it_saw(enter):
    def job():
        assert (get_model(), in_new_thread(get_model)) == ("saastamoinen", "saastamoinen")
        with r72.refraction_model.set("erfa"):
            assert get_model() == "erfa"
        assert get_model() == "saastamoinen"

    with r72.refraction_model.set("saastamoinen"):
        enter("raytrace")  # The worker does not have this thread.
        assert ends_in_a_forked_worker(job)


def test_what_set_returns_can_come_back_from_a_worker():
    block = pickle.loads(pickle.dumps(r72.refraction_model.set("raytrace")))
    assert repr(block) == "<ScienceState refraction_model: 'raytrace'>"  # as for astropy's
