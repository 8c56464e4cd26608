use perm_algebra::{Control, Modular, Ring, Semiring};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::contraction::Contraction;
use super::problem::Problem;
use super::program::{Joins, Program, compile};
use super::{slicing, stored};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Pattern, Tensor};
use crate::numeric::{Pass, Work};

/// It has zero divisors.
fn ring() -> Modular {
    Modular::new(6 * 1_000_000_007).unwrap()
}

fn random(rng: &mut ChaCha8Rng, shape: &[usize], density: f64) -> (Pattern, Vec<u64>) {
    let entry = |_| rng.random_bool(density);
    let array = ndarray::ArrayD::from_shape_fn(shape, entry);
    let pattern = Tensor::from_array(&array).unwrap().pattern;
    let values = (0..pattern.len())
        .map(|_| ring().natural(rng.random()))
        .collect();
    (pattern, values)
}

/// Expands along the shortest axis, remembering the sum for each set of covered vertices.
fn by_expansion(pattern: &Pattern, values: &[u64], signed_axes: &[usize]) -> u64 {
    let ring = ring();
    let mut sums = std::collections::BTreeMap::from([(vec![0_u64; pattern.order()], 1)]);
    for line in 0..*pattern.shape().iter().min().unwrap() {
        for (covered, sum) in std::mem::take(&mut sums) {
            for entry in (0..pattern.len()).filter(|&entry| pattern.line(entry) == line) {
                let at = pattern.position(entry);
                if covered
                    .iter()
                    .zip(at)
                    .all(|(set, index)| set >> index & 1 == 0)
                {
                    let inversions: u32 = signed_axes
                        .iter()
                        .map(|&axis| (covered[axis] >> at[axis]).count_ones())
                        .sum();
                    let value = if inversions % 2 == 1 {
                        ring.neg(&values[entry])
                    } else {
                        values[entry]
                    };
                    let covered = covered
                        .iter()
                        .zip(at)
                        .map(|(set, index)| set | 1 << index)
                        .collect();
                    ring.add_product(sums.entry(covered).or_default(), &sum, &value);
                }
            }
        }
    }
    sums.values().fold(0, |total, sum| ring.add(&total, sum))
}

fn run(program: &Program, values: &[u64]) -> u64 {
    let (ring, control) = (ring(), Control::new());
    program
        .sweep(&Kernel::new(&Pass::new(&ring, 0, &control)), values)
        .unwrap()
}

/// A random order makes far wider and bushier trees than a search would.
fn random_tree(rng: &mut ChaCha8Rng, problem: &Problem) -> Contraction {
    let mut order = Vec::from_iter(0..problem.vertex_count());
    order.shuffle(rng);
    Contraction::from_order(problem, &order)
}

fn check(rng: &mut ChaCha8Rng, shape: &[usize], density: f64, signed_axes: &[usize]) -> Program {
    let (pattern, values) = random(rng, shape, density);
    let expected = by_expansion(&pattern, &values, signed_axes);
    let problem = Problem::new(pattern, signed_axes).unwrap();
    let tree = random_tree(rng, &problem);
    let [transformed, direct] =
        [Joins::Transformed, Joins::Direct].map(|joins| compile(&problem, &tree, joins).unwrap());
    assert_eq!(
        run(&direct, &values),
        expected,
        "{shape:?} signed {signed_axes:?}"
    );
    assert_eq!(
        run(&transformed, &values),
        expected,
        "{shape:?} by transforms"
    );
    direct
}

#[test]
fn small_matrices_of_every_shape_match_the_expansion() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (rows, columns) in (0..7).flat_map(|rows| (0..8).map(move |columns| (rows, columns))) {
        for density in [0.3, 0.5, 0.7, 1.0] {
            check(&mut rng, &[rows, columns], density, &[]);
            check(&mut rng, &[rows, rows], density, &[1]);
        }
    }
}

#[test]
fn joins_beyond_the_inner_lists_match_the_expansion() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (shape, signed_axes) in [
        ([14, 14], &[][..]),
        ([14, 14], &[1]),
        ([11, 14], &[]),
        ([14, 12], &[]),
    ] {
        let widths = (0..3).map(|_| check(&mut rng, &shape, 0.45, signed_axes).width);
        assert!(widths.max().unwrap() >= 16);
    }
}

#[test]
fn tensors_match_the_expansion_for_every_choice_of_signs() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (order, longest, density) in [(3, 6, 0.25), (4, 4, 0.2), (5, 3, 0.2), (7, 2, 0.3)] {
        for signs in 0..1 << (order - 1).min(4) {
            let signed_axes: Vec<usize> = (1..order)
                .filter(|axis| signs >> (axis - 1) & 1 == 1)
                .collect();
            for length in 0..=longest {
                check(&mut rng, &vec![length; order], density, &signed_axes);
            }
        }
    }
}

#[test]
fn slices_are_smaller_and_add_up() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for (shape, signed_axes) in [([10, 10], &[][..]), ([10, 10], &[1]), ([8, 11], &[])] {
        let (pattern, values) = random(&mut rng, &shape, 0.5);
        let expected = by_expansion(&pattern, &values, signed_axes);
        let problem = Problem::new(pattern, signed_axes).unwrap();
        let tree = random_tree(&mut rng, &problem);
        let limit = compile(&problem, &tree, Joins::Direct).unwrap().work.cells / 5.0;
        let fits = |work: &Work| work.cells <= limit;
        let (slices, work) =
            slicing::slice(&problem, &tree, &|it| it.work, &fits, &Context::plain())
                .unwrap()
                .unwrap();
        assert!(slices.len() > 1 && fits(&work));
        let halved = slicing::divide(
            &problem,
            (&slices[..], 0.1),
            (slices.len() + 5, f64::MAX),
            &Context::plain(),
        )
        .unwrap();
        assert_eq!(halved.len(), slices.len() + 5);
        for slices in [slices, halved] {
            let (_, slices) =
                stored::from_words(&problem, &stored::to_words(&tree, &slices)).unwrap();
            let each = slices
                .iter()
                .map(|slice| run(&slicing::program(&problem, slice), &values));
            assert_eq!(each.fold(0, |sum, it| ring().add(&sum, &it)), expected);
        }
    }
}

/// Three groups of seven dense rows. Joining two groups convolves all 21 columns.
#[test]
fn transforms_are_chosen_where_they_are_cheaper() {
    let (pattern, values) = random(&mut ChaCha8Rng::seed_from_u64(5), &[21, 21], 1.0);
    let problem = Problem::permanent(pattern);
    let chain = Contraction::from_order(&problem, &Vec::from_iter(0..42));
    let mut groups = Contraction {
        leaves: chain.leaves.clone(),
        pairs: Vec::new(),
    };
    let mut join = |a, b| {
        groups.pairs.push([a, b]);
        groups.node_count() as u32 - 1
    };
    let tops = [0, 7, 14].map(|first| (first..first + 7).reduce(&mut join).unwrap());
    tops.into_iter().reduce(join);
    let [chain, groups] =
        [chain, groups].map(|tree| compile(&problem, &tree, Joins::Cheapest).unwrap());
    assert!(groups.has_transforms() && !chain.has_transforms());
    assert!(groups.may_gain_from_transforms && !chain.may_gain_from_transforms);
    assert_eq!(run(&groups, &values), run(&chain, &values));
}
