//! A test with its don't-care bits.

use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::circuit::Node;

/// The inputs that matter, each with its value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cube(pub Vec<(Node, bool)>);

impl Cube {
    pub fn care_bits(&self) -> usize {
        self.0.len()
    }

    /// A whole pattern, with random values for the other inputs.
    pub fn filled(&self, inputs: usize, random: &mut SplitMix64) -> Bits {
        let mut pattern = Bits::from_words(inputs, random.words(inputs.div_ceil(64)));
        for &(input, value) in &self.0 {
            if pattern.get(input as usize) != value {
                pattern.flip(input as usize);
            }
        }
        pattern
    }

    /// `0`, `1` or `X` for each input.
    pub fn text(&self, inputs: usize) -> String {
        let mut text = vec!['X'; inputs];
        for &(input, value) in &self.0 {
            text[input as usize] = if value { '1' } else { '0' };
        }
        String::from_iter(text)
    }
}
