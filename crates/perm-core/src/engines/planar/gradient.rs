//! The derivatives by all entries: the sum, times entries of the inverse.
//!
//! Each front needs the inverse on its own vertices alone, and gets the part on its boundary from its
//! parent. That takes twice the work of the elimination.

use perm_algebra::Semiring;

use super::block::Block;
use super::orientation::is_odd_pairing;
use super::pfaffian::{Factors, Pfaffian, Slots};
use crate::kernels::elimination::computation::Progress;
use crate::kernels::elimination::scalars::{Pivoting, Stop, Total, signed};

#[inline(never)]
pub(super) fn gradient<S: Pivoting>(
    pfaffian: &Pfaffian,
    scalars: &S,
    mut factors: Factors<S>,
    progress: &mut Progress,
) -> Result<Vec<Total<S>>, Stop> {
    let (pattern, blocks, totals) = (&pfaffian.pattern, &mut factors.blocks, scalars.totals());
    let [zero, one, minus_one] = scalars.constants();
    let last = blocks.len() - 1;
    let mut root = Block::filled(blocks[last].lines.clone(), zero);
    // If the last pivot is zero, so is the sum, and only that pivot's own derivative is left.
    let mut weight = one;
    for (row, a) in blocks[last].rest(0) {
        for (column, b) in blocks[last].rest(1).filter(|it| it.1 != a) {
            *root.at_mut(row, column) = if a < b { one } else { minus_one };
            factors.pairs.extend((a < b).then_some([a, b]));
            weight = zero;
        }
    }
    let is_odd = is_odd_pairing(pattern, factors.pairs.into_iter());
    let (mut results, slots) = (vec![totals.zero(); pattern.len()], &mut Slots::new(pattern));
    let mut pending = vec![(last, root)];
    while let Some((index, mut derivatives)) = pending.pop() {
        blocks[index].pull_back(scalars, &mut derivatives, weight, progress)?;
        slots.set(&derivatives.lines);
        let at = |position| {
            slots
                .cell(position)
                .map_or(zero, |(i, j)| derivatives.at(i, j))
        };
        let front = &pfaffian.fronts.list[index];
        for entry in front.entries.iter().map(|&entry| entry as usize) {
            let share = scalars.to_total(at(pattern.ends(entry)));
            let is_negated = is_odd != pfaffian.negated[entry];
            results[entry] = signed(totals, totals.mul(&factors.product, &share), is_negated);
        }
        for &child in &front.children {
            let mut inherited = Block::filled(blocks[child].lines.clone(), zero);
            for (row, a) in blocks[child].rest(0) {
                (blocks[child].rest(1))
                    .for_each(|(column, b)| *inherited.at_mut(row, column) = at([a, b]));
            }
            pending.push((child, inherited));
        }
    }
    Ok(results)
}
