//! Self-tests through the library. A `.bench` circuit needs no tool to be wrapped.

use mlca::{
    BistRequest, Delivery, Depth, ErrorKind, Interrupt, Reseeding, Rtl, SavedSelfTest, SelfTest,
    Spec, VerifyRequest,
};

use crate::common::{Sandbox, resistant_bench};
use crate::library_reports::assert_refused;

fn test_in(sandbox: &Sandbox) -> SelfTest {
    sandbox.write("c.bench", resistant_bench(12, true));
    SelfTest::new("test", Rtl::new([sandbox.path("c.bench")])).patterns(40)
}

#[test]
fn every_option_gives_the_commands_wrapper() {
    let sandbox = Sandbox::new();
    let reseeding = Reseeding::default().max_rom_bits(4000).patterns_per_seed(4).seed_memory(true);
    let test = test_in(&sandbox)
        .generator(&Spec::builder().width(48).build())
        .chains(3)
        .signature_width(24)
        .separation(5000)
        .isolate("1")
        .reseed(reseeding);
    let report = BistRequest::new(test).folder(sandbox.path("library")).run().unwrap();
    let mut expected = sandbox.json(
        "bist c.bench --name test -o command --patterns 40 --width 48 --chains 3 --signature-width 24 \
         --separation 5000 --isolate=1 --reseed --max-rom-bits 4000 --patterns-per-seed 4 --seed-memory",
    );
    expected["files"] = serde_json::to_value(report.files()).unwrap();
    assert_eq!(report.to_json(), expected.to_string());
    assert_eq!(sandbox.read("library/test.v"), sandbox.read("command/test.v"));
    assert_eq!(format!("{:#08x}", report.signature()), expected["signature"]);
    assert_eq!((report.redundant().len(), report.test_coverage()), (3, Some(100.0)));
    assert_eq!(expected["separation"], 5000);
    assert_eq!((report.chains(), report.rom_bits()), (3, 8 * report.seeds()));
}

#[test]
fn a_saved_test_is_made_again_and_an_edit_is_stale() {
    let sandbox = Sandbox::new();
    let first = BistRequest::new(test_in(&sandbox)).folder(sandbox.path("out")).run().unwrap();
    let wrapper = sandbox.read("out/test.v");
    let again = BistRequest::again(SavedSelfTest::read(sandbox.path("out/test.toml")).unwrap());
    let check = again.clone().delivery(Delivery::Check);
    assert_eq!(check.run().unwrap().signature(), first.signature());

    sandbox.edit("out/test.v", "endmodule", "endmodule // edited");
    let failure = check.run().unwrap_err();
    assert_eq!(failure.error.kind(), ErrorKind::CheckFailed);
    assert_eq!(failure.report.unwrap().stale(), [sandbox.path("out/test.v")]);
    again.run().unwrap();
    assert_eq!(sandbox.read("out/test.v"), wrapper);
}

#[test]
fn a_spec_of_another_circuit_fails_its_verification() {
    let sandbox = Sandbox::new();
    BistRequest::new(test_in(&sandbox)).folder(sandbox.path("")).run().unwrap();
    let saved = SavedSelfTest::read(sandbox.path("test.toml")).unwrap();
    assert_refused(saved.verify_with(&VerifyRequest::default().depth(Depth::Quick)), "no effect");
    sandbox.edit("c.bench", "y = OR", "y = NOR");
    assert_eq!(saved.verify().unwrap_err().error.kind(), ErrorKind::CheckFailed);
}

#[test]
fn bad_options_are_refused_before_a_file_is_written() {
    let sandbox = Sandbox::new();
    let request = |test| BistRequest::new(test).folder(sandbox.path("out"));
    let test = || test_in(&sandbox);
    assert_refused(request(test().signature_width(65)).run(), "out of range");
    assert_refused(request(test().patterns(0)).run(), "limited to");
    assert_refused(request(test()).injected_faults(9).run(), "only to verify");
    assert_refused(request(test()).verify(true).injected_faults(0).run(), "out of range");
    assert_refused(request(test()).min_test_coverage(9.0).run(), "redundant");
    let tied = Rtl::new([sandbox.path("c.bench")]).tie("a0", 0u8);
    assert_refused(request(SelfTest::new("test", tied)).run(), "none can be tied");
    assert_refused(SavedSelfTest::read(sandbox.path("c.bench")), "not the spec of a self-test");
    assert_refused(SavedSelfTest::read(sandbox.path("missing.toml")), "cannot read");

    let interrupt = Interrupt::default();
    interrupt.trigger();
    assert!(interrupt.run(|| request(test().patterns(1 << 32)).run()).is_none());
    assert_eq!(sandbox.list(""), ["c.bench"]);
}
