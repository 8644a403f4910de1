//! Source text that a simulator may read differently from synthesis, in states that the lockstep
//! run is too short to meet.

use mlca_base::decode::decode;
use mlca_base::error::{ErrorKind, Result};
use mlca_base::text::joined;
use mlca_generator::design::Family;
use mlca_netlist::PortOptions;
use mlca_netlist::netlist::Netlist;
use mlca_tools::rtl_text::{Edits, Tokens, Unlisted, verilog, vhdl};
use mlca_tools::yosys::LIBERTY_COPY;
use mlca_tools::{Dialect, Rtl, Workspace, verilator};

use super::hardware::Hardware;

pub const WIDE_INDEX: &str = "a write past the end of an array does nothing; an index is wider \
                              than its array needs, and some tools wrap it";
const OTHER_LOGIC: &str =
    "a tool's macro, translate_off or a case pragma may give a simulator other logic";
const UNREAD_CODE: &str = "the code that it skips was not analysed";
const SIMULATED_FILE: &str = "as-simulated.v";

/// Each way in which the two may differ. `written` is the RTL before any translation.
pub fn differences(
    workspace: &Workspace,
    written: &Rtl,
    hardware: &Hardware,
    ports: &PortOptions,
) -> Result<Vec<String>> {
    match written.language.family() {
        Family::Vhdl => in_vhdl(workspace, written),
        Family::Verilog if written.dialect == Dialect::Generated => Ok(Vec::new()),
        Family::Verilog => in_verilog(workspace, &written.clone().with_cells(), hardware, ports),
    }
}

fn in_vhdl(workspace: &Workspace, rtl: &Rtl) -> Result<Vec<String>> {
    let texts = rtl.sources.iter().map(|source| workspace.read_text(&source.copy));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let mut differences = Vec::new();
    if texts.iter().any(|text| vhdl::depends_on_the_tool(text)) {
        differences.push(UNREAD_CODE.to_owned());
    }
    differences.extend(texts.iter().find_map(|text| vhdl::unlisted(text)).map(short_list));
    Ok(differences)
}

fn in_verilog(
    workspace: &Workspace,
    rtl: &Rtl,
    hardware: &Hardware,
    ports: &PortOptions,
) -> Result<Vec<String>> {
    let mut sources = workspace.sources().all();
    sources.retain(|source| !source.copy.starts_with(LIBERTY_COPY));
    let texts = sources.iter().map(|source| Ok(decode(&workspace.read(&source.copy)?)));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let may_differ = texts
        .iter()
        .any(|text| verilog::depends_on_the_tool(text) || without_case_pragmas(text) != *text);
    if !may_differ && !texts.iter().any(|text| verilog::has_explicit_lists(text)) {
        return Ok(Vec::new());
    }
    let text = match verilator::preprocess(workspace, &rtl.sources) {
        Err(error) if error.kind() == ErrorKind::BadInput => {
            return Ok(vec![UNREAD_CODE.to_owned()]);
        }
        text => text?,
    };
    let mut differences = Vec::new();
    if may_differ {
        match as_simulated(workspace, rtl, &text, ports) {
            Ok(simulated) if is_the_same(hardware, &simulated) => {}
            Ok(_) => differences.push(OTHER_LOGIC.to_owned()),
            Err(_) => differences.push(UNREAD_CODE.to_owned()),
        }
    }
    differences.extend(verilog::unlisted(&text, &rtl.top).map(short_list));
    Ok(differences)
}

fn short_list(Unlisted { signal, list }: Unlisted) -> String {
    let list = joined(list.split_whitespace(), " ");
    format!("`{list}` leaves out `{signal}`, so a simulator may differ")
}

/// The machine in a simulator's preprocessed text. Such code often has what Yosys cannot follow.
fn as_simulated(
    workspace: &Workspace,
    rtl: &Rtl,
    text: &str,
    ports: &PortOptions,
) -> Result<Hardware> {
    workspace.write(SIMULATED_FILE, without_case_pragmas(&verilog::logic_of(text, &rtl.top)))?;
    let whole = Rtl { dialect: rtl.dialect, ..Rtl::generated(SIMULATED_FILE, &rtl.top) };
    Hardware::new(&Netlist::elaborate(workspace, &whole)?, ports, rtl.has_records)
}

/// A simulator takes the first branch that matches, whatever synthesis was promised.
fn without_case_pragmas(text: &str) -> String {
    let tokens = Tokens::verilog(text);
    let mut edits = Edits::default();
    for index in tokens.all() {
        if matches!(&tokens[index], "unique" | "unique0" | "priority")
            && matches!(&tokens[index + 1], "case" | "casex" | "casez")
        {
            edits.replace(tokens.span(index..index + 1), "");
        }
    }
    edits.apply(text).replace("parallel_case", "parallel_off").replace("full_case", "full_off")
}

/// Whether both are proved to have the same next state and outputs, in every state.
fn is_the_same(ours: &Hardware, theirs: &Hardware) -> bool {
    let names = |it: &Hardware| Vec::from_iter(it.flops.iter().map(|flop| flop.name.clone()));
    let roots = |it: &Hardware| [&it.machine.next[..], &it.machine.outputs].concat();
    let sizes = |it: &Hardware| {
        (it.clock, it.machine.inputs.clone(), it.machine.variables, it.machine.outputs.len())
    };
    names(ours) == names(theirs)
        && sizes(ours) == sizes(theirs)
        && ours.power_up == theirs.power_up
        && ours.machine.matches(&roots(ours), &theirs.machine, &roots(theirs))
}
