//! The library's reports are the commands' JSON, and its requests refuse what no flag can say.

use std::fmt::Debug;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use mlca::*;

use crate::common::{Sandbox, resistant_bench};

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, impl Into<Error>>, words: &str) {
    let error = result.map_err(Into::into).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput, "{error}");
    assert!(error.to_string().contains(words) && error.help().is_some(), "{error}");
}

fn lines<Row: Send + 'static>(search: Search<Row>, json: fn(&Row) -> String) -> String {
    Vec::from_iter(search.into_iter().map(|row| json(&row.unwrap()))).join("\n")
}

#[test]
fn each_report_is_the_json_of_its_command() -> Result<(), Error> {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", resistant_bench(4, false));
    sandbox.write("words", "1\n2\n");
    let spec = Spec::builder().width(8).build();
    let grade = GradeRequest::new(Rtl::new([sandbox.path("c.bench")]));
    let shuffled = Search::primitive_in(9, Order::Shuffled(7), PolyFormat::Hex).limit(2);
    for (command, json) in [
        ("synth --width 8", spec.synthesize()?.to_json()),
        ("phase --width 8 --pivot 2", spec.phases(2)?.to_json()),
        ("poly 0x11B", "0x11B".parse::<Polynomial>()?.to_json()),
        (
            "analyze --width 8 --matrix --samples 99",
            AnalyzeRequest::new(&spec).matrix(true).samples(99).run()?.to_json(),
        ),
        ("plot --width 8 --skip 3", PlotRequest::new(&spec).skip(3u8).run()?.to_json()),
        (
            "signature --width 8 --data words",
            spec.signature_of_file(sandbox.path("words"), DataFormat::Hex)?.to_json(),
        ),
        (
            "grade c.bench --width 8 --patterns 9 --atpg",
            grade.generator(&spec).patterns(9).atpg(true).run()?.to_json(),
        ),
        (
            "search min-cost --widths 2..9 --shard 1/2",
            lines(Search::min_cost(2..=9).shard(1, 2), Find::to_json),
        ),
        (
            "search primitive --degree 9 --random 7 --count 2 --poly-format hex",
            lines(shuffled, Find::to_json),
        ),
        (
            "search all --width 8 --census conjugates",
            lines(Search::census(Census::Conjugates, 8), CensusRow::to_json),
        ),
        ("search strategy --widths 2..9", lines(Search::strategies(2..=9), StrategyRow::to_json)),
    ] {
        assert_eq!(sandbox.mlca(&format!("{command} --json")).ok().stdout, json + "\n");
    }
    Ok(())
}

#[test]
fn a_failed_check_is_an_error_that_keeps_its_report() {
    let sandbox = Sandbox::new();
    sandbox.write("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    sandbox.write("ones", "11\n");
    let request =
        GradeRequest::new(Rtl::new([sandbox.path("and.bench")])).pattern_file(sandbox.path("ones"));
    assert_eq!(request.clone().min_coverage(25.0).run().unwrap().coverage().detected, 1);
    let failure = request.min_coverage(26.0).run().unwrap_err();
    assert_eq!(failure.error.kind(), ErrorKind::CheckFailed);
    assert_eq!(failure.report.unwrap().coverage().percent(), 25.0);
}

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl Observer for Log {
    fn start(&self, task: &str, _: u64) {
        self.remark(task);
    }

    fn remark(&self, text: &str) {
        self.0.lock().unwrap().push(text.to_owned());
    }
}

#[test]
fn an_observer_hears_only_the_calls_under_it() {
    let log = Arc::new(Log::default());
    let count = || Search::realizations("x^4+x+1", None).into_iter().count();
    assert_eq!([observe(log.clone(), count), count()], [2, 2]);
    assert_eq!(*log.0.lock().unwrap(), ["searching", "2 realizations"]);
}

#[test]
fn options_that_are_out_of_range_or_would_do_nothing_are_refused() {
    let spec = Spec::builder().width(8).build();
    let circuit = || Rtl::new(["never-read.bench"]);
    let grade = || GradeRequest::new(circuit());
    assert_refused(grade().min_coverage(f64::NAN).run(), "out of range");
    assert_refused(grade().time_limit(Duration::ZERO).run(), "out of range");
    assert_refused(grade().random(1).pattern_file("p").run(), "both a file and random");
    assert_refused(grade().random(1).compare_lfsr(true).run(), "only with an automaton");
    assert_refused(grade().write_cubes("cubes").run(), "no generated tests");
    assert_refused(GradeRequest::new(circuit().tie("a", 0u8)).run(), "ties have no effect");
    assert_refused(FitRequest::from(circuit().port("clk", Some("c"))).run(), "no effect");
    assert_refused(PlotRequest::new(&spec).scale(0).run(), "no pixel");
    for (index, count) in [(0, 0), (3, 2)] {
        assert_refused(Search::all(4).shard(index, count).into_iter().next().unwrap(), "no shard");
    }
    assert_refused(Search::strategies(0..=9).into_iter().next().unwrap(), "limited to widths");
}
