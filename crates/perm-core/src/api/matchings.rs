//! Perfect matchings: drawn by weight, or the heaviest.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::call::{Call, task};
use crate::engines::interface::Prepared;
use crate::model::{Error, Estimate, Matrix, Number, Options, Quantity, Setting, no_matching};
use crate::numeric::Scalars;
use crate::plan;

/// Draws `count` independent matchings of a non-negative matrix, each with a probability
/// proportional to the product of its entries. The options' seed fixes them.
///
/// A sample gives the column of each row, or the row of each column if there are more rows. There is
/// no Markov chain: a sample walks down a tree sweep, comes from rejection if the matrix is dense, or is
/// drawn row by row from marginals. The probabilities are exact but for rounding, which in marginals
/// stays within 1e-10.
///
/// # Errors
///
/// An entry is negative or not real, or there is no perfect matching. Also if an option is invalid
/// or does not apply, or the work is beyond a limit or is cancelled.
///
/// ```
/// use perm_core::{Matrix, Options, sample_matchings};
/// let matrix = Matrix::from_array(&ndarray::array![[0, 1, 1], [1, 0, 1], [1, 1, 0]])?;
/// for sample in sample_matchings(&matrix, 5, &Options::new().seed(7))? {
///     assert!(sample == [1, 2, 0] || sample == [2, 0, 1]);
/// }
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn sample_matchings(
    matrix: &Matrix,
    count: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    let call = Call::new(
        options,
        &[Setting::Modulus, Setting::Checkpoint],
        "sampling",
    )?;
    let mut samples = draw(call, Quantity::Samples(count), matrix, "sampling")?;
    samples
        .iter_mut()
        .for_each(|sample| to_partners(matrix, sample));
    Ok(samples)
}

/// A matching that covers the shorter side of a matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matching {
    partners: Vec<usize>,
    weight: Number,
}

impl Matching {
    /// The column of each row, or the row of each column if there are more rows.
    pub fn partners(&self) -> &[usize] {
        &self.partners
    }

    /// The product of its entries.
    pub fn weight(&self) -> &Number {
        &self.weight
    }
}

/// The largest term of a non-negative matrix's permanent.
///
/// It finds shortest augmenting paths with potentials on the entries' logarithms (Edmonds and Karp,
/// "Theoretical improvements in algorithmic efficiency for network flow problems"), in
/// O(n e log n) for e nonzeros, at any width. Near ties are then settled exactly, unless the entries are floats, whose
/// products count as tied within about n·1e-16. For sums of weights, take [`permanent_in`](crate::permanent_in) over `MaxPlus`.
///
/// # Errors
///
/// As [`sample_matchings`].
///
/// ```
/// use perm_core::{Matrix, Options, best_matching};
/// let best = best_matching(&Matrix::from_array(&ndarray::array![[1, 2], [3, 4]])?, &Options::new())?;
/// assert_eq!((best.partners(), best.weight().to_string()), (&[1, 0][..], "6".to_owned()));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn best_matching(matrix: &Matrix, options: &Options) -> Result<Matching, Error> {
    const WHAT: &str = "the best matching";
    let unused = [
        Setting::Modulus,
        Setting::Decomposition,
        Setting::Checkpoint,
    ];
    let call = Call::new(options, &unused, WHAT)?;
    let scalars = Scalars::new(matrix.values(), &call.context);
    let mut partners = draw(call, Quantity::BestMatching, matrix, WHAT)?.remove(0);
    let factors = partners
        .iter()
        .map(|&entry| Estimate::given(matrix.values().get(entry)));
    let weight = scalars.product(factors.collect()).value;
    to_partners(matrix, &mut partners);
    Ok(Matching { partners, weight })
}

/// For each matching, the entry in each line of the shorter side.
fn draw(
    mut call: Call,
    quantity: Quantity,
    matrix: &Matrix,
    what: &str,
) -> Result<Vec<Vec<usize>>, Error> {
    let (task, pattern) = (&task(quantity, matrix), matrix.pattern());
    plan::check_method(task, &call.context)?;
    matrix.check_positive(what)?;
    let schedule = call.plan(task)?;
    schedule.split.as_ref().ok_or_else(no_matching)?;
    call.begin_plan(task, &schedule)?;
    let mut matchings = vec![vec![0; pattern.shape()[pattern.short_axis()]]; quantity.matchings()];
    let choose = &mut |sample: usize, entry| {
        matchings[sample][pattern.line(entry)] = entry;
        if pattern.is_graph() {
            matchings[sample][pattern.ends(entry)[1]] = entry;
        }
    };
    let rng = &mut ChaCha8Rng::seed_from_u64(call.context.seed);
    schedule.draw(task, rng, &call.context, choose)?;
    Ok(matchings)
}

/// Replaces each line's entry by the line at its other end.
fn to_partners(matrix: &Matrix, entries: &mut [usize]) {
    for (line, entry) in entries.iter_mut().enumerate() {
        let at = matrix.pattern().position(*entry);
        *entry = (at[0] + at[1]) as usize - line;
    }
}
