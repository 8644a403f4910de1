//! Mutated input for every parser of other people's files. None may panic. An input that brings a
//! new kind of outcome is mutated further, which leads past the first checks of each parser.

use std::collections::{BTreeSet, HashSet};
use std::panic::catch_unwind;
use std::path::Path;
use std::time::{Duration, Instant};

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_generator::math::random::SplitMix64;
use mlca_tools::rtl_text::{
    Outline, Parameter, file_list, interface, keywords, outline, parameters, port_expressions,
    primitives, verilog, vhdl,
};

use crate::circuit::Circuit;
use crate::formats::{aiger, blif};
use crate::library::Liberty;

/// Gives some measure of what it has read.
type Parser = fn(&[u8]) -> Result<usize>;

const MAX_LENGTH: usize = 4096;
const PIECES: [&str; 24] = [
    "\n",
    " ",
    "\\",
    "\\\n",
    "\"",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ";",
    ":",
    "=",
    "#",
    "/*",
    "//",
    "é",
    "\0",
    "0",
    "1",
    "4294967295",
    "99999999999999999999",
];
const TARGETS: [(&str, Parser, &[u8]); 8] = [
    (
        "ASCII AIGER",
        read_aiger,
        b"aag 5 2 1 2 2 1\n2\n4\n6 10 1\n6\n11\n8\n8 2 5\n10 8 7\ni0 a[0]\ni1 a[1]\nl0 q r\no0 q\nc\nend\n",
    ),
    ("binary AIGER", read_aiger, b"aig 5 2 1 1 2\n10 6\n11\n\x03\x03\x02\x01i0 a\no0 y\nc\n"),
    (
        "BLIF",
        |bytes| Ok(blif::read("f", &decode(bytes), None)?.to_verilog("m").lines().count()),
        b".model m\n.inputs a[0] a[1]\n.outputs q[0] q[1]\n.clock c\n.latch n q[0] re c 1\n\
        .subckt g x=a[0] y=n\n.subckt $not A[0]=n Y=w\n.param W 01\n.names a[1] w q[1]\n1- 1\n-0 1\n\
        .exdc\n.end\n.model g\n.inputs x\n.outputs y\n.latch x y\n.end\n",
    ),
    (
        ".bench",
        |bytes| Ok(Circuit::from_bench(&decode(bytes), "m")?.gate_count()),
        b"INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFFRSE( y, gnd, gnd, gnd, gnd )\nk = vdd\n\
        n = NAND(a, k)\ny = LUT 0xca ( n, b, q )\n",
    ),
    (
        "Liberty",
        read_liberty,
        br#"library (l) { type (w) { bit_width : 2; bit_from : 1; bit_to : 0; }
cell (g) { area : 1; pin (A, B) { direction : input; } include_file (y);
pin (Y) { direction : output; function : "A B'^!A"; timing () { values ("1, 2"); } } }
cell (r) { bus (D) { bus_type : w; direction : input; } }
cell (b) { ff_bank (S, T, 2) { clocked_on : C; next_state : D; } pin (C) { direction : input; }
bundle (D) { members (D0, D1); direction : input; }
bundle (Q) { members (Q0, Q1); direction : output; function : S; } } }"#,
    ),
    (
        "file list",
        |bytes| Ok(file_list::parse(&decode(bytes), |_| Some("v".to_owned()))?.len()),
        b"// a\n/* b */ +incdir+a+${IP}/b +libext+.v -DX=1 -F $(IP)/c.f\n\"e f.v\" --top t -y d\n",
    ),
    (
        "Verilog",
        read_verilog,
        b"`include \"a.vh\"\nmodule m #(parameter N = 2) (.p({a, b[1:0]}), rand); input a;
input [N:0] b; output reg rand; and #1 g (w, a, b[0]), (v, a, a); sub u (.do(p::x));
always @(a) begin if (a) rand = b; else assert (a) else $error(\"x\"); end endmodule\n",
    ),
    (
        "VHDL",
        read_vhdl,
        b"library l; use l.p.all; entity m is generic (N : positive := 2); port (a, b : in bit;
y : out bit_vector(N downto 0)); end; architecture r of m is signal t : bit; begin
process (a) begin if a'event and a = '1' then t <= b; end if; y <= x\"0\"; end process;
u : entity l.e(r) port map (a); t <= a when b = '1'; end;\n",
    ),
];

fn read_aiger(bytes: &[u8]) -> Result<usize> {
    Ok(aiger::read("f", bytes)?.to_verilog("m").lines().count())
}

fn read_liberty(bytes: &[u8]) -> Result<usize> {
    let mut load = |_: &Path| Ok("area : 2;".to_owned());
    let liberty = Liberty::parse(Path::new("f"), &decode(bytes), &mut load)?;
    for name in liberty.library.names() {
        liberty.library.cell(name)?;
    }
    Ok(liberty.library.names().count())
}

fn read_verilog(bytes: &[u8]) -> Result<usize> {
    let text = decode(bytes);
    let plain = port_expressions::as_plain_ports(&keywords::with_names_escaped(&text));
    assert!(plain.lines().count() >= text.lines().count(), "lines are lost");
    let mut used = BTreeSet::new();
    primitives::as_modules(&text, &mut used);
    verilog::logic_of(&text, "m");
    verilog::unlisted(&text, "m");
    parameters::set_in_verilog(&text, "m", &[Parameter::parse("N=3")?])?;
    Ok(used.len() + verilog::file_names(&text).len() + Outline::verilog(&text).instantiated.len())
}

fn read_vhdl(bytes: &[u8]) -> Result<usize> {
    let text = decode(bytes);
    outline::in_one_library(&text);
    vhdl::unlisted(&text);
    vhdl::with_latches_as_loops(&text, &HashSet::from(["t".into()]));
    parameters::set_in_vhdl(&text, "m", &[Parameter::parse("N=3")?])?;
    Ok(interface::vhdl_interface(&text, "m", "port").len() + Outline::vhdl(&text).needs.len())
}

fn mutate(bytes: &mut Vec<u8>, donor: &[u8], random: &mut SplitMix64) {
    let start = random.below(bytes.len() + 1);
    let longest = [1, 2, 12][random.below(3)];
    let end = bytes.len().min(start + random.below(longest));
    let from = random.below(donor.len());
    let new = match random.below(8) {
        0 => Vec::new(),
        1 => vec![random.word() as u8],
        2 => vec![b'0' + random.below(10) as u8],
        3 if random.below(4) == 0 => return bytes.truncate(start),
        3..=5 => donor[from..donor.len().min(from + random.below(40))].to_vec(),
        _ => PIECES[random.below(PIECES.len())].into(),
    };
    bytes.splice(start..end, new);
    bytes.truncate(MAX_LENGTH);
}

/// A message without its numbers, and without what it quotes.
fn kind_of(error: &Error) -> String {
    assert!(error.help().is_some(), "no cure for: {error}");
    assert!(error.excerpt().is_none_or(|it| it.text.get(it.span.clone()).is_some()));
    let message = error.to_string();
    let ends = [message.split('`').next(), message.rsplit('`').next()];
    ends.iter().flatten().flat_map(|end| end.chars()).filter(|c| !c.is_ascii_digit()).collect()
}

/// `goes_on` is given the number of inputs so far. Returns that, and the kinds of outcome.
fn fuzz(
    parser: Parser,
    start: &[u8],
    seed: u64,
    goes_on: impl Fn(usize) -> bool,
) -> (usize, usize) {
    parser(start).unwrap();
    let mut random = SplitMix64::new(seed);
    let mut corpus = vec![start.to_vec()];
    let mut outcomes = HashSet::new();
    let mut count = 0;
    while goes_on(count) {
        let mut bytes = corpus[random.below(corpus.len()) * random.below(2)].clone();
        for _ in 0..=random.below(3) {
            mutate(&mut bytes, start, &mut random);
        }
        let outcome = catch_unwind(|| parser(&bytes).map_err(|error| kind_of(&error)));
        let outcome = outcome.unwrap_or_else(|_| panic!("on b\"{}\"", bytes.escape_ascii()));
        if outcomes.insert(outcome) {
            corpus.push(bytes);
        }
        count += 1;
    }
    (count, outcomes.len())
}

#[test]
fn no_parser_panics_on_mutated_input() {
    for (name, parser, start) in TARGETS {
        let (_, outcomes) = fuzz(parser, start, 1, |count| count < 1500);
        assert!(outcomes > 3, "{name}");
    }
}

#[test]
#[ignore = "run by `make fuzz`"]
fn long_run() {
    let setting = |name| std::env::var(name).expect(name).parse::<u64>().expect(name);
    let share = Duration::from_secs(setting("FUZZ_SECONDS")) / TARGETS.len() as u32;
    for (name, parser, start) in TARGETS {
        let end = Instant::now() + share;
        let (count, outcomes) = fuzz(parser, start, setting("FUZZ_SEED"), |_| Instant::now() < end);
        println!("{name}: {count} inputs, {outcomes} kinds of outcome");
    }
}
