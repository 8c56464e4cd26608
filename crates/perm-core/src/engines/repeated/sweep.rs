//! The permanent as a flow on the trellis of multisets of rows.
//!
//! Each column chooses a distinct row. Copies of a row are interchangeable, so a state counts the
//! copies taken, and the last layer is weighed by the ways to tell them apart (Kiah, Vardy and
//! Yao, "Computing permanents on a trellis", Theorem 8). With t distinct rows it takes at most
//! t Π (m_l + 1) products, holds two layers, and never subtracts.

use perm_algebra::{Semiring, WideFloat};

use super::Table;
use crate::kernels::Kernel;
use crate::kernels::lattice::{Lattice, Size};
use crate::model::Error;
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Work};

#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a>(pub(crate) &'a Table);

impl Sweep<'_> {
    pub(crate) fn size(self) -> Size {
        let (rows, columns) = self.0.shape();
        Size::new(&self.0.rows, rows.min(columns))
    }

    pub(crate) fn run<S: Semiring>(
        self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<S::Element, Error> {
        let (height, width) = self.0.shape();
        Ok(self.by_size(kernel, values, height.min(width))?.remove(0))
    }

    /// The weight of the matchings of each size from `least`.
    pub(super) fn by_size<S: Semiring>(
        self,
        kernel: &Kernel<S>,
        values: &[S::Element],
        least: usize,
    ) -> Result<Vec<S::Element>, Error> {
        let rows = &self.0.rows;
        let (height, width) = self.0.shape();
        let depth = height.min(width);
        let lattice = Lattice::new(rows, depth);
        let forms = self.0.scatter(kernel.ring, values, rows.len());
        let steps = self.0.columns_in_turn();
        let layers = lattice.layers(kernel, (width, &|step| &forms[steps[step]]), least)?;
        let (mut weights, mut sums) = (Vec::new(), Vec::new());
        for &copies in rows {
            weights.push(kernel.falling_powers(copies, depth)?);
        }
        let weights: Vec<_> = weights.iter().map(Vec::as_slice).collect();
        for (layer, size) in layers.iter().zip(least..) {
            sums.push(lattice.weigh(kernel, size, &weights, &|state| layer[state].clone())?);
        }
        Ok(sums)
    }
}

impl Formula for Sweep<'_> {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        Ok(vec![self.run(&Kernel::new(pass), values)?])
    }
}

impl Outline for Sweep<'_> {
    fn work(&self) -> Work {
        let ((rows, columns), size) = (self.0.shape(), self.size());
        let mut work = size.product_work(columns);
        size.add_weighing(&mut work, if rows > columns { size.widest } else { 1.0 });
        work.cells += self.0.rows.len() as f64 * self.0.columns.len() as f64;
        work
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.0.bound(magnitudes, WideFloat::ZERO)
    }

    fn group(&self, value: usize) -> usize {
        self.0.group(value)
    }

    fn degree(&self, _: usize, group: usize) -> u64 {
        self.0.degree(group)
    }
}
