"""The commands `verify`, `period` and `grade`, on files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ._keys import Depth, FilePath, Keys
from ._native import Circuit, Core, Coverage, Period, Rtl, Verification

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _as_rtl(rtl: Rtl | FilePath) -> Rtl:
    return rtl if isinstance(rtl, Rtl) else Rtl(rtl)


def verify(
    spec: FilePath, rtl: Rtl | FilePath | None = None, *, depth: Depth = "standard"
) -> Verification:
    """Checks RTL, by default the file beside the spec. Anything short of a pass is raised."""
    core = Core(spec)
    beside = Path(spec).with_name(core.file_name)
    return core.verify(_as_rtl(beside if rtl is None else rtl), depth=depth)


def period(rtl: Rtl | FilePath, *, budget: float | None = None) -> Period:
    """The period from reset of any generator, with no spec."""
    return _as_rtl(rtl).period(budget=budget)


def grade(
    circuit: Rtl | FilePath, patterns: int | Sequence[str] = 10_000, **keys: Unpack[Keys]
) -> Coverage:
    """The stuck-at coverage of so many patterns of an automaton, or of these strings of 0 and 1."""
    if isinstance(patterns, int):
        return Circuit(_as_rtl(circuit)).grade(patterns, **keys)
    if keys:
        raise ValueError("both an automaton and other patterns are given")
    return Circuit(_as_rtl(circuit)).grade_patterns(patterns)
