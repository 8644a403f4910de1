//! What the header of a core states about its automaton, period and output.

use mlca_base::text::joined;

use super::header::{LABEL_COLUMNS, TEXT_COLUMNS};
use crate::automaton::analysis::{Analysis, period_text};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Boundary;
use crate::automaton::gfq::FieldAnalysis;
use crate::automaton::prng::Mix;
use crate::design::Design;
use crate::math::algebra::Verdict;
use crate::notation::{PolyFormat, spell_polynomial};

/// A label and its text.
type Fact = (&'static str, String);

/// With more terms than this, a polynomial is easier to read in hex.
const MAX_SPELLED_TERMS: usize = 64;

/// A polynomial that is too long for one line gets spaces to wrap at.
fn polynomial_fact(text: String) -> Fact {
    let fits = text.len() <= TEXT_COLUMNS - LABEL_COLUMNS;
    ("Polynomial", if fits { text } else { text.replace('+', " + ") })
}

fn boundary_fact(boundary: Boundary) -> Fact {
    let text = match boundary {
        Boundary::Null => "null: the end cells see 0",
        Boundary::Intermediate => "intermediate: each end cell also sees the cell two places in",
        Boundary::Periodic => "periodic: the end cells see each other",
    };
    ("Boundary", text.to_owned())
}

fn binary_facts(analysis: &Analysis, listed_rules: &str) -> Vec<Fact> {
    let automaton = analysis.automaton();
    let mut facts = Vec::from_iter(analysis.polynomial().map(|p| {
        if p.weight() > MAX_SPELLED_TERMS {
            ("Polynomial", spell_polynomial(p, PolyFormat::Hex).unwrap_or_default())
        } else {
            polynomial_fact(p.to_string())
        }
    }));
    let rules = match automaton.hybrid_mask() {
        Some(mask) => format!("{}\ncell 0 first; 1 is rule 150, 0 is rule 90", mask.bit_string()),
        None => format!("{listed_rules}\ncell 0 first"),
    };
    facts.extend([("Rules", rules), boundary_fact(automaton.boundary())]);
    if !automaton.injections().is_empty() {
        facts.push(("Injected", joined(automaton.injections(), ", ")));
    }
    facts
}

fn field_facts(analysis: &FieldAnalysis, listed_rules: &str) -> Vec<Fact> {
    let q = analysis.automaton.field.order();
    let legend = "cell 0 first; (a,d,b) means a * left + d * own + b * right";
    vec![
        polynomial_fact(analysis.polynomial.to_string()),
        ("Rules", format!("{listed_rules}\n{legend}")),
        boundary_fact(Boundary::Null),
        ("Codes", format!("a cell loaded with a code v past {} acts as v - {q}", q - 1)),
    ]
}

pub fn facts(design: &Design) -> Vec<Fact> {
    let automaton = &design.automaton;
    let listed_rules = automaton.rule_texts().join(", ");
    let mut facts = match automaton {
        AnyAutomaton::Binary(analysis) => binary_facts(analysis, &listed_rules),
        AnyAutomaton::Gfq(analysis) => field_facts(analysis, &listed_rules),
    };
    facts.push(("Period", period(design)));
    facts.push(("Lock-up", lockup(design)));
    let power_up =
        if design.reset.port().is_none() { ", the power-up value; there is no reset" } else { "" };
    let unless = design.seed_parameter.as_ref().map(|it| format!(" unless {} is set", it.name));
    facts.push(("Seed", format!("{}{}{power_up}", design.seed, unless.unwrap_or_default())));
    if let Some(stage) = design.output() {
        let mix = match stage.mix {
            _ if stage.terms.is_empty() => "not mixed",
            Mix::Strong => "strongly mixed",
            Mix::Nonlinear | Mix::None => "mixed with non-linear terms",
        };
        let mut text =
            format!("one site in {} cells, {mix}; not for cryptography", stage.spacing + 1);
        if automaton.q() > 2 {
            text += &format!(
                "\neach bit's bias is at most {}^-{}",
                automaton.q(),
                stage.bits.iter().map(|bit| bit.taps.len()).min().unwrap_or_default()
            );
        }
        facts.push(("Output", text));
    }
    facts
}

fn period(design: &Design) -> String {
    let reason = &design.reason;
    let period =
        design.orbit.as_ref().map_or("unknown".to_owned(), |orbit| period_text(&orbit.period));
    let mut text = match design.maximal {
        Verdict::Yes => format!("{period}, maximal: {reason}"),
        Verdict::No => format!("{period} from {}, NOT MAXIMAL: {reason}", design.origin()),
        Verdict::Unknown => format!("NOT ESTABLISHED: {reason}"),
    };
    if let (AnyAutomaton::Binary(analysis), true) = (&design.automaton, design.programmable) {
        let mask = analysis.automaton().self_reading_cells();
        text += &format!("\nThis holds only while `rule` is {mask}.");
    }
    if design.data().is_some() {
        text += "\nThis is the period while no data is compacted.";
    }
    text
}

fn lockup(design: &Design) -> String {
    let (count, first) = match &design.automaton {
        AnyAutomaton::Binary(analysis) if analysis.automaton().spliced().is_some() => {
            return "none: it is spliced into the cycle".to_owned();
        }
        AnyAutomaton::Binary(analysis) => (analysis.fixed_points().count, analysis.lockup()),
        AnyAutomaton::Gfq(analysis) => (analysis.fixed_point_count(), design.automaton.lockup()),
    };
    let way_out = if design.data().is_some() { "only data leaves" } else { "no step leaves" };
    match first {
        None => "none".to_owned(),
        Some(only) if design.recover.is_some() => format!("{only}, which the next step leaves"),
        Some(only) if count == 1u8.into() => format!("{only}, which {way_out}"),
        Some(first) => format!("{count} states that {way_out}, such as {first}"),
    }
}
