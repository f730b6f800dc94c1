"""Findings in the order of a report, so that a change of one element's costs no sorting of all."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping

from .findings import SEVERITIES, Finding, Waived

_RANKS = {severity: rank for rank, severity in enumerate(SEVERITIES)}
_FEW = 64


def order_of(finding: Finding) -> tuple[int, int, str, str, str]:
    return _RANKS[finding.severity], finding.element_id, finding.rule, finding.property or "", finding.message


class Ledger:
    def __init__(self, reason_for: Callable[[Finding], str | None]) -> None:
        """`reason_for` gives the reason of a finding's waiver."""
        self._reason_for = reason_for
        self._open: list[Finding] = []
        self._waived: dict[int, list[Waived]] = {}

    def replace(self, found: Mapping[int, Iterable[Finding]]) -> None:
        """Take all findings of some elements, by their ids, in place of those they had."""
        new = []
        for element_id, findings in found.items():
            self._waived.pop(element_id, None)
            for finding in findings:
                if (reason := self._reason_for(finding)) is None:
                    new.append(finding)
                else:
                    self._waived.setdefault(element_id, []).append(Waived(finding, reason))
        if len(found) > _FEW:
            self._open = sorted([*(each for each in self._open if each.element_id not in found), *new], key=order_of)
            return
        for rank in _RANKS.values():
            for element_id in found:
                start, end = (self._place((rank, n, "", "", "")) for n in (element_id, element_id + 1))
                del self._open[start:end]
        for finding in reversed(new):
            self._open.insert(self._place(order_of(finding)), finding)

    def _place(self, order: tuple[int, int, str, str, str]) -> int:
        return bisect_left(self._open, order, key=order_of)

    def lists(self, more: Ledger | None = None) -> tuple[list[Finding], list[Waived]]:
        """The open findings and the waived ones, with those of another ledger among them."""
        waived = [each for ledger in (self, more) if ledger for own in ledger._waived.values() for each in own]
        findings = sorted(self._open + more._open, key=order_of) if more and more._open else self._open.copy()
        return findings, sorted(waived, key=lambda each: order_of(each.finding))
