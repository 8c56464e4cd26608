//! Rook numbers of a dense block, by inclusion and exclusion.
//!
//! Let e_k(S) be the elementary symmetric polynomial of the column sums over a set S of the m rows.
//! Summing Ryser's formula over all sets of k rows gives r_k as the sum over S of
//! (−1)^(k − |S|) C(m − |S|, k − |S|) e_k(S). That takes O(2^m mn) operations and O(mn) memory.
//! For the 2×2 matrix of ones, r_2 = e_2(2, 2) − 2 e_2(1, 1) = 2.

use super::float;
use super::parts::Ranges;
use crate::engines::interface::{Prepared, Task};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::gray::{Walk, add_signed};
use crate::kernels::shape::{Shape, gray_code};
use crate::model::{Error, Estimate, Pattern, Quantity, Values};
use crate::numeric::{
    self, Arithmetic, Attempt, Formula, Outline, Outputs, Pass, Wanted, Work, is_non_negative,
};

const MOST_SUMMANDS: usize = 64;

#[derive(Debug)]
pub(super) struct DenseRooks {
    pattern: Pattern,
    shape: Shape,
    ranges: Ranges,
}

impl DenseRooks {
    /// `None` if the matrix is beyond this formula.
    pub(super) fn new(pattern: &Pattern) -> Option<Self> {
        let (rows, columns) = pattern.sides();
        let shape = Shape::new((rows, columns)).written_out()?;
        let ranges = Ranges::new(
            1 << shape.rows,
            (shape.rows * shape.columns) as f64,
            MOST_SUMMANDS,
        );
        Some(Self {
            pattern: pattern.clone(),
            shape,
            ranges,
        })
    }

    fn products_per_term(&self) -> f64 {
        let Shape { rows, columns } = self.shape;
        (rows + 2) as f64 * (columns as f64 - rows as f64 / 2.0 + 1.0)
    }

    fn float_cost(&self, values: &Values, context: &Context) -> Option<Cost> {
        float::rooks::cost(self.shape, values.kind().is_complex())
            .filter(|_| context.rounds(values))
    }
}

impl Prepared for DenseRooks {
    fn describe(&self) -> String {
        "the dense formula for every size".to_owned()
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        Ok(self
            .float_cost(task.values(), context)
            .unwrap_or_else(|| task.cost(self, context)))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let values = task.values();
        let Some(cost) = self.float_cost(values, context) else {
            return numeric::evaluate(self, values, context);
        };
        let attempts = vec![
            Attempt::new(
                || cost,
                || float::rooks::run(&self.pattern, values, context),
            ),
            numeric::exact_attempt(self, values, context),
        ];
        numeric::raise_precision(attempts, is_non_negative(values), context)
    }
}

impl Formula for DenseRooks {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let ring = pass.ring;
        let (rows, block) = (self.shape.rows, self.pattern.spread(values, ring.zero()));
        let walk = Walk::of_rows(ring, self.pattern.sides(), &block)?;
        let mut by_degree = vec![ring.zero(); rows + 1];
        let mut by_size = vec![by_degree.clone(); rows + 1];
        walk.visit_metered(
            ring,
            self.ranges.get(pass.summand),
            &pass.meter,
            self.products_per_term(),
            &mut |index, sums| {
                by_degree.fill(ring.zero());
                by_degree[0] = ring.one();
                for (column, sum) in sums.iter().enumerate() {
                    for degree in (0..rows.min(column + 1)).rev() {
                        let (lower, higher) = by_degree.split_at_mut(degree + 1);
                        ring.add_product(&mut higher[0], &lower[degree], sum);
                    }
                }
                let size = rows - gray_code(index).count_ones() as usize;
                (by_size[size].iter_mut().zip(&by_degree).skip(size))
                    .for_each(|(total, term)| ring.add_assign(total, term));
            },
        )?;
        let number = |k: usize| {
            (0..=k).fold(ring.zero(), |total, size| {
                let ways = ring.natural(num_integer::binomial(
                    (rows - size) as u64,
                    (k - size) as u64,
                ));
                add_signed(
                    ring,
                    &total,
                    &ring.mul(&ways, &by_size[size][k]),
                    (k - size) % 2 == 1,
                )
            })
        };
        Ok((0..=rows).map(number).collect())
    }
}

impl Outline for DenseRooks {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::RookNumbers, &self.pattern))
    }

    fn summands(&self) -> usize {
        self.ranges.count()
    }

    fn work(&self) -> Work {
        let Shape { rows, columns } = self.shape;
        Work {
            products: 2.0 * self.shape.terms() * self.products_per_term(),
            cells: 3.0 * (rows + 1) as f64 * (columns + 1) as f64,
            depth: 2.0 * (rows + columns) as f64,
            ..Work::default()
        }
    }

    fn subtracts(&self) -> bool {
        true
    }
}
