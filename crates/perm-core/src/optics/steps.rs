//! From one layer of amplitudes to the next, and back.

use std::ops::Range;

use num_complex::Complex64;

use super::adjoint::{Adjoint, Piece};
use super::edges::Tables;
use super::product::{Product, add_multiple};
use crate::exec::{Context, filled, try_for_each};
use crate::model::Error;

pub(super) const CELLS_PER_TASK: usize = 1 << 13;

/// A photon's amplitudes to reach the free modes and the heralded ones, or the derivatives by those.
pub(super) type Form = [Vec<Complex64>; 2];

/// Within a layer the blocks come by the photons in heralded modes, and then by filling.
pub(super) struct Steps {
    tables: Tables,
    free_modes: usize,
    free_photons: usize,
    /// The photons that each heralded mode must end with.
    heralds: Vec<usize>,
    /// The fillings with each number of photons. A filling's digits are the counts.
    fillings: Vec<Vec<usize>>,
    /// Where each filling is in its list.
    places: Vec<usize>,
    /// Of a cell, and of a block.
    seconds: [f64; 2],
}

/// Where the blocks of one layer lie.
struct Layout<'a> {
    steps: &'a Steps,
    photons: usize,
    /// The least number of heralded photons, and where the blocks of each number start. The last start is
    /// the layer's length.
    least: usize,
    starts: Vec<usize>,
}

/// Some cells of a task, from the place `skip` of the block with this filling of so many photons.
struct Share {
    cells: Range<usize>,
    held: usize,
    filling: usize,
    skip: usize,
}

impl Layout<'_> {
    fn block(&self, held: usize, filling: usize) -> Range<usize> {
        let length = self.steps.block(self.photons - held);
        let start = self.starts[held - self.least] + self.steps.places[filling] * length;
        start..start + length
    }

    /// Of the task with this number, which has so many cells.
    fn shares(&self, task: usize, cells: usize) -> impl Iterator<Item = Share> {
        let mut done = 0;
        std::iter::from_fn(move || {
            let at = (done < cells).then_some(task * CELLS_PER_TASK + done)?;
            let kind = self.starts.partition_point(|&start| start <= at) - 1;
            let (held, at) = (self.least + kind, at - self.starts[kind]);
            let length = self.steps.block(self.photons - held);
            let (filling, skip) = (self.steps.fillings[held][at / length], at % length);
            let cells = done..cells.min(done + length - skip);
            done = cells.end;
            Some(Share {
                cells,
                held,
                filling,
                skip,
            })
        })
    }
}

impl Steps {
    pub(super) fn new(
        (free_photons, free_modes): (usize, usize),
        heralds: Vec<usize>,
        seconds: [f64; 2],
    ) -> Result<Self, Error> {
        let heralded: usize = heralds.iter().sum();
        let mut places = filled(0, heralds.iter().map(|it| it + 1).product::<usize>())?;
        let mut fillings = vec![Vec::new(); heralded + 1];
        let (mut counts, mut total) = (vec![0; heralds.len()], 0);
        for (filling, place) in places.iter_mut().enumerate() {
            *place = fillings[total].len();
            fillings[total].push(filling);
            for (count, &most) in counts.iter_mut().zip(&heralds) {
                if *count < most {
                    (*count, total) = (*count + 1, total + 1);
                    break;
                }
                total -= std::mem::take(count);
            }
        }
        let tables = Tables::new(free_photons, free_modes, free_photons + heralded);
        Ok(Self {
            tables,
            free_modes,
            free_photons,
            heralds,
            fillings,
            places,
            seconds,
        })
    }

    /// The number of free states with so many photons.
    fn block(&self, photons: usize) -> usize {
        self.tables.multisets.count(photons, self.free_modes)
    }

    fn layout(&self, photons: usize) -> Layout<'_> {
        let (least, mut starts) = (photons.saturating_sub(self.free_photons), vec![0]);
        for (held, fillings) in self
            .fillings
            .iter()
            .enumerate()
            .take(photons + 1)
            .skip(least)
        {
            starts.push(starts[held - least] + fillings.len() * self.block(photons - held));
        }
        Layout {
            steps: self,
            photons,
            least,
            starts,
        }
    }

    /// The cells of layer `k`.
    pub(super) fn len(&self, k: usize) -> usize {
        self.layout(k).starts.pop().unwrap_or_default()
    }

    /// For each herald: its count in a filling, the most that it takes, and what one more adds to the
    /// filling.
    fn digits(&self, mut filling: usize) -> impl Iterator<Item = [usize; 3]> {
        let mut unit = 1;
        self.heralds.iter().map(move |&most| {
            let digit = [filling % (most + 1), most, unit];
            (filling, unit) = (filling / (most + 1), unit * (most + 1));
            digit
        })
    }

    fn advance(&self, cells: usize, blocks: usize, context: &Context) -> Result<(), Error> {
        let seconds = cells as f64 * self.seconds[0] + blocks as f64 * self.seconds[1];
        Ok(context.control.advance((seconds * 1e9) as u64)?)
    }

    /// Makes layer `k`.
    pub(super) fn forwards(
        &self,
        k: usize,
        [free, heralded]: &Form,
        before: &[Complex64],
        layer: &mut [Complex64],
        context: &Context,
    ) -> Result<(), Error> {
        let product = Product::new(&self.tables, free, context.level());
        let (earlier, own) = (self.layout(k - 1), self.layout(k));
        let tasks = layer[..self.len(k)].chunks_mut(CELLS_PER_TASK);
        try_for_each(tasks.enumerate(), |(task, all)| {
            all.fill(Complex64::ZERO);
            let mut blocks = 0;
            for Share {
                cells,
                held,
                filling,
                skip,
            } in own.shares(*task, all.len())
            {
                let out = &mut all[cells];
                if held < k {
                    product.add(out, skip, &before[earlier.block(held, filling)], k - held);
                }
                for ([count, _, unit], amplitude) in self.digits(filling).zip(heralded) {
                    if count > 0 {
                        let terms = &before[earlier.block(held - 1, filling - unit)][skip..];
                        add_multiple(out, terms, amplitude * self.tables.roots[count]);
                    }
                }
                blocks += 1;
            }
            self.advance(all.len(), blocks, context)
        })
    }

    /// Replaces the amplitudes of the layer `before` layer `k` with the derivatives by them. `later` has
    /// those by layer `k`. It returns those by the form.
    pub(super) fn backwards(
        &self,
        k: usize,
        [free, heralded]: &Form,
        before: &mut [Complex64],
        later: &[Complex64],
        context: &Context,
    ) -> Result<Form, Error> {
        let weights = self
            .tables
            .weights(&Vec::from_iter(free.iter().map(Complex64::conj)));
        let (own, next) = (self.layout(k - 1), self.layout(k));
        let zeros = [free, heralded].map(|it| vec![Complex64::ZERO; it.len()]);
        let mut parts = vec![zeros.clone(); before.len().div_ceil(CELLS_PER_TASK)];
        let tasks = before.chunks_mut(CELLS_PER_TASK).zip(&mut parts);
        try_for_each(
            tasks.enumerate(),
            |(task, (all, [by_free, by_heralded]))| {
                let (amplitudes, mut blocks) = (all.to_vec(), 0);
                let mut adjoint = Adjoint::new(&self.tables, free, &weights);
                all.fill(Complex64::ZERO);
                for Share {
                    cells,
                    held,
                    filling,
                    skip,
                } in own.shares(*task, all.len())
                {
                    let mut piece = Piece {
                        amplitudes: &amplitudes[cells.clone()],
                        derivatives: &mut all[cells],
                    };
                    let heralds = self.digits(filling).zip(heralded).zip(&mut *by_heralded);
                    for (([count, most, unit], amplitude), sum) in heralds {
                        if count < most {
                            let (root, block) = (
                                self.tables.roots[count + 1],
                                next.block(held + 1, filling + unit),
                            );
                            *sum += piece.follow(amplitude * root, &later[block][skip..]) * root;
                        }
                    }
                    if held >= next.least {
                        adjoint.add(
                            context.level(),
                            piece,
                            skip,
                            &later[next.block(held, filling)],
                            k - held,
                        );
                    }
                    blocks += 1;
                }
                *by_free = adjoint.finish();
                self.advance(2 * all.len(), 2 * blocks, context)
            },
        )?;
        Ok(parts.iter().fold(zeros, |mut sums, part| {
            (sums.iter_mut().flatten().zip(part.iter().flatten()))
                .for_each(|(sum, term)| *sum += term);
            sums
        }))
    }
}
