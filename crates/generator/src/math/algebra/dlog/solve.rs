//! The logarithms of the factor base, by Gaussian elimination modulo a large number.

use num_modular::{Montgomery, Reducer};
use rayon::prelude::*;

use super::relations::Relation;

/// Arithmetic on residues in Montgomery form.
pub type Residues = Montgomery<u128>;

pub fn from_signed(residues: &Residues, value: i64) -> u128 {
    let magnitude = residues.transform(value.unsigned_abs().into());
    if value < 0 { residues.neg(magnitude) } else { magnitude }
}

/// Unknown 0 is fixed at one. Those that the relations do not determine are `None`.
///
/// The last unknowns are the rarest. Taking them first, each with its shortest row, keeps the
/// matrix sparse for most of the way.
pub fn solve(residues: &Residues, relations: &[Relation], unknowns: usize) -> Vec<Option<u128>> {
    let dense = |relation: &Relation| {
        let mut row = vec![0; unknowns];
        relation.iter().for_each(|&(index, weight)| {
            row[index] = residues.add(&row[index], &from_signed(residues, weight))
        });
        row
    };
    let mut rows: Vec<_> = relations.iter().map(dense).collect();
    let mut pivots: Vec<Option<Vec<(usize, u128)>>> = vec![None; unknowns];
    for column in (1..unknowns).rev() {
        // Far more rows than unknowns only cost time.
        rows.truncate(column + unknowns / 3 + 20);
        let length = |row: &Vec<u128>| row[..column].iter().filter(|&&entry| entry != 0).count();
        // The shortest of a few rows is nearly as good as the shortest of all.
        let holders = rows.iter().enumerate().filter(|(_, row)| row[column] != 0).take(16);
        let Some((chosen, _)) = holders.min_by_key(|(_, row)| length(row)) else { continue };
        let row = rows.swap_remove(chosen);
        // The modulus may be composite, so an entry can lack an inverse.
        let Some(scale) = residues.inv(residues.neg(row[column])) else { continue };
        let entries = row[..column].iter().enumerate().filter(|(_, entry)| **entry != 0);
        let pivot: Vec<_> =
            entries.map(|(index, entry)| (index, residues.mul(entry, &scale))).collect();
        rows.par_iter_mut().with_min_len(32).filter(|row| row[column] != 0).for_each(|row| {
            let factor = row[column];
            for (index, entry) in &pivot {
                row[*index] = residues.add(&row[*index], &residues.mul(entry, &factor));
            }
        });
        pivots[column] = Some(pivot);
    }
    let mut logs = vec![Some(residues.transform(1))];
    for pivot in &pivots[1..] {
        let add = |sum, (index, entry): &(usize, u128)| {
            Some(residues.add(&sum, &residues.mul(entry, &logs[*index]?)))
        };
        logs.push(pivot.as_ref().and_then(|pivot| pivot.iter().try_fold(0, add)));
    }
    logs
}
