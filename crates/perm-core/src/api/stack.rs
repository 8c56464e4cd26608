//! Many matrices at once.

use ndarray::{Array3, ArrayRef3, Axis};
use rayon::prelude::*;

use super::call::{Call, task};
use super::derivatives::minors_within;
use super::planned::Sum;
use super::small::{minors_without_planning, without_planning};
use crate::exec::Cost;
use crate::model::{Answer, Entry, Error, ErrorKind, Matrix, Options, Quantity, Setting};

const STACK: &str = "a stack of matrices";

/// The permanent of each matrix along the first axis, in parallel across the stack.
///
/// The limits apply to the whole stack, whose cost is estimated from its first matrix, and again to
/// each matrix.
///
/// # Errors
///
/// As [`permanent_of_array`](crate::permanent_of_array), with the index of the matrix.
///
/// ```
/// use perm_core::{Options, permanents};
/// let stack = ndarray::array![[[1, 2], [3, 4]], [[1, 0], [0, 1]]];
/// let answers = permanents(&stack, &Options::new())?;
/// assert_eq!(answers.iter().map(|a| a.to_string()).collect::<Vec<_>>(), ["10", "1"]);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanents<T: Entry + Clone + Sync>(
    stack: &ArrayRef3<T>,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    let matrix = |index: usize| stack.index_axis(Axis(0), index);
    let count = stack.len_of(Axis(0));
    if count == 0 {
        return options.validate().map(|_| Vec::new());
    }
    let call = Call::new(options, &[Setting::Checkpoint], STACK)?;
    let first = Matrix::from_array(&matrix(0)).map_err(|error| locate(0, error))?;
    let each = Sum::new(first.as_tensor(), &[], call.clone())?.cost();
    run_stack(call, ("permanents", count, each, 1), &|index, call| {
        let Some(answer) = without_planning(&matrix(index), options) else {
            let matrix = Matrix::from_array(&matrix(index))?;
            return Sum::new(matrix.as_tensor(), &[], call.clone())?.answer();
        };
        // About this much was announced for it.
        let n = stack.len_of(Axis(1)) as u64;
        options.control.advance(1000 + (n << n >> 3))?;
        Ok(answer)
    })
}

/// The [`minors`](crate::minors) of each matrix along the first axis, in parallel across the stack.
/// Small matrices of floats skip the planning. The limits apply as for [`permanents`].
///
/// # Errors
///
/// As [`minors`](crate::minors), with the index of the matrix.
///
/// ```
/// use perm_core::{Options, stacked_minors};
/// let stack = ndarray::array![[[1, 2], [3, 4]], [[1, 0], [0, 1]]];
/// assert_eq!(stacked_minors(&stack, &Options::new())?[[0, 0, 1]].to_string(), "3");
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn stacked_minors<T: Entry + Clone + Sync>(
    stack: &ArrayRef3<T>,
    options: &Options,
) -> Result<Array3<Answer>, Error> {
    let matrix = |index: usize| stack.index_axis(Axis(0), index);
    minors_of_each(
        stack.dim(),
        &|index| minors_without_planning(&matrix(index), options),
        &|index| Matrix::from_array(&matrix(index)),
        options,
    )
}

fn minors_of_each(
    shape @ (count, rows, columns): (usize, usize, usize),
    small: &(dyn Fn(usize) -> Option<Vec<Answer>> + Sync),
    matrix: &(dyn Fn(usize) -> Result<Matrix, Error> + Sync),
    options: &Options,
) -> Result<Array3<Answer>, Error> {
    let mut call = Call::new(
        options,
        &[Setting::Checkpoint, Setting::Decomposition],
        STACK,
    )?;
    call.check_room(count as f64 * rows as f64 * columns as f64)?;
    let mut all = Vec::new();
    if count * rows * columns > 0 {
        let first = matrix(0).map_err(|error| locate(0, error))?;
        let first = if rows > columns {
            first.transposed()
        } else {
            first
        };
        let task = &task(Quantity::Minors, &first);
        let each = call.plan(task)?.total(task);
        let compute = |index, call: &Call| match small(index) {
            Some(answers) => Ok(options
                .control
                .advance((each.seconds * 1e9) as u64)
                .map(|()| answers)?),
            None => Ok(minors_within(call.clone(), &matrix(index)?)?
                .into_iter()
                .collect()),
        };
        all = run_stack(call, ("minors", count, each, rows * columns), &compute)?;
    }
    Ok(
        Array3::from_shape_vec(shape, all.into_iter().flatten().collect())
            .expect("there is an answer for each position"),
    )
}

fn locate(index: usize, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Cancelled => error,
        _ => error.at(format_args!("the matrix at index {index}")),
    }
}

/// Computes `what` for `count` matrices, with this cost and so many answers for each.
fn run_stack<R: Send>(
    mut call: Call,
    (what, count, each, answers): (&str, usize, Cost, usize),
    compute: &(dyn Fn(usize, &Call) -> Result<R, Error> + Sync),
) -> Result<Vec<R>, Error> {
    let total = Cost {
        seconds: each.seconds * count as f64,
        bytes: each.bytes + (count * answers * 2 * size_of::<Answer>()) as f64,
        ..each
    };
    call.begin(format_args!("the stack of {what}"), total)?;
    call.context.is_announced = true;
    let run = |index: usize| compute(index, &call).map_err(|error| locate(index, error));
    if call
        .context
        .fits_memory(total.bytes + each.bytes * rayon::current_num_threads() as f64)
    {
        (0..count).into_par_iter().map(run).collect()
    } else {
        (0..count).map(run).collect()
    }
}
