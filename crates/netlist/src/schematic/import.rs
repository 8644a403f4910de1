//! Yosys's netlist as a schematic.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use mlca_base::error::{Error, Result};
use mlca_tools::rtl_text::primitives;

use super::{Instance, Origin, Port, Schematic, Vector};
use crate::cells::{Control, Driver, Storage, primitive_of};
use crate::circuit::check_size;
use crate::json::{Cell, Netlist, Signal};
use crate::library::{Behaviour, CellType, Direction, Expr, Library, Pin, Spelling};
use crate::registers::{
    is_made_up, {self},
};

struct Import<'a> {
    library: Option<&'a Library>,
    /// The nets that have a known driver.
    driven: HashSet<Signal>,
    types: HashMap<String, Arc<CellType>>,
}

pub fn schematic(netlist: &Netlist, library: Option<&Library>) -> Result<Schematic> {
    check_size(netlist.cells.len())?;
    let from_cells = netlist.cells.values().flat_map(|cell| {
        cell.connections
            .iter()
            .filter(|(port, _)| cell.port_directions.get(*port).is_some_and(|it| it == "output"))
            .flat_map(|it| it.1)
    });
    let from_ports =
        netlist.ports.values().filter(|port| port.direction == "input").flat_map(|port| &port.bits);
    let mut import = Import {
        library,
        driven: from_cells.chain(from_ports).copied().collect(),
        types: HashMap::new(),
    };
    let mut instances = netlist
        .cells
        .iter()
        .map(|(name, cell)| import.instance(name, cell))
        .collect::<Result<Vec<_>>>()?;

    let stored = instances
        .iter()
        .filter(|it| it.cell.element().is_some())
        .filter_map(|it| Some(it.driven().next()?.1));
    let flops = registers::named(netlist, &Vec::from_iter(stored), &registers::declared(netlist));
    name_the_rest(netlist, &mut instances, &flops);
    let initial = netlist.initial_values();
    let mut loses_initial_values = false;
    for instance in instances.iter_mut().filter(|it| it.cell.element().is_some()) {
        let value = instance.driven().find_map(|(_, net)| initial.get(&net).copied());
        instance.initial = value.filter(|_| instance.cell.spelling == Spelling::Register);
        loses_initial_values |= value != instance.initial;
    }

    let is_register: HashSet<_> = flops.iter().map(|flop| flop.register.as_str()).collect();
    let mut names = Vec::from_iter(netlist.netnames.iter().filter(|(_, net)| net.hide_name == 0));
    names.sort_by_key(|(name, _)| {
        (
            !is_register.contains(name.as_str()),
            is_made_up(name),
            name.matches('.').count(),
            name.len(),
        )
    });
    let port = |(name, port): (&String, &crate::json::NetlistPort)| Port {
        vector: Vector::new(name, &netlist.netnames[name]),
        direction: Direction::of(&port.direction).unwrap_or(Direction::Both),
        is_signed: port.signed != 0,
    };
    let is_logic = |cell: &&Cell| {
        !matches!(
            import.types.get(&cell.kind).map(|it| &it.behaviour),
            None | Some(Behaviour::Unknown)
        )
    };
    let (given, made): (Vec<_>, Vec<_>) = netlist
        .cells
        .values()
        .filter(is_logic)
        .partition(|cell| cell.attributes.mlca_given.is_some());
    let is_gate = |cell: &&Cell| matches!(import.types[&cell.kind].behaviour, Behaviour::Gate);
    Ok(Schematic {
        name: netlist.name.clone(),
        origin: match (given.is_empty(), made.iter().any(is_gate)) {
            (true, _) => Origin::Synthesized(library.is_some()),
            (false, true) => Origin::Mixed,
            (false, false) => Origin::Netlist,
        },
        ports: netlist.ports.iter().map(port).collect(),
        instances,
        vectors: names.into_iter().map(|(name, net)| Vector::new(name, net)).collect(),
        nets: netlist
            .netnames
            .values()
            .flat_map(|net| &net.bits)
            .filter_map(|bit| bit.net())
            .max()
            .map_or(0, |net| net + 1),
        memories: None,
        loses_initial_values,
    })
}

/// A synthesized flip-flop is named after its register, as `pc_reg[3]`, and a gate is numbered.
fn name_the_rest(netlist: &Netlist, instances: &mut [Instance], flops: &[registers::Flop]) {
    let flops: HashMap<_, _> = flops.iter().map(|flop| (flop.net, flop)).collect();
    let mut taken: HashSet<_> = netlist
        .netnames
        .keys()
        .cloned()
        .chain(instances.iter().map(|it| it.name.clone()))
        .collect();
    for (index, instance) in
        instances.iter_mut().enumerate().filter(|(_, it)| it.name.starts_with('$'))
    {
        let flop = instance
            .driven()
            .find_map(|(_, net)| flops.get(&net))
            .filter(|flop| !flop.name.contains(' '));
        let mut name = flop.map_or(format!("g{index}"), |it| {
            format!("{}_reg{}", it.register, &it.name[it.register.len()..])
        });
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        instance.name = name;
    }
}

impl Import<'_> {
    fn instance(&mut self, name: &str, cell: &Cell) -> Result<Instance> {
        let path = cell
            .attributes
            .hdlname
            .as_ref()
            .and_then(|path| path.as_str())
            .filter(|_| !name.starts_with('$'));
        let name = path.map_or(name.to_owned(), |path| path.trim().replace(' ', "/"));
        let known = self
            .library
            .map_or(Ok(None), |library| library.cell(&cell.kind))?
            .filter(|it| !matches!(it.behaviour, Behaviour::Unknown));
        let by_name = |kind: &CellType| {
            Vec::from_iter(
                kind.pins.iter().map(|pin| cell.pin(&pin.port).unwrap_or(Signal::Undefined)),
            )
        };
        let primitive = |keyword, inputs| {
            let kind = self
                .types
                .get(&cell.kind)
                .cloned()
                .or_else(|| CellType::primitive(keyword, inputs).map(Arc::new));
            kind.ok_or_else(|| Error::internal(format!("`{keyword}` is no primitive")))
        };
        let (kind, nets) = if let Some(kind) = known {
            (kind.clone(), by_name(kind))
        } else if let Some((keyword, inputs)) = primitives::of_module(&cell.kind) {
            primitive(keyword, inputs).map(|kind| (kind.clone(), by_name(&kind)))?
        } else if let Some((keyword, nets)) = primitive_of(cell) {
            (primitive(keyword, nets.len() - 1)?, nets)
        } else {
            match Driver::of(cell) {
                Driver::Storage(storage) => self.register(cell, &storage),
                Driver::BlackBox => return Ok(self.black_box(name, cell)),
                _ => {
                    return Err(Error::input(
                        format!("`{name}` is a {}, which cannot be tested", cell.kind),
                        "use plain gates and flip-flops",
                    ));
                }
            }
        };
        self.types.entry(cell.kind.clone()).or_insert_with(|| kind.clone());
        Ok(Instance::new(name, kind, nets))
    }

    fn register(&self, cell: &Cell, storage: &Storage) -> (Arc<CellType>, Vec<Signal>) {
        let mut controls = storage.edge.iter().chain(&storage.levels);
        let (output, clock) =
            (cell.output().unwrap_or(Signal::Undefined), controls.next().copied());
        let clock =
            clock.unwrap_or(Control { pin: Signal::Constant(false), is_low: false, value: output });
        if let Some(latch) =
            self.library.and_then(Library::latch).filter(|_| storage.edge.is_none())
        {
            let net = |pin| match latch.element() {
                Some(element) if element.clock.pin == pin => clock.pin,
                Some(element) if element.next == Expr::Pin(pin) => clock.value,
                _ if latch.outputs.contains(&(pin, Expr::Stored)) => output,
                _ => Signal::Undefined,
            };
            return (latch.clone(), (0..latch.pins.len()).map(net).collect());
        }
        let [clear, preset] = [false, true]
            .map(|value| controls.clone().find(|it| it.value == Signal::Constant(value)));
        let make = || {
            Arc::new(CellType::register(
                storage.edge.is_none(),
                clock.is_low,
                clear.map(|it| it.is_low),
                preset.map(|it| it.is_low),
            ))
        };
        let nets = [output, clock.value, clock.pin]
            .into_iter()
            .chain(clear.into_iter().chain(preset).map(|it| it.pin));
        (self.types.get(&cell.kind).cloned().unwrap_or_else(make), nets.collect())
    }

    /// A port of a module that nothing defines is an output if nothing else drives its nets.
    fn black_box(&self, name: String, cell: &Cell) -> Instance {
        let (mut pins, mut nets) = (Vec::new(), Vec::new());
        for (port, bits) in &cell.connections {
            let is_free = bits.iter().any(|bit| bit.net().is_some() && !self.driven.contains(bit));
            let guess = if is_free { Direction::Both } else { Direction::Input };
            let direction = cell
                .port_directions
                .get(port)
                .and_then(|word| Direction::of(word))
                .unwrap_or(guess);
            pins.extend((0..bits.len()).map(|bit| Pin {
                bit: (bits.len() > 1).then_some(bit),
                ..Pin::new(port, direction)
            }));
            nets.extend(bits);
        }
        let area = self.library.and_then(|it| it.cells.get(&cell.kind)).map_or(0.0, |it| it.area);
        let kind = CellType {
            area,
            ..CellType::new(&cell.kind, Spelling::Module, pins, Behaviour::Unknown)
        };
        let parameters = cell.parameter_literals();
        Instance { parameters, ..Instance::new(name, Arc::new(kind), nets) }
    }
}
