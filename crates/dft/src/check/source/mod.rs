//! The wrapper on disk against the user's own files.
//!
//! The other checks compare it with the plan, which came from the same reading and synthesis as the
//! wrapper did. Here neither is used: `equivalence` takes the source as Yosys elaborates it, and
//! `lockstep` as Icarus runs it.

mod boundary;
mod drivers;
mod equivalence;
mod lockstep;
mod namesakes;
mod rails;
mod stimulus;

use std::collections::{HashMap, HashSet};

use equivalence::{Equivalence, Failure};
use lockstep::Agreement;
use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_generator::design::Family;
use mlca_netlist::library::Behaviour;
use mlca_netlist::netlist::{Instance, MEMORIES, Netlist, Origin, Signal};
use mlca_netlist::{UsualTop, more_cell_models};
use mlca_tools::rtl_text::Format;
use mlca_tools::{Loaded, Rtl, Tool, Workspace};
use stimulus::Stimulus;

use super::{Check, Checked};

const CURE: &str = "if `mlca bist` makes this wrapper again, write that part of the source in another way, and please report it";

/// A design in a workspace of its own.
struct Side {
    workspace: Workspace,
    rtl: Rtl,
    netlist: Netlist,
}

fn differs(how: String) -> Error {
    Error::failed(format!("the wrapper does not do what the source does: {how}"), CURE)
}

impl Side {
    fn read(workspace: Workspace, rtl: Rtl, opaque: &str) -> Result<Self> {
        let netlist = Netlist::elaborate_as_written(&workspace, &rtl, opaque)?;
        Ok(Self { workspace, rtl, netlist })
    }

    fn undefined_modules(&self) -> HashSet<&str> {
        let undefined = self.netlist.instances.iter().filter(|it| !it.cell.is_defined);
        undefined.map(|it| it.cell.name.as_str()).collect()
    }
}

impl Check<'_> {
    pub(super) fn compare_with_source(&self, checked: &mut Checked) -> Result<()> {
        if self.wrapper.plan.design.netlist.origin == Origin::Bench {
            checked.assumes.push("that mlca reads the .bench file as it is meant".to_owned());
            return Ok(());
        }
        let memories = self.wrapper.module_name("memories");
        let workspace = Workspace::new(self.time_limit)?;
        let written = self.source.read(&workspace, UsualTop::Deepest)?;
        if written.language.family() == Family::Vhdl {
            checked
                .assumes
                .push("that GHDL translates the source as a simulator reads it".to_owned());
        }
        for path in &self.source.files {
            if matches!(
                Format::of(path, &Loaded::read(path)?.bytes)?,
                Format::Blif | Format::Aiger | Format::Bench
            ) {
                checked.assumes.push(format!("that mlca reads {} as it is meant", path.display()));
            }
        }
        let rtl = written.into_verilog(&workspace)?.with_cells();
        let source = self.with_all_cells(Side::read(workspace, rtl, &memories)?, &memories)?;
        let workspace = Workspace::new(self.time_limit)?;
        let rtl = self
            .wrapper_input()
            .read(&workspace, UsualTop::Named(&self.wrapper.top.name))?
            .with_cells();
        let file = Side::read(workspace, rtl, &memories)?;

        let undefined = self.prove_equal(&source, &file, checked)?;
        self.run_in_lockstep(&source, &file, &undefined, checked)
    }

    /// A cell that a macro names is only seen once the source is elaborated.
    fn with_all_cells(&self, mut source: Side, memories: &str) -> Result<Side> {
        let (Some(path), Some(library)) = (&self.source.liberty, &self.wrapper.plan.design.library)
        else {
            return Ok(source);
        };
        let undefined = source.undefined_modules();
        let cells = Vec::from_iter(library.names().filter(|name| undefined.contains(name)));
        if cells.is_empty() {
            return Ok(source);
        }
        let models = more_cell_models(&source.workspace, path, &cells)?;
        source.rtl.sources.push(models);
        Side::read(source.workspace, source.rtl, memories)
    }

    /// Returns the ports' bits that the source leaves undefined.
    fn prove_equal(
        &self,
        source: &Side,
        file: &Side,
        checked: &mut Checked,
    ) -> Result<HashSet<String>> {
        let Equivalence { undecided, unread, undefined, registers } =
            match equivalence::compare(self.wrapper, &source.netlist, &file.netlist) {
                Ok(equivalence) => equivalence,
                Err(Failure::Differs(how)) => return Err(differs(how)),
                Err(Failure::Unreadable(what)) => {
                    checked
                        .not_shown
                        .push(format!("a proof against the source, since there is {what}"));
                    return Ok(HashSet::new());
                }
            };
        let mut finding = format!(
            "its outputs, boxes and {registers} flip-flops do the same, for all states and inputs"
        );
        if !undecided.is_empty() {
            checked.not_shown.push(format!(
                "a proof against the source for the hardest logic, such as {}",
                undecided.join(", ")
            ));
        }
        if !unread.is_empty() {
            let names = joined(unread.iter().map(|name| format!("`{name}`")), ", ");
            checked
                .not_shown
                .push(format!("a proof against the source for {names} and what depends on it"));
        }
        if !undecided.is_empty() || !unread.is_empty() {
            finding += ", apart from what is not shown";
        }
        if self.wrapper.plan.design.netlist.loses_initial_values {
            checked.assumes.push("that the circuit does not need its power-up values".to_owned());
        }
        checked.findings.push(("source", finding));
        Ok(undefined)
    }

    fn run_in_lockstep(
        &self,
        source: &Side,
        file: &Side,
        undefined: &HashSet<String>,
        checked: &mut Checked,
    ) -> Result<()> {
        let wrapper = self.wrapper;
        let mut skip = |why: String| {
            checked
                .assumes
                .push(format!("that Yosys reads the source as a simulator does, since {why}"));
            Ok(())
        };
        if Tool::ICARUS.locate().is_err() {
            return skip("Icarus Verilog is not installed".to_owned());
        }
        let stimulus = Stimulus::new(wrapper);
        let simulate = |side: &Side, ports| {
            let undefined = side.undefined_modules();
            let is_missing = |it: &Instance| {
                it.cell.name != MEMORIES && undefined.contains(it.cell.name.as_str())
            };
            lockstep::simulate(
                &side.workspace,
                &side.rtl,
                wrapper,
                ports,
                &stimulus,
                &lockstep::stubs(wrapper, is_missing),
            )
        };
        let Ok(expected) = simulate(source, &wrapper.plan.design.netlist.ports) else {
            return skip("Icarus cannot run the source".to_owned());
        };
        let actual = simulate(file, &wrapper.top.ports)
            .map_err(|error| differs(format!("Icarus runs the source, but {error}")))?;
        match lockstep::compare(wrapper, &stimulus, [&expected, &actual], undefined) {
            Agreement::Agrees(0) => return skip("its outputs stay unknown in Icarus".to_owned()),
            Agreement::Agrees(values) => {
                let rounds = stimulus.rounds;
                checked.findings.push((
                    "lockstep",
                    format!(
                        "{values} output values in {rounds} clocks are the source's, in Icarus"
                    ),
                ));
            }
            Agreement::Differs(how) if self.can_glitch() => {
                checked.not_shown.push(format!(
                    "that a glitch on a latch, a gated clock or a reset is why {how}"
                ));
            }
            Agreement::Differs(how) => return Err(differs(how)),
        }
        Ok(())
    }

    /// Whether logic with several inputs makes a clock, a reset or a latch's enable. Equal logic
    /// in another form can then give a pulse of no length.
    fn can_glitch(&self) -> bool {
        let netlist = &self.wrapper.plan.design.netlist;
        let mut gates = HashMap::new();
        for gate in
            netlist.instances.iter().filter(|it| matches!(it.cell.behaviour, Behaviour::Gate))
        {
            gates.extend(gate.driven().map(|(_, net)| (net, gate)));
        }
        let is_computed = |mut signal: Signal| {
            while let Some(gate) = signal.net().and_then(|net| gates.get(&net)) {
                match Vec::from_iter(gate.cell.inputs())[..] {
                    [only] => signal = gate.nets[only],
                    ref inputs => return !inputs.is_empty(),
                }
            }
            false
        };
        netlist.instances.iter().any(|instance| {
            let Some(element) = instance.cell.element() else { return false };
            element
                .asynchronous()
                .chain([element.clock])
                .any(|it| is_computed(instance.nets[it.pin]))
        })
    }
}
