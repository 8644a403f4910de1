//! The clock-accurate model, against the definition of the ports.

use mlca::{BigUint, ErrorKind, Model, Spec};

fn model(keys: &str) -> Model {
    format!("version = 1\nname = 'm'\n{keys}").parse::<Spec>().unwrap().core().unwrap().model()
}

fn state(model: &Model) -> u64 {
    model.output("state").unwrap().try_into().unwrap()
}

#[test]
fn reset_wins_over_load_and_load_over_enable() {
    // Rule 150 in cells 1 and 3.
    let mut model = model("rules = '0101'\nload = true\nreset = 'sync-low'\nseed = 9");
    let mut expected = 9;
    assert_eq!(state(&model), expected);
    for clock in 0..400u64 {
        let dice = clock.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 50;
        let (resets, loads, steps, seed) = (dice % 7 == 0, dice % 5 == 0, dice % 3 > 0, dice >> 10);
        let inputs = [("rst_n", !resets), ("load", loads), ("en", steps)]
            .map(|(name, level)| (name, u64::from(level)));
        model.step(&[&inputs[..], &[("seed", seed)]].concat()).unwrap();
        expected = match (resets, loads, steps) {
            (true, ..) => 9,
            (_, true, _) => seed,
            (.., true) => (expected << 1 ^ expected >> 1 ^ expected & 0b1010) & 0xf,
            _ => expected,
        };
        assert_eq!(state(&model), expected);
    }
}

#[test]
fn inputs_that_are_left_out_are_inactive() {
    let mut model = model("rules = '0101'\nprogrammable = true\nreset = 'async-low'\nseed = 2");
    model.step::<u8>(&[]).unwrap();
    assert_eq!(state(&model), 0b0010);
    model.step(&[("en", 1u8)]).unwrap();
    assert_eq!(state(&model), 0b0111);
    model.step(&[("en", 1u8), ("rule", 0)]).unwrap();
    assert_eq!(state(&model), 0b1101);
}

#[test]
fn only_an_asynchronous_reset_acts_between_edges() {
    for (reset, after_a_pulse) in [("async", 1), ("sync", 2)] {
        let mut model = model(&format!("rules = '0101'\nreset = '{reset}'"));
        model.step(&[("en", 1u8)]).unwrap();
        model.drive(&[("rst", 1u8)]).unwrap();
        model.drive(&[("en", 1u8)]).unwrap();
        assert_eq!(state(&model), after_a_pulse);
    }
}

#[test]
fn wide_ports_take_big_numbers_and_mistakes_change_nothing() {
    let mut model = model("width = 100\nload = true");
    let ports = model.ports().into_iter().map(|port| (port.name, port.width, port.is_output));
    assert_eq!(
        Vec::from_iter(ports),
        [
            ("rst", 1, false),
            ("load", 1, false),
            ("seed", 100, false),
            ("en", 1, false),
            ("state", 100, true)
        ]
    );
    let top = BigUint::from(1u8) << 99u8;
    model.step(&[("load", 1u8.into()), ("seed", top.clone())]).unwrap();
    for mistake in [("seed", &top << 1u8), ("state", top.clone())] {
        let error = model.step(&[("rst", 1u8.into()), mistake]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadInput);
    }
    assert_eq!(model.output("state").unwrap(), top);
    assert_eq!(model.output("out").unwrap_err().help(), Some("use one of: state"));
}
