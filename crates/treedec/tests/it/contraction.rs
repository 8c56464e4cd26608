use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use proptest::prelude::*;
use treedec::contraction::{Contraction, Minimize, Network, Options, optimize};

use crate::naive::{Set, config, grid};

#[derive(Clone, Debug)]
struct Einsum {
    inputs: Vec<Vec<usize>>,
    output: Set,
    sizes: Vec<u64>,
}

/// What a path costs, from the definitions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Costs {
    products: f64,
    operations: f64,
    writes: f64,
    /// The largest result before the output.
    peak: f64,
}

impl Einsum {
    fn closed(inputs: Vec<Vec<usize>>, size: u64) -> Self {
        let sizes = vec![size; inputs.iter().flatten().max().map_or(0, |last| last + 1)];
        let output = Set::new();
        Self {
            inputs,
            output,
            sizes,
        }
    }

    /// A tensor for each vertex, and an index for each edge.
    fn on_edges(count: usize, edges: impl Iterator<Item = (usize, usize)>, size: u64) -> Self {
        let mut inputs = vec![Vec::new(); count];
        for (index, (a, b)) in edges.enumerate() {
            inputs[a].push(index);
            inputs[b].push(index);
        }
        Self::closed(inputs, size)
    }

    fn network(&self) -> Network {
        let sizes = self.sizes.iter().copied().enumerate();
        Network::new(self.inputs.clone(), self.output.clone(), sizes).unwrap()
    }

    fn size<'a>(&self, indices: impl IntoIterator<Item = &'a usize>) -> f64 {
        indices
            .into_iter()
            .map(|&it| self.sizes[it] as f64)
            .product()
    }

    fn tensors(&self) -> Vec<Set> {
        self.inputs
            .iter()
            .cloned()
            .map(BTreeSet::from_iter)
            .collect()
    }

    fn step(&self, tensors: &mut Vec<Set>, (a, b): (usize, usize), costs: &mut Costs) {
        assert!(a < b);
        let involved = &tensors.remove(b) | &tensors.remove(a);
        let mut result = involved.clone();
        result
            .retain(|it| self.output.contains(it) || tensors.iter().any(|legs| legs.contains(it)));
        let is_shared = |it: &&usize| {
            self.output.contains(it)
                || self.inputs.iter().filter(|legs| legs.contains(it)).count() > 1
        };
        costs.products += self.size(involved.iter().filter(is_shared));
        costs.operations += self.size(&involved) * if result == involved { 1.0 } else { 2.0 };
        costs.writes += self.size(&result);
        if !tensors.is_empty() {
            costs.peak = costs.peak.max(self.size(&result));
        }
        tensors.push(result);
    }

    /// Optimises, and checks the path and the costs that it claims.
    fn checked(&self, options: &Options<'_>) -> (Contraction, Costs) {
        let network = self.network();
        let found = optimize(&network, options);
        let (mut tensors, mut costs) = (self.tensors(), Costs::default());
        for step in found.path() {
            self.step(&mut tensors, step, &mut costs);
        }
        assert_eq!(tensors.len(), 1);
        let again = Contraction::from_tree(&network, &found.tree()).unwrap();
        for (claimed, expected) in [
            (found.products(), costs.products),
            (again.products(), costs.products),
            (found.operations(), costs.operations),
            (found.writes(), costs.writes),
            (found.largest(), costs.peak.max(self.size(&self.output))),
        ] {
            let claimed = claimed.to_f64().unwrap();
            assert!(
                (claimed - expected).abs() <= 1e-13 * expected,
                "{claimed} is not {expected}"
            );
        }
        (found, costs)
    }

    fn all_paths(&self, tensors: Vec<Set>, costs: Costs) -> Vec<Costs> {
        let pairs = (0..tensors.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let follow = |step| {
            let (mut tensors, mut costs) = (tensors.clone(), costs);
            self.step(&mut tensors, step, &mut costs);
            self.all_paths(tensors, costs)
        };
        match tensors.len() {
            1 => vec![costs],
            _ => pairs.flat_map(follow).collect(),
        }
    }
}

/// These have hyper-indices, traces, scalars, sizes of 1 and disconnected parts.
fn einsums(tensors: std::ops::Range<usize>) -> impl Strategy<Value = Einsum> {
    let of_count = |count: usize| {
        let indices = 2 + 3 * count / 2;
        let inputs = prop::collection::vec(prop::collection::vec(0..indices, 0..5), count);
        let sizes = prop::collection::vec(1..7u64, indices);
        (
            inputs,
            prop::collection::btree_set(0..indices, 0..4),
            sizes,
            any::<bool>(),
        )
    };
    tensors
        .prop_flat_map(of_count)
        .prop_map(|(mut inputs, mut output, sizes, has_batch)| {
            inputs
                .iter_mut()
                .filter(|_| has_batch)
                .for_each(|legs| legs.push(0));
            output.retain(|index| inputs.iter().flatten().any(|leg| leg == index));
            Einsum {
                inputs,
                output,
                sizes,
            }
        })
}

const GOALS: [Minimize; 3] = [Minimize::Flops, Minimize::Size, Minimize::Combo];

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_few_tensors_get_the_best_of_all_paths(einsum in einsums(1..7), limit in 1..60u64) {
        let all = einsum.all_paths(einsum.tensors(), Costs::default());
        let output = einsum.size(&einsum.output);
        type Key<'a> = &'a dyn Fn(&Costs) -> (f64, f64);
        let cases: [(_, Key<'_>); 5] = [
            (Options::new(), &|it| (it.products, 0.0)),
            (Options::new().like_opt_einsum(true), &|it| (it.operations, 0.0)),
            (Options::new().minimize(Minimize::Size), &|it| (it.peak.max(output), it.products)),
            (Options::new().minimize(Minimize::Combo), &|it| (it.products + 64.0 * it.writes, 0.0)),
            (Options::new().size_limit(limit), &|it| (it.peak.max(limit as f64), it.products)),
        ];
        for (options, key) in cases {
            let (found, costs) = einsum.checked(&options.clone().steps(0));
            prop_assert!(found.is_optimal());
            prop_assert!(all.iter().all(|other| key(&costs) <= key(other)), "{options:?}");
        }
        let (found, costs) = einsum.checked(&Options::new().size_limit(limit));
        prop_assert_eq!(found.fits(), costs.peak <= limit as f64);
    }

    #[test]
    fn every_search_gives_a_valid_path(einsum in einsums(13..60), steps in 0..400_000u64, goal in 0..3usize, like_opt_einsum: bool, limit in prop::option::of(1..5000u64)) {
        let options = Options::new().steps(steps).minimize(GOALS[goal]).like_opt_einsum(like_opt_einsum);
        let (found, costs) = einsum.checked(&limit.into_iter().fold(options, Options::size_limit));
        prop_assert_eq!(found.fits(), limit.is_none_or(|limit| costs.peak <= limit as f64));
    }
}

proptest! {
    #![proptest_config(config(10))]

    #[test]
    fn the_search_comes_close_to_the_proven_optimum(einsum in einsums(14..15)) {
        let (proven, least) = einsum.checked(&Options::new().steps(10_000_000));
        let (found, costs) = einsum.checked(&Options::new().steps(450_000));
        prop_assert!(proven.is_optimal() && !found.is_optimal());
        prop_assert!((least.products..=1.1 * least.products).contains(&costs.products));
    }
}

fn lattice(rows: usize, columns: usize) -> Einsum {
    Einsum::on_edges(rows * columns, grid(rows, columns).edges(), 2)
}

#[test]
fn a_shuffled_box_costs_no_more_than_a_sweep_by_planes() {
    let edges = || {
        let axes = [(1, 6), (6, 6), (36, 10)].into_iter();
        axes.flat_map(|(stride, side)| {
            let sites = (0..360).filter(move |site| site / stride % side > 0);
            sites.map(move |site| (site - stride, site))
        })
    };
    let planes =
        Vec::from_iter((1..360).map(|site| (if site == 1 { 0 } else { 358 + site }, site)));
    let swept = Contraction::from_tree(&Einsum::on_edges(360, edges(), 2).network(), &planes);
    let shuffled = Einsum::on_edges(360, edges().map(|(a, b)| (a * 77 % 360, b * 77 % 360)), 2);
    let (found, _) = shuffled.checked(&Options::new().steps(10_000_000));
    assert!(found.products() <= swept.unwrap().products());
}

#[test]
fn each_goal_wins_on_its_own_measure_and_a_limit_is_kept() {
    let mut einsum = lattice(7, 8);
    (0..)
        .zip(&mut einsum.sizes)
        .for_each(|(index, size)| *size = 2 + index * index % 7);
    let options = Options::new().steps(3_000_000);
    let [flops, size, combo] = GOALS.map(|goal| einsum.checked(&options.clone().minimize(goal)).1);
    assert!(flops.products <= size.products.min(combo.products));
    assert!(size.peak <= flops.peak.min(combo.peak));
    assert!(combo.writes <= flops.writes);
    let limited = |limit| einsum.checked(&options.clone().size_limit(limit)).0.fits();
    assert!(limited(size.peak as u64) && !limited(100));
}

#[test]
fn costs_beyond_a_double_are_counted_and_minimised() {
    // A chain of matrices and a vector, whose every axis is 20 indices of size 2^60.
    for count in [5, 30] {
        let axes = |tensor: usize| Vec::from_iter(20 * tensor..20 * count.min(tensor + 2));
        let mut einsum = Einsum::closed((0..count).map(axes).collect(), 1 << 60);
        einsum.output = (0..20).collect();
        let found = optimize(&einsum.network(), &Options::new().steps(500_000));
        assert!((found.products().log2() - 2400.0 - (count as f64 - 1.0).log2()).abs() < 1e-9);
        assert_eq!(found.products().to_f64(), None);
        assert_eq!(found.largest().to_string(), "2^1200.00");
    }
}

#[test]
fn a_size_of_zero_costs_nothing() {
    let (found, _) =
        Einsum::closed(vec![vec![0, 1], vec![1, 2], vec![2, 0]], 0).checked(&Options::new());
    assert_eq!(found.products().to_string(), "0");
}

#[test]
fn the_default_effort_follows_the_cost() {
    let polls = |einsum: Einsum| {
        let calls = AtomicUsize::new(0);
        let cancelled = || calls.fetch_add(1, Ordering::Relaxed) > 1000;
        einsum.checked(&Options::new().cancel_when(&cancelled));
        calls.into_inner()
    };
    let dear = Einsum::on_edges(36, grid(6, 6).edges(), 100);
    assert!(polls(lattice(6, 6)) < 50 && polls(dear) > 1000);
}

#[test]
fn the_thread_count_and_the_order_of_legs_change_nothing() {
    let (mut einsum, options) = (lattice(8, 8), Options::new().steps(8_000_000).seed(3));
    let alone = optimize(&einsum.network(), &options.clone().parallel(false));
    einsum.inputs.iter_mut().for_each(|legs| legs.reverse());
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    assert_eq!(
        alone.tree(),
        pool.install(|| optimize(&einsum.network(), &options))
            .tree()
    );
}

#[test]
fn a_stop_at_any_point_leaves_a_valid_path() {
    let einsum = lattice(9, 9);
    for polls in (0..30).chain([60, 150]) {
        let calls = AtomicUsize::new(0);
        let cancelled = || calls.fetch_add(1, Ordering::Relaxed) >= polls;
        einsum.checked(&Options::new().steps(u64::MAX).cancel_when(&cancelled));
    }
    for time in [Duration::ZERO, Duration::from_millis(10)] {
        einsum.checked(&Options::new().time(time));
    }
}

#[test]
fn many_tensors_take_little_work() {
    let count = 20_000;
    let branching = Einsum::on_edges(count, (1..count).map(|child| (child / 2, child)), 2);
    let one_index = Einsum::closed(vec![vec![0]; count], 2);
    let scalars = Einsum::closed(vec![Vec::new(); count], 2);
    for (einsum, products) in [(branching, 8.0), (one_index, 2.0), (scalars, 1.0)] {
        let found = optimize(&einsum.network(), &Options::new().steps(5_000_000));
        assert!(found.products().to_f64().unwrap() <= products * count as f64);
    }
    // The graph of its indices would have 2 million edges.
    let star = Einsum::on_edges(2001, (1..=2000).map(|leaf| (0, leaf)), 2);
    assert!(
        optimize(&star.network(), &Options::new().steps(0))
            .products()
            .log2()
            < 2001.1
    );
}

#[test]
fn bad_networks_and_trees_are_refused_with_the_cause() {
    let network = |inputs: &[&str], output: &str, sizes: &[(char, u64)]| {
        Network::new(
            inputs.iter().map(|it| it.chars()),
            output.chars(),
            sizes.to_vec(),
        )
    };
    let sizes = [('a', 2), ('b', 3), ('z', 4)];
    for (refusal, cause) in [
        (network(&[], "", &sizes), "there are no tensors to contract"),
        (network(&["ac"], "", &sizes), "index 'c' has no size"),
        (
            network(&["ab"], "z", &sizes),
            "index 'z' of the output is in no tensor",
        ),
        (
            network(&["ab"], "y", &sizes),
            "index 'y' of the output is in no tensor",
        ),
        (
            network(&["ab"], "aa", &sizes),
            "the output lists index 'a' twice",
        ),
        (
            network(&["a"], "", &[('a', 2), ('a', 3)]),
            "index 'a' has two different sizes",
        ),
    ] {
        assert_eq!(refusal.unwrap_err().to_string(), cause);
    }
    let network = network(&["a", "ab", "b"], "", &sizes).unwrap();
    for tree in [
        &[(0, 1)][..],
        &[(0, 1), (0, 2)],
        &[(0, 1), (2, 2)],
        &[(0, 1), (2, 4)],
    ] {
        let refusal = Contraction::from_tree(&network, tree).unwrap_err();
        assert!(refusal.to_string().starts_with("step 1 "));
    }
}
