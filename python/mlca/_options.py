"""The types of each job's options. The command's `--help` describes them. Times are in seconds."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from ._keys import Depth, FilePath, Keys, PolyFormat
from ._native import Rtl

Target = Literal[
    "ice40", "ice40-hx8k", "ice40-up5k", "ice40-hx1k", "ecp5", "xilinx7", "gowin", "liberty"
]


class SearchOptions(TypedDict, total=False):
    field: int | None
    budget: float | None
    limit: int
    shard: tuple[int, int]
    factors_file: FilePath


class PrimitiveOptions(SearchOptions, total=False):
    ascending: bool
    random: int
    poly_format: PolyFormat


class CensusOptions(SearchOptions, total=False):
    table: Literal["weights", "conjugates", "concatenations"]


class StrategyOptions(SearchOptions, total=False):
    sophie_germain: bool


class VerifyOptions(TypedDict, total=False):
    depth: Depth
    netlist: Target
    liberty_netlist: FilePath
    clocks: int | None
    stimulus_seed: int
    time_limit: float | None
    save_waveform: bool


class PeriodOptions(TypedDict, total=False):
    power_up: bool | None
    expect: int | str
    write_spec: FilePath
    force: bool
    factors_file: FilePath
    budget: float | None
    time_limit: float


class _Destination(TypedDict, total=False):
    folder: FilePath
    check: bool
    force: bool


class GenerateOptions(Keys, _Destination, total=False):
    verify: bool | VerifyOptions


class AnalyzeOptions(Keys, total=False):
    walk: bool
    matrix: bool
    p_configurations: bool
    quality: bool
    samples: int


class PhaseOptions(Keys, total=False):
    pivot: int


class PlotOptions(Keys, total=False):
    file: FilePath
    diagram: Literal["space-time", "transitions", "schematic"]
    steps: int
    skip: int
    scale: int
    compare_lfsr: bool


class SignatureOptions(Keys, total=False):
    data_format: Literal["hex", "0x", "binary", "raw"]


class FitOptions(Keys, total=False):
    rtl: Rtl | FilePath
    target: Target
    liberty: FilePath
    compare_lfsr: bool
    time_limit: float


class _Terms(TypedDict, total=False):
    min_coverage: float
    min_test_coverage: float
    curves: Sequence[FilePath]
    budget: float
    time_limit: float


class GradeOptions(_Terms, total=False):
    black_boxes: Sequence[str]
    generator: FilePath | Keys
    patterns: int
    pattern_file: FilePath
    random: int
    compare_lfsr: bool
    atpg: bool
    write_patterns: FilePath
    write_cubes: FilePath


class BistRunOptions(_Terms, _Destination, total=False):
    """Those that leave the wrapper as it is."""

    verify: bool
    injected_faults: int


class BistOptions(BistRunOptions, total=False):
    black_boxes: Sequence[str]
    generator: FilePath | Keys
    patterns: int
    chains: int
    signature_width: int
    separation: int
    isolate: str
    reset_after: bool
    reseed: bool
    max_rom_bits: int
    patterns_per_seed: int
    seed_memory: bool
