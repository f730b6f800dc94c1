"""Numbers with units, as people type them."""

from __future__ import annotations

import math
import re
import unicodedata
from fractions import Fraction
from typing import Literal, NamedTuple

from .messages import CastwayError, quote, say
from .units import Quantity, Unit, find_unit, wrong_unit

DecimalSign = Literal[".", ","]

_MAX_LENGTH = 80
_MAX_EXPONENT = 30
_DENOMINATORS = (2, 3, 4, 8, 16, 32, 64)
_PLAIN = r"(?:[0-9]+(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9/]))*[.,]?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_FRACTION = r"(?:[0-9]+[ -])?[0-9]+/[0-9]+"
_AMOUNT = re.compile(rf"({_FRACTION}|{_PLAIN}) ?([^0-9]+[^ ]*(?: ?h)?)?")
# Inches have at most two digits, which keeps the Swiss 1'250 apart.
_FEET_INCHES = re.compile(
    rf"([0-9]+) ?(?:'|ft|feet|foot)[ -]*({_FRACTION}|[0-9]{{1,2}}(?:[.,][0-9]+)?) ?(?:\"|''|in|inch|inches)?", re.I
)
_DEGREES_MINUTES = re.compile(r"([0-9]+) ?° ?([0-5]?[0-9]) ?'(?: ?([0-5]?[0-9](?:[.,][0-9]+)?) ?(?:\"|''))?")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_RATIO = re.compile(rf"([Ll]|{_PLAIN}) ?(?::|/| in ) ?({_PLAIN})")
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "′": "'", "’": "'", "″": '"', "”": '"', "“": '"', "º": "°", "˚": "°"}
    | {fraction: f" {fraction}" for fraction in "¼½¾⅛⅜⅝⅞⅓⅔"}
)


class AmbiguousNumber(CastwayError):
    """A comma that may be a decimal sign or a thousands separator."""


class Amount(NamedTuple):
    number: Fraction
    unit: Unit | None
    """None where the text names no unit."""


def parse_number(text: str, decimal: DecimalSign | None = None) -> Fraction:
    """An unsigned number. Without `decimal`, a point is a decimal sign, and so is a comma unless it may group."""
    if not re.fullmatch(_PLAIN, text) or len(text) > _MAX_LENGTH:
        raise _not_a_number(text)
    digits, _, exponent = text.lower().partition("e")
    sign = decimal or _decimal_sign(digits)
    whole, _, decimals = digits.partition(sign)
    if re.fullmatch("(?:[0-9]{3} )+[0-9]{3}", decimals):
        decimals = decimals.replace(" ", "")
    grouped = re.fullmatch(r"[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*", whole)
    if not (grouped or re.fullmatch("[0-9]*", whole)) or not re.fullmatch("[0-9]*", decimals):
        raise _not_a_number(text)
    if abs(int(exponent or 0)) > _MAX_EXPONENT:
        raise CastwayError(say("{text} is out of range", text=quote(text)))
    return Fraction(f"0{re.sub('[^0-9]', '', whole)}.{decimals}0e{exponent or 0}")


def parse_amount(text: str, quantity: Quantity, decimal: DecimalSign | None = None) -> Amount:
    """Read `35 MPa`, `12,7 mm`, `1/2"`, `2' 6"`, `30°`, `2.5 %`, `1:2` or `L/400`."""
    if len(text) > _MAX_LENGTH or re.search("[0-9][.,]?[⁰¹²³⁴-⁹₀-₉⅐-⅒⅕-⅚⅟]", text):
        raise _not_a_number(text)
    body = _plain(text)
    negative = body.startswith("-")
    body = body[1:].lstrip() if body.startswith(("-", "+")) else body
    try:
        amount = _compound(body, quantity, decimal) or _simple(body, quantity, decimal)
    except ZeroDivisionError:
        raise CastwayError(say("{text} divides by zero", text=quote(text))) from None
    return amount._replace(number=-amount.number) if negative else amount


def decimal_signs(text: str) -> set[DecimalSign | None]:
    """The decimal signs that the numbers in a text prove. None stands for one like `1.250`, which proves nothing."""
    numbers = (match[0].lower().partition("e")[0] for match in re.finditer(_PLAIN, _plain(text[:_MAX_LENGTH])))
    return {None if _EITHER_WAY.fullmatch(n) else _decimal_sign(n) for n in numbers if "." in n or "," in n}


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).replace("⁄", "/").split())


def _compound(body: str, quantity: Quantity, decimal: DecimalSign | None) -> Amount | None:
    if quantity is Quantity.LENGTH and (match := _FEET_INCHES.fullmatch(body)):
        return Amount(12 * int(match[1]) + _value(match[2], decimal), find_unit("in", quantity))
    if quantity is Quantity.ANGLE and (match := _DEGREES_MINUTES.fullmatch(body)):
        seconds = 3600 * int(match[1]) + 60 * int(match[2]) + parse_number(match[3] or "0", decimal)
        return Amount(seconds / 3600, find_unit("°", quantity))
    if quantity in (Quantity.RATIO, Quantity.ANGLE) and (match := _RATIO.fullmatch(body)):
        ratio = (1 if match[1] in "Ll" else parse_number(match[1], decimal)) / parse_number(match[2], decimal)
        if quantity is Quantity.RATIO:
            return Amount(ratio, find_unit("", quantity))
        if ":" in body:
            return Amount(Fraction(math.atan(ratio)), find_unit("rad", quantity))
    return None


def _simple(body: str, quantity: Quantity, decimal: DecimalSign | None) -> Amount:
    match = _AMOUNT.fullmatch(body)
    if not match or (match[2] and match[2][0] in ".,-"):
        raise _not_a_number(body)
    number = _value(match[1], decimal)
    if not match[2]:
        return Amount(number, None)
    unit = find_unit(match[2], quantity)
    if unit is None:
        raise CastwayError(wrong_unit(quote(match[2]), quantity))
    return Amount(number, unit)


def _value(text: str, decimal: DecimalSign | None) -> Fraction:
    if "/" not in text:
        return parse_number(text, decimal)
    *whole, numerator, denominator = re.split("[ /-]", text)
    fraction = Fraction(int(numerator), int(denominator))
    # 35/45 is a strength class and 20/25 a pair of sizes. People write only a ruler's fractions.
    if fraction >= 1 or int(denominator) not in _DENOMINATORS:
        raise _not_a_number(text)
    return sum(map(int, whole)) + fraction


def _decimal_sign(digits: str) -> DecimalSign:
    if "," in digits and _EITHER_WAY.fullmatch(digits):
        whole, point = digits.replace(",", ""), digits.replace(",", ".")
        raise AmbiguousNumber(
            say("{text} is ambiguous: write {first} or {second}", text=quote(digits), first=whole, second=point)
        )
    if "." in digits and "," in digits:
        return "." if digits.rfind(".") > digits.rfind(",") else ","
    return "," if digits.count(",") == 1 or digits.count(".") > 1 else "."


def _not_a_number(text: str) -> CastwayError:
    return CastwayError(say("{text} is not a number", text=quote(text)))
