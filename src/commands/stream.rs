//! `stream`: a core's output words end to end, lowest bit first. Its report is the bytes.

use std::collections::VecDeque;
use std::io::{
    Read, Write, {self},
};

use mlca_base::error::{Error, Result};
use mlca_generator::automaton::prng::Stream;
use mlca_generator::design::Design;
use num_bigint::BigUint;

/// A core that has an output, and how many steps after its seed to start.
pub struct Request<'a> {
    design: &'a Design,
    skip: BigUint,
}

impl<'a> Request<'a> {
    pub fn new(design: &'a Design, skip: BigUint) -> Result<Self> {
        if design.kind().only_compacts() || (design.automaton.q() > 2 && design.output().is_none())
        {
            return Err(Error::input(
                "this core has no output to stream",
                "use --kind prng --mix strong",
            ));
        }
        Ok(Self { design, skip })
    }
}

/// Endless: every read fills its buffer.
pub struct Bytes {
    stream: Stream,
    /// The end of the last block, which no buffer had room for.
    unread: VecDeque<u8>,
}

pub fn stream(request: &Request) -> Result<Bytes> {
    let design = request.design;
    let first = design.automaton.jump(&design.seed, &request.skip)?;
    let stream = Stream::new(&design.automaton, design.observed().1, &first);
    Ok(Bytes { stream, unread: VecDeque::new() })
}

impl Read for Bytes {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len();
        while !buffer.is_empty() {
            if self.unread.is_empty() {
                let block: &[u8] = bytemuck::cast_slice(self.stream.next_block());
                let taken = buffer.write(block)?;
                self.unread.extend(&block[taken..]);
            } else {
                let taken = self.unread.read(buffer)?;
                buffer = &mut buffer[taken..];
            }
        }
        Ok(length)
    }
}
