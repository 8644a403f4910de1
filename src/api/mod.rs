//! Every job, once, behind the library's public surface. The command line and Python both use it.

mod analyze;
mod automaton;
mod builder;
mod circuit;
mod core;
mod decimal;
mod delivery;
mod doctor;
mod fit;
mod generate;
mod grade;
mod junit;
mod model;
mod outcome;
mod own_sequence;
mod period;
mod phase;
mod plot;
mod polynomial;
mod rtl;
mod search;
mod self_test;
mod signature;
mod spec;
mod stream;
mod summary;
mod synth;
mod verify;
mod watch;

pub use analyze::{Analysis, AnalyzeRequest, Quality};
pub use automaton::{Automaton, State, States};
pub use builder::SpecBuilder;
pub use circuit::{Circuit, Coverage, Tests};
pub use delivery::Delivery;
pub use doctor::{Installation, ToolReport, doctor};
pub use fit::{Figures, FitReport, FitRequest};
pub use generate::{GenerateReport, GenerateRequest};
pub use grade::{GradeReport, GradeRequest};
pub use junit::JunitSuite;
pub use mlca_generator::automaton::binary::Boundary;
pub use mlca_generator::automaton::prng::Mix;
pub use mlca_generator::automaton::search::census::Census;
pub use mlca_generator::design::{Enable, Kind, Language, Reset};
pub use mlca_generator::notation::{DataFormat, PolyFormat, RulesFormat};
pub use model::{Model, Port};
pub use num_bigint::BigUint;
pub use outcome::{Failure, Outcome};
pub use period::{Expectation, PeriodReport, PeriodRequest};
pub use phase::Phases;
pub use plot::{Diagram, Plot, PlotRequest};
pub use polynomial::{Polynomial, PolynomialRequest};
pub use rtl::{Period, Rtl};
pub use search::{CensusRow, Find, Finds, Grades, Order, Search, StrategyRow};
pub use self_test::{BistReport, BistRequest, Reseeding, SavedSelfTest, SelfTest};
pub use signature::{Compactor, Signature};
pub use spec::Spec;
pub use stream::Stream;
pub use synth::Synthesis;
pub use verify::{VerifyReport, VerifyRequest};
pub use watch::{Observer, observe};

pub use self::core::{Core, Verification};
pub use crate::fit::Target;

/// What the reports are made of, for the command line to print. Data only.
pub(crate) mod parts {
    pub use mlca_dft::{Aliasing, Tally, Testability};

    pub use super::analyze::properties::{Cell, CycleTable, Factor, Particulars, Properties};
    pub use super::analyze::unrealized::Unrealized;
    pub use super::analyze::{Realized, Subject};
    pub use super::delivery::Delivered;
    pub use super::generate::Streams;
    pub use super::grade::summary::CircuitSummary;
    pub use super::phase::Pair;
    pub use super::polynomial::report::Spellings;
    pub use super::self_test::report::{Area, Generator, Seeds};
    pub use super::summary::{Rules, Summary};
    pub use super::verify::report::{Run, Verified};
    pub use crate::period::{Findings, PartReport};
}
