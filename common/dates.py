"""Dates as people type them, and as IFC stores them."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache
from typing import Literal, get_args

from .messages import CastwayError, quote, say

DateOrder = Literal["dmy", "mdy"]

_MONTH_NAMES = (
    "january januar janvier januari janv",
    "february februar février fevrier februari",
    "march märz maerz mrz mars maart mrt",
    "april avril",
    "may mai mei",
    "june juni juin",
    "july juli juillet",
    "august août aout augustus",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
_TIME = re.compile(
    r"(.*?)(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([AP]M)? ?(Z|[-+]\d\d(?::?\d\d)?)?", re.I | re.A
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:([-/.])(\d{1,2})\2(\d{1,2})|(年)(\d{1,2})月(\d{1,2})日|()(\d\d)(\d\d))", re.A)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)", re.A)
_DAY_NAME = re.compile(r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th|er|\.)?[ /-]*(?P<m>[^\W\d]+)[., /-]*(?P<y>(?:[0-9]{2}){1,2})")
_NAME_DAY = re.compile(r"(?P<m>[^\W\d]+)[. -]*(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?[, -]+(?P<y>[0-9]{4})")
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:maan|dins|woens|donder|vrij|zater|zon)dag"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lun|mer|jeu|ven|sam|dim)[.,]* "
    r"| ?\((?:[月火水木金土日](?:曜日?)?|(?:星期|周)[一二三四五六日天])\)$| ?(?:星期|周)[一二三四五六日天]$",
    re.I,
)
_MAX_LENGTH = 200
_STORED = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)?", re.A)


class AmbiguousDate(CastwayError):
    """Day and month could be either way round, or the year could be either end."""


def parse_date(value: str | date, order: DateOrder | None = None) -> str:
    """The `IfcDateTime` text of a date. With dots the day comes first; slashes need `order` or a day above 12."""
    if isinstance(value, date):
        return (value if isinstance(value, datetime) else datetime.combine(value, time())).isoformat()
    text, clock = _split(value)
    year, month, day = _year_month_day(text, order)
    try:
        return datetime.combine(date(year, month, day), _time_of(clock) if clock else time()).isoformat()
    except ValueError:
        raise CastwayError(say("{text} is no date in the calendar", text=quote(value))) from None


def order_shown(text: str) -> tuple[str, DateOrder | None] | None:
    """For a date in figures with the year last: its separator, and the order that it proves, if any."""
    if not (match := _YEAR_LAST.fullmatch(_split(text)[0])):
        return None
    first, second = int(match[1]), int(match[3])
    if len(match[4]) == 2 or (first > 12) == (second > 12):
        return match[2], None
    return match[2], "dmy" if first > 12 else "mdy"


def looks_like_date(text: str) -> bool:
    """Whether a text is a date in some order of day and month."""
    for order in get_args(DateOrder):
        with suppress(CastwayError):
            return bool(parse_date(text, order))
    return False


def is_stored_date(text: object) -> bool:
    """Whether a value is written as `IfcDateTime` demands. A date without a time is not."""
    return isinstance(text, str) and bool(_STORED.fullmatch(text)) and as_datetime(text) is not None


def as_datetime(value: object) -> datetime | None:
    """The wall-clock time that a stored value names, or None where it is absent or unreadable."""
    return _as_datetime(value) if isinstance(value, str) else None


def format_date(text: str) -> str:
    return text.removesuffix("T00:00:00")


@lru_cache(maxsize=8192)
def _as_datetime(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(parse_date(text)).replace(tzinfo=None)
    except CastwayError:
        return None


def _split(value: str) -> tuple[str, re.Match[str] | None]:
    """The day, and the time where there is one."""
    text = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", value).split()))
    clock = _TIME.fullmatch(text) if len(text) <= _MAX_LENGTH else None
    return clock[1] if clock else text[:_MAX_LENGTH], clock


def _year_month_day(text: str, order: DateOrder | None) -> tuple[int, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = (group for group in match.groups() if group is not None)
        return int(year), int(month), int(day)
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if order is None and len(match[4]) == 4:
            day_first = match[2] == "." or first > 12 or first == second
            order = "dmy" if day_first else "mdy" if second > 12 else None
        if order is None:
            raise _ambiguous(text)
        full_year = _year(match[4])
        return (full_year, second, first) if order == "dmy" else (full_year, first, second)
    if match := _DAY_NAME.fullmatch(text) or _NAME_DAY.fullmatch(text):
        word = match["m"].casefold()
        months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(w.startswith(word) for w in names.split())]
        if len(word) >= 3 and len(months) == 1:
            if len(match["y"]) == 2 and order is None:
                raise _ambiguous(text)
            return _year(match["y"]), months[0], int(match["d"])
    raise CastwayError(say("{text} is not a date: write it as YYYY-MM-DD", text=quote(text)))


def _year(digits: str) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 69 else 1900)


def _ambiguous(text: str) -> AmbiguousDate:
    return AmbiguousDate(say("{text} is ambiguous: write the date as YYYY-MM-DD", text=quote(text)))


def _time_of(clock: re.Match[str]) -> time:
    _, hour, minute, second, fraction, half, zone = clock.groups("")
    if half.upper() == "AM" and int(hour) > 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + (12 if half.upper() == "PM" else 0) if half and int(hour) <= 12 else int(hour)
    return time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}.{fraction[:6] or '0'}{zone.upper()}")
