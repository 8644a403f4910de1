//! Programs that were written against a release still compile, and give the same results. Add to
//! this file; never change what it has. The other `library_*` tests run the later items.

#![allow(clippy::type_complexity, reason = "a signature is spelled out to pin it")]

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::time::Duration;

use mlca::*;

use crate::common::Sandbox;

type Checked<T> = Result<T, Error>;

fn is_a_value<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
fn is_unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
fn is_comparable<T: Eq>() {}

#[test]
fn a_program_of_the_first_release_works() -> Checked<()> {
    let sandbox = Sandbox::new();
    sandbox.write("tpg.toml", "version = 1\nrules = '90,150,90,150'");
    let spec = Spec::read(sandbox.path("tpg.toml"))?;
    let automaton: Automaton = spec.automaton()?;
    assert_eq!((automaton.width(), automaton.maximal()), (4, Verdict::Yes));
    assert_eq!(automaton.rules(), "90,150,90,150");
    assert_eq!(automaton.polynomial(), Some("x^4+x+1".to_owned()));
    assert_eq!(automaton.period(), Some("15".to_owned()));
    let states: States = automaton.states();
    assert_eq!(Vec::from_iter(states.take(3).map(|state: State| state.words()[0])), [1, 2, 7]);
    assert_eq!(automaton.states_after(2u128)?.next().unwrap().to_string(), "0x7");

    let core: Core = spec.core()?;
    let paths: Vec<PathBuf> = core.write(sandbox.path("out"))?;
    assert_eq!((core.name(), paths.len()), ("tpg", 2));
    assert_eq!(std::fs::read_to_string(&paths[0]).unwrap(), core.rtl()?);
    let missing: Checked<Verification> = core.verify(sandbox.path("missing.v"), Depth::Quick);
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::BadInput);
    let _ = |Verification { evidence, period, clocks, .. }| -> (Evidence, Option<String>, u64) {
        (evidence, period, clocks)
    };
    Ok(())
}

#[test]
fn a_program_of_the_second_release_works() -> Checked<()> {
    let search: Search = Search::primitive(4).field(2).budget(Duration::from_secs(600));
    let mut finds: Finds = search.clone().into_iter();
    let Find { width, rules, polynomial, maximal, period, .. } = finds.next().unwrap()?;
    assert_eq!((width, maximal, period), (4, Verdict::Yes, Some(BigUint::from(15u8))));
    assert_eq!((rules.as_deref(), polynomial.as_deref()), (Some("0101"), Some("x^4+x+1")));

    let spec: Spec = Spec::builder().name("m").rules([90, 150, 90, 150]).build();
    let spec = spec.with(&Spec::builder().kind(Kind::Misr).build())?;
    assert_eq!(spec.note(), None);
    assert_eq!(spec.core()?.signature([1u8, 0, 0b1000])?, 0b1111u8.into());

    let and = Circuit::from_bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)")?;
    let Tests { patterns, coverage, redundant, aborted, .. } = and.generate_tests(None)?;
    assert_eq!((coverage.faults, coverage.detected, redundant, aborted), (4, 4, vec![], vec![]));
    assert_eq!(Interrupt::default().run(|| and.grade_patterns(&patterns)).unwrap()?, coverage);
    Ok(())
}

/// Those items of the second release that need a tool, so that no test here calls them.
const _: fn() = || {
    let _: fn(&Rtl, Option<Duration>) -> Checked<Period> = Rtl::period;
    let _: fn(&Rtl) -> Checked<Circuit> = Circuit::from_rtl;
    let _: fn(&Core, &VerifyRequest) -> Checked<Verification> = Core::verify_with;
    let _: [fn(usize) -> Search; 3] = [Search::all, Search::primitive, Search::nonlinear];
    let _: fn(RangeInclusive<usize>) -> Search = Search::min_cost;
    let _: [Checked<Circuit>; 2] = [Circuit::read("c.v"), Circuit::read_files(["c.v"], Some("c"))];
    let rtl = Rtl::new(["c.v"]).file_list("c.f").top("c").include(".").define("A=1").param("N", 8);
    let rtl = rtl.liberty("c.lib").port("en", None).tie("hold", 0u8).power_up(true);
    let request = VerifyRequest::from(rtl).depth(Depth::Exhaustive).top("c").tie("hold", 0u8);
    let request = request.ice40_netlist().liberty_netlist("c.lib").clocks(2).stimulus_seed(1);
    let _: [VerifyRequest; 2] = [request.time_limit(Duration::MAX), VerifyRequest::new(["c.v"])];
    let _ = |it: Verification| -> [Vec<String>; 2] { [it.assumes, it.not_shown] };
    let _ = |it: Period| -> (BigUint, [Option<BigUint>; 2], usize, Verdict, Evidence) {
        let _: (Option<String>, Option<Vec<u8>>, Vec<String>) =
            (it.polynomial, it.rules, it.assumes);
        (it.period, [it.tail, it.output_period], it.state_bits, it.maximal, it.evidence)
    };

    is_a_value::<(Spec, SpecBuilder, Automaton, State, States, Core, Verification, Error)>();
    is_a_value::<(Model, Port, Polynomial, Rtl, Period, VerifyRequest, Search, Find)>();
    is_a_value::<(Coverage, Tests, Excerpt, Interrupt)>();
    is_a_value::<(Boundary, Enable, Kind, Language, Mix, PolyFormat, Reset, RulesFormat)>();
    is_unwind_safe::<(Spec, Polynomial, Rtl, VerifyRequest, Search, Find)>();
    is_comparable::<(State, Find, Coverage, Tests, Port)>();
};
