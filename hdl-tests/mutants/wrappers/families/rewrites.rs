//! Edits that are meant to change nothing.

use super::Draft;

pub fn identity(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    let forms = ["(~(~@@))", "(@@ & @@)", "(@@ | 1'b0)", "(@@ ^ 1'b0)", "(@@ ? 1'b1 : 1'b0)"];
    let form = draft.random.one_of(&forms);
    draft.replace(bit, form)
}

pub fn buffer(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    draft.declare(draft.module, "wire copy;");
    draft.append(draft.module, &format!("buf added (copy, {});", draft.text_of(bit)));
    draft.replace(bit, "copy")
}

/// The circuit's own cells have to keep their names.
pub fn rename(draft: &mut Draft) -> Option<()> {
    let is_top = draft.module.name == draft.modules[0].name;
    let names = draft.module.instances.iter().map(|instance| instance.name);
    let name = draft.random.pick(names.filter(|name| !is_top || name.text.starts_with("bist_")))?;
    draft.replace(&[name], "renamed")
}

pub fn unused_logic(draft: &mut Draft) -> Option<()> {
    draft.module.width("clk")?;
    let bit = draft.bit()?;
    draft.declare(draft.module, "reg spare;");
    let item = format!("always @(posedge clk) spare <= spare ^ {};", draft.text_of(bit));
    draft.append(draft.module, &item);
    Some(())
}
