//! The derivatives of hafnians.

use ndarray::Array2;
use perm_algebra::Semiring;

use super::call::Call;
use super::hafnians::of_graph;
use super::repeated_vertices::given;
use crate::engines::equal_vertices::LOOP;
use crate::model::{Answer, Error, Matrix, Number, Options, Setting};
use crate::numeric::Scalars;
use crate::plan::Distinct;

/// The derivatives of a hafnian by every weight, those that are zero included.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HafnianMinors {
    /// By the weight of each edge, which is one number for both `(i, j)` and `(j, i)`. Without repeats,
    /// that is the hafnian without the two vertices. The diagonal is for the edges between copies.
    pub edges: Array2<Answer>,
    /// By the weight of each vertex's loop. It is empty if no loops were given.
    pub loops: Vec<Answer>,
}

/// The derivatives of [`hafnian_repeated`](crate::hafnian_repeated). For a plain hafnian, all `repeats`
/// are 1.
///
/// One reverse sweep gives them all, up to about 30 distinct vertices. Where structure makes it faster,
/// each is a hafnian of its own.
///
/// # Errors
///
/// As [`hafnian_repeated`](crate::hafnian_repeated). A checkpoint or a decomposition does not apply.
///
/// ```
/// use perm_core::{Matrix, Options, hafnian_minors};
/// let path = Matrix::from_array(&ndarray::array![[0, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 5], [0, 0, 5, 0]])?;
/// let minors = hafnian_minors(&path, &[1; 4], None, &Options::new())?;
/// assert!(minors.edges.row(0).iter().map(ToString::to_string).eq(["0", "5", "0", "3"]));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn hafnian_minors(
    matrix: &Matrix,
    repeats: &[usize],
    loops: Option<&[Number]>,
    options: &Options,
) -> Result<HafnianMinors, Error> {
    let unused = [Setting::Checkpoint, Setting::Decomposition];
    let (mut call, n) = (Call::new(options, &unused, "the minors")?, repeats.len());
    let given = given(matrix, repeats, loops, 0)?;
    call.check_room(2.0 * (n as f64).powi(2))?;
    let (whole, scalars) = (
        given.with_zeros(loops.is_some()),
        Scalars::new(&given.values, &call.context),
    );
    let minors = match Distinct::of_minors(&given, &whole, &call.context)? {
        Ok(work) => call.distinct("minors", &work)?,
        Err(in_turn) => {
            // Each announces its own work.
            call.context.is_announced = true;
            call.begin(
                format_args!("{} hafnians in turn", whole.ends.len()),
                in_turn,
            )?;
            let one = |&ends| of_graph(&given.without(ends), options);
            whole.ends.iter().map(one).collect::<Result<_, _>>()?
        }
    };
    let zero = Answer::new(
        scalars.zero(),
        minors.first().map_or("", Answer::plan),
        options,
    );
    let mut found = HafnianMinors {
        edges: Array2::from_elem((n, n), zero.clone()),
        loops: vec![zero; loops.map_or(0, <[_]>::len)],
    };
    let present = Vec::from_iter((0..n).filter(|&vertex| repeats[vertex] > 0));
    for (&[a, b], minor) in whole.ends.iter().zip(minors) {
        let [i, j] = [a, if b == LOOP { a } else { b }].map(|vertex| present[vertex]);
        let copies = |count: usize| scalars.natural(count as u64);
        let counts = match b {
            LOOP => [repeats[i], 1],
            _ if a == b => [repeats[i] / 2, (repeats[i] - 1) | 1],
            _ => [repeats[i], repeats[j]],
        };
        let sum = match counts {
            [1, 1] => minor,
            _ => {
                let factors = vec![
                    minor.estimate().clone(),
                    copies(counts[0]),
                    copies(counts[1]),
                ];
                Answer::new(scalars.product(factors), minor.plan(), options)
            }
        };
        match b {
            LOOP => found.loops[i] = sum,
            _ => (found.edges[[i, j]], found.edges[[j, i]]) = (sum.clone(), sum),
        }
    }
    Ok(found)
}
