//! The network, and the checks of its matrix and states.

use std::fmt::Display;

use ndarray::Array2;
use perm_algebra::{Semiring, WideFloat};

use crate::api::call::Call;
use crate::api::repeated::{permanent_repeated, total};
use crate::engines::repeated::without_zeros;
use crate::exec::Cost;
use crate::model::{Answer, Error, Estimate, Matrix, Method, Options, ROUNDING, Setting};
use crate::numeric::rings::{DoubleDouble, Floats};
use crate::optics::{Losses, Outline, Passage, Sampler, Source, Transmission, Workload};

/// Columns that take longer to prepare are held against the limits first, by a forecast.
const QUICK_SECONDS: f64 = 0.02;
const MAX_PHOTONS: u128 = 1 << 24;
const UNUSED: [Setting; 3] = [
    Setting::Modulus,
    Setting::Checkpoint,
    Setting::Decomposition,
];

/// A linear optical network, which may lose photons.
///
/// Entry `(i, j)` of its matrix is the amplitude for one photon to go from input mode `j` to output
/// mode `i`. A state is the number of photons in each mode.
///
/// ```
/// use perm_core::{Interferometer, Matrix, Options};
/// let half = 0.5_f64.sqrt();
/// let splitter = Interferometer::new(&Matrix::from_array(&ndarray::array![[half, half], [half, -half]])?)?;
/// // Two photons that meet at a beam splitter leave it together.
/// assert!(splitter.amplitude(&[1, 1], &[1, 1], &Options::new())?.value().is_zero());
/// for output in splitter.sample(&[1, 1], 10, &Options::new())? {
///     assert!(output == [2, 0] || output == [0, 2]);
/// }
/// # Ok::<(), perm_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Interferometer {
    matrix: Matrix,
    transmission: Transmission,
}

impl Interferometer {
    /// From any matrix that does not amplify: a unitary, some of its rows and columns, or a lossy
    /// one. The check takes a bounded number of passes over the nonzeros, so a slight gain in a
    /// large matrix may pass it. Distributions and samples check their own columns in full, within
    /// their limits.
    ///
    /// The largest singular value may exceed 1 by 0.001, or by what rounding explains if the entries
    /// have only a few decimals. Amplitudes are those of the matrix as it is given. For samples, a
    /// matrix that is an isometry but for the rounding that its entries show loses no photons. In
    /// any other, every loss counts, and it is scaled down if need be.
    ///
    /// # Errors
    ///
    /// The matrix amplifies, or has more than 2^24 rows or columns.
    pub fn new(matrix: &Matrix) -> Result<Self, Error> {
        Ok(Self {
            transmission: Transmission::new(matrix)?,
            matrix: matrix.clone(),
        })
    }

    /// Fails unless photons can enter by so many columns of a matrix with so many rows. A binding
    /// asks before it converts them.
    #[doc(hidden)]
    pub fn check_size(rows: usize, columns: usize) -> Result<(), Error> {
        Transmission::check_size(rows, columns)
    }

    /// The amplitude for the state `input` to become `output`, as a real or complex float.
    ///
    /// It is the permanent with rows and columns repeated by the two states, over the square root
    /// of the product of all their factorials.
    ///
    /// # Errors
    ///
    /// A state has the wrong number of modes, or their photon numbers differ. Also if an option is
    /// invalid or does not apply, or the work is beyond a limit or is cancelled.
    pub fn amplitude(
        &self,
        input: &[usize],
        output: &[usize],
        options: &Options,
    ) -> Result<Answer, Error> {
        options.reject(&UNUSED, "an interferometer")?;
        let photons = check_input(input, self.matrix.shape().1)?;
        check_modes("output", output, self.modes())?;
        if total(output) != photons as u128 {
            return Err(Error::invalid(format!(
                "the photons do not add up: {photons} enter, and {} leave",
                total(output)
            )));
        }
        let permanent = permanent_repeated(&self.matrix, output, input, options)?;
        let ring = Floats::<DoubleDouble>::plain();
        let mut factors = input
            .iter()
            .chain(output)
            .flat_map(|&count| 2..=count as u64);
        let factorials = factors.try_fold(ring.one(), |product, k| {
            (options.control.check()).map(|()| ring.mul(&product, &ring.natural(k)))
        })?;
        let scale = WideFloat::ONE / factorials.export().re.sqrt();
        let value = permanent.value().to_complex() * scale.into();
        let error =
            permanent.error().unwrap_or_default() * scale + value.abs() * (5.0 * ROUNDING).into();
        let estimate = Estimate::float(self.matrix.kind(), value, error);
        Ok(Answer::new(estimate, permanent.plan(), options))
    }

    /// `count` independent output states, drawn from the exact distribution for `input`.
    ///
    /// This is the sampler of Clifford and Clifford, "Faster classical boson sampling". It adds one
    /// photon at a time, and photons that share a mode make the permanents cheaper: with as many
    /// modes as photons, a sample takes about O(n 1.69^n) operations on average. A sample that has
    /// lost photons holds fewer than the input.
    ///
    /// Samples run in parallel. Each depends only on the seed and its index. The limits are held
    /// against the mean cost for a random unitary at the start, and against each actual step.
    ///
    /// # Errors
    ///
    /// The state has the wrong number of modes, or cancellation leaves a chance uncertain. Also if
    /// an option is invalid or does not apply, or the work is beyond a limit or is cancelled.
    pub fn sample(
        &self,
        input: &[usize],
        count: usize,
        options: &Options,
    ) -> Result<Vec<Vec<usize>>, Error> {
        // Each list has a header, and the allocator adds one of its own.
        let list_bytes = 8.0 * self.modes() as f64 + 40.0;
        let samples = self.draw(input, count, (list_bytes, None), options)?;
        Ok(samples.outer_iter().map(|state| state.to_vec()).collect())
    }

    /// The same as [`sample`](Self::sample), one a row. With few photons that is faster.
    ///
    /// # Errors
    ///
    /// As [`sample`](Self::sample).
    pub fn sample_array(
        &self,
        input: &[usize],
        count: usize,
        options: &Options,
    ) -> Result<Array2<usize>, Error> {
        self.draw(input, count, (0.0, None), options)
    }

    /// By the chain rule. The overlaps of a source are uniform.
    pub(super) fn draw(
        &self,
        input: &[usize],
        count: usize,
        (extra_bytes_each, source): (f64, Option<&Source>),
        options: &Options,
    ) -> Result<Array2<usize>, Error> {
        let (mut call, counts) = self.enter(input, "boson samples", options)?;
        let price = |mut outline: Outline| {
            outline.survival *= source.map_or(1.0, Source::interfering);
            let mut cost = Workload::new(outline, self.modes(), &counts).cost(count);
            cost.bytes += extra_bytes_each * count as f64;
            cost
        };
        let passage = self.begin(&mut call, input, Losses::Thinned, &"the samples", &price)?;
        let sampler =
            Sampler::new(passage, self.modes(), &counts, &call.context).with_source(source);
        Array2::from_shape_vec((count, self.modes()), sampler.draw(count)?)
            .map_err(|_| Error::too_large(format!("no array holds {count} samples")))
    }

    pub(super) fn modes(&self) -> usize {
        self.matrix.shape().0
    }

    /// Checks a call, and returns the photons of each occupied column.
    pub(super) fn enter<'a>(
        &self,
        input: &[usize],
        what: &str,
        options: &'a Options,
    ) -> Result<(Call<'a>, Vec<usize>), Error> {
        enter(self.matrix.shape().1, input, what, options)
    }

    /// Prepares the occupied columns for work of this `price`, unless that is beyond a limit.
    pub(super) fn begin(
        &self,
        call: &mut Call,
        input: &[usize],
        losses: Losses,
        subject: &dyn Display,
        price: &dyn Fn(Outline) -> Cost,
    ) -> Result<Passage, Error> {
        let occupied = Vec::from_iter((0..input.len()).filter(|&mode| input[mode] > 0));
        Self::check_size(self.modes(), occupied.len())?;
        let setup = self.transmission.cost(&occupied);
        let work = |outline| {
            let mut cost = price(outline);
            cost.bytes += setup.bytes;
            cost
        };
        if setup.seconds > QUICK_SECONDS || !call.context.fits_memory(setup.bytes) {
            let forecast = self.transmission.forecast(&occupied, losses)?;
            call.begin(subject, setup.then(work(forecast)))?;
            call.context.is_announced = true;
        }
        call.context.announce(setup);
        let passage = (self.transmission).passage(&occupied, losses, &call.context.control)?;
        call.begin(subject, work(passage.outline()))?;
        Ok(passage)
    }

    /// The occupied columns, for work that can be priced only with them.
    pub(super) fn passage(
        &self,
        call: &Call,
        input: &[usize],
        losses: Losses,
    ) -> Result<Passage, Error> {
        let occupied = Vec::from_iter((0..input.len()).filter(|&mode| input[mode] > 0));
        Self::check_size(self.modes(), occupied.len())?;
        (call.context).admit(
            self.transmission.cost(&occupied),
            "finding the interferometer's loss",
        )?;
        (self.transmission).passage(&occupied, losses, &call.context.control)
    }
}

/// As [`Interferometer::enter`], for any matrix with so many columns.
pub(super) fn enter<'a>(
    columns: usize,
    input: &[usize],
    what: &str,
    options: &'a Options,
) -> Result<(Call<'a>, Vec<usize>), Error> {
    let call = Call::new(options, &UNUSED, "an interferometer")?;
    check_input(input, columns)?;
    options.method.check(what, |it| it == Method::Repeated)?;
    Ok((call, without_zeros(input)))
}

/// The number of photons.
fn check_input(input: &[usize], columns: usize) -> Result<usize, Error> {
    check_modes("input", input, columns)?;
    match total(input) {
        photons @ 0..=MAX_PHOTONS => Ok(photons as usize),
        photons => Err(Error::too_large(format!(
            "{photons} photons are more than {MAX_PHOTONS}"
        ))),
    }
}

fn check_modes(side: &str, state: &[usize], modes: usize) -> Result<(), Error> {
    if state.len() == modes {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "the {side} state has {} modes, but the interferometer has {modes} {side} modes",
        state.len()
    )))
}
