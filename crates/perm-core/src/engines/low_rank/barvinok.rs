//! The permanent of a product of two thin matrices (Barvinok, "Two algorithmic results for the
//! traveling salesman problem").
//!
//! For a_ij = Σ_l u_il v_jl it is Σ_c (Π c_l!) [x^c] Π_i (u_i · x) · [x^c] Π_j (v_j · x). At rank k
//! the two products take 2k C(n + k, k) multiplications, and their partial products give every
//! leading permanent on the way. Factorials are formed in the ring, so they cannot overflow.
//!
//! Sums of the products of j factors give the j-th rook number in the same way, and the products
//! without one factor give the minors. Either takes up to n times the work.

use perm_algebra::{Semiring, WideFloat};

use crate::engines::interface::figure;
use crate::kernels::Kernel;
use crate::kernels::lattice::{Lattice, Size};
use crate::model::{Error, Quantity};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work, bounds};

/// Its values are `rank` numbers for each line of the short side, and then of the long side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Barvinok {
    pub(crate) rank: usize,
    pub(crate) short: usize,
    pub(crate) long: usize,
    /// Derivatives come as the minors of all positions, row by row.
    pub(super) quantity: Quantity,
}

impl Barvinok {
    /// For a matrix of this shape. The leading permanents need only its square part.
    pub(crate) fn new([rows, columns]: [usize; 2], rank: usize, quantity: Quantity) -> Self {
        let (short, leading) = (rows.min(columns), quantity == Quantity::Leading);
        Self {
            rank,
            short,
            long: if leading { short } else { rows.max(columns) },
            quantity,
        }
    }

    pub(crate) fn describe(&self) -> String {
        let coefficients = figure(self.size().states);
        format!(
            "rank {}, two sweeps over {coefficients} coefficients",
            self.rank
        )
    }

    fn size(&self) -> Size {
        Size::new(&vec![self.depth(); self.rank], self.depth())
    }

    /// The size of the largest matchings.
    fn depth(&self) -> usize {
        self.short - usize::from(self.quantity.is_derivative())
    }

    /// How many entries each term of an output has.
    pub(super) fn factors(&self, output: usize) -> usize {
        match self.quantity {
            Quantity::Leading => output + 1,
            Quantity::RookNumbers => output,
            _ => self.depth(),
        }
    }

    /// The degree of an output in a line of the short side. Rook numbers have one group of all lines.
    pub(super) fn degree_in_line(&self, output: usize, line: usize) -> u64 {
        match self.quantity {
            Quantity::Sum => 1,
            Quantity::Leading => (line <= output).into(),
            Quantity::RookNumbers => output as u64,
            _ => (line != output / self.long).into(),
        }
    }

    pub(crate) fn run<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<Vec<S::Element>, Error> {
        let lattice = Lattice::new(&vec![self.depth(); self.rank], self.depth());
        let form = |line: usize| &values[line * self.rank..][..self.rank];
        let factorials = kernel.factorials(self.short)?;
        let weights = vec![&factorials[..]; self.rank];
        let pair = |depth, left: &[S::Element], right: &[S::Element]| {
            lattice.weigh(kernel, depth, &weights, &|at| {
                kernel.ring.mul(&left[at], &right[at])
            })
        };
        let (short, long) = (self.short, self.long);
        if self.quantity.is_derivative() {
            let (mut without, mut minors) = (Vec::new(), Vec::with_capacity(self.outputs()));
            for line in 0..short + long {
                let (first, count) = if line < short {
                    (0, short)
                } else {
                    (short, long)
                };
                let other = |at: usize| form(first + at + usize::from(first + at >= line));
                without.push(lattice.product(kernel, (count - 1, &other))?);
            }
            for at in 0..self.outputs() {
                minors.push(pair(
                    self.depth(),
                    &without[at / long],
                    &without[short + at % long],
                )?);
            }
            return Ok(minors);
        }
        if self.quantity != Quantity::Leading {
            let (least, mut sums) = (self.factors(0), Vec::new());
            let left = lattice.layers(kernel, (short, &form), least)?;
            let right = lattice.layers(kernel, (long, &|at| form(short + at)), least)?;
            for at in 0..left.len().min(right.len()) {
                sums.push(pair(least + at, &left[at], &right[at])?);
            }
            return Ok(sums);
        }
        let (mut left, mut right) = (vec![kernel.ring.one()], vec![kernel.ring.one()]);
        let mut permanents = Vec::with_capacity(self.short);
        for line in 0..self.short {
            left = lattice.advance(kernel, [&left, form(line)], line + 1, 2 * line)?;
            right = lattice.advance(
                kernel,
                [&right, form(self.short + line)],
                line + 1,
                2 * line + 1,
            )?;
            permanents.push(pair(line + 1, &left, &right)?);
        }
        Ok(permanents)
    }
}

impl Formula for Barvinok {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        self.run(&Kernel::new(pass), values)
    }
}

impl Outline for Barvinok {
    fn outputs(&self) -> usize {
        match self.quantity {
            Quantity::Sum => 1,
            Quantity::Leading => self.short,
            Quantity::RookNumbers => self.short + 1,
            _ => self.short * self.long,
        }
    }

    fn work(&self) -> Work {
        let (size, outputs) = (self.size(), self.outputs() as f64);
        let [left, right] = [self.short, self.long].map(|lines| match self.quantity {
            Quantity::RookNumbers => size.layers_work(lines),
            Quantity::Sum | Quantity::Leading => size.product_work(lines),
            _ => {
                let (one, count) = (size.product_work(lines - 1), lines as f64);
                Work {
                    joined: count * one.joined,
                    products: count * one.products,
                    overhead_seconds: count * one.overhead_seconds,
                    ..one
                }
            }
        });
        let (held, weighed) = match self.quantity {
            Quantity::Sum => (size.widest, size.widest),
            Quantity::Leading => (size.widest, size.states),
            Quantity::RookNumbers => (size.states, size.states),
            _ => (
                (self.short + self.long) as f64 * size.widest,
                outputs * (size.widest + 50.0),
            ),
        };
        let mut work = Work {
            joined: left.joined + right.joined,
            overhead_seconds: left.overhead_seconds + right.overhead_seconds,
            cells: right.cells + held + outputs,
            depth: left.depth + right.depth,
            ..right
        };
        size.add_weighing(&mut work, weighed);
        work
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        let (left, right) = magnitudes.split_at(self.short * self.rank);
        let mut totals = vec![WideFloat::ZERO; self.rank];
        for (at, &magnitude) in right.iter().enumerate() {
            totals[at % self.rank] = totals[at % self.rank] + magnitude;
        }
        let line_sums = left
            .chunks(self.rank.max(1))
            .map(|line| perm_algebra::Reals.dot(line, &totals));
        match self.quantity {
            Quantity::Sum | Quantity::Leading => bounds::greatest_prefix_product(line_sums),
            _ => line_sums.fold(WideFloat::ONE, |bound, sum| bound * (WideFloat::ONE + sum)),
        }
    }

    /// A line of the long side that may stay unmatched has no degree of its own.
    fn group(&self, value: usize) -> usize {
        let line = value / self.rank;
        if self.quantity == Quantity::RookNumbers {
            0
        } else if self.short < self.long {
            line.min(self.short)
        } else {
            line
        }
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        match (self.quantity, group.checked_sub(self.short)) {
            (Quantity::RookNumbers, _) => 2 * output as u64,
            (_, None) => self.degree_in_line(output, group),
            _ if self.short < self.long => self.depth() as u64,
            (Quantity::Sum | Quantity::Leading, Some(line)) => self.degree_in_line(output, line),
            (_, Some(line)) => (line != output % self.long).into(),
        }
    }
}
