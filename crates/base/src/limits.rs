//! The sizes past which input is refused. docs/commands.md lists them.

use std::time::Duration;

pub const MAX_DEGREE: usize = 200_000;
pub const MIN_CELLS: usize = 2;
pub const MAX_CORE_CELLS: usize = 4096;
pub const MAX_SPEC_BYTES: u64 = 1 << 20;
pub const MAX_FACTOR_FILE_BYTES: u64 = 1 << 20;
/// A primality test of a larger number takes many seconds.
pub const MAX_FACTOR_DIGITS: usize = 3000;
pub const MAX_RTL_BYTES: u64 = 1 << 28;
/// Non-linear automata have their cycles enumerated up to this width.
pub const MAX_ENUMERATED_CELLS: usize = 30;
/// log2 of the longest cycle that the model walks on all its lanes.
pub const MAX_LANE_WALK_LOG2: u64 = 48;
/// log2 of the longest cycle that is walked one state after another, in the model or the RTL.
pub const MAX_SERIAL_WALK_LOG2: u64 = 40;
/// log2 of the most steps that `period` walks a non-linear machine.
pub const MAX_PERIOD_WALK_LOG2: usize = 36;
/// The most states in which a machine may depart from its matrix, and still be followed by algebra.
pub const MAX_EXCEPTIONS: usize = 64;
/// How long a tool may run without progress, unless `--time-limit` says otherwise.
pub const DEFAULT_TOOL_TIME: Duration = Duration::from_secs(600);
/// The flip-flops that feed back on each other in a design that `period` reads.
pub const MAX_STATE_BITS: usize = 32_768;
pub const MAX_CHANNELS: usize = 16_384;
/// log2 of the table that certifies a phase shifter: its channels times the root of its separation.
pub const MAX_SHIFTER_STEPS_LOG2: u64 = 23;
pub const MAX_PIXELS: usize = 1 << 26;
pub const MAX_DRAWN_STATES: usize = 4096;
pub const MAX_SCHEMATIC_CELLS: usize = 256;
/// The degree of a polynomial, and the cells of an automaton, over GF(q) for odd q.
pub const MAX_FIELD_DEGREE: usize = 512;
/// How long synthesis over GF(q) tries, unless `--budget` says otherwise.
pub const DEFAULT_BUDGET_SECONDS: f64 = 60.0;
pub const MAX_DATA_BITS: usize = 65_536;
pub const MAX_STREAMS: usize = 1024;
pub const MAX_QUALITY_SAMPLES: u64 = 1 << 22;
pub const MAX_FIELD_WALK_LOG2: u64 = 34;
pub const MAX_GATES: usize = 2_000_000;
/// log2 of the bits of the largest memory that becomes scanned flip-flops.
pub const MAX_SCANNED_MEMORY_LOG2: usize = 11;
/// The seeds must fit in a spec file.
pub const MAX_ROM_BITS: usize = 1 << 21;
pub const MAX_PATTERNS_PER_SEED: u64 = 256;
/// The widest generator that `bist --reseed` chooses. 2^n - 1 is factored up to here.
pub const MAX_RESEEDED_CELLS: usize = 928;
pub const MAX_PATTERNS_LOG2: u32 = 32;
/// log2 of the most automata that are listed for one binary polynomial.
pub const MAX_REALIZATIONS_LOG2: usize = 16;
