use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::math::random::SplitMix64;

use super::network::{Driver, Net, Trigger};
use super::{Network, aiger, blif};

/// `given` has the inputs and then the latches, in 64 patterns.
fn value(network: &Network, given: &[u64], net: Net) -> u64 {
    let Some(Driver::Cover(cover)) = &network.wire(net).driver else {
        let mut sources = network.inputs.iter().copied().chain(network.latches().map(|it| it.0));
        return given[sources.position(|source| source == net).unwrap()];
    };
    let inputs = Vec::from_iter(cover.inputs.iter().map(|&input| value(network, given, input)));
    let product = |cube: &String| {
        cube.chars().zip(&inputs).fold(!0, |all, (sign, input)| match sign {
            '1' => all & input,
            '0' => all & !input,
            _ => all,
        })
    };
    let sum = cover.cubes.iter().map(product).fold(0, |any, cube| any | cube);
    if cover.is_inverted { !sum } else { sum }
}

fn outputs(network: &Network, given: &[u64]) -> Vec<u64> {
    network.outputs.iter().map(|&net| value(network, given, net)).collect()
}

fn ports(network: Result<Network>) -> String {
    let verilog = network.unwrap().to_verilog("m").replace('\\', "").replace(" ;", "");
    let is_port = |line: &&str| line.starts_with("input") || line.starts_with("output");
    joined(verilog.lines().filter(is_port), ", ").replace(" wire", "")
}

fn refusal(network: Result<Network>) -> String {
    network.err().expect("it is refused").to_string()
}

fn read_blif(text: &str) -> Result<Network> {
    blif::read("f", text, None)
}

#[test]
fn a_random_aig_has_its_values_in_both_encodings_and_is_refused_if_cut_short() {
    let mut random = SplitMix64::new(1);
    for _ in 0..200 {
        // Over 64 variables, a difference takes two bytes.
        let inputs = 1 + random.below(90);
        let latches = random.below(4);
        let first = 1 + inputs + latches;
        let end = first + random.below(12);
        let mut values = random.words(first);
        values[0] = 0;
        let of = |values: &[u64], literal: usize| values[literal / 2] ^ [0, !0][literal % 2];
        let mut ands = Vec::new();
        let mut packed = Vec::new();
        for variable in first..end {
            let a = 2 * variable - 1 - random.below(2 * variable).min(random.below(200));
            let b = random.below(a + 1);
            values.push(of(&values, a) & of(&values, b));
            ands.insert(random.below(ands.len() + 1), format!("{} {b} {a}\n", 2 * variable));
            for difference in [2 * variable - a, a - b] {
                match u8::try_from(difference).unwrap() {
                    small @ ..128 => packed.push(small),
                    large => packed.extend([large, 1]),
                }
            }
        }
        let observed = [2 * end - 1, random.below(2 * end)];
        let header = format!("{} {inputs} {latches} 2 {}\n", end - 1, end - first);
        let mut ascii = format!("aag {header}{}\n", joined((1..=inputs).map(|it| 2 * it), "\n"));
        let mut binary = format!("aig {header}");
        let mut expected = Vec::new();
        for own in (1 + inputs..first).map(|variable| 2 * variable) {
            let next = random.below(2 * end);
            let resets = [
                ("", Some(false)),
                (" 0", Some(false)),
                (" 1", Some(true)),
                (&format!(" {own}"), None),
            ];
            let (reset, initial) = resets[random.below(4)];
            ascii += &format!("{own} {next}{reset}\n");
            binary += &format!("{next}{reset}\n");
            expected.push((of(&values, next), initial));
        }
        let lines = joined(observed, "\n") + "\n";
        let ascii = (ascii + &lines + &ands.concat()).into_bytes();
        let binary = [(binary + &lines).into_bytes(), packed].concat();
        let mut given = values[1..first].to_vec();
        if latches > 0 {
            given.insert(0, 0);
        }
        for bytes in [ascii, binary] {
            let network = aiger::read("f", &bytes).unwrap();
            assert_eq!(outputs(&network, &given), observed.map(|literal| of(&values, literal)));
            let next =
                network.latches().map(|(_, it)| (value(&network, &given, it.data), it.initial));
            assert_eq!(Vec::from_iter(next), expected);
            let cut = bytes.len() - 2 - random.below(bytes.len() - 1).min(random.below(20));
            assert!(refusal(aiger::read("f", &bytes[..cut])).starts_with("f, line "));
        }
    }
}

#[test]
fn every_port_of_an_aig_is_kept_with_or_without_a_symbol() {
    let gate = "aag 3 2 0 1 1\n2\n4\n6\n6 2 4";
    for (text, expected) in [
        (gate.to_owned(), "input i0, input i1, output o0"),
        (
            format!("{gate}\ni1 my pin\nc\ni0 no\n").replace('\n', "\r\n"),
            "input i0, input my_pin, output o0",
        ),
        (format!("{gate}\ni0 i1\no0 i1\n"), "input i1, input i1_1, output i1_2"),
        (
            "aag 1 0 1 1 0 1\n2 3\n2\n3\nl0 s q\no0 q\n".to_owned(),
            "input clk, output reg q, output b0",
        ),
    ] {
        assert_eq!(ports(aiger::read("f", text.as_bytes())), expected);
    }
}

#[test]
fn a_bad_aig_is_refused_with_its_line() {
    for (text, expected) in [
        ("aig 100000002 2 0 1 100000000\n2\n", "line 1: the header claims 100000003"),
        ("aig 1000002 2 0 1 1000000\n2\n\x02", "line 3: the file ends inside the AND gate 6"),
        ("aig 2 1 0 1 1\n4\n\0\0", "line 3: the AND gate 4 has an impossible input"),
        ("aag 1 2 0 0 0\n", "line 1: the header has 1 variables for 2"),
        ("aag 1 1 0 0 0 0 1\n2\n2\n", "line 1: it has invariant constraints"),
        ("aag 1 1 0 0 0 0 0 1\n", "justice properties"),
        ("aag 1 1 0 0 0 0 0 0 1\n", "fairness constraints"),
        ("aag 2 2 0 0 0\n2\n2\n", "line 3: the literal 2 is defined twice"),
        ("aag 2 1 0 1 0\n2\n4\n", "line 3: the literal 4 is not defined"),
        ("aag 1 1 0 1 0\n2\n4\n", "line 3: the header allows no literal 4"),
        ("aag 2 1 0 1 1\n2\n4\n4 2 5\n", "line 4: a net of this line is in a combinational loop"),
        ("aag 2 1 1 0 0\n2\n4 2 2\n", "line 3: a reset value"),
        ("aag 3 1 0 1 1\n2\n4\n4 2 2\n6 2 2\n", "line 5: `6 2 2` is no symbol"),
        ("aag 1 1 0 1 0\n2\n2\ni0 a\ni0 b\n", "line 5: `i0` has two symbols"),
        ("aag 1 1 0 1 0\n2\n2\ni0 da", "line 4: the file ends inside the symbol"),
    ] {
        let message = refusal(aiger::read("f", text.as_bytes()));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn random_covers_have_their_values_however_they_are_spelt() {
    let mut random = SplitMix64::new(2);
    for _ in 0..300 {
        let mut values = random.words(3);
        let mut statements = Vec::new();
        let mut models = String::new();
        for net in 3..9 {
            let inputs = Vec::from_iter((0..random.below(4)).map(|_| random.below(net)));
            let output = random.below(2);
            let mut rows = String::new();
            let mut sum = 0;
            for _ in 0..random.below(4) {
                let mut product = !0;
                for &input in &inputs {
                    let sign = random.below(3);
                    product &= [!values[input], values[input], !0][sign];
                    rows.extend([["0", "1", "-"][sign], ["", "", " ", "\\\n"][random.below(4)]]);
                }
                rows += &format!(" {output}{}\n", ["", " # a remark \\"][random.below(2)]);
                sum |= product;
            }
            values.push(if output == 0 && !rows.is_empty() { !sum } else { sum });
            let statement = if random.below(3) == 0 {
                let pins = joined((0..inputs.len()).map(|pin| format!("p{pin}")), " ");
                models +=
                    &format!(".model g{net}\n.inputs {pins}\n.outputs y\n.names {pins} y\n{rows}");
                let pins = inputs.iter().enumerate().map(|(pin, input)| format!("p{pin}=n{input}"));
                format!(".subckt g{net} y=n{net} {}\n", joined(pins, " "))
            } else {
                format!(
                    ".names {} n{net}\n{rows}",
                    joined(inputs.iter().map(|it| format!("n{it}")), " ")
                )
            };
            statements.insert(random.below(statements.len() + 1), statement);
        }
        let end = ["", ".end\n", ".exdc\n.names n0 n8\n1 1\n.end\n"][random.below(3)];
        let header = ".model m\n.inputs n0 \\\n n1\n.inputs n2\n.outputs n6 n7 n8\n";
        let text = format!("{header}{}{end}{models}", statements.concat());
        assert_eq!(outputs(&read_blif(&text).unwrap(), &values), values[6..], "{text}");
    }
}

#[test]
fn only_whole_vectors_of_one_direction_are_gathered() {
    for (inputs, output, expected) in [
        ("a[1] a[0]", "y", "input [1:0] a, output y"),
        ("a[1] a[2]", "y", "input a[1], input a[2], output y"),
        ("p[0]", "p[2]", "input p[0], output p[2]"),
        ("p[0]", "p[1]", "input p[0], output p[1]"),
        ("a[0] a a[01]", "y", "input a[0], input a, input a[01], output y"),
    ] {
        let text = format!(".inputs {inputs}\n.outputs {output}\n.names {output}");
        assert_eq!(ports(read_blif(&text)), expected);
    }
    assert_eq!(ports(read_blif(".inputs a\n.outputs a")), "input a, output a_out");
}

#[test]
fn a_latch_has_its_clock_and_its_initial_value() {
    let latches =
        ".outputs a\n.latch d a 1\n.latch a b fe g\n.latch b c ah g 0\n.latch c d al NIL 2";
    let network = read_blif(&format!(".inputs g\n.clock tick\n{latches}")).unwrap();
    let name = |net: Option<Net>| network.wire(net.or(network.clock).unwrap()).name.as_str();
    let found = network.latches().map(|(_, it)| (it.trigger, name(it.control), it.initial));
    let expected = [
        (Trigger::Rising, "tick", Some(true)),
        (Trigger::Low, "tick", None),
        (Trigger::Falling, "g", None),
        (Trigger::High, "g", Some(false)),
    ];
    assert_eq!(Vec::from_iter(found), expected);
    assert_eq!(
        ports(read_blif(&format!(".inputs g CK\n{latches}"))),
        "input CK, input g, output reg a"
    );
    assert_eq!(
        ports(read_blif(&format!(".inputs g\n{latches}"))),
        "input clk, input g, output reg a"
    );
}

#[test]
fn a_bad_blif_is_refused_with_its_line() {
    let level = |n: usize| format!(".model m{n}\n{}", format!(".subckt m{}\n", n + 1).repeat(6));
    let bomb = format!(".subckt m0\n{}.model m14", joined((0..14).map(level), ""));
    for (text, expected) in [
        (".names a b y\n1q 1", "line 5: the row `1q 1`"),
        (".names a b y\n11", "line 5: the row `11`"),
        (".names a b y\n11 1\n00 0", "line 6: this cover has rows for both"),
        (".names a b \\", "line 4: the file ends inside"),
        (".names a c y\n11 1", "line 4: the net `c` is read but not driven"),
        (".names y\n.names y", "line 5: the net `y` is already driven on line 4"),
        (".names a y y\n11 1", "line 4: the net `y` is in a combinational loop"),
        (".latch a y as b", "line 4: mlca does not read a latch of type `as`"),
        (".latch a y 4", "line 4: the initial value"),
        (".gate nand2 A=a B=b O=y", "line 4: mlca does not read `.gate`"),
        (".nmaes a y", "line 4: `.nmaes a y` is not a statement"),
        (".end\n.names y", "line 5: expected `.model`"),
        (".subckt n y=y", "line 4: the model `n` is not defined"),
        (".subckt n z=y\n.model n", "line 4: the model `n` has no port `z`"),
        (".subckt m y=y", "line 4: the model `m` contains itself"),
        (&bomb, "grows past the limit"),
    ] {
        let message = refusal(read_blif(&format!(".model m\n.inputs a b\n.outputs y\n{text}")));
        assert!(message.contains(expected), "{message}");
    }
}
