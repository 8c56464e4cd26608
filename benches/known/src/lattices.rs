//! Regions of lattices, and the product formulas for their perfect matchings.

use std::collections::HashMap;
use std::f64::consts::PI;

use num_bigint::BigUint;

use crate::Sparse;

/// Black cells against the white cells that they touch, among those of a box that `holds` keeps.
pub(crate) fn dimers(sides: &[usize], holds: impl Fn(&[usize]) -> bool) -> Sparse {
    let cell = |mut index: usize| -> Vec<usize> {
        let digit = |&side: &usize| {
            let digit = index % side;
            index /= side;
            digit
        };
        sides.iter().map(digit).collect()
    };
    let cells = (0..sides.iter().product()).map(cell).filter(|it| holds(it));
    let (black, white): (Vec<_>, Vec<_>) = cells.partition(|it| it.iter().sum::<usize>() % 2 == 0);
    let columns: HashMap<_, _> = white.into_iter().zip(0..).collect();
    let mut entries = Vec::new();
    for (row, cell) in black.iter().enumerate() {
        for (axis, step) in (0..sides.len()).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let mut next = cell.clone();
            next[axis] = next[axis].wrapping_add_signed(step);
            entries.extend(columns.get(&next).map(|&it| (row, it, "1".to_owned())));
        }
    }
    Sparse::new(black.len(), entries)
}

/// Dominoes on a square board with an even side.
pub fn board(side: usize) -> Sparse {
    dimers(&[side; 2], |_| true)
}

/// The product of `4 cos²(πj / (side + 1)) + 4 cos²(πk / (side + 1))` over `j` and `k` from 1 to
/// `side / 2`, which counts the tilings of a [`board`]. `side + 1` must be an odd prime.
///
/// A power of two is then a root of unity of that order, modulo a number above the count.
pub fn board_tilings(side: usize) -> String {
    let root = |power: usize| BigUint::from(1_u8) << (power * side);
    let modulus: BigUint = (0..=side).map(root).sum();
    let squares = Vec::from_iter((1..=side / 2).map(|j| root(j) + root(side + 1 - j) + 2_u8));
    let factors = (squares.iter()).flat_map(|a| squares.iter().map(move |b| a + b));
    let product = factors.fold(root(0), |product, factor| product * factor % &modulus);
    product.to_string()
}

/// The same product in floats, for any even side.
pub fn rounded_board_tilings(side: usize) -> String {
    let square = |j: usize| (2.0 * (PI * j as f64 / (side + 1) as f64).cos()).powi(2);
    let (mut mantissa, mut exponent) = (1.0_f64, 0);
    for (j, k) in (1..=side / 2).flat_map(|j| (1..=side / 2).map(move |k| (j, k))) {
        mantissa *= square(j) + square(k);
        let digits = mantissa.log10().floor() as i32;
        (mantissa, exponent) = (mantissa / 10_f64.powi(digits), exponent + digits);
    }
    format!("{mantissa}e{exponent}")
}

/// Dominoes on the Aztec diamond.
pub fn aztec_diamond(order: usize) -> Sparse {
    let from_centre = |at: &usize| (2 * at + 1).abs_diff(2 * order);
    dimers(&[2 * order; 2], |cell| {
        cell.iter().map(from_centre).sum::<usize>() <= 2 * order
    })
}

/// `2^(order (order + 1) / 2)`.
pub fn aztec_tilings(order: usize) -> String {
    (BigUint::from(1_u8) << (order * (order + 1) / 2)).to_string()
}

/// Lozenges in a regular hexagon, whose triangles are two diagonal layers of a cube.
pub fn hexagon(side: usize) -> Sparse {
    let layers = 3 * side - 2..3 * side;
    dimers(&[2 * side; 3], |cell| layers.contains(&cell.iter().sum()))
}

/// MacMahon's product of `(i + j + side − 1) / (i + j − 1)` over `i` and `j` from 1 to `side`.
pub fn hexagon_tilings(side: usize) -> String {
    let sums = || (1..=side).flat_map(|i| (1..=side).map(move |j| BigUint::from(i + j - 1)));
    (sums().map(|it| it + side).product::<BigUint>() / sums().product::<BigUint>()).to_string()
}

/// The adjacency matrix of a square grid with one diagonal in each square.
///
/// No product counts its perfect matchings. If it is `oriented`, it has Kasteleyn's signs, written down
/// for this one drawing, and its determinant is the square of that count.
pub fn triangular_lattice(side: usize, oriented: bool) -> Sparse {
    let mut entries = Vec::new();
    for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
        for (right, up) in [(1, 0), (0, 1), (1, 1)] {
            let value = |is_forward: bool| match oriented && is_forward == (up * x % 2 == 1) {
                true => "-1".to_owned(),
                false => "1".to_owned(),
            };
            if x + right < side && y + up < side {
                let (a, b) = (x * side + y, (x + right) * side + y + up);
                entries.extend([(a, b, value(true)), (b, a, value(false))]);
            }
        }
    }
    Sparse::new(side * side, entries)
}

/// A lattice that closes up in both directions.
#[derive(Clone, Copy, Debug)]
pub enum Torus {
    /// Four neighbours.
    Square,
    /// Three neighbours. Each row has two vertices for each of its cells.
    Honeycomb,
    /// Six neighbours.
    Triangular,
}

impl Torus {
    /// The adjacency matrix, with so many rows of so many vertices.
    pub fn graph(self, rows: usize, columns: usize) -> Sparse {
        let mut entries = Vec::new();
        for (x, y) in (0..rows).flat_map(|x| (0..columns).map(move |y| (x, y))) {
            let steps: &[_] = match self {
                Self::Square => &[(0, 1), (1, 0)],
                Self::Honeycomb => &[(0, 1), (1, 1)][..2 - y % 2],
                Self::Triangular => &[(0, 1), (1, 0), (1, 1)],
            };
            for (down, right) in steps {
                let (a, b) = (
                    x * columns + y,
                    (x + down) % rows * columns + (y + right) % columns,
                );
                entries.extend([(a, b, "1".to_owned()), (b, a, "1".to_owned())]);
            }
        }
        Sparse::new(rows * columns, entries)
    }

    /// The logarithm of the number of perfect matchings, for a side that is a multiple of 4. Each of
    /// Kasteleyn's four Pfaffians is a product over the waves that are periodic or change their sign.
    pub fn log_matchings(self, side: usize) -> f64 {
        let cells = if matches!(self, Self::Honeycomb) {
            side / 2
        } else {
            side
        };
        let waves = |count: usize, shift: f64| {
            (0..count).map(move |k| 2.0 * PI * (k as f64 + shift) / count as f64)
        };
        let log_factor = |a: f64, b: f64| match self {
            Self::Square => (4.0 * (a.sin().powi(2) + b.sin().powi(2))).ln() / 4.0,
            Self::Honeycomb => (1.0 + a.cos() + b.cos()).hypot(a.sin() + b.sin()).ln(),
            Self::Triangular => {
                (4.0 * (a.sin().powi(2) + b.sin().powi(2) + (a + b).cos().powi(2))).ln() / 4.0
            }
        };
        let logs = [(0.5, 0.5), (0.0, 0.5), (0.5, 0.0), (0.0, 0.0)].map(|(x, y)| {
            waves(side, x)
                .flat_map(|a| waves(cells, y).map(move |b| log_factor(a, b)))
                .sum::<f64>()
        });
        logs[0] + (logs.iter().map(|log| (log - logs[0]).exp()).sum::<f64>() / 2.0).ln()
    }
}
