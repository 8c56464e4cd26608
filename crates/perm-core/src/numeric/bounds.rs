//! Proven bounds on permanents, which fix how many primes an exact result needs.

use perm_algebra::WideFloat;

use crate::model::Pattern;

/// A bound on the permanent of a matrix or cubic tensor with these magnitudes, and so on any of its
/// signed relatives.
///
/// It is the least, over the shortest axes, of a product with a factor for each index. In general
/// the factor is the sum of the magnitudes. For a square matrix it is smaller: with the magnitudes
/// in falling order, the k-th is weighted by `g(k) - g(k - 1)`, where `g(k) = (k!)^(1/k)`. That is
/// Soules's extension of the Minc-Bregman bound. It follows by linearity, since a row is a
/// non-negative combination of the 0/1 rows that mark its k largest entries.
pub(crate) fn permanent(pattern: &Pattern, magnitudes: &[WideFloat]) -> WideFloat {
    let shape = pattern.shape();
    let shortest = shape.iter().copied().min().unwrap_or(0);
    let is_square = matches!(shape, [rows, columns] if rows == columns);
    let along = |axis: usize| {
        let lines = pattern.positions().map(|position| position[axis]);
        product_of_lines(lines.zip(magnitudes.iter().copied()).collect(), is_square)
    };
    let bounds = (0..shape.len())
        .filter(|&axis| shape[axis] == shortest)
        .map(along);
    bounds.min_by(by_size).unwrap_or(WideFloat::ONE)
}

/// A bound on a graph's hafnian or, if it is `partial`, on every sum over matchings within it.
///
/// Two matchings make a permutation, so without loops the root of the permanent's bound will do. In
/// general, Cauchy and Schwarz's inequality along each edge gives every vertex the root of its
/// edges' sum and its loop's square.
pub(crate) fn hafnian(graph: &Pattern, magnitudes: &[WideFloat], partial: bool) -> WideFloat {
    let unmatched = (0..graph.vertex_count() as u32).take_while(|_| partial);
    let mut lines = Vec::from_iter(unmatched.map(|vertex| (vertex, WideFloat::ONE)));
    for (ends, &x) in graph.positions().zip(magnitudes) {
        match *ends {
            [a, b] if a != b => lines.extend([(a, x), (b, x)]),
            _ => lines.push((ends[0], x * x)),
        }
    }
    product_of_lines(lines, !partial && !graph.has_loops()).sqrt()
}

/// The product of each line's sum, which may have Bregman's weights.
pub(crate) fn product_of_lines(mut lines: Vec<(u32, WideFloat)>, is_weighted: bool) -> WideFloat {
    lines.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| by_size(&b.1, &a.1)));
    let factor = |line: &[(u32, WideFloat)]| {
        let terms = line.iter().zip(bregman_weights());
        terms.fold(WideFloat::ZERO, |sum, (&(_, magnitude), weight)| {
            sum + if is_weighted {
                magnitude * weight.into()
            } else {
                magnitude
            }
        })
    };
    let lines = lines.chunk_by(|a, b| a.0 == b.0);
    lines.fold(WideFloat::ONE, |bound, line| bound * factor(line))
}

/// A bound on every sum over matchings of any size within a matrix: each row adds a factor, or
/// stays out. This covers all minors and rook numbers.
pub(crate) fn partial_matchings(pattern: &Pattern, magnitudes: &[WideFloat]) -> WideFloat {
    let entries: Vec<_> = pattern
        .pairs()
        .map(|(row, _)| row)
        .zip(magnitudes)
        .collect();
    let factor =
        |row: &[(usize, &WideFloat)]| row.iter().fold(WideFloat::ONE, |sum, (_, x)| sum + **x);
    entries
        .chunk_by(|a, b| a.0 == b.0)
        .fold(WideFloat::ONE, |bound, row| bound * factor(row))
}

fn by_size(a: &WideFloat, b: &WideFloat) -> std::cmp::Ordering {
    a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal)
}

/// `g(k) - g(k - 1)` for k from 1, as in [`permanent`].
pub(crate) fn bregman_weights() -> impl Iterator<Item = f64> {
    let (mut log_factorial, mut previous) = (0.0, 0.0);
    (1_u32..).map(move |k| {
        log_factorial += f64::from(k).ln();
        let root = (log_factorial / f64::from(k)).exp();
        root - std::mem::replace(&mut previous, root)
    })
}

/// From the rows' sums of magnitudes, a bound on every leading permanent.
pub(crate) fn greatest_prefix_product(sums: impl IntoIterator<Item = WideFloat>) -> WideFloat {
    let (mut product, mut greatest) = (WideFloat::ONE, WideFloat::ONE);
    for sum in sums {
        product = product * sum;
        // This way round, a product that has left the range is kept.
        greatest = if product <= greatest {
            greatest
        } else {
            product
        };
    }
    greatest
}
