//! Two LFSRs to measure a core against.

use askama::Template;

use crate::algebra::{Bits, Poly, Ring};
use crate::error::{Error, Result};
use crate::hdl::render;
use crate::text::joined;

/// A word-per-clock LFSR has up to n^2 / 2 taps.
const MAX_DEGREE: usize = 512;

#[derive(Template)]
#[template(path = "flow/lfsr.v", escape = "none")]
struct Lfsr {
    equations: Vec<String>,
}

/// The Verilog of module `lfsr`: a Galois LFSR that takes one step a clock, and one that takes n.
pub fn lfsr_pair(p: &Poly) -> Result<[String; 2]> {
    let n = p.degree();
    if n > MAX_DEGREE {
        return Err(Error::input(
            format!("--compare is limited to {MAX_DEGREE} cells"),
            "drop --compare",
        ));
    }
    let lfsr = |steps: usize| {
        // The state is a polynomial, and a step multiplies it by x.
        let mut ring = Ring::new(p);
        let columns: Vec<_> = (0..n)
            .map(|bit| Bits::from_words(n, ring.power_of_x(&(bit + steps).into()).padded(n)))
            .collect();
        let equation = |row| {
            let taps =
                (0..n).filter(|&bit| columns[bit].get(row)).map(|bit| format!("state[{bit}]"));
            Some(joined(taps, " ^ ")).filter(|sum| !sum.is_empty()).unwrap_or("1'b0".to_owned())
        };
        render(&Lfsr { equations: (0..n).map(equation).collect() })
    };
    Ok([lfsr(1)?, lfsr(n)?])
}
