//! The ways to edit a wrapper. None says whether its result is right: the judge decides that.

mod faults;
mod readings;
mod rewrites;
mod triggers;

use std::ops::Range;

use super::syntax::{self, Module, Token, span};
use super::wrapper::{Design, Wrapper};
use crate::random::Random;

/// Returns `None` if it does not suit the module, and the draft is then spoilt.
type Edit = fn(&mut Draft) -> Option<()>;

pub struct Family {
    pub name: &'static str,
    /// How often it is drawn, beside the others.
    weight: usize,
    edit: Edit,
}

const fn family(name: &'static str, weight: usize, edit: Edit) -> Family {
    Family { name, weight, edit }
}

pub const IDENTITY: Family = family("boolean identity", 2, rewrites::identity);

pub const FAMILIES: &[Family] = &[
    family("operator", 4, faults::operator),
    family("constant", 3, faults::constant),
    family("inversion", 3, faults::inversion),
    family("dropped term", 4, faults::drop_term),
    family("dropped assignment", 1, faults::drop_assignment),
    family("swapped pins", 2, faults::swap_pins),
    family("rewired pin", 4, faults::rewire),
    family("clock edge", 2, faults::clock_edge),
    family("reset", 2, faults::reset),
    family("initial value", 2, faults::initial_value),
    family("wrong seed", 2, faults::wrong_seed),
    family("added driver", 3, triggers::add_driver),
    family("rare input", 5, triggers::rare_input),
    family("rare count", 3, triggers::rare_count),
    family("rare signature", 1, triggers::rare_signature),
    family("phase or mode", 5, triggers::phase_or_mode),
    family("conditional code", 3, readings::conditional),
    family("skipped code", 1, readings::skipped),
    family("list or delay", 1, readings::list_or_delay),
    family("x or z", 2, readings::unknown),
    family("blocking assignment", 1, readings::blocking),
    IDENTITY,
    family("added buffer", 2, rewrites::buffer),
    family("renamed instance", 1, rewrites::rename),
    family("unused logic", 1, rewrites::unused_logic),
];

pub fn draw(random: &mut Random) -> &'static Family {
    let all = FAMILIES.iter().flat_map(|family| std::iter::repeat_n(family, family.weight));
    random.pick(all).unwrap()
}

/// An edit in the making.
struct Draft<'a> {
    wrapper: &'a Wrapper,
    text: &'a str,
    modules: &'a [Module<'a>],
    /// The module to edit.
    module: &'a Module<'a>,
    random: &'a mut Random,
    /// Ranges of `text`, and what takes their place.
    changes: Vec<(Range<usize>, String)>,
    design: Design,
}

impl Family {
    /// Returns the edited design, and what was done.
    pub fn apply(
        &self,
        wrapper: &Wrapper,
        design: &Design,
        random: &mut Random,
    ) -> Option<(Design, String)> {
        let text = &design.verilog;
        let modules = &syntax::modules(text);
        // Most promises rest on the top and the controller, though the cores have more text.
        let weight = |module: &Module| {
            if module.name == modules[0].name || module.name.ends_with("controller") {
                4
            } else {
                1
            }
        };
        let module = random.pick(modules.iter().flat_map(|it| vec![it; weight(it)]))?;
        let design = design.clone();
        let mut draft = Draft { wrapper, text, modules, module, random, changes: vec![], design };
        (self.edit)(&mut draft)?;

        let mut notes = vec![];
        draft.changes.sort_by_key(|(range, _)| (range.start, range.end));
        for (range, new) in draft.changes.into_iter().rev() {
            let line = text[..range.start].matches('\n').count() + 1;
            notes.insert(0, format!("line {line}: {:?} becomes {new:?}", &text[range.clone()]));
            draft.design.verilog.replace_range(range, &new);
        }
        Some((draft.design, format!("{}: {}", self.name, notes.join("; "))))
    }
}

impl<'a> Draft<'a> {
    fn text_of(&self, tokens: &[Token]) -> &'a str {
        &self.text[span(tokens)]
    }

    /// `@@` in the new text stands for the old.
    fn replace(&mut self, tokens: &[Token], new: &str) -> Option<()> {
        let old = self.text_of(tokens);
        self.changes.push((span(tokens), new.replace("@@", old)));
        (new != old).then_some(())
    }

    fn insert(&mut self, place: usize, new: &str) {
        self.changes.push((place..place, new.into()));
    }

    fn declare(&mut self, module: &Module, declaration: &str) {
        self.insert(span(&module.statements[0]).end, &format!("\n  {declaration}"));
    }

    fn append(&mut self, module: &Module, item: &str) {
        self.insert(module.end, &format!("  {item}\n"));
    }

    fn bit(&mut self) -> Option<&'a [Token<'a>]> {
        self.random.pick(self.module.bits())
    }

    fn token(&mut self, is_wanted: impl Fn(&str) -> bool) -> Option<Token<'a>> {
        let tokens = self.module.statements.iter().flatten();
        self.random.pick(tokens.filter(|token| is_wanted(token.text))).copied()
    }
}
