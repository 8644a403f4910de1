//! The steps in their order, and the period that the parts add up to.

use super::pins::Port;
use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::binary::Class;
use mlca_generator::design::Family;
use mlca_generator::math::algebra::{Poly, Verdict};
use mlca_netlist::UsualTop;

use mlca_netlist::netlist::Netlist;
use mlca_tools::{Tool, Workspace};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::describe::{describe, is_maximal};
use super::hardware::Hardware;
use super::inputs::Held;
use super::part::{Cycle, Part};
use super::report::{Findings, OutputReport, Request};
use super::start::Start;
use super::state::State;
use super::walk::Budget;
use super::{assumptions, influence, lockstep, outputs, readings};
use crate::verify::Evidence;

const ROLES: [&str; 6] = ["clk", "rst", "rst_n", "en", "load", "state"];

struct Run<'a> {
    request: &'a Request,
    progress: &'a dyn Progress,
    found: Findings,
}

pub fn find_period(request: &Request, progress: &dyn Progress) -> Findings {
    let mut run = Run { request, progress, found: Findings::default() };
    let outcome = Workspace::new(request.time_limit).and_then(|workspace| {
        let outcome = run.all_steps(&workspace);
        run.found.sources = workspace.sources().all();
        outcome
    });
    Findings { error: outcome.err(), ..run.found }
}

impl Run<'_> {
    fn all_steps(&mut self, workspace: &Workspace) -> Result<()> {
        let request = self.request;
        request.ports.check_roles(&ROLES)?;
        let rtl = request.rtl.read(workspace, UsualTop::Root)?;
        [Tool::YOSYS, Tool::VERILATOR, Tool::CXX]
            .iter()
            .try_for_each(|tool| tool.locate().map(drop))?;
        (self.found.top, self.found.has_cells) = (Some(rtl.top.clone()), rtl.cells.is_some());
        let ports = match rtl.language.family() {
            Family::Verilog => request.ports.clone(),
            Family::Vhdl => request.ports.clone().in_lower_case(),
        };

        let written = rtl.clone();
        let rtl = rtl.into_verilog(workspace)?.with_cells();
        let hardware =
            Hardware::new(&Netlist::elaborate(workspace, &rtl)?, &ports, rtl.has_records)?;
        let mut held = Held::new(&hardware, &ports)?;
        let start = Start::new(&hardware, &held, &ports, request.power_up)?;
        let state = State::new(&hardware, &held, &start).and_then(|state| {
            influence::examine(&hardware, &mut held, &start, &state).map(|()| state)
        });
        self.found.assume_inputs(&hardware, &held, &start);
        let state = state?;
        self.found.assume_state(&hardware, &start, &state);
        self.found.settled = assumptions::settled(&hardware, &state);
        for difference in readings::differences(workspace, &written, &hardware, &ports)? {
            self.found.assume_reading(&difference);
        }

        let (parts, simulated) = std::thread::scope(|scope| {
            let thread = scope.spawn(|| {
                lockstep::simulate(workspace, &rtl, &hardware, &held, &start, request.power_up)
            });
            let parts = state
                .parts
                .iter()
                .map(|members| Part::new(&hardware, &state, members))
                .collect::<Result<Vec<_>>>();
            (
                parts,
                thread
                    .join()
                    .unwrap_or_else(|_| Err(Error::internal("the simulation's thread died"))),
            )
        });
        let parts = parts?;
        let simulated = simulated?;
        self.found.clocks = simulated.compare(&hardware, &start, &state, &parts)? as u64;
        self.found.is_translated = simulated.is_translated;
        if simulated.has_wide_index {
            self.found.assumptions.push(("reading", readings::WIDE_INDEX.to_owned()));
        }

        let budget = Budget::new(request.budget);
        let cycles = Vec::from_iter(
            parts
                .iter()
                .map(|part| part.cycle(&request.factors, &budget, workspace, self.progress)),
        );
        self.describe_parts(&state, &parts, &cycles);
        let cycles = cycles.into_iter().collect::<Result<Vec<_>>>()?;
        let period = self.add_up(&state, &cycles);
        let parts = Vec::from_iter(parts.iter().zip(&cycles));
        let ports = hardware.observed.iter().map(|&port| &hardware.pins.outputs[port]);
        let periods = outputs::periods(
            &state,
            &parts,
            &Vec::from_iter(ports.clone().map(Port::phases)),
            &period,
            &request.factors,
        );
        let known = periods.iter().flatten().fold(BigUint::one(), |all, each| all.lcm(each));
        self.found.output_period = (known == period || !periods.contains(&None)).then_some(known);
        self.found.outputs = ports
            .zip(periods)
            .map(|(port, period)| OutputReport { name: port.name.clone(), period })
            .collect();
        Ok(())
    }

    fn describe_parts(&mut self, state: &State, parts: &[Part], cycles: &[Result<Cycle>]) {
        let found = &mut self.found;
        let table = &self.request.factors;
        found.parts = parts
            .iter()
            .zip(cycles)
            .map(|(part, cycle)| describe(part, &state.spare, cycle.as_ref().ok(), table))
            .collect();
        found.state_bits = Some(parts.iter().map(|part| part.flops.len()).sum());
        found.class =
            Some(found.parts.iter().map(|part| part.class).max().unwrap_or(Class::Linear));
        let product =
            parts.iter().try_fold(Poly::one(), |all, part| Some(&all * part.polynomial.as_ref()?));
        found.polynomial = product.map(|polynomial| polynomial.to_string());
        // The periods of two parts never multiply to all the states but one.
        (found.maximal, found.rules) = match &found.parts[..] {
            [only] => (Some(only.maximal), only.variant.rules.clone()),
            _ => (Some(Verdict::No), None),
        };
    }

    fn add_up(&mut self, state: &State, cycles: &[Cycle]) -> BigUint {
        let found = &mut self.found;
        let period = cycles.iter().fold(BigUint::one(), |all, cycle| all.lcm(&cycle.period()));
        let bits = found.state_bits.unwrap_or(0);
        debug_assert_eq!(is_maximal(&period, bits), found.maximal == Some(Verdict::Yes));
        let longest = cycles
            .iter()
            .try_fold(BigUint::ZERO, |longest, cycle| Some(cycle.tail()?.max(longest)));
        found.tail = longest.map(|tail| tail + state.lead_in);
        let is_walked = cycles.iter().any(|cycle| matches!(cycle, Cycle::Walked(_)));
        found.evidence = Some(if is_walked { Evidence::Walked } else { Evidence::Proved });
        let spare_digits = period.bits().saturating_sub(64);
        found.fraction = (&period >> spare_digits)
            .to_f64()
            .map(|top| top * (spare_digits as f64 - bits as f64).exp2());
        found.period.insert(period).clone()
    }
}
