//! The parts of a proof, as plain data. The search writes them and the checker reads them.

/// Exponents in a proof are smaller in magnitude, so that their sums cannot overflow.
pub(crate) const EXPONENT_LIMIT: u128 = 1 << 96;

/// Rough sizes of a slice, and of an entry that is a short fraction.
const SLICE_BYTES: f64 = 64.0;
const ENTRY_BYTES: f64 = 144.0;

/// Row vectors and column vectors that bound a value, and perhaps a substitution that attains it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness<T> {
    pub(crate) kind: Kind,
    pub(crate) rows: Vec<Slice<T>>,
    pub(crate) columns: Vec<Slice<T>>,
    pub(crate) substitution: Option<Substitution>,
}

impl<T> Witness<T> {
    pub(crate) fn slices(&self) -> impl Iterator<Item = &Slice<T>> {
        self.rows.iter().chain(&self.columns)
    }

    /// Roughly the memory that this takes once its coefficients are short fractions.
    pub(crate) fn bytes(&self) -> f64 {
        self.slices()
            .map(|slice| SLICE_BYTES + ENTRY_BYTES * slice.entries.len() as f64)
            .sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Constant vectors u and v with u A_k v = 0.
    Pair,
    /// The rows of P and the columns of Q, with deg (P A_k Q) ≤ 0.
    Vertex,
}

/// The coefficient of one power of `t` in a basis vector.
///
/// A basis is triangular: vector `pivot` is zero before that position and a power of `t` at it.
/// Its slices are sorted by pivot, then exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slice<T> {
    pub(crate) pivot: usize,
    pub(crate) exponent: i128,
    /// Positions in increasing order, with their coefficients.
    pub(crate) entries: Vec<(usize, T)>,
}

impl<T> Slice<T> {
    pub(crate) fn holds_pivot(&self) -> bool {
        matches!(self.entries.first(), Some((position, _)) if *position == self.pivot)
    }

    pub(crate) fn with_values<U>(&self, values: impl Iterator<Item = U>) -> Slice<U> {
        let positions = self.entries.iter().map(|entry| entry.0);
        Slice {
            pivot: self.pivot,
            exponent: self.exponent,
            entries: positions.zip(values).collect(),
        }
    }
}

/// Square matrices Z_k to put in place of the variables x_k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution {
    pub(crate) prime: u64,
    pub(crate) order: usize,
    pub(crate) matrices: Vec<(usize, Vec<u64>)>,
}

impl Substitution {
    /// The prime modulo which the blow-up has its rank. Over the rationals the entries are
    /// integers, and the rank is at least as large.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The number of rows of each matrix.
    pub fn order(&self) -> usize {
        self.order
    }

    /// Each variable with its matrix, row after row. Variables left out become zero.
    pub fn matrices(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.matrices.iter().map(|(k, z)| (*k, z.as_slice()))
    }
}
