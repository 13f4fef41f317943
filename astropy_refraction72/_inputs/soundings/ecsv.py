"""The columns of an ECSV file, as astropy reads them."""

import warnings

import astropy.units as u
import numpy as np
from astropy.io import ascii
from astropy.table import Table

from ..._core.numerics import Array, Rows
from ..containers import take_apart
from .table import check_size
from .text import UNDECODED, encoding_hint

_LONGEST_HEADER = 100_000  # characters. YAML is slow to read.


def read_table(lines: list[str]) -> Table:
    """A plain Table, whether a Table or a QTable wrote the file."""
    comments = "".join(line for line in lines if line.lstrip().startswith("#"))
    if len(comments) > _LONGEST_HEADER:
        raise ValueError(f"its ECSV header has more than {_LONGEST_HEADER:,} characters.")
    check_size(comments.count("datatype:") - 1, len(lines))
    # In a unit, a byte that we could not decode is a degree sign.
    lines = [line.replace(UNDECODED, "°") if line.startswith("#") else line for line in lines]
    try:
        # astropy warns of a QTable's unit that it does not know, such as ft. We may know it.
        with warnings.catch_warnings(action="ignore", category=u.UnitsWarning):
            return Table(ascii.read(lines, format="ecsv"))
    except Exception as error:  # astropy raises many kinds for a damaged header.
        raise ValueError(f"it is not valid ECSV ({error}).{encoding_hint(str(error))}") from None


def numbers(table: Table, place: int, rows: Rows) -> Array:
    """Some numbers of a column, with NaN where they are masked."""
    parts = take_apart(table.columns[place][rows])
    if parts.numbers.dtype.kind not in "fiu" or parts.numbers.ndim != 1:
        raise ValueError(
            f"column {table.colnames[place]!r} must have one number in each row. Save it with a "
            "datatype such as float64, and mask its gaps."
        )
    values = parts.numbers.astype(float)
    return values if parts.mask is None else np.where(parts.mask, np.nan, values)


def texts(table: Table, place: int, rows: Rows) -> list[str]:
    """Some cells of a column that we do not compute with, such as a station's name."""
    return ["" if cell is np.ma.masked else str(cell) for cell in table.columns[place][rows]]
