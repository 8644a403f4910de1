//! Specs made in code.

use std::path::PathBuf;
use std::time::Duration;

use mlca_base::text::joined;
use mlca_generator::design::{self, Factors, Text};
use num_bigint::BigUint;

use super::{Boundary, Enable, Kind, Language, Mix, PolyFormat, Reset, RulesFormat, Spec};

/// Makes a [`Spec`] without TOML. Each setter is named for its key, and gives the same results.
///
/// As with a spec file, values are checked when the spec is resolved, by [`Spec::automaton`] or
/// [`Spec::core`].
///
/// ```
/// use mlca::{Kind, Language, Spec};
///
/// let spec = Spec::builder()
///     .name("signer")
///     .poly("x^5+x^2+1")
///     .kind(Kind::Misr)
///     .lang(Language::Vhdl)
///     .build();
/// assert_eq!(spec.automaton()?.rules(), "90,150,150,150,150");
/// assert!(spec.core()?.rtl()?.contains("entity signer"));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SpecBuilder(design::Spec);

/// Each entry is a setter, the option that it sets, and the value if that is not the argument.
macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident($argument:ident: $type:ty)
        => $group:ident.$key:ident $(= $value:expr)?;)*) => {
        $($(#[$doc])+
        pub fn $name(mut self, $argument: $type) -> Self {
            $(let $argument = $value;)?
            self.0.$group.$key = Some($argument);
            self
        })*
    };
}

/// A list as a spec file's array reaches the parsers, so that both meet the same checks.
fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> Text {
    Text(format!("[{}]", joined(items, ",")))
}

fn lists<T: ToString>(groups: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Text {
    list(groups.into_iter().map(|group| list(group).0))
}

impl SpecBuilder {
    /// The spec with the keys that were set.
    pub fn build(self) -> Spec {
        Spec::new(self.0)
    }

    setters! {
        /// Synthesizes the automaton from a polynomial, such as `x^8+x^4+x^3+x^2+1` or `0x11D`.
        poly(text: impl Into<String>) => automaton.poly = Text(text.into());
        /// The notation of [`poly`](Self::poly), where it cannot be recognised.
        poly_format(format: PolyFormat) => automaton.poly_format;
        /// The Wolfram rule of each cell, cell 0 first.
        rules(rules: impl IntoIterator<Item = u8>) => automaton.rules = list(rules);
        /// The key `rules` over GF(q): each cell's factors of its left neighbour, itself and its
        /// right neighbour.
        field_rules(rules: impl IntoIterator<Item = [u8; 3]>) => automaton.rules = lists(rules);
        /// The key `rules` in any notation of `--rules`, such as `0101`.
        rules_text(text: impl Into<String>) => automaton.rules = Text(text.into());
        /// The notation of [`rules_text`](Self::rules_text).
        rules_format(format: RulesFormat) => automaton.rules_format;
        /// Picks a maximal automaton of so many cells, with a balanced mix of rules 90 and 150.
        width(cells: usize) => automaton.width;
        /// With [`width`](Self::width), picks the one with the fewest rule-150 cells.
        min_cost(is_on: bool) => automaton.min_cost;
        /// Reverses the order of the cells.
        mirror(is_on: bool) => automaton.mirror;
        /// Works over GF(q), for a prime q to 251. The default is 2.
        field(q: u64) => automaton.field;
        /// What the end cells see.
        boundary(boundary: Boundary) => automaton.boundary;
        /// Inverts the rules of these cells.
        complement(cells: impl IntoIterator<Item = usize>) => automaton.complement = list(cells);
        /// Makes these cells non-linear, each with its default AND term.
        inject(cells: impl IntoIterator<Item = usize>) => automaton.inject = list(cells);
        /// The key `inject` with functions of your own, such as `2=x0&x4^x6`.
        inject_text(text: impl Into<String>) => automaton.inject = Text(text.into());
        /// Splices the lock-up state into the cycle, for a period of 2^n.
        complete(is_on: bool) => automaton.complete;
        /// Steps from the lock-up state to the seed, and flags it on the port `lockup`.
        recover(is_on: bool) => automaton.recover;
        /// Adds a port `rule` that chooses between 90 and 150 for each cell at run time.
        programmable(is_on: bool) => automaton.programmable;
        /// The first state. Cell i is bit i.
        seed(state: impl Into<BigUint>) => automaton.seed = Text(format!("{:#x}", state.into()));
        /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`.
        factors(lines: impl IntoIterator<Item = impl Into<String>>)
            => automaton.factors = Factors::Lines(lines.into_iter().map(Into::into).collect());
        /// The key `factors` as a file of such lines.
        factors_file(path: impl Into<PathBuf>) => automaton.factors = Factors::File(path.into());
        /// Gives up the search for an automaton over GF(q) after this long. The default is 60 s.
        budget(limit: Duration) => automaton.budget = limit.as_secs_f64();
        /// Accepts an automaton that is not maximal.
        allow_non_maximal(is_on: bool) => automaton.allow_non_maximal;
        /// Accepts an automaton whose maximality is unknown.
        allow_unproved(is_on: bool) => automaton.allow_unproved;

        /// The name of the module and its files. A core needs one.
        name(name: impl Into<String>) => core.name = name.into();
        /// What the core does.
        kind(kind: Kind) => core.kind;
        /// The language of the RTL.
        lang(language: Language) => core.lang;
        /// The style of reset.
        reset(style: Reset) => core.reset;
        /// Adds the ports `load` and `seed`, which set the state in one clock.
        load(is_on: bool) => core.load;
        /// Adds the ports `shift` and `scan_in`, which set the state one bit a clock.
        serial_seed(is_on: bool) => core.serial_seed;
        /// Makes the seed a parameter or generic.
        seed_parameter(is_on: bool) => core.seed_parameter;
        /// How the enable is written. The default is folded, unless the LUTs have no spare input.
        enable(style: Enable) => core.enable;
        /// The width of a compactor's port `data`. The default is the number of cells.
        data_width(bits: usize) => core.data_width;
        /// Adds a port `mask` to a compactor: where it is 1, that data bit counts as 0.
        mask(is_on: bool) => core.mask;
        /// Adds a phase shifter with this many outputs.
        channels(count: usize) => core.channels;
        /// The fewest clocks between any two channels. The default is 1024, if the period allows.
        separation(clocks: u64) => core.separation = Text(clocks.to_string());
        /// Your own cells for each channel, to be certified.
        taps(channels: impl IntoIterator<Item = impl IntoIterator<Item = usize>>)
            => core.taps = lists(channels);
        /// The width of a PRNG's port `out`. The default is 32, or what the cells allow.
        out_bits(bits: usize) => core.out_bits;
        /// The cells left out between the sites of a PRNG's outputs. The default is 1.
        spacing(cells: usize) => core.spacing;
        /// A PRNG's output stage. Use [`Mix::Strong`] for new designs.
        mix(mix: Mix) => core.mix;
        /// Describes several cores on disjoint stretches of one cycle, which [`Spec::core`] refuses.
        streams(count: usize) => core.streams;
        /// Adds assertions to SystemVerilog.
        assertions(is_on: bool) => core.assertions;
        /// Also writes a self-checking test bench.
        testbench(is_on: bool) => core.testbench;
        /// Also writes a C model for firmware.
        c_header(is_on: bool) => core.c_header;
        /// Also writes the C model, and a SystemVerilog checker on it.
        dpi(is_on: bool) => core.dpi;
        /// Also writes a FuseSoC core file.
        fusesoc(is_on: bool) => core.fusesoc;
        /// Starts the RTL with this `timescale`, such as `1ns/1ps`.
        timescale(text: impl Into<String>) => core.timescale = text.into();
    }
}
