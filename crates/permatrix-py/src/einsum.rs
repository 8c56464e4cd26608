//! Contraction orders for tensors whose indices are any hashable objects.

use std::fmt;
use std::hash::{Hash, Hasher};

use permatrix::treedec::contraction::{self, ALWAYS_OPTIMAL, Network, Options};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use crate::error::{Failure, Outcome};
use crate::settings::{Settings, seconds};

/// What to minimise, the most entries of an intermediate, and whether to count as opt_einsum does.
type Goal = (String, Option<u64>, bool);
/// Seconds and steps.
type Budget = (Option<f64>, Option<u64>);
/// The path, whether it keeps to the limit, whether it is optimal, and its products, operations,
/// largest intermediate and writes. Each of those is a float if it can be, and a logarithm.
type Found = (Vec<(usize, usize)>, bool, bool, [(Option<f64>, f64); 4]);

/// `settings` is called only for a search, since making them takes longer than a small network.
#[pyfunction]
pub(crate) fn contraction_order(
    inputs: &Bound<'_, PyAny>,
    output: &Bound<'_, PyAny>,
    sizes: &Bound<'_, PyMapping>,
    goal: Goal,
    budget: Budget,
    settings: &Bound<'_, PyAny>,
) -> Outcome<Found> {
    let network = read_network(inputs, output, sizes)?;
    if network.tensor_count() <= ALWAYS_OPTIMAL {
        return solve(&network, goal, Options::new());
    }
    let settings: Settings<'_> = settings.call0()?.extract()?;
    let (seed, control) = (settings.seed, settings.control());
    settings.run(move || {
        let cancelled = || control.is_cancelled();
        let options = Options::new().seed(seed).cancel_when(&cancelled);
        let options = budget
            .0
            .map(seconds)
            .into_iter()
            .fold(options, Options::time);
        solve(
            &network,
            goal,
            budget.1.into_iter().fold(options, Options::steps),
        )
    })
}

fn solve(
    network: &Network,
    (minimize, limit, like_opt_einsum): Goal,
    options: Options<'_>,
) -> Outcome<Found> {
    let options = options
        .minimize(minimize.parse()?)
        .like_opt_einsum(like_opt_einsum);
    let found = contraction::optimize(
        network,
        &limit.into_iter().fold(options, Options::size_limit),
    );
    let counts = [
        found.products(),
        found.operations(),
        found.largest(),
        found.writes(),
    ];
    let counts = counts.map(|count| (count.to_f64(), count.log2()));
    Ok((found.path(), found.fits(), found.is_optimal(), counts))
}

fn read_network<'py>(
    inputs: &Bound<'py, PyAny>,
    output: &Bound<'py, PyAny>,
    sizes: &Bound<'py, PyMapping>,
) -> Outcome<Network> {
    let indices = |tensor: &Bound<'py, PyAny>| -> PyResult<Vec<Index<'py>>> {
        tensor.try_iter()?.map(|index| Index::new(index?)).collect()
    };
    let inputs = inputs.try_iter()?.map(|tensor| indices(&tensor?));
    let sized = |item: Bound<'py, PyAny>| -> Outcome<(Index<'py>, u64)> {
        let (index, size): (Bound<'py, PyAny>, Bound<'py, PyAny>) = item.extract()?;
        let Ok(whole) = size.extract() else {
            return Err(Failure::invalid(format_args!(
                "index {index:?} has size {size:?}, but a size must be an integer from 0 to 2**64 - 1"
            )));
        };
        Ok((Index::new(index)?, whole))
    };
    let sizes: Outcome<Vec<_>> = sizes.items()?.into_iter().map(sized).collect();
    Ok(Network::new(
        inputs.collect::<PyResult<Vec<_>>>()?,
        indices(output)?,
        sizes?,
    )?)
}

/// An object as the key of a dict.
struct Index<'py> {
    object: Bound<'py, PyAny>,
    hash: isize,
}

impl<'py> Index<'py> {
    fn new(object: Bound<'py, PyAny>) -> PyResult<Self> {
        let hash = object.hash()?;
        Ok(Self { object, hash })
    }
}

impl Hash for Index<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

impl PartialEq for Index<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.object.is(&other.object)
            || (self.hash == other.hash && self.object.eq(&other.object).unwrap_or(false))
    }
}

impl Eq for Index<'_> {}

impl fmt::Debug for Index<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.object.fmt(formatter)
    }
}
