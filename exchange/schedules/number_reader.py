"""Reading a column of numbers: its decimal sign, its unit, and what is only rounding."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from ...common.messages import CastwayError, quote, say
from ...common.quantities import DecimalSign, decimal_signs, parse_amount
from ...common.units import Quantity, si_unit, wrong_unit
from ...psets.values import Value, parse_value, same_value
from .readers import Reader
from .tables import Cell, Number


class NumberReader(Reader):
    _sign: DecimalSign | None = None
    _has_commas = False

    def text(self, cell: Cell) -> str:
        return f"{cell.value:.15g}" if isinstance(cell, Number) else super().text(cell).replace(",", ".")

    def is_untouched(self, cell: Cell, present: Value | None) -> bool:
        if not isinstance(cell, str) or present is None or (self.unit is None and isinstance(present, float)):
            return False
        return self.text(cell) == self.exported(present)

    def weigh(self, cells: Iterable[Cell], untouched: Iterable[Cell]) -> None:
        signs = {sign for cell in cells if isinstance(cell, str) for sign in decimal_signs(cell) if sign}
        # A cell that equals the model's value shows its sign even where it has three decimals.
        for cell in untouched:
            if match := re.fullmatch("-?[0-9]+([.,])[0-9]+", str(cell)):
                signs.add("," if match[1] == "," else ".")
        self._has_commas = "," in signs
        self._sign = self.context.decimal or (signs.pop() if len(signs) == 1 else None)

    def _parse(self, cell: Cell) -> Value | None:
        sign: DecimalSign | None
        if isinstance(cell, Number):
            if cell.is_percent:
                if self.field.quantity is not Quantity.RATIO:
                    raise CastwayError(wrong_unit("%", self.field.quantity))
                return parse_value(self.field, cell.value)
            text, sign = f"{cell.value:.15g} {cell.suffix}".strip(), "."
        elif isinstance(cell, str):
            text, sign = cell, self._sign
        else:
            raise CastwayError(say("{text} is not a number", text=quote(cell)))
        # Where commas part the fields, a lone point is a decimal point.
        is_plain = self.context.table.delimiter == "," and not self._has_commas and "," not in text
        if sign is None and not is_plain and None in decimal_signs(text):
            raise CastwayError(
                say(
                    "{text} may hold a decimal sign or a thousands separator: set the option Decimal sign (--decimal)",
                    text=quote(text),
                )
            )
        number, unit = parse_amount(text, self.field.quantity, sign)
        if not (unit or self.unit) and self.field.unit.symbol:
            raise CastwayError(
                say(
                    "{text} has no unit: put one in the header, or set the option Units (--unit), such as {example}",
                    text=quote(text),
                    example=f"{self.field.key}={self.field.unit.symbol}",
                )
            )
        return parse_value(self.field, (unit or self.unit or si_unit(self.field.quantity)).to_si(number))

    def _is_present(self, cell: Cell, value: Value, present: Value | None) -> bool:
        if not isinstance(value, float) or not isinstance(present, float):
            return False
        if not math.isclose(value, present, rel_tol=1e-3):
            return False
        if same_value(value, present):
            return True
        unit = self.unit or self.field.unit
        new, old = unit.from_si(value), unit.from_si(present)
        if new == self._entry(present):
            return True
        _, digits, exponent = Decimal(repr(new)).normalize().as_tuple()
        decimals = max(-int(exponent), 0)
        # 28 for 27.579 is an edit. 27.58 is what a sheet with two decimals makes of it.
        if (len(digits) >= 6 or (len(digits) >= 4 and decimals >= 2)) and round(old, decimals) == new:
            self.rounded += len(digits) < 6
            return True
        return False
