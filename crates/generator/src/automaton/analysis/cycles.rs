//! Cycle structures, and how those of independent parts combine.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// More distinct lengths than this are summarized.
const MAX_LENGTHS: usize = 1000;

/// How many cycles there are of each length.
pub type Lengths = BTreeMap<BigUint, BigUint>;

#[derive(Clone, Debug)]
pub struct Cycles {
    /// `None` when there are too many lengths to list.
    pub lengths: Option<Lengths>,
    pub shortest: BigUint,
    pub longest: BigUint,
    /// The number of states that lie on cycles. The others lead into them.
    pub cyclic_states: BigUint,
}

impl Cycles {
    /// The cycles of parts that run side by side. With several parts, each one's lengths must
    /// form a chain under division, as those of a primary component do.
    pub fn product(parts: Vec<Lengths>) -> Self {
        let lcm = |pick: fn(&Lengths) -> Option<(&BigUint, &BigUint)>| {
            parts.iter().filter_map(pick).fold(BigUint::one(), |all, (length, _)| all.lcm(length))
        };
        let states =
            |part: &Lengths| part.iter().map(|(length, count)| length * count).sum::<BigUint>();
        let single_point = Lengths::from([(BigUint::one(), BigUint::one())]);
        Self {
            shortest: lcm(Lengths::first_key_value),
            longest: lcm(Lengths::last_key_value),
            cyclic_states: parts.iter().map(states).product(),
            lengths: parts.iter().try_fold(single_point, |all, part| pair(&all, part)),
        }
    }
}

/// Cycles of lengths a and b make gcd(a, b) cycles of length lcm(a, b).
fn pair(first: &Lengths, second: &Lengths) -> Option<Lengths> {
    let mut product = Lengths::new();
    for (a, a_count) in first {
        for (b, b_count) in second {
            let (gcd, lcm) = a.gcd_lcm(b);
            *product.entry(lcm).or_default() += gcd * a_count * b_count;
        }
    }
    (product.len() <= MAX_LENGTHS).then_some(product)
}

/// A period as people read it: `2^32 - 1 = 4294967295`, without the digits when there are many.
pub fn period_text(period: &BigUint) -> String {
    let formula = match period.count_ones() {
        _ if period.bits() < 2 => return period.to_string(),
        ones if ones == period.bits() => format!("2^{ones} - 1"),
        1 => format!("2^{}", period.bits() - 1),
        _ => return period.to_string(),
    };
    if period.bits() > 65 { formula } else { format!("{formula} = {period}") }
}
