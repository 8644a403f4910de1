//! Boolean functions of cells, in algebraic normal form.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::BitXorAssign;

/// Products past this many terms are not expanded.
const MAX_TERMS: usize = 1 << 18;

/// An XOR of terms. A term is the AND of its cells, ascending; the empty term is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Anf(BTreeSet<Vec<usize>>);

impl Anf {
    pub fn term(cells: impl IntoIterator<Item = usize>) -> Self {
        let cells: BTreeSet<_> = cells.into_iter().collect();
        Self(BTreeSet::from([cells.into_iter().collect()]))
    }

    pub fn constant(value: bool) -> Self {
        if value { Self::term([]) } else { Self::default() }
    }

    pub fn terms(&self) -> impl Iterator<Item = &[usize]> {
        self.0.iter().map(Vec::as_slice)
    }

    pub fn degree(&self) -> usize {
        self.terms().map(<[usize]>::len).max().unwrap_or(0)
    }

    /// The cells that the function depends on.
    pub fn support(&self) -> BTreeSet<usize> {
        self.terms().flatten().copied().collect()
    }

    pub fn evaluate(&self, cell: impl Fn(usize) -> bool) -> bool {
        self.terms().fold(false, |sum, term| sum ^ term.iter().all(|&index| cell(index)))
    }

    /// `None` when the product is too large to expand.
    pub fn and(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MAX_TERMS {
            return None;
        }
        let mut product = Self::default();
        for a in self.terms() {
            for b in other.terms() {
                product ^= Self::term(a.iter().chain(b).copied());
            }
        }
        Some(product)
    }

    /// Replaces every cell by a function. `None` when the result is too large to expand.
    pub fn substitute(&self, replacement: impl Fn(usize) -> Option<Self>) -> Option<Self> {
        let mut sum = Self::default();
        let mut work = 0;
        for term in self.terms() {
            let one = Self::constant(true);
            let product = term.iter().try_fold(one, |all, &cell| all.and(&replacement(cell)?))?;
            work += product.0.len();
            if work > MAX_TERMS {
                return None;
            }
            sum ^= product;
        }
        Some(sum)
    }
}

impl BitXorAssign for Anf {
    fn bitxor_assign(&mut self, other: Self) {
        for term in other.0 {
            if !self.0.remove(&term) {
                self.0.insert(term);
            }
        }
    }
}

/// The form that `--inject` reads: `x0&x4^x6`.
impl fmt::Display for Anf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |term: &[usize]| match term {
            [] => "1".to_owned(),
            _ => term.iter().map(|cell| format!("x{cell}")).collect::<Vec<_>>().join("&"),
        };
        let terms: Vec<_> = self.terms().map(spell).collect();
        if terms.is_empty() { f.write_str("0") } else { f.write_str(&terms.join("^")) }
    }
}
