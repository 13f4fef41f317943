"""The hook that gives astropy's own AltAz and HADec this package's refraction."""

import threading
from functools import cache, partial
from itertools import product
from typing import Any

from astropy.utils.state import ScienceState

from .._inputs.checks import check_model
from .refract import Frame, Step, has_air, same_site_or, through_vacuum
from .transforms import NEIGHBOURS, STOCK_FRAMES, stock_edge

_ASTROPYS_OWN = "erfa"
_INSTALLING = threading.Lock()


class refraction_model(ScienceState):
    """The model that astropy's own AltAz and HADec refract with.

    ``set`` takes a model of `Atmosphere`, or ``"erfa"``: the default, which leaves
    astropy's results as they are. Use it as a statement or in a ``with``.

    Notes
    -----
    The setting holds for the whole process: every thread sees it, and no other process
    does. It is not stored in the coordinates. `ObservedAltAz` and `ObservedHADec`
    ignore it, so use them where threads need different models.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> with r72.refraction_model.set("saastamoinen"):
    ...     seen = star.transform_to(AltAz(obstime=time, location=site, **weather))
    >>> seen.alt.round(4)
    <Latitude 45.1043 deg>
    >>> r72.refraction_model.get()
    'erfa'
    """

    _value = _ASTROPYS_OWN

    @classmethod
    def validate(cls, value: Any) -> str:
        """Refuse an unknown name."""
        return check_model("refraction_model", value, others=(_ASTROPYS_OWN,))

    @classmethod
    def set(cls, value: str) -> Any:
        """Choose the model. Returns a context manager that restores the previous one."""
        cls.validate(value)
        with _INSTALLING:
            _wrap_stock_edges()
        return super().set(value)


def _hooked(stock: Step, is_loop: bool, coord: Frame, frame: Frame) -> Frame:
    model = refraction_model.get()
    if model == _ASTROPYS_OWN or (is_loop and coord.is_equivalent_frame(frame)):
        return stock(coord, frame)
    from_model, to_model = (model if has_air(end) else None for end in (coord, frame))
    step = partial(same_site_or, stock) if is_loop else stock
    return through_vacuum(step, coord, from_model, frame, to_model)


@cache
def _wrap_stock_edges() -> None:
    """Wrap the function of each edge, once, so that no route changes.

    The edges to a SkyOffsetFrame are left alone: they only rotate what is refracted.
    """
    for horizon, other in product(STOCK_FRAMES.values(), NEIGHBOURS):
        for edge in stock_edge(other, horizon), stock_edge(horizon, other):
            edge.func = partial(_hooked, edge.func, False)
    for horizon in STOCK_FRAMES.values():
        loop = stock_edge(horizon, horizon)
        loop.func = partial(_hooked, loop.func, True)
