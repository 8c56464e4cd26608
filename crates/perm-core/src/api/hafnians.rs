//! The matchings of a general graph, which is given as its symmetric matrix.

use perm_algebra::Semiring;

use super::call::Call;

use super::planned::Sum;
use crate::model::{Answer, Error, Matrix, Options, Quantity, Setting};
use crate::numeric::Scalars;

/// The hafnian of a symmetric matrix: the weight of its graph's perfect matchings.
///
/// The diagonal plays no part. An empty matrix gives 1, and one of odd order gives 0. A float may
/// differ from its mirror image by rounding, and then their mean counts.
///
/// # Errors
///
/// The matrix is not square or not symmetric, or as [`permanent`](crate::permanent).
///
/// ```
/// use perm_core::{Matrix, Options, hafnian};
/// let complete = Matrix::from_array(&ndarray::Array2::<u8>::ones((6, 6)))?;
/// assert_eq!(hafnian(&complete, &Options::new())?.to_string(), "15");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hafnian(matrix: &Matrix, options: &Options) -> Result<Answer, Error> {
    of_graph(&matrix.to_graph(false)?, options)
}

/// As [`hafnian`], but a vertex may stay unmatched, and then counts with its entry on the diagonal.
///
/// # Errors
///
/// As [`hafnian`].
///
/// ```
/// use perm_core::{Matrix, Options, loop_hafnian};
/// let matrix = Matrix::from_array(&ndarray::array![[2, 5], [5, 3]])?;
/// assert_eq!(loop_hafnian(&matrix, &Options::new())?.to_string(), "11");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn loop_hafnian(matrix: &Matrix, options: &Options) -> Result<Answer, Error> {
    of_graph(&matrix.to_graph(true)?, options)
}

pub(super) fn of_graph(graph: &Matrix, options: &Options) -> Result<Answer, Error> {
    Sum::new(graph.as_tensor(), &[], Call::new(options, &[], "")?)?.answer()
}

/// The weight of a graph's matchings with 0, 1, 2, … edges, up to half its vertices.
///
/// These are the coefficients of the matching polynomial, without signs. Their sum is the Hosoya
/// index. The diagonal plays no part.
///
/// # Errors
///
/// As [`hafnian`]. A checkpoint does not apply.
///
/// ```
/// use perm_core::{Matrix, Options, matching_polynomial};
/// let complete = Matrix::from_array(&ndarray::Array2::<u8>::ones((4, 4)))?;
/// let numbers = matching_polynomial(&complete, &Options::new())?;
/// assert!(numbers.iter().map(ToString::to_string).eq(["1", "6", "3"]));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn matching_polynomial(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    let call = Call::new(options, &[Setting::Checkpoint], "the matching polynomial")?;
    let graph = matrix.to_graph(false)?;
    call.check_room(graph.shape().0 as f64)?;
    let zero = Scalars::new(graph.values(), &call.context).zero();
    let mut numbers = call.answers(Quantity::RookNumbers, &graph)?;
    // A bipartite graph's list ends with its smaller class.
    let zero = Answer::new(zero, numbers[0].plan(), options);
    numbers.resize(graph.pattern().most_edges() + 1, zero);
    Ok(numbers)
}

/// Each edge's share of the [`hafnian`], in the order of [`Matrix::entries`].
///
/// So an edge has its share twice, each row adds up to 1, and the diagonal has zeros. In a molecule
/// these are Pauling's bond orders. Integers give exact fractions.
///
/// # Errors
///
/// The matrix is not symmetric, or as [`marginals`](crate::marginals).
///
/// ```
/// use perm_core::{Matrix, Options, graph_marginals};
/// let complete = Matrix::from_array(&ndarray::Array2::<u8>::ones((4, 4)))?;
/// let shares = graph_marginals(&complete, &Options::new())?;
/// assert!(shares[..4].iter().map(ToString::to_string).eq(["0", "1/3", "1/3", "1/3"]));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn graph_marginals(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    marginals(matrix, false, options)
}

/// As [`graph_marginals`], of the [`loop_hafnian`]. A loop's share is the chance that its vertex
/// stays unmatched.
///
/// # Errors
///
/// As [`graph_marginals`].
///
/// ```
/// use perm_core::{Matrix, Options, loop_marginals};
/// let shares = loop_marginals(&Matrix::from_array(&ndarray::array![[2, 5], [5, 3]])?, &Options::new())?;
/// assert!(shares.iter().map(ToString::to_string).eq(["6/11", "5/11", "5/11", "6/11"]));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn loop_marginals(matrix: &Matrix, options: &Options) -> Result<Vec<Answer>, Error> {
    marginals(matrix, true, options)
}

fn marginals(matrix: &Matrix, has_loops: bool, options: &Options) -> Result<Vec<Answer>, Error> {
    let unused = [Setting::Decomposition, Setting::Checkpoint];
    let (call, graph) = (
        Call::new(options, &unused, "the marginals")?,
        matrix.to_graph(has_loops)?,
    );
    let zero = Scalars::new(graph.values(), &call.context)
        .of_quotients()
        .zero();
    let shares = call.answers(Quantity::Marginals, &graph)?;
    let zero = Answer::new(zero, shares.first().map_or("", Answer::plan), options);
    let share = |(i, j): (usize, usize)| {
        let edge = graph.pattern().find([i.min(j), i.max(j)]);
        edge.map_or(&zero, |edge| &shares[edge]).clone()
    };
    Ok(matrix.pattern().pairs().map(share).collect())
}

/// As [`sample_matchings`](crate::sample_matchings), over the perfect matchings of a graph. A sample
/// gives each vertex's partner.
///
/// # Errors
///
/// The matrix is not symmetric, or as [`sample_matchings`](crate::sample_matchings).
///
/// ```
/// use perm_core::{Matrix, Options, sample_graph_matchings};
/// let path = Matrix::from_array(&ndarray::Array2::from_shape_fn((4, 4), |(i, j)| i.abs_diff(j) == 1))?;
/// assert_eq!(sample_graph_matchings(&path, 1, &Options::new())?, [[1, 0, 3, 2]]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn sample_graph_matchings(
    matrix: &Matrix,
    count: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    super::sample_matchings(&matrix.to_graph(false)?, count, options)
}

/// As [`sample_graph_matchings`], over the terms of the [`loop_hafnian`]. A vertex that stays
/// unmatched is its own partner.
///
/// # Errors
///
/// As [`sample_graph_matchings`].
///
/// ```
/// use perm_core::{Matrix, Options, sample_loop_matchings};
/// let path = Matrix::from_array(&ndarray::array![[1, 1, 0], [1, 0, 1], [0, 1, 0]])?;
/// assert_eq!(sample_loop_matchings(&path, 1, &Options::new())?, [[0, 2, 1]]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn sample_loop_matchings(
    matrix: &Matrix,
    count: usize,
    options: &Options,
) -> Result<Vec<Vec<usize>>, Error> {
    super::sample_matchings(&matrix.to_graph(true)?, count, options)
}
