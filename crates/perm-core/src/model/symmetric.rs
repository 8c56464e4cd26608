//! A symmetric matrix as a weighted graph.

use std::ops::{Add, Mul};

use perm_algebra::{WideComplex, WideFloat};

use super::{Error, Matrix, Number, Pattern, Values};

/// A double may differ from its mirror image by this share of its size, or of the usual size.
pub(crate) const ASYMMETRY: f64 = 1e-11;
/// A shorter float may differ by so many of its spacings, up to that share.
const SHORT_SPACINGS: f64 = 64.0;
const MOST_ASYMMETRY: f64 = 4e-3;

impl Matrix {
    /// The upper triangle with a graph's pattern, and the diagonal if it holds the `loops`. Floats
    /// that differ from their mirror images by rounding give their mean.
    pub(crate) fn to_graph(&self, loops: bool) -> Result<Self, Error> {
        let (pattern, values, (rows, columns)) = (self.pattern(), self.values(), self.shape());
        if rows != columns {
            return Err(Error::invalid(format!(
                "a graph needs a square matrix, but this one is {rows}x{columns}"
            )));
        }
        let sides = pattern
            .pairs()
            .zip(0..)
            .filter(|((i, j), _)| loops || i != j);
        let mut sides = Vec::from_iter(
            sides.map(|((i, j), entry)| ([i.min(j) as u32, i.max(j) as u32], i > j, entry)),
        );
        sides.sort_unstable();
        let usual = std::cell::LazyCell::new(|| self.usual_size());
        let share = (SHORT_SPACINGS * self.epsilon).clamp(ASYMMETRY, MOST_ASYMMETRY);
        let (mut edges, mut weights) = (Vec::new(), Values::empty(self.kind()));
        for mirrors in sides.chunk_by(|a, b| a.0 == b.0) {
            let [i, j] = mirrors[0].0;
            let [upper, lower] = [false, i != j].map(|is_lower| {
                let side = mirrors.iter().find(|side| side.1 == is_lower);
                side.map_or(Number::Integer(0.into()), |side| values.get(side.2))
            });
            let weight = match upper == lower {
                true => upper,
                false => (!self.kind().is_exact())
                    .then(|| mean([&upper, &lower].map(Number::to_complex), *usual, share))
                    .flatten()
                    .map(|z| Number::float(self.kind(), z))
                    .ok_or_else(|| {
                        Error::with_indices(&|first| {
                            let [i, j] = [i, j].map(|it| it as usize + first);
                            format!(
                                "the matrix is not symmetric: row {i}, column {j} holds {upper}, but \
                                 row {j}, column {i} holds {lower} (counting from {first})"
                            )
                        })
                    })?,
            };
            if !weight.is_zero() {
                edges.push([i, j]);
                weights.push(weight);
            }
        }
        Ok(Self::from_parts(Pattern::of_graph(rows, edges), weights))
    }

    /// What the rounding errors of a computed zero are relative to. A few huge entries do not count,
    /// since they would excuse any difference among the others.
    fn usual_size(&self) -> WideFloat {
        let sizes = self
            .entries()
            .map(|(row, _, it)| (row, it.to_complex().abs().exponent()));
        let sizes = Vec::from_iter(sizes);
        let rows = sizes.chunk_by(|a, b| a.0 == b.0);
        let mut largest = Vec::from_iter(rows.filter_map(|row| row.iter().map(|it| it.1).max()));
        largest.sort_unstable();
        let median = largest[(largest.len() - 1) / 2];
        WideFloat::new(1.0, median.max(0).min(largest[largest.len() - 1]))
    }
}

/// `None` if they differ by more than this share.
fn mean([a, b]: [WideComplex; 2], usual: WideFloat, share: f64) -> Option<WideComplex> {
    are_mirror_images((a - b).abs(), a.abs(), usual, share.into()).then(|| (a + b).scale(-1))
}

/// Whether rounding explains this gap between an entry of some size and its mirror image.
pub(crate) fn are_mirror_images<T>(gap: T, size: T, usual: T, share: T) -> bool
where
    T: Add<Output = T> + Mul<Output = T> + PartialOrd,
{
    gap <= (size + usual) * share
}
