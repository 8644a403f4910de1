//! AIGER 1.9, in ASCII and in binary.

mod syntax;

use foldhash::HashMap;
use mlca_base::decode::decode;
use mlca_base::error::Result;
use syntax::{Aig, Entry};

use super::File;
use super::network::{Cover, Driver, Latch, Net, Network, Trigger};

pub fn read(file: &str, bytes: &[u8]) -> Result<Network> {
    let file = File(file);
    let aig = if bytes.starts_with(b"aig") {
        syntax::parse(file, bytes)?
    } else {
        syntax::parse(file, decode(bytes).as_bytes())?
    };
    let mut builder = Builder { file, network: Network::default(), nets: HashMap::default() };
    builder.build(&aig)?;
    builder.network.finish(file)
}

struct Builder<'a> {
    file: File<'a>,
    network: Network,
    /// By variable.
    nets: HashMap<u32, Net>,
}

impl Builder<'_> {
    /// Ports get their nets first, so that they keep their names.
    fn build(&mut self, aig: &Aig) -> Result<()> {
        for input in &aig.inputs {
            let net = self.define(input.literal, &input.name, input.line)?;
            self.network.drive(net, Driver::Input, self.file, input.line)?;
            self.network.inputs.push(net);
        }
        let latches = HashMap::from_iter(aig.latches.iter().map(|it| (it.held.literal, &it.held)));
        let mut buffered = Vec::new();
        for output in &aig.outputs {
            let net = self.network.add_net(&output.name, output.line);
            self.network.outputs.push(net);
            let is_the_latch = |held: &&Entry| held.name.split(' ').any(|it| it == output.name);
            if latches.get(&output.literal).is_some_and(is_the_latch)
                && !self.nets.contains_key(&(output.literal / 2))
            {
                self.nets.insert(output.literal / 2, net);
            } else {
                buffered.push((net, output));
            }
        }
        for held in aig.latches.iter().map(|latch| &latch.held) {
            if !self.nets.contains_key(&(held.literal / 2)) {
                // Yosys lists all the names of a latch.
                let name = held.name.split(' ').next().unwrap_or_default();
                self.define(held.literal, name, held.line)?;
            }
        }
        for and in &aig.ands {
            self.define(and.output, "", and.line)?;
        }
        for and in &aig.ands {
            let net = self.nets[&(and.output / 2)];
            self.drive_with_product(net, &and.inputs, and.line)?;
        }
        for (net, output) in buffered {
            self.drive_with_product(net, &[output.literal], output.line)?;
        }
        for latch in &aig.latches {
            let line = latch.held.line;
            let data = self.network.add_net("", line);
            self.drive_with_product(data, &[latch.next], line)?;
            let driver =
                Latch { data, trigger: Trigger::Rising, control: None, initial: latch.initial };
            let net = self.nets[&(latch.held.literal / 2)];
            self.network.drive(net, Driver::Latch(driver), self.file, line)?;
        }
        Ok(())
    }

    fn define(&mut self, literal: u32, name: &str, line: usize) -> Result<Net> {
        let net = self.network.add_net(name, line);
        if self.nets.insert(literal / 2, net).is_some() {
            let cause = format!("the literal {literal} is defined twice");
            return Err(self.file.error(line, cause, syntax::CURE));
        }
        Ok(net)
    }

    fn drive_with_product(&mut self, net: Net, literals: &[u32], line: usize) -> Result<()> {
        let mut factors = Vec::new();
        for &literal in literals.iter().filter(|&&literal| literal > 1) {
            let Some(&input) = self.nets.get(&(literal / 2)) else {
                let cause = format!("the literal {literal} is not defined");
                return Err(self.file.error(line, cause, syntax::CURE));
            };
            factors.push((input, literal % 2 == 1));
        }
        let mut cover = Cover::product(&factors);
        if literals.contains(&0) {
            cover.cubes.clear();
        }
        self.network.drive(net, Driver::Cover(cover), self.file, line)
    }
}
