from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import final

from typing_extensions import Self, Unpack

from ._keys import Depth, Evidence, FilePath, Keys, PolyFormat, Rules, Verdict

__all__ = [
    "VERSION",
    "Automaton",
    "CheckFailed",
    "Circuit",
    "Core",
    "Coverage",
    "Find",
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
    "prefer_tools_in",
    "run_command_line",
]

VERSION: str

def run_command_line(arguments: Sequence[str]) -> int: ...
def prefer_tools_in(folder: FilePath) -> None: ...

class CheckFailed(AssertionError):
    """A check ran and failed."""

class NotEstablished(RuntimeError):
    """A tool is missing, or a budget is spent."""

@final
class Automaton:
    """An automaton with its seed, maximal or not. Keys override those of the spec file."""

    def __new__(cls, spec: FilePath | None = None, /, **keys: Unpack[Keys]) -> Self: ...
    @property
    def width(self) -> int: ...
    @property
    def rules(self) -> Rules: ...
    @property
    def seed(self) -> int: ...
    @property
    def polynomial(self) -> str | None: ...
    @property
    def maximal(self) -> Verdict: ...
    @property
    def period(self) -> int | None:
        """The length of the cycle that the seed leads to, if it is known."""
    @property
    def cycles(self) -> list[tuple[int, int]] | None:
        """Each length, with the number of such cycles."""
    @property
    def lockup_state(self) -> int | None: ...
    def delays(self, pivot: int = 0) -> list[int] | None:
        """How many clocks each cell lags the pivot. None above 128 cells."""
    def states(self, skip: int = 0) -> States:
        """The endless run from so many steps after the seed."""

@final
class States:
    def __iter__(self) -> Self: ...
    def __next__(self) -> int: ...

@final
class Polynomial:
    """A polynomial with its verdicts. An int is read as its hex digits would be."""

    def __new__(
        cls,
        poly: str | int,
        /,
        *,
        poly_format: PolyFormat | None = None,
        width: int | None = None,
        field: int | None = None,
    ) -> Self: ...
    @property
    def degree(self) -> int: ...
    @property
    def irreducible(self) -> bool: ...
    @property
    def primitive(self) -> Verdict: ...
    @property
    def order(self) -> int | None: ...
    @property
    def factorization(self) -> str | None: ...
    def spelled(self, poly_format: PolyFormat) -> str | None: ...

@final
class Find:
    width: int
    rules: Rules | None
    polynomial: str | None
    maximal: Verdict
    period: int | None

@final
class Search:
    """An iterator that searches on all cores until it is dropped. A budget is in seconds."""

    @staticmethod
    def min_cost(
        first: int, last: int, *, field: int | None = None, budget: float | None = None
    ) -> Search:
        """For each width from first to last, the fewest rule-150 cells."""
    @staticmethod
    def all(width: int, *, field: int | None = None, budget: float | None = None) -> Search:
        """Every maximal 90/150 automaton."""
    @staticmethod
    def primitive(degree: int, *, field: int | None = None, budget: float | None = None) -> Search:
        """The primitive polynomials, those with the fewest terms first."""
    @staticmethod
    def nonlinear(width: int, *, budget: float | None = None) -> Search:
        """Maximal automata with a non-linear rule. Others may exist, so it ends with an error."""
    def __iter__(self) -> Self: ...
    def __next__(self) -> Find: ...

@final
class Core:
    """What `mlca gen` makes. Keys override those of the spec file."""

    def __new__(cls, spec: FilePath | None = None, /, **keys: Unpack[Keys]) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def file_name(self) -> str: ...
    def rtl(self) -> str: ...
    def write(self, folder: FilePath) -> list[Path]:
        """Writes its files, and returns them with the RTL first."""
    def model(self) -> Model: ...
    def signature(self, words: Iterable[int]) -> int:
        """The state of a compactor after these words, from reset."""
    def stream(self, skip: int = 0) -> Stream: ...
    def verify(
        self,
        rtl: Rtl,
        *,
        depth: Depth = "standard",
        clocks: int | None = None,
        time_limit: float | None = None,
    ) -> Verification:
        """Anything short of a pass is raised."""

@final
class Port:
    name: str
    width: int
    is_output: bool

@final
class Model:
    """The clock-accurate model, as after a reset. Each output port is an attribute."""

    @property
    def ports(self) -> list[Port]: ...
    @property
    def has_asynchronous_reset(self) -> bool: ...
    def step(self, **inputs: int) -> None:
        """One rising edge. Inputs that are left out are inactive."""
    def drive(self, **inputs: int) -> None:
        """A change of the inputs with no edge, which only an asynchronous reset answers."""
    def __getattr__(self, name: str) -> int: ...

@final
class Stream:
    def read(self, size: int) -> bytes:
        """The next bytes of what `mlca stream` writes."""

@final
class Rtl:
    """A design in any format, with the options of the command's reader."""

    def __new__(
        cls,
        *files: FilePath,
        top: str | None = None,
        file_lists: Sequence[FilePath] | None = None,
        include: Sequence[FilePath] | None = None,
        define: Sequence[str] | None = None,
        param: dict[str, int | str] | None = None,
        port: Mapping[str, str | None] | None = None,
        tie: Mapping[str, int] | None = None,
        liberty: FilePath | None = None,
    ) -> Self: ...
    def period(self, *, power_up: bool | None = None, budget: float | None = None) -> Period: ...

@final
class Verification:
    evidence: Evidence
    period: int | None
    clocks: int
    assumes: list[str]
    not_shown: list[str]

@final
class Period:
    period: int
    tail: int | None
    state_bits: int
    maximal: Verdict
    evidence: Evidence
    polynomial: str | None
    rules: list[int] | None
    output_period: int | None
    assumes: list[str]

@final
class Coverage:
    patterns: int
    faults: int
    detected: int
    coverage: float
    uncollapsed_faults: int
    uncollapsed_detected: int
    undetected: list[str]

@final
class Tests:
    patterns: list[str]
    coverage: Coverage
    redundant: list[str]
    aborted: list[str]

@final
class Circuit:
    """A circuit under full scan. A pattern is a string of 0 and 1, first input first."""

    def __new__(cls, rtl: Rtl) -> Self: ...
    @property
    def inputs(self) -> int: ...
    def grade(
        self, patterns: int, spec: FilePath | None = None, /, **keys: Unpack[Keys]
    ) -> Coverage: ...
    def grade_patterns(self, patterns: Sequence[str]) -> Coverage: ...
    def generate_tests(self, *, budget: float | None = None) -> Tests:
        """A test for every fault that has one."""
