//! The Berkeley Logic Interchange Format, with the extensions that Yosys writes.

mod syntax;

use foldhash::HashMap;
use mlca_base::error::Result;
use mlca_base::limits::MAX_GATES;
use mlca_base::text::abridged;
use syntax::{CURE, Item, Model, Models};

use super::File;
use super::network::{Cover, Driver, Instance, Latch, Net, Network};

const MAX_DEPTH: usize = 64;
/// Of nets and of the signs in cubes, together.
const MAX_SIZE: usize = 16 * MAX_GATES;

/// The top is the first model, unless `top` names another.
pub fn read(file: &str, text: &str, top: Option<&str>) -> Result<Network> {
    let file = File(file);
    let models = syntax::parse(file, text)?;
    let top = top.and_then(|name| models.get_index_of(name)).unwrap_or(0);
    let mut flattener =
        Flattener { file, models: &models, network: Network::default(), sizes: HashMap::default() };
    flattener.measure(&models[top], 0)?;
    flattener.add_top(&models[top])?;
    flattener.network.name = models.get_index(top).map(|(name, _)| (*name).to_owned());
    flattener.network.finish(file)
}

struct Flattener<'a> {
    file: File<'a>,
    models: &'a Models<'a>,
    network: Network,
    sizes: HashMap<&'a str, Size>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    nets: usize,
    signs: usize,
}

impl<'a> Flattener<'a> {
    fn body(&self, instance: &Instance) -> Option<&'a Model<'a>> {
        self.models.get(instance.module.as_str()).filter(|model| !model.is_black_box)
    }

    /// Refuses a hierarchy that is endless or too large, before any of it is made.
    fn measure(&mut self, model: &'a Model, depth: usize) -> Result<Size> {
        let mut size = Size { nets: model.names.len(), signs: 0 };
        for (item, line) in &model.items {
            match item {
                Item::Cover(_, cover) => {
                    size.signs += (1 + cover.inputs.len()) * (1 + cover.cubes.len());
                }
                Item::Latch(..) => {}
                Item::Instance(instance) => {
                    let inner = self.measure_instance(instance, *line, depth)?;
                    size.nets += 1 + inner.nets;
                    size.signs += instance.pins.len() + inner.signs;
                }
            }
            if size.nets > MAX_GATES || size.signs > MAX_SIZE {
                let cause = format!("the circuit grows past the limit of {MAX_GATES} gates");
                return Err(self.file.error(*line, cause, "take it in parts"));
            }
        }
        Ok(size)
    }

    fn measure_instance(
        &mut self,
        instance: &'a Instance,
        line: usize,
        depth: usize,
    ) -> Result<Size> {
        let name = instance.module.as_str();
        let refusal =
            |fault| self.file.error(line, format!("the model `{}` {fault}", abridged(name)), CURE);
        let Some(body) = self.body(instance) else {
            if self.models.contains_key(name) || name.starts_with('$') {
                return Ok(Size::default());
            }
            return Err(refusal("is not defined"));
        };
        if depth >= MAX_DEPTH {
            return Err(refusal("contains itself, or lies too deep"));
        }
        if !self.sizes.contains_key(name) {
            let size = self.measure(body, depth + 1)?;
            self.sizes.insert(name, size);
        }
        Ok(self.sizes[name])
    }

    fn add_top(&mut self, model: &Model) -> Result<()> {
        let is_port = |net: &Net| {
            [&model.inputs, &model.outputs, &model.clocks].iter().any(|nets| nets.contains(net))
        };
        for (net, (name, &line)) in (0..).zip(&model.names) {
            self.network.add_net(if is_port(&net) { name } else { kept(name) }, line);
        }
        let nets = Vec::from_iter(0..model.names.len() as Net);
        for &net in model.inputs.union(&model.clocks) {
            self.network.drive(net, Driver::Input, self.file, model.names[net as usize])?;
            self.network.inputs.push(net);
        }
        if model.clocks.len() == 1 {
            self.network.clock = Some(model.clocks[0]);
        }
        for &net in &model.outputs {
            let wire = self.network.wire(net);
            let mut port = net;
            // A port of Verilog has one direction.
            if wire.driver.is_some() {
                let line = wire.line;
                port = self.network.add_net(&format!("{}_out", wire.name), line);
                self.network.drive(port, Driver::Cover(Cover::buffer(net)), self.file, line)?;
            }
            self.network.outputs.push(port);
        }
        self.add_items(model, &nets, "")
    }

    /// `nets` has the network's net for each of the model's.
    fn add_items(&mut self, model: &Model, nets: &[Net], path: &str) -> Result<()> {
        let flat = |net: Net| nets[net as usize];
        for (place, (item, line)) in model.items.iter().enumerate() {
            match item {
                Item::Cover(output, cover) => {
                    let inputs = cover.inputs.iter().copied().map(flat).collect();
                    let cover = Driver::Cover(Cover { inputs, ..cover.clone() });
                    self.network.drive(flat(*output), cover, self.file, *line)?;
                }
                Item::Latch(held, latch) => {
                    let control = latch.control.map(flat);
                    let latch = Driver::Latch(Latch { data: flat(latch.data), control, ..*latch });
                    self.network.drive(flat(*held), latch, self.file, *line)?;
                }
                Item::Instance(instance) => {
                    let mut instance = instance.clone();
                    for (_, net) in &mut instance.pins {
                        *net = flat(*net);
                    }
                    match self.body(&instance) {
                        Some(body) => {
                            let path = format!("{path}{}_{place}.", instance.module);
                            self.add_body(body, &instance, &path, *line)?;
                        }
                        None => self.network.instances.push(instance),
                    }
                }
            }
        }
        Ok(())
    }

    fn add_body(
        &mut self,
        body: &Model,
        instance: &Instance,
        path: &str,
        line: usize,
    ) -> Result<()> {
        let module = abridged(&instance.module);
        // A chain of models that were measured one by one can be longer than any of its parts.
        if path.matches('.').count() > MAX_DEPTH {
            return Err(self.file.error(line, format!("the model `{module}` lies too deep"), CURE));
        }
        let nets = Vec::from_iter(body.names.iter().map(|(name, &line)| match kept(name) {
            "" => self.network.add_net("", line),
            name => self.network.add_net(&format!("{path}{name}"), line),
        }));
        for (pin, outer) in &instance.pins {
            let port = body.names.get_index_of(pin.as_str()).map(|port| port as Net);
            let (from, to) = match port {
                Some(port) if body.inputs.contains(&port) || body.clocks.contains(&port) => {
                    (*outer, nets[port as usize])
                }
                Some(port) if body.outputs.contains(&port) => (nets[port as usize], *outer),
                _ => {
                    let cause = format!("the model `{module}` has no port `{}`", abridged(pin));
                    return Err(self.file.error(line, cause, CURE));
                }
            };
            self.network.drive(to, Driver::Cover(Cover::buffer(from)), self.file, line)?;
        }
        self.add_items(body, &nets, path)
    }
}

/// A name that Yosys made up means nothing to the user.
fn kept(name: &str) -> &str {
    if name.starts_with('$') { "" } else { name }
}
