use mlca_base::progress::Silent;
use mlca_generator::design::Spec;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::{PortOptions, ReadCircuit, Testable};
use mlca_tools::SourceFile;

use super::equation::Sampler;
use super::*;
use crate::architecture::Choices;
use crate::faults::Probe;
use crate::prediction::Stretch;
use crate::tests::{naively_detects, random_bench};
use crate::{Circuit, Options, generator_for};

fn testable(text: &str) -> Testable {
    let source = SourceFile { path: "c.bench".into(), sha256: String::new(), copy: String::new() };
    ReadCircuit::Bench(Box::new(Circuit::from_bench(text, "c").unwrap()), source)
        .into_cells("t")
        .unwrap()
}

fn plan<'a>(
    design: &'a Testable,
    spec: &Spec,
    seeded: Option<(SeedRom, Style)>,
) -> Result<Plan<'a>> {
    let options = Options {
        name: "t".to_owned(),
        patterns: 3,
        chains: None,
        signature_width: 32,
        isolation: None,
        resets_after: false,
        ports: PortOptions::default(),
    };
    let (rom, style) = seeded.unzip();
    let generator = |channels, clocks| {
        generator_for(spec, channels, clocks, style.unwrap_or(Style::Core), &Silent)
    };
    Plan::new(design, options, Choices::PLAIN, rom, generator, &Silent)
}

fn patterns(plan: &Plan, stretch: Stretch) -> Vec<Bits> {
    let mut source = plan.patterns_of(stretch);
    let mut all = Vec::new();
    while let Some(block) = source.next_block().unwrap() {
        let pattern =
            |lane| Bits::from_fn(plan.design.circuit.inputs, |input| block.inputs[input].get(lane));
        all.extend((0..block.count).map(pattern));
    }
    all
}

#[test]
fn solved_seeds_make_the_generator_give_the_cube() {
    let mut random = SplitMix64::new(1);
    for (round, keys) in ["", "width = 40\ncomplement = '3'"].iter().cycle().take(12).enumerate() {
        let design = testable(&random_bench(&mut random, 40 * round + 1));
        let spec = Spec::parse(&format!("version = 1\n{keys}")).unwrap();
        let patterns_per_seed = 2 << (round % 3);
        let rom = SeedRom { seeds: Vec::new(), patterns_per_seed, is_external: false };
        let plan = plan(&design, &spec, Some((rom, Style::Reseeded(40)))).unwrap();
        let map = LinearMap::new(&plan, patterns_per_seed).unwrap();
        let mut state = plan.generator.seed.clone();
        let mut seeds = Vec::new();
        let mut wanted = Vec::new();
        for _ in 0..8 {
            let inputs = (0..design.circuit.inputs as u32)
                .skip(random.below(design.circuit.inputs))
                .take(20);
            let cube = Cube(inputs.map(|input| (input, random.below(2) == 1)).collect());
            let run = Vec::from_iter(map.run_from(state.clone()).take(map.horizon()));
            let more = map.solve(&map.system(&equations_of(&cube)).unwrap(), &run).unwrap();
            state = map.after(state, &more);
            seeds.extend(more);
            wanted.push((seeds.len() - 1, cube));
        }
        let given =
            patterns(&plan, Stretch { first: &plan.generator.seed, unseeded: 0, seeds: &seeds });
        for (seed, cube) in wanted {
            let fits = |pattern: &Bits| {
                cube.0.iter().all(|&(input, value)| pattern.get(input as usize) == value)
            };
            assert!(given.chunks(patterns_per_seed as usize).nth(seed).unwrap().iter().any(fits));
        }
    }
}

#[test]
fn a_reseeded_test_misses_only_redundant_faults() {
    let mut random = SplitMix64::new(2);
    let mut stored = 0;
    for round in 1..30 {
        let design = testable(&random_bench(&mut random, 6 * round));
        let faults = FaultList::new(&design.circuit);
        let spec = Spec::default();
        let request = Reseeding { max_rom_bits: 10_000, patterns_per_seed: 2, is_external: false };
        let Made { plan, prediction, verdicts, .. } =
            reseed(&request, &faults, &|it| plan(&design, &spec, it), &Budget::default(), &Silent)
                .unwrap();
        let verdicts = verdicts.unwrap();
        let given = patterns(
            &plan,
            Stretch { first: &plan.generator.seed, unseeded: 3, seeds: plan.seeds() },
        );
        for fault in faults.all() {
            let found = [prediction.fails[fault as usize], naively_detects(&faults, fault, &given)];
            assert_eq!(found, [!verdicts.is_redundant(fault); 2], "round {round}");
        }
        stored += plan.seeds().len();
    }
    assert!(stored > 100);
}

#[test]
fn a_comparator_needs_one_equation_for_each_pair_of_bits() {
    let pair = |bit| format!("INPUT(a{bit})\nINPUT(b{bit})\ne{bit} = XNOR(a{bit}, b{bit})\n");
    let text =
        String::from_iter((0..4).map(pair)) + "INPUT(idle)\nOUTPUT(y)\ny = AND(e0, e1, e2, e3)";
    let circuit = Circuit::from_bench(&text, "c").unwrap();
    let faults = FaultList::new(&circuit);
    let fault =
        faults.collapsed.iter().position(|it| faults.describe(it) == "y stuck at 0").unwrap();
    let mut probe = Probe::new(&faults, &[1]);
    probe.watch(&[fault as u32]);
    let ones = equations_of(&Cube((0..9).map(|input| (input, true)).collect()));
    let relaxed = Sampler { probe: &mut probe, random: SplitMix64::new(1) }.relaxed(ones);
    let found = Vec::from_iter(relaxed.into_iter().map(|it| (it.inputs, it.parity)));
    assert_eq!(found, [0, 2, 4, 6].map(|a| (vec![a, a + 1], false)));
}
