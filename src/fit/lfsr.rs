//! Two LFSRs to measure a core against.

use mlca_base::error::{Error, Result};
use mlca_generator::automaton::any::lfsr_polynomial;
use mlca_generator::automaton::model::lfsr_seed;
use mlca_generator::design::Design;
use mlca_generator::emit::hdl::rtl_with_cells;
use mlca_generator::math::algebra::{Bits, Ring};

/// A word-per-clock LFSR has up to n^2 / 2 taps.
const MAX_DEGREE: usize = 512;

/// The core's RTL around a Galois LFSR that takes one step a clock, and around one that takes n.
/// The enable, the reset and every other port cost time and area too, so they stay as they are.
pub fn lfsr_pair(design: &Design) -> Result<[String; 2]> {
    let p = lfsr_polynomial(&design.automaton)?;
    let n = p.degree();
    if n > MAX_DEGREE {
        return Err(Error::input(
            format!("--compare is limited to {MAX_DEGREE} cells"),
            "drop --compare",
        ));
    }
    let is_compactor = design.kind().only_compacts();
    let peer = Design {
        seed: if is_compactor { design.seed.clone() } else { lfsr_seed(p, &design.seed) },
        recover: design.recover.as_ref().map(|_| Bits::zero(n)),
        programmable: false,
        assertions: false,
        ..design.clone()
    };
    let lfsr = |steps: usize| {
        // The state is a polynomial, and a step multiplies it by x.
        let mut ring = Ring::new(p);
        let columns: Vec<_> = (0..n)
            .map(|bit| Bits::from_words(n, ring.power_of_x(&(bit + steps).into()).padded(n)))
            .collect();
        let taps = |row| Vec::from_iter((0..n).filter(|&bit| columns[bit].get(row)));
        rtl_with_cells(&peer, &Vec::from_iter((0..n).map(taps)))
    };
    Ok([lfsr(1)?, lfsr(n)?])
}
