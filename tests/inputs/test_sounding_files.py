"""One made-up ascent, in each format and as people save it."""

import bz2
import gzip
import io
import json
import lzma
import re

import astropy.units as u
import numpy as np
import pytest
from astropy.table import QTable
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72
from astropy_refraction72._command.main import main

from ..common import assert_within, warns

TRUTH = dict(
    pressure=[1014, 925.5, 700, 500, 200] * u.hPa,
    temperature=[22, 16.4, 5, -10.5, -55.1] * u.deg_C,
    dew_point=[18.2, np.nan, -2, -25, np.nan] * u.deg_C,
    height=[20, 806, 3142, 5810, 12200] * u.m,
)
WYOMING = """\
99999 TEST Nowhere Observations at 00Z 22 Mar 2010

-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K
-----------------------------------------------------------------------------
 1025.0    -70
 1014.0     20   22.0   18.2     79  13.14    115      7  294.0  331.7  296.3
  925.5    806   16.4                          55     19  296.1         296.1
  850.0   1524                                 50     22
  700.0   3142    5.0   -2.0     61   4.74     65      8  308.0  322.9  308.9
  500.0   5810  -10.5  -25.0     30   1.01     47     16  320.2  323.9  320.4
  200.0  12200  -55.1                         270     50  345.3         345.3

Station information and sounding indices
                           Station latitude: -31.93
              1000 hPa to 500 hPa thickness: 5674.00
"""
CSV = """\
time,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,\
ice point temperature_C,relative humidity_%
2010-03-22 00:00:00,1014.0,   20, 22.0, 18.2, 18.2, 79
2010-03-22 00:02:00, 925.5,  806, 16.4,     ,     ,
2010-03-22 00:10:00, 700.0, 3142,  5.0, -2.0, -1.8, 61
2010-03-22 00:20:00, 500.0, 5810,-10.5,-25.0,-22.6, 30
2010-03-22 00:40:00, 200.0,12200,-55.1,     ,     ,
"""
PLAIN = """\
t [s],P [mb],Z [m],T [°C],Td [°C]
0,1014.0,20,22.0,18.2
120,925.5,806,16.4,NaN
600,700.0,3142,5.0,-2.0
1200,500.0,5810,-10.5,-25.0
2400,200.0,12200,-55.1,n/a
"""
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")


def ecsv():
    file = io.StringIO()
    QTable(TRUTH).write(file, format="ascii.ecsv")
    return file.getvalue()


def read(content, tmp_path):
    path = tmp_path / "ascent"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return r72.Sounding.read(path)


FORMATS = {
    "list": WYOMING,
    "page": f"<HTML>\n<H2>Nowhere &amp; here</H2>\n<PRE>\n{WYOMING}</PRE><H3>More</H3>\n</HTML>",
    "csv": CSV,
    "plain": PLAIN,
    "ecsv": ecsv(),
    "ecsv in C": ecsv().replace("deg_C", "C"),
    "semicolons": SEMICOLONS,
    "mixed marks": SEMICOLONS.replace("16,4", "16.4"),
    "thousands": PLAIN.replace("1014.0", '"1,014.0"').replace("12200", '"12,200"'),
    "grouped": SEMICOLONS.replace("1014,0", "1.014,0").replace("12200", "12.200"),
    "quoted": "\n".join('"' + line.replace(";", '","') + '"' for line in SEMICOLONS.splitlines()),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", "  "),
    "title": f"Pressure, temperature and dew point\n\n# {PLAIN}",
    "units under": PLAIN.replace("t [s],P [mb],Z [m],T [°C],Td [°C]", "t,P,Z,T,Td\ns,mb,m,C,C"),
    "commented out": PLAIN + "#3000,100.0,16500,-70.0,-90.0\n",
    "capitals": CSV.upper(),
    "minus signs": CSV.replace("-", "\N{MINUS SIGN}"),
}
SAVES = {
    "as is": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "padded": lambda text: text.encode() + bytes(101),
    "padded utf-16": lambda text: text.encode("utf-16") + bytes(100),
    "windows": lambda text: (
        text.replace("\N{MINUS SIGN}", "-").replace("\n", "\r\n").encode("cp1252")
    ),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_form_gives_the_same_sounding(kind, save, tmp_path):
    assert read(SAVES[save](FORMATS[kind]), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    ("title", "value"),
    [("RELHUM[%]", 79.03), ("e (Pa)", 2099.5), ("MIXR g/kg", 13.149), ("q_kg/kg", 0.012979)],
)
def test_other_humidities(title, value):
    # All are a dew point of 18.2 °C at 22 °C and 1014 hPa, by the CIPM formula; four digits.
    file = io.StringIO(f"pressure_hPa,T [K],{title}\n1014,295.15,{value}\n500,260,")
    assert r72.Sounding.read(file).weather()["relative_humidity"].value == pytest.approx(
        0.7903, abs=2e-4
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (WYOMING + WYOMING.replace(".0   18.2", ".5   18.2").replace("-10.5", "-12.5"), "several"),
        (CSV + CSV.split("\n", 1)[1].replace("22.0", "25.0").replace("5.0", "7.0"), "several"),
        (gzip.compress(CSV.encode()), "not text. Unpack it"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        ("", "no header"),
        ("a(" * 200_000, "no header"),
        (
            "#USM00072681 2010 12 09 12 1106  132\n21 -9999  91900B  874    -1B",
            "IGRA 2.*recipe",
        ),
        ("pressure,temperature\n1000,15\n500,-20", "'pressure' has no unit"),
        ("height_m,T_K\n0,288\n5000,255", "no pressure among"),
        (PLAIN.replace("Td", "Temp"), "both .* could be the temperature"),
        (PLAIN.replace("16.4", "l6.4"), "line 3 has 'l6.4'"),
        ("p_hPa,T_C\n1000,15\n850,l0\n500,-20", "line 3 has 'l0'"),
        (PLAIN.replace("16.4", "16,4"), "line 3 has more cells"),
        (PLAIN.replace("16.4", "-9999"), "temperature must be.*-9999"),
        ("p_hPa;T_C\n1,014;22\n500;-10", "decimals or thousands"),
        ("\n".join(" ".join(line.split()) for line in WYOMING.splitlines()), "does not line up"),
        (PLAIN.split("\n")[0], "at least two levels"),
    ],
    ids=range(17),
)
def test_what_cannot_be_read_for_certain(content, words, tmp_path):
    with pytest.raises(ValueError, match=f"Cannot read a sounding from .*ascent: .*{words}"):
        read(content, tmp_path)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_the_undocumented_function_that_names_the_encoding(encoding):
    assert json.detect_encoding(PLAIN.encode(encoding)) == encoding


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_not_text(pack, tmp_path):
    with pytest.raises(ValueError, match="it is not text"):
        read(pack(CSV.encode()), tmp_path)


def test_a_fits_table_is_not_text(tmp_path):
    QTable(TRUTH)["pressure", "height"].write(tmp_path / "ascent.fits")
    with pytest.raises(ValueError, match="it is not text"):
        r72.Sounding.read(tmp_path / "ascent.fits")


@pytest.mark.parametrize("kind", ["list", "plain", "semicolons", "tabs", "spaces", "ecsv"])
def test_a_dash_of_windows_in_any_format_names_the_encoding(kind, tmp_path):
    text = FORMATS[kind].replace("-10.5", "\N{EN DASH}10.5").replace("-10,5", "\N{EN DASH}10,5")
    with pytest.raises(ValueError, match=r'not UTF-8.*open\(path, encoding="cp1252"\)'):
        read(text.encode("cp1252"), tmp_path)
    with open(tmp_path / "ascent", encoding="cp1252") as file:
        assert r72.Sounding.read(file) == r72.Sounding(**TRUTH)


def test_the_size_limit(tmp_path):
    padded = CSV.encode().ljust(16_000_000)
    assert read(padded, tmp_path) == r72.Sounding(**TRUTH)
    with pytest.raises(ValueError, match="larger than 16 MB"):
        read(padded + b" ", tmp_path)


@pytest.mark.parametrize(
    ("options", "hpa", "note"),
    [
        ("", 1014, "pressure 1014 hPa and temperature 22"),
        ("--pressure 700hPa", 700, "temperature 5 deg_C and hum"),
    ],
)
def test_the_command(options, hpa, note, tmp_path, capsys):
    (tmp_path / "a.txt").write_text(WYOMING)
    main(
        [
            "--sounding",
            str(tmp_path / "a.txt"),
            *f"--alt 1 --obswl 2cm --format ecsv {options}".split(),
        ]
    )
    out, err = capsys.readouterr()
    assert f"note: took {note}" in err
    ground = {
        name: TRUTH[name][TRUTH["pressure"] == hpa * u.hPa] for name in TRUTH if name != "height"
    }
    model = r72.Model("raytrace", sounding=r72.Sounding(**TRUTH))
    expected = r72.refraction(alt=1 * u.deg, obswl=2 * u.cm, model=model, **ground)
    assert_within(QTable.read(out, format="ascii.ecsv")["refraction"], expected, 1e-5)


def test_the_command_places_the_station_by_its_height(tmp_path, capsys):
    (tmp_path / "a.txt").write_text(WYOMING)
    main(["--sounding", str(tmp_path / "a.txt"), "--height", "806m", "--obswl", "2cm"])
    assert "took pressure 925." in capsys.readouterr().err  # the list's own, at that height


@pytest.mark.parametrize(
    "gap", ["", "-", "--", "///", "*", "?", ".", "M", "NA", "n/a", "#N/A", "nan", "NULL", "None"]
)
def test_every_mark_for_a_gap(gap, tmp_path):
    assert read(PLAIN.replace("NaN", gap), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    "minus",
    ["\N{MINUS SIGN}", "\N{EN DASH}", "\N{FULLWIDTH HYPHEN-MINUS}", "\u200b-", "\ufeff-", "\x1a-"],
)
def test_every_minus_sign_and_invisible_character(minus, tmp_path):
    assert read(PLAIN.replace("-", minus), tmp_path) == r72.Sounding(**TRUTH)


def lines(text):
    return r72.Sounding.read(io.StringIO(text.replace(" / ", "\n")))


def three_levels(**more):
    return r72.Sounding(
        pressure=[1000, 850, 500] * u.hPa, temperature=[25, 16, -8] * u.deg_C, **more
    )


def with_column(title, cells=(80, 10, 10)):
    return "P [hPa],T [C],{} / 1000,25,{} / 850,16,{} / 500,-8,{}".format(title, *cells)


@pytest.mark.parametrize(
    ("title", "cells", "humidity"),
    [
        *(
            (title, (80, 10, 10), {"relative_humidity": [0.8, 0.1, 0.1]})
            for title in ("U [%]", "RH", "Hum (%RH)")
        ),
        ("RH", (0.8, 0.1, 0.1), {"relative_humidity": [0.8, 0.1, 0.1]}),
        *(
            (title, (4, 30, 25), {"dew_point": [21, -14, -33] * u.deg_C})
            for title in ("DPD [C]", "dew point depression (K)")
        ),
        ("DPD [F]", (9, 54, 45), {"dew_point": [20, -14, -33] * u.deg_C}),
        ("H2O [ppmv]", (2e4, 2e3, 400), {"vapor_pressure": [20, 1.7, 0.2] * u.hPa}),
    ],
)
def test_more_names_for_a_humidity(title, cells, humidity):
    assert lines(with_column(title, cells)) == three_levels(**humidity)


@pytest.mark.parametrize("title", ["MR [g/kg]", "mr (g kg-1)", "MR [g kg**-1]"])
def test_a_mixing_ratio_by_its_initials(title):
    assert lines(with_column(title, (15, 2, 1))) == lines(with_column("MIXR [g/kg]", (15, 2, 1)))


@pytest.mark.parametrize("title", ["Feuchte [%]", "U", "X", "dewpoint", "Tw [C]", "AbsHum [g/m3]"])
def test_a_column_that_could_be_a_humidity_is_named(title):
    with warns(f"No humidity was found.*{re.escape(title)}"):
        assert lines(with_column(title)) == three_levels()


def test_two_humidities_with_one_title_are_named_though_one_is_empty():
    with warns(r"No humidity was found.*RH \[%\]"):
        assert lines(with_column("RH [%],RH [%]", ("80,", "10,", "10,"))) == three_levels()


def test_other_columns_are_left_in_silence():
    for title in "U [m/s]", "time", "lat", "Wind speed (kt)", "O3 [mPa]":
        assert lines(with_column(title)) == three_levels()
    assert lines(with_column("Feuchte [%]", ("", "", ""))) == three_levels()
    lines("P [hPa],T [C],RH [%],U [%],dewpoint / 1000,25,80,1,1 / 500,-8,10,1,1")


@pytest.mark.parametrize("title", ["Paranal,,", "Paranal", "Humidity,Pressure,Temperature", "x,,"])
def test_a_title_does_not_hide_a_column(title):
    text = f"{title} / RH (%),P (hPa),T (C) / 80,1000,25 / 10,850,16 / 10,500,-8"
    assert lines(text) == three_levels(relative_humidity=[0.8, 0.1, 0.1])


VAISALA = """\
   n Elapsed time GpsHeightMSL       P   Temp    Dewp
                s            m     hPa     °C      °C
   1            0         20.0 1014.00  22.00   18.20
   2          120        806.0  925.50  16.40
   3          600       3142.0  700.00   5.00   -2.00
   4         1200       5810.0  500.00 -10.50  -25.00
   5         2400      12200.0  200.00 -55.10   /////
"""
NOAA = """\
 PRESS HGT(MSL) TEMP DEW PT  WND DIR  WND SPD
 HPA       M      C     C       DEG     M/S
 E = Estimated Surface Height

 1014.    20.E  22.0   18.2    115.0     3.6
 925.5   806.   16.4   NaN      55.0     9.8
  700.  3142.    5.0   -2.0     65.0     4.1
  500.  5810.  -10.5  -25.0     47.0     8.2
  200. 12200.  -55.1   NaN     270.0    25.7
"""


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize(
    "text",
    [
        VAISALA,
        VAISALA.replace("   Dewp", " Dew pt").replace("     °C      °C", "  deg C   deg C"),
        VAISALA.replace("Elapsed time", " Flight secs").replace("   Dewp", " Dew pt"),
        NOAA,
        NOAA.replace(" PRESS", "   # PRESS").replace(" HPA", "   # HPA"),
        re.sub(" +", " ", NOAA),
    ],
    ids=["Vaisala", "two words", "an unusual name", "NOAA", "commented", "not aligned"],
)
def test_instruments_and_forecasts(text, save, tmp_path):
    assert read(SAVES[save](text), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(
            ("Z [m]", title)
            for title in (
                "Height (m MSL)",
                "Alt [meters]",
                "Z (meters above Mean Sea Level)",
                "HeightMSL_metres",
            )
        ),
        *(
            ("°C", unit)
            for unit in (
                "degree C",
                "degrees Celsius",
                "degree_C",
                "degrees_Celsius",
                "oC",
                "deg. C",
            )
        ),
        *(("mb", unit) for unit in ("millibars", "hectopascal")),
    ],
)
def test_usual_spellings(old, new):
    assert lines(PLAIN.replace(old, new)) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize("title", ["Height", "Height (m AGL)", "Alt [furlong]"])
def test_an_unclear_height_is_left_out_with_a_warning(title):
    with warns(rf"{re.escape(title)}' is not used.*\(m, km, ft\)"):
        assert lines(PLAIN.replace("Z [m]", title)) == r72.Sounding(**TRUTH | {"height": None})


def test_levels_that_are_too_high_to_matter_are_dropped():
    low = "z [km],p [mb],T [K] / 0,1013,288.2 / 10,265,223.3 / 80,0.0105,198.6"
    assert lines(f"{low} / 85,0.0099,188.9 / 120,2.5e-5,380.0") == lines(low)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Time Height P T U / 0 10 1000 25 80 / 9 1500 850 16 10",
            r"units are missing.*T \[K\].*Sounding\(pressure=",
        ),
        (with_column("DPD [C]", (4, 99.9, 25)), "dew_point_depression must be"),
        (with_column("Td [C]", (20, -99.9, -20)), "dew_point -99.9 deg_C .*index 1.*missing"),
        (
            "time,P [hPa],T [C] / a,1000,25 / b,1000,25 / a,500,-8 / b,500,-8",
            "several ascents, with time a and b",
        ),
        (
            "wmo,P [hPa],T [C] / 1,1000,25 / 2,900,20 / 1,600,0 / 2,500,-8",
            "several ascents, with wmo 1 and 2",
        ),
    ],
)
def test_the_message_names_the_true_cause(text, words):
    with pytest.raises(ValueError, match=words):
        lines(text)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        (PLAIN[: PLAIN.index("-55.1") + 2], 4),
        (NOAA[: NOAA.index("-55.1") + 2], 4),
        (VAISALA[: VAISALA.index("-55.1") + 2], 4),
    ],
    ids=["commas", "spaces", "right-aligned"],
)
def test_a_last_line_that_is_cut_short(text, kept):
    with warns("last line.*no line end"):
        result = r72.Sounding.read(io.StringIO(text))
    assert result == r72.Sounding(**{name: column[:kept] for name, column in TRUTH.items()})


def test_a_last_number_that_is_cut_short():
    text = "P [hPa],T [C] / 1000,25.0 / 850,16.0 / 500,-8.0 / 300,-3"
    with warns("last line.*no line end"):
        lines(text)
    assert lines(f"{text}5.0") == lines(f"{text}5 / ")


def test_adding_the_missing_units_as_the_message_says():
    names, data = "Time Height P T U", "0 110 1000 25 80 / 9 1520 850 16 10 / 20 5800 500 -8 10"
    expected = three_levels(relative_humidity=[0.8, 0.1, 0.1], height=[110, 1520, 5800] * u.m)
    assert lines(f"{names} / s m hPa C % / {data}") == expected
    assert lines(f"Time Height_m pressure_hPa T [C] U [%] / {data}") == expected


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "mac_roman", "gbk", "cp932", "cp949"])
def test_the_degree_sign_of_any_code_page_keeps_the_columns_in_line(encoding, tmp_path):
    assert read(VAISALA.encode(encoding), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    ("cells", "humidity"),
    [
        (("80,24.2", "70,", "30,"), {"relative_humidity": [0.8, 0.7, 0.3]}),
        (("80,21", "70,9", "30,-20"), {"dew_point": [21, 9, -20] * u.deg_C}),
        (("80,21", "999,9", "999,"), {"dew_point": [21, 9, np.nan] * u.deg_C}),
        (("0,21", "0,9", "0,"), {"dew_point": [21, 9, np.nan] * u.deg_C}),
        (("80,21", ",9", ", / 600,0,50, / 700,5,50,"), {"dew_point": [21, 9, np.nan] * u.deg_C}),
    ],
    ids=["fuller", "equal", "marks for gaps", "zeros", "fuller only in the descent"],
)
def test_the_fullest_humidity_is_used(cells, humidity):
    assert lines(with_column("RH [%],Dewp [C]", cells)) == three_levels(**humidity)


@pytest.mark.parametrize(
    ("title", "cells"),
    [("Dewp [C]", (20, 8, -20)), ("DPD [C]", (4, 9, 9)), ("RH", (0.8, 0.5, 0.1)),
     ("q [kg/kg]", (0.01, 0.005, 0.001)), ("Z [m]", (110, 1520, 5800))],
)  # fmt: skip
@pytest.mark.parametrize(
    "dropped",
    ["520,-7,999999", "520,-7,1", "520,-7,lost", "520,-9999,0", "520,-7,0 / -9999,-7,0",
     "500,-8,999999", "400,,999999", "0.001,900,999999"],
)  # fmt: skip
def test_values_in_dropped_rows_do_not_matter(title, cells, dropped):
    text = with_column(title, cells)
    assert lines(f"{text} / {dropped} / ") == lines(text)


def test_a_label_that_changes_in_the_descent_is_no_second_ascent():
    text = with_column("date", ["2024-03-01"] * 3) + " / 520,-7,2024-03-02 / 990,24,2024-03-02"
    assert lines(text) == three_levels()


@pytest.mark.parametrize(
    "text",
    [
        "Pressure (hPa);Temperature (?C);Pump Temperature (K) / 950;15.0;305.0 / 500;-9.0;301.0",
        "P Temp / hPa ?C / 950 15.0 / 500 -9.0",
        "P[hPa] T??C / 950,0 15,0 / 500,0 -9,0",
        "P [hPa] T [C] / 950\t15 / 500\t-9",
        "P T / hPa C / 950\t15 / 500\t-9",
        "P [hPa],T [C] / 950,\t15 / 500,\t-9",
        "time\tP [hPa]\tT [C] / 22 03 2010\t950\t15 / 22 03 2010\t500\t-9",
        "1;2 / 3;4 / 5;6 / P [hPa],T [C] / On 8 Dec at 12 / On 9 Dec at 0 / 950,15 / 500,-9",
    ],
)
def test_the_rows_of_numbers_decide_the_separator(text):
    assert lines(text) == r72.Sounding(pressure=[950, 500] * u.hPa, temperature=[15, -9] * u.deg_C)


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Time (s),Pressure (hPa),Corrected temperature (C)", "no temperature.*'Corrected temp"),
        ("Pump Temperature (K),Pressure (hPa),Temperature (xC)", r"'Temperature \(xC\)' has no"),
        ("Time,P,Temp / s,hPa,xC", r"'Temp \[xC\]' has no unit"),
    ],
)
def test_the_title_at_fault_is_named(separator, header, words):
    with pytest.raises(ValueError, match=f"{words}.*pandas"):
        lines(f"{header} / 300,950,15.0 / 300,500,-9.0".replace(",", separator))


@pytest.mark.parametrize("separator", " \t")
def test_the_count_at_fault_is_named(separator):
    rows = "0 288 1013 0.008\n1 282 899 0.006\n".replace(" ", separator)
    with pytest.raises(ValueError, match=r"4 cells for 6 names.*'pw', '/', 'p'"):
        r72.Sounding.read(io.StringIO(f"# Alt [km]  T [K]  p [mbar]  pw / p\n{rows}"))


@pytest.mark.parametrize("ground", ["  1020.  -30.E", "1020. -30.E", " 1020.   -30.E"])
def test_a_first_row_with_only_a_pressure_and_a_height(ground):
    assert lines(NOAA.replace("\n\n", f"\n\n{ground}\n")) == r72.Sounding(**TRUTH)
    for text in NOAA.replace("\n\n", f"\n\n{ground} 22.5\n"), NOAA + "150. 13000.\n":
        with pytest.raises(ValueError, match="fewer cells"):  # Either may hold a level.
            lines(text)


@pytest.mark.parametrize(
    ("columns", "most_columns", "count", "most_lines", "words"),
    [
        (251, 250, 4, 4, "251 columns.*at most 250"),
        (2, 2, 1_000_001, 1_000_000, "more than 1,000,000 lines"),
        (200, 200, 80_001, 80_000, "over 16,000,000 cells"),
    ],
)
def test_the_limits_on_columns_and_lines(columns, most_columns, count, most_lines, words):
    def table(columns, count):
        header = "P [hPa],T [C]" + ",x [s]" * (columns - 2)
        rows = [row + ",0" * (columns - 2) for row in ("1000,25", "850,16", "500,-8")]
        return io.StringIO(header + "\n" * (count - 3) + "\n".join(rows))

    assert r72.Sounding.read(table(most_columns, most_lines)) == three_levels()
    with pytest.raises(ValueError, match=words):
        r72.Sounding.read(table(columns, count))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ecsv().replace("# ---", "# ---" + "\n# # a remark" * 10_000), "ECSV header has more"),
        (ecsv().replace("# datatype:", "# datatype:" + "\n# - {datatype: bool}" * 247), "251 col"),
        (ecsv().replace("name:", "title:"), "not valid ECSV"),
    ],
    ids=["long", "wide", "damaged"],
)
def test_an_odd_ecsv_file(text, words):
    with pytest.raises(ValueError, match=words):
        r72.Sounding.read(io.StringIO(text))


SCRAPS = st.text(max_size=4) | st.sampled_from(
    [
        *',;|\t "#[(\n\r\0',
        "1e999",
        "0",
        "-1",
        "1",
        "nan",
        "q [kg/kg]",
        "RH",
        "id",
        "DPD [K]",
        "<pre>",
    ]
)


@pytest.mark.filterwarnings("ignore::astropy.utils.exceptions.AstropyWarning")
@settings(max_examples=300)
@given(
    st.sampled_from(["", NOAA, VAISALA, *FORMATS.values()]),
    st.lists(st.tuples(st.integers(0, 999), SCRAPS), max_size=6),
)
def test_any_text_gives_a_sounding_or_a_value_error(text, edits):
    pieces = re.split(r"([,;\s]+)", text)
    for place, scrap in edits:
        pieces[place % len(pieces)] = scrap
    try:
        result = r72.Sounding.read(io.StringIO("".join(pieces)))
    except ValueError as error:
        result = str(error)
    assert isinstance(result, r72.Sounding) or result.startswith("Cannot read a sounding")


def four_levels(**more):
    return r72.Sounding(
        pressure=[743, 730, 500, 200] * u.hPa, temperature=[12, 16, -7, -54] * u.deg_C, **more
    )


def around(row, header="p [hPa] T [C] RH [%]", form="{} {} {}"):
    """A table whose second row, on line 3, is ``row``."""
    first, *later = (form.format(*x) for x in [(743, 12, 20), (500, -7, 10), (200, -54, 5)])
    return " / ".join([header, first, row, *later, ""])


WITH_NOTES = ("p [hPa] T [C] RH [%] note", "{} {} {} ok")


@pytest.mark.parametrize(
    "text",
    [
        around("730 16 10 # top of inversion"),
        around("730 16 10 # top"),
        around("730 16 10# 2 probes"),
        around("730 16 10 (top of inversion)"),
        around("730 16 10 [top] of inversion, at 2783 m"),
        around("730 16 10 ok # but wet", *WITH_NOTES),
        around("730 #N/A 16 10 # top", "p [hPa] x [s] T [C] RH [%]", "{} 0 {} {}"),
        around(" 730  16  (a)  10", "p_mb T_C note  RH", "{:4}{:4}   ok{:4}"),
        around(" 730  16   #3  10", "p_mb T_C note  RH", "{:4}{:4}   ok{:4}"),
    ],
)
def test_a_row_with_a_clear_remark_is_read(text):
    assert lines(text) == four_levels(relative_humidity=[0.2, 0.1, 0.1, 0.05])


def test_a_remark_in_brackets_after_the_last_cell():
    text = "p [hPa] T [C] / 743 12 (at the station) / 730 16 / 500 -7 / 200 -54"
    assert lines(text) == four_levels()
    assert lines(re.sub(r"(\d)( /|$)", r"\1 # sound\2", text)) == four_levels()


@pytest.mark.parametrize("last", ["32.2 -70.9 (launch site)", "32.2 -110.9 # launch site"])
def test_a_last_row_with_a_remark_could_be_a_footer(last):
    table = "p [hPa] T [C] / 743 12 / 730 16 / 500 -7 / 200 -54"
    with warns("did not read line 6"):
        assert lines(f"{table} / {last}") == four_levels()
    assert lines(f"{table} / 2020-01-01 12:00 (end of flight)") == four_levels()


@pytest.mark.parametrize("label", ["RS#{}", "TUS({}Z)", "TUS ({}Z)"])
def test_a_mark_in_a_label_is_no_remark(label):
    table = "p_hPa T_C id / 1000 14 {0} / 500 -21 {0} / 990 14 {1} / 400 -29 {1}"
    with pytest.raises(ValueError, match="several ascents, with id"):
        lines(table.format(label.format(1), label.format(2)))


def test_a_row_of_gaps_is_no_remark():
    table = (
        "T_C,p_hPa,x [s],sky / 25,1000,5,ok / NA,NA,5.5,ok / 16,850,5,ok / NA,7,NA,ok / -8,500,5,ok"
    )
    assert lines(table) == three_levels()


@pytest.mark.parametrize(
    "text",
    [
        around("730 16 10 top of the inversion"),
        around("730 16 10 inversion"),
        around("730 16 10 top of inversion", *WITH_NOTES),
        around("730 16 10 the top", *WITH_NOTES),
        around(" 730      16  10 # top", "p_mb x_s T_C  RH", "{:4}   0{:4}{:4}"),
        around("730 16 top of inversion"),
        around("730 16 (at the mast)"),
        around("730 16 # wet"),
        around("730 16 wet # top"),
        around("top of inversion 730 16 10", "note p [hPa] T [C] RH [%]", "ok {} {} {}"),
        around("the top 730 16 10", "note p [hPa] T [C] RH [%]", "- {} {} {}"),
        around("730 top of inversion 16 10", "p [hPa] note T [C] RH [%]", "{} ok {} {}"),
        around("730 - 16 10 top of the inversion", "p [hPa] x [s] T [C] RH [%]", "{} 0 {} {}"),
        around("730,16,10,dry, clear, calm", "p [hPa],T [C],RH [%],note", "{},{},{},ok"),
    ],
)
def test_a_row_with_any_other_remark_is_named(text):
    with warns("did not read line 3 of.*730.*remark") as caught:
        result = lines(text)
    assert len(caught) == 1
    assert repr(result) == "<Sounding: 3 levels from 743 to 200 hPa>"


def test_a_word_too_many_in_every_row_is_the_headers_fault():
    with pytest.raises(ValueError, match=r"line 2 has more cells.*Is a name missing"):
        lines(around("730 16 10 ok", form="{} {} {} ok"))


@pytest.mark.parametrize(
    "footer",
    [
        "1000 hPa to 500 hPa thickness: 5674.00",
        "Temp [K] of the Lifted Condensation Level: 264.83",
        "1. Tropopause: 201 [hPa] 2. Tropopause: none",
        "Page 1 of 1",
        "Station location: 32.23 -110.96",
        "72274 TUS Tucson Observations at 12Z 03 Jun 2016",
    ],
)
def test_a_footer_is_no_row_with_a_remark(footer):
    expected = four_levels(relative_humidity=[0.2, 0.1, 0.1, 0.05])
    assert lines(around("730 16 10") + footer) == expected
    for header, form in [
        ("p [hPa] x [s] RH [%] T [C] note", "{0} 0 {2} {1} ok"),
        ("p [hPa] note T [C] RH [%]", "{} ok {} {}"),
        ("note p [hPa] T [C] RH [%]", "ok {} {} {}"),
    ]:
        assert lines(around(form.format(730, 16, 10), header, form) + footer) == expected


def pages(*parts, header="p [hPa],T [C]"):
    """Each part has its own header. The air is the same, so only the order shows two ascents."""
    text = []
    for part in parts:
        text += [header, *(f"{hpa},{288 * (hpa / 1000) ** 0.1 - 273:.1f}" for hpa in part)]
    return " / ".join(text)


@pytest.mark.parametrize("header", ["p [hPa],T [C]", "# p [hPa],T [C]"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([1000, 700, 400, 100], [990, 600, 300, 50]),
        ([100, 400, 700, 1000], [50, 300, 600, 990]),
        ([1000, 900, 800, 700], [990, 600, 300, 50]),
        ([1000, 400, 100, 950], [990, 600, 300, 50]),
    ],
    ids=["upward", "downward", "after a short one", "after a descent"],
)
def test_a_second_header_over_a_second_ascent(first, second, header):
    with warns("start again at line 7.*several ascents") as caught:
        result = lines(pages(first, second, header=header))
    assert len(caught) == 1
    assert result == lines(pages(first + second))  # as the warning advises for one ascent


@pytest.mark.parametrize("header", ["P [HPA],t [c]", '"p [hPa]","T [C]"', "p[hPa], T[C]"])
def test_case_quotes_and_spaces_do_not_hide_a_second_ascent(header):
    first, second = [1000, 700, 400, 100], [990, 600, 300, 50]
    with warns("start again at line 7.*several ascents") as caught:
        result = lines(f"{pages(first)} / {pages(second, header=header)}")
    assert len(caught) == 1
    assert result == lines(pages(first + second))


@pytest.mark.parametrize(
    "hpa",
    [
        [1000, 999.5, 1000.1, 850, 300, 310, 100, 50],
        [50, 100, 300, 850, 1000],
        [1000, 700, 400, 100, 200, 500, 800, 990],
    ],
    ids=["upward", "downward", "with a descent"],
)
def test_a_header_on_each_page_is_quiet(hpa):
    for split in range(len(hpa) + 1):
        assert lines(pages(hpa[:split], hpa[split:])) == lines(pages(hpa))
    assert lines(pages(*([x] for x in hpa))) == lines(pages(hpa))


def test_a_page_may_end_within_the_significant_levels():
    mandatory, significant = [1000, 850, 500, 100], [990, 900, 700, 300]
    assert lines(pages(mandatory + significant[:2], significant[2:])) == lines(
        pages(mandatory + significant)
    )


@pytest.mark.parametrize(
    ("titles", "cells", "used"),
    [
        ("RH [%],q [kg/kg]", ("80,8e-3", "10,6e-4", "0,2e-6 / 50,-55,0,-1e-8"), "RH [%]"),
        ("Td [C],RH [%]", ("21,80", ",10", ",10 / 50,-55,-80,-9999"), "Td [C]"),
        ("RH [%],Td [C]", ("80,21", "10,-99.9", "10,-20 / 50,-55,1,-80"), "RH [%]"),
        ("RH [%],DPD [C]", ("80,4", "10,9", ",9 / 50,-55,,999"), "RH [%]"),
        ("RH [%],Td [C]", ("80,21", "10,lost", "10,-20"), "RH [%]"),
    ],
    ids=["negative", "a mark for a gap", "a mark that is possible", "depression", "a word"],
)
def test_a_faulty_humidity_gives_way_to_a_sound_one(titles, cells, used):
    text = with_column(titles, cells)
    faulty = titles.split(",")[1]
    with warns(f"{re.escape(faulty)}' was passed over, and '{re.escape(used)}' is used") as caught:
        result = lines(text)
    assert len(caught) == 1
    assert result == lines(text.replace(faulty, "x [s]"))


@pytest.mark.parametrize("other", [("", "", ""), (0, 0, 0), (80, -9999, "")])
def test_with_no_sound_humidity_the_fullest_is_refused(other):
    cells = [f"{dew},{rh}" for dew, rh in zip((21, 9, -999), other, strict=True)]
    with pytest.raises(ValueError, match=r"dew_point must be.*-999"):
        lines(with_column("Td [C],RH [%]", cells))


@pytest.mark.parametrize(
    ("text", "words", "fault", "mend"),
    [
        ("p [hPa],T [C],x [s] / 1000,15,0;1 / 500,-19,0;1", "no other between numbers", ";", ""),
        ("p [Pa]\tT [C] / 100 000\t15 / 50 000\t-19", "line 2.*a number split", " 000", "000"),
        (
            "p [Pa]\tT [C]\tsky\tsite / 100 000\t15\tclear\there / 50 000\t-19\tclear\there",
            "line 2.*a number split",
            " 000",
            "000",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:No humidity was found")
def test_rows_that_suggest_another_separator_are_refused(text, words, fault, mend):
    with pytest.raises(ValueError, match=words):
        lines(text)
    expected = r72.Sounding(pressure=[1000, 500] * u.hPa, temperature=[15, -19] * u.deg_C)
    assert lines(text.replace(fault, mend)) == expected


def test_a_cell_split_at_its_thousands_is_no_remark():
    cells = ["100 000\t15", "50 000\t-19", "10 000\t-58", "900\t-40", "800\t-39"]
    body = " / ".join(f"{row}\tclear\there" for row in cells)
    with pytest.raises(ValueError, match=r"line 2 has more cells.*a number split"):
        lines(f"p [Pa]\tT [C]\tsky\tsite / {body}")


def test_a_ground_check_does_not_stand_in_for_a_table_with_a_fault():
    check = "P[hPa] T[C] / 1003.2 21.4 / 1003.0 21.1"
    with pytest.raises(ValueError, match=r"line 6 has '5\.5x'"):
        lines(f"{check} / P_hPa;T_C / 1000;14.3 / 850;5.5x / 700;-4.6 / 500;-21.2 / 300;-44.0")


@pytest.mark.parametrize("separator", ["\t", " | ", " ; "])
def test_spaces_do_not_hide_a_fault_that_the_true_separator_shows(separator):
    with pytest.raises(ValueError, match="line 3 has 'l0'"):
        lines("p_hPa,T_C / 1000,15 / 850,l0 / 500,-20".replace(",", separator))


@pytest.mark.parametrize(
    ("title", "cells"),
    [("RH [%]", (6, 20, -0.03)), ("RH [%]", (6, 20, -1)), ("RH", (6, 20, -0.27)),
     ("RH", (0.06, 0.2, -0.01))],
)  # fmt: skip
def test_a_dry_sensor_may_read_a_little_under_zero(title, cells):
    dry = three_levels(relative_humidity=[0.06, 0.2, 0])
    assert lines(with_column(title, cells)) == dry
    assert three_levels(relative_humidity=[6, 20, cells[-1]] * u.percent) == dry


def test_a_humidity_further_under_zero_is_refused():
    with pytest.raises(ValueError, match=r"between -0\.01 and 2, got -1\.01 %.*make it NaN"):
        lines(with_column("RH [%]", (6, 20, -1.01)))
    mended = lines(with_column("RH [%]", (6, 20, "NaN")))
    assert mended == three_levels(relative_humidity=[0.06, 0.2, np.nan])
