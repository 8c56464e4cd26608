//! Many minors of a dense block at once, over any ring.
//!
//! A first minor is a derivative of the permanent. In Ryser's formula, each term's derivatives by
//! all of its column sums come from one pass forwards and one backwards.

use perm_algebra::{Ring, Semiring, WideFloat};

use super::parts::Ranges;
use crate::kernels::gray::{Walk, add_signed, no_columns, take_column};
use crate::kernels::shape::{Shape, gray_code};
use crate::model::Error;
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work};

/// Which minors of a block are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Minors {
    /// For each position in row-major order, the permanent without its row and column.
    First,
    /// For each line of the longer side, which is longer by one, the permanent without that line.
    SubPermanents,
}

impl Minors {
    /// For each output, its line on the shorter side and on the longer. A sub-permanent is a first
    /// minor in a further line of the shorter side.
    pub(super) fn positions(self, rows: usize, columns: usize) -> Vec<(usize, usize)> {
        let turn = |(i, j)| if rows > columns { (j, i) } else { (i, j) };
        match self {
            Self::First => (0..rows * columns)
                .map(|at| turn((at / columns, at % columns)))
                .collect(),
            Self::SubPermanents => (0..rows.max(columns))
                .map(|j| (rows.min(columns), j))
                .collect(),
        }
    }
}

/// The [`Minors`] as polynomials in all entries of a row-major block, zeros included.
#[derive(Debug)]
pub(crate) struct MinorsFormula {
    pub(super) dimensions: (usize, usize),
    pub(super) shape: Shape,
    wanted: Minors,
    pub(super) positions: Vec<(usize, usize)>,
    ranges: Ranges,
}

impl MinorsFormula {
    pub(crate) fn new(rows: usize, columns: usize, wanted: Minors) -> Result<Self, Error> {
        const MOST_SUMMANDS: usize = 64;
        let shape = Shape::new((rows, columns)).checked()?;
        Ok(Self {
            dimensions: (rows, columns),
            shape,
            wanted,
            positions: wanted.positions(rows, columns),
            ranges: Ranges::new(1 << shape.rows, shape.columns as f64 / 4.0, MOST_SUMMANDS),
        })
    }

    fn products_per_term(&self) -> f64 {
        let sweeps = match self.wanted {
            Minors::First => self.shape.products(),
            Minors::SubPermanents => self.shape.columns as f64,
        };
        3.0 * sweeps + self.shape.columns as f64
    }
}

impl Formula for MinorsFormula {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        let (ring, meter) = (pass.ring, &pass.meter);
        if self.shape.rows == 0 {
            return Ok(vec![ring.one(); self.outputs()]);
        }
        let walk = Walk::of_rows(ring, self.dimensions, values)?;
        let mut sums = Sums::new(ring, self.shape);
        walk.visit_metered(
            ring,
            self.ranges.get(pass.summand),
            meter,
            self.products_per_term(),
            &mut |index, column_sums| {
                if self.wanted == Minors::First {
                    sums.set_present(ring, !gray_code(index));
                }
                sums.add_term(ring, self.wanted, column_sums, index & 1 == 1);
            },
        )?;

        sums.set_present(ring, 0);
        sums.by_row.push(sums.total);
        Ok(self
            .positions
            .iter()
            .map(|&(i, j)| sums.by_row[i][j].clone())
            .collect())
    }
}

impl Outline for MinorsFormula {
    fn outputs(&self) -> usize {
        self.positions.len()
    }

    fn summands(&self) -> usize {
        self.ranges.count()
    }

    fn work(&self) -> Work {
        let Shape { rows, columns } = self.shape;
        Work {
            products: 2.0 * self.shape.terms() * self.products_per_term(),
            cells: 5.0 * (rows + 1) as f64 * columns as f64,
            depth: (rows + 2 * columns) as f64,
            ..Work::default()
        }
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let mut sums = vec![WideFloat::ONE; self.shape.rows];
        for (at, &magnitude) in magnitudes.iter().enumerate() {
            sums[self.group(at)] = sums[self.group(at)] + magnitude;
        }
        sums.into_iter()
            .fold(WideFloat::ONE, |bound, sum| bound * sum)
    }

    fn subtracts(&self) -> bool {
        true
    }

    fn group(&self, value: usize) -> usize {
        let (rows, columns) = self.dimensions;
        if rows > columns {
            value % columns
        } else {
            value / columns
        }
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        (group < self.shape.rows && group != self.positions[output].0).into()
    }
}

/// Alternating sums of the terms' derivatives by each column sum.
struct Sums<E> {
    shape: Shape,
    total: Vec<E>,
    /// Over the terms that include the row. While it is `present`, this lacks `total`.
    by_row: Vec<Vec<E>>,
    present: u64,
    by_degree: Vec<E>,
    prefixes: Vec<E>,
}

impl<E: Clone> Sums<E> {
    fn new(ring: &impl Semiring<Element = E>, shape: Shape) -> Self {
        let zeros = vec![ring.zero(); shape.columns];
        Self {
            shape,
            by_row: vec![zeros.clone(); shape.rows],
            total: zeros,
            present: 0,
            by_degree: Vec::new(),
            prefixes: Vec::new(),
        }
    }

    /// A row gets what the total gains between its entering and its leaving.
    fn set_present(&mut self, ring: &impl Ring<Element = E>, present: u64) {
        let changed = std::mem::replace(&mut self.present, present) ^ present;
        for (row, sums) in self.by_row.iter_mut().enumerate() {
            if changed >> row & 1 == 1 {
                for (sum, total) in sums.iter_mut().zip(&self.total) {
                    *sum = add_signed(ring, sum, total, present >> row & 1 == 1);
                }
            }
        }
    }

    fn add_term(&mut self, ring: &impl Ring<Element = E>, wanted: Minors, sums: &[E], odd: bool) {
        let sign = add_signed(ring, &ring.zero(), &ring.one(), odd);
        if self.shape.is_square() || wanted == Minors::SubPermanents {
            self.add_products(ring, sums, sign);
        } else {
            self.add_polynomials(ring, sums, sign);
        }
    }

    /// Adds the product of all other sums for each column.
    fn add_products(&mut self, ring: &impl Semiring<Element = E>, sums: &[E], sign: E) {
        self.prefixes.clear();
        let mut product = sign;
        for sum in sums {
            let next = ring.mul(&product, sum);
            self.prefixes.push(std::mem::replace(&mut product, next));
        }
        let mut suffix = ring.one();
        for ((total, prefix), sum) in self.total.iter_mut().zip(&self.prefixes).zip(sums).rev() {
            ring.add_product(total, prefix, &suffix);
            suffix = ring.mul(&suffix, sum);
        }
    }

    /// Adds the symmetric polynomial of all other sums, of one degree less, for each column.
    fn add_polynomials(&mut self, ring: &impl Semiring<Element = E>, sums: &[E], sign: E) {
        let (shape, by_degree) = (self.shape, &mut self.by_degree);
        let raised = |column| shape.degrees(column).filter(|&degree| degree > 0);
        no_columns(ring, shape, by_degree);
        by_degree[0] = sign;
        for (column, sum) in sums.iter().enumerate() {
            (self.prefixes).extend(raised(column).map(|degree| by_degree[degree - 1].clone()));
            take_column(ring, shape, by_degree, column, sum);
        }
        no_columns(ring, shape, by_degree);
        for (taken, column) in (0..shape.columns).rev().enumerate() {
            for degree in raised(column).rev() {
                let prefix = self.prefixes.pop().expect("the sweeps mirror each other");
                ring.add_product(
                    &mut self.total[column],
                    &prefix,
                    &by_degree[shape.rows - degree],
                );
            }
            take_column(ring, shape, by_degree, taken, &sums[column]);
        }
    }
}
