//! Boolean logic written once, and run either on simulation lanes or on symbolic gates.

use crate::math::algebra::Bits;
use crate::math::simd::Lanes;

pub trait Logic {
    type Bit: Copy;

    fn constant(&self, value: bool) -> Self::Bit;
    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;
    fn xor(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;

    fn not(&mut self, a: Self::Bit) -> Self::Bit {
        self.xor(a, self.constant(true))
    }

    fn or(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        let not_a = self.not(a);
        let not_b = self.not(b);
        let neither = self.and(not_a, not_b);
        self.not(neither)
    }

    fn select(&mut self, by: Self::Bit, if_one: Self::Bit, if_zero: Self::Bit) -> Self::Bit {
        let difference = self.xor(if_one, if_zero);
        let change = self.and(by, difference);
        self.xor(if_zero, change)
    }

    /// Where `by` is set, `word` takes the value of `with`.
    fn replace(&mut self, word: &mut [Self::Bit], by: Self::Bit, with: &[Self::Bit]) {
        for (bit, &with) in word.iter_mut().zip(with) {
            *bit = self.select(by, with, *bit);
        }
    }

    fn word(&self, value: &Bits) -> Vec<Self::Bit> {
        value.iter().map(|bit| self.constant(bit)).collect()
    }

    fn all(&mut self, bits: &[Self::Bit]) -> Self::Bit {
        match bits {
            [] => self.constant(true),
            [only] => *only,
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let low = self.all(low);
                let high = self.all(high);
                self.and(low, high)
            }
        }
    }

    fn any(&mut self, bits: &[Self::Bit]) -> Self::Bit {
        let inverted: Vec<_> = bits.iter().map(|&bit| self.not(bit)).collect();
        let none = self.all(&inverted);
        self.not(none)
    }

    fn equal(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        let mut agree = |(&a, &b)| {
            let differ = self.xor(a, b);
            self.not(differ)
        };
        let agreements: Vec<_> = a.iter().zip(b).map(&mut agree).collect();
        self.all(&agreements)
    }
}

/// 512 evaluations at once.
pub struct Sliced;

impl Logic for Sliced {
    type Bit = Lanes;

    #[inline(always)]
    fn constant(&self, value: bool) -> Lanes {
        Lanes::all(value)
    }

    #[inline(always)]
    fn and(&mut self, a: Lanes, b: Lanes) -> Lanes {
        a & b
    }

    #[inline(always)]
    fn xor(&mut self, a: Lanes, b: Lanes) -> Lanes {
        a ^ b
    }
}
