"""Maximal-length cellular automata as synthesizable RTL, with the period established.

Keyword arguments are the keys of a spec file. Bad input raises ValueError, a failed check
CheckFailed, and a missing tool or a spent budget NotEstablished.
"""

from . import _native, _scripts
from ._checks import grade, period, verify
from ._keys import Keys
from ._native import (
    Automaton,
    CheckFailed,
    Circuit,
    Core,
    Coverage,
    Find,
    Model,
    NotEstablished,
    Period,
    Polynomial,
    Port,
    Rtl,
    Search,
    States,
    Stream,
    Tests,
    Verification,
)

__version__ = _native.VERSION
__all__ = [
    "Automaton",
    "CheckFailed",
    "Circuit",
    "Core",
    "Coverage",
    "Find",
    "Keys",
    "Model",
    "NotEstablished",
    "Period",
    "Polynomial",
    "Port",
    "Rtl",
    "Search",
    "States",
    "Stream",
    "Tests",
    "Verification",
    "grade",
    "period",
    "verify",
]

_native.prefer_tools_in(_scripts.folder())
