//! The ways in which a test can be built. A library decides them here, and nowhere else.

use mlca_netlist::library::Library;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choices {
    pub cores: Cores,
    pub compactor: CompactorRules,
    pub inputs: InputSource,
    pub end: End,
    pub multiplexers: Multiplexers,
}

/// Which automata the generator and the compactor are, unless the user chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cores {
    Balanced,
    FewestGates,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompactorRules {
    /// Those that [`Cores`] picks for the width.
    Usual,
    /// The usual ones, unless they have the generator's polynomial.
    Unshared,
    /// Cell i has rule 150 if bit i is set, and else rule 90.
    Mask(u64),
}

/// What drives the primary inputs of a circuit with chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputSource {
    PhaseShifter,
    /// An input is read once in a pattern, so it needs no phase of its own.
    Cells,
}

/// How the controller knows the last clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    PatternCounter,
    /// The generator's state, if no earlier clock has the same one.
    GeneratorState,
}

/// What the multiplexer before a scanned flip-flop or a driven input does to the test's bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplexers {
    Plain,
    /// A gate smaller, where a library has no plain multiplexer.
    Inverting,
}

impl Choices {
    /// For an FPGA, or wherever the cost of a gate is not known.
    pub const PLAIN: Self = Self {
        cores: Cores::Balanced,
        compactor: CompactorRules::Unshared,
        inputs: InputSource::PhaseShifter,
        end: End::PatternCounter,
        multiplexers: Multiplexers::Plain,
    };

    /// Standard cells are paid for by area, so a library implies the smallest of each.
    pub fn implied_by(library: Option<&Library>) -> Self {
        let Some(library) = library else { return Self::PLAIN };
        Self {
            cores: Cores::FewestGates,
            compactor: CompactorRules::Unshared,
            inputs: InputSource::Cells,
            end: End::GeneratorState,
            multiplexers: if library.has_multiplexer() {
                Multiplexers::Plain
            } else {
                Multiplexers::Inverting
            },
        }
    }

    /// A seed can set only inputs that are independent, and it changes the last state.
    pub fn with_seeds(self) -> Self {
        Self { inputs: InputSource::PhaseShifter, end: End::PatternCounter, ..self }
    }
}

impl Multiplexers {
    pub fn invert(self) -> bool {
        self == Self::Inverting
    }
}
