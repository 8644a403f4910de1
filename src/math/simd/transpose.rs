//! Between records of ordinary words and one [`Lanes`] for each bit.

use super::{Backend, Kernel, LANES, Lanes, Vector};

/// Transposes eight 64 x 64 bit matrices at once.
#[inline(always)]
pub fn transpose<V: Vector>(rows: &mut [Lanes]) {
    #[inline(always)]
    fn swap_blocks<V: Vector, const SIZE: usize>(rows: &mut [Lanes], mask: u64) {
        for pair in rows.chunks_exact_mut(2 * SIZE) {
            let (upper, lower) = pair.split_at_mut(SIZE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let (a, b) = (V::load(upper), V::load(lower));
                let moved = (a.shift_down(SIZE as u32) ^ b) & V::splat(mask);
                *upper = (a ^ moved.shift_up(SIZE as u32)).store();
                *lower = (b ^ moved).store();
            }
        }
    }
    swap_blocks::<V, 32>(rows, 0x0000_0000_ffff_ffff);
    swap_blocks::<V, 16>(rows, 0x0000_ffff_0000_ffff);
    swap_blocks::<V, 8>(rows, 0x00ff_00ff_00ff_00ff);
    swap_blocks::<V, 4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_blocks::<V, 2>(rows, 0x3333_3333_3333_3333);
    swap_blocks::<V, 1>(rows, 0x5555_5555_5555_5555);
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
