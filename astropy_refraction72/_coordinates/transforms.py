"""The transforms that join the observed frames to astropy's transform graph. See ``route``."""

from functools import partial
from itertools import product

from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    FunctionTransform,
    HADec,
    frame_transform_graph,
)

from .._core.rays.models import DEFAULT_MODEL
from . import route
from .attributes import ON_GCRS, Frame, gcrs_of, is_same_site, stock_class, too_new
from .defaults import refuse_default_time, refuse_missing_weather, warn_of_inherited
from .earth_fixed import as_place, may_be_near
from .frames import Observed, ObservedAltAz, ObservedHADec
from .route import EndModel, RefractingTransform, Step
from .two_models import refuse_inherited_air, warn_if_unlike

_OUR_FRAMES = (ObservedAltAz, ObservedHADec)
# Ours cost more than astropy's transforms, so that none of its own routes passes through ours.
_PRIORITY = 1.1
_TWO_STEP_PRIORITY = 2.05  # a little less than the route through a neighbour

# astropy joins these directly to AltAz and HADec.
_NEIGHBOURS = (ICRS, CIRS, ITRS)
_NEEDED_STEPS = (
    *product(route.STOCK_FRAMES, _NEIGHBOURS),
    *product(_NEIGHBOURS, route.STOCK_FRAMES),
    (GCRS, ICRS),
    (ICRS, GCRS),
)


def _stock_step(start: type, end: type) -> Step:
    transform = route.one_step_transform(start, end)
    if not isinstance(transform, FunctionTransform):
        raise ImportError(
            f"We need astropy's function from {start.__name__} to {end.__name__}, but its "
            f"transform graph has none. {too_new()}"
        )
    step: Step = transform.func
    return step


# astropy's own functions, taken before the hook can wrap them.
_STOCK_STEPS = {(start, end): _stock_step(start, end) for start, end in _NEEDED_STEPS}


def _model(frame: Frame) -> EndModel:
    """None for astropy's frames, whose refraction is left to astropy (or to the hook)."""
    if not isinstance(frame, Observed):
        return None
    return frame.refraction_model or DEFAULT_MODEL


def _refracting(step: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from a neighbour, where ``step`` is astropy's own for a frame with no air."""
    for end in coord, frame:
        if isinstance(end, Observed):
            refuse_missing_weather(end)
    result = route.through_vacuum(step, coord, _model(coord), frame, _model(frame))
    refuse_default_time(coord, frame)
    if isinstance(frame, Observed):
        warn_of_inherited(frame, coord)
    return result


def _earth_fixed(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from a frame of the Earth, where a near position is a geometric place."""
    return _refracting(partial(as_place, stock_step), coord, frame)


def _icrs_to_ours(coord: Frame, frame: Frame) -> Frame:
    return _refracting(_STOCK_STEPS[ICRS, stock_class(frame)], coord, frame)


def _ours_to_icrs(coord: Frame, frame: Frame) -> Frame:
    return _refracting(_STOCK_STEPS[stock_class(coord), ICRS], coord, frame)


def _cirs_to_ours(coord: Frame, frame: Frame) -> Frame:
    return _earth_fixed(_STOCK_STEPS[CIRS, stock_class(frame)], coord, frame)


def _ours_to_cirs(coord: Frame, frame: Frame) -> Frame:
    return _earth_fixed(_STOCK_STEPS[stock_class(coord), CIRS], coord, frame)


def _itrs_to_ours(coord: Frame, frame: Frame) -> Frame:
    return _earth_fixed(_STOCK_STEPS[ITRS, stock_class(frame)], coord, frame)


def _ours_to_itrs(coord: Frame, frame: Frame) -> Frame:
    return _earth_fixed(_STOCK_STEPS[stock_class(coord), ITRS], coord, frame)


def _in_one_step(coord: Frame, frame: Frame) -> Frame:
    """To or from a frame of the Earth that is not a neighbour.

    astropy's own first step from there would already move a near position to the site.
    """
    return _earth_fixed(Frame.transform_to, coord, frame)


# In the next three, far coordinates go by way of ICRS, where stars have a short cut.
def _gcrs_to_ours(coord: Frame, frame: Frame) -> Frame:
    if may_be_near(coord):
        return _in_one_step(coord, frame)
    icrs = _STOCK_STEPS[GCRS, ICRS](coord, ICRS())
    return _icrs_to_ours(icrs, frame)


def _ours_to_gcrs(coord: Frame, frame: Frame) -> Frame:
    if may_be_near(coord):
        return _in_one_step(coord, frame)
    icrs = _ours_to_icrs(coord, ICRS())
    return _STOCK_STEPS[ICRS, GCRS](icrs, frame)


def _on_gcrs_to_ours(coord: Frame, frame: Frame) -> Frame:
    if may_be_near(coord):
        return _in_one_step(coord, frame)
    return _icrs_to_ours(coord.transform_to(ICRS()), frame)


def _ours_to_on_gcrs(coord: Frame, frame: Frame) -> Frame:
    """Two whole transforms, each with its own velocities.

    astropy's step to an ecliptic adds the motion of the equinox, which a difference over
    ``obstime`` would miss.
    """
    return coord.transform_to(gcrs_of(frame)).transform_to(frame)


def _horizon_to_horizon(coord: Frame, frame: Frame) -> Frame:
    if coord.is_equivalent_frame(frame):
        return frame.realize_frame(coord.data)
    from_model = _model(coord)
    to_model = _model(frame)
    if from_model and not to_model:
        refuse_inherited_air(coord, frame)
    if is_same_site(coord, frame):
        turn = partial(route.turn_in_place_or, Frame.transform_to)
        result = _refracting(turn, coord, frame)
    else:
        result = _in_one_step(coord, frame)
    if from_model and not to_model:
        warn_if_unlike(result, coord, from_model)
    elif to_model and not from_model:
        warn_if_unlike(coord, frame, to_model)
    return result


def register_transforms() -> None:
    """Mirror the transforms of AltAz and HADec, and join all four horizon frames directly.

    A route that passed *through* AltAz would hand it our pressure, and refract twice.
    """
    for ours in _OUR_FRAMES:
        RefractingTransform(_icrs_to_ours, ICRS, ours, _PRIORITY)
        RefractingTransform(_ours_to_icrs, ours, ICRS, _PRIORITY)
        RefractingTransform(_cirs_to_ours, CIRS, ours, _PRIORITY)
        RefractingTransform(_ours_to_cirs, ours, CIRS, _PRIORITY)
        RefractingTransform(_itrs_to_ours, ITRS, ours, _PRIORITY)
        RefractingTransform(_ours_to_itrs, ours, ITRS, _PRIORITY)
        RefractingTransform(_in_one_step, TEME, ours, _TWO_STEP_PRIORITY)
        RefractingTransform(_in_one_step, ours, TEME, _TWO_STEP_PRIORITY)
        RefractingTransform(_in_one_step, TETE, ours, _TWO_STEP_PRIORITY)
        RefractingTransform(_in_one_step, ours, TETE, _TWO_STEP_PRIORITY)
        RefractingTransform(_gcrs_to_ours, GCRS, ours, _TWO_STEP_PRIORITY)
        RefractingTransform(_ours_to_gcrs, ours, GCRS, _TWO_STEP_PRIORITY)
        for on_gcrs in ON_GCRS:
            RefractingTransform(_on_gcrs_to_ours, on_gcrs, ours, _TWO_STEP_PRIORITY)
            FunctionTransform(
                _ours_to_on_gcrs, ours, on_gcrs, _TWO_STEP_PRIORITY, frame_transform_graph
            )
        for other in _OUR_FRAMES:
            RefractingTransform(_horizon_to_horizon, ours, other, _PRIORITY)
        for stock_frame in AltAz, HADec:
            RefractingTransform(_horizon_to_horizon, ours, stock_frame, _PRIORITY)
            RefractingTransform(_horizon_to_horizon, stock_frame, ours, _PRIORITY)
