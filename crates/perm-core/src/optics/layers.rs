//! All amplitudes of one input, as the last layer of the trellis of multisets.
//!
//! A photon that enters mode j multiplies a polynomial by Σ_i u_ij x_i, and the coefficients of the
//! whole product are the permanents (Kiah, Vardy and Yao, "Computing permanents on a trellis").
//! Here an edge into a mode that then holds t photons also carries √t, so each layer is a quantum
//! state, and no factorial is ever formed. Two photons at a beam splitter give (x + y)(x − y) / 2:
//! x² and y² survive, and xy cancels.
//!
//! A heralded mode never needs more photons than it must end with, and the free modes never more
//! than are left for them. So a layer has a block of free states for each way to fill the heralds
//! in part. With f photons in m free modes, all layers together have Π (herald + 1) C(m + f, f)
//! cells, each with an edge for each mode that it occupies. Two layers are held at a time.
//!
//! A gradient keeps all layers, and then runs through them backwards, with two products for each edge.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::Control;

use super::Multisets;
use super::steps::{CELLS_PER_TASK, Form, Steps};
use crate::exec::{Context, Cost, filled};
use crate::model::{Error, ROUNDING};

const CELL_BYTES: f64 = size_of::<Complex64>() as f64;
/// With more kinds of blocks, or more cells, the widest layer is only bounded.
const PRICED_KINDS: f64 = 1e7;
const MAX_CELLS: f64 = 1e17;

pub(crate) struct Layers<'a> {
    modes: usize,
    /// The photons that enter by each column.
    input: &'a [usize],
    free_modes: Vec<usize>,
    free_photons: usize,
    /// The modes that must end with photons, and how many.
    heralds: Vec<(usize, usize)>,
}

impl<'a> Layers<'a> {
    /// The heralds are sorted by mode, and ask for no more photons than enter.
    pub(crate) fn new(modes: usize, input: &'a [usize], heralds: &[(usize, usize)]) -> Self {
        let is_free = |mode: &usize| heralds.binary_search_by_key(mode, |it| it.0).is_err();
        let heralded: usize = heralds.iter().map(|herald| herald.1).sum();
        Self {
            modes,
            input,
            free_modes: (0..modes).filter(is_free).collect(),
            free_photons: input.iter().sum::<usize>() - heralded,
            heralds: heralds.iter().copied().filter(|it| it.1 > 0).collect(),
        }
    }

    fn photons(&self) -> usize {
        self.input.iter().sum()
    }

    /// The ways to fill the heralds in part.
    fn fillings(&self) -> f64 {
        self.heralds.iter().map(|it| it.1 as f64 + 1.0).product()
    }

    fn cells(&self) -> f64 {
        self.fillings() * Multisets::estimate(self.free_photons, self.free_modes.len() + 1)
    }

    fn seconds_per_cell(&self) -> f64 {
        let (modes, photons) = (self.free_modes.len() as f64, self.free_photons as f64);
        let edges = modes * photons / (modes + photons).max(1.0) + self.heralds.len() as f64;
        // With few modes, the runs are too short to pay for finding them.
        let fixed = if modes <= 3.0 { 20.0 } else { 7.0 };
        (fixed + 1.5 * edges) * 1e-9
    }

    fn seconds_per_block(&self) -> f64 {
        (20.0 + 6.0 * self.heralds.len() as f64) * 1e-9
    }

    /// The cost, if the caller then needs `extra_bytes` beside the last layer.
    pub(crate) fn cost(&self, extra_bytes: f64) -> Cost {
        let (photons, modes) = (self.photons() as f64, self.free_modes.len());
        let degrees = self.free_photons as f64 + 1.0;
        let last = Multisets::estimate(self.free_photons, modes);
        let held = match degrees * (photons + 2.0 - degrees) {
            kinds if kinds > PRICED_KINDS || self.cells() > MAX_CELLS => {
                2.0 * self.fillings() * last.max(1.0)
            }
            _ => self.widest().iter().sum(),
        };
        let tables = 16.0 * (self.fillings() + photons) + 16.0 * degrees * (modes as f64 + 1.0);
        Cost::new(
            self.cells() * self.seconds_per_cell()
                + self.fillings() * degrees * self.seconds_per_block()
                + photons * (1e-6 + 20e-9 * self.input.len() as f64),
            tables + (CELL_BYTES * held).max(CELL_BYTES * last + extra_bytes),
        )
    }

    /// The most cells among the last layer and every second before it, and among the others.
    fn widest(&self) -> [f64; 2] {
        let mut ways = vec![1.0];
        for &(_, count) in &self.heralds {
            let (known, mut window) = (std::mem::take(&mut ways), 0.0);
            for total in 0..known.len() + count {
                let leaving = total.checked_sub(count + 1).map_or(0.0, |at| known[at]);
                window += known.get(total).unwrap_or(&0.0) - leaving;
                ways.push(window);
            }
        }
        let mut layers = vec![0.0; self.photons() + 1];
        for free in 0..=self.free_photons {
            let block = Multisets::estimate(free, self.free_modes.len());
            (layers[free..].iter_mut().zip(&ways)).for_each(|(cells, ways)| *cells += ways * block);
        }
        [0, 1].map(|skip| (layers.iter().rev().skip(skip).step_by(2)).fold(0.0, |a, &b| b.max(a)))
    }

    /// Each photon's column, and how many have entered by it with this one. The modes take turns in
    /// proportion to their photons: emptying one after another would amplify errors exponentially.
    fn order(&self) -> Vec<(u32, u32)> {
        let turns = |(&count, column)| (1..=count as u32).map(move |turn| (column, turn));
        let mut order = Vec::from_iter(self.input.iter().zip(0..).flat_map(turns));
        let time = |&(column, turn): &(u32, u32)| {
            (f64::from(turn) - 0.5) / self.input[column as usize] as f64
        };
        order.sort_by(|a, b| time(a).total_cmp(&time(b)));
        order
    }

    /// A bound on the length of the amplitudes' error, for a matrix that does not amplify.
    ///
    /// What step k rounds off may be any state t of k photons. The r_j photons that have yet to
    /// enter by column j stretch it by at most the root of Π C(t_j + r_j, r_j) / C(s_j, r_j). A
    /// Lagrange multiplier bounds the largest such product, by that at t_j = ⌊k r_j / Σ r⌋.
    pub(crate) fn error(&self, control: &Control) -> Result<f64, Error> {
        let (photons, mut logs) = (self.photons(), vec![0.0]);
        (1..=photons).for_each(|k| logs.push(logs[k - 1] + (k as f64).ln()));
        let log_choices = |n: usize, k: usize| logs[n] - logs[k] - logs[n - k];
        let (mut waiting, mut error) = (self.input.to_vec(), 0.0);
        for ((column, turn), k) in self.order().into_iter().zip(1..) {
            control.check()?;
            waiting[column as usize] -= 1;
            let (mut log_stretch, mut unplaced) = (0.0, k);
            for (&r, &s) in waiting.iter().zip(self.input).filter(|it| *it.0 > 0) {
                let t = (k as u64 * r as u64 / (photons - k) as u64) as usize;
                log_stretch += log_choices(t + r, r) - log_choices(s, r);
                unplaced -= t;
            }
            log_stretch += unplaced as f64 * (photons as f64 / k as f64).ln();
            let roundings = k.min(self.modes) as f64 + 9.0;
            error += roundings * (k as f64 / f64::from(turn) * log_stretch.exp()).sqrt();
        }
        Ok(error * ROUNDING)
    }

    /// The amplitudes of the free modes' states, for a matrix with a row for each mode. The caller
    /// has checked and announced the cost.
    pub(crate) fn run(
        &self,
        matrix: &Array2<Complex64>,
        context: &Context,
    ) -> Result<Vec<Complex64>, Error> {
        if self.cells() > MAX_CELLS {
            return Err(Error::unallocated(self.cost(0.0).bytes));
        }
        let room = |cells: f64| filled(Complex64::ZERO, cells.round() as usize);
        let [last, other] = self.widest();
        let (mut before, mut layer) = (room(last)?, room(other)?);
        let photons = self.photons();
        if photons % 2 == 1 {
            std::mem::swap(&mut before, &mut layer);
        }
        before[0] = Complex64::ONE;
        let steps = self.steps()?;
        for (photon, k) in self.order().into_iter().zip(1..) {
            steps.forwards(k, &self.form(matrix, photon), &before, &mut layer, context)?;
            std::mem::swap(&mut before, &mut layer);
        }
        drop(layer);
        before.truncate(steps.len(photons));
        before.shrink_to_fit();
        Ok(before)
    }

    fn steps(&self) -> Result<Steps, Error> {
        let heralds = self.heralds.iter().map(|it| it.1).collect();
        let seconds = [self.seconds_per_cell(), self.seconds_per_block()];
        Steps::new((self.free_photons, self.free_modes.len()), heralds, seconds)
    }

    /// Of a photon as [`order`](Self::order) gives it.
    fn form(&self, matrix: &Array2<Complex64>, (column, turn): (u32, u32)) -> Form {
        let amplitude = |&mode: &usize| matrix[[mode, column as usize]] / f64::from(turn).sqrt();
        [
            self.free_modes.iter().map(amplitude).collect(),
            self.heralds.iter().map(|it| amplitude(&it.0)).collect(),
        ]
    }

    /// Whether no step would be shared among threads.
    pub(crate) fn is_one_task(&self) -> bool {
        self.cells() <= CELLS_PER_TASK as f64
    }

    /// Of the [`gradient`](Self::gradient).
    pub(crate) fn gradient_cost(&self) -> Cost {
        let mut cost = self.cost(0.0).times(3.0);
        let parts = self.cells() / CELLS_PER_TASK as f64 + self.input.len() as f64;
        cost.bytes = cost
            .bytes
            .max(CELL_BYTES * (self.cells() + parts * self.modes as f64));
        cost
    }

    /// The error of a derivative, over that of the amplitudes and the largest weight. Each of the two
    /// sweeps adds such an error, and so do the sums over the states.
    pub(crate) fn gradient_stretch(&self) -> f64 {
        let terms = self.cells().min(CELLS_PER_TASK as f64) + self.cells() / CELLS_PER_TASK as f64;
        2.0 * (self.photons() as f64).powf(1.5) * (4.0 + terms.sqrt() / 10.0)
    }

    /// For the sum of the probabilities times their `weights`: the derivative by each entry's real part,
    /// plus i times that by its imaginary part. The caller has checked and announced the cost.
    pub(crate) fn gradient(
        &self,
        matrix: &Array2<Complex64>,
        weights: &[f64],
        context: &Context,
    ) -> Result<Array2<Complex64>, Error> {
        if self.cells() > MAX_CELLS {
            return Err(Error::unallocated(self.gradient_cost().bytes));
        }
        let (steps, order, mut layers) = (self.steps()?, self.order(), vec![vec![Complex64::ONE]]);
        for (&photon, k) in order.iter().zip(1..) {
            let mut layer = filled(Complex64::ZERO, steps.len(k))?;
            steps.forwards(
                k,
                &self.form(matrix, photon),
                &layers[k - 1],
                &mut layer,
                context,
            )?;
            layers.push(layer);
        }
        let mut later = layers.pop().unwrap_or_default();
        (later.iter_mut().zip(weights)).for_each(|(cell, weight)| *cell *= 2.0 * weight);
        let mut gradient = Array2::zeros(matrix.dim());
        for (k, (mut layer, photon)) in layers.into_iter().zip(order).enumerate().rev() {
            let sums = steps.backwards(
                k + 1,
                &self.form(matrix, photon),
                &mut layer,
                &later,
                context,
            )?;
            let modes = self
                .free_modes
                .iter()
                .chain(self.heralds.iter().map(|it| &it.0));
            for (&mode, sum) in modes.zip(sums.iter().flatten()) {
                gradient[[mode, photon.0 as usize]] += sum / f64::from(photon.1).sqrt();
            }
            later = layer;
        }
        Ok(gradient)
    }
}
