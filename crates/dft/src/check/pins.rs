//! What each pin of the circuit must see. This starts from the plan, not from the insertion.

use std::collections::{HashMap, HashSet};

use mlca_base::error::Result;
use mlca_generator::math::logic::Logic;
use mlca_netlist::library::Active;
use mlca_netlist::netlist::{Instance, Signal};
use mlca_netlist::scan::Role;
use mlca_netlist::xag::Literal;

use super::machine::{Cause, Register};
use super::model::{Cell, Model};
use super::proof::Prover;
use crate::Plan;
use crate::architecture::{Domain, Step};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Functional,
    Test(Step),
}

pub struct Expected<'a> {
    plan: &'a Plan<'a>,
    model: &'a Model,
    mode: Mode,
    /// The nets that the test drives, with what it gives in a capture.
    patterns: HashMap<Signal, Literal>,
    domains: HashMap<usize, Domain>,
    guarded: HashSet<(usize, usize)>,
}

impl<'a> Expected<'a> {
    pub fn new(plan: &'a Plan<'a>, model: &'a Model, mode: Mode) -> Self {
        let inputs = Vec::from_iter(plan.design.view.driven.keys().map(|&net| Signal::Net(net)));
        let driven = plan.driven.iter().map(|&input| inputs[input]);
        Self {
            plan,
            model,
            mode,
            patterns: driven.zip(model.patterns.iter().copied()).collect(),
            domains: plan.scan.links.iter().map(|link| (link.instance, link.domain)).collect(),
            guarded: plan.safety.guards.iter().map(|guard| (guard.instance, guard.pin)).collect(),
        }
    }

    /// A net, as the tested logic reads it in a capture.
    pub fn captured(&self, net: Signal) -> Literal {
        self.patterns.get(&net).copied().or(self.model.net(net)).unwrap_or(Literal::FALSE)
    }

    /// A net, after any reset that the step asserts.
    fn with_resets(&self, net: Signal, step: Step) -> Option<Literal> {
        match self.plan.safety.resets.iter().find(|reset| reset.input == net) {
            Some(reset) if step == Step::Reset => Some(Literal::FALSE.inverted_if(reset.level)),
            _ => self.model.net(net),
        }
    }

    /// `None` where the pin may see anything.
    fn pin(&self, instance: usize, pin: usize) -> Option<Literal> {
        let design = self.plan.design;
        let net = design.netlist.instances[instance].nets[pin];
        let Mode::Test(step) = self.mode else { return self.model.net(net) };
        if self.guarded.contains(&(instance, pin)) {
            return None;
        }
        let is_closing = matches!(step, Step::Reset | Step::Wait);
        match design.view.role(&design.netlist, instance, pin) {
            Role::Data if step == Step::Capture => Some(self.captured(net)),
            Role::Data if !is_closing => None,
            // An input without a channel reaches nothing that is observed.
            Role::Data if !self.patterns.contains_key(&net) => self.model.net(net),
            Role::Asynchronous(is_low) if !is_closing => Some(Literal::FALSE.inverted_if(is_low)),
            Role::Clock => match self.domains[&instance] {
                Domain::Test => self.model.net(net),
                Domain::Other { is_falling, .. } => {
                    Some(self.model.own.clock.inverted_if(is_falling))
                }
            },
            Role::Data | Role::Asynchronous(_) | Role::ClockNetwork | Role::Boundary => {
                self.with_resets(net, step)
            }
        }
    }

    fn is_shifting(&self) -> bool {
        matches!(self.mode, Mode::Test(Step::FirstLoad | Step::Load))
    }
}

impl Prover<'_> {
    pub fn pins(&mut self, expected: &Expected) -> Result<()> {
        let instances = &self.plan.design.netlist.instances;
        for (index, (instance, cell)) in instances.iter().zip(&self.model.cells).enumerate() {
            match cell {
                Cell::Register(actual) => {
                    self.register(instance, actual, |pin| expected.pin(index, pin))?
                }
                Cell::Instance { pins, scan_enable } => {
                    for pin in instance.cell.inputs() {
                        if let Some(wanted) = expected.pin(index, pin) {
                            self.require(pins[pin], wanted, || {
                                format!("`{}` differs", instance.label(pin))
                            })?;
                        }
                    }
                    if let Some(enable) = *scan_enable
                        && !expected.is_shifting()
                    {
                        self.require(enable, Literal::FALSE, || {
                            format!("`{}` can shift", instance.name)
                        })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// An `always` block has no pins, so what it does is compared. An open pin reads as inactive.
    fn register(
        &mut self,
        instance: &Instance,
        actual: &Register,
        pin: impl Fn(usize) -> Option<Literal>,
    ) -> Result<()> {
        let Some(element) = instance.cell.element() else { return Ok(()) };
        let active = |it: Active| Some(pin(it.pin)?.inverted_if(it.is_low));
        let data = pin(Model::REGISTER_DATA);
        let mut levels = Vec::new();
        let mut pairs = Vec::new();
        match (actual.edge, active(element.clock).zip(data)) {
            (Some(edge), _) => {
                pairs.extend(active(element.clock).map(|clock| (edge.by, clock)));
                pairs.extend(data.map(|data| (edge.value, data)));
            }
            (None, Some((by, value))) => levels.push(Cause { by, value }),
            (None, None) => return Ok(()),
        }
        for (control, value) in [(element.preset, Literal::TRUE), (element.clear, Literal::FALSE)] {
            levels.extend(control.and_then(active).map(|by| Cause { by, value }));
        }
        // What the levels make of a 0 and of a 1.
        for held in [Literal::FALSE, Literal::TRUE] {
            let mut outcome = |levels: &[Cause]| {
                levels.iter().fold(held, |held, level| self.xag.select(level.by, level.value, held))
            };
            pairs.push((outcome(&actual.levels), outcome(&levels)));
        }
        let model = self.model;
        for (found, wanted) in pairs {
            self.require(found, wanted, || {
                format!("`{}` differs", model.labels[&actual.held.node()])
            })?;
        }
        Ok(())
    }
}
