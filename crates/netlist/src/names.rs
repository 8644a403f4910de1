//! What the name of an input suggests. Behaviour decides; a name only settles what that leaves open.

const CLOCKS: [&str; 7] = ["clk", "clock", "ck", "aclk", "pclk", "hclk", "sysclk"];
const SUPPLIES: [&str; 10] =
    ["vdd", "vss", "vcc", "gnd", "vpwr", "vgnd", "vpb", "vnb", "vnw", "vpw"];
const RESETS: [&str; 10] =
    ["rst", "reset", "arst", "areset", "srst", "sreset", "preset", "hreset", "por", "res"];
/// Inputs that a free-running generator has off.
const OFF: &str = "load ld seed reseed entropy scan se test init clear clr sclr aclr flush we wr wen wren write \
    set stall hold halt pause stop freeze inject err error bypass restart dis disable";
const ON: &str = "en ena enb enable ce cen cke clken step next advance adv run ready rdy valid vld tick go \
    req yumi oe tready";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Reset,
    Off,
    On,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint {
    pub purpose: Purpose,
    pub is_low: bool,
}

impl Hint {
    pub fn of(name: &str) -> Option<Self> {
        let words = words(name);
        let is_marked_low = words.iter().any(|word| ["n", "ni", "b", "l"].contains(&word.as_str()));
        let off = Vec::from_iter(OFF.split_whitespace());
        let on = Vec::from_iter(ON.split_whitespace());
        [(Purpose::Reset, &RESETS[..]), (Purpose::Off, &off), (Purpose::On, &on)]
            .into_iter()
            .find_map(|(purpose, known)| {
                let is_known = |word: Option<&str>| word.is_some_and(|word| known.contains(&word));
                // As in `rstn`, `nreset` and `rstb`.
                let is_low = |word: &String| {
                    word.len() > 3
                        && (is_known(word.strip_suffix(['n', 'b']))
                            || is_known(word.strip_prefix('n')))
                };
                if words.iter().any(|word| is_known(Some(word))) {
                    Some(Self { purpose, is_low: is_marked_low })
                } else {
                    words.iter().any(is_low).then_some(Self { purpose, is_low: true })
                }
            })
    }

    /// The level at which a generator runs.
    pub fn level(self) -> bool {
        (self.purpose == Purpose::On) != self.is_low
    }
}

/// If a pin is named as a write enable: whether it is active low, unless usage differs on that.
pub fn write_enable(name: &str) -> Option<Option<bool>> {
    let words = words(name);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    if has(&["data", "addr", "address", "clk", "clock", "ptr", "d", "din"]) {
        None
    } else if has(&["wen", "web", "nwe", "gwen", "bwen"]) {
        Some(None)
    } else {
        has(&["we", "wea", "wr", "wren", "write", "wstrb"]).then(|| Some(has(&["n", "ni"])))
    }
}

pub fn is_supply(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    SUPPLIES.iter().any(|start| name.starts_with(start))
}

pub fn is_clock(name: &str) -> bool {
    words(name).iter().any(|word| CLOCKS.contains(&word.as_str())) && Hint::of(name).is_none()
}

/// The letters between digits, underscores and changes to upper case, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        if c.is_ascii_uppercase() && last.is_ascii_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_ascii_alphabetic() { c.to_ascii_lowercase() } else { ' ' });
        last = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_in_many_styles_give_the_level_at_which_a_generator_runs() {
        let level = |name| Hint::of(name).map(Hint::level);
        for name in ["rst_ni", "ARESETN", "nRst", "i_Enable", "lfsr_en_i", "Out_Ready", "load_n"] {
            assert_eq!(level(name), Some(true), "{name}");
        }
        for name in ["i_reset", "seed_en_i", "i_Seed_DV", "scanEn", "en_n", "load_valid"] {
            assert_eq!(level(name), Some(false), "{name}");
        }
        assert_eq!(["mode", "dir", "sen", "clk"].map(level), [None; 4]);
        assert_eq!(["i_Clk", "clk_en", "block"].map(is_clock), [true, false, false]);
    }
}
