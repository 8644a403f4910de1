//! The bits that pins and ports connect to, alone and as named vectors.

/// One bit of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Net(u32),
    Constant(bool),
    /// `x`
    Unknown,
    /// `z`
    HighImpedance,
    /// A pin that is not connected.
    Open,
}

/// A named vector of nets, least significant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    pub name: String,
    /// The indices of its first and last bits as declared. `None` for a scalar.
    pub range: Option<(i64, i64)>,
    pub bits: Vec<Signal>,
}

impl Signal {
    pub fn net(self) -> Option<u32> {
        if let Self::Net(net) = self { Some(net) } else { None }
    }

    /// Whether it is a net, 0 or 1.
    pub fn is_defined(self) -> bool {
        matches!(self, Self::Net(_) | Self::Constant(_))
    }
}

impl Vector {
    pub fn scalar(name: &str, signal: Signal) -> Self {
        Self { name: name.to_owned(), range: None, bits: vec![signal] }
    }

    /// The source's index of a bit, counted from the least significant.
    pub fn index(&self, bit: usize) -> i64 {
        let (high, low) = self.range.unwrap_or_default();
        if high < low { low - bit as i64 } else { low + bit as i64 }
    }

    /// `[3]`, or nothing for a scalar.
    pub fn subscript(&self, bit: usize) -> String {
        self.range.map_or(String::new(), |_| format!("[{}]", self.index(bit)))
    }

    pub fn label(&self, bit: usize) -> String {
        self.name.clone() + &self.subscript(bit)
    }

    /// As [`Self::label`], but an only bit needs no index.
    pub fn short_label(&self, bit: usize) -> String {
        if self.bits.len() == 1 { self.name.clone() } else { self.label(bit) }
    }

    pub fn nets(&self) -> impl Iterator<Item = u32> {
        self.bits.iter().filter_map(|bit| bit.net())
    }
}
