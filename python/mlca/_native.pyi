from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, final

from typing_extensions import Self, Unpack

from ._keys import Evidence, FilePath, Keys, PolyFormat, Rules, Verdict
from ._options import (
    AnalyzeOptions,
    BistOptions,
    BistRunOptions,
    CensusOptions,
    FitOptions,
    GenerateOptions,
    GradeOptions,
    PeriodOptions,
    PhaseOptions,
    PlotOptions,
    PrimitiveOptions,
    SearchOptions,
    SignatureOptions,
    StrategyOptions,
    VerifyOptions,
)

__all__ = [
    "VERSION",
    "Analysis",
    "Automaton",
    "BistReport",
    "CheckFailed",
    "Circuit",
    "Core",
    "Coverage",
    "Figures",
    "Find",
    "FitReport",
    "GenerateReport",
    "GradeReport",
    "Installation",
    "Model",
    "NotEstablished",
    "Period",
    "Phases",
    "Plot",
    "Polynomial",
    "Port",
    "Quality",
    "Rtl",
    "Search",
    "Signature",
    "States",
    "StrategyRow",
    "Stream",
    "Synthesis",
    "Tests",
    "ToolReport",
    "Verification",
    "analyze",
    "bist",
    "bist_again",
    "census",
    "doctor",
    "fit",
    "generate",
    "grade_report",
    "phases",
    "plot",
    "prefer_tools_in",
    "run_command_line",
    "signature_of_file",
    "strategies",
    "synthesize",
    "verify",
]

VERSION: str

def run_command_line(arguments: Sequence[str]) -> int: ...
def prefer_tools_in(folder: FilePath) -> None: ...

class CheckFailed(AssertionError):
    """A check ran and failed."""

    report: dict[str, Any] | None
    """The command's JSON, if the job got that far."""

class NotEstablished(RuntimeError):
    """A tool is missing, or a budget is spent."""

    report: dict[str, Any] | None
    """The command's JSON, if the job got that far."""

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
        factors_file: FilePath | None = None,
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
    def to_json(self) -> str: ...

@final
class Find:
    width: int
    rules: Rules | None
    polynomial: str | None
    maximal: Verdict
    period: int | None
    self_reading_cells: list[int] | None
    notation: str | None
    def to_json(self) -> str: ...

@final
class Search:
    """An iterator that searches on all cores until it is dropped. A budget is in seconds."""

    @staticmethod
    def min_cost(first: int, last: int, **options: Unpack[SearchOptions]) -> Search:
        """For each width from first to last, the fewest rule-150 cells."""
    @staticmethod
    def all(width: int, **options: Unpack[SearchOptions]) -> Search:
        """Every maximal 90/150 automaton."""
    @staticmethod
    def primitive(degree: int, **options: Unpack[PrimitiveOptions]) -> Search:
        """The primitive polynomials, by default those with the fewest terms first."""
    @staticmethod
    def realizations(poly: str | int, **options: Unpack[SearchOptions]) -> Search:
        """Every automaton with this polynomial."""
    @staticmethod
    def nonlinear(width: int, **options: Unpack[SearchOptions]) -> Search:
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
    def verify(self, rtl: Rtl, **options: Unpack[VerifyOptions]) -> Verification:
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
        slang: bool = False,
    ) -> Self: ...
    def period(self, **options: Unpack[PeriodOptions]) -> Period: ...

@final
class Verification:
    evidence: Evidence
    period: int | None
    clocks: int
    assumes: list[str]
    not_shown: list[str]
    checks: list[tuple[str, str]]
    def to_json(self) -> str: ...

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
    def to_json(self) -> str: ...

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

def verify(
    spec: FilePath, rtl: Rtl | FilePath | None = None, **options: Unpack[VerifyOptions]
) -> Verification:
    """Checks a core or a self-test, by default the RTL beside the spec. A failure is raised."""

@final
class GradeReport:
    coverage: Coverage
    test_coverage: float | None
    redundant: list[str]
    aborted: list[str]
    files: list[Path]
    lfsr_detected: int | None
    untested_percent: float
    warnings: list[str]
    def to_json(self) -> str: ...

def grade_report(circuit: Rtl | FilePath, **options: Unpack[GradeOptions]) -> GradeReport:
    """`mlca grade`, with every option."""

@final
class BistReport:
    signature: int
    clocks: int
    chains: int
    coverage: Coverage
    test_coverage: float | None
    redundant: list[str]
    aborted: list[str]
    files: list[Path]
    aliased: int
    seeds: int
    rom_bits: int
    added_area_percent: float | None
    untested_percent: float
    warnings: list[str]
    checks: list[tuple[str, str]]
    assumes: list[str]
    not_shown: list[str]
    def to_json(self) -> str: ...

def bist(circuit: Rtl | FilePath, *, name: str, **options: Unpack[BistOptions]) -> BistReport:
    """Wraps a circuit in a self-test, and writes NAME.v and its spec, NAME.toml."""

def bist_again(spec: FilePath, **options: Unpack[BistRunOptions]) -> BistReport:
    """Writes the same wrapper again, by default beside its spec."""

@final
class GenerateReport:
    files: list[Path]
    warnings: list[str]
    def to_json(self) -> str: ...

def generate(spec: FilePath | None = None, /, **options: Unpack[GenerateOptions]) -> GenerateReport:
    """`mlca gen`, also of several streams. `verify` is True, or the options of the checks."""

@final
class Figures:
    luts: int | None
    flip_flops: int
    area: float | None
    cell_types: dict[str, int]
    fmax_mhz: float | None
    def to_json(self) -> str: ...

@final
class FitReport:
    name: str
    figures: Figures
    lfsr: Figures | None
    word_lfsr: Figures | None
    def to_json(self) -> str: ...

def fit(spec: FilePath | None = None, /, **options: Unpack[FitOptions]) -> FitReport:
    """The area and speed of a core, or of any `rtl`."""

@final
class ToolReport:
    name: str
    is_usable: bool
    path: Path | None
    version: str | None
    enables: str
    install: str
    def to_json(self) -> str: ...

@final
class Installation:
    tools: list[ToolReport]
    backend: str
    threads: int
    cache: Path | None
    def to_json(self) -> str: ...

def doctor() -> Installation:
    """Looks for each tool, and asks it for its version."""

@final
class Synthesis:
    width: int
    rules: Rules
    polynomial: str | None
    maximal: Verdict
    period: int | None
    def to_json(self) -> str: ...

def synthesize(spec: FilePath | None = None, /, **options: Unpack[Keys]) -> Synthesis:
    """Unlike `Automaton`, this refuses one that is not proved maximal."""

@final
class Quality:
    port: str
    samples: int
    linear_complexity: list[int]
    is_lower_bound: list[bool]
    correlation: list[float]
    lagged_correlation: list[tuple[float, int]]
    def to_json(self) -> str: ...

@final
class Analysis:
    maximal: Verdict
    period: int | None
    reversible: bool
    matrix: list[str] | None
    quality: Quality | None
    def to_json(self) -> str: ...

def analyze(spec: FilePath | None = None, /, **options: Unpack[AnalyzeOptions]) -> Analysis:
    """The properties of any automaton, and the quality of its outputs."""

@final
class Phases:
    delays: list[int] | None
    closest_cells: tuple[int, int] | None
    separation: int
    def to_json(self) -> str: ...

def phases(spec: FilePath | None = None, /, **options: Unpack[PhaseOptions]) -> Phases:
    """How many clocks each cell lags the pivot, and which two are nearest."""

@final
class Plot:
    text: str | None
    def to_json(self) -> str: ...

def plot(spec: FilePath | None = None, /, **options: Unpack[PlotOptions]) -> Plot:
    """Draws to a `file`, or else as text, DOT or SVG."""

@final
class Signature:
    value: int
    words: int
    warnings: list[str]
    def to_json(self) -> str: ...

def signature_of_file(
    spec: FilePath | None = None, /, *, data: FilePath, **options: Unpack[SignatureOptions]
) -> Signature:
    """What a compactor holds after a file of words."""

def census(width: int, **options: Unpack[CensusOptions]) -> list[dict[str, int]]:
    """Counts over all 90/150 automata of a width, with the command's columns."""

@final
class StrategyRow:
    automaton: Find
    procedure_90: bool
    maximal_90: Verdict
    procedure_150: bool
    maximal_150: Verdict
    strategy_1: bool
    strategy_2: bool
    strategy_3: bool
    sophie_germain: bool
    def to_json(self) -> str: ...

def strategies(first: int, last: int, **options: Unpack[StrategyOptions]) -> list[StrategyRow]:
    """The procedures for CA(90') and CA(150') at each width, beside the exact verdicts."""
