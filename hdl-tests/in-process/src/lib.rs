//! A generated core, simulated inside this process.

// Links Verilator's runtime.
use verilated as _;

// SAFETY: Rust has no other way to declare a foreign function. This one takes and returns plain
// values, and locks the core that it uses.
unsafe extern "C" {
    /// Applies the inputs for one clock, and returns the state.
    pub safe fn tpg_clock(rst: bool, en: bool) -> u64;
}

#[cfg(test)]
mod tests {
    use super::tpg_clock;

    #[test]
    fn the_core_is_what_mlca_generates_today() {
        let folder = tempfile::tempdir().unwrap();
        mlca::Spec::read("tpg.toml").unwrap().core().unwrap().write(folder.path()).unwrap();
        let fresh = std::fs::read_to_string(folder.path().join("tpg.v")).unwrap();
        assert_eq!(include_str!("../tpg.v"), fresh, "run `mlca gen tpg.toml` in this crate");
    }

    #[test]
    fn the_verilated_core_follows_the_model() {
        verilated::api::set_rand_reset(verilated::api::RandomMode::Randomize);
        let automaton = mlca::Spec::read("tpg.toml").unwrap().automaton().unwrap();
        assert_eq!(tpg_clock(true, false), 0xace1);
        for (clock, expected) in automaton.states().skip(1).take(100_000).enumerate() {
            assert_eq!(tpg_clock(false, true), expected.words()[0], "clock {clock}");
            assert_eq!(tpg_clock(false, false), expected.words()[0], "holding after clock {clock}");
        }
    }
}
