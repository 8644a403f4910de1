//! The one search for the inputs that are clocks.
//!
//! An input is a candidate if it reaches a clock pin through gates alone. It is a clock if it is the
//! only input behind some flip-flop's clock pin, or if its name says so, which settles `clk & en`.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use crate::names;

/// The nets on clock pins, each with the number of its flip-flops. A latch's enable may be a clock
/// but does not make one, so it counts for none.
pub type ClockLoads = BTreeMap<u32, usize>;

#[derive(Debug)]
pub struct Candidate {
    pub net: u32,
    pub label: String,
    pub flip_flops: usize,
    clocks_alone: bool,
    /// Of the clock nets that any input reaches.
    reaches_all: bool,
}

impl Candidate {
    pub fn is_clock(&self) -> bool {
        self.clocks_alone || names::is_clock(&self.label)
    }
}

pub struct ClockSearch {
    /// In the order of the inputs.
    pub candidates: Vec<Candidate>,
    /// The nets on clock pins, and all that those depend on through gates.
    pub cone: BTreeSet<u32>,
}

impl ClockSearch {
    /// `inputs` has the label of each input's net. `fan_in` gives the nets that the gate of a net
    /// reads, and none if no gate drives it.
    pub fn new(
        inputs: &IndexMap<u32, String>,
        loads: &ClockLoads,
        fan_in: impl Fn(u32) -> Vec<u32>,
    ) -> Self {
        let mut cone = BTreeSet::new();
        let mut sources = Vec::new();
        for (&net, &flip_flops) in loads {
            let nets = behind(net, &fan_in);
            let reaching =
                BTreeSet::from_iter(nets.iter().copied().filter(|net| inputs.contains_key(net)));
            if !reaching.is_empty() {
                sources.push((reaching, flip_flops));
            }
            cone.extend(nets);
        }

        let mut candidates = Vec::new();
        for (&net, label) in inputs.iter().filter(|(net, _)| cone.contains(net)) {
            let is_named = names::is_clock(label);
            let mut candidate = Candidate {
                net,
                label: label.clone(),
                flip_flops: 0,
                clocks_alone: false,
                reaches_all: true,
            };
            for (reaching, flip_flops) in &sources {
                if !reaching.contains(&net) {
                    candidate.reaches_all = false;
                } else if reaching.len() == 1 && *flip_flops > 0 {
                    candidate.clocks_alone = true;
                    candidate.flip_flops += flip_flops;
                } else if is_named {
                    candidate.flip_flops += flip_flops;
                }
            }
            candidates.push(candidate);
        }
        Self { candidates, cone }
    }

    pub fn clocks(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|candidate| candidate.is_clock())
    }

    /// The one input that can run the whole design: the only one that reaches every clock pin, or
    /// of several the only clock.
    pub fn common_clock(&self) -> Option<&Candidate> {
        let mut common = Vec::from_iter(self.candidates.iter().filter(|it| it.reaches_all));
        if common.len() > 1 {
            common.retain(|candidate| candidate.is_clock());
        }
        if let [only] = common[..] { Some(only) } else { None }
    }
}

/// A net, and all that it depends on through gates. A loop is no error here.
pub fn behind(net: u32, fan_in: impl Fn(u32) -> Vec<u32>) -> BTreeSet<u32> {
    let mut nets = BTreeSet::new();
    let mut pending = vec![net];
    while let Some(net) = pending.pop() {
        if nets.insert(net) {
            pending.extend(fan_in(net));
        }
    }
    nets
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Nets 0 to 3 are inputs, and a net such as 12 is a gate of the inputs 1 and 2.
    fn search(loads: &[(u32, usize)]) -> (Vec<String>, Option<String>) {
        let inputs = (0..).zip(["clk", "tick", "en", "go"].map(String::from)).collect();
        let fan_in = |net| if net < 10 { Vec::new() } else { vec![net / 10, net % 10] };
        let search = ClockSearch::new(&inputs, &loads.iter().copied().collect(), fan_in);
        let clocks = search.clocks().map(|it| format!("{} {}", it.label, it.flip_flops));
        (clocks.collect(), search.common_clock().map(|it| it.label.clone()))
    }

    #[test]
    fn structure_decides_and_a_name_settles_what_that_leaves_open() {
        let both = |clocks: &[&str], common: Option<&str>| {
            (Vec::from_iter(clocks.iter().map(|it| it.to_string())), common.map(String::from))
        };
        assert_eq!(search(&[(1, 3)]), both(&["tick 3"], Some("tick")));
        assert_eq!(search(&[(20, 2), (0, 1)]), both(&["clk 3"], Some("clk")));
        assert_eq!(search(&[(20, 2)]), both(&["clk 2"], Some("clk")));
        assert_eq!(search(&[(0, 1), (1, 2)]), both(&["clk 1", "tick 2"], None));
        assert_eq!(search(&[(12, 1)]), both(&[], None));
        assert_eq!(search(&[(12, 1), (13, 1)]), both(&[], Some("tick")));
        assert_eq!(search(&[(2, 0)]), both(&[], Some("en")));
    }
}
