//! The multiplexers through which a test takes the circuit over.

use mlca_netlist::netlist::Signal;

use crate::architecture::Control;

/// What a selector is for. There is at most one of each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    Inputs,
    Scan,
    Enables,
    Resets,
    Clocks,
    Guards,
    Restart,
}

impl Use {
    pub const ALL: [Self; 7] = [
        Self::Inputs,
        Self::Scan,
        Self::Enables,
        Self::Resets,
        Self::Clocks,
        Self::Guards,
        Self::Restart,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Inputs => "inputs",
            Self::Scan => "scan",
            Self::Enables => "enables",
            Self::Resets => "resets",
            Self::Clocks => "clocks",
            Self::Guards => "guards",
            Self::Restart => "restart",
        }
    }

    /// The controller's signal that selects.
    pub fn control(self) -> Control {
        match self {
            Self::Inputs | Self::Resets => Control::Testing,
            Self::Scan | Self::Enables => Control::Shifting,
            Self::Clocks | Self::Guards => Control::Holding,
            Self::Restart => Control::Ending,
        }
    }

    pub fn purpose(self) -> &'static str {
        match self {
            Self::Inputs => "The test drives what the logic reads from outside.",
            Self::Scan => "Each flip-flop takes the one before it in its chain.",
            Self::Enables => "Flip-flops with several data pins are made to take one.",
            Self::Resets => "Asynchronous sets and resets are held off.",
            Self::Clocks => "Gated, divided, inverted and other clocks give way to the test's.",
            Self::Guards => "Writes, tri-state drivers and isolated outputs are held.",
            Self::Restart => "The circuit is reset at the end of the test.",
        }
    }
}

/// A part that gives pins other values while one signal of the controller is high. Each row has
/// ports of its own, since Icarus takes quadratic time on a wide bus whose bits change one by one.
pub struct Selector {
    pub of: Use,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub functional: Signal,
    pub test: TestValue,
    pub output: Signal,
}

/// What a row gives while its selector acts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TestValue {
    Level(bool),
    Net(Signal),
    Inverse(Signal),
}

impl TestValue {
    pub fn net(self) -> Option<Signal> {
        match self {
            Self::Level(_) => None,
            Self::Net(net) | Self::Inverse(net) => Some(net),
        }
    }

    /// In the row at this place.
    pub fn verilog(self, place: &usize) -> String {
        match self {
            Self::Level(level) => format!("1'b{}", u8::from(level)),
            Self::Net(_) => format!("test_{place}"),
            Self::Inverse(_) => format!("~test_{place}"),
        }
    }
}
