//! Clifford and Clifford's chain rule.
//!
//! The input photons are taken in random order. Given the output modes of the first k − 1, the next
//! leaves by mode i with a chance in proportion to |per|² of the k×k submatrix that gains row i.
//! Expanding along that row needs only the k permanents that each lack one column. Summing |per|²
//! over i leaves the distribution for k − 1 photons because the columns are orthonormal, and that
//! holds as well when input photons share modes.
//!
//! The first k outputs are a sample for k random photons, so loss that all photons share only ends
//! the chain early. A [`Batch`] takes the first steps. The later ones use the repeats among the modes.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::batch::{self, Batch};
use super::{Passage, Workload};
use crate::engines::repeated::{Given, Goal, Layout};
use crate::exec::{Context, THREADED_SECONDS, filled, try_for_each};
use crate::kernels::simd::LANES;
use crate::model::{DEFAULT_TOLERANCE, Error, Matrix};

/// A step is recomputed with rising precision if its amplitudes may be off by more than this,
/// relative to their length.
const STEP_TOLERANCE: f64 = 1e-7;
const TASKS_PER_THREAD: usize = 8;

/// Permanents with their absolute errors.
type Minors = Vec<(WideComplex, WideFloat)>;

pub(crate) struct Sampler {
    /// Orthonormal columns. The rows after the first `modes` take lost photons.
    dense: Array2<Complex64>,
    modes: usize,
    /// The chance that a photon reaches the matrix at all.
    survival: f64,
    /// The column of each photon.
    photons: Vec<usize>,
    workload: Workload,
    context: Context,
}

/// One sample in the making.
struct Draw {
    random: ChaCha8Rng,
    /// The columns of the photons that survive, in random order.
    photons: Vec<usize>,
}

/// The occupied modes of a state, and the photons in each.
#[derive(Default)]
struct Occupied {
    modes: Vec<usize>,
    counts: Vec<usize>,
}

impl Occupied {
    fn add(&mut self, mode: usize) {
        match self.modes.iter().position(|&known| known == mode) {
            Some(place) => self.counts[place] += 1,
            None => {
                self.modes.push(mode);
                self.counts.push(1);
            }
        }
    }

    fn without_one(&self, place: usize) -> Self {
        let counts = self
            .counts
            .iter()
            .enumerate()
            .map(|(at, n)| n - usize::from(at == place));
        let left = self
            .modes
            .iter()
            .copied()
            .zip(counts)
            .filter(|&(_, count)| count > 0);
        let (modes, counts) = left.unzip();
        Self { modes, counts }
    }

    fn state(&self, modes: usize) -> Vec<usize> {
        let mut state = vec![0; modes];
        self.modes
            .iter()
            .zip(&self.counts)
            .for_each(|(&mode, &count)| state[mode] = count);
        state
    }
}

impl Sampler {
    /// `input` has the photons of each column.
    pub(crate) fn new(passage: Passage, modes: usize, input: &[usize], context: &Context) -> Self {
        let copies = |(mode, &count)| std::iter::repeat_n(mode, count);
        Self {
            workload: Workload::new(passage.outline(), modes, input),
            dense: passage.matrix,
            modes,
            survival: passage.survival,
            photons: input.iter().enumerate().flat_map(copies).collect(),
            context: Context {
                // A looser tolerance would leave the careful steps as uncertain as the quick ones.
                tolerance: context.tolerance.map(|given| given.min(DEFAULT_TOLERANCE)),
                ..context.clone()
            },
        }
    }

    /// The states of the first samples, one after another. The caller has checked the cost.
    pub(crate) fn draw(&self, count: usize) -> Result<Vec<usize>, Error> {
        let mut states = filled(0, count.saturating_mul(self.modes))?;
        let least = (THREADED_SECONDS / self.workload.batch_seconds()) as usize;
        let share = count / (TASKS_PER_THREAD * rayon::current_num_threads());
        let share = share.max(least).max(1).next_multiple_of(LANES);
        let tasks = states.chunks_mut(share * self.modes.max(1));
        try_for_each(tasks.zip((0..).step_by(share)), |(states, first)| {
            self.draw_from(*first, states)
        })?;
        Ok(states)
    }

    fn draw_from(&self, first: u64, states: &mut [usize]) -> Result<(), Error> {
        let seed = ChaCha8Rng::seed_from_u64(self.context.seed).get_seed();
        let mut draws: [Draw; LANES] = std::array::from_fn(|_| Draw {
            random: ChaCha8Rng::from_seed(seed),
            photons: Vec::new(),
        });
        let mut batch = Batch::new(&self.dense, self.workload.batched(), self.context.level());
        let mut index = first;
        let nanoseconds = (self.workload.batch_seconds() * 1e9) as u64;
        for states in states.chunks_mut(LANES * self.modes) {
            let (draws, mut longest) = (&mut draws[..states.len() / self.modes], 0);
            for (lane, draw) in draws.iter_mut().enumerate() {
                self.begin(draw, index);
                for (photon, &column) in draw.photons.iter().take(batch::MAX_PHOTONS).enumerate() {
                    batch.columns[photon][lane] = column;
                    batch.uniforms[photon].0[lane] = draw.random.random();
                }
                (index, longest) = (index + 1, longest.max(draw.photons.len()));
            }
            batch.run(longest.min(batch::MAX_PHOTONS));
            self.context
                .control
                .advance(nanoseconds * draws.len() as u64)?;
            let outputs = &batch.outputs;
            let finish = |(lane, (draw, state)): &mut (usize, (&mut Draw, &mut [usize]))| {
                let chosen = outputs.iter().take(draw.photons.len()).map(|it| it[*lane]);
                let mut note =
                    |mode: usize| state.get_mut(mode).into_iter().for_each(|it| *it += 1);
                chosen.clone().for_each(&mut note);
                match draw.photons.len() > batch::MAX_PHOTONS {
                    true => self.go_on(draw, chosen, note),
                    false => Ok(()),
                }
            };
            let mut lanes = draws
                .iter_mut()
                .zip(states.chunks_mut(self.modes))
                .enumerate();
            match longest > batch::MAX_PHOTONS {
                true => try_for_each(lanes, finish)?,
                false => lanes.try_for_each(|mut lane| finish(&mut lane))?,
            }
        }
        Ok(())
    }

    /// Each sample has a random stream of its own.
    fn begin(&self, Draw { random, photons }: &mut Draw, index: u64) {
        *random = ChaCha8Rng::from_seed(random.get_seed());
        random.set_stream(index);
        photons.clone_from(&self.photons);
        if self.survival < 1.0 {
            photons.retain(|_| random.random::<f64>() < self.survival);
        }
        photons.shuffle(random);
    }

    /// Takes the steps after those of a batch.
    fn go_on(
        &self,
        Draw { random, photons }: &mut Draw,
        chosen: impl Iterator<Item = usize>,
        mut note: impl FnMut(usize),
    ) -> Result<(), Error> {
        let (mut inputs, mut outputs) = (Occupied::default(), Occupied::default());
        for (mode, &photon) in chosen.zip(&*photons) {
            inputs.add(photon);
            outputs.add(mode);
        }
        for &photon in &photons[batch::MAX_PHOTONS..] {
            self.context.control.check()?;
            inputs.add(photon);
            let expansion = self.expansion(&inputs, &outputs)?;
            let weight = |row: ndarray::ArrayView1<Complex64>| {
                let terms = inputs
                    .modes
                    .iter()
                    .zip(&expansion)
                    .map(|(&mode, minor)| row[mode] * minor);
                terms.sum::<Complex64>().norm_sqr()
            };
            let weights: Vec<f64> = self.dense.rows().into_iter().map(weight).collect();
            let mode = choose(&weights, random.random());
            outputs.add(mode);
            note(mode);
        }
        Ok(())
    }

    /// What multiplies each input mode's entry in the new row, scaled to unit length.
    fn expansion(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Vec<Complex64>, Error> {
        if inputs.modes.len() == 1 {
            return Ok(vec![Complex64::ONE]);
        }
        if let Some(expansion) = normalised(self.quick_minors(inputs, outputs)?, inputs) {
            return Ok(expansion);
        }
        normalised(self.careful_minors(inputs, outputs)?, inputs).ok_or_else(|| {
            Error::too_large(
                "cancellation leaves a photon's chances uncertain; set a tolerance to allow more \
                 precision",
            )
        })
    }

    /// All at once over the output modes, or one by one over the input modes if that is cheaper.
    fn quick_minors(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Minors, Error> {
        let (context, entry) = (&self.context, |at| WideComplex::from(self.dense[at]));
        let together = Layout::new(
            &outputs.counts,
            &inputs.counts,
            Goal::WithoutEachColumn,
            false,
        );
        let apart = |inputs: &Occupied| {
            Layout::new(&inputs.counts, &outputs.counts, Goal::Permanent, false)
        };
        let (joint, mut separate) = (together.cost(), apart(inputs).cost());
        separate.seconds *= inputs.modes.len() as f64;
        if joint.seconds <= separate.seconds {
            context.check_limits(joint, "one photon of a sample")?;
            let cells = outputs
                .modes
                .iter()
                .flat_map(|&i| inputs.modes.iter().map(move |&j| [i, j]));
            return Ok(together.evaluate(&cells.map(entry).collect::<Vec<_>>(), context)?);
        }
        context.check_limits(separate, "one photon of a sample")?;
        let minor = |place| {
            let rest = inputs.without_one(place);
            let cells = rest
                .modes
                .iter()
                .flat_map(|&j| outputs.modes.iter().map(move |&i| [i, j]));
            Ok(apart(&rest).evaluate(&cells.map(entry).collect::<Vec<_>>(), context)?[0])
        };
        (0..inputs.modes.len()).map(minor).collect()
    }

    fn careful_minors(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Minors, Error> {
        let (matrix, (rows, columns)) = (&Matrix::from_array(&self.dense)?, self.dense.dim());
        let minor = |place| {
            let (output, input) = (
                outputs.state(rows),
                inputs.without_one(place).state(columns),
            );
            let given = Given::new(matrix, &output, &input, &self.context);
            self.context.admit(given.cost(), "one photon of a sample")?;
            let minor = given.run(&self.context)?;
            Ok((minor.value.to_complex(), minor.error.unwrap_or_default()))
        };
        (0..inputs.modes.len()).map(minor).collect()
    }
}

/// The minors times their multiplicities, at unit length; `None` if they are too uncertain.
fn normalised(minors: Minors, inputs: &Occupied) -> Option<Vec<Complex64>> {
    let (mut square, mut uncertainty) = (WideFloat::ZERO, WideFloat::ZERO);
    let copies = || {
        inputs
            .counts
            .iter()
            .map(|&count| WideFloat::from(count as f64))
    };
    for (&(minor, error), copies) in minors.iter().zip(copies()) {
        square = square + (minor.re * minor.re + minor.im * minor.im) * copies * copies;
        uncertainty = uncertainty + error * error * copies * copies;
    }
    let length = square.sqrt();
    let unit = |(&(minor, _), copies): (&(WideComplex, _), WideFloat)| {
        let part = |part: WideFloat| (part * copies / length).to_f64_lossy();
        Complex64::new(part(minor.re), part(minor.im))
    };
    let is_certain = uncertainty.sqrt() < length * STEP_TOLERANCE.into();
    is_certain.then(|| minors.iter().zip(copies()).map(unit).collect())
}

/// The index at which the running total passes the share `uniform` of the whole.
fn choose(weights: &[f64], uniform: f64) -> usize {
    let mut left = uniform * weights.iter().sum::<f64>();
    let mut chosen = 0;
    for (index, &weight) in weights
        .iter()
        .enumerate()
        .filter(|&(_, &weight)| weight > 0.0)
    {
        (chosen, left) = (index, left - weight);
        if left < 0.0 {
            break;
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optics::{Losses, Transmission};

    /// The first case sums over the output modes, and the second over the input modes.
    #[test]
    fn quick_and_careful_minors_agree() {
        let entry =
            |(i, j)| Complex64::cis(std::f64::consts::TAU * (i * j) as f64 / 11.0) / 11_f64.sqrt();
        let dense = Array2::from_shape_fn((11, 11), entry);
        let transmission = Transmission::new(&Matrix::from_array(&dense).unwrap()).unwrap();
        let (context, columns) = (Context::plain(), Vec::from_iter(0..11));
        let passage = transmission.passage(&columns, Losses::Thinned, &context.control);
        let sampler = Sampler::new(passage.unwrap(), 11, &[0; 11], &context);
        let occupied = |counts: &[usize]| Occupied {
            modes: (0..counts.len()).rev().collect(),
            counts: counts.to_vec(),
        };
        for (inputs, outputs) in [(&[1, 2, 1, 1, 2][..], &[4, 2][..]), (&[1, 20], &[2; 10])] {
            let (inputs, outputs) = (occupied(inputs), occupied(outputs));
            let quick = sampler.quick_minors(&inputs, &outputs).unwrap();
            let careful = sampler.careful_minors(&inputs, &outputs).unwrap();
            for (quick, careful) in quick.iter().zip(&careful) {
                assert!((quick.0 - careful.0).abs() <= quick.1 + careful.1);
            }
            assert!(normalised(careful, &inputs).is_some());
        }
    }
}
