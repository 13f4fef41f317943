"""The package's warning. It is given once for each cause, at the user's line."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from astropy.utils.exceptions import AstropyUserWarning

_LIBRARIES = ("astropy", "astropy_refraction72")
_reported: ContextVar[set[str] | None] = ContextVar("reported", default=None)


class RefractionWarning(AstropyUserWarning):
    """The warning for input that is possible but suspect.

    A sea-level pressure on a mountain is an example. The Weather page lists all the cases.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", r72.RefractionWarning)  # stop on suspect weather
    """


@contextmanager
def each_cause_once() -> Iterator[None]:
    """Within this block, do not repeat a warning.

    One transform can read its weather ten times: at both ends, and five times for velocities.
    """
    reported = _reported.get()
    token = _reported.set(set() if reported is None else reported)
    try:
        yield
    finally:
        _reported.reset(token)


def warn_caller(message: str, cause: str = "") -> None:
    """Warn at the first line outside this package and astropy. An empty message is no warning.

    ``cause`` names a warning whose text may differ a little between repeats.

    Python shows a warning once for each line and each text. So round every number that can drift
    in a loop, or leave it out. Otherwise the loop fills the user's log.
    """
    if not message:
        return
    cause = cause or message
    reported = _reported.get()
    if reported is not None:
        if cause in reported:
            return
        reported.add(cause)
    call = inspect.currentframe()
    stacklevel = 1
    while call and call.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        call = call.f_back
        stacklevel += 1
    warnings.warn(message, RefractionWarning, stacklevel=stacklevel)
