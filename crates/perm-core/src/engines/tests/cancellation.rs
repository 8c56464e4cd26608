//! Every engine, in every quantity that it gives, is cancelled once its work has begun.

use std::collections::BTreeMap;

use perm_algebra::Control;

use super::contract::quantities;
use super::*;
use crate::engines::ENGINES;
use crate::engines::interface::Engine;
use crate::model::{ErrorKind, Tensor};

/// Work that is priced within these cannot end before it is cancelled, and fits any machine.
const SECONDS: std::ops::Range<f64> = 0.1..30.0;
const MOST_BYTES: f64 = 1e9;
/// How often to look for the first progress before cancelling all the same.
const LOOKS: usize = 50;

/// Inputs with the structure that some engine needs.
#[derive(Clone, Copy, Debug)]
enum Family {
    Dense,
    Band,
    Grid,
    RankTwo,
    Repeated,
    NearlyOnes,
    Cube,
    PlusDiagonal,
    Crossed,
}

/// Whether the input is a graph, and its signed axes.
type Form = (bool, &'static [usize]);

const FORMS: [Form; 4] = [(false, &[]), (true, &[]), (false, &[1]), (false, &[1, 2])];

impl Family {
    const ALL: [Self; 7] = [
        Self::Dense,
        Self::RankTwo,
        Self::Repeated,
        Self::NearlyOnes,
        Self::Grid,
        Self::Band,
        Self::Cube,
    ];

    /// Those to try, and the first size, for an engine that would spend long on the others before it gave up.
    fn likeliest(engine: &dyn Engine) -> (&'static [Self], usize) {
        match engine.name() {
            "plus-sparse" => (&[Self::PlusDiagonal, Self::NearlyOnes], 32),
            "nearly-planar" => (&[Self::Crossed], 6),
            _ => (&Self::ALL, 6),
        }
    }

    /// A symmetric matrix of positive entries, which grows with `size`.
    fn entries(self, size: usize) -> (usize, Vec<(usize, usize, i64)>) {
        let noise =
            |i: usize, j: usize| seeded((i.min(j) << 32 | i.max(j)) as u64).random_range(1..99);
        let rows = match self {
            Self::Band => 4 * size,
            Self::Grid | Self::Crossed => size * size,
            _ => size,
        };
        let neighbours = |i: usize| match self {
            Self::Band => Vec::from_iter(i.saturating_sub(size / 2)..rows.min(i + size / 2 + 1)),
            Self::Grid | Self::Crossed => {
                let is_crossed =
                    matches!(self, Self::Crossed) && (i.min(rows - 1 - i)).abs_diff(size + 2) <= 1;
                let near = [i.wrapping_sub(size), i.wrapping_sub(1), i + 1, i + size].into_iter();
                let near =
                    near.filter(|&j| j < rows && (j / size == i / size || j % size == i % size));
                Vec::from_iter(near.chain(is_crossed.then_some(rows - 1 - i)))
            }
            _ => Vec::from_iter(0..rows),
        };
        let entry = |i: usize, j: usize| match self {
            Self::RankTwo => (1 + i * j) as i64,
            Self::PlusDiagonal => {
                (1 + i * j + (i % 5) * (j % 5) + (i % 7) * (j % 7) + usize::from(i == j)) as i64
            }
            Self::Repeated => noise(i % 6, j % 6),
            Self::NearlyOnes => 1 + i64::from(i.abs_diff(j) <= 3),
            _ => noise(i, j),
        };
        let row = |i: usize| neighbours(i).into_iter().map(move |j| (i, j, entry(i, j)));
        (rows, (0..rows).flat_map(row).collect())
    }

    fn input(self, size: usize, kind: NumberKind, (is_graph, axes): Form) -> Option<Tensor> {
        let number = |x: i64| match kind {
            NumberKind::Real => Number::Real((x as f64).into()),
            _ => Number::Integer(x.into()),
        };
        match (self, axes.len()) {
            (Self::Cube, 2) if size < 40 => {
                let entry =
                    |(i, j, k)| number(seeded((i << 16 | j << 8 | k) as u64).random_range(1..9));
                let cube = ndarray::Array3::from_shape_fn((size, size, size), entry);
                return Tensor::from_array(&cube).ok();
            }
            (Self::Cube, _) | (_, 2) => return None,
            _ => {}
        }
        let (rows, entries) = self.entries(size);
        let entries = entries.into_iter().map(|(i, j, x)| (i, j, number(x)));
        let matrix = Matrix::from_entries(rows, rows, entries).unwrap();
        Some(match is_graph {
            true => matrix.to_graph(false).unwrap().into(),
            false => matrix.into(),
        })
    }
}

/// The share of the announced work that was done when it stopped, or `None` if it was not stopped.
fn cancelled(work: &dyn Prepared, task: &Task) -> Option<f64> {
    let context = &Context::of(Options::new().control(Control::new()));
    context.announce(work.cost(task, context).unwrap());
    let control = &context.control;
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            // Some engines, such as the definition, report no progress until they are done.
            for _ in (0..LOOKS).take_while(|_| control.fraction_done() == 0.0) {
                std::thread::sleep(std::time::Duration::from_micros(200));
            }
            control.cancel();
        });
        match task.quantity.matchings() {
            0 => work.run(task, context).map(drop).map_err(Error::from),
            _ => work.draw(task, &mut seeded(0), context, &mut |_, _| {}),
        }
    });
    let is_stopped = outcome.is_err_and(|error| error.kind() == ErrorKind::Cancelled);
    is_stopped.then(|| control.fraction_done())
}

/// As [`cancelled`], on the first input that gives the engine enough to do.
fn on_long_work(
    engine: &dyn Engine,
    (quantity, kind, form): (Quantity, NumberKind, Form),
) -> Option<(Family, usize, Option<f64>)> {
    let context = &Context::plain();
    // Any tree will do.
    let budget = &Budget {
        search_share: 0.0,
        ..Budget::FORCED
    };
    let (families, first) = Family::likeliest(engine);
    for &family in families {
        let sizes = std::iter::successors(Some(first), |size| Some(size + 2 * (size / 14).max(1)));
        for size in sizes.take_while(|&size| size < 900) {
            let Some(mut input) = family.input(size, kind, form) else {
                break;
            };
            if quantity == Quantity::SubPermanents {
                let (matrix, rows) = (Matrix::try_from(input.clone()).unwrap(), input.shape()[0]);
                input = matrix.with_full_row(rows - 1, rows).0.into();
            }
            let entries = Entries::Numbers(&input.values);
            let task = &plan::task(quantity, &input.pattern, form.1, entries);
            let Ok(Some(work)) = engine.offer(task, budget, context) else {
                break;
            };
            match work.cost(task, context).unwrap() {
                cost if cost.seconds >= SECONDS.end || cost.bytes > MOST_BYTES => break,
                cost if cost.seconds < SECONDS.start => {}
                _ => return Some((family, size, cancelled(&*work, task))),
            }
        }
    }
    None
}

fn check(kind: NumberKind) {
    let mut outcomes = BTreeMap::new();
    for (quantity, form) in quantities().flat_map(|it| FORMS.map(|form| (it, form))) {
        let is_asked = match quantity {
            Quantity::Sum => true,
            Quantity::Gradient | Quantity::RookNumbers | Quantity::Samples(_) => form.1.is_empty(),
            _ => form == FORMS[0],
        };
        let small = Family::ALL
            .iter()
            .find_map(|it| it.input(4, kind, form))
            .unwrap();
        let task = &plan::task(
            quantity,
            &small.pattern,
            form.1,
            Entries::Numbers(&small.values),
        );
        // The rook numbers of nested rows take the sweep of their sum, but never take long.
        let is_quick =
            |it: &dyn Engine| it.name() == "plus-sparse" && quantity == Quantity::RookNumbers;
        for &engine in ENGINES
            .iter()
            .filter(|it| is_asked && it.gives(task) && !is_quick(**it))
        {
            let outcome = on_long_work(engine, (quantity, kind, form));
            outcomes.insert(format!("{} {quantity:?} {form:?}", engine.name()), outcome);
        }
    }
    outcomes.retain(|_, outcome| !matches!(outcome, Some((.., Some(done))) if *done < 0.5));
    assert!(outcomes.is_empty(), "{outcomes:#?}");
}

#[test]
fn every_engine_stops_in_mid_run_on_integers() {
    check(NumberKind::Integer);
}

#[test]
fn every_engine_stops_in_mid_run_on_floats() {
    check(NumberKind::Real);
}
