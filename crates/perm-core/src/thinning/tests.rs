use perm_algebra::{Control, WideFloat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::Block;
use super::circulation::balance;
use super::sweep::Style;
use super::{Deadline, ln};
use crate::exec::Context;
use crate::model::Pattern;
use crate::reduce;

/// A square matrix, a wide one, a graph or a graph with some loops, with weights over so many decades.
fn random(kind: usize, decades: f64, rng: &mut ChaCha8Rng) -> Option<(Pattern, Vec<WideFloat>)> {
    let (rows, columns) = [(7, 7), (5, 8), (10, 10), (9, 9)][kind];
    let density = rng.random_range(0.3..1.0);
    let positions = (0..rows).flat_map(|i| (0..columns).map(move |j| [i, j]));
    let positions = positions.filter(|[i, j]| kind < 2 || i < j || (i == j && kind == 3));
    let positions = Vec::from_iter(positions.filter(|_| rng.random_bool(density)));
    let split = match kind {
        0 | 1 => reduce::split(&Pattern::of_matrix(
            rows as usize,
            columns as usize,
            positions,
        )),
        _ => reduce::split_graph(&Pattern::of_graph(rows as usize, positions), true),
    };
    let pattern = split?.blocks.first()?.pattern.clone();
    let weight = |_| 10_f64.powf(decades * (rng.random::<f64>() - 0.5)).into();
    let weights = (0..pattern.len()).map(weight).collect();
    Some((pattern, weights))
}

/// The sum over the matchings of the vertices that are not `covered`.
fn definition(pattern: &Pattern, weights: &[WideFloat], covered: u32) -> WideFloat {
    let first = covered.trailing_ones() as usize;
    if first >= pattern.shape()[0] {
        return WideFloat::ONE;
    }
    let edges = pattern.edges().zip(weights);
    let open = edges.filter(|([a, b], _)| *a == first && covered >> b & 1 == 0);
    open.fold(WideFloat::ZERO, |sum, ([a, b], &weight)| {
        sum + weight * definition(pattern, weights, covered | 1 << a | 1 << b)
    })
}

#[test]
fn the_bounds_hold() {
    let (rng, context) = (&mut ChaCha8Rng::seed_from_u64(1), &Context::plain());
    let mut checked = 0;
    for case in 0..240 {
        let Some((pattern, weights)) = random(case % 4, [0.0, 2.0, 600.0][case % 3], rng) else {
            continue;
        };
        let truth = definition(&pattern, &weights, 0);
        // An early deadline leaves the beliefs far from balanced.
        let deadline = Deadline::after((case % 5 == 0).then_some(std::time::Duration::ZERO));
        let block = Block::new(&pattern, &weights, deadline, context).unwrap();
        assert_eq!(block.is_none(), truth.is_zero(), "{case}");
        if let Some([lower, upper]) = block.map(|block| block.log_bounds) {
            assert!((lower..=upper).contains(&ln(truth)), "{case}");
            assert!(
                pattern.is_graph() || upper - lower < 8.0,
                "{case}: {lower} {upper}"
            );
            checked += 1;
        }
    }
    assert!(checked > 200);
}

#[test]
fn even_the_narrowest_sweeps_are_unbiased() {
    const SWEEPS: u64 = 2000;
    let (rng, context) = (&mut ChaCha8Rng::seed_from_u64(2), &Context::plain());
    let mut scores = Vec::new();
    for case in 0..24 {
        let mut inputs = std::iter::repeat_with(|| random(case % 4, 3.0, rng)).flatten();
        let (pattern, weights) = inputs
            .find(|it| !definition(&it.0, &it.1, 0).is_zero())
            .unwrap();
        let block = Block::new(&pattern, &weights, Deadline::default(), context);
        let (block, truth) = (block.unwrap().unwrap(), definition(&pattern, &weights, 0));
        let guide = &block.guide(0, Deadline::default(), context).unwrap();
        let style = Style {
            guide,
            is_coupled: case % 8 < 4,
            width: 2 + case % 3,
            wants_marginals: true,
        };
        // The sum, and its part that has the first entry.
        let [a, b] = pattern.ends(0);
        let part = weights[0] * definition(&pattern, &weights, 1 << a | 1 << b) / truth;
        let (mut sums, mut squares) = ([0.0; 2], [1e-9; 2]);
        for number in 0..SWEEPS {
            let sweep = block.sweep(style, number, Deadline::default(), context);
            let sweep = sweep.unwrap().unwrap();
            let value = (sweep.value / truth).to_f64_lossy();
            let with_first = value * sweep.marginals.first().unwrap_or(&0.0);
            for (at, miss) in [value - 1.0, with_first - part.to_f64_lossy()]
                .into_iter()
                .enumerate()
            {
                (sums[at], squares[at]) = (sums[at] + miss, squares[at] + miss * miss);
            }
        }
        scores.push(sums[0] / squares[0].sqrt());
        scores.extend((part > 0.01.into()).then(|| sums[1] / squares[1].sqrt()));
    }
    assert!(scores.iter().all(|score| score.abs() < 4.0), "{scores:?}");
    assert!(scores.iter().map(|it| it * it).sum::<f64>() < 1.8 * scores.len() as f64);
}

#[test]
fn a_flow_is_lowered_to_a_circulation_near_it() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for nodes in 2..30 {
        let (mut ends, mut given) = (Vec::new(), Vec::new());
        for step in 1..4 {
            ends.extend((0..nodes).map(|node| [node, (node + step) % nodes]));
            given.extend((0..nodes).map(|_| 1_000_000 + rng.random_range(0..100)));
        }
        let (mut flows, mut surplus) = (given.clone(), vec![0; nodes as usize]);
        balance(nodes as usize, &ends, &mut flows, &Control::new()).unwrap();
        for (([tail, head], flow), given) in ends.into_iter().zip(flows).zip(given) {
            assert!((given - 5000..=given).contains(&flow));
            surplus[tail as usize] += flow;
            surplus[head as usize] -= flow;
        }
        assert!(surplus.iter().all(|&it| it == 0));
    }
}
