//! The coefficients of the generating function, by the trellis of multisets with polynomials as flows.
//!
//! Each entry is a linear form in the watched modes' z and one more symbol, which stands for 1. So a
//! flow is homogeneous, and a herald only bounds the power of its symbol. Each row adds 1 to the degree,
//! or 2 if the source can emit two photons. The last few rows take most of the work.
//!
//! The same sum over the magnitudes runs beside it, and bounds the error of each coefficient.

use num_complex::Complex64;
use perm_algebra::Semiring;

use super::model::Model;
use super::source::Overlaps;
use crate::exec::{Context, Cost, try_for_each};
use crate::kernels::Kernel;
use crate::kernels::lattice::Lattice;
use crate::model::{Error, ROUNDING};
use crate::numeric::rings::{ComplexDoubleDouble, Mantissa};

const SECONDS_PER_PRODUCT: f64 = 2.5e-9;
const SECONDS_PER_FORM: f64 = 3e-7;
/// No memory holds more, and the lattices count them in one word.
const MOST_CELLS: f64 = 1e15;

/// A number, and a bound on the sum of the magnitudes of its terms.
#[derive(Clone, Copy, Debug, Default)]
struct Bounded(Complex64, f64);

impl From<Complex64> for Bounded {
    fn from(z: Complex64) -> Self {
        Self(z, z.norm())
    }
}

struct Doubles;

impl Semiring for Doubles {
    type Element = Bounded;

    fn zero(&self) -> Bounded {
        Bounded::default()
    }
    fn one(&self) -> Bounded {
        Complex64::ONE.into()
    }
    #[inline]
    fn is_zero(&self, _: &Bounded) -> bool {
        false
    }
    #[inline]
    fn add(&self, a: &Bounded, b: &Bounded) -> Bounded {
        Bounded(a.0 + b.0, a.1 + b.1)
    }
    #[inline]
    fn mul(&self, a: &Bounded, b: &Bounded) -> Bounded {
        Bounded(a.0 * b.0, a.1 * b.1)
    }
}

pub(super) struct Counts<'a> {
    model: &'a Model<'a>,
    /// The photons that are alike, by the first of each group, and how many each group has.
    firsts: Vec<usize>,
    copies: Vec<usize>,
    /// The row of each symbol but the first, and the most that each symbol can occur.
    rows: Vec<usize>,
    bounds: Vec<usize>,
    free: usize,
}

impl<'a> Counts<'a> {
    /// The first watched modes are `free`, and the others must have the `heralds`, for which there
    /// are enough photons.
    pub(super) fn new(model: &'a Model<'a>, free: usize, heralds: &[usize]) -> Self {
        let copies = match model.source.overlaps {
            Overlaps::Uniform(_) => model.counts.to_vec(),
            Overlaps::Given(..) => vec![1; model.photons()],
        };
        let firsts = copies
            .iter()
            .scan(0, |first, count| {
                Some(std::mem::replace(first, *first + count))
            })
            .collect();
        let heralded = (free..).zip(heralds).filter(|it| *it.1 > 0);
        let mut bounds = vec![model.most_photons() - heralds.iter().sum::<usize>(); free + 1];
        bounds.extend(heralded.clone().map(|it| it.1));
        // The lattice's last symbol is its most significant, so its last states are the wanted ones.
        let rows = (0..free).rev().chain(heralded.map(|it| it.0)).collect();
        Self {
            model,
            firsts,
            copies,
            rows,
            bounds,
            free,
        }
    }

    pub(super) fn cost(&self) -> Cost {
        let (photons, step) = (self.model.photons(), self.model.source.most());
        let (flows, cells) = (
            layer_sizes(&self.copies, photons),
            layer_sizes(&self.bounds, step * photons),
        );
        let (symbols, groups) = (self.bounds.len() as f64, self.copies.len() as f64);
        let (mut seconds, mut held) = (
            groups * groups * self.model.matrix.nrows() as f64 * 2e-8,
            1.0_f64,
        );
        for row in 1..=photons {
            let form = |degree: usize| {
                let edges = symbols * degree as f64 / (symbols + degree as f64);
                SECONDS_PER_FORM + cells[degree] * (edges + 2.0) * SECONDS_PER_PRODUCT
            };
            let second = if step == 2 { 2.0 * form(2 * row) } else { 0.0 };
            seconds += flows[row] * (groups.min(row as f64) * form(step * (row - 1) + 1) + second);
            let working = flows[row] + 2.0 * flows[row].min(rayon::current_num_threads() as f64);
            held = held.max(
                flows[row - 1] * (cells[step * (row - 1)] + 4.0)
                    + working * (cells[step * row] + 4.0),
            );
        }
        let forms = groups * groups * symbols;
        match held <= MOST_CELLS {
            true => Cost::new(seconds, (held + forms) * size_of::<Bounded>() as f64),
            false => Cost::new(seconds, f64::INFINITY),
        }
    }

    /// `L` between two groups, with this transmittance.
    fn form(&self, groups: [usize; 2], transmittance: f64) -> Vec<Bounded> {
        let (model, pair) = (self.model, groups.map(|group| self.firsts[group]));
        let is_same = model.columns[pair[0]] == model.columns[pair[1]];
        let [re, _, im, _] = model.source.overlap(pair, is_same).parts();
        let overlap = Complex64::new(re, im);
        let rounded = |product: ComplexDoubleDouble| {
            let [re, re_low, im, im_low] = product.parts();
            Bounded::from(Complex64::new(re + re_low, im + im_low) * overlap * transmittance)
        };
        // The transmittance may have been rounded, which matters if little is lost.
        let [none, source] = [model.source.emission[0], model.source.transmittance];
        let lost = 1.0 - source
            + if transmittance == source {
                0.0
            } else {
                source * none
            };
        // The rows that are not watched all but cancel between two columns, so they take more digits.
        let unwatched = model.watched..model.matrix.nrows();
        let rows = unwatched.len() as f64;
        let sum = unwatched.fold(ComplexDoubleDouble::real(0.0), |sum, row| {
            sum + model.product(row, pair)
        });
        let mut constant =
            Doubles.add(&rounded(sum), &(overlap * lost * f64::from(is_same)).into());
        constant.1 += rows * ROUNDING;
        [constant]
            .into_iter()
            .chain(
                self.rows
                    .iter()
                    .map(|&row| rounded(model.product(row, pair))),
            )
            .collect()
    }

    /// The chance of each state, in descending lexicographic order, with a bound on its error.
    pub(super) fn run(
        &self,
        context: &Context,
    ) -> Result<impl Iterator<Item = (f64, f64)> + use<>, Error> {
        let (model, kernel) = (self.model, &Kernel::unsigned(&Doubles, &context.control));
        let (source, groups) = (model.source, self.copies.len());
        let ([none, one, two], step) = (source.emission, source.most());
        // Without second photons, a photon that is not emitted is as good as lost.
        let transmittance = source.transmittance * if step == 1 { one } else { 1.0 };
        let (photons, monomials) = (
            Lattice::new(&self.copies, model.photons()),
            Lattice::new(&self.bounds, model.most_photons()),
        );
        let constant = |factor: f64| {
            let mut form = vec![Bounded::default(); self.bounds.len()];
            form[0] = Complex64::from(factor).into();
            form
        };
        let (mut flows, mut row) = (vec![vec![Doubles.one()]], 0);
        for (group, &copies) in self.copies.iter().enumerate() {
            let forms =
                Vec::from_iter((0..groups).map(|other| self.form([group, other], transmittance)));
            let scaled = |(own, first): (&Bounded, &Bounded)| {
                Doubles.add(&Doubles.mul(own, &Complex64::from(two).into()), first)
            };
            let emitted = Vec::from_iter(forms[group].iter().zip(&constant(one)).map(scaled));
            for _ in 0..copies {
                let (mut edges, degree) = (Vec::new(), step * row + 1);
                row += 1;
                let mut next = vec![
                    Vec::new();
                    photons.list_layer(groups, row, &mut |ends, group, _| edges
                        .push((ends, group)))
                ];
                let times = |flow: &[Bounded], form: &[Bounded], degree| {
                    monomials.advance(kernel, [flow, form], degree, 0)
                };
                try_for_each(
                    next.iter_mut().zip(edges.chunk_by(|a, b| a.0[1] == b.0[1])),
                    |(sum, edges)| {
                        for &([from, _], other) in *edges {
                            add(sum, times(&flows[from], &forms[other], degree)?);
                        }
                        if step == 2 {
                            **sum = times(sum, &emitted, degree + 1)?;
                            for &([from, _], _) in
                                edges.iter().filter(|it| it.1 == group && none > 0.0)
                            {
                                add(
                                    sum,
                                    times(
                                        &times(&flows[from], &constant(none), degree)?,
                                        &constant(1.0),
                                        degree + 1,
                                    )?,
                                );
                            }
                        }
                        Ok(())
                    },
                )?;
                flows = next;
            }
        }
        let states =
            layer_sizes(&self.bounds[..=self.free], self.bounds[0])[self.bounds[0]] as usize;
        let roundings = model.photons() * (groups + step * self.bounds.len() + 24);
        let norm = if let Overlaps::Given(_, norm) = source.overlaps {
            norm
        } else {
            1.0
        };
        let chances = flows.swap_remove(0).into_iter().rev().take(states);
        Ok(chances.map(move |it| {
            (
                it.0.re / norm,
                it.1 / norm * roundings as f64 * ROUNDING + f64::MIN_POSITIVE,
            )
        }))
    }
}

fn add(sum: &mut Vec<Bounded>, terms: Vec<Bounded>) {
    match sum.is_empty() {
        true => *sum = terms,
        false => sum
            .iter_mut()
            .zip(&terms)
            .for_each(|(sum, term)| Doubles.add_assign(sum, term)),
    }
}

/// How many lists of counts within the `bounds` have each total up to `most`.
fn layer_sizes(bounds: &[usize], most: usize) -> Vec<f64> {
    let mut sizes = vec![0.0; most + 1];
    sizes[0] = 1.0;
    for &bound in bounds {
        // Running sums suffice for a bound that no total reaches, and differences would cancel.
        match bound >= most {
            true => (1..=most).for_each(|total| sizes[total] += sizes[total - 1]),
            false => (1..=most).rev().for_each(|total| {
                sizes[total] = sizes[total.saturating_sub(bound)..=total].iter().sum()
            }),
        }
    }
    sizes
}
