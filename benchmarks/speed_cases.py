"""The work that ``speed`` times. Each of our calls gets a new weather, unless it says not."""

import itertools
from functools import partial

import astropy.units as u
import erfa
import numpy as np
import palpy
from astroplan import Observer
from astropy.coordinates import AltAz, EarthLocation, HADec, SkyCoord, get_body
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time
from skyfield import earthlib

import astropy_refraction72 as r72

SITE = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)
HERE = dict(obstime=Time("2024-03-01 04:00"), location=SITE)
WEATHER = dict(
    pressure=743 * u.hPa, temperature=12 * u.deg_C, relative_humidity=0.2, obswl=550 * u.nm
)
# Height, K, hPa, humidity, µm, latitude, lapse rate and precision.
PAL_WEATHER = (2635.0, 285.15, 743.0, 0.2, 0.55, SITE.lat.radian, 0.0065, 1e-8)
RNG = np.random.default_rng(72)
_CALLS = itertools.count(1)


def new_weather():
    return WEATHER | {"pressure": u.Quantity(743 + 1e-9 * next(_CALLS), u.hPa)}


def new_air(**changes):
    return r72.Atmosphere(location=SITE, **new_weather() | changes)


def weather_rows(count):
    return WEATHER | {
        "pressure": RNG.uniform(735, 750, count) * u.hPa,
        "temperature": RNG.uniform(0, 20, count) * u.deg_C,
        "relative_humidity": RNG.uniform(0, 0.5, count),
    }


def sphere(count):
    return RNG.uniform(0, 360, count) * u.deg, np.arcsin(RNG.uniform(-1, 1, count)) * u.rad


def star_at(alt_deg):
    icrs = SkyCoord(100 * u.deg, alt_deg * u.deg, frame="altaz", **HERE).icrs
    return SkyCoord(icrs.ra, icrs.dec)


def to_frame(coord, kind, weather=new_weather):
    return lambda: coord.transform_to(kind(**HERE | weather()))


def hooked(model, function):
    def call():
        with r72.refraction_model.set(model):
            function()

    return call


def altitudes(million):
    """Yield the work, the peer, our call and the peer's call, as do the others."""
    high = RNG.uniform(10, 90, million) * u.deg
    high_zen = np.pi / 2 - high.to_value(u.rad)
    for peer, call in [
        ("palpy.refzVector", lambda: palpy.refzVector(high_zen, *palpy.refco(*PAL_WEATHER))),
        ("Skyfield's refract", lambda: earthlib.refract(high.value, 12.0, 743.0)),
    ]:
        yield (
            "1e6 apparent to observed, above 10 deg",
            peer,
            lambda: new_air().observed_alt(high),
            call,
        )
    zen = RNG.uniform(0, np.pi / 2, million) * u.rad
    yield (
        "1e6 ray-traced, one weather",
        "palpy.refroVector",
        lambda: new_air(model="raytrace").refraction(zen=zen),
        lambda: palpy.refroVector(zen.value, *PAL_WEATHER),
    )
    fewer = zen[: million // 10]
    rows = weather_rows(fewer.size)
    yield (
        "1e5 ray-traced, a weather each",
        "palpy.refroVector",  # It takes one weather, but shares no work between rows.
        lambda: new_air(model="raytrace", **rows).refraction(zen=fewer),
        lambda: palpy.refroVector(fewer.value, *PAL_WEATHER),
    )
    air = new_air()
    for degrees in 40, 3:
        alt = float(np.radians(degrees))
        yield (
            f"one float at {degrees} deg, Atmosphere built",
            "palpy.refro",
            lambda alt=alt: air.observed_alt_rad(alt),
            lambda zen=np.pi / 2 - alt: palpy.refro(zen, *PAL_WEATHER),
        )
    bare = rows["pressure"].value, rows["temperature"].value, rows["relative_humidity"], 0.55
    yield (
        "coefficients, 1e5 weathers",
        "erfa.refco",
        lambda: new_air(**rows).coefficients(),
        lambda: erfa.refco(*bare),
    )


def coordinates(million):
    stars, star, low = SkyCoord(*sphere(million)), star_at(40), star_at(3)
    for ours, stock in (r72.ObservedAltAz, AltAz), (r72.ObservedHADec, HADec):
        peer = f"{stock.__name__} with pressure"
        yield (
            f"1e6 stars, ICRS to {ours.__name__}",
            peer,
            to_frame(stars, ours),
            to_frame(stars, stock),
        )
        back = [partial(to_frame(stars, kind)().transform_to, "icrs") for kind in (ours, stock)]
        yield f"1e6 stars, {ours.__name__} to ICRS", peer, *back
    there, back = to_frame(stars, AltAz), partial(to_frame(stars, AltAz)().transform_to, "icrs")
    yield "1e6 stars, ICRS to AltAz under the hook", "no hook", hooked("saastamoinen", there), there
    yield "1e6 stars, AltAz to ICRS under the hook", "no hook", hooked("saastamoinen", back), back

    gaia = SkyCoord(*sphere(million), RNG.uniform(10, 5000, million) * u.pc)
    ours, stock = (to_frame(gaia, kind) for kind in (r72.ObservedAltAz, AltAz))
    yield "1e6 stars with parallaxes, to ObservedAltAz", "AltAz with pressure", ours, stock

    for work, coord, weather in [
        ("one star at 40 deg, same weather", star, lambda: WEATHER),
        ("one star at 40 deg, new weather", star, new_weather),
        ("one star at 3 deg, new weather", low, new_weather),
    ]:
        ours, stock = (to_frame(coord, kind, weather) for kind in (r72.ObservedAltAz, AltAz))
        yield work, "AltAz with pressure", ours, stock
    apparent = SkyCoord(*sphere(million), frame="altaz", **HERE)
    yield (
        "1e6 apparent_to_observed",
        "AltAz to AltAz",
        lambda: r72.apparent_to_observed(apparent, **new_weather()),
        to_frame(apparent, AltAz),
    )
    moon = get_body("moon", *HERE.values())
    ours, stock = (to_frame(moon, kind) for kind in (r72.ObservedAltAz, AltAz))
    yield "the Moon at one time", "AltAz with pressure", ours, stock
    plain = to_frame(star, AltAz)
    yield "one star under the hook", "no hook", hooked("saastamoinen", plain), plain


def tracks(million):
    """Each call gets new Time objects, since astropy keeps their conversions."""

    def times(count, hours):
        jd = HERE["obstime"].jd, np.linspace(-hours, hours, count) / 48
        return lambda: {"obstime": Time(*jd, format="jd")}

    def both(coord, when, weather=new_weather):
        return (
            to_frame(coord, kind, lambda: weather() | when()) for kind in (r72.ObservedAltAz, AltAz)
        )

    star, peer, count = star_at(40), "AltAz with pressure", million // 100
    night, log = times(count, 12), weather_rows(count)
    for few in 100, 300, 1000:
        yield f"one star at {few:,} times in a night", peer, *both(star, times(few, 12))
    same = both(star, times(100, 12), lambda: WEATHER)
    yield "one star at 100 times in a night, same weather", peer, *same
    ours, stock = both(star, night)
    yield "one star at 1e4 times in a night", peer, ours, stock

    def interpolated():
        with erfa_astrom.set(ErfaAstromInterpolator(600 * u.s)):
            stock()

    yield "the same 1e4 times", "AltAz with its interpolator", ours, interpolated
    yield "one star at 1e5 times in a night", peer, *both(star, times(10 * count, 12))
    yield "one setting star at 1e4 times, a weather each", peer, *both(star, night, lambda: log)
    yield (
        "one star with a distance at 1e4 times",
        peer,
        *both(SkyCoord(star.ra, star.dec, 3 * u.pc), night),
    )
    yield "one star at 2,000 times in a year", peer, *both(star, times(count // 5, 8766))

    observer = Observer(location=SITE, **{k: v for k, v in WEATHER.items() if k != "obswl"})
    targets, when = SkyCoord(*sphere(100)), times(count // 10, 12)

    def plan():
        return observer.altaz(when()["obstime"], targets, grid_times_targets=True).alt

    yield (
        "astroplan, 100 targets at 1,000 times, under the hook",
        "no hook",
        hooked("saastamoinen", plan),
        plan,
    )

    def rise():
        return observer.target_rise_time(HERE["obstime"].copy(), star, "next")

    yield "astroplan, a rising time, under the hook", "no hook", hooked("saastamoinen", rise), rise


def exposures(million):
    each = {name: np.reshape(value, (-1, 1)) for name, value in weather_rows(200).items()}
    each["obswl"] = WEATHER["obswl"]
    for lowest in 10, 0:
        alt = RNG.uniform(lowest, 90, (200, million // 200)) * u.deg
        yield (
            f"200 weathers by 5,000 stars above {lowest} deg",
            "one weather",
            lambda alt=alt: new_air(**each).observed_alt(alt),
            lambda alt=alt: new_air().observed_alt(alt),
        )
    alt, waves = RNG.uniform(20, 90, (200, 1)) * u.deg, np.linspace(350, 950, million // 250) * u.nm
    yield (
        "dispersion, 200 weathers by 4,000 wavelengths, raytrace",
        "saastamoinen",
        lambda: new_air(model="raytrace", **each).dispersion(alt, waves),
        lambda: new_air(**each).dispersion(alt, waves),
    )


def slant(alt, height):
    """The distance to a target at this height over the station."""
    radius = 6371 * u.km
    return np.sqrt((radius * np.sin(alt)) ** 2 + height * (2 * radius + height)) - radius * np.sin(
        alt
    )


def near_targets(million):
    alt = RNG.uniform(0, 90, million) * u.deg
    far, few = slant(alt, 550 * u.km), alt[: million // 20]
    close = slant(few, RNG.uniform(1, 100, few.size) * u.km)
    for way, method in ("to observed", "observed_alt"), ("to apparent", "apparent_alt"):

        def call(model, alt, distance, method=method):
            return getattr(new_air(model=model), method)(alt, distance=distance)

        ours, stars = (partial(call, "saastamoinen", alt, distance) for distance in (far, None))
        yield f"1e6 satellites {way}", "as many stars", ours, stars
        yield (
            f"5e4 targets inside the air {way}",
            "palpy.refroVector",
            partial(call, "saastamoinen", few, close),
            lambda: palpy.refroVector(np.pi / 2 - few.to_value(u.rad), *PAL_WEATHER),
        )


def simulated_columns(levels):
    """A sonde's columns, with the noise of readings a second apart."""
    pressure = np.geomspace(745, 5, levels)
    kelvin = np.maximum(287 * (pressure / 745) ** 0.19, 212) + RNG.normal(0, 0.05, levels)
    dew_point = kelvin - 20 + RNG.normal(0, 0.1, levels)
    return dict(pressure=pressure * u.hPa, temperature=kelvin * u.K, dew_point=dew_point * u.K)


def under_sounding(columns, alt):
    """A call that builds the Sounding from its columns, and refracts under it."""

    def call():
        sounding = r72.Sounding(**columns)
        model = r72.Model("raytrace", sounding=sounding)
        r72.Atmosphere(model=model, obswl=550 * u.nm, **sounding.weather()).observed_alt(alt)

    return call


def soundings(million, columns):
    alt = RNG.uniform(0, 90, million) * u.deg
    yield (
        f"1e6 altitudes under a sounding of {columns['pressure'].size:,} rows",
        "raytrace",
        under_sounding(columns, alt),
        lambda: new_air(model="raytrace").observed_alt(alt),
    )
    sounding = r72.Sounding(**columns)
    model = r72.Model("raytrace", sounding=sounding)
    ground = sounding.weather()
    log = ground | {"pressure": ground["pressure"] - np.linspace(0, 1, 100) * u.hPa}
    yield (
        "100 weathers at 45 deg, under a sounding",
        "no sounding",
        lambda: r72.Atmosphere(model=model, obswl=550 * u.nm, **log).observed_alt(45 * u.deg),
        lambda: r72.Atmosphere(model="raytrace", obswl=550 * u.nm, **log).observed_alt(45 * u.deg),
    )


def growing(million):
    """Yield the work, and a function from a factor to a call of that size."""

    def rows(model, each, height, factor):
        count = factor * million // (20 if height is not None and height < 100 * u.km else 1)
        given = weather_rows(count) if each else dict(WEATHER)
        given["alt"] = RNG.uniform(0, 90, count) * u.deg
        given["distance"] = None if height is None else slant(given["alt"], height)
        return partial(r72.refraction, model=model, location=SITE, **given)

    def coefficients(factor):
        weather = weather_rows(factor * million // 10)
        return lambda: new_air(**weather).coefficients()

    for model in "saastamoinen", "raytrace":
        yield f"1e6 stars, {model}, one weather", partial(rows, model, False, None)
        yield f"1e6 stars, {model}, a weather each", partial(rows, model, True, None)
    yield "1e6 satellites", partial(rows, "saastamoinen", False, 550 * u.km)
    yield "5e4 targets inside the air", partial(rows, "saastamoinen", False, 10 * u.km)
    yield "coefficients, 1e5 weathers", coefficients
    alt, levels = np.linspace(0, 90, 100) * u.deg, max(6590 * million // 10**6, 20)
    yield "a sounding of 6,590 levels", lambda n: under_sounding(simulated_columns(n * levels), alt)
