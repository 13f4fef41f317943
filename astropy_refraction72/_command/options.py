"""The command's options."""

import argparse
from functools import partial
from typing import NoReturn

from .. import __version__
from .._core.rays.models import DEFAULT_MODEL, MODELS, RAYTRACE
from . import spelling


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())}\n")


def make_parser() -> argparse.ArgumentParser:
    """A parser whose errors are one line."""
    parser = _Parser(
        prog="refraction72",
        description="Print astronomical refraction. Observed altitudes are refracted; "
        "apparent ones are as with no air.",
        epilog="example: refraction72 --alt 45 --pressure 1005hPa --temperature 7C "
        "--humidity 80% --obswl 574nm --lat 50 --height 0m",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add_one_of = parser.add_mutually_exclusive_group().add_argument
    add_angles = partial(add_one_of, type=spelling.angle, nargs="+", action="extend")
    add_angles("--alt", help="observed altitudes in degrees (default: a dozen from 90 to 0)")
    add_angles("--zen", help="zenith distances, in place of --alt")
    add("--apparent", action="store_true", help="the angles are apparent")
    add("--distance", type=spelling.distance, help="to a near target: 550km (default: a star)")
    guessed = "(default: from --sounding, or a guess from --height)"
    add("--pressure", type=spelling.pressure, help=f"at the station: 743hPa, 557mmHg {guessed}")
    add("--temperature", type=spelling.temperature, help=f"7C, 280K, 45F {guessed}")
    add("--obswl", "--wavelength", type=spelling.obswl, required=True, help="574nm, 5500A, 1.4GHz")
    add_humidity = parser.add_mutually_exclusive_group().add_argument
    dry = "(default: from --sounding, or dry air)"
    add_humidity("--humidity", type=spelling.humidity, help=f"80%% or 0.8 {dry}")
    add_humidity("--dew-point", type=spelling.temperature, help="in place of --humidity")
    add_humidity("--vapor-pressure", type=spelling.pressure, help="in place of --humidity")
    add("--lat", type=spelling.latitude, default="45", help="50N, -24:37:38 (default: 45)")
    usual = "(default: from the pressure)"
    add("--height", type=spelling.height, help=f"above sea level: 2635m {usual}")
    add("--sounding", metavar="FILE", help="a radiosonde's file, for the air aloft")
    add_choice, models = partial(add, type=str.lower), f"{DEFAULT_MODEL}, or {RAYTRACE}"
    add_choice("--model", choices=list(MODELS), help=f"default: {models} with --sounding")
    add_choice("--format", choices=["text", "csv", "ecsv"], default="text", help="default: text")
    add("--plot", metavar="FILE", help="also plot the refraction, beside astropy's")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser
