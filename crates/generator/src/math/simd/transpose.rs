//! Between records of ordinary words and one [`Lanes`] for each bit.

use super::{Backend, Kernel, LANES, Lanes, Vector};

/// Transposes eight 64 x 64 bit matrices at once.
#[inline(always)]
pub fn transpose<V: Vector>(rows: &mut [Lanes]) {
    let rows = &mut rows[..64];
    if !V::IS_IN_REGISTERS {
        swap_in_memory::<V, 32>(rows);
        swap_in_memory::<V, 16>(rows);
        swap_in_memory::<V, 8>(rows);
        swap_in_memory::<V, 4>(rows);
        swap_in_memory::<V, 2>(rows);
        swap_in_memory::<V, 1>(rows);
        return;
    }
    for first in 0..8 {
        swap_blocks::<V, 8>(&mut rows[first..]);
    }
    for first in 0..8 {
        swap_blocks::<V, 1>(&mut rows[8 * first..]);
    }
}

/// Trades the odd blocks of so many bits in one row for the even blocks in the other.
#[inline(always)]
fn swapped<V: Vector>(upper: V, lower: V, bits: usize) -> (V, V) {
    let even_blocks = V::splat(u64::MAX / ((1 << bits) + 1));
    let moved = (upper.shift_down(bits as u32) ^ lower) & even_blocks;
    (upper ^ moved.shift_up(bits as u32), lower ^ moved)
}

#[inline(always)]
fn swap_in_memory<V: Vector, const BITS: usize>(rows: &mut [Lanes]) {
    for pair in rows.chunks_exact_mut(2 * BITS) {
        let (uppers, lowers) = pair.split_at_mut(BITS);
        for (upper, lower) in uppers.iter_mut().zip(lowers) {
            let (a, b) = swapped(V::load(upper), V::load(lower), BITS);
            *upper = a.store();
            *lower = b.store();
        }
    }
}

/// Swaps blocks of 4, 2 and 1 times `SIZE` bits among eight rows that are `SIZE` apart. The rows
/// stay in registers for all three.
#[inline(always)]
fn swap_blocks<V: Vector, const SIZE: usize>(rows: &mut [Lanes]) {
    let mut held = [V::splat(0); 8];
    for (index, row) in held.iter_mut().enumerate() {
        *row = V::load(&rows[SIZE * index]);
    }
    #[inline(always)]
    fn swap<V: Vector>(held: &mut [V; 8], uppers: [usize; 4], distance: usize, size: usize) {
        for upper in uppers {
            let lower = upper + distance;
            (held[upper], held[lower]) = swapped(held[upper], held[lower], distance * size);
        }
    }
    swap(&mut held, [0, 1, 2, 3], 4, SIZE);
    swap(&mut held, [0, 1, 4, 5], 2, SIZE);
    swap(&mut held, [0, 2, 4, 6], 1, SIZE);
    for (index, row) in held.into_iter().enumerate() {
        rows[SIZE * index] = row.store();
    }
}

struct Transpose<'a>(&'a mut [Lanes]);

impl Kernel for Transpose<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for rows in self.0.chunks_exact_mut(64) {
            transpose::<V>(rows);
        }
    }
}

impl Backend {
    /// The inverse of [`Self::gather`], in place: the first word of all 512 records, then the
    /// second word of each, and so on.
    pub fn scatter(self, bits: &mut [Lanes]) -> &[u64] {
        self.run(Transpose(bits));
        bytemuck::cast_slice(bits)
    }

    /// Slices up to 512 records that start `stride` words apart: `bits[i]` becomes bit i of each.
    /// `bits` holds a multiple of 64 entries. Lanes past the last record are zero.
    pub fn gather(self, records: &[u64], stride: usize, bits: &mut [Lanes]) {
        for (column, words) in bytemuck::cast_slice_mut(bits).chunks_exact_mut(LANES).enumerate() {
            let source = records.get(column..).unwrap_or(&[]);
            let (filled, rest) = words.split_at_mut(source.len().div_ceil(stride).min(LANES));
            if stride == 1 {
                filled.copy_from_slice(&source[..filled.len()]);
            } else {
                filled
                    .iter_mut()
                    .zip(source.chunks(stride))
                    .for_each(|(word, record)| *word = record[0]);
            }
            rest.fill(0);
        }
        self.run(Transpose(bits));
    }
}
