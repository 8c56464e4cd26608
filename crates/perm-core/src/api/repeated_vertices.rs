//! Hafnians from multiplicities that the caller gives.

use super::call::Call;
use super::hafnians::of_graph;
use super::repeated::{MAX_TOTAL, total};
use crate::engines::equal_vertices::GivenGraph;
use crate::model::{Answer, Error, Matrix, Number, Options, Setting};
use crate::plan::{self, Distinct};

/// The [`hafnian`](crate::hafnian) of the matrix in which row and column `i` occur `repeats[i]`
/// times. So the diagonal joins two copies of one vertex. With `loops`, a weight for each vertex,
/// it is the [`loop_hafnian`](crate::loop_hafnian).
///
/// With t distinct vertices this takes fewer than t Π (r_l + 1) products. The matrix is written out
/// only if that is cheap beside them, so that other engines can compete, or for another [`Method`](crate::Method), a
/// checkpoint or a decomposition.
///
/// # Errors
///
/// The repeats or loops do not fit the matrix, or as [`hafnian`](crate::hafnian).
///
/// ```
/// use perm_core::{Matrix, Options, hafnian_repeated};
/// let distinct = Matrix::from_array(&ndarray::array![[1, 2], [2, 3]])?;
/// // 1 · 3, and 2 · 2 in two ways.
/// assert_eq!(hafnian_repeated(&distinct, &[2, 2], None, &Options::new())?.to_string(), "11");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hafnian_repeated(
    matrix: &Matrix,
    repeats: &[usize],
    loops: Option<&[Number]>,
    options: &Options,
) -> Result<Answer, Error> {
    let (call, mut given) = (
        Call::new(options, &[], "")?,
        given(matrix, repeats, loops, 0)?,
    );
    if loops.is_none() && total(repeats) % 2 == 1 && options.decomposition.is_none() {
        // One vertex has no perfect matching either.
        (given.copies, given.ends) = (vec![1], Vec::new());
        given.values = given.values.select(&[]);
    }
    match Distinct::of_graph(&given, call.needs_schedule(), &call.context)? {
        Some(work) => Ok(call.distinct("hafnian", &work)?.remove(0)),
        None => of_graph(&given.written_out(0), options),
    }
}

/// [`hafnian_repeated`] with 0, 1, …, `count - 1` more copies of the last vertex, as a Gaussian boson
/// sampler needs for each mode. They share one sweep, unless other engines are faster one by one.
///
/// # Errors
///
/// The matrix is empty, or as [`hafnian_repeated`]. A checkpoint or a decomposition does not apply.
///
/// ```
/// use perm_core::{Matrix, Options, hafnian_repeated_batch};
/// let one = Matrix::from_array(&ndarray::array![[1]])?;
/// let complete_graphs = hafnian_repeated_batch(&one, &[2], None, 5, &Options::new())?;
/// assert!(complete_graphs.iter().map(ToString::to_string).eq(["1", "0", "3", "0", "15"]));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hafnian_repeated_batch(
    matrix: &Matrix,
    repeats: &[usize],
    loops: Option<&[Number]>,
    count: usize,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    let mut call = Call::new(
        options,
        &[Setting::Checkpoint, Setting::Decomposition],
        "a batch",
    )?;
    call.check_room(count as f64)?;
    // The spare copy keeps the last vertex, even if no hafnian has it.
    let given = given(matrix, repeats, loops, count)?;
    if repeats.is_empty() {
        return Err(Error::invalid("a batch needs a last vertex"));
    }
    if count == 0 {
        return Ok(Vec::new());
    }
    match Distinct::of_batch(&given, count, &call.context)? {
        Ok(work) => call.distinct("hafnian", &work),
        Err(in_turn) => {
            // Each announces its own work.
            call.context.is_announced = true;
            call.begin(format_args!("a batch of {count} hafnians in turn"), in_turn)?;
            let one = |left_out| of_graph(&given.written_out(left_out), options);
            (1..=count).rev().map(one).collect()
        }
    }
}

/// The matrix whose [`loop_hafnian`](crate::loop_hafnian) is [`hafnian_repeated`], for a
/// [`Plan`](crate::Plan) or any other quantity.
///
/// # Errors
///
/// The repeats or loops do not fit the matrix, it is not symmetric, or the result is too large.
pub fn repeat_vertices(
    matrix: &Matrix,
    repeats: &[usize],
    loops: Option<&[Number]>,
) -> Result<Matrix, Error> {
    let given = given(matrix, repeats, loops, 0)?;
    plan::check_writing_out(
        given.nonzeros(),
        &Call::new(&Options::new(), &[], "")?.context,
    )?;
    Ok(given.to_matrix())
}

/// With `more` copies of the last vertex.
pub(super) fn given(
    matrix: &Matrix,
    repeats: &[usize],
    loops: Option<&[Number]>,
    more: usize,
) -> Result<GivenGraph, Error> {
    let (graph, vertices) = (matrix.to_graph(true)?, matrix.shape().0);
    for (name, given) in [
        ("repeats", repeats.len()),
        ("loops", loops.map_or(vertices, <[_]>::len)),
    ] {
        if given != vertices {
            return Err(Error::invalid(format!(
                "there are {given} {name}, but the matrix has {vertices} rows"
            )));
        }
    }
    let total = total(repeats) + more as u128;
    if total > MAX_TOTAL {
        return Err(Error::too_large(format!(
            "the repeats total {total}, which is more than {MAX_TOTAL}"
        )));
    }
    let loops = loops.into_iter().flatten().enumerate();
    let loops = Matrix::from_entries(vertices, 1, loops.map(|(row, it)| (row, 0, it.clone())))?;
    let mut copies = repeats.to_vec();
    copies.last_mut().into_iter().for_each(|last| *last += more);
    Ok(GivenGraph::new(&graph, &loops, &copies))
}
