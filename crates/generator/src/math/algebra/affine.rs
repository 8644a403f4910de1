//! The map x -> Tx + b over GF(2), for any square matrix T.

use super::{Bits, Echelon, Poly, words};
use crate::math::simd::Backend;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AffineMap {
    /// Column j is where T takes bit j.
    pub columns: Vec<Bits>,
    pub constant: Bits,
}

impl AffineMap {
    /// Row i has the bits that bit i of the result sums.
    pub fn from_rows(rows: &[Bits], constant: Bits) -> Self {
        Self { columns: transposed(rows), constant }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn rows(&self) -> Vec<Bits> {
        transposed(&self.columns)
    }

    pub fn apply(&self, x: &Bits) -> Bits {
        let mut image = self.multiply(x);
        image ^= &self.constant;
        image
    }

    fn multiply(&self, x: &Bits) -> Bits {
        let mut image = Bits::zero(self.width());
        Backend::current().vectorize(
            #[inline(always)]
            || {
                x.ones()
                    .for_each(|bit| words::xor_into(image.words_mut(), self.columns[bit].words()))
            },
        );
        image
    }

    /// det(xI - T): the product of the minimal polynomials of vectors, each modulo those before.
    pub fn characteristic(&self) -> Poly {
        let width = self.width();
        let mut span = Echelon::new(width);
        let mut product = Poly::one();
        for start in 0..width {
            let first = span.rank();
            let mut vector = Bits::unit(width, start);
            if first == width {
                break;
            }
            let relation = loop {
                let next = self.multiply(&vector);
                match span.insert_tagged(vector, Bits::unit(width + 1, span.rank())) {
                    Some(relation) => break relation,
                    None => vector = next,
                }
            };
            product = &product
                * &Poly::from_exponents(relation.ones().filter_map(|at| at.checked_sub(first)));
        }
        product
    }

    /// Up to `limit` of the states that it leaves as they are.
    pub fn fixed_points(&self, limit: usize) -> Vec<Bits> {
        let mut equations = Echelon::new(self.width());
        for (bit, mut row) in self.rows().into_iter().enumerate() {
            row.flip(bit);
            let side = Bits::from_fn(1, |_| self.constant.get(bit));
            if equations.insert_tagged(row, side).is_some_and(|side| side.get(0)) {
                return Vec::new();
            }
        }
        let dimension = self.width() - equations.rank();
        let choices = (0..1 << dimension.min(32)).take(limit);
        choices.map(|choice| equations.solution(choice)).collect()
    }
}

fn transposed(vectors: &[Bits]) -> Vec<Bits> {
    let mut result = vec![Bits::zero(vectors.len()); vectors.len()];
    for (index, vector) in vectors.iter().enumerate() {
        vector.ones().for_each(|bit| result[bit].flip(index));
    }
    result
}
