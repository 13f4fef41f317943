"""Each line of a sounding file is a level, or is named, or is plainly no level.

Truth is the same made-up levels, given as columns. In the samples, " / " separates lines.
"""

import io

import astropy.units as u
import pytest
from hypothesis import given
from hypothesis import strategies as st

import astropy_refraction72 as r72
from astropy_refraction72._inputs.soundings import titles

from ..common import no_warning, warns


def read(text, encoding="utf-8"):
    return r72.Sounding.read(io.BytesIO(text.replace(" / ", "\n").encode(encoding)))


def levels(*rows):
    hpa, celsius = zip(*rows, strict=True)
    return r72.Sounding(pressure=hpa * u.hPa, temperature=celsius * u.deg_C)


THREE_LEVELS = levels((1000, 20), (850, 10), (500, -15))


@pytest.mark.parametrize("site", ["32.2 -70.9 (launch site)", "19.7 -155.1 (Hilo)", "499 9 # site"])
@pytest.mark.parametrize(
    "table",
    [
        "1000 20 / 850 10 / 500 -15",
        "1000 20 (ground) / 850 10 / 500 -15",
        "1000 20 / 500 -15 / 850 10 / 600 -5",
        "1000 20 / 850 10 / 500 -15 / 600 -5 / 1010 21",
    ],
    ids=["plain", "a true remark", "significant levels", "a descent"],
)
def test_a_site_before_rows_that_run_upward_is_named(site, table):
    expected = read(f"P[hPa] T[C] / {table}")
    with warns("did not read line 2 of") as caught:
        assert read(f"P[hPa] T[C] / {site} / {table}") == expected
    assert len(caught) == 1


@pytest.mark.parametrize(
    "table",
    [
        "1000 20 (ground) / 850 10 / 500 -15",
        "500 -15 (top) / 850 10 / 1000 20",
        "500 -15 (top) / 850 10 (cloud) / 1000 20",
        "1000 20 / 850 10 (cloud) / 500 -15",
        "1000 20 / 850 10 / 500 -15 (top) / 600 -5",
        "500 -15 (top) / 1000 20 / 850 10 / 500 -15",
        "1000 20 / 850 10 (cloud) / 500 -15 (top)",
    ],
)
def test_a_true_row_with_a_remark_is_read(table):
    with no_warning():
        assert read(f"P[hPa] T[C] / {table}") == THREE_LEVELS


def test_two_rows_are_a_table_that_can_have_a_footer():
    with warns("did not read line 4 of"):
        found = read("P[hPa] T[C] / 1000 20 / 850 10 / 32.2 -70.9 (launch site)")
    assert found == levels((1000, 20), (850, 10))


def test_a_humidity_with_no_unit_is_in_percent_though_it_has_a_gap():
    table = "p[hPa],T[C],{} / 1000,15,60 / 850,8,50 / 500,-20,"
    assert read(table.format("RH")) == read(table.format("RH[%]"))
    assert read(table.format("RH")).weather()["relative_humidity"].value == pytest.approx(0.6)


@pytest.mark.parametrize(
    "row", ["700 l0", "7OO 2", "700 2C", "9.25D+02 2.2D+01", "700 \N{EM DASH}2"]
)
@pytest.mark.parametrize(
    ("table", "number"),
    [
        ("1000 20 / 850 10 / {} / 500 -15", 4),
        ("{} / 1000 20 / 850 10 / 500 -15", 2),
        ("1000 20 / 850 10 / 500 -15 / {}", 5),
        ("1000 20 / 850 10 / 500 -15 / {} / ", 5),
    ],
)
def test_a_row_with_a_typing_error_is_named(row, table, number):
    with warns(f"did not read line {number} of.*typing error.*start the line with #") as caught:
        assert read(f"P[hPa] T[C] / {table.format(row)}") == THREE_LEVELS
    assert len(caught) == 1
    with no_warning():
        assert read(f"P[hPa] T[C] / {table.format(f'# {row}')}") == THREE_LEVELS


def test_flagged_numbers_in_a_csv_are_named():
    with warns(r"did not read line 3 of.*'980\*,24\*,40'"):
        found = read("p[hPa],T[C],x[s] / 1000,20,0 / 980*,24*,40 / 850,10,0 / 500,-15,0")
    assert found == THREE_LEVELS


@pytest.mark.parametrize("row", ["850,10:05", "10:05,10"])
def test_a_time_in_only_one_key_column_is_a_bad_row_and_no_footer(row):
    with pytest.raises(ValueError, match="line 3 has '10:05' where a number belongs"):
        read(f"p[hPa],T[C] / 1000,20 / {row} / 500,-15")


@pytest.mark.parametrize(
    "footer",
    [
        "Page 2",
        "2 pages",
        "2020-01-31 12:00",
        "2020-01-31 12Z",
        "2020/01/31 12:00:00",
        "31-Jan-2020 1200",
        "31Jan2020 1200",
        "31.01.2020 12h00",
        "20200131 1200Z",
        "RS41 v2.1 sn3",
    ],
)
def test_a_footer_is_no_typing_error(footer):
    with no_warning():
        assert read(f"P[hPa] T[C] / 1000 20 / 850 10 / 500 -15 / {footer} / ") == THREE_LEVELS


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("p[hPa] T[°C] / 1000 20 / 850 10 / 500 ~15", 4),
        ("p[hPa] T[°C] / 1000 20 / 850 10 / 500 -15_", 4),
        ("p[hPa] T[°C] / 1000 20 / 850 10 / 500_-15", 4),
        ("p[hPa] T[°C] / 1000 20 / 500 ~15 (top) / 850 10 / 500 -15", 3),
        ("p[hPa],T[°C] / 1000,20 / 850,10 / 500,~15", 4),
        ("p[hPa]_T[°C] / 1000_20 / 850__10 / 500_~15", 2),
        ("p[hPa] T[°C] x[s] y[s] / 1000 20 0_0 / 850 10 0 0 / 500 -15 0 0", 2),
        ("p[hPa] T[°C] x[s] y[s] / 1000 20 0 0 / 850 10 0 0 / 500 -15 0_0", 4),
        ("p_hPa;T_C / 1_000;20_ / 850;10 / 500;-15", 2),
    ],
)
def test_the_dash_and_the_no_break_space_of_windows_need_utf_8(text, number):
    text = text.replace("~", "\N{EN DASH}").replace("_", "\N{NO-BREAK SPACE}")
    with pytest.raises(ValueError, match=f"line {number} has.*not UTF-8.*Save it as UTF-8"):
        read(text, "cp1252")
    assert read(text, "utf-8") == THREE_LEVELS


def test_no_other_humidity_stands_in_for_one_that_we_cannot_decode():
    text = "p[hPa],T[C],Td[C],RH[%] / 1000,20,12,60 / 850,10,\N{EN DASH}2,43"
    with pytest.raises(ValueError, match=r"line 3 has.*not UTF-8"):
        read(text, "cp1252")


@pytest.mark.parametrize("title", ["Z_[m]", "Z_m", "Height_(m)", "Z [m]_"])
def test_a_no_break_space_of_windows_in_a_title_loses_no_column(title):
    table = "p_[hPa];T_°C;{} / 1000;20;110 / 850;10;1500"
    text = table.format(title).replace("_", "\N{NO-BREAK SPACE}")
    assert read(text, "cp1252") == read(table.format("height_m"))


def test_a_lone_degree_sign_of_windows_is_a_unit():
    text = "p[hPa],T[°C],azimuth [°] / 1000,20,90 / 850,10,90 / 500,-15,90"
    with no_warning():  # With no unit, the last column could be a humidity.
        assert read(text, "cp1252") == THREE_LEVELS


@pytest.mark.parametrize(
    ("title", "encoding"), [("T [\N{DEGREE CELSIUS}]", "cp932"), ("\uff34 [C]", "gbk")]
)
def test_a_title_that_we_cannot_decode_names_the_encoding(title, encoding):
    text = f"p [hPa],{title} / 1000,20 / 850,10 / 500,-15"
    with pytest.raises(ValueError, match=r"temperature.*not UTF-8"):
        read(text, encoding)
    assert read(text, "utf-8") == THREE_LEVELS


@pytest.mark.parametrize("note", ["Станция 27612", "Страница 1 из 1", "# 500 \N{EN DASH}15"])
def test_a_note_that_we_cannot_decode_is_no_row(note):
    with no_warning():
        assert read(f"p[hPa] T[C] / 1000 20 / 850 10 / 500 -15 / {note}", "cp1251") == THREE_LEVELS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Máx", "cp850"), ("Дата", "cp866"), ("北あい", "cp932"), ("Màx", "utf-8")],
)
def test_the_same_bytes_in_a_word_of_another_code_page_do_not_split_it(name, encoding):
    assert b"\xa0" in name.encode(encoding)
    text = f"{name}[s] p[hPa] T[C] / 0 1000 20 / 1 850 10 / 2 500 -15"
    assert read(text, encoding) == THREE_LEVELS


@pytest.mark.parametrize(
    ("first", "second", "number"),
    [
        ("p[hPa],T[C]", "Max wind / p[hPa],speed[m/s]", 5),
        ("p[hPa],T[C]", "p[hPa],T[F]", 4),
        ("p[hPa],T[C]", "T[C],p[hPa],note", 4),
        ("p[hPa],T[C]", "pressure,speed", 4),
        ("p[hPa] T[C]", "PRES [mb] wind speed [kt]", 4),
        ("p[hPa] T[C]", "PRES SKNT", 4),
        ("PRES TEMP / hPa C", "PRES FRPT / hPa C", 5),
        ("# p[hPa] T[C]", "# p[hPa] T[F]", 4),
        ("P,T / hPa,C", "P,T / hPa,F", 6),
    ],
)
def test_another_header_over_more_rows_is_named(first, second, number):
    separator = "," if "," in first else " "
    upper, lower = (rows.replace(",", separator) for rows in ("1000,20 / 850,10", "500,-15"))
    with warns(f"another header at line {number},.*remove that header") as caught:
        assert read(f"{first} / {upper} / {second} / {lower}") == THREE_LEVELS
    assert len(caught) == 1
    with no_warning():  # With no rows under it, it does no harm.
        assert read(f"{first} / {upper} / {lower} / {second}") == THREE_LEVELS


PRESSURE_NAMES, PRESSURE_UNITS = titles.NEEDED["pressure"]


# These are so few that hypothesis tries them all.
@given(st.from_regex(PRESSURE_NAMES, fullmatch=True) | st.sampled_from(list(PRESSURE_UNITS)))
def test_every_name_and_unit_of_a_pressure_can_start_another_header(word):
    with warns("another header at line 4,"):
        read(f"p[hPa],T[C] / 1000,20 / 850,10 / {word},wind / 500,-15")


@pytest.mark.parametrize(
    ("heading", "between"),
    [
        ("p[hPa],T[C]", "Significant levels / p[hPa],T[C]"),
        ("p[hPa],T[C]", '"P [hPa]", "T [C]"'),
        ("p[hPa],T[C]", "# p[hPa],T[F]"),
        ("p[hPa],T[C]", "Pressure in hPa"),
        ("p[hPa],T[C]", "Level,"),
        ("P,T / hPa,C", "P,T / hPa,C"),
        ("p[hPa],T[C] / Pressure,Temperature", "p[hPa],T[C] / Pressure,Temperature"),
    ],
)
def test_the_same_header_or_a_title_among_the_rows_is_quiet(heading, between):
    with no_warning():
        assert read(f"{heading} / 1000,20 / 850,10 / {between} / 500,-15") == THREE_LEVELS


@pytest.mark.parametrize("note", ["Freezing level", "Pressure sensor", "Standard pressure levels"])
def test_a_note_among_the_rows_is_no_header(note):
    with no_warning():
        assert read(f"p[hPa] T[C] / 1000 20 / 850 10 / {note} / 500 -15") == THREE_LEVELS


@pytest.mark.parametrize(
    ("cell", "encoding"),
    [
        *((cell, "cp1252") for cell in ("12:00\xa0UTC", "5\xa0kt", "Site\xa02")),
        *((cell, "cp850") for cell in ("Bogotá-1", "Paraná2")),
    ],
)
def test_the_same_byte_may_hold_a_cell_together(cell, encoding):
    unit = "\xa0°C" if encoding == "cp1252" else "[C]"
    text = f"p[hPa] Temp{unit} site / 1000 20 {cell} / 850 10 {cell} / 500 -15 {cell}"
    with no_warning():
        assert read(text, encoding) == THREE_LEVELS


WIDE = "p[hPa],z[m],T[C],RH[%],dir,speed"
WIDE_ROWS = ["1000,110,20,60,90,5", "850,1500,10,50,95,7", "700,3100,4.2,40,99,8"]


def wide(*rows, header=WIDE, separator=","):
    return read(" / ".join([header, *rows, ""]).replace(",", separator))


@pytest.mark.parametrize("separator", ",;|\t")
@pytest.mark.parametrize("row", range(3))
@pytest.mark.parametrize("lost", range(6))
def test_a_row_that_lost_any_cell_is_refused(separator, row, lost):
    rows = WIDE_ROWS.copy()
    cells = rows[row].split(",")
    rows[row] = ",".join(cells[:lost] + cells[lost + 1 :])
    with pytest.raises(ValueError, match=f"line {row + 2} has fewer cells.*cannot tell which"):
        wide(*rows, separator=separator)


def test_keeping_the_separator_as_the_message_says():
    table = "p[hPa],z[m],T[C],RH[%] / 1000,110,20,60 / {} / 500,5800,-15,20"
    with pytest.raises(ValueError, match=r"line 3 has fewer.*as in '700,,4\.2'.*start it with #"):
        read(table.format("700,4.2,40"))
    assert read(table.format("700,,4.2,40")) == r72.Sounding(
        pressure=[1000, 700, 500] * u.hPa,
        height=[110, float("nan"), 5800] * u.m,
        temperature=[20, 4.2, -15] * u.deg_C,
        relative_humidity=[0.6, 0.4, 0.2],
    )
    assert read(table.format("# 700,4.2,40")) == read(table.format(""))


def test_rows_that_are_all_short_must_reach_the_columns_that_we_read():
    assert wide(*(row.rsplit(",", 2)[0] for row in WIDE_ROWS)) == wide(*WIDE_ROWS)
    with pytest.raises(ValueError, match="line 2 has fewer cells"):
        wide(*(row.rsplit(",", 3)[0] for row in WIDE_ROWS))


def test_of_two_rows_the_shorter_is_refused():
    with pytest.raises(ValueError, match="line 3 has fewer cells"):
        wide(WIDE_ROWS[0], "700,4.2,40,99,8")


def test_an_optional_last_cell_makes_no_row_short():
    first, second, third = WIDE_ROWS
    expected = wide(*WIDE_ROWS)
    assert wide(first, f"{second},cloud", third, header=f"{WIDE},note") == expected
    assert wide(*WIDE_ROWS, header=f"{WIDE},") == expected
    assert wide(f"{first},", second, f"{third},") == expected


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize("footer", ["2020-01-31 12:00", "2020-01-31,12:00"])
def test_a_date_and_a_time_are_no_short_row(footer, separator):
    assert wide(*WIDE_ROWS, footer, separator=separator) == wide(*WIDE_ROWS)


def test_writing_nan_in_a_row_that_does_not_line_up():
    table = "p[hPa] x[s] T[C] / 1000 0 20 / 850 {} 10 / 500 0 -15"
    with pytest.raises(ValueError, match=r"line 3 has fewer cells.*Write NaN"):
        read(table.format(""))
    assert read(table.format("NaN")) == THREE_LEVELS


def test_a_note_with_a_line_break_makes_no_row_short():
    first, second, third = (f"{row},ok,ok" for row in WIDE_ROWS)
    header = f"{WIDE},note,flag"
    broken = second.replace("ok,", '"thin / cloud",')
    assert wide(first, broken, third, header=header) == wide(*WIDE_ROWS)
    with pytest.raises(ValueError, match="line 3 has fewer cells"):
        wide(first, '850,10,50,95,7,"thin cloud",ok', third, header=header)


def test_a_short_row_is_not_blamed_on_a_degree_sign_in_the_header():
    with pytest.raises(ValueError, match="line 3 has fewer cells") as caught:
        read("p[hPa],z[m],T[°C] / 1000,110,20 / 850,10 / 500,5800,-15", "cp1252")
    assert "UTF-8" not in str(caught.value)


def test_a_skipped_row_for_the_ground_does_not_hide_a_footer():
    table = "p[hPa] x[s] T[C] / 1020 0 / 1000 0 20 / 850 0 10 / 500 0 -15"
    with warns("did not read line 6 of"):
        assert read(f"{table} / 32.2 0 -70.9 (launch site)") == THREE_LEVELS
