//! Samples, by conditioning from the top of the tree of fronts to its leaves.
//!
//! A front learns from its parent which of its vertices are matched within its subtree. Its matrix on
//! these is a sum of parts: single edges, and its children's Schur complements. By Laplace's expansion,
//! a part takes a vertex with the probability that its row there, times the inverse's column, gives.
//! Each decision changes the inverse by rank one, and afterwards the children are independent.
//!
//! Elimination can lose many digits. So a sample's random numbers are fixed beforehand, and it is drawn
//! three times, twice with noise. It stands if every random number is further from its probability than
//! the noise moves that. Otherwise the same numbers are tried in a higher precision, which adds no bias.

use perm_algebra::{Control, WideFloat};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::Block;
use super::pfaffian::{Pfaffian, Slots};
use crate::engines::interface::Chooser;
use crate::exec::{Context, Cost, try_for_each};
use crate::kernels::elimination::Balanced;
use crate::kernels::elimination::computation::{Computation, Progress};
use crate::kernels::elimination::scalars::{
    DIGIT_BITS, DIGITS, Doubles, Pivoting, Stop, with_longs,
};
use crate::model::{Error, Values};
use crate::numeric::rings::{DoubleDouble, Floats, Mantissa};

/// Doubles, double-doubles, and the long floats.
const PRECISIONS: usize = 2 + DIGITS.len();
const PASSES: u64 = 3;
/// If noise moves a probability or a weight by more, it no longer measures the error.
const MAX_MOVE: f64 = 1e-4;
/// The work of one pass down the tree, in eliminations.
const DESCENT: f64 = 4.0;
/// The bits that are expected to be lost, for each bit between the largest and smallest weight.
const LOSS: f64 = 2.0;
const MATCHED: u32 = u32::MAX;

struct Sample {
    seed: [u8; 32],
    entries: Option<Vec<u32>>,
}

/// Where a tree sweep is a rival, which loses no digits, this is at the precision that weights so far
/// apart may need. Elsewhere it is in doubles.
pub(super) fn cost(pfaffian: &Pfaffian, values: &Values, count: usize) -> Cost {
    if pfaffian.is_unrivalled {
        return cost_in(pfaffian, 0, count);
    }
    let weights = Balanced::new(&pfaffian.pattern, values).values.to_floats();
    let lost = LOSS * -weights.iter().map(|it| it.exponent()).fold(0, i64::min) as f64;
    let bits = [40, 90]
        .into_iter()
        .chain(DIGITS.map(|it| (it as u32 - 1) * DIGIT_BITS));
    let precision = bits
        .take(PRECISIONS - 1)
        .filter(|&it| f64::from(it) < lost)
        .count();
    cost_in(pfaffian, precision, count)
}

fn cost_in(pfaffian: &Pfaffian, precision: usize, count: usize) -> Cost {
    let prices = match precision {
        0 => Doubles::<f64>::prices(),
        1 => Doubles::<DoubleDouble>::prices(),
        _ => with_longs!(precision - 2, L => L::<f64>::prices()),
    };
    let (forward, entries) = (pfaffian.work(), pfaffian.pattern.len());
    let Cost { seconds, bytes, .. } = forward
        .and(DESCENT * count as f64, forward)
        .cost(prices, entries);
    Cost::new(
        PASSES as f64 * seconds,
        PASSES as f64 * bytes + count as f64 * (64.0 + 4.0 * pfaffian.pattern.most_edges() as f64),
    )
}

pub(super) fn draw(
    pfaffian: &Pfaffian,
    values: &Values,
    rng: &mut ChaCha8Rng,
    context: &Context,
    choose: &mut Chooser,
) -> Result<(), Error> {
    let (weights, control) = (
        &Balanced::new(&pfaffian.pattern, values).values,
        &context.control,
    );
    let mut samples = Vec::from_iter((0..pfaffian.quantity.matchings()).map(|_| Sample {
        seed: rng.random(),
        entries: None,
    }));
    for precision in 0.. {
        let open = Vec::from_iter(samples.iter_mut().filter(|it| it.entries.is_none()));
        if open.is_empty() {
            break;
        } else if precision == PRECISIONS {
            return Err(Error::too_large(
                "the method planar loses too many digits on these weights to draw a sample",
            ));
        } else if precision > 0 {
            let cost = cost_in(pfaffian, precision, open.len());
            context.admit(cost, "sampling in a higher precision")?;
        }
        let level = context.level();
        match precision {
            0 => attempt(
                pfaffian,
                |it| Doubles::<f64>::new(it, level),
                weights,
                open,
                control,
            ),
            1 => attempt(
                pfaffian,
                |it| Doubles::<DoubleDouble>::new(it, level),
                weights,
                open,
                control,
            ),
            _ => {
                with_longs!(precision - 2, L => attempt(pfaffian, L::<DoubleDouble>::new, weights, open, control))
            }
        }?;
    }
    for (index, sample) in samples.into_iter().enumerate() {
        (sample.entries.into_iter().flatten()).for_each(|entry| choose(index, entry as usize));
    }
    Ok(())
}

/// `None` for work that this precision cannot do.
fn unless_lost<T>(outcome: Result<Option<T>, Stop>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Stop::Cancelled(cancelled)) => Err(cancelled.into()),
        _ => Ok(outcome.ok().flatten()),
    }
}

/// Draws those of the samples that these scalars leave in no doubt.
fn attempt<M: Mantissa, S: Pivoting<Totals = Floats<M>>>(
    pfaffian: &Pfaffian,
    scalars: impl Fn(Floats<M>) -> S,
    weights: &Values,
    samples: Vec<&mut Sample>,
    control: &Control,
) -> Result<(), Error> {
    let mut passes = Vec::new();
    for ring in [Floats::plain()]
        .into_iter()
        .chain((1..PASSES).map(Floats::noisy))
    {
        let pass = unless_lost(Pass::new(pfaffian, scalars(ring), weights, control))?;
        let Some(pass) = pass else { return Ok(()) };
        passes.push(pass);
    }
    try_for_each(samples.into_iter(), |sample| {
        control.check()?;
        let descend = |pass: &Pass<S>| unless_lost(pass.descend(sample.seed, control));
        let drawn: Result<Option<Vec<_>>, _> = passes.iter().map(descend).collect();
        sample.entries = drawn?.and_then(|mut drawn| {
            let (plain, noisy) = (drawn.remove(0), drawn);
            let is_certain = |(at, &[chance, random]): (usize, &[f64; 2])| {
                let other = |it: &Drawn| it.decisions.get(at).map_or(f64::NAN, |it| it[0]);
                let moved: f64 = noisy.iter().map(|it| (other(it) - chance).abs()).sum();
                moved < MAX_MOVE && moved < (random - chance).abs()
            };
            // A weight that is all noise can outweigh the rest, and so give steady probabilities.
            let is_steady = |other: &Drawn| {
                let mut pairs = plain.weights.iter().zip(&other.weights);
                pairs.all(|(&a, &b)| ((b / a).to_f64_lossy() - 1.0).abs() < MAX_MOVE)
            };
            let is_perfect = plain.entries.len() == pfaffian.pattern.most_edges();
            (is_perfect
                && noisy.iter().all(is_steady)
                && plain.decisions.iter().enumerate().all(is_certain))
            .then_some(plain.entries)
        });
        Ok(())
    })
}

/// One elimination, with or without noise, which serves every sample.
struct Pass<'a, S: Pivoting> {
    pfaffian: &'a Pfaffian,
    scalars: S,
    values: Vec<S::Value>,
    blocks: Vec<Block<S::Value>>,
}

#[derive(Default)]
struct Drawn {
    entries: Vec<u32>,
    /// The probability of each, and its random number.
    decisions: Vec<[f64; 2]>,
    /// For each front, that of the matchings which were still open in its subtree.
    weights: Vec<WideFloat>,
}

/// A sample on its way down.
struct Descent<'a, S: Pivoting> {
    pass: &'a Pass<'a, S>,
    rng: ChaCha8Rng,
    progress: Progress<'a>,
    /// For each vertex: the front in whose subtree it is matched, as far as that is known.
    homes: Vec<u32>,
    /// For each vertex: the last child of the current front that touches it.
    last_children: Vec<usize>,
    /// The transposed inverse of the current front's matrix. Its columns are that matrix's `side`.
    inverse: Block<S::Value>,
    side: usize,
    drawn: Drawn,
}

impl<'a, M: Mantissa, S: Pivoting<Totals = Floats<M>>> Pass<'a, S> {
    fn new(
        pfaffian: &'a Pfaffian,
        scalars: S,
        weights: &Values,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let totals = (weights.rounded().zip(0..)).map(|(it, at)| scalars.totals().import(it, at));
        let values: Vec<_> = totals
            .map(|it| scalars.to_value(&it))
            .collect::<Result<_, _>>()?;
        let factors =
            pfaffian.factorise(&scalars, &values, &mut Progress::new(control, S::prices()))?;
        Ok(factors.map(|factors| Self {
            pfaffian,
            scalars,
            values,
            blocks: factors.blocks,
        }))
    }

    /// `None` if a front's matrix seems singular.
    #[inline(never)]
    fn descend(&self, seed: [u8; 32], control: &Control) -> Result<Option<Drawn>, Stop> {
        let (
            Self {
                pfaffian, scalars, ..
            },
            [zero, one, _],
        ) = (self, self.scalars.constants());
        let (owners, slots) = (&pfaffian.fronts.owners, &mut Slots::new(&pfaffian.pattern));
        let mut descent = Descent {
            pass: self,
            rng: ChaCha8Rng::from_seed(seed),
            progress: Progress::new(control, S::prices()),
            homes: owners.clone(),
            last_children: vec![0; owners.len()],
            inverse: Block::empty(),
            side: 1,
            drawn: Drawn::default(),
        };
        for (index, front) in pfaffian.fronts.list.iter().enumerate().rev() {
            let mut lines = self.blocks[index].lines.clone();
            let is_inside = |&it: &u32| {
                (owners[it as usize] as usize) < index
                    || descent.homes[it as usize] as usize == index
            };
            lines.iter_mut().for_each(|lines| lines.retain(is_inside));
            let sizes = lines.each_ref().map(Vec::len);
            let mut matrix =
                pfaffian.assemble((scalars, &self.values), front, &self.blocks, lines, slots);
            let pivots = matrix.eliminate(
                scalars,
                sizes,
                pfaffian.pattern.is_graph(),
                &mut descent.progress,
            )?;
            if sizes != [matrix.done; 2] {
                return Ok(None);
            }
            let sizes = pivots
                .into_iter()
                .map(|it| scalars.to_total(it).export().re.abs());
            (descent.drawn.weights).push(sizes.fold(WideFloat::ONE, |a, b| a * b));
            (descent.inverse, descent.side) = (Block::filled(matrix.lines.clone(), zero), 1);
            matrix.pull_back(scalars, &mut descent.inverse, one, &mut descent.progress)?;
            slots.set(&matrix.lines);
            descent.share_out(index, slots)?;
            scalars.flush(&mut descent.inverse.cells);
            scalars.check_range(&descent.inverse.cells)?;
        }
        Ok(Some(descent.drawn))
    }
}

impl<M: Mantissa, S: Pivoting<Totals = Floats<M>>> Descent<'_, S> {
    /// Gives each vertex that is at home in this front to one of its edges or children.
    #[inline(never)]
    fn share_out(&mut self, index: usize, slots: &Slots) -> Result<(), Stop> {
        let Pass {
            pfaffian,
            scalars,
            values,
            blocks,
        } = self.pass;
        let (fronts, zero, home) = (&pfaffian.fronts.list, scalars.constants()[0], index as u32);
        let (size, children) = (self.inverse.width(), &fronts[index].children);
        for &entry in &fronts[index].entries {
            let ends = pfaffian.pattern.ends(entry as usize);
            let line = |side: usize| {
                let (mut line, slot) = (vec![zero; size], slots.get(ends[1], 1 - side));
                line[slot.expect("it is at home")] =
                    pfaffian.value(scalars, values, entry as usize, side == 1);
                line
            };
            if ends.map(|end| self.homes[end]) == [home; 2] && self.decide(ends[0], slots, &line)? {
                ends.into_iter().for_each(|end| self.homes[end] = MATCHED);
                self.drawn.entries.push(entry);
            }
        }
        for &child in children {
            (fronts[child].boundary.iter()).for_each(|&it| self.last_children[it as usize] = child);
        }
        for &child in children {
            let block = &blocks[child];
            // The child's lines that still count, as their places there and in the inverse.
            let mut kept = [0, 1].map(|side| {
                let is_open = |&(_, it): &(usize, usize)| {
                    self.homes[it] == home || pfaffian.fronts.owners[it] < home
                };
                let place = |(at, vertex)| Some((vertex, at, slots.get(vertex, side)?));
                Vec::from_iter(block.rest(side).filter(is_open).filter_map(place))
            });
            for vertex in fronts[child].boundary.iter().map(|&it| it as usize) {
                let line = |side: usize| {
                    let mut line = vec![zero; size];
                    let own = kept[side]
                        .iter()
                        .find(|it| it.0 == vertex)
                        .expect("it is open")
                        .1;
                    for &(_, other, slot) in kept[1 - side].iter().filter(|it| it.0 != vertex) {
                        line[slot] = if side == 0 {
                            block.at(own, other)
                        } else {
                            block.at(other, own)
                        };
                    }
                    line
                };
                if self.homes[vertex] != home {
                    continue;
                } else if self.last_children[vertex] == child
                    || self.decide(vertex, slots, &line)?
                {
                    self.homes[vertex] = child as u32;
                } else {
                    kept.iter_mut()
                        .for_each(|lines| lines.retain(|it| it.0 != vertex));
                }
            }
        }
        Ok(())
    }

    /// Whether a part takes this vertex. `line` gives the part's row or column there, which then either
    /// replaces that of the whole or is subtracted from it.
    fn decide(
        &mut self,
        vertex: usize,
        slots: &Slots,
        line: &dyn Fn(usize) -> Vec<S::Value>,
    ) -> Result<bool, Stop> {
        let (scalars, size) = (&self.pass.scalars, self.inverse.width());
        let ([zero, one, minus_one], mut decision) = (scalars.constants(), None);
        for side in [self.side, 1 - self.side] {
            let Some(slot) = slots.get(vertex, side) else {
                continue;
            };
            if std::mem::replace(&mut self.side, side) != side {
                self.inverse = self.inverse.transposed();
            }
            let mut change = vec![zero; size];
            scalars.add_multiples(&mut change, &line(side), &self.inverse.cells, size);
            let chance = change[slot];
            let is_taken = *decision.get_or_insert_with(|| {
                let chance = scalars.to_total(chance).export().re.to_f64_lossy();
                let random = self.rng.random();
                self.drawn.decisions.push([chance, random]);
                random < chance
            });
            let less_one = scalars.plus_product(chance, one, minus_one);
            let factor = scalars.factor(if is_taken { chance } else { less_one });
            change[slot] = if is_taken { less_one } else { chance };
            change
                .iter_mut()
                .for_each(|it| *it = scalars.times(*it, factor));
            scalars.flush(&mut change);
            for row in self.inverse.cells.chunks_exact_mut(size) {
                let multiplier = &mut [row[slot]];
                scalars.flush(multiplier);
                scalars.add_multiples(row, multiplier, &change, 0);
            }
            self.progress.tick(self.inverse.step_work(0))?;
        }
        Ok(decision == Some(true))
    }
}
