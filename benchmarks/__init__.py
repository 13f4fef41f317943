"""Measurements against peers. Run them from the top folder with ``python -m``."""

from astropy.utils import iers

iers.conf.auto_download = False
iers.conf.auto_max_age = None
