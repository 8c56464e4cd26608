//! The trellises of Kiah, Vardy and Yao, "Computing permanents on a trellis". Symbols count from 0.

use std::collections::BTreeSet;

use crate::error::require;
use crate::limits::check_size;
use crate::order_statistics::check_ranks;
use crate::{Edge, Error, Trellis, column_order};

/// The effort that goes into ordering the columns of a sparse pattern.
const ORDERING_STEPS: u64 = 1_000_000;
const LARGEST_FINITE_FACTORIAL: usize = 170;

/// The permutations of `0..n` as a tree of prefixes, with its leaves joined.
///
/// # Errors
/// If it would have more than 2^26 edges.
pub fn permutation_tree(n: usize) -> Result<Trellis<usize>, Error> {
    check_size(
        2.0 * (1..=n.min(LARGEST_FINITE_FACTORIAL))
            .map(|k| k as f64)
            .product::<f64>(),
    )?;
    Trellis::from_states(n, Vec::new(), |depth, prefix: &Vec<usize>| {
        let unused = (0..n).filter(|symbol| !prefix.contains(symbol));
        let longer = |symbol| match depth + 1 == n {
            true => Vec::new(),
            false => [&prefix[..], &[symbol]].concat(),
        };
        unused.map(|s| (s, longer(s))).collect::<Vec<_>>()
    })
}

/// The minimal trellis of the permutations of `0..n`: 2^n vertices, one for each set of symbols
/// used, and n 2^(n−1) edges. With `a[symbol][section]` as weights, its flow is the permanent.
///
/// # Errors
/// If it would have more than 2^26 edges.
pub fn canonical(n: usize) -> Result<Trellis<usize>, Error> {
    check_size(n as f64 * (n as f64 - 1.0).exp2())?;
    repeated_rows(&vec![1; n])
}

/// The words that hold each symbol `l` exactly `multiplicities[l]` times: Π (m_l + 1) vertices.
///
/// With `a[symbol][section]` as weights, its flow times Π m_l! is the permanent of the matrix in
/// which row `l` occurs m_l times.
///
/// # Errors
/// If it would have more than 2^26 edges.
pub fn repeated_rows(multiplicities: &[usize]) -> Result<Trellis<usize>, Error> {
    let counts = multiplicities.iter().map(|&count| count as f64);
    let vertices: f64 = counts.clone().map(|count| count + 1.0).product();
    check_size(vertices * counts.map(|count| count / (count + 1.0)).sum::<f64>())?;
    let length = multiplicities.iter().sum();
    Trellis::from_states(length, multiplicities.to_vec(), |_, left| spend_one(left))
}

/// Each way to lower one positive count, with the index of that count.
fn spend_one(left: &[usize]) -> Vec<(usize, Vec<usize>)> {
    let available = (0..left.len()).filter(|&symbol| left[symbol] > 0);
    let spend = |symbol: usize| {
        let mut left = left.to_vec();
        left[symbol] -= 1;
        (symbol, left)
    };
    available.map(spend).collect()
}

/// The perfect matchings of an n×n pattern, given as the `(row, column)` of each nonzero, which
/// are also the labels.
///
/// This is the canonical trellis with the columns in an order that keeps it narrow, pruned from
/// both ends. A vertex records only the rows that later columns touch, so `n` may be large.
///
/// # Errors
/// If a position is outside the matrix, or there would be more than 2^26 sections or edges before
/// pruning.
///
/// ```
/// // A cycle of 1000 rows and columns has two perfect matchings.
/// let cycle = (0..1000).flat_map(|row| [(row, row), (row, (row + 1) % 1000)]);
/// assert_eq!(trellis::families::sparse(1000, cycle)?.vertex_count(), 2000);
/// # Ok::<(), trellis::Error>(())
/// ```
pub fn sparse(
    n: usize,
    nonzeros: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Trellis<(usize, usize)>, Error> {
    check_size(n as f64)?;
    let nonzeros: BTreeSet<_> = nonzeros.into_iter().collect();
    let order = column_order(n, n, nonzeros.iter().copied(), ORDERING_STEPS)?;
    let (mut rows_of, mut last_column) = (vec![Vec::new(); n], vec![0; n]);
    for &(row, column) in &nonzeros {
        rows_of[column].push(row);
    }
    for &column in &order {
        rows_of[column]
            .iter()
            .for_each(|&row| last_column[row] = column);
    }
    let mut trellis = Trellis::from_states(n, BTreeSet::new(), |depth, used| {
        let column = order[depth];
        let choose = |&row: &usize| {
            let mut used = used.clone();
            let mut leaving = rows_of[column]
                .iter()
                .filter(|&&r| last_column[r] == column);
            (used.insert(row) && leaving.all(|r| used.remove(r))).then_some(((row, column), used))
        };
        rows_of[column]
            .iter()
            .filter_map(choose)
            .collect::<Vec<_>>()
    })?;
    trellis.prune();
    Ok(trellis)
}

/// The ways in which `variables` values fall into the intervals `0..=t` between `t` thresholds so
/// that the first `l + 1` intervals hold at least `ranks[l]` of them, for each `l`.
///
/// With the chance that a section's variable falls into a label's interval as weights, its flow is
/// the joint distribution function that [`order_statistics`](crate::order_statistics) computes.
/// A vertex counts the values in each interval, and all those of the last depth end words.
///
/// # Errors
/// If the ranks do not increase within `1..=variables`, or there would be more than 2^26 edges.
pub fn order_statistics(variables: usize, ranks: &[usize]) -> Result<Trellis<usize>, Error> {
    check_ranks(variables, ranks)?;
    // How many more values may lie above each threshold.
    let slack: Vec<usize> = ranks.iter().map(|rank| variables - rank).collect();
    Trellis::from_states(variables, slack, |_, slack| {
        let mut moves = vec![(0, slack.clone())];
        for threshold in (0..slack.len()).take_while(|&threshold| slack[threshold] > 0) {
            let mut less = moves[threshold].1.clone();
            less[threshold] -= 1;
            moves.push((threshold + 1, less));
        }
        moves
    })
}

/// The walks of `cities` steps that start and end at city 0, avoid it in between, and never stay
/// put. A label is a step `(from, to)`.
///
/// # Errors
/// If there is no city, or there would be more than 2^26 edges.
pub fn walks(cities: usize) -> Result<Trellis<(usize, usize)>, Error> {
    require!(cities > 0, "a walk needs at least one city");
    check_size((cities as f64).powi(3))?;
    Trellis::from_states(cities, 0, |depth, &from| {
        let last = depth + 1 == cities;
        let allowed =
            (0..cities).filter(move |&to| if last { to == 0 } else { to != 0 && to != from });
        allowed.map(move |to| ((from, to), to))
    })
}

/// The tours from city 0: the intersection of the canonical trellis with the [`walks`].
///
/// It has (n − 1) 2^(n−2) + 2 vertices, and its min-plus flow is the algorithm of Held and Karp,
/// which [`tsp`](crate::tsp) runs without the graph.
///
/// # Errors
/// If there is no city, or there would be more than 2^26 edges.
pub fn tours(cities: usize) -> Result<Trellis<(usize, usize)>, Error> {
    let n = cities as f64;
    check_size((n - 1.0) * (n - 2.0) * (n - 3.0).exp2())?;
    let walks = walks(cities)?;
    let mut visits = canonical(cities - 1)?.relabel(|_, symbol| symbol + 1);
    visits.push_layer(1, [Edge::new(0, 0, 0)])?;
    visits.intersect_with(&walks, |&city, &step| (step.1 == city).then_some(step))
}
