//! What is known of a formula without evaluating it: its outputs, its degrees and its work.

use perm_algebra::WideFloat;

use super::bounds;
use super::rings::Prices;
use crate::exec::Cost;
use crate::model::{Pattern, Quantity};

pub(crate) trait Outline: Sync {
    /// What it gives, if its values are a pattern's entries. That settles its outputs, its bound
    /// and its degrees, which any other formula states itself.
    fn wanted(&self) -> Option<Wanted<'_>> {
        None
    }

    fn outputs(&self) -> usize {
        self.wanted().map_or(1, |it| it.outputs())
    }

    /// The outputs are the sums of this many independent evaluations.
    fn summands(&self) -> usize {
        1
    }

    /// The work of all summands together, and the memory of one.
    fn work(&self) -> Work;

    /// A proven bound on the magnitude of every output, given that of each value. Rounding in the
    /// bound itself is allowed for.
    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        self.wanted()
            .expect("a formula states its bound, or what it gives")
            .bound(magnitudes)
    }

    /// Whether the evaluation ever subtracts or negates.
    fn subtracts(&self) -> bool {
        false
    }

    /// Whether one evaluation keeps all threads busy if it is large.
    fn is_threaded(&self) -> bool {
        true
    }

    /// Denominators are cleared group by group. Rows make good groups.
    fn group(&self, value: usize) -> usize {
        self.wanted().map_or(0, |it| it.group(value))
    }

    /// What a value adds to a term's degree. Beside loops, an edge adds 2.
    fn power(&self, value: usize) -> u32 {
        self.wanted().map_or(1, |it| it.power(value))
    }

    /// The degree of an output in a group's values, in which it must be homogeneous.
    fn degree(&self, output: usize, group: usize) -> u64 {
        self.wanted().map_or(1, |it| it.degree(output, group))
    }
}

/// The size of one evaluation, whatever the ring.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Work {
    /// Multiply-adds through the ring's own methods. Count a lone addition as a third.
    pub(crate) products: f64,
    /// Multiply-adds through [`Arithmetic::join`], which is several times faster.
    pub(crate) joined: f64,
    /// Time that does not depend on the ring.
    pub(crate) overhead_seconds: f64,
    /// The most ring elements alive at once.
    pub(crate) cells: f64,
    /// Memory that does not depend on the ring.
    pub(crate) overhead_bytes: f64,
    /// The most roundings that any one term goes through.
    pub(crate) depth: f64,
}

impl Work {
    /// The same work [in any ring](super::in_any_ring), whose elements are boxed.
    pub(crate) fn boxed(mut self) -> Self {
        self.overhead_seconds += 2e-8 * self.products;
        self.overhead_bytes += 48.0 * self.cells;
        self
    }

    /// The cost of one pass that first converts `values` values.
    pub(crate) fn cost(&self, prices: Prices, values: usize) -> Cost {
        let values = values as f64;
        let nanoseconds =
            (self.products + 2.0 * values) * prices.product + self.joined * prices.joined;
        Cost::new(
            nanoseconds * 1e-9 + self.overhead_seconds + 1e-6,
            (self.cells + values) * prices.bytes + self.overhead_bytes,
        )
    }
}

/// A sum, a gradient or rook numbers, as polynomials in a pattern's entries.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a>(pub(crate) Quantity, pub(crate) &'a Pattern);

impl Outline for Wanted<'_> {
    fn work(&self) -> Work {
        Work::default()
    }

    fn outputs(&self) -> usize {
        match self.0 {
            Quantity::Gradient => self.1.len(),
            Quantity::RookNumbers => self.1.most_edges() + 1,
            _ => 1,
        }
    }

    fn bound(&self, magnitudes: &[WideFloat]) -> WideFloat {
        match (self.0, self.1.is_graph()) {
            (quantity, true) => bounds::hafnian(self.1, magnitudes, quantity != Quantity::Sum),
            (Quantity::Sum, _) => bounds::permanent(self.1, magnitudes),
            _ => bounds::partial_matchings(self.1, magnitudes),
        }
    }

    fn group(&self, value: usize) -> usize {
        self.0.group(self.1, value)
    }

    fn power(&self, value: usize) -> u32 {
        1 + u32::from(self.1.has_loops() && self.1.ends(value)[0] != self.1.ends(value)[1])
    }

    fn degree(&self, output: usize, group: usize) -> u64 {
        let of_sum = match (self.1.is_graph(), self.1.has_loops()) {
            (false, _) => 1,
            (true, false) => self.1.most_edges() as u64,
            (true, true) => self.1.vertex_count() as u64,
        };
        match self.0 {
            Quantity::RookNumbers => output as u64,
            Quantity::Gradient if self.group(output) == group => {
                of_sum - u64::from(self.power(output))
            }
            _ => of_sum,
        }
    }
}
