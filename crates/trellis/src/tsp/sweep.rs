//! The Held-Karp sweep over sets of stops, and the meeting of two such sweeps.

use std::ops::Add;

use perm_algebra::Control;

use crate::Error;
use crate::estimate::table;
use crate::threads::prelude::*;

/// The most cities between the two ends. A fixed width lets the inner loop use vector registers.
pub(super) const MAX_STOPS: usize = 40;
const SETS_PER_TASK: usize = 1 << 12;

/// `BINOMIAL[n][k]`. A set's number within its layer is the sum of `BINOMIAL[member][place + 1]`.
static BINOMIAL: [[u64; MAX_STOPS + 2]; MAX_STOPS + 1] = {
    let mut table = [[0; MAX_STOPS + 2]; MAX_STOPS + 1];
    let mut cell = 0;
    while cell < (MAX_STOPS + 1) * (MAX_STOPS + 1) {
        let (n, k) = (cell / (MAX_STOPS + 1), cell % (MAX_STOPS + 1));
        table[n][k] = match (n, k) {
            (_, 0) => 1,
            (0, _) => 0,
            _ => table[n - 1][k - 1] + table[n - 1][k],
        };
        cell += 1;
    }
    table
};

fn binomial(n: usize, k: usize) -> usize {
    BINOMIAL[n][k] as usize
}

/// A type in which lengths are added.
pub(super) trait Length: Copy + PartialOrd + Add<Output = Self> + Send + Sync {
    /// Longer than any path.
    const FAR: Self;
}

impl Length for f32 {
    const FAR: Self = Self::INFINITY;
}
impl Length for f64 {
    const FAR: Self = Self::INFINITY;
}
impl Length for i128 {
    const FAR: Self = 1 << 125;
}

pub(super) struct Roads<T> {
    cities: usize,
    lengths: Vec<T>,
}

impl<T: Length> Roads<T> {
    pub(super) fn new(cities: usize, lengths: impl Iterator<Item = T>) -> Self {
        Self {
            cities,
            lengths: lengths.collect(),
        }
    }

    pub(super) fn tour(&self, symmetric: bool, control: &Control) -> Result<Vec<usize>, Error> {
        let mut order: Vec<usize> = (0..self.cities).collect();
        self.arrange([0, 0], &mut order[1..], symmetric, control)?;
        Ok(order)
    }

    /// Puts `stops` into the order of a shortest path between the ends. If `mirrored`, the sweeps
    /// from the two ends are the same.
    fn arrange(
        &self,
        [start, end]: [usize; 2],
        stops: &mut [usize],
        mirrored: bool,
        control: &Control,
    ) -> Result<(), Error> {
        if stops.len() < 2 {
            return Ok(());
        }
        let (before, after) = ((stops.len() - 1) / 2, stops.len() / 2);
        let road = |from: usize, to: usize| self.lengths[from * self.cities + to];
        let (first_half, middle) = {
            let outward = Sweep::new(start, stops, road, control);
            let out = outward.run_to(before)?;
            if mirrored && before == after {
                meet(&out, &out, control)
            } else if mirrored {
                meet(&out, &outward.advance(&out)?, control)
            } else {
                let homeward = Sweep::new(end, stops, |to, from| road(from, to), control);
                meet(&out, &homeward.run_to(after)?, control)
            }?
        };
        let second_half = everything(stops.len()) & !first_half & !(1 << middle);
        let places = members(first_half)
            .chain([middle])
            .chain(members(second_half));
        let sorted: Vec<usize> = places.map(|place| stops[place]).collect();
        stops.copy_from_slice(&sorted);
        self.arrange(
            [start, sorted[before]],
            &mut stops[..before],
            false,
            control,
        )?;
        self.arrange(
            [sorted[before], end],
            &mut stops[before + 1..],
            false,
            control,
        )
    }
}

/// For each set of `size` stops and each stop outside it, the shortest path from the origin
/// through the whole set to that stop.
struct Layer<T> {
    stops: usize,
    size: usize,
    lengths: Vec<T>,
}

impl<T: Length> Layer<T> {
    fn row_length(&self) -> usize {
        self.stops - self.size
    }

    /// For each member of a set that is one larger than this layer's, visits it and the shortest
    /// path that covers the set and ends there.
    #[inline(always)]
    fn for_each_ending(&self, set: u64, mut visit: impl FnMut(usize, T)) {
        // Without a member, those above it move down one place.
        let places = || members(set).enumerate();
        let mut above: usize = places().map(|(place, stop)| binomial(stop, place)).sum();
        let mut below = 0;
        for (place, stop) in places() {
            above -= binomial(stop, place);
            let row = (below + above) * self.row_length();
            visit(stop, self.lengths[row + stop - place]);
            below += binomial(stop, place + 1);
        }
    }
}

struct Sweep<'a, T> {
    first_steps: Vec<T>,
    steps: Vec<[T; MAX_STOPS]>,
    control: &'a Control,
}

impl<'a, T: Length> Sweep<'a, T> {
    fn new(
        origin: usize,
        stops: &[usize],
        road: impl Fn(usize, usize) -> T,
        control: &'a Control,
    ) -> Self {
        let row = |&from: &usize| {
            std::array::from_fn(|at| match stops.get(at) {
                Some(&to) if to != from => road(from, to),
                _ => T::FAR,
            })
        };
        Self {
            first_steps: stops.iter().map(|&to| road(origin, to)).collect(),
            steps: stops.iter().map(row).collect(),
            control,
        }
    }

    fn run_to(&self, size: usize) -> Result<Layer<T>, Error> {
        let first = Layer {
            stops: self.steps.len(),
            size: 0,
            lengths: self.first_steps.clone(),
        };
        (0..size).try_fold(first, |layer, _| self.advance(&layer))
    }

    fn advance(&self, layer: &Layer<T>) -> Result<Layer<T>, Error> {
        let (stops, size, row_length) = (layer.stops, layer.size + 1, layer.row_length() - 1);
        let mut lengths = table(binomial(stops, size) * row_length, T::FAR)?;
        let tasks = lengths.par_chunks_mut(SETS_PER_TASK * row_length);
        tasks.enumerate().try_for_each(|(task, rows)| {
            let sets = sets_from(task * SETS_PER_TASK, size);
            for (row, set) in rows.chunks_exact_mut(row_length).zip(sets) {
                let shortest = self.extend(layer, set);
                for (cell, stop) in row.iter_mut().zip(members(!set)) {
                    *cell = shortest[stop];
                }
            }
            self.control.advance((rows.len() / row_length) as u64)
        })?;
        Ok(Layer {
            stops,
            size,
            lengths,
        })
    }

    /// The shortest path through `set` to every stop.
    #[inline]
    fn extend(&self, layer: &Layer<T>, set: u64) -> [T; MAX_STOPS] {
        let mut shortest = [T::FAR; MAX_STOPS];
        layer.for_each_ending(set, |last, length| {
            for (best, &step) in shortest.iter_mut().zip(&self.steps[last]) {
                let rival = length + step;
                *best = if *best < rival { *best } else { rival };
            }
        });
        shortest
    }
}

/// The set of stops before the middle of a shortest path, and the middle stop.
fn meet<T: Length>(
    out: &Layer<T>,
    back: &Layer<T>,
    control: &Control,
) -> Result<(u64, usize), Error> {
    let tasks = out.lengths.par_chunks(SETS_PER_TASK * out.row_length());
    let best_of_task = |(task, rows): (usize, &[T])| {
        let mut best: Option<(T, u64, usize)> = None;
        let sets = sets_from(task * SETS_PER_TASK, out.size);
        for (row, set) in rows.chunks_exact(out.row_length()).zip(sets) {
            let mut place = 0;
            back.for_each_ending(everything(out.stops) & !set, |middle, rest| {
                let length = row[place] + rest;
                if best.is_none_or(|(least, ..)| length < least) {
                    best = Some((length, set, middle));
                }
                place += 1;
            });
        }
        control.check().map(|()| best)
    };
    let bests: Vec<_> = tasks
        .enumerate()
        .map(best_of_task)
        .collect::<Result<_, _>>()?;
    let bests = bests.into_iter().flatten();
    let best = bests.reduce(|a, b| if b.0 < a.0 { b } else { a });
    let (_, set, middle) = best.expect("a layer has a set, and a stop outside it");
    Ok((set, middle))
}

fn everything(stops: usize) -> u64 {
    (1 << stops) - 1
}

#[inline(always)]
fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// The sets of `size` stops in increasing order, from the one with this number.
fn sets_from(mut number: usize, size: usize) -> impl Iterator<Item = u64> {
    let mut first = 0_u64;
    for place in (1..=size).rev() {
        let fitting = (0..MAX_STOPS).take_while(|&stop| binomial(stop, place) <= number);
        let stop = fitting.count() - 1;
        number -= binomial(stop, place);
        first |= 1 << stop;
    }
    std::iter::successors(Some(first), |&set| {
        let carried = set + (set & set.wrapping_neg());
        Some(carried | (set ^ carried).checked_shr(set.trailing_zeros() + 2)?)
    })
}
