//! Bounds that hold for any beliefs, and are the closer the better those are.

use std::f64::consts::LN_2;

use perm_algebra::{Control, WideFloat};

use super::beliefs::Beliefs;
use super::circulation::balance;
use super::network::Network;
use crate::model::{Error, ErrorKind, Pattern};
use crate::numeric::bounds;

/// The whole of a vertex, in the integers that shares are rounded to.
const WHOLE: i64 = 1 << 31;

pub(crate) fn ln(value: WideFloat) -> f64 {
    value.log2() * LN_2
}

pub(crate) fn exp(log: f64) -> WideFloat {
    let power = log / LN_2;
    WideFloat::new((power - power.floor()).exp2(), power.floor() as i64)
}

/// More than rounding can add to a sum of so many logarithms, whose sizes add up to `size`.
pub(crate) fn rounding(terms: usize, size: f64) -> f64 {
    4.0 * f64::EPSILON * (terms as f64 + 4.0) * (size + 1.0)
}

/// The logarithm of an upper bound: that of [`bounds`], for the scaled weights.
pub(super) fn upper(pattern: &Pattern, network: &Network, beliefs: &Beliefs) -> f64 {
    let scaled = Vec::from_iter(network.scaled(&beliefs.scales));
    let (entries, loops) = scaled.split_at(pattern.len());
    let terms = match pattern.sides() {
        _ if pattern.is_graph() => vec![ln(bounds::hafnian(pattern, entries, false))],
        (rows, columns) if rows == columns => vec![ln(bounds::permanent(pattern, entries))],
        // So many rows of the loops' weights make it square, and count each term once for each order.
        (rows, columns) => {
            let lines = pattern
                .positions()
                .map(|at| at[0])
                .zip(entries.iter().copied());
            let added = bounds::product_of_lines(loops.iter().map(|&it| (0, it)).collect(), true);
            let added = (1..=columns - rows).map(|count| ln(added / (count as f64).into()));
            added
                .chain([ln(bounds::product_of_lines(lines.collect(), true))])
                .collect()
        }
    };
    let unit = ln(beliefs.unit());
    let size = terms.iter().map(|term| term.abs()).sum::<f64>() + unit.abs();
    terms.iter().sum::<f64>() + unit + rounding(scaled.len(), size)
}

/// The logarithm of a lower bound, for a network whose edges run between these `sides`.
///
/// Any shares P that add up to 1 at each vertex give one, in their Bethe free energy: the sum of
/// `P ln(weight / P)` over all edges, and of `(1 - P) ln(1 - P)` over those that are not loops.
/// Gurvits proved that from Schrijver's inequality, and Lelarge with loops ("Counting matchings in
/// irregular bipartite graphs and random lifts").
pub(super) fn lower(
    network: &Network,
    sides: &[bool],
    beliefs: &Beliefs,
    control: &Control,
) -> Result<f64, Error> {
    let shares = exact_shares(network, sides, beliefs, control)?;
    let (mut sum, mut size) = (0.0, 0.0);
    for (edge, &share) in shares.iter().enumerate().filter(|it| *it.1 > 0) {
        let [share, rest] = [share, WHOLE - share].map(|units| units as f64 / WHOLE as f64);
        let of_rest = if network.is_loop(edge) || rest == 0.0 {
            0.0
        } else {
            rest * rest.ln()
        };
        for term in [
            share * ln(network.weights[edge]),
            -share * share.ln(),
            of_rest,
        ] {
            (sum, size) = (sum + term, size + term.abs());
        }
    }
    Ok(sum - rounding(3 * shares.len(), size))
}

/// Shares near the beliefs that add up to exactly [`WHOLE`] at each vertex.
///
/// The edges of the heaviest matching take what the others leave, which must be the same at both of
/// their ends. So the others are a circulation among them, and one more node stands for all loops.
fn exact_shares(
    network: &Network,
    sides: &[bool],
    beliefs: &Beliefs,
    control: &Control,
) -> Result<Vec<i64>, Error> {
    let (count, hub) = (network.vertices, network.vertices as u32);
    // On the second side, only a loop is sure to be of the same matching as the first side's edges.
    let matched = (0..count).map(|vertex| (vertex, beliefs.heaviest[vertex]));
    let matched = matched.filter(|&(vertex, link)| sides[vertex] || link.vertex as usize == vertex);
    let mut nodes = vec![hub; count];
    for (vertex, link) in matched.clone().filter(|it| it.1.vertex as usize != it.0) {
        (nodes[vertex], nodes[link.vertex as usize]) = (vertex as u32, vertex as u32);
    }
    let edges_at = |vertex| {
        network
            .links
            .of(vertex)
            .iter()
            .map(|link| link.edge as usize)
    };
    let total = |vertex| {
        edges_at(vertex)
            .map(|edge| beliefs.shares[edge])
            .sum::<f64>()
    };
    let totals = Vec::from_iter((0..count).map(total));
    let (mut arcs, mut shares) = (Vec::new(), Vec::new());
    for (&[a, b], share) in network.ends.iter().zip(&beliefs.shares) {
        let (a, b) = (a as usize, b as usize);
        let ends = [nodes[a], if a == b { hub } else { nodes[b] }];
        arcs.push(if sides[a] { ends } else { [ends[1], ends[0]] });
        shares.push((share / totals[a].max(totals[b]).max(1.0) * (WHOLE - 1) as f64) as i64);
    }
    matched
        .clone()
        .for_each(|(_, link)| shares[link.edge as usize] = 0);
    balance(count + 1, &arcs, &mut shares, control)?;
    for (vertex, link) in matched {
        shares[link.edge as usize] = WHOLE - edges_at(vertex).map(|edge| shares[edge]).sum::<i64>();
    }
    let is_whole = |vertex| edges_at(vertex).map(|edge| shares[edge]).sum::<i64>() == WHOLE;
    match (0..count).all(is_whole) && shares.iter().all(|&share| share >= 0) {
        true => Ok(shares),
        false => Err(Error::new(
            ErrorKind::Internal,
            "the lower bound's shares do not add up",
        )),
    }
}
