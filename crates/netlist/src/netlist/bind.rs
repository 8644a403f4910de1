//! Giving each cell of a synthesized netlist its behaviour, and each instance its name.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use mlca_base::error::{Error, Result};
use mlca_tools::rtl_text::primitives;

use super::{Instance, Netlist, Origin, Signal};
use crate::cells::{self, Control, Driver, Storage, primitive_of};
use crate::circuit::check_size;
use crate::library::{Behaviour, CellType, Expr, Library, Spelling, StorageKind};
use crate::names;
use crate::registers::{self, Flop, is_made_up};

struct Binder<'a> {
    library: Option<&'a Library>,
    /// Primitives and registers, by Yosys's names for them.
    made: HashMap<String, Arc<CellType>>,
}

/// A cell, with the signal on each of its pins.
type Bound = (Arc<CellType>, Vec<Signal>);

impl Netlist {
    pub(super) fn bind(&mut self, library: Option<&Library>) -> Result<()> {
        check_size(self.instances.len())?;
        let mut binder = Binder { library, made: HashMap::new() };
        for instance in &mut self.instances {
            binder.bind(instance)?;
        }
        self.origin = self.origin_of_cells(library);
        self.move_initial_values();

        let elements = self.instances.iter().filter(|it| it.cell.element().is_some());
        let stored = Vec::from_iter(elements.filter_map(|it| Some(it.driven().next()?.1)));
        let flops = registers::named(self, &stored, &registers::declared(self));
        self.name_the_rest(&flops);
        let registers: HashSet<_> = flops.iter().map(|flop| flop.register.as_str()).collect();
        self.vectors.sort_by_cached_key(|vector| {
            let name = vector.name.as_str();
            (!registers.contains(name), is_made_up(name), name.matches('.').count(), name.len())
        });
        Ok(())
    }

    fn origin_of_cells(&self, library: Option<&Library>) -> Origin {
        let is_given =
            |it: &Instance| it.source.is_given && !matches!(it.cell.behaviour, Behaviour::Unknown);
        let is_made_gate =
            |it: &Instance| !it.source.is_given && matches!(it.cell.behaviour, Behaviour::Gate);
        if !self.instances.iter().any(is_given) {
            Origin::Synthesized(library.is_some())
        } else if self.instances.iter().any(is_made_gate) {
            Origin::Mixed
        } else {
            Origin::Netlist
        }
    }

    /// Only a register that is written as an `always` block can keep its value.
    fn move_initial_values(&mut self) {
        let values = std::mem::take(&mut self.initial_values);
        for instance in self.instances.iter_mut().filter(|it| it.cell.element().is_some()) {
            let value = instance.driven().find_map(|(_, net)| values.get(&net).copied());
            if instance.cell.spelling == Spelling::Register {
                instance.initial = value;
            } else if value.is_some() {
                self.loses_initial_values = true;
            }
        }
    }

    /// A synthesized flip-flop is named after its register, as `pc_reg[3]`, and a gate is numbered.
    fn name_the_rest(&mut self, flops: &[Flop]) {
        let flops: HashMap<_, _> = flops.iter().map(|flop| (flop.net, flop)).collect();
        let vectors = self.vectors.iter().map(|vector| vector.name.clone());
        let mut taken: HashSet<_> =
            vectors.chain(self.instances.iter().map(|it| it.name.clone())).collect();
        for (index, instance) in self.instances.iter_mut().enumerate() {
            if !instance.name.starts_with('$') {
                continue;
            }
            let flop = instance.driven().find_map(|(_, net)| flops.get(&net));
            let mut name = match flop {
                Some(flop) if !flop.name.contains(' ') => {
                    format!("{}_reg{}", flop.register, &flop.name[flop.register.len()..])
                }
                _ => format!("g{index}"),
            };
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            instance.name = name;
        }
    }
}

impl Binder<'_> {
    fn bind(&mut self, instance: &mut Instance) -> Result<()> {
        if let Some(path) = instance.source.path.take()
            && !instance.name.starts_with('$')
        {
            instance.name = path;
        }
        let imported = instance.cell.clone();
        let in_library = self.library.map_or(Ok(None), |library| library.cell(&imported.name))?;
        let (cell, nets) = if let Some(cell) =
            in_library.filter(|cell| !matches!(cell.behaviour, Behaviour::Unknown))
        {
            instance.supplies = supplies(instance, cell)?;
            by_name(instance, cell.clone())
        } else if let Some((keyword, inputs)) = primitives::of_module(&imported.name) {
            by_name(instance, self.primitive(&imported.name, keyword, inputs)?)
        } else if let Some((keyword, nets)) = primitive_of(instance) {
            (self.primitive(&imported.name, keyword, nets.len() - 1)?, nets)
        } else {
            match Driver::of(instance) {
                Driver::Storage(storage) => self.register(instance, &storage),
                Driver::BlackBox => {
                    if let Some(cell) = in_library {
                        Arc::make_mut(&mut instance.cell).area = cell.area;
                    }
                    return Ok(());
                }
                _ => {
                    return Err(Error::input(
                        format!(
                            "`{}` is a {}, which cannot be tested",
                            instance.name, imported.name
                        ),
                        "use plain gates and flip-flops",
                    ));
                }
            }
        };
        instance.cell = cell;
        instance.nets = nets;
        instance.open_ports.clear();
        instance.parameters.clear();
        Ok(())
    }

    fn primitive(&mut self, name: &str, keyword: &str, inputs: usize) -> Result<Arc<CellType>> {
        if !self.made.contains_key(name) {
            let cell = CellType::primitive(keyword, inputs)
                .ok_or_else(|| Error::internal(format!("`{keyword}` is no primitive")))?;
            self.made.insert(name.to_owned(), Arc::new(cell));
        }
        Ok(self.made[name].clone())
    }

    fn register(&mut self, instance: &Instance, storage: &Storage) -> Bound {
        let output = cells::output(instance).unwrap_or(Signal::Open);
        let mut controls = storage.edge.iter().chain(&storage.levels);
        let never = Control { pin: Signal::Constant(false), is_low: false, value: output };
        let clock = controls.next().copied().unwrap_or(never);
        if storage.edge.is_none()
            && let Some(latch) = self.library.and_then(Library::latch)
        {
            let net = |pin| match latch.element() {
                Some(element) if element.clock.pin == pin => clock.pin,
                Some(element) if element.next == Expr::Pin(pin) => clock.value,
                _ if latch.outputs.contains(&(pin, Expr::Stored)) => output,
                _ => Signal::Open,
            };
            return (latch.clone(), (0..latch.pins.len()).map(net).collect());
        }
        let forcing = |value| controls.clone().find(|it| it.value == Signal::Constant(value));
        let clear = forcing(false);
        let preset = forcing(true);
        let cell = self.made.entry(instance.cell.name.clone()).or_insert_with(|| {
            let kind =
                if storage.edge.is_some() { StorageKind::FlipFlop } else { StorageKind::Latch };
            Arc::new(CellType::register(
                kind,
                clock.is_low,
                clear.map(|it| it.is_low),
                preset.map(|it| it.is_low),
            ))
        });
        let mut nets = vec![output, clock.value, clock.pin];
        nets.extend(clear.into_iter().chain(preset).map(|it| it.pin));
        (cell.clone(), nets)
    }
}

fn by_name(instance: &Instance, cell: Arc<CellType>) -> Bound {
    let nets =
        cell.pins.iter().map(|pin| instance.pin(&pin.port).unwrap_or(Signal::Open)).collect();
    (cell, nets)
}

/// The connections to other than the cell's signal pins. Older libraries declare no supplies, so a
/// usual name for one will do.
fn supplies(instance: &Instance, cell: &CellType) -> Result<Vec<(String, Signal)>> {
    let mut supplies = Vec::new();
    for (pin, &signal) in instance.cell.pins.iter().zip(&instance.nets) {
        if cell.pin(&pin.port).is_some() {
            continue;
        }
        if !cell.supplies.contains(&pin.port) && !names::is_supply(&pin.port) {
            return Err(Error::input(
                format!(
                    "`{}` connects the pin `{}`, which the cell `{}` does not have",
                    instance.name, pin.port, cell.name
                ),
                "correct the pin's name, or give the library that the netlist was made for",
            ));
        }
        supplies.push((pin.port.clone(), signal));
    }
    Ok(supplies)
}
