//! Where the nonzeros of a matrix or tensor are, or the edges of a graph.

use crate::model::Error;

/// The longest axis, and the most entries. Vertices of all axes are numbered together in a `u32`.
pub(crate) const MAX_COUNT: usize = 1 << 31;

/// The positions of nonzeros: distinct, and in lexicographic order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    shape: Vec<usize>,
    /// One index per axis for each position in turn.
    indices: Vec<u32>,
    kind: Kind,
}

/// A graph is the upper triangle of its symmetric matrix. A loop, on the diagonal, covers its one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Array,
    Graph { has_loops: bool },
}

impl Pattern {
    /// A pattern with no positions yet.
    pub(crate) fn new(shape: &[usize]) -> Result<Self, Error> {
        if shape.is_empty() {
            return Err(Error::invalid("an array needs at least one axis"));
        }
        if shape
            .iter()
            .fold(0_usize, |sum, &length| sum.saturating_add(length))
            > MAX_COUNT
        {
            return Err(Error::too_large(format!(
                "the lengths of the shape {shape:?} add up to more than {MAX_COUNT}"
            )));
        }
        Ok(Self {
            shape: shape.to_vec(),
            indices: Vec::new(),
            kind: Kind::Array,
        })
    }

    /// A matrix pattern from positions that are in range, distinct and in row-major order.
    pub(crate) fn of_matrix(
        rows: usize,
        columns: usize,
        positions: impl IntoIterator<Item = [u32; 2]>,
    ) -> Self {
        let indices = positions.into_iter().flatten().collect();
        let pattern = Self {
            shape: vec![rows, columns],
            indices,
            kind: Kind::Array,
        };
        assert!(pattern.is_strictly_sorted());
        pattern
    }

    /// A graph from positions as for a matrix, none of them below the diagonal.
    pub(crate) fn of_graph(vertices: usize, edges: impl IntoIterator<Item = [u32; 2]>) -> Self {
        let matrix = Self::of_matrix(vertices, vertices, edges);
        assert!(matrix.pairs().all(|(a, b)| a <= b));
        let has_loops = matrix.pairs().any(|(a, b)| a == b);
        Self {
            kind: Kind::Graph { has_loops },
            ..matrix
        }
    }

    pub(crate) fn is_graph(&self) -> bool {
        self.kind != Kind::Array
    }

    pub(crate) fn has_loops(&self) -> bool {
        self.kind == Kind::Graph { has_loops: true }
    }

    /// The vertices of a graph, or the indices of all axes together.
    pub(crate) fn vertex_count(&self) -> usize {
        self.shape[usize::from(self.is_graph())..].iter().sum()
    }

    /// The two vertices of an edge, which are the same for a loop. A matrix's columns follow its rows.
    pub(crate) fn ends(&self, entry: usize) -> [usize; 2] {
        let (at, first_column) = (self.position(entry), self.vertex_count() - self.shape[1]);
        [at[0] as usize, first_column + at[1] as usize]
    }

    /// The [`ends`](Self::ends) of each entry.
    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = [usize; 2]> + Clone + '_ {
        let first_column = self.vertex_count() - self.shape[1];
        self.pairs()
            .map(move |(row, column)| [row, first_column + column])
    }

    /// The most entries that a matching without loops can have.
    pub(crate) fn most_edges(&self) -> usize {
        self.shape[0].min(self.shape[1]) >> u8::from(self.is_graph())
    }

    /// From one index for each axis of each position in turn. `None` unless they form a pattern.
    pub(crate) fn from_indices(shape: &[usize], indices: &[usize]) -> Option<Self> {
        let mut pattern = Self::new(shape).ok()?;
        for position in indices.chunks(shape.len()) {
            pattern.check(position).ok()?;
            pattern.push(position.iter().map(|&index| index as u32));
        }
        pattern.is_strictly_sorted().then_some(pattern)
    }

    /// Fails unless `position` lies within the shape.
    pub(crate) fn check(&self, position: &[usize]) -> Result<(), Error> {
        let shape = &self.shape;
        if position.len() != shape.len() || position.iter().zip(shape).any(|(i, n)| i >= n) {
            return Err(Error::invalid(format!(
                "the index {position:?} is outside the shape {shape:?}"
            )));
        }
        Ok(())
    }

    /// The signed axes in order, once the shape is known to suit them.
    pub(crate) fn checked_axes(&self, signed_axes: &[usize]) -> Result<Vec<usize>, Error> {
        let (shape, order) = (self.describe_shape(), self.order());
        let mut axes = signed_axes.to_vec();
        axes.sort_unstable();
        let is_cubic = self.shape.iter().all(|&length| length == self.shape[0]);
        let cause = match axes[..] {
            [_, ..] if self.is_graph() => "a graph has no signed axis".to_owned(),
            _ if order < 2 => {
                format!("a matrix or tensor has at least 2 axes, but this array has {order}")
            }
            [0, ..] => "the first axis is the fixed one, so it cannot be signed".to_owned(),
            [.., last] if last >= order => {
                format!("a signed axis is beyond the {order} axes of the input")
            }
            _ if !axes.is_sorted_by(|a, b| a < b) => "a signed axis is named twice".to_owned(),
            [_] if order == 2 && !is_cubic => {
                format!("a determinant needs a square matrix, but this one is {shape}")
            }
            _ if order > 2 && !is_cubic => {
                format!("all axes of a tensor must have one length, but its shape is {shape}")
            }
            _ => return Ok(axes),
        };
        Err(Error::invalid(cause))
    }

    /// The axis that every matching covers: 0, unless a matrix has more rows than columns.
    pub(crate) fn short_axis(&self) -> usize {
        usize::from(self.shape[0] > self.shape[1])
    }

    /// A matrix's values in row-major order, with zeros between them.
    pub(crate) fn spread<T: Clone>(&self, values: &[T], zero: T) -> Vec<T> {
        let columns = self.shape[1];
        let mut all = vec![zero; self.shape[0] * columns];
        for ((row, column), value) in self.pairs().zip(values) {
            all[row * columns + column] = value.clone();
        }
        all
    }

    /// The same as an array.
    pub(crate) fn to_array<T: Clone>(&self, values: &[T], zero: T) -> ndarray::Array2<T> {
        ndarray::Array2::from_shape_vec(self.sides(), self.spread(values, zero))
            .expect("the values fill the shape")
    }

    /// An entry's index on the [`short_axis`](Self::short_axis).
    pub(crate) fn line(&self, entry: usize) -> usize {
        self.position(entry)[self.short_axis()] as usize
    }

    /// Appends a position. The caller keeps, or restores, the order.
    pub(crate) fn push(&mut self, position: impl IntoIterator<Item = u32>) {
        self.indices.extend(position);
    }

    /// The same shape, with no positions.
    pub(crate) fn emptied(&self) -> Self {
        Self {
            shape: self.shape.clone(),
            indices: Vec::new(),
            kind: self.kind,
        }
    }

    /// The entries in the order of their positions, for a pattern that was pushed out of order.
    pub(crate) fn sorted_entries(&self) -> Vec<u32> {
        let position = |entry: u32| self.position(entry as usize);
        // Sorting on a packed prefix keeps most comparisons away from scattered memory.
        let prefix = |at: &[u32]| {
            at.iter()
                .take(2)
                .fold(0, |key, &i| key << 32 | u64::from(i))
        };
        let mut keyed: Vec<(u64, u32)> = self.positions().map(prefix).zip(0..).collect();
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| position(a.1).cmp(position(b.1))));
        keyed.into_iter().map(|(_, entry)| entry).collect()
    }

    pub(crate) fn is_strictly_sorted(&self) -> bool {
        self.positions().is_sorted_by(|a, b| a < b)
    }

    pub(crate) fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The numbers of rows and columns of a matrix.
    pub(crate) fn sides(&self) -> (usize, usize) {
        (self.shape[0], self.shape[1])
    }

    /// The share of a matrix's positions that are nonzero.
    pub(crate) fn density(&self) -> f64 {
        self.len() as f64 / (self.shape[0] as f64 * self.shape[1] as f64)
    }

    /// If the short side can be matched, the pattern holds a triangular submatrix of this size (Caro
    /// and Wei's bound), so neither the rank nor the number of distinct lines is smaller.
    pub(crate) fn least_rank(&self) -> usize {
        let short = self.shape[0].min(self.shape[1]);
        (short as f64 * short as f64 / self.len().max(1) as f64) as usize
    }

    /// The entry of a matrix at this position.
    pub(crate) fn find(&self, position: [usize; 2]) -> Option<usize> {
        let positions: &[[u32; 2]] = self.indices.as_chunks().0;
        positions
            .binary_search(&position.map(|index| index as u32))
            .ok()
    }

    /// The entry with these [`ends`](Self::ends), in either order.
    pub(crate) fn between(&self, [a, b]: [usize; 2]) -> Option<usize> {
        let first_column = self.vertex_count() - self.shape[1];
        self.find([a.min(b), a.max(b).checked_sub(first_column)?])
    }

    /// The number of a matrix's entries in earlier rows.
    pub(crate) fn entries_before(&self, row: usize) -> usize {
        let positions: &[[u32; 2]] = self.indices.as_chunks().0;
        positions.partition_point(|at| (at[0] as usize) < row)
    }

    /// The first entry of each row, and then the number of entries.
    pub(crate) fn row_starts(&self) -> Vec<usize> {
        let mut starts = vec![0; self.shape[0] + 1];
        self.pairs().for_each(|(row, _)| starts[row + 1] += 1);
        (0..self.shape[0]).for_each(|row| starts[row + 1] += starts[row]);
        starts
    }

    /// Such as `3x4`.
    pub(crate) fn describe_shape(&self) -> String {
        Vec::from_iter(self.shape.iter().map(ToString::to_string)).join("x")
    }

    /// The number of axes.
    pub(crate) fn order(&self) -> usize {
        self.shape.len()
    }

    /// The number of nonzeros.
    pub(crate) fn len(&self) -> usize {
        self.indices.len() / self.order()
    }

    pub(crate) fn position(&self, entry: usize) -> &[u32] {
        &self.indices[entry * self.order()..][..self.order()]
    }

    pub(crate) fn positions(&self) -> std::slice::ChunksExact<'_, u32> {
        self.indices.chunks_exact(self.order())
    }

    /// The row and column of each nonzero of a matrix.
    pub(crate) fn pairs(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        self.positions()
            .map(|position| (position[0] as usize, position[1] as usize))
    }

    /// The transpose of a matrix pattern, and the entry here of each of its positions.
    pub(crate) fn transposed(&self) -> (Self, Vec<u32>) {
        let mut flipped: Vec<([u32; 2], u32)> = self
            .positions()
            .zip(0..)
            .map(|(at, entry)| ([at[1], at[0]], entry))
            .collect();
        flipped.sort_unstable();
        let positions = flipped.iter().map(|&(position, _)| position);
        let pattern = Self::of_matrix(self.shape[1], self.shape[0], positions);
        (
            pattern,
            flipped.into_iter().map(|(_, entry)| entry).collect(),
        )
    }
}
