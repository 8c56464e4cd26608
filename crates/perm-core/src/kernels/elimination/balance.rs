//! Scaling by powers of two, which keeps entries within the range of doubles and pivots comparable.

use perm_algebra::{WideComplex, WideFloat};

use crate::model::{Pattern, Values};

/// Values with each slice, or vertex, divided so that its largest is about 1.
pub(crate) struct Balanced {
    pub(crate) values: Values,
    /// The binary exponent that each value has lost, and that their sum has.
    pub(super) lost: Vec<i128>,
    pub(super) shift: i128,
}

impl Balanced {
    pub(crate) fn new(pattern: &Pattern, given: &Values) -> Self {
        let mut values = given.to_complex();
        let exponent = |z: &WideComplex| {
            let parts = [z.re, z.im].into_iter().filter(|part| !part.is_zero());
            parts.map(WideFloat::exponent).max()
        };
        let (mut lost, mut shift) = (vec![0; values.len()], 0);
        // The two ends of a graph's edge share its exponent.
        let ends = 1 + usize::from(pattern.is_graph());
        // Rows go last, since pivots are chosen among them.
        for axis in (0..=pattern.order() - ends).rev() {
            let slices = || pattern.positions().map(|at| &at[axis..axis + ends]);
            let mut largest = vec![None; pattern.shape()[axis]];
            for (slices, value) in slices().zip(&values) {
                let share = exponent(value).map(|exponent| exponent / ends as i64);
                for &slice in slices {
                    largest[slice as usize] = largest[slice as usize].max(share);
                }
            }
            for ((slices, value), lost) in slices().zip(&mut values).zip(&mut lost) {
                let power: i64 = slices.iter().flat_map(|&it| largest[it as usize]).sum();
                (*value, *lost) = (value.scale(-power), *lost + i128::from(power));
            }
            shift += largest.into_iter().flatten().map(i128::from).sum::<i128>();
        }
        let values = Values::Complex(values);
        Self {
            values,
            lost,
            shift,
        }
    }
}
