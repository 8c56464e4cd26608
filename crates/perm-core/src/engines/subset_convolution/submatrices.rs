//! The permanents of all square submatrices, by expansion along rows.

use perm_algebra::WideFloat;

use super::entries::Nonzeros;
use super::lemma2::{self, Block, Counts, Level, RowSets, members};
use crate::model::{Answer, Error, Pattern};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work, bounds, in_any_ring};

const MAX_SIDE: usize = 63;
/// More results than any machine holds.
const MAX_COUNT: f64 = 1e12;
/// What one result takes to convert and to keep.
const ANSWER_SECONDS: f64 = 3e-7;
const ANSWER_BYTES: f64 = 2.0 * size_of::<Answer>() as f64;

/// What [`submatrix_permanents`](crate::submatrix_permanents) returns.
#[derive(Clone, Debug)]
pub struct SubmatrixPermanents {
    levels: Vec<Level<Answer>>,
}

impl SubmatrixPermanents {
    /// The permanent of the submatrix with these rows and columns, in any order.
    ///
    /// It is `None` unless they are equally many, distinct and in range.
    pub fn get(&self, rows: &[usize], columns: &[usize]) -> Option<&Answer> {
        let mask = |lines: &[usize]| {
            let add = |mask: u64, &line: &usize| (line < MAX_SIDE).then(|| mask | 1 << line);
            lines.iter().try_fold(0, add)
        };
        let level = self
            .levels
            .get(rows.len())
            .filter(|_| rows.len() == columns.len())?;
        level.get(mask(rows)?, mask(columns)?)
    }

    /// The rows, the columns and the permanent of each submatrix, smaller ones first.
    pub fn iter(&self) -> impl Iterator<Item = (Vec<usize>, Vec<usize>, &Answer)> {
        let all = self.levels.iter().flat_map(Level::iter);
        all.map(|(rows, columns, answer)| {
            (members(rows).collect(), members(columns).collect(), answer)
        })
    }
}

pub(crate) struct AllSubmatrices<'a> {
    pattern: &'a Pattern,
    block: Block,
    pub(crate) count: f64,
    products: f64,
}

impl<'a> AllSubmatrices<'a> {
    pub(crate) fn new(pattern: &'a Pattern) -> Result<Self, Error> {
        let (rows, columns) = pattern.sides();
        if rows.max(columns) > MAX_SIDE {
            return Err(Error::too_large(format!(
                "submatrices are listed for up to {MAX_SIDE} rows and columns, but the matrix is {rows}x{columns}"
            )));
        }
        let Counts {
            permanents: count,
            products,
            ..
        } = lemma2::counts(rows, columns, RowSets::All);
        if count > MAX_COUNT {
            return Err(Error::too_large(format!(
                "listing {count:.1e} permanents is beyond any memory"
            )));
        }
        let block =
            Nonzeros::new(pattern).block(&Vec::from_iter(0..rows), &Vec::from_iter(0..columns));
        Ok(Self {
            pattern,
            block,
            count,
            products,
        })
    }

    /// Sorts the outputs by their submatrices.
    pub(crate) fn arrange(&self, answers: Vec<Answer>) -> SubmatrixPermanents {
        let mut answers = answers.into_iter();
        let level = |size| {
            let mut level = self.block.level(size, RowSets::All, Vec::new());
            let count = level.row_sets.len() * level.column_sets.len();
            level.permanents.extend(answers.by_ref().take(count));
            level
        };
        let levels = (0..=self.block.rows.min(self.block.columns))
            .map(level)
            .collect();
        SubmatrixPermanents { levels }
    }
}

impl Formula for AllSubmatrices<'_> {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        in_any_ring(pass.ring, R::neg, values, &|ring, values| {
            let levels = self
                .block
                .permanents(ring, values, RowSets::All, &pass.meter)?;
            Ok(levels
                .into_iter()
                .flat_map(|level| level.permanents)
                .collect())
        })
    }
}

impl Outline for AllSubmatrices<'_> {
    fn outputs(&self) -> usize {
        self.count.round() as usize
    }

    fn work(&self) -> Work {
        Work {
            products: self.products,
            overhead_seconds: self.count * ANSWER_SECONDS,
            cells: 2.0 * self.count,
            overhead_bytes: self.count * ANSWER_BYTES,
            depth: (self.block.rows.min(self.block.columns) as f64 + 1.0).powi(2),
            ..Work::default()
        }
        .boxed()
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        bounds::partial_matchings(self.pattern, magnitudes)
    }

    /// The size of the submatrix.
    fn degree(&self, mut output: usize, _group: usize) -> u64 {
        let (mut size, mut count) = (0, 1_u128);
        while let Some(rest) = output.checked_sub(count as usize) {
            let choices = (self.block.rows - size) * (self.block.columns - size);
            (output, size) = (rest, size + 1);
            count = count * choices as u128 / (size * size) as u128;
        }
        size as u64
    }
}
