//! A netlist of Yosys's gates as an XAG in which a net can also be `x` or `z`.

use std::collections::HashMap;

use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::{Cases, Control, GateKind, Obstacle, Storage};
use mlca_netlist::netlist::{Netlist, Signal};
use mlca_netlist::topological::{Graph, Walk};
use mlca_netlist::xag::{Literal, Xag};

use super::drivers::{Drivers, Source};

/// `bit` means nothing while one of the others is true.
#[derive(Clone, Copy, PartialEq)]
pub struct Value {
    pub bit: Literal,
    pub unknown: Literal,
    pub floating: Literal,
}

impl Value {
    pub const UNKNOWN: Self = Self { unknown: Literal::TRUE, ..Self::known(Literal::FALSE) };
    pub const FLOATING: Self = Self { floating: Literal::TRUE, ..Self::known(Literal::FALSE) };

    pub const fn known(bit: Literal) -> Self {
        Self { bit, unknown: Literal::FALSE, floating: Literal::FALSE }
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self { bit: self.bit.inverted_if(invert), ..self }
    }
}

/// What an `x` stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    /// In a source: synthesis may choose.
    DontCare,
    /// In what is built: it may turn out either way.
    Arbitrary,
}

pub struct Rails<'a> {
    pub xag: &'a mut Xag,
    netlist: &'a Netlist,
    drivers: &'a Drivers,
    meaning: Meaning,
    /// What reading each net gives. Flip-flops and what comes from outside are given beforehand.
    values: HashMap<u32, Value>,
    walk: Walk,
}

/// What a flip-flop or a latch does.
pub struct Behaviour {
    /// The clock, as one that rises, and the data.
    pub edge: Option<(Value, Value)>,
    /// What its levels make of a 0 and of a 1.
    pub forced: [Value; 2],
}

impl<'a> Rails<'a> {
    pub fn new(
        xag: &'a mut Xag,
        netlist: &'a Netlist,
        drivers: &'a Drivers,
        meaning: Meaning,
        given: HashMap<u32, Value>,
    ) -> Self {
        Self { xag, netlist, drivers, meaning, values: given, walk: Walk::default() }
    }

    /// As a gate reads it, to which `z` is `x`.
    pub fn read(&mut self, signal: Signal) -> Result<Value, Obstacle> {
        let value = self.value(signal)?;
        Ok(self.sensed(value))
    }

    pub fn value(&mut self, signal: Signal) -> Result<Value, Obstacle> {
        let mut walk = std::mem::take(&mut self.walk);
        walk.visit(self, signal)?;
        self.walk = walk;
        Ok(self.settled(signal))
    }

    /// What the design puts on a net that others may drive too.
    pub fn drive(&mut self, signal: Signal) -> Result<Value, Obstacle> {
        let Signal::Net(net) = signal else { return self.value(signal) };
        for source in self.drivers.on(net) {
            if matches!(source, Source::Storage(_) | Source::Unread) {
                return self.value(signal);
            }
            for input in source.inputs() {
                self.value(input)?;
            }
        }

        Ok(self.resolved(net))
    }

    pub fn behaviour(&mut self, storage: &Storage) -> Result<Behaviour, Obstacle> {
        let mut cause = |control: &Control| {
            Ok::<_, Obstacle>((
                self.read(control.pin)?.inverted_if(control.is_low),
                self.read(control.value)?,
            ))
        };
        let edge = storage.edge.as_ref().map(&mut cause).transpose()?;
        let levels = storage.levels.iter().map(cause).collect::<Result<Vec<_>, _>>()?;
        let forced = [Literal::FALSE, Literal::TRUE].map(|held| {
            levels
                .iter()
                .fold(Value::known(held), |held, &(by, value)| self.select(by, value, held))
        });
        Ok(Behaviour { edge, forced })
    }

    fn settled(&mut self, signal: Signal) -> Value {
        match signal {
            Signal::Net(net) => self.values[&net],
            Signal::Constant(value) => Value::known(self.xag.constant(value)),
            Signal::HighImpedance | Signal::Open => Value::FLOATING,
            Signal::Unknown => self.interpreted(Value::UNKNOWN),
        }
    }

    fn sensed(&mut self, value: Value) -> Value {
        let unknown = self.xag.or(value.unknown, value.floating);
        self.interpreted(Value { unknown, ..Value::known(value.bit) })
    }

    fn interpreted(&mut self, value: Value) -> Value {
        if self.meaning == Meaning::DontCare || value.unknown == Literal::FALSE {
            return value;
        }
        let any = self.xag.variable();
        Value {
            bit: self.xag.select(value.unknown, any, value.bit),
            unknown: Literal::FALSE,
            ..value
        }
    }

    fn resolved(&mut self, net: u32) -> Value {
        let mut total = Value::FLOATING;
        for source in self.drivers.on(net) {
            let value = match source {
                Source::Gate(kind, inputs) => self.gate(*kind, inputs),
                Source::Cases(cases) => self.cases(cases),
                Source::Storage(_) | Source::Unread => Value::UNKNOWN,
            };
            let differ = self.xag.xor(total.bit, value.bit);
            let contend = self.xag.all(&[!total.floating, !value.floating, differ]);
            total = Value {
                bit: self.xag.select(total.floating, value.bit, total.bit),
                unknown: self.xag.any(&[total.unknown, value.unknown, contend]),
                floating: self.xag.and(total.floating, value.floating),
            };
        }
        self.interpreted(total)
    }

    fn gate(&mut self, kind: GateKind, inputs: &[Signal]) -> Value {
        let passed = Vec::from_iter(inputs.iter().map(|&input| self.settled(input)));
        match kind {
            GateKind::Buffer => return passed[0],
            GateKind::Select => {
                let by = self.sensed(passed[2]);
                return self.select(by, passed[1], passed[0]);
            }
            _ => {}
        }
        let sensed = Vec::from_iter(passed.into_iter().map(|value| self.sensed(value)));
        let bits = Vec::from_iter(sensed.iter().map(|value| value.bit));
        let mut unknown = self.xag.any(&Vec::from_iter(sensed.iter().map(|value| value.unknown)));
        if matches!(kind, GateKind::And | GateKind::Or) && unknown != Literal::FALSE {
            for value in &sensed {
                let decides =
                    self.xag.and(!value.unknown, value.bit.inverted_if(kind == GateKind::And));
                unknown = self.xag.and(unknown, !decides);
            }
        }
        Value { unknown, ..Value::known(kind.apply(self.xag, &bits)) }
    }

    /// As a sum of products, which is what synthesis starts from.
    fn cases(&mut self, Cases { otherwise, cases }: &Cases) -> Value {
        let mut any = Literal::FALSE;
        let mut is_open = Literal::FALSE;
        let mut chosen = Value::known(Literal::FALSE);
        for &[select, value] in cases {
            let select = self.settled(select);
            let select = self.sensed(select);
            let value = self.settled(value);
            let overlaps = self.xag.and(any, select.bit);
            is_open = self.xag.any(&[is_open, select.unknown, overlaps]);
            any = self.xag.or(any, select.bit);
            for (sum, term) in [
                (&mut chosen.bit, value.bit),
                (&mut chosen.unknown, value.unknown),
                (&mut chosen.floating, value.floating),
            ] {
                let product = self.xag.and(select.bit, term);
                *sum = self.xag.or(*sum, product);
            }
        }
        let otherwise = self.settled(*otherwise);
        let value = self.select(Value::known(any), chosen, otherwise);
        Value {
            bit: value.bit,
            unknown: self.xag.or(value.unknown, is_open),
            floating: self.xag.and(value.floating, !is_open),
        }
    }

    fn select(&mut self, by: Value, if_one: Value, if_zero: Value) -> Value {
        let mut unknown = self.xag.select(by.bit, if_one.unknown, if_zero.unknown);
        let mut floating = self.xag.select(by.bit, if_one.floating, if_zero.floating);
        if by.unknown != Literal::FALSE {
            let differ = self.xag.xor(if_one.bit, if_zero.bit);
            let matters = self.xag.any(&[
                differ,
                if_one.unknown,
                if_zero.unknown,
                if_one.floating,
                if_zero.floating,
            ]);
            unknown = self.xag.select(by.unknown, matters, unknown);
            floating = self.xag.and(floating, !by.unknown);
        }
        // Where one side never has a value, the other's serves, as it does for synthesis.
        let is_void =
            |value: Value| value.unknown == Literal::TRUE || value.floating == Literal::TRUE;
        let bit = match (is_void(if_one), is_void(if_zero)) {
            (true, _) => if_zero.bit,
            (_, true) => if_one.bit,
            _ => self.xag.select(by.bit, if_one.bit, if_zero.bit),
        };
        Value { bit, unknown, floating }
    }
}

impl Graph for Rails<'_> {
    type Error = Obstacle;

    fn input(&mut self, net: u32, place: usize) -> Option<Signal> {
        self.drivers.on(net).iter().flat_map(Source::inputs).nth(place)
    }

    fn is_done(&self, net: u32) -> bool {
        self.values.contains_key(&net)
    }

    /// A net that nothing drives is `x`, since synthesis gives it a value.
    fn finish(&mut self, net: u32) -> Result<(), Obstacle> {
        let value = match self.drivers.on(net) {
            [] => self.interpreted(Value::UNKNOWN),
            _ => self.resolved(net),
        };
        self.values.insert(net, value);
        Ok(())
    }

    fn loop_through(&self, net: u32) -> Obstacle {
        format!("a loop of logic through {}", self.netlist.name_of(net))
    }
}
