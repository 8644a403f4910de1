//! The proof that from reset, whatever the inputs and the clock do, the ports are the model's.

mod claim;
mod counterexample;
mod hardware;
mod reached;

use std::collections::HashSet;
use std::time::Duration;

use claim::{Claim, Granted};
use hardware::Hardware;
use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_generator::design::reference::Behaviour;
use mlca_generator::math::logic::Logic;
use mlca_netlist::induction::{self, Certificate, Checked, Invariant, Outcome, Step};
use mlca_netlist::netlist::Netlist;
use mlca_netlist::sat;
use mlca_netlist::xag::Literal;
use mlca_tools::Workspace;

use super::Failure;
use super::ports::Connections;

const LENIENT: Granted = Granted { power_up: true, races: true };

pub enum Proof {
    Holds(Caveats),
    /// A longer search might still decide.
    Undecided(Error),
}

#[derive(Default)]
pub struct Caveats {
    pub assumes: Vec<String>,
    pub not_shown: Vec<String>,
}

pub struct Prover<'a> {
    behaviour: &'a Behaviour<'a>,
    connections: &'a Connections,
    workspace: &'a Workspace,
    hardware: Hardware,
}

pub fn unprovable(why: impl std::fmt::Display, cure: &str) -> Error {
    let help = format!("{cure}, or check lockstep alone with --quick");
    Error::unestablished(format!("the RTL cannot be proved: {why}"), help)
}

impl<'a> Prover<'a> {
    pub fn new(
        behaviour: &'a Behaviour<'a>,
        connections: &'a Connections,
        workspace: &'a Workspace,
        netlist: Netlist,
    ) -> Result<Self> {
        let hardware = Hardware::new(netlist, behaviour.layout, connections)
            .map_err(|why| unprovable(why, "change that"))?;
        Ok(Self { behaviour, connections, workspace, hardware })
    }

    /// Only a fault that survives every favourable assumption is a failure. A proof then drops
    /// each assumption that it can.
    pub fn prove(&self, search_time: Duration) -> Result<Proof, Failure> {
        let attempt = |granted| {
            let claim = Claim::new(&self.hardware, self.behaviour, self.connections, granted)
                .map_err(|why| unprovable(why, "change that"))?;
            let outcome =
                induction::prove(&claim.system, &|step| self.is_reached(&claim, step), search_time);
            Ok::<_, Error>((claim, outcome))
        };
        let (mut claim, outcome) = attempt(LENIENT)?;
        let mut certificate = match outcome {
            Outcome::Proved(certificate) => certificate,
            Outcome::Refuted(run) => {
                return Err(counterexample::in_run(self.behaviour.layout, &claim, &run).into());
            }
            Outcome::Inevitable(steps) => {
                return Err(
                    counterexample::from_state(self.behaviour.layout, &claim, &steps).into()
                );
            }
            Outcome::Undecided(invariant) => {
                return Ok(Proof::Undecided(self.undecided(&claim, &invariant)));
            }
        };
        if let Some(net) = claim.racing {
            (claim, certificate) = match attempt(Granted { races: false, ..LENIENT })? {
                (claim, Outcome::Proved(certificate)) => (claim, certificate),
                _ => {
                    let name = self.hardware.netlist.name_of(net);
                    let why = format!(
                        "the data of {name} changes at its own clock edge, which is a race"
                    );
                    return Ok(Proof::Undecided(unprovable(why, "keep clocks out of the data")));
                }
            };
        }
        let mut caveats = Caveats::default();
        let storage = self.hardware.cone.storage.iter().map(|(net, _)| *net);
        let mut with_values = Vec::from_iter(
            storage.filter(|net| self.hardware.netlist.initial_values.contains_key(net)),
        );
        if !with_values.is_empty() && self.behaviour.design.reset.port().is_some() {
            if let (stricter, Outcome::Proved(proof)) =
                attempt(Granted { power_up: false, races: false })?
            {
                (claim, certificate) = (stricter, proof);
            } else {
                let hidden: Vec<_> =
                    self.hardware.hidden().filter(|net| with_values.contains(net)).collect();
                with_values = if hidden.is_empty() { with_values } else { hidden };
                caveats.assumes.push(format!("the power-up value of {}", self.names(&with_values)));
            }
        }
        self.confirm(&certificate)?;
        if !self.recovers(claim, &certificate.invariant)? {
            caveats.not_shown.push("recovery from the lock-up state".to_owned());
        }
        Ok(Proof::Holds(caveats))
    }

    /// A second solver answers the same questions.
    fn confirm(&self, certificate: &Certificate) -> Result<()> {
        match sat::find_fault(self.workspace, &certificate.xag, &certificate.impossible)? {
            None => Ok(()),
            Some(_) => Err(Error::internal("Yosys does not confirm the proof")),
        }
    }

    /// Recovery is for upsets, so it is checked even where no input leads to the lock-up state.
    fn recovers(&self, mut claim: Claim, invariant: &Invariant) -> Result<bool, Failure> {
        let design = self.behaviour.design;
        if design.recover.is_none() {
            return Ok(true);
        }
        let Some(lockup) = reached::unreached_lockup(design) else {
            return Ok(true);
        };
        let xag = &mut claim.system.xag;
        for (transition, seen) in claim.system.transitions.iter_mut().zip(&claim.observations) {
            let state = &seen.before[..lockup.width()];
            let lockup = xag.word(&lockup);
            let shown = self.behaviour.outputs(xag, state, &seen.inputs_before);
            transition.facts =
                vec![xag.equal(state, &lockup), xag.equal(state, &shown[..state.len()])];
            if !Claim::is_running(transition) {
                transition.guard = Literal::FALSE;
            }
        }
        let copies = invariant.copies(&claim.system);
        let steps = match induction::check(&claim.system, &copies) {
            Checked::Holds(certificate) => return Ok(self.confirm(&certificate).map(|()| true)?),
            Checked::Fails(steps) => steps,
            Checked::TooHard => Vec::new(),
        };
        match steps.chunks(1).find(|step| induction::is_inevitable(&claim.system, &copies, step)) {
            Some(step) => {
                Err(counterexample::from_state(self.behaviour.layout, &claim, step).into())
            }
            None => Ok(false),
        }
    }

    fn is_reached(&self, claim: &Claim, step: &Step) -> bool {
        let design = self.behaviour.design;
        let before = &claim.observations[step.transition].before[..design.width()];
        Claim::is_running(&claim.system.transitions[step.transition])
            && reached::is_reached(
                design,
                &counterexample::bits(before, &claim.system.values(step)),
            )
    }

    fn undecided(&self, claim: &Claim, invariant: &Invariant) -> Error {
        let storage = &self.hardware.cone.storage;
        let first = claim.system.state.len() - storage.len();
        let locals = claim.system.transitions.iter().filter(|each| Claim::is_running(each));
        let explained: HashSet<_> = (locals.flat_map(|each| &invariant.0[each.from].definitions))
            .filter_map(|definition| Some(storage[definition.bit.checked_sub(first)?].0))
            .collect();
        let hidden: Vec<_> =
            self.hardware.hidden().filter(|net| !explained.contains(net)).collect();
        let why = if hidden.is_empty() {
            "it may differ from the automaton in some state, and no run was found that gets there"
                .to_owned()
        } else {
            format!(
                "for some values of {}, which `state` does not show, it differs from the automaton, \
                 and those values were neither reached nor ruled out",
                self.names(&hidden)
            )
        };
        unprovable(why, "raise --time-limit, of which the search gets a twentieth")
    }

    /// The first few registers that these nets belong to.
    fn names(&self, nets: &[u32]) -> String {
        let all = self.hardware.netlist.net_names();
        let register = |net| {
            all.get(net)
                .and_then(|name| name.rsplit_once('[').map_or(Some(&name[..]), |pair| Some(pair.0)))
        };
        let names = indexmap::IndexSet::<_>::from_iter(nets.iter().filter_map(register));
        let more = if names.len() > 3 { " and others" } else { "" };
        if names.is_empty() {
            "unnamed flip-flops".to_owned()
        } else {
            joined(names.iter().take(3).map(|name| format!("`{name}`")), ", ") + more
        }
    }
}
