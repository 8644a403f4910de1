//! Gated and inverted clocks.

use super::faults::rare_condition;
use crate::design::{Design, Expr, Register, Trigger, constant};
use crate::random::Random;

/// Moves every register to one new clock, since a skew between two clocks would be a race.
fn reclock(design: &mut Design, source: Expr, flips_edges: bool) {
    for register in &mut design.registers {
        if let Trigger::Edge { clock, level } | Trigger::Latch { clock, level } =
            &mut register.trigger
            && clock == "clk"
        {
            *clock = "inner_clk".into();
            *level ^= flips_edges;
        }
    }
    design.add_net("inner_clk", source);
}

/// The conditions under which the state needs a clock.
fn demands(design: &Design) -> Vec<Expr> {
    let ports = ["en", "load", "shift"].into_iter().filter(|port| design.is_input(port));
    let reset = design.reset.iter().filter(|reset| !reset.is_async).map(|reset| reset.asserted());
    ports.map(|port| design.signal(port)).chain(reset).collect()
}

fn any_of(demands: Vec<Expr>) -> Option<Expr> {
    demands.into_iter().reduce(|left, right| left | right)
}

fn insert_gate(
    design: &mut Design,
    demand: Expr,
    holder: Option<Trigger>,
    random: &mut Random,
) -> String {
    let keeps_enable = random.percent(50);
    if !keeps_enable {
        let expressions = design.registers.iter_mut().flat_map(Register::expressions_mut);
        expressions.for_each(|expr| expr.substitute("en", &constant(1, 1)));
    }
    let holder = holder.map(|trigger| Register::new("gate_open", demand.clone()).on(trigger));
    let (clock, open) = (design.signal("clk"), holder.as_ref().map_or(demand, Register::output));
    let kind = random.one_of(&["AND", "AND", "OR"]);
    let gated = if kind == "OR" { !clock | !open } else { clock & open };
    reclock(design, gated, kind == "OR");
    design.registers.extend(holder);
    format!("an {kind} clock gate (enable kept in the logic: {keeps_enable})")
}

pub fn gate(design: &mut Design, random: &mut Random) -> Option<String> {
    let demand = any_of(demands(design))?;
    Some(insert_gate(design, demand, Some(Trigger::latch(false)), random))
}

pub fn wrong_gate(design: &mut Design, random: &mut Random) -> Option<String> {
    let mut demands = demands(design);
    let mut demand = any_of(demands.clone())?;
    let mut holder = Some(Trigger::latch(false));
    let slip = match random.below(6) {
        0 => {
            demands.remove(random.pick(1..demands.len())?);
            demand = any_of(demands)?;
            "blocks a reset, load or shift"
        }
        1 => {
            demand = demand & !rare_condition(design, random);
            "stays shut in one state"
        }
        2 => {
            holder = Some(Trigger::edge(false));
            design.may_race = true;
            "samples on the falling edge"
        }
        3 => {
            holder = Some(Trigger::latch(true));
            design.may_race = true;
            "has its latch open in the wrong phase"
        }
        4 => {
            holder = None;
            design.may_race = true;
            "has no latch"
        }
        _ => {
            reclock(design, design.signal("clk") | !demand, false);
            design.may_race = true;
            // Without this, an input would race with the edge that it makes.
            let expressions = design.registers.iter_mut().flat_map(Register::expressions_mut);
            expressions.for_each(|expr| expr.substitute("en", &constant(1, 1)));
            return Some("an OR gate without a latch holds the clock high".into());
        }
    };
    Some(format!("{} that {slip}", insert_gate(design, demand, holder, random)))
}

pub fn invert(design: &mut Design, random: &mut Random) -> Option<String> {
    let inverters = random.below(3);
    let flips_edges = (inverters == 1) ^ (inverters == 0 || random.percent(25));
    let mut clock = design.signal("clk");
    for index in 0..inverters {
        clock = design.add_net(&format!("clk_{index}"), !clock);
    }
    reclock(design, clock, flips_edges);
    Some(format!("{inverters} inverters in the clock (other edge used: {flips_edges})"))
}
