//! Gaussian elimination over GF(2), one vector at a time.

use super::{Bits, words};
use crate::math::simd::Backend;

/// A basis of the span of the vectors inserted so far. Each carries a tag that is summed along
/// with it, which tells how a dependent vector is made up.
pub struct Echelon {
    /// Indexed by the highest set bit of the vector.
    rows: Vec<Option<(Bits, Bits)>>,
    rank: usize,
}

impl Echelon {
    pub fn new(width: usize) -> Self {
        Self { rows: vec![None; width], rank: 0 }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Subtracts rows until the highest bit is one that no row has, and returns that bit.
    fn reduce(&self, vector: &mut Bits, tag: &mut Bits) -> Option<usize> {
        Backend::current().vectorize(
            #[inline(always)]
            || {
                let mut live = vector.words().len();
                loop {
                    let top = words::bit_len(&vector.words()[..live]).checked_sub(1)?;
                    let Some((row, row_tag)) = &self.rows[top] else { return Some(top) };
                    live = top / 64 + 1;
                    words::xor_into(&mut vector.words_mut()[..live], row.words());
                    words::xor_into(tag.words_mut(), row_tag.words());
                }
            },
        )
    }

    /// Adds the vector to the basis. If it is already in the span, returns instead its tag plus
    /// the tags of the vectors that sum to it.
    pub fn insert_tagged(&mut self, mut vector: Bits, mut tag: Bits) -> Option<Bits> {
        let Some(top) = self.reduce(&mut vector, &mut tag) else { return Some(tag) };
        self.rows[top] = Some((vector, tag));
        self.rank += 1;
        None
    }

    /// Whether the vector was new.
    pub fn insert(&mut self, vector: Bits) -> bool {
        self.insert_tagged(vector, Bits::zero(0)).is_none()
    }

    /// Takes each vector for an equation, whose right side is bit 0 of its tag. The bits of
    /// `choice` go to the unknowns that the equations leave free.
    pub fn solution(&self, mut choice: u64) -> Bits {
        let mut solution = Bits::zero(self.rows.len());
        for (top, row) in self.rows.iter().enumerate() {
            let value = match row {
                Some((row, tag)) => tag.get(0) != row.dot(&solution),
                None => choice & 1 == 1,
            };
            choice >>= u32::from(row.is_none());
            if value {
                solution.flip(top);
            }
        }
        solution
    }

    /// The sum of the tags of vectors that sum to `target`, if it is in the span.
    pub fn express(&self, target: &Bits, tag_width: usize) -> Option<Bits> {
        let mut tag = Bits::zero(tag_width);
        self.reduce(&mut target.clone(), &mut tag).is_none().then_some(tag)
    }
}
