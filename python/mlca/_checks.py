"""The commands `period` and `grade`, on files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ._keys import FilePath, Keys
from ._native import Circuit, Coverage, Period, Rtl
from ._options import PeriodOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _as_rtl(rtl: Rtl | FilePath) -> Rtl:
    return rtl if isinstance(rtl, Rtl) else Rtl(rtl)


def period(rtl: Rtl | FilePath, **options: Unpack[PeriodOptions]) -> Period:
    """The period from reset of any generator, with no spec."""
    return _as_rtl(rtl).period(**options)


def grade(
    circuit: Rtl | FilePath, patterns: int | Sequence[str] = 10_000, **keys: Unpack[Keys]
) -> Coverage:
    """The stuck-at coverage of so many patterns of an automaton, or of these strings of 0 and 1."""
    if isinstance(patterns, int):
        return Circuit(_as_rtl(circuit)).grade(patterns, **keys)
    if keys:
        raise ValueError("both an automaton and other patterns are given")
    return Circuit(_as_rtl(circuit)).grade_patterns(patterns)
