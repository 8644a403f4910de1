//! A set of numbers that is emptied in constant time.

#[derive(Clone)]
pub struct Marks {
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    pub fn new(size: usize) -> Self {
        Self { stamps: vec![0; size], current: 1 }
    }

    pub fn clear(&mut self) {
        match self.current.checked_add(1) {
            Some(next) => self.current = next,
            None => *self = Self::new(self.stamps.len()),
        }
    }

    pub fn contains(&self, number: u32) -> bool {
        self.stamps[number as usize] == self.current
    }

    /// Returns whether it is new.
    pub fn insert(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.stamps[number as usize], self.current) != self.current
    }
}
