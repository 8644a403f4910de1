//! Where a machine differs from a guessed matrix, as an XAG without its XOR networks.
//!
//! Simulation gives each gate that looks affine a linear form L, and the gate is written as
//! L + e. The error e of an XOR is the sum of its inputs' errors, so a pure XOR network has none,
//! however large. Whatever the guesses, the identity is exact: a bad one only leaves more error.

use foldhash::HashMap;
use mlca_generator::math::algebra::{AffineMap, Bits, words};
use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::xag::{Literal, Node, Words, Xag};

use crate::period::machine::{Machine, constant};

/// An XOR that is built of other gates is recognised by its truth table, within these sizes.
const MAX_LEAVES: usize = 10;
const MAX_LOCAL_GATES: usize = 256;

type Table = [u64; 1 << (MAX_LEAVES - 6)];

pub struct Errors {
    /// Each of its variables stands for a sum of state bits.
    pub xag: Xag,
    pub forms: HashMap<usize, Bits>,
    /// True in exactly the states in which the machine is not the matrix.
    pub any: Literal,
}

struct Builder<'a> {
    machine: &'a Machine,
    /// For each node: the state bits that its form sums, and its constant.
    coefficients: Vec<u64>,
    constants: Vec<bool>,
    xag: Xag,
    variables: HashMap<Bits, Literal>,
    /// `None` for a node that is not written as a form and an error.
    errors: Vec<Option<Literal>>,
    values: Vec<Option<Literal>>,
}

impl Errors {
    /// `faults` are those of [`Machine::affinity_faults`].
    pub fn new(machine: &Machine, faults: &[u32], seed: u64) -> (AffineMap, Self) {
        let mut builder = Builder::sampled(machine, seed);
        let mut is_affine = Vec::from_iter(faults.iter().map(|&count| count == 0));
        machine.next.iter().for_each(|literal| is_affine[literal.node()] = true);
        machine.cone.iter().for_each(|&node| builder.add(node, is_affine[node]));

        let rows = Vec::from_iter(machine.next.iter().map(|literal| builder.form(literal.node())));
        let constant = Bits::from_fn(rows.len(), |bit| {
            builder.constants[machine.next[bit].node()] != machine.next[bit].is_inverted()
        });
        let errors = Vec::from_iter(
            machine.next.iter().filter_map(|literal| builder.errors[literal.node()]),
        );
        let any = builder.xag.any(&errors);
        let forms =
            builder.variables.into_iter().map(|(form, literal)| (literal.node(), form)).collect();
        (AffineMap::from_rows(&rows, constant), Self { xag: builder.xag, forms, any })
    }
}

impl<'a> Builder<'a> {
    /// Each node's form is the one that agrees with it at a random state and all its neighbours.
    fn sampled(machine: &'a Machine, seed: u64) -> Self {
        let width = machine.flops();
        let nodes = machine.xag.nodes().len();
        let stride = width.div_ceil(64);
        let base = Bits::from_words(width, SplitMix64::new(seed).words(stride));
        let at_base = machine.simulate(|bit| words::mask(base.get(bit)));
        let mut coefficients = vec![0; nodes * stride];
        for word in 0..stride {
            let near = machine.simulate(|bit| {
                words::mask(base.get(bit)) ^ u64::from(bit / 64 == word) << (bit % 64)
            });
            machine
                .cone
                .iter()
                .for_each(|&node| coefficients[node * stride + word] = near[node] ^ at_base[node]);
        }
        let xag = Xag::default();
        let variables = HashMap::default();
        let errors = vec![None; nodes];
        let values = vec![None; nodes];
        let mut builder = Self {
            machine,
            coefficients,
            constants: vec![false; nodes],
            xag,
            variables,
            errors,
            values,
        };
        for &node in &machine.cone {
            builder.constants[node] = (at_base[node] != 0) != builder.form(node).dot(&base);
        }
        builder
    }

    fn form(&self, node: usize) -> Bits {
        let stride = self.machine.flops().div_ceil(64);
        Bits::from_words(
            self.machine.flops(),
            self.coefficients[node * stride..][..stride].to_vec(),
        )
    }

    fn form_literal(&mut self, node: usize) -> Literal {
        let form = self.form(node);
        let sum = if form.is_zero() {
            Literal::FALSE
        } else {
            *self.variables.entry(form).or_insert_with(|| self.xag.variable())
        };
        sum.inverted_if(self.constants[node])
    }

    fn value(&mut self, literal: Literal) -> Literal {
        let value = self.values[literal.node()].unwrap_or_else(|| {
            let form = self.form_literal(literal.node());
            self.xag.xor(form, self.errors[literal.node()].unwrap_or(Literal::FALSE))
        });
        value.inverted_if(literal.is_inverted())
    }

    fn add(&mut self, node: usize, is_affine: bool) {
        let gate = self.machine.xag.nodes()[node];
        let (Node::And(a, b) | Node::Xor(a, b)) = gate else {
            self.errors[node] = Some(Literal::FALSE);
            return;
        };
        let terms = match (gate, self.errors[a.node()].zip(self.errors[b.node()])) {
            (Node::Xor(..), Some((a, b))) => Some(vec![a, b]),
            _ if is_affine => self.errors_of_a_local_sum(node),
            _ => None,
        };
        if let Some(terms) = terms {
            self.errors[node] =
                Some(terms.into_iter().fold(constant(false), |sum, term| self.xag.xor(sum, term)));
            return;
        }
        let a = self.value(a);
        let b = self.value(b);
        let value =
            if matches!(gate, Node::And(..)) { self.xag.and(a, b) } else { self.xag.xor(a, b) };
        self.values[node] = Some(value);
        if is_affine {
            let form = self.form_literal(node);
            self.errors[node] = Some(self.xag.xor(value, form));
        }
    }

    /// If the node is a sum of the nearest nodes that have forms, the errors of those.
    fn errors_of_a_local_sum(&self, root: usize) -> Option<Vec<Literal>> {
        let mut nodes = std::collections::BTreeSet::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if nodes.insert(node)
                && self.errors[node].is_none()
                && let Node::And(a, b) | Node::Xor(a, b) = self.machine.xag.nodes()[node]
            {
                pending.extend([a.node(), b.node()]);
            }
            if nodes.len() > MAX_LOCAL_GATES {
                return None;
            }
        }
        let mut tables = HashMap::<usize, Table>::default();
        let mut leaves = Leaves::default();
        for node in nodes {
            let of = |literal: Literal| {
                tables[&literal.node()].map(|word| word ^ words::mask(literal.is_inverted()))
            };
            let table = match (self.errors[node], self.machine.xag.nodes()[node]) {
                (None, Node::And(a, b)) => combined(of(a), of(b), |a, b| a & b),
                (None, Node::Xor(a, b)) => combined(of(a), of(b), |a, b| a ^ b),
                (Some(Literal::FALSE), _) => leaves
                    .exact(self.form(node))?
                    .map(|word| word ^ words::mask(self.constants[node])),
                (error, _) => leaves.fresh(error?)?,
            };
            tables.insert(node, table);
        }
        let table = tables[&root];
        let is_summed = |&leaf: &usize| words::bit(&table, 1 << leaf) != words::bit(&table, 0);
        let summed = Vec::from_iter((0..leaves.errors.len()).filter(is_summed));
        let start = [words::mask(words::bit(&table, 0)); _];
        let sum =
            summed.iter().fold(start, |sum, &leaf| combined(sum, leaf_table(leaf), |a, b| a ^ b));
        (sum == table).then(|| summed.iter().map(|&leaf| leaves.errors[leaf]).collect())
    }
}

/// The independent inputs of a truth table.
#[derive(Default)]
struct Leaves {
    errors: Vec<Literal>,
    /// A basis of the forms that have no error, each with a bit that no later one has.
    basis: Vec<(usize, Bits, Table)>,
}

impl Leaves {
    fn fresh(&mut self, error: Literal) -> Option<Table> {
        self.errors.push(error);
        (self.errors.len() <= MAX_LEAVES).then(|| leaf_table(self.errors.len() - 1))
    }

    /// The table of a sum of state bits, which may follow from earlier ones.
    fn exact(&mut self, mut form: Bits) -> Option<Table> {
        let mut known = Table::default();
        for (pivot, other, table) in &self.basis {
            if form.get(*pivot) {
                form ^= other;
                known = combined(known, *table, |a, b| a ^ b);
            }
        }
        let Some(pivot) = form.ones().next() else { return Some(known) };
        let table = self.fresh(Literal::FALSE)?;
        self.basis.push((pivot, form, table));
        Some(combined(known, table, |a, b| a ^ b))
    }
}

fn leaf_table(leaf: usize) -> Table {
    std::array::from_fn(|word| {
        Words::COLUMNS
            .get(leaf)
            .copied()
            .unwrap_or_else(|| words::mask(word >> (leaf - Words::COLUMNS.len()) & 1 == 1))
    })
}

fn combined(a: Table, b: Table, operation: impl Fn(u64, u64) -> u64) -> Table {
    std::array::from_fn(|word| operation(a[word], b[word]))
}
