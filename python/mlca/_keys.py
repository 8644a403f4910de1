"""The types of a spec's keys."""

from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypedDict

FilePath = str | PathLike[str]
Verdict = Literal["yes", "no", "unknown"]
Evidence = Literal["walked", "proved", "sampled"]
Depth = Literal["quick", "standard", "exhaustive"]
Rules = list[int] | list[tuple[int, int, int]]
PolyFormat = Literal[
    "expr", "exponents", "hex", "normal", "reversed", "koopman", "decimal", "octal", "coefficients"
]


class Keys(TypedDict, total=False):
    """The keys of a spec file. `mlca gen --help` describes each."""

    poly: str | int | Sequence[int]
    poly_format: PolyFormat
    rules: str | int | Sequence[int] | Sequence[Sequence[int]]
    rules_format: Literal["list", "mask", "positions", "uniform"]
    width: int
    min_cost: bool
    mirror: bool
    field: int
    boundary: Literal["null", "intermediate", "periodic"]
    complement: str | Sequence[int]
    inject: str | Sequence[int | str]
    complete: bool
    recover: bool
    programmable: bool
    seed: int | str
    factors: FilePath | Sequence[str]
    budget: float
    allow_non_maximal: bool
    allow_unproved: bool
    name: str
    kind: Literal["generator", "misr", "sisr", "bilbo", "prng"]
    lang: Literal["verilog", "systemverilog", "sv", "vhdl"]
    reset: Literal["sync", "async", "sync-low", "async-low", "none"]
    load: bool
    serial_seed: bool
    seed_parameter: bool
    enable: Literal["folded", "plain"]
    data_width: int
    mask: bool
    channels: int
    separation: int | str
    taps: str | Sequence[Sequence[int]]
    out_bits: int
    spacing: int
    mix: Literal["strong", "nonlinear", "none"]
    streams: int
    assertions: bool
    testbench: bool
    c_header: bool
    dpi: bool
    fusesoc: bool
    timescale: str
