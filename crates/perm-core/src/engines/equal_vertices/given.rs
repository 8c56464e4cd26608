//! A graph that is given by its distinct vertices.

use std::collections::BTreeMap;

use super::sweep::LOOP;
use crate::model::{Matrix, Number, Pattern, Values};

/// The vertices that occur, with their edges and loops.
pub(crate) struct GivenGraph {
    pub(crate) copies: Vec<usize>,
    pub(crate) ends: Vec<[usize; 2]>,
    pub(crate) values: Values,
}

impl GivenGraph {
    /// The diagonal of `graph` joins copies, and `loops` is a column.
    pub(crate) fn new(graph: &Matrix, loops: &Matrix, copies: &[usize]) -> Self {
        let present = Vec::from_iter((0..copies.len()).filter(|&vertex| copies[vertex] > 0));
        let number = |vertex| present.binary_search(&vertex).ok();
        let edges = graph.entries().filter(|&(a, b, _)| a != b || copies[a] > 1);
        let edges = edges.filter_map(|(a, b, it)| Some(([number(a)?, number(b)?], it)));
        let loops_kept = (loops.entries()).filter_map(|(a, _, it)| Some(([number(a)?, LOOP], it)));
        let (ends, values): (_, Vec<_>) = edges.chain(loops_kept).unzip();
        Self {
            copies: present.iter().map(|&vertex| copies[vertex]).collect(),
            ends,
            values: Values::collect(graph.kind().join(loops.kind()), values),
        }
    }

    /// Of the symmetric matrix, or its rows if they are more.
    pub(crate) fn nonzeros(&self) -> f64 {
        let of_edge = |&[a, b]: &[usize; 2]| {
            let others = self.copies.get(b).map_or(1.0, |&it| it as f64);
            self.copies[a] as f64 * others * if a == b || b == LOOP { 1.0 } else { 2.0 }
        };
        let nonzeros: f64 = self.ends.iter().map(of_edge).sum();
        nonzeros.max(self.copies.iter().sum::<usize>() as f64)
    }

    /// The same with a value for every edge that two copies could have, and for every loop if there are
    /// loops.
    pub(crate) fn with_zeros(&self, has_loops: bool) -> Self {
        let (n, sorted) = (self.copies.len(), |&[a, b]: &[usize; 2]| {
            [a.min(b), a.max(b)]
        });
        let known = BTreeMap::from_iter(self.ends.iter().map(sorted).zip(self.values.iter()));
        let mut ends = Vec::new();
        for (a, &copies) in self.copies.iter().enumerate() {
            let others = (a + usize::from(copies == 1)..n).chain(has_loops.then_some(LOOP));
            ends.extend(others.map(|b| [a, b]));
        }
        let value = |ends| {
            known
                .get(ends)
                .cloned()
                .unwrap_or(Number::Integer(0.into()))
        };
        Self {
            copies: self.copies.clone(),
            values: Values::collect(self.values.kind(), ends.iter().map(value)),
            ends,
        }
    }

    /// The graph without a copy of each end of an edge or loop.
    pub(crate) fn without(&self, ends: [usize; 2]) -> Matrix {
        let mut copies = self.copies.clone();
        ends.into_iter()
            .filter(|&it| it != LOOP)
            .for_each(|it| copies[it] -= 1);
        self.with_copies(&copies)
    }

    /// The graph without the last vertex's last copies.
    pub(crate) fn written_out(&self, left_out: usize) -> Matrix {
        let mut copies = self.copies.clone();
        copies
            .last_mut()
            .into_iter()
            .for_each(|last| *last -= left_out);
        self.with_copies(&copies)
    }

    fn with_copies(&self, copies: &[usize]) -> Matrix {
        let mut starts = vec![0_u32];
        for (vertex, &copies) in copies.iter().enumerate() {
            starts.push(starts[vertex] + copies as u32);
        }
        let mut edges = Vec::new();
        for (&[a, b], value) in self.ends.iter().zip(0_u32..) {
            for i in starts[a]..starts[a + 1] {
                let others = if b == LOOP {
                    i..i + 1
                } else {
                    starts[b].max(i + 1)..starts[b + 1]
                };
                edges.extend(others.map(|j| ([i, j], value)));
            }
        }
        edges.sort_unstable();
        let (edges, sources): (Vec<_>, Vec<_>) = edges.into_iter().unzip();
        let pattern = Pattern::of_graph(starts[self.copies.len()] as usize, edges);
        Matrix::from_parts(pattern, self.values.select(&sources))
    }

    /// The same as a symmetric matrix.
    pub(crate) fn to_matrix(&self) -> Matrix {
        let graph = self.written_out(0);
        let edges = graph.pattern().positions().zip(0_u32..);
        let mut entries =
            Vec::from_iter(edges.flat_map(|(at, it)| [([at[0], at[1]], it), ([at[1], at[0]], it)]));
        entries.sort_unstable();
        entries.dedup();
        let ((rows, _), (positions, sources)) = (
            graph.shape(),
            entries.into_iter().unzip::<_, _, Vec<_>, Vec<_>>(),
        );
        Matrix::from_parts(
            Pattern::of_matrix(rows, rows, positions),
            graph.values().select(&sources),
        )
    }
}
