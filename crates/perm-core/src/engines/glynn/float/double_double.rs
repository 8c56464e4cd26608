//! The entries as the sweep in double-doubles needs them.

use super::power_of_two_above;

/// Writes each entry as a high and a low part, so that sums of high parts in a column are exact.
pub(super) fn split_entries(entries: &[f64], width: usize) -> Vec<f64> {
    let total = |j| entries[j..].iter().step_by(width).map(|x: &f64| x.abs());
    let rounders: Vec<f64> = (0..width)
        .map(|j| 3.0 * power_of_two_above(total(j).sum()))
        .collect();
    let split = |(&entry, &rounder): (&f64, &f64)| {
        let high = (entry + rounder) - rounder;
        [high, entry - high]
    };
    (entries.iter().zip(rounders.iter().cycle()))
        .flat_map(split)
        .collect()
}
