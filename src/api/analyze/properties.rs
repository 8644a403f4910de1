//! The structure, fixed points and cycles of an automaton.

use std::collections::BTreeSet;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_CORE_CELLS;
use mlca_base::progress::Progress;
use mlca_base::text::joined;
use mlca_generator::automaton::analysis::{Analysis, Cycles};
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::binary::{Anf, Class};
use mlca_generator::automaton::gfq::FieldAnalysis;
use mlca_generator::math::algebra::{self, Bits, gfq};
use serde::Serialize;

use crate::api::decimal::Decimal;

#[derive(Serialize)]
pub struct Properties {
    pub class: String,
    pub reversible: bool,
    pub cost: usize,
    pub factors: Option<Vec<Factor>>,
    #[serde(flatten)]
    pub particulars: Particulars,
    pub lockup_state: Option<String>,
    #[serde(flatten)]
    pub cycles: CycleTable,
    /// Left out over GF(q), and past the width of a core.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<Cell>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inversion: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Particulars {
    Binary {
        minimal_polynomial: Option<String>,
        /// Whether that has a lower degree than the characteristic one.
        #[serde(skip)]
        is_derogatory: bool,
        mirror: Vec<u8>,
        conjugate: Option<Vec<u8>>,
        fixed_point_count: Decimal,
        /// The first few.
        fixed_points: Vec<String>,
    },
    Gfq {
        mirror: Vec<[u8; 3]>,
        fixed_point_count: Decimal,
    },
}

#[derive(Serialize)]
pub struct Factor {
    pub polynomial: String,
    pub multiplicity: usize,
}

/// Both are `None` if the cycles are unknown, and the first also if they are too many to list.
#[derive(Default, Serialize)]
pub struct CycleTable {
    pub cycles: Option<Vec<CycleCount>>,
    pub cycle_summary: Option<CycleSummary>,
}

#[derive(Serialize)]
pub struct CycleCount {
    pub length: Decimal,
    pub count: Decimal,
}

#[derive(Serialize)]
pub struct CycleSummary {
    pub shortest: Decimal,
    pub longest: Decimal,
    pub cyclic_states: Decimal,
}

/// All are `None` if the cell's function is too large to expand.
#[derive(Serialize)]
pub struct Cell {
    pub neighbourhood: Option<BTreeSet<usize>>,
    pub degree: Option<usize>,
    #[serde(skip)]
    pub function: Option<Anf>,
}

impl Properties {
    pub fn new(
        automaton: &AnyAutomaton,
        with_matrix: bool,
        progress: &dyn Progress,
    ) -> Result<Self> {
        match automaton {
            AnyAutomaton::Binary(analysis) => Self::binary(analysis, with_matrix, progress),
            AnyAutomaton::Gfq(analysis) => Ok(Self::over_gfq(analysis, with_matrix)),
        }
    }

    fn binary(analysis: &Analysis, with_matrix: bool, progress: &dyn Progress) -> Result<Self> {
        let automaton = analysis.automaton();
        let width = automaton.width();
        if with_matrix && (analysis.polynomial().is_none() || width > MAX_CORE_CELLS) {
            let cause = format!(
                "--matrix needs linear or complemented rules, and at most {MAX_CORE_CELLS} cells"
            );
            return Err(Error::input(cause, "drop --matrix"));
        }
        let minimal = analysis.minimal_polynomial();
        let fixed = analysis.fixed_points();
        let cell = |cell| {
            let function = automaton.next_state_function(cell);
            let (neighbourhood, degree) =
                function.as_ref().map(|f| (f.support(), f.degree())).unzip();
            Cell { neighbourhood, degree, function }
        };
        Ok(Self {
            class: automaton.class().to_string(),
            reversible: analysis.is_reversible(),
            cost: automaton.cost(),
            factors: analysis.factors().map(factors),
            particulars: Particulars::Binary {
                is_derogatory: minimal.as_ref().is_some_and(|minimal| minimal.degree() < width),
                minimal_polynomial: minimal.map(|minimal| minimal.to_string()),
                mirror: automaton.mirror().rules().to_vec(),
                conjugate: analysis.polynomial().map(|_| automaton.conjugate().rules().to_vec()),
                fixed_point_count: Decimal(fixed.count),
                fixed_points: fixed.first.iter().map(Bits::to_string).collect(),
            },
            lockup_state: fixed.first.first().map(Bits::to_string),
            cycles: analysis.cycles(progress).map(CycleTable::from).unwrap_or_default(),
            cells: if width <= MAX_CORE_CELLS {
                (0..width).map(cell).collect()
            } else {
                Vec::new()
            },
            matrix: with_matrix.then(|| automaton.matrix().iter().map(Bits::bit_string).collect()),
            inversion: with_matrix.then(|| automaton.inversion().bit_string()),
        })
    }

    fn over_gfq(analysis: &FieldAnalysis, with_matrix: bool) -> Self {
        let automaton = &analysis.automaton;
        Self {
            class: Class::Linear.to_string(),
            reversible: analysis.polynomial.coefficient(0) != 0,
            cost: automaton.cost(),
            factors: Some(factors(gfq::factorize(&analysis.polynomial))),
            particulars: Particulars::Gfq {
                mirror: automaton.mirror().rules,
                fixed_point_count: Decimal(analysis.fixed_point_count()),
            },
            lockup_state: Some(Bits::zero(automaton.width() * automaton.field.bits()).to_string()),
            cycles: analysis.cycles().map(CycleTable::from).unwrap_or_default(),
            cells: Vec::new(),
            matrix: with_matrix
                .then(|| automaton.matrix().iter().map(|row| joined(row, " ")).collect()),
            inversion: None,
        }
    }
}

pub(super) fn factors<P: ToString>(factors: Vec<algebra::Factor<P>>) -> Vec<Factor> {
    let spell = |algebra::Factor::<P> { poly, multiplicity }| Factor {
        polynomial: poly.to_string(),
        multiplicity,
    };
    factors.into_iter().map(spell).collect()
}

impl From<Cycles> for CycleTable {
    fn from(Cycles { lengths, shortest, longest, cyclic_states }: Cycles) -> Self {
        let count = |(length, count)| CycleCount { length: Decimal(length), count: Decimal(count) };
        let [shortest, longest, cyclic_states] = [shortest, longest, cyclic_states].map(Decimal);
        Self {
            cycles: lengths.map(|lengths| lengths.into_iter().map(count).collect()),
            cycle_summary: Some(CycleSummary { shortest, longest, cyclic_states }),
        }
    }
}
