//! The period of each output, which divides that of the state.
//!
//! An output has a shorter period only if it is unchanged by a shift of period / p clocks, for
//! some prime p. One clock at which the two runs differ rules that out.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use mlca_generator::math::algebra::{FactorTable, factorize};
use mlca_netlist::xag::Node;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::machine::{Level, constant};
use super::part::{Cycle, Part};
use super::state::State;

/// Two runs that agree are followed for about this many gates if that can end in a proof, and for
/// the smaller number if it cannot.
const PROOF_GATES: usize = 1 << 25;
const SEARCH_GATES: usize = 1 << 20;

struct Port {
    bits: Range<usize>,
    /// The flip-flops that it depends on.
    flops: Vec<usize>,
    /// Agreement for this many clocks in a row proves agreement for ever.
    proof_length: BigUint,
    /// Whether an `x` or an undriven net is among what it depends on.
    reads_undefined: bool,
}

struct Comparison<'a> {
    state: &'a State,
    parts: &'a [(&'a Part, &'a Cycle)],
    ports: Vec<Port>,
}

/// `None` for a port whose period was not established.
pub fn periods(
    state: &State,
    parts: &[(&Part, &Cycle)],
    ports: &[Range<usize>],
    period: &BigUint,
    table: &FactorTable,
) -> Vec<Option<BigUint>> {
    let is_out_of_phase = |(part, cycle): &(&Part, &Cycle)| matches!(cycle, Cycle::Proved(route) if !route.starts_at(&part.start));
    let primes = if parts.len() == 1 || !parts.iter().any(is_out_of_phase) {
        primes(parts, table)
    } else {
        None
    };
    let machine = &state.reduced;
    let describe = |bits: &Range<usize>| {
        let is_read = machine.nodes_upstream(machine.outputs[bits.clone()].iter().copied());
        let read =
            || parts.iter().filter(|(part, _)| part.members.iter().any(|flop| is_read[flop + 1]));
        let is_state = foldhash::HashSet::from_iter(read().flat_map(|(part, _)| &part.members));
        let flops = Vec::from_iter((0..machine.flops()).filter(|flop| is_read[flop + 1]));
        let stages =
            flops.iter().filter(|flop| !is_state.contains(flop)).map(|&flop| machine.next[flop]);
        let logic = machine.xag.cone(stages.chain(machine.outputs[bits.clone()].iter().copied()));
        let is_linear = read().all(|(_, cycle)| cycle.is_linear())
            && logic.iter().all(|&node| !matches!(machine.xag.nodes()[node], Node::And(..)));
        let lap = read().fold(BigUint::one(), |lap, (_, cycle)| lap.lcm(&cycle.period()));
        let proof_length = if is_linear { lap.min((is_state.len() + 1).into()) } else { lap };
        let reads_undefined = (machine.inputs.end..machine.variables).any(|it| is_read[it + 1]);
        Port { bits: bits.clone(), flops, proof_length, reads_undefined }
    };
    let comparison = Comparison { state, parts, ports: ports.iter().map(describe).collect() };
    let mut answers = HashMap::new();
    let is_undefined = comparison.undefined_ports();
    let period_of = |port: usize| {
        if is_undefined[port] {
            return None;
        }
        let shown = foldhash::HashSet::from_iter(
            machine.outputs[ports[port].clone()].iter().map(|literal| literal.node()),
        );
        let mut period = period.clone();
        if parts.iter().flat_map(|(part, _)| &part.members).all(|flop| shown.contains(&(flop + 1)))
        {
            return Some(period);
        }
        for prime in primes.as_ref()? {
            while period.is_multiple_of(prime)
                && answers
                    .entry(&period / prime)
                    .or_insert_with_key(|shift| comparison.are_unchanged_by(shift))[port]?
            {
                period /= prime;
            }
        }
        Some(period)
    };
    (0..ports.len()).map(period_of).collect()
}

/// Those of every part's period, if they can be found.
fn primes(parts: &[(&Part, &Cycle)], table: &FactorTable) -> Option<BTreeSet<BigUint>> {
    let mut primes = BTreeSet::from([2u8.into()]);
    for (part, cycle) in parts {
        let factors = part.polynomial.iter().flat_map(factorize);
        for degree in BTreeSet::from_iter(factors.map(|factor| factor.poly.degree())) {
            primes.extend(table.factor(2, degree).primes.iter().map(|(prime, _)| prime.clone()));
        }
        let mut rest = cycle.period();
        for prime in &primes {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
        let (found, unfactored) = num_prime::nt_funcs::factors(u128::try_from(rest).ok()?, None);
        unfactored.is_none().then(|| primes.extend(found.into_keys().map(BigUint::from)))?;
    }
    Some(primes)
}

impl Comparison<'_> {
    /// Pipelines start unknown, and fill as the run goes on.
    fn levels_at(&self, time: &BigUint) -> Vec<Level> {
        let settled =
            self.state.settling.images.iter().map(|image| image.filter(|it| it.node() == 0));
        let mut levels = Vec::from_iter(settled.map(|image| image.map(|it| it == constant(true))));
        for (part, cycle) in self.parts {
            part.members
                .iter()
                .zip(cycle.state_at(time).iter())
                .for_each(|(&flop, bit)| levels[flop] = Some(bit));
        }
        levels
    }

    /// Whether each shows an undefined value once the pipelines are full.
    fn undefined_ports(&self) -> Vec<bool> {
        if !self.ports.iter().any(|port| port.reads_undefined) {
            return vec![false; self.ports.len()];
        }
        let machine = &self.state.reduced;
        let mut levels = self.levels_at(&BigUint::zero());
        let state_bits: usize = self.parts.iter().map(|(part, _)| part.members.len()).sum();
        for _ in state_bits..machine.flops() {
            levels = machine.step(&levels, &[]).0;
        }
        let outputs = machine.step(&levels, &[]).1;
        let is_unknown = |port: &Port| outputs[port.bits.clone()].contains(&None);
        self.ports.iter().map(|port| port.reads_undefined && is_unknown(port)).collect()
    }

    fn are_unchanged_by(&self, shift: &BigUint) -> Vec<Option<bool>> {
        let machine = &self.state.reduced;
        let mut early = self.levels_at(&BigUint::zero());
        let mut late = self.levels_at(shift);
        let has_same_past = |port: &Port| port.flops.iter().all(|&flop| early[flop] == late[flop]);
        let mut answers =
            Vec::from_iter(self.ports.iter().map(|port| has_same_past(port).then_some(true)));
        let mut agreed = vec![0usize; answers.len()];
        let clocks = |gates: usize| {
            (gates / (machine.cone.len() + machine.variables)).max(2 * machine.flops() + 2)
        };
        let for_proof = BigUint::from(clocks(PROOF_GATES));
        let for_search = clocks(SEARCH_GATES);
        for clock in 0..clocks(PROOF_GATES) + machine.flops() {
            let is_open = |(port, answer): (&Port, &Option<bool>)| {
                answer.is_none() && (clock < for_search || port.proof_length <= for_proof)
            };
            if !self.ports.iter().zip(&answers).any(is_open) {
                break;
            }
            let (a, b);
            ((early, a), (late, b)) = (machine.step(&early, &[]), machine.step(&late, &[]));
            for ((port, answer), agreed) in
                self.ports.iter().zip(&mut answers).zip(&mut agreed).filter(|it| it.0.1.is_none())
            {
                let pairs = || port.bits.clone().map(|bit| a[bit].zip(b[bit]));
                *agreed = if pairs().all(|pair| pair.is_some()) { *agreed + 1 } else { 0 };
                *answer = if pairs().flatten().any(|(a, b)| a != b) {
                    Some(false)
                } else {
                    (port.proof_length <= (*agreed).into()).then_some(true)
                };
            }
        }
        answers
    }
}
