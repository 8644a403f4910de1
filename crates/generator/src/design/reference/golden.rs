//! Inputs with the outputs that they must give, for a test bench that runs without us.

use super::{Behaviour, Layout, Stimulus, free_running};
use crate::design::Design;
use crate::math::algebra::Bits;
use crate::math::logic::{Logic, Sliced};

const RANDOM_CLOCKS: usize = 96;
const LONG_RUNS: usize = 8;

/// Inputs held for some clocks, and the outputs after the last.
pub struct GoldenVector {
    pub clocks: usize,
    pub inputs: Vec<u64>,
    pub outputs: Vec<u64>,
}

/// Random controls first. Then a run from there that is long enough to reach every cell.
pub fn golden_vectors(design: &Design, layout: &Layout) -> Vec<GoldenVector> {
    let random = Stimulus::new(design, layout, 1).take(RANDOM_CLOCKS);
    let [starting, kicking, running] = free_running(design, layout);
    let single = random
        .chunks(layout.inputs.words)
        .chain([&starting[..], &kicking])
        .map(|inputs| (1, inputs));
    let long = std::iter::repeat_n(((design.width() / 2).max(128), &running[..]), LONG_RUNS);
    let behaviour = Behaviour::new(design, layout);
    let mut state = Sliced.word(&design.seed);
    let vector = |(clocks, inputs): (usize, &[u64])| {
        let lanes = Sliced.word(&Bits::from_words(64 * inputs.len(), inputs.to_vec()));
        (0..clocks).for_each(|_| state = behaviour.simulate(&state, &lanes));
        let outputs = behaviour.outputs(&mut Sliced, &state, &lanes);
        let outputs = Bits::from_fn(outputs.len(), |bit| outputs[bit].get(0)).words().to_vec();
        GoldenVector { clocks, inputs: inputs.to_vec(), outputs }
    };
    single.chain(long).map(vector).collect()
}
