//! The figures of a fit.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::api::outcome::report;
use crate::fit::Fit;

/// What a [`FitRequest`](super::FitRequest) measured.
#[derive(Serialize)]
pub struct FitReport {
    pub(crate) target: String,
    pub(crate) name: String,
    /// Empty if the core was fitted as `gen` writes it.
    pub(crate) rtl: Vec<String>,
    #[serde(flatten)]
    pub(crate) figures: Figures,
    #[serde(flatten)]
    pub(crate) peers: Option<Peers>,
}

#[derive(Serialize)]
pub struct Peers {
    pub lfsr: Figures,
    pub word_lfsr: Figures,
}

/// The area and speed of one design.
#[derive(Serialize)]
pub struct Figures {
    pub(crate) luts: Option<usize>,
    pub(crate) flip_flops: usize,
    pub(crate) area: Option<f64>,
    pub(crate) cells: usize,
    pub(crate) cell_types: BTreeMap<String, usize>,
    /// The median over the placement seeds.
    pub(crate) fmax_mhz: Option<f64>,
    pub(crate) fmax_seeds_mhz: Vec<f64>,
}

impl From<Fit> for Figures {
    fn from(fit: Fit) -> Self {
        Self {
            luts: fit.luts,
            flip_flops: fit.flip_flops,
            area: fit.area,
            cells: fit.cells.values().sum(),
            fmax_mhz: fit.median_mhz(),
            cell_types: fit.cells,
            fmax_seeds_mhz: fit.fmax_mhz,
        }
    }
}

report!(FitReport);
report!(Figures);

impl FitReport {
    /// The top module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Those of the design.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// Those of a plain LFSR, if it was compared.
    pub fn lfsr(&self) -> Option<&Figures> {
        self.peers.as_ref().map(|peers| &peers.lfsr)
    }

    /// Those of an LFSR that gives a new word each clock, if it was compared.
    pub fn word_lfsr(&self) -> Option<&Figures> {
        self.peers.as_ref().map(|peers| &peers.word_lfsr)
    }
}

impl Figures {
    /// The look-up tables. `None` for standard cells.
    pub fn luts(&self) -> Option<usize> {
        self.luts
    }

    /// The flip-flops.
    pub fn flip_flops(&self) -> usize {
        self.flip_flops
    }

    /// The area in the library's units. `None` for an FPGA.
    pub fn area(&self) -> Option<f64> {
        self.area
    }

    /// How many cells there are of each type.
    pub fn cell_types(&self) -> &BTreeMap<String, usize> {
        &self.cell_types
    }

    /// The highest clock rate, if the target is timed. On an FPGA it is the median of several placements.
    pub fn fmax_mhz(&self) -> Option<f64> {
        self.fmax_mhz
    }
}
