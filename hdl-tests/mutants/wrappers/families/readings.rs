//! Code that a simulator and synthesis read differently.

use super::{Draft, faults, rewrites, triggers};

/// Another family's edit, in one branch of an `ifdef.
pub fn conditional(draft: &mut Draft) -> Option<()> {
    let edits = [faults::inversion, faults::drop_term, faults::rewire, rewrites::identity];
    draft.random.one_of(&edits)(draft)?;
    let tests = ["ifdef SYNTHESIS", "ifndef SYNTHESIS", "ifndef SYNTHESIS", "ifdef __ICARUS__"];
    let test = draft.random.one_of(&tests);
    let (range, new) = &mut draft.changes[0];
    *new = format!("\n`{test}\n{new}\n`else\n{}\n`endif\n", &draft.text[range.clone()]);
    Some(())
}

pub fn skipped(draft: &mut Draft) -> Option<()> {
    let top = &draft.modules[0];
    let net = draft.random.pick(top.nets.iter().filter(|net| net.kind == "wire"))?.name;
    let items = [
        triggers::second_driver(draft)?,
        format!("always @(posedge done) force {net} = 0;"),
        "always @(posedge done) $display(\"done\");".into(),
    ];
    let item = draft.random.pick(items)?;
    draft.append(top, &format!("// synthesis translate_off\n{item}\n// synthesis translate_on"));
    Some(())
}

/// A bit passes a process whose list may be short, or a delay.
pub fn list_or_delay(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    let other = draft.bit()?;
    let value = draft.text_of(bit);
    let forms = [
        ("reg", format!("always @({}) late = {value};", other[0].text)),
        ("wire", format!("assign #{} late = {value};", draft.random.one_of(&[1, 900]))),
    ];
    let (kind, item) = draft.random.pick(forms)?;
    draft.declare(draft.module, &format!("{kind} late;"));
    draft.append(draft.module, &item);
    draft.replace(bit, "late")
}

/// Synthesis may take any value for an X, and never sees one in a comparison.
pub fn unknown(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    let forms =
        ["(@@ | 1'bx)", "(@@ & 1'bx)", "(@@ ? 1'b1 : 1'bz)", "(@@ === 1'b1)", "(@@ !== 1'bx)"];
    let form = draft.random.one_of(&forms);
    draft.replace(bit, form)
}

pub fn blocking(draft: &mut Draft) -> Option<()> {
    let arrow = draft.token(|text| text == "<=")?;
    draft.replace(&[arrow], "=")
}
