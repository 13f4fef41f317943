"""The edges that join the observed frames to astropy's transform graph."""

from functools import partial
from itertools import product

from astropy.coordinates import (
    CIRS,
    ICRS,
    ITRS,
    AltAz,
    FunctionTransformWithFiniteDifference,
    HADec,
    frame_transform_graph,
)

from .._core.models import DEFAULT_MODEL
from .frames import ObservedAltAz, ObservedHADec
from .refract import Frame, Step, same_site_or, through_vacuum

STOCK_FRAMES = {ObservedAltAz: AltAz, ObservedHADec: HADec}
#: The frames that astropy joins directly to AltAz and HADec.
NEIGHBOURS = (ICRS, CIRS, ITRS)
# Dearer than astropy's edges, so that none of its own routes comes to pass through ours.
_PRIORITY = 1.1


def stock_edge(fromsys: type, tosys: type) -> FunctionTransformWithFiniteDifference:
    """The transform that the graph holds between two adjacent frames."""
    (edge,) = frame_transform_graph.get_transform(fromsys, tosys).transforms
    return edge


def _model(frame: Frame) -> str | None:
    """None for astropy's frames, whose refraction is left to astropy (or to the hook)."""
    return (frame.refraction_model or DEFAULT_MODEL) if type(frame) in STOCK_FRAMES else None


def _refracting(step: Step, coord: Frame, frame: Frame) -> Frame:
    return through_vacuum(step, coord, _model(coord), frame, _model(frame))


def _between_horizon_frames(coord: Frame, frame: Frame) -> Frame:
    if coord.is_equivalent_frame(frame):
        return frame.realize_frame(coord.data)
    step = partial(same_site_or, Frame.transform_to)
    return _refracting(step, coord, frame)


def _add_edge(function: Step, fromsys: type, tosys: type) -> None:
    FunctionTransformWithFiniteDifference(
        function, fromsys, tosys, _PRIORITY, frame_transform_graph
    )


def add_edges() -> None:
    """Mirror the edges of AltAz and HADec, and join all four horizon frames directly.

    A route that passed *through* AltAz would hand it our pressure, and refract twice.
    """
    for (ours, stock), other in product(STOCK_FRAMES.items(), NEIGHBOURS):
        _add_edge(partial(_refracting, stock_edge(other, stock).func), other, ours)
        _add_edge(partial(_refracting, stock_edge(stock, other).func), ours, other)
    for fromsys, tosys in product([*STOCK_FRAMES, *STOCK_FRAMES.values()], repeat=2):
        if fromsys in STOCK_FRAMES or tosys in STOCK_FRAMES:
            _add_edge(_between_horizon_frames, fromsys, tosys)
