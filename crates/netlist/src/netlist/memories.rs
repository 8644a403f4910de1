//! The memories that are too large to scan.

use mlca_base::error::{Error, Result};

use super::{Instance, MEMORIES, Netlist, Signal};

/// They are all in one instance of the module [`MEMORIES`].
#[derive(Clone, Debug)]
pub struct Memories {
    pub arrays: Vec<Memory>,
    /// The module, as Verilog.
    pub module: String,
    /// Each port and bit of it that lets a memory be written while it is high.
    pub write_enables: Vec<(String, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Memory {
    pub name: String,
    pub words: u64,
    pub width: u64,
    pub read_ports: u64,
    pub write_ports: u64,
}

impl Memories {
    /// From the module as Yosys writes it in both forms. `None` if there is none.
    pub(super) fn new(json: &[u8], verilog: String) -> Result<Option<Self>> {
        let Some(module) = Netlist::modules_from_json(json)?.shift_remove(MEMORIES) else {
            return Ok(None);
        };
        let enables = Vec::from_iter(module.instances.iter().flat_map(|it| it.port("WR_EN")));
        if enables.contains(&Signal::Constant(true)) {
            return Err(Error::input(
                "a large memory is written in every clock, so a test would spoil it",
                "give it a write enable",
            ));
        }
        let mut write_enables = Vec::new();
        for vector in module.ports.iter().map(|port| &port.vector) {
            let bits = (0..vector.bits.len()).filter(|&bit| enables.contains(&vector.bits[bit]));
            write_enables.extend(bits.map(|bit| (vector.name.clone(), bit)));
        }
        let arrays = module.instances.iter().map(Memory::of).collect::<Result<_>>()?;
        Ok(Some(Self { arrays, module: verilog, write_enables }))
    }

    pub fn names(&self) -> Vec<String> {
        self.arrays.iter().map(|memory| memory.name.clone()).collect()
    }
}

impl Memory {
    fn of(instance: &Instance) -> Result<Self> {
        let number = |name: &str| {
            let parameter = instance.parameters.iter().find(|parameter| parameter.name == name);
            parameter.and_then(|it| it.value.number()).ok_or_else(|| {
                Error::internal(format!("the memory `{}` has no {name}", instance.name))
            })
        };
        Ok(Self {
            name: instance.name.clone(),
            words: number("SIZE")?,
            width: number("WIDTH")?,
            read_ports: number("RD_PORTS")?,
            write_ports: number("WR_PORTS")?,
        })
    }
}
