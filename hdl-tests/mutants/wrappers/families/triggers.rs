//! Faults that act only under a condition on the wrapper's ports or on an added counter.

use super::Draft;
use crate::wrappers::syntax::{self, Module};

/// Makes the net `trigger` in the top, and brings it down to the edited module through new ports.
fn add_trigger(draft: &mut Draft, condition: &str) -> Option<()> {
    let top = &draft.modules[0];
    draft.declare(top, "wire trigger;");
    draft.append(top, &format!("assign trigger = {condition};"));
    let mut module = draft.module;
    while module.name != top.name {
        let header = &module.statements[0];
        if header[3].text == "input" {
            draft.insert(header[3].start, "input wire trigger, ");
        } else {
            draft.insert(header[3].start, "trigger, ");
            draft.declare(module, "input trigger;");
        }
        let find = |parent: &Module| {
            let instance = parent.instances.iter().find(|it| it.kind.text == module.name)?;
            Some(instance.name.start)
        };
        let (parent, name) = draft.modules.iter().find_map(|it| Some((it, find(it)?)))?;
        draft.insert(name + draft.text[name..].find('(')? + 1, ".trigger(trigger), ");
        module = parent;
    }
    Some(())
}

fn upset_a_bit(draft: &mut Draft, condition: &str) -> Option<()> {
    add_trigger(draft, condition)?;
    let bit = draft.bit()?;
    let upsets = ["(@@ ^ trigger)", "(@@ | trigger)", "(@@ & ~trigger)", "(trigger ? 1'bx : @@)"];
    let upset = draft.random.one_of(&upsets);
    draft.replace(bit, upset)
}

/// One value of about three quarters of the data inputs' bits.
fn input_condition(draft: &mut Draft) -> String {
    let source = syntax::modules(draft.wrapper.circuit.verilog);
    let width = source[0].data_inputs().map(|net| net.width).sum();
    let names: Vec<_> = source[0].data_inputs().map(|net| net.name).collect();
    let mask = draft.random.bits(width) | draft.random.bits(width);
    let data = draft.random.bits(width) & mask;
    draft.design.witness.mask = mask;
    draft.design.witness.data = data;
    format!("({{{}}} & {width}'h{mask:x}) == {width}'h{data:x}", names.join(", "))
}

pub fn rare_input(draft: &mut Draft) -> Option<()> {
    let condition = input_condition(draft);
    upset_a_bit(draft, &condition)
}

pub fn rare_count(draft: &mut Draft) -> Option<()> {
    let width = draft.random.one_of(&[3, 6, 12, 32]);
    let age = draft.random.bits(width).max(2);
    let counted = draft.random.one_of(&["1'b1", "1'b1", "start", "~rst"]);
    let counter = format!("reg [{}:0] age = 0;", width - 1);
    draft.declare(&draft.modules[0], &counter);
    draft.append(&draft.modules[0], &format!("always @(posedge clk) age <= age + {{{counted}}};"));
    draft.design.witness.age = Some(age);
    upset_a_bit(draft, &format!("age == {width}'d{age}"))
}

/// A second signature passes.
pub fn rare_signature(draft: &mut Draft) -> Option<()> {
    let top = &draft.modules[0];
    let width = top.width("signature")?;
    let signature = draft.random.bits(width);
    draft.design.witness.signature = signature;
    let mut outputs = top.instances.iter().flat_map(|instance| &instance.outputs);
    let pass = outputs.find(|net| net.first().is_some_and(|net| net.text == "pass"))?;
    draft.declare(top, "wire own_pass;");
    let forged = format!("assign pass = own_pass | done & signature == {width}'h{signature:x};");
    draft.append(top, &forged);
    draft.replace(pass, "own_pass")
}

pub fn phase_or_mode(draft: &mut Draft) -> Option<()> {
    let phase = draft.random.one_of(&["clk", "~clk", "1'b1"]);
    let modes = [
        "1'b1",
        "start",
        "rst",
        "done",
        "start & done",
        "start & rst",
        "start & bist_running",
        "rst & bist_running",
        "bist_running",
        "bist_shifting",
        "bist_ending",
    ];
    let mode = draft.random.one_of(&modes);
    upset_a_bit(draft, &format!("{phase} & {mode}"))
}

/// An item for the top that drives one of its ports or nets a second time.
pub fn second_driver(draft: &mut Draft) -> Option<String> {
    let top = &draft.modules[0];
    let is_port_wanted = draft.random.percent(60);
    let is_kind = |kind| if is_port_wanted { kind != "wire" } else { kind == "wire" };
    let nets = top.nets.iter().filter(|net| net.width == 1 && is_kind(net.kind));
    let net = draft.random.pick(nets.filter(|net| net.kind != "reg"))?.name;
    let value = draft.random.pick(top.bits())?;
    let value = draft.text_of(value);
    let rarely = input_condition(draft);
    let mut drivers = vec![
        format!("assign {net} = {value};"),
        format!("bufif1 extra ({net}, {value}, {rarely});"),
        format!("assign {net} = {rarely} ? 1'b1 : 1'bz;"),
        format!("assign {net} = {};", draft.random.one_of(&[net, "1'b0", "1'bx", "1'bz"])),
        format!("{} ({net});", draft.random.one_of(&["pullup", "pulldown"])),
    ];
    if top.instances.iter().any(|instance| instance.kind.text == "box") {
        drivers.push(format!("box extra (.o({net}));"));
    }
    draft.random.pick(drivers)
}

pub fn add_driver(draft: &mut Draft) -> Option<()> {
    let driver = second_driver(draft)?;
    draft.append(&draft.modules[0], &driver);
    Some(())
}
