//! Wolfram rule numbers. Bit 4l + 2c + r of a rule is its output for the inputs (l, c, r).

/// Positions in the result of [`coefficients`].
pub const CONSTANT: u8 = 1 << 0;
pub const RIGHT: u8 = 1 << 1;
pub const CENTRE: u8 = 1 << 2;
pub const LEFT: u8 = 1 << 4;

pub fn output(rule: u8, [left, centre, right]: [bool; 3]) -> bool {
    rule >> (4 * u8::from(left) + 2 * u8::from(centre) + u8::from(right)) & 1 == 1
}

pub fn from_fn(function: impl Fn([bool; 3]) -> bool) -> u8 {
    (0..8).map(|row| u8::from(function([row & 4 != 0, row & 2 != 0, row & 1 != 0])) << row).sum()
}

/// The algebraic normal form: bit m is the coefficient of the product of the inputs in m.
pub fn coefficients(rule: u8) -> u8 {
    let rule = rule ^ (rule & 0x55) << 1;
    let rule = rule ^ (rule & 0x33) << 2;
    rule ^ (rule & 0x0f) << 4
}

/// The rule that XORs the chosen inputs.
pub fn linear(taps: [bool; 3]) -> u8 {
    from_fn(|[l, c, r]| taps[0] & l ^ taps[1] & c ^ taps[2] & r)
}

pub fn hybrid(is_150: bool) -> u8 {
    if is_150 { 150 } else { 90 }
}

/// Rules 90 and 150, and their complements 165 and 105.
pub fn is_hybrid(rule: u8) -> bool {
    matches!(rule, 90 | 150 | 165 | 105)
}

/// Among the hybrid rules, whether the cell reads itself.
pub fn is_150_or_105(rule: u8) -> bool {
    matches!(rule, 150 | 105)
}

pub fn mirror(rule: u8) -> u8 {
    from_fn(|[l, c, r]| output(rule, [r, c, l]))
}

/// Adds the cell's own state to its output, which swaps 90 and 150.
pub fn conjugate(rule: u8) -> u8 {
    rule ^ 204
}
