use std::time::Duration;

use mlca_base::progress::Silent;
use mlca_generator::automaton::search::Budget;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;

use super::*;
use crate::faults::Cone;
use crate::tests::{naively_detects, random_bench};
use crate::{Circuit, FaultList, Tally};

/// Few enough inputs to try every pattern. Some have constants.
fn small_circuits(seed: u64) -> impl Iterator<Item = Circuit> {
    let mut random = SplitMix64::new(seed);
    let circuit = move |round: usize| {
        let mut text = random_bench(&mut random, 2 + round % 60);
        if round.is_multiple_of(5) {
            text = text.replace("INPUT(n1)", "n1 = gnd").replace("INPUT(n2)", "n2 = vdd");
        }
        Circuit::from_bench(&text, "c").unwrap()
    };
    (0..).map(circuit).filter(|circuit| circuit.inputs <= 10).take(150)
}

fn all_patterns(inputs: usize) -> Vec<Bits> {
    (0..1 << inputs).map(|word| Bits::from_words(inputs, vec![word])).collect()
}

fn fits(cube: &Cube, pattern: &Bits) -> bool {
    cube.0.iter().all(|&(input, value)| pattern.get(input as usize) == value)
}

#[test]
fn the_solver_and_the_search_agree_with_trying_every_pattern() {
    let mut redundant = 0;
    let mut searched = 0;
    let mut dont_cares = 0;
    for circuit in small_circuits(1) {
        let faults = FaultList::new(&circuit);
        let all = all_patterns(circuit.inputs);
        let scoap = Scoap::new(&faults);
        let mut cone = Cone::new(&circuit);
        let mut builder = Builder::new(&faults, &scoap);
        for index in faults.all() {
            let fault = faults.collapsed[index as usize];
            cone.span(&faults, [fault]);
            let verdicts = [
                sat::solve(&faults, fault, &cone, 1000, &Budget::default()),
                builder.verdict(index, 1000, &Budget::default()),
            ];
            let found = builder.extension(index, Effort::alone(u64::from(index) % 3));
            searched += usize::from(found.is_some());
            for verdict in verdicts.into_iter().chain(found.map(Verdict::Test)) {
                let Verdict::Test(cube) = verdict else {
                    assert!(
                        verdict == Verdict::Redundant && !naively_detects(&faults, index, &all)
                    );
                    redundant += 1;
                    continue;
                };
                dont_cares += circuit.inputs - cube.care_bits();
                for pattern in all.iter().filter(|it| fits(&cube, it)).step_by(7) {
                    assert!(naively_detects(&faults, index, std::slice::from_ref(pattern)));
                }
            }
        }
    }
    assert!(redundant > 1000 && searched > 1000 && dont_cares > 1000);
}

#[test]
fn a_test_set_detects_all_that_can_be_detected_however_it_is_filled() {
    let mut random = SplitMix64::new(3);
    for circuit in small_circuits(2) {
        let faults = FaultList::new(&circuit);
        let all = all_patterns(circuit.inputs);
        let tests = TestSet::new(&faults, &faults.all(), &Budget::default(), &Silent).unwrap();
        let refilled =
            Vec::from_iter(tests.cubes.iter().map(|it| it.filled(circuit.inputs, &mut random)));
        assert!(tests.cubes.iter().zip(&tests.patterns).all(|(cube, pattern)| fits(cube, pattern)));
        for fault in faults.all() {
            let found = [
                tests.coverage.first_detection[fault as usize].is_some(),
                !tests.verdicts.is_redundant(fault),
                naively_detects(&faults, fault, &tests.patterns),
                naively_detects(&faults, fault, &refilled),
            ];
            assert_eq!(found, [naively_detects(&faults, fault, &all); 4]);
        }
    }
}

/// The parity of 16 bits in two orders. Their difference is always 0, which takes many conflicts to see.
fn two_parities() -> Circuit {
    let mut text =
        "OUTPUT(y)\ny = XOR(a15, b15)\na0 = BUF(i0)\nb0 = BUF(i0)\nINPUT(i0)\n".to_owned();
    for (bit, last) in (1..16).zip(0..) {
        let other = bit * 7 % 16;
        text += &format!(
            "INPUT(i{bit})\na{bit} = XOR(a{last}, i{bit})\nb{bit} = XOR(b{last}, i{other})\n"
        );
    }
    Circuit::from_bench(&text, "parities").unwrap()
}

#[test]
fn a_fault_that_is_given_up_on_is_aborted_and_not_redundant() {
    let circuit = two_parities();
    let faults = FaultList::new(&circuit);
    let mut cone = Cone::new(&circuit);
    let fault = *faults.collapsed.iter().find(|it| faults.describe(it) == "y stuck at 0").unwrap();
    cone.span(&faults, [fault]);
    let spent = Budget::new(Some(Duration::ZERO));
    assert_eq!(sat::solve(&faults, fault, &cone, 3, &Budget::default()), Verdict::Aborted);
    assert_eq!(sat::solve(&faults, fault, &cone, 100_000, &spent), Verdict::Aborted);
    assert_eq!(sat::solve(&faults, fault, &cone, 100_000, &Budget::default()), Verdict::Redundant);

    let tests = TestSet::new(&faults, &faults.all(), &spent, &Silent).unwrap();
    let found =
        Tally::with_verdicts(&faults, |_| false, &tests.verdicts).unwrap().testability.unwrap();
    assert_eq!((found.redundant, found.aborted), (0, faults.collapsed.len()));
    assert!(tests.coverage.detected() > 0);
}

#[test]
fn a_redundant_fault_that_a_pattern_detects_is_an_error() {
    let circuit = two_parities();
    let faults = FaultList::new(&circuit);
    let tests = TestSet::new(&faults, &faults.all(), &Budget::default(), &Silent).unwrap();
    let error = Tally::with_verdicts(&faults, |_| true, &tests.verdicts).err().unwrap();
    assert!(error.to_string().contains("calls redundant"), "{error}");
}

#[test]
fn a_deep_netlist_does_not_overflow_the_stack() {
    let chain = (0..100_000).map(|net| format!("n{} = NAND(n{net}, n{net})\n", net + 1));
    let text = "INPUT(n0)\nOUTPUT(n100000)\n".to_owned() + &String::from_iter(chain);
    let circuit = Circuit::from_bench(&text, "deep").unwrap();
    let faults = FaultList::new(&circuit);
    // The input's two faults, and one pin of the first gate stuck at 1, which the other pin hides.
    let named = ["n0 stuck at 0", "n0 stuck at 1", "n0->n1 stuck at 1"];
    let targets = named.map(|name| {
        faults.collapsed.iter().position(|it| faults.describe(it) == name).unwrap() as u32
    });
    let tests = TestSet::new(&faults, &targets, &Budget::default(), &Silent).unwrap();
    assert!(tests.patterns.len() == 2 && tests.verdicts.is_redundant(targets[2]));
}
