use mlca_base::progress::Silent;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::circuit::Function;

use super::faults::Site;
use super::*;

/// Gates in a shuffled order, with flip-flops, repeated pins, dangling nets and inputs as outputs.
pub fn random_bench(random: &mut SplitMix64, gates: usize) -> String {
    let inputs = 1 + random.below(12);
    let mut lines: Vec<_> = (0..inputs).map(|net| format!("INPUT(n{net})")).collect();
    for net in inputs..inputs + gates {
        let kind =
            ["AND", "nand", "OR", "NOR", "XOR", "XNOR", "NOT", "BUFF", "DFF"][random.below(9)];
        let count = if matches!(kind, "NOT" | "BUFF" | "DFF") { 1 } else { 1 + random.below(4) };
        let pins: Vec<_> =
            (0..count).map(|_| format!("n{}", net - 1 - random.below(net.min(15)))).collect();
        lines.insert(random.below(lines.len()), format!("n{net} = {kind}({})", pins.join(", ")));
    }
    lines.extend((0..1 + gates / 8).map(|_| format!("OUTPUT(n{})", random.below(inputs + gates))));
    lines.join("\n")
}

/// Evaluates every gate on 64 patterns, with the fault in place.
fn naive_outputs(circuit: &Circuit, inputs: &[u64], fault: Option<(Site, bool)>) -> Vec<u64> {
    let stuck = |site, value| {
        fault
            .filter(|fault| fault.0 == site)
            .map_or(value, |fault| u64::from(fault.1).wrapping_neg())
    };
    let mut values: Vec<u64> = Vec::new();
    for (node, gate) in circuit.gates.iter().enumerate() {
        let pins = circuit.pin_range(node).map(|pin| {
            stuck(
                Site::Branch { node: node as u32, pin: pin as u32 },
                values[circuit.pins[pin] as usize],
            )
        });
        let value = match gate.function {
            Function::Input => inputs[node],
            Function::And => pins.fold(!0, |a, b| a & b),
            Function::Or | Function::Output => pins.fold(0, |a, b| a | b),
            Function::Xor => pins.fold(0, |a, b| a ^ b),
        };
        values.push(stuck(Site::Stem(node as u32), if gate.is_inverted { !value } else { value }));
    }
    values.split_off(circuit.first_output())
}

/// Whether the naive simulator sees the fault on any of these patterns.
pub fn naively_detects(faults: &FaultList, fault: u32, patterns: &[Bits]) -> bool {
    let circuit = faults.circuit;
    let fault = faults.collapsed[fault as usize];
    patterns.chunks(64).any(|chunk| {
        let word = |input| {
            (0..64).fold(0, |all, lane| all << 1 | u64::from(chunk[lane % chunk.len()].get(input)))
        };
        let inputs = Vec::from_iter((0..circuit.inputs).map(word));
        naive_outputs(circuit, &inputs, None)
            != naive_outputs(circuit, &inputs, Some((fault.site, fault.kind.value())))
    })
}

#[test]
fn first_detections_match_simulating_every_fault_alone() {
    let mut random = SplitMix64::new(1);
    for round in 0..60 {
        let circuit = Circuit::from_bench(
            &random_bench(&mut random, if round == 0 { 600 } else { 2 * round }),
            "c",
        )
        .unwrap();
        let count = 1 + random.below(1200);
        let mut source = SplitMix64::new(7);
        let patterns: Vec<_> =
            (0..count).map(|_| source.words(circuit.inputs.div_ceil(64))).collect();
        let sliced = |chunk: &[Vec<u64>], input| {
            chunk.iter().rfold(0, |all, p| {
                all << 1 | u64::from(mlca_generator::math::algebra::words::bit(p, input))
            })
        };
        let words: Vec<Vec<_>> = patterns
            .chunks(64)
            .map(|chunk| (0..circuit.inputs).map(|input| sliced(chunk, input)).collect())
            .collect();
        let first = |fault| {
            let differences =
                words.iter().enumerate().map(|(word, inputs)| {
                    let pairs = naive_outputs(&circuit, inputs, None)
                        .into_iter()
                        .zip(naive_outputs(&circuit, inputs, Some(fault)));
                    (word, pairs.fold(0, |any, (a, b)| any | (a ^ b)))
                });
            let time = differences
                .into_iter()
                .find(|found| found.1 != 0)
                .map(|(word, bits)| 64 * word as u64 + u64::from(bits.trailing_zeros()));
            time.filter(|&time| time < count as u64)
        };
        let faults = FaultList::new(&circuit);
        let coverage =
            grade(&faults, Patterns::random(circuit.inputs, count as u64, 7), &Silent).unwrap();
        let expected: Vec<_> =
            faults.collapsed.iter().map(|fault| first((fault.site, fault.kind.value()))).collect();
        assert_eq!(coverage.first_detection, expected);

        let is_branch = |pin: &usize| {
            circuit.pins.iter().filter(|&&driver| driver == circuit.pins[*pin]).count() > 1
        };
        let branches = (0..circuit.gates.len()).flat_map(|node| {
            circuit
                .pin_range(node)
                .filter(is_branch)
                .map(move |pin| Site::Branch { node: node as u32, pin: pin as u32 })
        });
        let sites = (0..circuit.first_output() as u32).map(Site::Stem).chain(branches);
        let mut uncollapsed: Vec<_> =
            sites.flat_map(|site| [first((site, false)), first((site, true))]).collect();
        let classes = faults
            .collapsed
            .iter()
            .zip(expected)
            .flat_map(|(fault, time)| std::iter::repeat_n(time, fault.class_size as usize));
        let mut classes: Vec<_> = classes.collect();
        uncollapsed.sort();
        classes.sort();
        assert_eq!(classes, uncollapsed);
    }
}

#[test]
fn a_deep_netlist_does_not_overflow_the_stack() {
    let chain = (0..200_000).rev().map(|net| format!("n{} = XOR(n{net}, b)\n", net + 1));
    let text = "INPUT(n0)\nINPUT(b)\nOUTPUT(n200000)\n".to_owned() + &String::from_iter(chain);
    let circuit = Circuit::from_bench(&text, "deep").unwrap();
    let faults = FaultList::new(&circuit);
    // An even number of XORs cancels b, so only the faults on its stem hide.
    assert_eq!(
        grade(&faults, Patterns::random(2, 64, 1), &Silent).unwrap().detected(),
        faults.collapsed.len() - 2
    );
}

#[test]
fn bench_files_from_the_wild_are_read() {
    let text = "# c\n\n output ( y[0] ) ;\ninput(1)\nInput(a.b/c)  # note\ny[0]=nand( 2 ,\n  3)\n2 = BUF(1)\n3 = or(a.b/c, low)\nlow = gnd";
    let circuit = Circuit::from_bench(text, "wild").unwrap();
    assert_eq!(naive_outputs(&circuit, &[0b1100, 0b1010], None)[0] & 15, 0b0111);
}

#[test]
fn bad_netlists_are_refused_with_the_nets_name_and_line() {
    for (line, cause, number) in [
        ("y = AND(a, z)\nz = OR(y, a)", "net `y` is in a combinational loop", 3),
        ("y = AND(a, z)", "net `z` is read but not driven", 3),
        ("y = NOT(a)\ny = BUF(a)", "net `y` has several drivers", 4),
        ("y = NOT(a)\na = NOT(y)", "net `a` has several drivers", 4),
        ("y = MAJ(a, a, a)", "net `y` comes from the unknown gate `MAJ`", 3),
        ("y = NOT(a, a)", "must have one input", 3),
        ("y = AND(a,, a)", "expected the name of one net", 3),
        ("y = AND(a, a", "not a statement", 3),
    ] {
        let error =
            Circuit::from_bench(&format!("INPUT(a)\nOUTPUT(y)\n{line}\n"), "bad").unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.excerpt().unwrap().first_line, number, "{error}");
    }
}

#[test]
fn mangled_bench_files_never_panic() {
    let mut random = SplitMix64::new(2);
    let mut accepted = 0;
    let pieces =
        ["(", ")", ",", "=", "\n", "#", " ", ";", "é", "n1", "DFF", "gnd", "INPUT(n3)", "\0", ""];
    for _ in 0..20_000 {
        let mut text: Vec<_> = random_bench(&mut random, 6).chars().map(String::from).collect();
        for _ in 0..random.below(4) {
            let at = random.below(text.len());
            text[at] = pieces[random.below(pieces.len())].to_owned();
        }
        match Circuit::from_bench(&text.concat(), "fuzzed") {
            Ok(circuit) => {
                accepted += grade(
                    &FaultList::new(&circuit),
                    Patterns::random(circuit.inputs, 9, 1),
                    &Silent,
                )
                .unwrap()
                .patterns
            }
            Err(error) => assert!(
                error
                    .excerpt()
                    .is_some_and(|excerpt| excerpt.text.get(excerpt.span.clone()).is_some())
            ),
        }
    }
    assert!(accepted > 9 * 5000);
}
