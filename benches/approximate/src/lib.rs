//! The inputs of the report and of the benchmark. Each is shuffled.

use std::f64::consts::TAU;

use perm_core::{Answer, BoundedEstimate, Error, Matrix, Options, Target};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The generator of all inputs.
pub type Rng = ChaCha8Rng;

/// A generator with this seed.
pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Which sum is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sum {
    /// Of a matrix.
    Permanent,
    /// Of a graph, without its loops.
    Hafnian,
    /// Of a graph, with them.
    LoopHafnian,
}

/// A matrix, and which of its sums is meant.
#[derive(Debug)]
pub struct Input {
    /// For a graph, the symmetric one.
    pub matrix: Matrix,
    /// What to compute of it.
    pub sum: Sum,
}

/// Rows, columns and values. A graph lists each edge once.
pub type Entries = Vec<(usize, usize, f64)>;

#[allow(clippy::missing_errors_doc, reason = "only the report uses it")]
impl Input {
    /// Repeated positions add up.
    pub fn new(
        sum: Sum,
        (rows, columns): (usize, usize),
        mut entries: Entries,
        rng: &mut Rng,
    ) -> Self {
        let [of_row, mut of_column] = [rows, columns].map(|count| {
            let mut names = Vec::from_iter(0..count);
            names.shuffle(rng);
            names
        });
        if sum != Sum::Permanent {
            of_column.clone_from(&of_row);
            let mirrored = entries
                .iter()
                .filter(|it| it.0 != it.1)
                .map(|&(i, j, x)| (j, i, x));
            entries.extend(Vec::from_iter(mirrored));
        }
        let entries = entries
            .into_iter()
            .map(|(i, j, x)| (of_row[i], of_column[j], x));
        let matrix = Matrix::from_entries(rows, columns, entries).expect("the entries are valid");
        Self { matrix, sum }
    }

    /// A matrix with an entry for each position.
    pub fn from_fn(
        shape: (usize, usize),
        rng: &mut Rng,
        mut entry: impl FnMut(usize, usize, &mut Rng) -> f64,
    ) -> Self {
        let positions = (0..shape.0 * shape.1).map(|at| (at / shape.1, at % shape.1));
        let entries = positions.map(|(i, j)| (i, j, entry(i, j, rng))).collect();
        Self::new(Sum::Permanent, shape, entries, rng)
    }

    /// The estimate of its sum.
    pub fn approximate(
        &self,
        target: &Target,
        options: &Options,
    ) -> Result<BoundedEstimate, Error> {
        match self.sum {
            Sum::Permanent => perm_core::approximate(&self.matrix, target, options),
            Sum::Hafnian => perm_core::approximate_hafnian(&self.matrix, target, options),
            Sum::LoopHafnian => perm_core::approximate_loop_hafnian(&self.matrix, target, options),
        }
    }

    /// The natural logarithm of its sum, by the exact engines.
    pub fn exact_log(&self) -> Result<f64, Error> {
        let answer: Answer = match self.sum {
            Sum::Permanent => perm_core::permanent(&self.matrix, &Options::new()),
            Sum::Hafnian => perm_core::hafnian(&self.matrix, &Options::new()),
            Sum::LoopHafnian => perm_core::loop_hafnian(&self.matrix, &Options::new()),
        }?;
        Ok(answer.value().to_complex().re.log2() * std::f64::consts::LN_2)
    }
}

/// The dimers of a box with these sides, of which the first is even.
pub fn dimers(sides: &[usize], rng: &mut Rng) -> Input {
    let cells: usize = sides.iter().product();
    let mut entries = Vec::new();
    for cell in 0..cells {
        let (mut stride, mut parity, mut neighbours) = (1, 0, Vec::new());
        for &side in sides {
            let place = cell / stride % side;
            neighbours.extend((place > 0).then(|| cell - stride));
            neighbours.extend((place + 1 < side).then_some(cell + stride));
            (stride, parity) = (stride * side, parity + place);
        }
        let neighbours = neighbours.into_iter().filter(|_| parity % 2 == 0);
        entries.extend(neighbours.map(|other| (cell / 2, other / 2, 1.0)));
    }
    Input::new(Sum::Permanent, (cells / 2, cells / 2), entries, rng)
}

/// Each entry is 1 with this chance.
pub fn zeros_and_ones(size: usize, density: f64, rng: &mut Rng) -> Input {
    Input::from_fn((size, size), rng, |_, _, rng| {
        rng.random_bool(density).into()
    })
}

/// Entries from 0 to 1.
pub fn uniform(shape: (usize, usize), rng: &mut Rng) -> Input {
    Input::from_fn(shape, rng, |_, _, rng| rng.random())
}

/// The likelihoods of a tracker: points at unit density in a square, each moved by a normal step of 0.5.
pub fn kernel(size: usize, rng: &mut Rng) -> Input {
    const STEP: f64 = 0.5;
    let mut point = || {
        let [x, y] = [(); 2].map(|()| rng.random::<f64>() * (size as f64).sqrt());
        let length = STEP * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
        let (sine, cosine) = (TAU * rng.random::<f64>()).sin_cos();
        [[x, y], [x + length * cosine, y + length * sine]]
    };
    let points = Vec::from_iter((0..size).map(|_| point()));
    Input::from_fn((size, size), rng, |i, j, _| {
        let ([x, y], [u, v]) = (points[i][0], points[j][1]);
        (-((x - u).hypot(y - v) / STEP).powi(2) / 2.0).exp()
    })
}

/// A simple graph whose vertices all have this degree, drawn uniformly. Edges and loops weigh 1.
pub fn regular_graph(vertices: usize, degree: usize, sum: Sum, rng: &mut Rng) -> Input {
    let mut ends = Vec::from_iter((0..vertices * degree).map(|end| end / degree));
    loop {
        ends.shuffle(rng);
        let mut edges = Vec::from_iter(
            ends.chunks(2)
                .map(|it| (it[0].min(it[1]), it[0].max(it[1]))),
        );
        edges.extend((0..vertices).map(|vertex| (vertex, vertex)));
        edges.sort_unstable();
        if edges.is_sorted_by(|a, b| a < b) {
            let entries = edges.into_iter().map(|(a, b)| (a, b, 1.0)).collect();
            return Input::new(sum, (vertices, vertices), entries, rng);
        }
    }
}
