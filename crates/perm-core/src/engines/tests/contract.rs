//! Every listed engine, through every quantity and kind of number that it offers.

use std::collections::BTreeMap;

use perm_algebra::{Control, Modular, Ring};

use super::*;
use crate::engines::interface::Engine;
use crate::engines::{ENGINES, run_in};
use crate::kernels::{Kernel, semiring_prices};
use crate::model::{ErrorKind, Pattern, Tensor, Values};
use crate::plan;

const DRAWS: usize = 3000;

/// Every quantity that engines are asked for.
pub(super) fn quantities() -> impl Iterator<Item = Quantity> {
    Quantity::all(DRAWS).filter(|quantity| quantity.for_engines() == *quantity)
}

fn engines_for(task: &Task) -> impl Iterator<Item = &'static dyn Engine> {
    let example: &dyn Engine = &example::Example;
    let all = ENGINES.iter().copied().chain([example]);
    all.filter(|engine| engine.gives(task))
}

/// Every set of entries in which no two share an index, with its signed weight.
fn matchings(input: &Tensor, signed_axes: &[usize]) -> Vec<(Vec<usize>, GaussianRational)> {
    let mut all = vec![(Vec::new(), GaussianRational::one())];
    for (entry, (at, value)) in input.entries().enumerate() {
        let value = value.to_gaussian().unwrap();
        for known in 0..all.len() {
            let (entries, weight) = &all[known];
            let others = || entries.iter().map(|&other| input.pattern.position(other));
            let is_apart = |other: &[u32]| match input.pattern.is_graph() {
                true => other.iter().all(|&a| !at.contains(&(a as usize))),
                false => other.iter().zip(&at).all(|(&a, &b)| a as usize != b),
            };
            if others().all(is_apart) {
                let inversions =
                    |&axis: &usize| others().filter(|it| it[axis] as usize > at[axis]).count();
                let is_odd = signed_axes.iter().map(inversions).sum::<usize>() % 2 == 1;
                let weight = if is_odd {
                    -weight * &value
                } else {
                    weight * &value
                };
                all.push(([&entries[..], &[entry]].concat(), weight));
            }
        }
    }
    all
}

/// Whether the entries cover a matrix's rows, or a graph.
fn is_perfect(pattern: &Pattern, entries: &[usize]) -> bool {
    let covered = |&entry: &usize| {
        1 + usize::from(pattern.is_graph() && pattern.ends(entry)[0] != pattern.ends(entry)[1])
    };
    entries.iter().map(covered).sum::<usize>() == pattern.sides().0
}

fn definition_for_graph(
    task: &Task,
    all: &[(Vec<usize>, GaussianRational)],
) -> Vec<GaussianRational> {
    let sum = |counts: &dyn Fn(&[usize]) -> bool| {
        all.iter()
            .filter(|it| counts(&it.0))
            .map(|it| &it.1)
            .sum::<GaussianRational>()
    };
    let (pattern, values) = (task.pattern, task.values());
    let derivative = |entry| {
        sum(&|it| is_perfect(pattern, it) && it.contains(&entry))
            / values.get(entry).to_gaussian().unwrap()
    };
    match task.quantity {
        Quantity::RookNumbers => {
            Vec::from_iter((0..=pattern.most_edges()).map(|size| sum(&|it| it.len() == size)))
        }
        Quantity::Gradient => Vec::from_iter((0..pattern.len()).map(derivative)),
        _ => vec![sum(&|it| is_perfect(pattern, it))],
    }
}

fn definition(task: &Task, all: &[(Vec<usize>, GaussianRational)]) -> Vec<GaussianRational> {
    if task.pattern.is_graph() {
        return definition_for_graph(task, all);
    }
    let (rows, columns) = task.pattern.sides();
    let sum = |size: usize, allows: &dyn Fn(usize, usize) -> bool| -> GaussianRational {
        let is_allowed = |&entry: &usize| {
            let at = task.pattern.position(entry);
            allows(at[0] as usize, at[1] as usize)
        };
        let terms = all
            .iter()
            .filter(|(entries, _)| entries.len() == size && entries.iter().all(is_allowed));
        terms.map(|(_, weight)| weight).sum()
    };
    let minor = |place: usize| {
        sum(rows - 1, &|i, j| {
            i != place / columns && j != place % columns
        })
    };
    match task.quantity {
        Quantity::Sum => vec![sum(rows.min(columns), &|_, _| true)],
        Quantity::RookNumbers => {
            Vec::from_iter((0..=rows.min(columns)).map(|size| sum(size, &|_, _| true)))
        }
        Quantity::Leading => {
            Vec::from_iter((1..=rows).map(|size| sum(size, &|i, j| i.max(j) < size)))
        }
        Quantity::Gradient | Quantity::Minors | Quantity::SubPermanents => {
            task.places().into_iter().map(minor).collect()
        }
        Quantity::Marginals | Quantity::Samples(_) | Quantity::BestMatching => Vec::new(),
    }
}

/// Inputs as the planner hands them on: with a matching, and of the shape that the quantity has.
fn inputs(quantity: Quantity, kind: NumberKind) -> Vec<(Tensor, Vec<usize>)> {
    let random = &mut seeded(1);
    let is_weight = quantity.matchings() > 0;
    let mut entry = |is_kept: bool| loop {
        let (number, is_zero) = (random_number(kind, random), random.random_bool(0.3));
        let weight = number.to_complex();
        match number {
            _ if is_zero && !is_kept => return Estimate::constant(kind, 0).value,
            _ if is_weight && kind.is_complex() => {
                return Values::collect(kind, [Number::Integer(random.random_range(1..9).into())])
                    .get(0);
            }
            number if !number.is_zero() && (!is_weight || weight.re.mantissa() > 0.0) => {
                return number;
            }
            _ => {}
        }
    };
    let shapes: &[_] = match quantity {
        Quantity::Sum => &[(0, 0), (0, 2), (1, 1), (4, 4), (5, 5), (2, 5), (5, 3)],
        Quantity::RookNumbers => &[(0, 2), (1, 1), (4, 4), (2, 5), (4, 3)],
        Quantity::SubPermanents | Quantity::Leading => &[(1, 1), (2, 2), (4, 4)],
        _ => &[(1, 2), (2, 2), (4, 4), (3, 5)],
    };
    let mut inputs = Vec::new();
    for &(rows, columns) in shapes {
        let free = Array2::from_shape_fn((rows, columns), |(i, j)| entry(i == j));
        // Repeated lines, and so a low rank.
        let distinct = Array2::from_shape_fn((2, 3), |_| entry(true));
        let repeated =
            Array2::from_shape_fn((rows, columns), |(i, j)| distinct[[i % 2, j % 3]].clone());
        // Nested rows, each of one value.
        let nested = Array2::from_shape_fn((rows, columns), |(i, j)| match j <= i + 1 {
            true => distinct[[0, i % 3]].clone(),
            false => Estimate::constant(kind, 0).value,
        });
        for array in [free, repeated, nested] {
            let mut matrix = Matrix::from_array(&array).unwrap();
            if quantity == Quantity::SubPermanents {
                matrix = matrix.with_full_row(rows - 1, rows).0;
            }
            if quantity == Quantity::Sum && rows == columns {
                inputs.push((matrix.clone().into(), vec![1]));
            }
            inputs.push((matrix.into(), vec![]));
        }
    }
    for signed_axes in [vec![], vec![2], vec![1, 2]]
        .into_iter()
        .filter(|_| quantity == Quantity::Sum)
    {
        let cube = ndarray::Array3::from_shape_fn((3, 3, 3), |_| entry(false));
        inputs.push((Tensor::from_array(&cube).unwrap(), signed_axes));
    }
    let graphs: &[_] = match quantity {
        Quantity::Sum => &[
            (0, false),
            (2, false),
            (4, false),
            (6, false),
            (8, false),
            (1, true),
            (4, true),
            (5, true),
        ],
        Quantity::RookNumbers => &[(0, false), (1, false), (5, false), (6, false)],
        Quantity::Gradient | Quantity::Samples(_) => &[
            (2, false),
            (4, false),
            (6, false),
            (1, true),
            (4, true),
            (5, true),
        ],
        _ => &[],
    };
    for &(n, loops) in graphs {
        let free = Array2::from_shape_fn((n, n), |(i, j)| entry(i + 1 == j || i == j));
        let distinct = Array2::from_shape_fn((3, 3), |_| entry(true));
        let at_free = |i: usize, j: usize| free[[i, j]].clone();
        // Equal vertices, whose loops differ from the edges between them.
        let at_equal = |i: usize, j: usize| {
            distinct[if i == j {
                [2, i % 2]
            } else {
                [(i % 2).min(j % 2), (i % 2).max(j % 2)]
            }]
            .clone()
        };
        for at in [&at_free as &dyn Fn(usize, usize) -> Number, &at_equal] {
            let array = Array2::from_shape_fn((n, n), |(i, j)| at(i.min(j), i.max(j)));
            inputs.push((
                Matrix::from_array(&array)
                    .unwrap()
                    .to_graph(loops)
                    .unwrap()
                    .into(),
                vec![],
            ));
        }
    }
    inputs
}

fn weight(exact: &GaussianRational) -> f64 {
    Number::Gaussian(exact.clone())
        .to_complex()
        .re
        .to_f64_lossy()
}

/// Samples pass Pearson's test at four standard deviations, and the best matching is the heaviest.
fn check_matchings(work: &dyn Prepared, task: &Task, all: &[(Vec<usize>, GaussianRational)]) {
    let mut drawn = vec![Vec::new(); task.quantity.matchings()];
    let choose = &mut |sample: usize, entry| drawn[sample].push(entry);
    work.draw(task, &mut seeded(2), &Context::plain(), choose)
        .unwrap();
    let perfect = all.iter().filter(|it| is_perfect(task.pattern, &it.0));
    let mut counts: BTreeMap<_, _> = perfect.map(|(entries, it)| (entries, (it, 0.0))).collect();
    for entries in &mut drawn {
        entries.sort_unstable();
        counts.get_mut(entries).expect("it is a matching").1 += 1.0;
    }
    if task.quantity == Quantity::BestMatching {
        let (best, _) = counts[&drawn[0]];
        return assert!(counts.values().all(|(other, _)| other.re <= best.re));
    }
    // Rare matchings are pooled, since the statistic is no good for them.
    let total: f64 = counts.values().map(|it| weight(it.0)).sum();
    let (mut cells, mut pooled) = (Vec::new(), (0.0, 0.0));
    for &(exact, observed) in counts.values() {
        pooled = (
            pooled.0 + weight(exact) / total * DRAWS as f64,
            pooled.1 + observed,
        );
        cells.extend((pooled.0 >= 10.0).then(|| std::mem::take(&mut pooled)));
    }
    let statistic: f64 = cells
        .iter()
        .map(|(expected, observed)| (observed - expected).powi(2) / expected)
        .sum();
    let freedom = cells.len() as f64;
    assert!(
        statistic < freedom + 4.0 * (2.0 * freedom).sqrt(),
        "{statistic} in {freedom} cells"
    );
}

fn check_numbers(
    engine: &dyn Engine,
    work: &dyn Prepared,
    task: &Task,
    truths: &[GaussianRational],
    context: &Context,
) {
    let found = work.run(task, context).unwrap();
    assert_eq!(found.len(), truths.len());
    for (found, truth) in found.iter().zip(truths) {
        match context.ring {
            Some(ring) => assert_eq!(
                found.value,
                Number::Integer(ring.integer(truth.re.numer()).into())
            ),
            None => {
                assert_eq!(found.value.kind(), task.values().kind());
                assert_agrees(found, truth);
            }
        }
    }
    if task.quantity == Quantity::Sum {
        let restored = engine.restore(task, &work.words(), context).unwrap();
        assert_eq!(restored.unwrap().run(task, context), Ok(found));
    }
}

/// Whether the engine offers this sum in a semiring, of which it then knows nothing.
fn check_semiring(engine: &dyn Engine, task: &Task, truth: &GaussianRational) -> bool {
    let price = &|work: &crate::numeric::Work| work.cost(semiring_prices(8), 0);
    let unseen = &Task {
        entries: Entries::Unseen {
            price,
            is_exact: false,
        },
        ..*task
    };
    if !engine.gives(unseen) {
        return false;
    }
    let (ring, context) = (Modular::new(1 << 40).unwrap(), Context::plain());
    let work = engine
        .offer(unseen, &Budget::FORCED, &context)
        .unwrap()
        .unwrap();
    let values = crate::numeric::residues(&ring, task.values()).unwrap();
    let kernel = Kernel::of_semiring(&ring, Modular::neg, &context.control);
    assert_eq!(
        run_in(engine, &*work, &kernel, &values),
        Some(Ok(ring.integer(truth.re.numer())))
    );
    true
}

#[test]
fn every_engine_agrees_with_the_definition_in_all_that_it_offers() {
    let mut checked: BTreeMap<String, bool> = BTreeMap::new();
    for (quantity, kind) in quantities().flat_map(|it| KINDS.map(|kind| (it, kind))) {
        let takes_modulus = kind == NumberKind::Integer && quantity.matchings() == 0;
        let moduli = [2, 12, 1 << 63, 1_000_003]
            .map(Some)
            .into_iter()
            .filter(|_| takes_modulus);
        let moduli = Vec::from_iter(moduli.chain([None]));
        for (input, signed_axes) in inputs(quantity, kind) {
            let task = &plan::task(
                quantity,
                &input.pattern,
                &signed_axes,
                Entries::Numbers(&input.values),
            );
            let all = matchings(&input, &signed_axes);
            let truths = definition(task, &all);
            for engine in engines_for(task) {
                for &modulus in &moduli {
                    let case = format!("{} {quantity:?} {kind:?} {modulus:?}", engine.name());
                    println!("{case} {:?} {signed_axes:?}", input.shape());
                    let is_checked = checked.entry(case).or_default();
                    let context =
                        &Context::of(modulus.into_iter().fold(Options::new(), Options::modulus));
                    // An engine may decline an input that lacks its structure.
                    let Some(work) = engine.offer(task, &Budget::FORCED, context).unwrap() else {
                        continue;
                    };
                    assert!(work.cost(task, context).unwrap().seconds < 1.0);
                    match quantity.matchings() {
                        0 => check_numbers(engine, &*work, task, &truths, context),
                        _ => check_matchings(&*work, task, &all),
                    }
                    *is_checked = true;
                }
                if quantity == Quantity::Sum
                    && takes_modulus
                    && check_semiring(engine, task, &truths[0])
                {
                    checked.insert(format!("{} in a semiring", engine.name()), true);
                }
            }
        }
    }
    assert_eq!(checked.iter().find(|(_, is_checked)| !**is_checked), None);
    let is_covered = |engine: &&dyn Engine| checked.keys().any(|it| it.starts_with(engine.name()));
    assert!(ENGINES.iter().all(is_covered));
}

#[test]
fn every_engine_can_be_cancelled() {
    let inputs = inputs(Quantity::Sum, NumberKind::Integer).into_iter();
    for (input, signed_axes) in inputs.filter(|(input, _)| input.shape()[0] >= 3) {
        let task = &plan::task(
            Quantity::Sum,
            &input.pattern,
            &signed_axes,
            Entries::Numbers(&input.values),
        );
        for engine in engines_for(task) {
            let context = Context::of(Options::new().control(Control::new()));
            let work = engine.offer(task, &Budget::FORCED, &context).unwrap();
            context.control.cancel();
            let kinds = work.map(|work| Error::from(work.run(task, &context).unwrap_err()).kind());
            assert!(kinds.is_none_or(|kind| kind == ErrorKind::Cancelled));
        }
    }
}

#[test]
fn every_method_has_an_engine_and_no_two_share_a_name() {
    for &method in &Method::NAMED[1..] {
        assert!(ENGINES.iter().any(|it| it.method() == method));
    }
    let is_named = |engine: &&dyn Engine| Method::NAMED.contains(&engine.method());
    assert!(ENGINES.iter().all(is_named) && Method::NAMED.starts_with(Method::ALL));
    let names = std::collections::BTreeSet::from_iter(ENGINES.iter().map(|it| it.name()));
    assert_eq!(names.len(), ENGINES.len());
    assert!(!names.contains(Method::Auto.name()));
}
