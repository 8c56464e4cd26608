//! The permanent of a block of Gaussian or plain integers, in each of several rings of residues.

use num_traits::ToPrimitive;
use perm_algebra::{GaussianInteger, Modular, Semiring};

use super::residues::{Residues, WORD, WORD_BITS, column_sizes};
use crate::engines::glynn::parts::{MAX_PARTS, Ranges};
use crate::engines::glynn::signs::Layout;
use crate::exec::{Context, Cut, Outcome, check_parts, run_parts};
use crate::kernels::shape::Shape;

use crate::numeric::Image;

/// What the kernel sums over.
#[derive(Debug)]
pub(super) enum Source {
    /// Integers that are small enough to need no reducing, so that one pass serves all rings.
    Small(Vec<f64>),
    /// Any entries. Each ring has its own pass, and a modulus below
    /// 2^[`REDUCED_BITS`](super::residues::REDUCED_BITS).
    Large(Vec<GaussianInteger>),
}

impl Source {
    /// `None` if the entries are too large, or not real.
    pub(super) fn small(shape: Shape, entries: &[GaussianInteger]) -> Option<Self> {
        let convert = |z: &GaussianInteger| z.re.to_f64().filter(|_| z.im.bits() == 0);
        let doubles: Vec<f64> = entries.iter().map(convert).collect::<Option<_>>()?;
        let fits = column_sizes(&doubles, shape.columns)
            .iter()
            .all(|&size| size <= WORD);
        fits.then_some(Self::Small(doubles))
    }
}

/// The permanent in each ring, by a job that is cut by ring and by block. Either all moduli are odd,
/// or there is only one.
pub(super) fn permanents(
    shape: Shape,
    source: &Source,
    images: &[Image],
    context: &Context,
) -> Outcome<Vec<u64>> {
    let (sides, rings, even) = (shape.sides(), images.len(), is_even(&images[0].ring));
    let sum_bits = match source {
        Source::Small(entries) => {
            let sizes = column_sizes(entries, shape.columns).into_iter();
            Some(f64::from((sizes.fold(1.0, f64::max) as u64).ilog2() + 1))
        }
        Source::Large(_) => None,
    };
    let (term, each) = match sum_bits {
        Some(bits) => (term_nanoseconds(shape, bits, rings as f64), rings),
        None => (
            term_nanoseconds(shape, WORD_BITS.into(), 1.0),
            rings.div_ceil(MAX_PARTS),
        ),
    };
    let rows = shape.rows + usize::from(even);
    let layout = Layout::new(rows, term);
    // Each part builds its own tables, so it should be longer than others need to be.
    let (step, most) = (
        term * layout.block_terms() / 8.0,
        MAX_PARTS / rings.div_ceil(each),
    );
    let fresh = [each, Ranges::new(layout.block_count(), step, most).count()];
    let is_valid = |[each, count]: [usize; 2]| {
        (sum_bits.map_or(1, |_| rings)..=rings).contains(&each)
            && Ranges::allow(Layout::most_blocks(rows), count)
    };
    let [each, count] = context.cut(
        Cut::ResidueRanges {
            sides,
            sum_bits,
            rings,
            even,
        },
        fresh,
        is_valid,
    )?;
    let layout = layout.with_blocks(count);
    let rings_of = |part: usize| part / count * each..rings.min(part / count * each + each);
    let part = &|index: usize| {
        let pass = |mut entries: Vec<f64>, images: &[Image]| {
            if even {
                centre_for_ryser(&mut entries, shape.columns);
            }
            let blocks = Ranges::exactly(layout.block_count(), count).get(index % count);
            let progress = || {
                context
                    .control
                    .advance((term * layout.block_terms()) as u64)
            };
            let rings = Vec::from_iter(images.iter().map(|image| image.ring));
            Residues::new(shape, layout, entries).sum(context.level(), &rings, blocks, progress)
        };
        match source {
            Source::Small(entries) => Ok(pass(entries.clone(), images)?),
            Source::Large(entries) => (images[rings_of(index)].iter())
                .map(|image| {
                    Ok(pass(
                        entries.iter().map(|z| centred(image, z)).collect(),
                        &[*image],
                    )?[0])
                })
                .collect(),
        }
    };
    let (parts, mut totals) = (
        run_parts(rings.div_ceil(each) * count, true, part, context)?,
        vec![0; rings],
    );
    check_parts(&parts, parts.len(), |part| rings_of(part).len())?;
    for (index, part) in parts.iter().enumerate() {
        for (at, &residue) in rings_of(index).zip(part) {
            images[at]
                .ring
                .add_assign(&mut totals[at], &images[at].ring.natural(residue));
        }
    }
    let permanent = |(total, image): (u64, &Image)| from_total(&image.ring, shape, total);
    Ok(totals.into_iter().zip(images).map(permanent).collect())
}

pub(super) fn is_even(ring: &Modular) -> bool {
    ring.modulus().is_multiple_of(2)
}

/// The permanent from the sum of the terms: Glynn's for an odd modulus, and else Ryser's.
pub(super) fn from_total(ring: &Modular, shape: Shape, total: u64) -> u64 {
    if is_even(ring) {
        return total;
    }
    let half = ring.modulus().div_ceil(2);
    ring.mul(&total, &ring.pow(&half, shape.rows as u64 - 1))
}

/// Halves the entries and appends their sums. Glynn's column sums are then Ryser's.
fn centre_for_ryser(entries: &mut Vec<f64>, columns: usize) {
    let mut sums = vec![0.0; columns];
    for (index, entry) in entries.iter_mut().enumerate() {
        *entry /= 2.0;
        sums[index % columns] += *entry;
    }
    entries.extend(sums);
}

fn centred(image: &Image, entry: &GaussianInteger) -> f64 {
    let (ring, residue) = (image.ring, image.residue(&entry.re, &entry.im));
    let wraps = residue > ring.modulus() / 2;
    residue as f64 - if wraps { ring.modulus() as f64 } else { 0.0 }
}

/// The time for one term in `rings` rings, when column sums have `sum_bits` bits.
pub(super) fn term_nanoseconds(shape: Shape, sum_bits: f64, rings: f64) -> f64 {
    if !shape.is_square() {
        return 0.35 * rings * shape.products();
    }
    let per_group = (f64::from(WORD_BITS) / sum_bits).floor().max(1.0);
    let groups = (shape.columns as f64 / per_group).ceil();
    0.05 * shape.columns as f64 + 0.16 * rings * groups
}
