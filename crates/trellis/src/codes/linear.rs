//! Linear block codes and their minimal trellises.

use perm_algebra::{PrimeField, Semiring};

use super::spans::{Span, dual_spans, minimal_spans};
use crate::error::require;
use crate::estimate::table;
use crate::limits::check_size;
use crate::{Edge, Error, Trellis};

/// A linear code over a prime field, which knows the size of its minimal trellis before it is built.
///
/// The matrix is brought to minimal span form, in which no two rows start or end at one position
/// (Kschischang and Sorokine). A vertex then has one digit for each generator that spans its depth,
/// and nothing needs merging. For m rows of length n that takes O(m²n) operations.
///
/// ```
/// // All words of four bits with an even number of ones.
/// let code = trellis::codes::LinearCode::from_parity_checks(&[vec![1; 4]], 2)?;
/// assert_eq!((code.dimension(), code.state_dimensions()), (3, &[0, 1, 1, 1, 0][..]));
/// assert_eq!(code.edge_count(), 12.0);
/// assert_eq!(code.trellis()?.widths(), [1, 2, 2, 2, 1]);
/// # Ok::<(), trellis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearCode {
    field: PrimeField,
    rows: Vec<Span>,
    role: Role,
    states: Vec<usize>,
    branches: Vec<usize>,
}

/// What the rows are. A code and its dual have equally many vertices at each depth.
#[derive(Clone, Copy, Debug)]
enum Role {
    Generators,
    Checks,
}

impl LinearCode {
    /// The code that `rows` span modulo `prime`. They need not be independent.
    ///
    /// # Errors
    /// If `prime` is not a prime, there is no row, the rows differ in length, or an entry is not
    /// below `prime`.
    pub fn from_generator(rows: &[Vec<u32>], prime: u32) -> Result<Self, Error> {
        Self::new(rows, prime, Role::Generators)
    }

    /// The words whose product with each of `rows` is zero modulo `prime`. The rows need not be
    /// independent.
    ///
    /// # Errors
    /// As for [`from_generator`](Self::from_generator).
    pub fn from_parity_checks(rows: &[Vec<u32>], prime: u32) -> Result<Self, Error> {
        Self::new(rows, prime, Role::Checks)
    }

    fn new(rows: &[Vec<u32>], prime: u32, role: Role) -> Result<Self, Error> {
        require!(
            perm_algebra::is_prime(prime.into()),
            "the modulus {prime} is not prime"
        );
        let field = PrimeField::new(prime.into())?;
        let length = checked_length(rows, prime)?;
        let rows = minimal_spans(rows, length, &field);
        let (mut starts, mut ends) = (vec![0; length], vec![0; length]);
        for row in &rows {
            (starts[row.start], ends[row.end()]) = (1, 1);
        }
        let (mut states, mut branches) = (vec![0], Vec::new());
        for position in 0..length {
            let free_symbols = match role {
                Role::Generators => starts[position],
                Role::Checks => 1 - ends[position],
            };
            branches.push(states[position] + free_symbols);
            states.push(states[position] + starts[position] - ends[position]);
        }
        Ok(Self {
            field,
            rows,
            role,
            states,
            branches,
        })
    }

    /// The number of symbols in a word.
    pub fn length(&self) -> usize {
        self.branches.len()
    }

    /// The k for which the code has p^k words.
    pub fn dimension(&self) -> usize {
        match self.role {
            Role::Generators => self.rows.len(),
            Role::Checks => self.length() - self.rows.len(),
        }
    }

    /// For each depth of the minimal trellis, the s for which it has p^s vertices.
    pub fn state_dimensions(&self) -> &[usize] {
        &self.states
    }

    /// For each section of the minimal trellis, the b for which it has p^b edges.
    pub fn branch_dimensions(&self) -> &[usize] {
        &self.branches
    }

    /// The number of vertices of the minimal trellis. It is rounded above 2^53, and may be infinite.
    pub fn vertex_count(&self) -> f64 {
        self.sum_of_powers(&self.states)
    }

    /// The number of edges of the minimal trellis. It is rounded above 2^53, and may be infinite.
    pub fn edge_count(&self) -> f64 {
        self.sum_of_powers(&self.branches)
    }

    fn sum_of_powers(&self, exponents: &[usize]) -> f64 {
        let power = |&exponent| num_traits::pow(self.field.modulus() as f64, exponent);
        exponents
            .iter()
            .map(power)
            .fold(0.0, |sum, power| sum + power)
    }

    /// The minimal trellis for this order of the positions, in time linear in its edges.
    ///
    /// # Errors
    /// If it would have more than 2^26 edges, or the system has no room for them.
    pub fn trellis(&self) -> Result<Trellis<u32>, Error> {
        check_size(self.edge_count())?;
        let generators = match self.role {
            Role::Generators => &self.rows,
            Role::Checks => &dual_spans(&self.rows, self.length(), &self.field),
        };
        let (mut trellis, mut waiting) = (Trellis::new(), generators.iter().peekable());
        let mut active: Vec<&Span> = Vec::new();
        for position in 0..self.length() {
            active.extend(waiting.next_if(|row| row.start == position));
            let edges = self.section(&active, position)?;
            trellis.push_section(self.unit(self.states[position + 1]), edges)?;
            active.retain(|row| row.end() > position);
        }
        Ok(trellis)
    }

    /// The vertex whose only nonzero digit is a one in this place.
    fn unit(&self, place: usize) -> usize {
        (self.field.modulus() as usize).pow(place as u32)
    }

    /// One edge for each combination of the generators that span `position`. The one that started
    /// last has the highest digit.
    fn section(&self, active: &[&Span], position: usize) -> Result<Vec<Edge<u32>>, Error> {
        let mut edges = table(self.unit(active.len()), Edge::new(0, 0, 0))?;
        let mut end_unit = 1;
        for (place, row) in active.iter().enumerate() {
            let (known, symbol) = (self.unit(place), row.at(position));
            let from = if row.start < position { known } else { 0 };
            let to = if row.end() > position { end_unit } else { 0 };
            for index in known..self.unit(place + 1) {
                let lower = &edges[index - known];
                let label = self.field.add(&lower.label.into(), &symbol) as u32;
                edges[index] = Edge::new(lower.from + from, lower.to + to, label);
            }
            end_unit = end_unit.max(to * self.unit(1));
        }
        Ok(edges)
    }
}

/// The common length of rows of residues.
fn checked_length(rows: &[Vec<u32>], prime: u32) -> Result<usize, Error> {
    require!(
        !rows.is_empty(),
        "the matrix has no row, so the code's length is unknown; give a row of zeros"
    );
    let length = rows[0].len();
    for (index, row) in rows.iter().enumerate() {
        require!(
            row.len() == length,
            "the row at index {index} has length {}, but the first has length {length}",
            row.len()
        );
        if let Some(position) = row.iter().position(|&entry| entry >= prime) {
            return Err(Error::invalid(format!(
                "the row at index {index} has {} at index {position}, which is not below the \
                 modulus {prime}",
                row[position]
            )));
        }
    }
    Ok(length)
}
