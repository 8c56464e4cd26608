//! Degrees by definition: a random blow-up, evaluated at many points.

use perm_algebra::{Echelon, PrimeField, Ring, Semiring};
use rand::RngExt;

use crate::support::{Entry, LARGE_PRIME, seeded};

/// deg det A{Z} / d for random Z of order d. It errs with probability below 2⁻⁵⁰.
pub(crate) fn blow_up_degree(size: usize, entries: &[Entry], order: usize) -> Option<i128> {
    let (field, mut rng) = (PrimeField::new(LARGE_PRIME).unwrap(), seeded(99));
    let exponents = entries.iter().map(|entry| entry.3);
    let (lowest, highest) = (exponents.clone().min()?, exponents.max()?);
    let variables = entries.iter().map(|entry| entry.0).max()? + 1;
    let mut random = |_| rng.random_range(0..LARGE_PRIME);
    let z: Vec<u64> = (0..variables * order * order).map(&mut random).collect();
    let determinant_at = |point: u64| {
        let mut rows = vec![vec![0; size * order]; size * order];
        for &(k, i, j, exponent, c) in entries.iter().filter(|entry| entry.4 != 0) {
            let power = field.pow(&point, (exponent - lowest) as u64);
            let value = field.mul(&field.integer(&c.into()), &power);
            for (place, z) in z[k * order * order..][..order * order].iter().enumerate() {
                let sum = &mut rows[i * order + place / order][j * order + place % order];
                field.add_product(sum, &value, z);
            }
        }
        *Echelon::new(&field, rows).unwrap().determinant().unwrap()
    };
    let points = (size * order) as u64 * (highest - lowest) as u64;
    let mut values: Vec<u64> = (0..=points).map(determinant_at).collect();
    // The degree is the last order at which a finite difference is not zero.
    let mut degree = None;
    while values.iter().any(|&value| value != 0) {
        degree = Some(degree.map_or(0, |degree| degree + 1));
        values = values
            .array_windows()
            .map(|[a, b]| field.sub(b, a))
            .collect();
    }
    degree.map(|degree: i128| {
        assert_eq!(degree % order as i128, 0);
        degree / order as i128 + size as i128 * i128::from(lowest)
    })
}

pub(crate) fn deg_det(size: usize, entries: &[Entry]) -> Option<i128> {
    blow_up_degree(size, entries, size.max(2) - 1)
}

/// Δ_1 to Δ_n, from every square submatrix.
pub(crate) fn subdeterminant_degrees(size: usize, entries: &[Entry]) -> Vec<Option<i128>> {
    let mut best = vec![None; size];
    let place = |set: u32, index: usize| {
        (set >> index & 1 == 1).then_some((set % (1 << index)).count_ones() as usize)
    };
    for rows in 1_u32..1 << size {
        for columns in (1_u32..1 << size).filter(|set| set.count_ones() == rows.count_ones()) {
            let inside =
                |&(k, i, j, e, c): &Entry| Some((k, place(rows, i)?, place(columns, j)?, e, c));
            let submatrix: Vec<_> = entries.iter().filter_map(inside).collect();
            let l = rows.count_ones() as usize;
            best[l - 1] = best[l - 1].max(deg_det(l, &submatrix));
        }
    }
    best
}
