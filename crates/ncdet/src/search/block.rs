//! Matrices stored densely on the rows and columns that they use.

use perm_algebra::Semiring;

use crate::field::Gf;

/// A matrix that is zero outside some rows and columns, both sorted and not empty.
///
/// An edge of a graph costs one word, and a dense matrix still multiplies by dot products.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<u64>,
}

impl Block {
    /// What a block costs beyond its values: three vectors and their allocations.
    pub(super) const OVERHEAD: usize = 160;

    /// The block with these entries in distinct places, if there are any.
    pub(super) fn from_entries(entries: &[(usize, usize, u64)]) -> Option<Self> {
        entries.first()?;
        let rows = distinct(entries.iter().map(|entry| entry.0));
        let mut block = Self::zero(rows, distinct(entries.iter().map(|entry| entry.1)));
        for &(i, j, value) in entries {
            let place = rank_in(&block.rows, i) * block.columns.len() + rank_in(&block.columns, j);
            block.values[place] = value;
        }
        Some(block)
    }

    fn zero(rows: Vec<usize>, columns: Vec<usize>) -> Self {
        let values = vec![0; rows.len() * columns.len()];
        Self {
            rows,
            columns,
            values,
        }
    }

    pub(super) fn area(&self) -> usize {
        self.values.len()
    }

    pub(super) fn bytes(&self) -> usize {
        8 * (self.area() + self.rows.len() + self.columns.len()) + Self::OVERHEAD
    }

    fn lines(&self) -> impl Iterator<Item = (usize, &[u64])> {
        let lines = self.values.chunks_exact(self.columns.len());
        self.rows.iter().copied().zip(lines)
    }

    /// The nonzeros, as (row, column, value).
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, usize, u64)> {
        self.lines().flat_map(|(i, line)| {
            let entries = self.columns.iter().zip(line);
            entries.filter_map(move |(&j, &value)| (value != 0).then_some((i, j, value)))
        })
    }

    /// The nonzeros whose row and column have the same key, if there are any.
    pub(super) fn select(
        &self,
        row_key: impl Fn(usize) -> Option<u32>,
        column_keys: &[u32],
    ) -> Option<Self> {
        let kept = |key: u32, j: usize, value: u64| if column_keys[j] == key { value } else { 0 };
        let (mut lines, mut used) = (Vec::new(), Vec::new());
        for (i, line) in self.lines() {
            let Some(key) = row_key(i) else { continue };
            let entries = self.columns.iter().zip(line);
            let entries = entries.map(|(&j, &value)| kept(key, j, value));
            if entries.clone().any(|value| value != 0) {
                used.resize(line.len(), 0);
                used.iter_mut()
                    .zip(entries)
                    .for_each(|(used, value)| *used |= value);
                lines.push((i, key, line));
            }
        }
        lines.first()?;
        let slots: Vec<usize> = (0..used.len()).filter(|&slot| used[slot] != 0).collect();
        let mut values = Vec::with_capacity(lines.len() * slots.len());
        for &(_, key, line) in &lines {
            values.extend(
                slots
                    .iter()
                    .map(|&slot| kept(key, self.columns[slot], line[slot])),
            );
        }
        Some(Self {
            rows: lines.iter().map(|line| line.0).collect(),
            columns: slots.iter().map(|&slot| self.columns[slot]).collect(),
            values,
        })
    }

    /// Each marked row, with the highest column key among its nonzeros, or 0.
    pub(super) fn highest_keys(
        &self,
        marked: &[bool],
        column_keys: &[u32],
    ) -> impl Iterator<Item = (usize, u32)> {
        self.lines().filter(|line| marked[line.0]).map(|(i, line)| {
            let entries = self.columns.iter().zip(line);
            let keys = entries.map(|(&j, &value)| column_keys[j] * u32::from(value != 0));
            (i, keys.fold(0, u32::max))
        })
    }

    pub(super) fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// `self += other`, growing as needed.
    pub(super) fn add(&mut self, field: &Gf, other: &Self) {
        let covers =
            |own: &[usize], new: &[usize]| new.iter().all(|i| own.binary_search(i).is_ok());
        if !covers(&self.rows, &other.rows) || !covers(&self.columns, &other.columns) {
            let union = |a: &[usize], b: &[usize]| distinct(a.iter().chain(b).copied());
            let grown = Self::zero(
                union(&self.rows, &other.rows),
                union(&self.columns, &other.columns),
            );
            let old = std::mem::replace(self, grown);
            self.add(field, &old);
        }
        let slots: Vec<_> = other
            .columns
            .iter()
            .map(|&j| rank_in(&self.columns, j))
            .collect();
        for (i, line) in other.lines() {
            let target = &mut self.values[rank_in(&self.rows, i) * self.columns.len()..];
            for (&slot, value) in slots.iter().zip(line) {
                field.add_assign(&mut target[slot], value);
            }
        }
    }

    /// `self += mixer * self`.
    pub(super) fn mix_rows(&mut self, field: &Gf, mixer: &Self) {
        let (own, theirs) = shared_slots(&self.rows, &mixer.columns);
        let width = self.columns.len();
        let mut transposed = Vec::with_capacity(width * own.len());
        for column in 0..width {
            transposed.extend(own.iter().map(|row| self.values[row * width + column]));
        }
        let right = Panel {
            indices: self.columns.clone(),
            values: transposed,
        };
        self.add_product(field, mixer.panel(&theirs), right);
    }

    /// `self += self * transpose(mixer)`.
    pub(super) fn mix_columns(&mut self, field: &Gf, mixer: &Self) {
        let (own, theirs) = shared_slots(&self.columns, &mixer.columns);
        self.add_product(field, self.panel(&own), mixer.panel(&theirs));
    }

    /// The rows that are nonzero in these column slots, cut down to them.
    fn panel(&self, slots: &[usize]) -> Panel {
        let mut panel = Panel::default();
        for (i, line) in self.lines() {
            if slots.iter().any(|&slot| line[slot] != 0) {
                panel.indices.push(i);
                panel.values.extend(slots.iter().map(|&slot| line[slot]));
            }
        }
        panel
    }

    /// `self += left * transpose(right)`.
    fn add_product(&mut self, field: &Gf, left: Panel, right: Panel) {
        if left.values.is_empty() || right.values.is_empty() {
            return;
        }
        let depth = left.values.len() / left.indices.len();
        let mut values = Vec::with_capacity(left.indices.len() * right.indices.len());
        for row in left.values.chunks_exact(depth) {
            values.extend(
                right
                    .values
                    .chunks_exact(depth)
                    .map(|column| field.dot(row, column)),
            );
        }
        let product = Self {
            rows: left.indices,
            columns: right.indices,
            values,
        };
        self.add(field, &product);
    }

    /// The product with a column vector, unless it is zero.
    pub(super) fn apply(&self, field: &Gf, vector: &[u64]) -> Option<Vec<u64>> {
        if self.columns.iter().all(|&j| vector[j] == 0) {
            return None;
        }
        let gathered: Vec<u64> = self.columns.iter().map(|&j| vector[j]).collect();
        let mut image = vec![0; vector.len()];
        for (i, line) in self.lines() {
            image[i] = field.dot(line, &gathered);
        }
        image.iter().any(|&entry| entry != 0).then_some(image)
    }
}

/// Vectors of one length, each with the row or column that it stands for.
#[derive(Default)]
struct Panel {
    indices: Vec<usize>,
    values: Vec<u64>,
}

fn distinct(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.collect();
    indices.sort();
    indices.dedup();
    indices.shrink_to_fit();
    indices
}

fn rank_in(sorted: &[usize], index: usize) -> usize {
    sorted.partition_point(|&other| other < index)
}

/// Where the indices that two sorted lists share stand in each.
fn shared_slots(a: &[usize], b: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let in_both = |(slot, index)| Some((slot, b.binary_search(index).ok()?));
    a.iter().enumerate().filter_map(in_both).unzip()
}
