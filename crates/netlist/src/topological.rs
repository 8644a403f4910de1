//! The one walk that takes each net after those that its gate reads.

use crate::netlist::Signal;

/// What a [`Walk`] goes over, and what becomes of each net.
pub trait Graph {
    type Error;

    /// An input of the gate that drives `net`. `None` past the last, and if no gate drives it.
    fn input(&mut self, net: u32, place: usize) -> Option<Signal>;

    fn is_done(&self, net: u32) -> bool;

    /// The inputs of `net` are done, and after this so is `net`.
    fn finish(&mut self, net: u32) -> Result<(), Self::Error>;

    fn loop_through(&self, net: u32) -> Self::Error;
}

/// Depth first, which keeps a gate near its readers. The stack is our own, since netlists can be
/// deep. Keep one for many roots.
#[derive(Default)]
pub struct Walk {
    /// Each net on the way from the root, with how many of its inputs have been entered.
    path: Vec<(u32, usize)>,
    is_on_path: Vec<bool>,
}

impl Walk {
    /// Finishes `root`, and before it all that it depends on.
    pub fn visit<G: Graph>(&mut self, graph: &mut G, root: Signal) -> Result<(), G::Error> {
        // A visit that failed has left its path.
        while self.leave().is_some() {}
        self.enter(graph, root)?;
        while let Some((net, entered)) = self.path.last_mut() {
            let net = *net;
            if let Some(input) = graph.input(net, *entered) {
                *entered += 1;
                self.enter(graph, input)?;
            } else {
                self.leave();
                graph.finish(net)?;
            }
        }
        Ok(())
    }

    fn enter<G: Graph>(&mut self, graph: &G, signal: Signal) -> Result<(), G::Error> {
        let Some(net) = signal.net().filter(|&net| !graph.is_done(net)) else { return Ok(()) };
        let index = net as usize;
        if self.is_on_path.len() <= index {
            self.is_on_path.resize(index + 1, false);
        }
        if self.is_on_path[index] {
            return Err(graph.loop_through(net));
        }
        self.is_on_path[index] = true;
        self.path.push((net, 0));
        Ok(())
    }

    fn leave(&mut self) -> Option<u32> {
        let (net, _) = self.path.pop()?;
        self.is_on_path[net as usize] = false;
        Some(net)
    }
}
