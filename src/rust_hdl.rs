//! An automaton as a block for [RustHDL](https://docs.rs/rust-hdl), behind the feature `rust-hdl`.
//!
//! ```
//! use mlca::rust_hdl::Register;
//!
//! let spec: mlca::Spec = "version = 1\nrules = [6, 90, 89, 80]".parse()?;
//! let mut register = Register::<4>::new(&spec.automaton()?)?;
//! rust_hdl::prelude::Block::connect_all(&mut register);
//! assert!(rust_hdl::prelude::generate_verilog(&register).contains("module top"));
//! # Ok::<(), mlca::Error>(())
//! ```

use ::rust_hdl::prelude::*;
use mlca_base::error::Error;

/// A register of `N` cells with any three-neighbour rules and boundary. It powers up in the seed.
#[derive(LogicBlock)]
pub struct Register<const N: usize> {
    /// The flip-flops use its rising edge.
    pub clk: Signal<In, Clock>,
    /// Synchronous, active high: the state becomes the seed, whatever `en` is.
    pub rst: Signal<In, Bit>,
    /// One step.
    pub en: Signal<In, Bit>,
    /// The flip-flops; cell i is bit i.
    pub state: Signal<Out, Bits<N>>,
    cells: DFFWithInit<Bits<N>>,
    on_left: Signal<Local, Bits<N>>,
    on_right: Signal<Local, Bits<N>>,
    seed: Constant<Bits<N>>,
    /// Bit i of row k is the output of cell i's rule for the inputs k.
    rows: [Constant<Bits<N>>; 8],
    /// The cell that cell 0 sees on its left, if any, and likewise for the last cell.
    before_first: Constant<Bits<N>>,
    after_last: Constant<Bits<N>>,
    first: Constant<Bits<N>>,
    last: Constant<Bits<N>>,
}

fn mask<const N: usize>(is_set: impl Fn(usize) -> bool) -> Bits<N> {
    (0..N).fold(Bits::default(), |bits, cell| bits.replace_bit(cell, is_set(cell)))
}

impl<const N: usize> Register<N> {
    /// Fails unless the automaton has `N` cells and is neither injected nor complete.
    pub fn new(automaton: &crate::Automaton) -> Result<Self, Error> {
        let found = automaton.binary().filter(|(rules, _)| rules.width() == N && rules.is_plain());
        let (automaton, seed) = found.ok_or_else(|| {
            let cause =
                format!("this register takes a binary three-neighbour automaton of {N} cells");
            Error::input(cause, "match the width, and drop `inject`, `complete` and `field`")
        })?;
        let only = |cell: Option<usize>| Constant::new(mask(|other| Some(other) == cell));
        let seed = mask(|cell| seed.get(cell));
        Ok(Self {
            clk: Signal::default(),
            rst: Signal::default(),
            en: Signal::default(),
            state: Signal::default(),
            cells: DFFWithInit::new(seed),
            on_left: Signal::default(),
            on_right: Signal::default(),
            seed: Constant::new(seed),
            rows: std::array::from_fn(|row| {
                Constant::new(mask(|cell| automaton.rules()[cell] >> row & 1 == 1))
            }),
            before_first: only(automaton.neighbours(0)[0]),
            after_last: only(automaton.neighbours(N - 1)[2]),
            first: only(Some(0)),
            last: only(Some(N - 1)),
        })
    }
}

impl<const N: usize> Logic for Register<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, cells);
        self.state.next = self.cells.q.val();
        self.on_left.next = self.cells.q.val() << 1;
        if (self.cells.q.val() & self.before_first.val()).any() {
            self.on_left.next = self.on_left.val() | self.first.val();
        }
        self.on_right.next = self.cells.q.val() >> 1;
        if (self.cells.q.val() & self.after_last.val()).any() {
            self.on_right.next = self.on_right.val() | self.last.val();
        }
        if self.rst.val() {
            self.cells.d.next = self.seed.val();
        } else if self.en.val() {
            self.cells.d.next = (!self.on_left.val()
                & ((!self.state.val() & !self.on_right.val() & self.rows[0].val())
                    | (!self.state.val() & self.on_right.val() & self.rows[1].val())
                    | (self.state.val() & !self.on_right.val() & self.rows[2].val())
                    | (self.state.val() & self.on_right.val() & self.rows[3].val())))
                | (self.on_left.val()
                    & ((!self.state.val() & !self.on_right.val() & self.rows[4].val())
                        | (!self.state.val() & self.on_right.val() & self.rows[5].val())
                        | (self.state.val() & !self.on_right.val() & self.rows[6].val())
                        | (self.state.val() & self.on_right.val() & self.rows[7].val())));
        }
    }
}
