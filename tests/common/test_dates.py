from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.dates import AmbiguousDate, as_datetime, format_date, is_stored_date, order_shown, parse_date
from castway.common.messages import CastwayError

DAYS = st.dates(date(1900, 1, 1), date(2199, 12, 31))


@pytest.mark.parametrize(
    "given",
    [
        "2026-03-26", " 2026/3/26 ", "2026.03.26", "20260326", "2026年3月26日", "２０２６-０３-２６", "26.03.2026",
        "26. 3. 2026", "26/03/2026", "3/26/2026", "26-03-2026", "26 Mar 2026", "26-MAR-2026", "26th March, 2026",
        "March 26, 2026", "Thursday, March 26, 2026", "26. März 2026", "26 mars 2026", "2026-03-26 00:00",
        "3/26/2026 12:00 AM", date(2026, 3, 26), datetime(2026, 3, 26),
    ],
)  # fmt: skip
def test_ways_to_write_one_day(given):
    assert parse_date(given) == "2026-03-26T00:00:00"


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("26.03.2026 14:30", "2026-03-26T14:30:00"),
        ("3/26/2026 2:30:05 pm", "2026-03-26T14:30:05"),
        ("2026-03-26T14:30:00Z", "2026-03-26T14:30:00+00:00"),
        ("2026-03-26T14:30:00.5+0100", "2026-03-26T14:30:00.500000+01:00"),
    ],
)
def test_a_time_is_kept(text, stored):
    assert parse_date(text) == stored
    assert is_stored_date(stored)


@pytest.mark.parametrize(
    ("text", "order", "day"),
    [
        ("03/04/2026", "dmy", "2026-04-03"), ("03/04/2026", "mdy", "2026-03-04"), ("03/04/26", "dmy", "2026-04-03"),
        ("26.03.99", "dmy", "1999-03-26"), ("25-Mar-26", "dmy", "2026-03-25"),
    ],
)  # fmt: skip
def test_an_ambiguous_date_needs_the_order(text, order, day):
    with pytest.raises(AmbiguousDate, match="YYYY-MM-DD"):
        parse_date(text)
    assert format_date(parse_date(text, order)) == day


@pytest.mark.parametrize(
    "text",
    [
        "", "soon", "2026-02-30", "2026-13-01", "0000-01-01", "31.04.2026", "26 jui 2026", "March 2026", "46107",
        "2026-03-26T25:00", "2026-03-26 13:00 AM", "2026-03-26T10:00+99", "2026-03-26" + " " * 300 + "or later",
    ],
)  # fmt: skip
def test_what_is_no_date_is_refused(text):
    with pytest.raises(CastwayError):
        parse_date(text)
    assert as_datetime(text) is None


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("26/03/2026 10:00", ("/", "dmy")), ("03-26-2026", ("-", "mdy")), ("03/04/2026", ("/", None)),
        ("26/03/26", ("/", None)), ("26/26/2026", ("/", None)), ("2026-03-26", None),
    ],
)  # fmt: skip
def test_what_a_date_proves(text, shown):
    assert order_shown(text) == shown


def test_only_a_full_stamp_is_a_stored_date():
    assert not any(map(is_stored_date, ("2026-03-05", "2026-02-30T00:00:00", "2026-03-05 00:00:00", 5, None)))


@given(DAYS)
def test_every_day_is_read_back_in_every_form(day):
    forms = {"%Y-%m-%d": None, "%d.%m.%Y": None, "%d %b %Y": None, "%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy"}
    assert {parse_date(day.strftime(form), order) for form, order in forms.items()} == {f"{day}T00:00:00"}


@given(DAYS, st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_without_an_order_a_date_is_right_or_refused(day, form):
    try:
        assert parse_date(day.strftime(form)) == f"{day}T00:00:00"
    except AmbiguousDate:
        assert 12 >= day.day != day.month


@given(st.datetimes())
def test_what_is_shown_is_read_back(moment):
    assert as_datetime(format_date(parse_date(moment))) == moment


@pytest.mark.parametrize(
    "text",
    [
        "Mi, 01.04.2026",
        "Mittwoch, 1. April 2026",
        "mercredi 1 avril 2026",
        "wo 1 apr 2026",
        "2026/4/1（水）",
        "2026年4月1日 星期三",
    ],
)
def test_a_weekday_in_any_language_is_passed_over(text):
    assert parse_date(text) == "2026-04-01T00:00:00"
