//! The graph as pairs of vertices, and its first table.

use super::program::Shape;
use crate::model::Pattern;

#[derive(Debug)]
pub(super) struct Dense {
    pub(super) graph: Pattern,
    pub(super) pairs: usize,
    /// The pairs whose weights tell the summands apart. The first has one weight only.
    pub(super) fixed: usize,
}

impl Dense {
    /// If so many pairs, beside the first, must be fixed.
    pub(super) fn shape(&self, least: usize) -> Shape {
        Shape {
            levels: self.pairs - 2,
            has_loops: self.graph.has_loops(),
            fixed: self.fixed.max(least + 1),
        }
    }

    /// The first table. Vertices that are added have just one way to be covered.
    pub(super) fn table<T: Clone>(&self, values: &[T], zero: T, one: T) -> Vec<T> {
        let (shape, given) = (self.shape(0), self.graph.vertex_count());
        let (first, mut table) = (
            usize::from(shape.has_loops),
            vec![zero; shape.polynomials(0)],
        );
        let place = |a, b| Shape::place(if a == b { 0 } else { first + a }, first + b);
        for ([a, b], value) in self.graph.edges().zip(values) {
            table[place(a, b)] = value.clone();
        }
        if shape.has_loops && given % 2 == 1 {
            table[place(given, given)] = one.clone();
        }
        for pair in given.div_ceil(2)..self.pairs {
            table[place(2 * pair, 2 * pair + 1)] = one.clone();
        }
        table[0] = one;
        table
    }
}
