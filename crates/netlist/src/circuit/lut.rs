//! A look-up table of a `.bench` file as gates.

use mlca_base::error::{Error, Result};

use super::builder::check_size;
use super::{Builder, Function, Gate, Node};

const MAX_INPUTS: usize = 15;

/// The inputs that a product reads, each with the level that it needs.
type Cube = Vec<(usize, bool)>;

/// From `0X` and its digits. The first input is the lowest bit of a place in the table.
pub fn table(number: &str, inputs: usize) -> Result<Vec<bool>> {
    let refusal = |cause: String| Error::input(cause, "write it as `y = LUT 0x8 (a, b)`");
    if inputs > MAX_INPUTS {
        return Err(refusal(format!("a LUT has at most {MAX_INPUTS} inputs")));
    }
    let digits = number.strip_prefix("0X").filter(|digits| !digits.is_empty());
    let digits: Option<Vec<_>> = digits.and_then(|it| it.chars().map(|c| c.to_digit(16)).collect());
    let digits = digits.ok_or_else(|| refusal("the table of a LUT is a hex number".to_owned()))?;
    let bits = digits.iter().rev().flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1));
    let mut table = Vec::from_iter(bits);
    if table.iter().skip(1 << inputs).any(|&bit| bit) {
        return Err(refusal(format!("the table is too long for {inputs} inputs")));
    }
    table.resize(1 << inputs, false);
    Ok(table)
}

/// One gate if one will do, and else an irredundant sum of products. The nets inside are named
/// with `#`, which no name in the file can have.
pub fn add(
    builder: &mut Builder<()>,
    output: Node,
    name: &str,
    inputs: &[Node],
    table: &[bool],
) -> Result<()> {
    let pins = |nets: Vec<Node>| nets.into_iter().map(|net| (net, ()));
    if let Some(gate) = as_one_gate(table) {
        return builder.gate(output, gate, pins(inputs.to_vec()));
    }
    let first = builder.net_count();
    let inner = |builder: &mut Builder<()>, is_inverted, nets| {
        check_size(builder.net_count())?;
        let net = builder.net(format!("{name}#{}", builder.net_count() - first + 1));
        builder.gate(net, Gate { function: Function::And, is_inverted }, pins(nets)).map(|()| net)
    };
    let mut inverses = vec![None; inputs.len()];
    let mut products = Vec::new();
    for cube in cover(table, table).0 {
        let mut factors = Vec::new();
        for (input, level) in cube {
            if !level && inverses[input].is_none() {
                inverses[input] = Some(inner(builder, true, vec![inputs[input]])?);
            }
            factors.extend(if level { Some(inputs[input]) } else { inverses[input] });
        }
        products.push(factors);
    }
    // A gate without pins is an AND.
    if products.len() <= 1 {
        let gate = Gate { function: Function::And, is_inverted: products.is_empty() };
        return builder.gate(output, gate, pins(products.concat()));
    }
    let mut terms = Vec::new();
    for factors in products {
        terms.push(if let [only] = factors[..] { only } else { inner(builder, false, factors)? });
    }
    builder.gate(output, Gate { function: Function::Or, is_inverted: false }, pins(terms))
}

fn as_one_gate(table: &[bool]) -> Option<Gate> {
    let value = |function, place: usize| match function {
        Function::And => place == table.len() - 1,
        Function::Or => place != 0,
        _ => place.count_ones() % 2 == 1,
    };
    let is_inverted = table[0];
    let fits = |&function: &Function| {
        table.iter().enumerate().all(|(place, &bit)| bit == (value(function, place) != is_inverted))
    };
    let function = [Function::And, Function::Or, Function::Xor].into_iter().find(fits)?;
    Some(Gate { function, is_inverted })
}

/// Minato and Morreale's cover of all of `lower` that stays within `upper`, with its table.
fn cover(lower: &[bool], upper: &[bool]) -> (Vec<Cube>, Vec<bool>) {
    if !lower.contains(&true) {
        return (Vec::new(), lower.to_vec());
    }
    if !upper.contains(&false) {
        return (vec![Cube::new()], upper.to_vec());
    }
    let each = |a: &[bool], b: &[bool], combine: fn(bool, bool) -> bool| {
        Vec::from_iter(a.iter().zip(b).map(|(&a, &b)| combine(a, b)))
    };
    let without = |a: &[bool], b: &[bool]| each(a, b, |a, b| a && !b);
    let either = |a: &[bool], b: &[bool]| each(a, b, |a, b| a || b);
    let half = lower.len() / 2;
    let (lower_0, lower_1) = lower.split_at(half);
    let (upper_0, upper_1) = upper.split_at(half);
    let (cubes_0, table_0) = cover(&without(lower_0, upper_1), upper_0);
    let (cubes_1, table_1) = cover(&without(lower_1, upper_0), upper_1);
    let left = either(&without(lower_0, &table_0), &without(lower_1, &table_1));
    let (mut cubes, shared) = cover(&left, &each(upper_0, upper_1, |a, b| a && b));
    for (level, part) in [(false, cubes_0), (true, cubes_1)] {
        for mut cube in part {
            cube.push((half.ilog2() as usize, level));
            cubes.push(cube);
        }
    }
    (cubes, [either(&table_0, &shared), either(&table_1, &shared)].concat())
}

#[cfg(test)]
mod tests {
    use mlca_base::text::joined;
    use mlca_generator::math::random::SplitMix64;

    use crate::circuit::Circuit;
    use crate::xag::Words;

    fn read(table: &str, inputs: usize) -> mlca_base::error::Result<Circuit> {
        let names = joined((0..inputs).map(|input| format!("x{input}")), ", ");
        Circuit::from_bench(&format!("INPUT({names})\nOUTPUT(y)\ny = LUT {table} ( {names} )"), "m")
    }

    #[test]
    fn the_gates_have_the_table() {
        let column = |input: usize| (0..64).map(|row: u64| (row >> input & 1) << row).sum();
        let wide = SplitMix64::new(1).words(100).into_iter().map(|table| (table, 6));
        let narrow = (1..=3).flat_map(|inputs| (0..1 << (1 << inputs)).map(move |it| (it, inputs)));
        for (table, inputs) in narrow.chain(wide) {
            let circuit = read(&format!("{table:#x}"), inputs).unwrap();
            let values = circuit.evaluate(&mut Words, &Vec::from_iter((0..inputs).map(column)));
            assert_eq!(values[0] & !0 >> (64 - (1 << inputs)), table);
        }
    }

    #[test]
    fn a_plain_gate_stays_one_and_a_bad_table_is_refused() {
        for table in ["0x8", "0x7", "0xe", "0x1", "0x6", "0x9"] {
            assert_eq!(read(table, 2).unwrap().gate_count(), 1);
        }
        for (table, inputs) in [("0x18", 2), ("8", 2), ("0xg", 2), ("0x1", 16)] {
            assert_eq!(read(table, inputs).unwrap_err().excerpt().unwrap().first_line, 3);
        }
    }
}
