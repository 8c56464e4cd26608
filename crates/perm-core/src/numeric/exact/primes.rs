//! Passes modulo primes, and the integers that their residues stand for.

use perm_algebra::{BigInt, Control, Crt, Modular, Ring, Semiring, primes_below};

use crate::Error;
use crate::job::{Job, Part, check_parts};
use crate::numeric::erased::{Erased, InRing};
use crate::numeric::modular::add_up;
use crate::numeric::rings::{Lanes, Residues4, Residues16};
use crate::numeric::{Integral, Meter};

/// A prime field, and what `i` stands for in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Image {
    ring: Modular,
    unit: u64,
}

pub(super) fn images(count: usize, lanes: usize, complex: bool) -> Vec<Image> {
    let primes = primes_below(if lanes == 1 { 1 << 63 } else { 1 << 31 });
    let rings = primes
        .filter(|prime| !complex || prime % 4 == 1)
        .map(|prime| Modular::new(prime).expect("these primes are in range"));
    if !complex {
        return rings
            .map(|ring| Image { ring, unit: 0 })
            .take(count)
            .collect();
    }
    let conjugates = |ring: Modular| {
        let unit = (2..)
            .map(|base| ring.pow(&base, ring.modulus() / 4))
            .find(|root| ring.mul(root, root) == ring.modulus() - 1)
            .expect("half of all bases give a root");
        [
            Image { ring, unit },
            Image {
                ring,
                unit: ring.neg(&unit),
            },
        ]
    };
    rings.flat_map(conjugates).take(count).collect()
}

/// A part is one summand in one group of images, and holds all outputs image by image.
pub(super) struct PrimePasses<'a> {
    pub(super) formula: &'a dyn Erased,
    pub(super) integral: &'a Integral<'a>,
    pub(super) images: Vec<Image>,
    pub(super) lanes: usize,
    pub(super) together: bool,
}

impl PrimePasses<'_> {
    fn residue(&self, value: usize, Image { ring, unit }: &Image) -> u64 {
        let mut residue = ring.integer(&self.integral.real[value]);
        if let Some(imaginary) = self.integral.imaginary.get(value) {
            ring.add_product(&mut residue, &ring.integer(imaginary), unit);
        }
        residue
    }

    fn pass<R: Lanes>(
        &self,
        formula: &dyn InRing<R>,
        images: &[Image],
        summand: usize,
        control: &Control,
    ) -> Result<Part, Error> {
        let ring = R::of(&images.iter().map(|image| image.ring).collect::<Vec<_>>());
        let pack = |value: usize| match u32::try_from(&self.integral.real[value]) {
            Ok(small) if !self.integral.is_complex() => ring.natural(small.into()),
            _ => ring.pack(|lane| self.residue(value, &images[lane])),
        };
        let values: Vec<_> = (0..self.integral.real.len()).map(pack).collect();
        let outputs = formula.evaluate(&ring, &values, summand, &Meter::new(control, R::PRICES))?;
        let ring = &ring;
        let lane = |lane| outputs.iter().map(move |output| ring.unpack(output, lane));
        Ok((0..images.len()).flat_map(lane).collect())
    }
}

impl Job for PrimePasses<'_> {
    type Output = Vec<[BigInt; 2]>;

    fn part_count(&self) -> usize {
        self.images.len() / self.lanes * self.formula.summands()
    }

    fn run_part(&self, index: usize, control: &Control) -> Result<Part, Error> {
        let (pass, summand) = (
            index / self.formula.summands(),
            index % self.formula.summands(),
        );
        let images = &self.images[pass * self.lanes..][..self.lanes];
        match self.lanes {
            1 => self.pass::<Modular>(self.formula, images, summand, control),
            4 => self.pass::<Residues4>(self.formula, images, summand, control),
            _ => self.pass::<Residues16>(self.formula, images, summand, control),
        }
    }

    fn finish(&self, parts: &[Part]) -> Result<Self::Output, Error> {
        check_parts(parts, self.part_count(), |_| {
            self.lanes * self.formula.outputs()
        })?;
        let (outputs, summands) = (self.formula.outputs(), self.formula.summands());
        let residues = |image: usize| {
            let parts = parts[image / self.lanes * summands..][..summands].iter();
            let lists = parts.map(|part| &part[image % self.lanes * outputs..][..outputs]);
            add_up(&self.images[image].ring, lists, outputs)
        };
        Ok(reconstruct(
            &self.images,
            self.integral.is_complex(),
            outputs,
            &residues,
        ))
    }

    fn parts_run_together(&self) -> bool {
        self.together
    }
}

fn reconstruct(
    images: &[Image],
    complex: bool,
    outputs: usize,
    residues: &dyn Fn(usize) -> Vec<u64>,
) -> Vec<[BigInt; 2]> {
    let mut crt = Crt::new(2 * outputs);
    for (index, Image { ring, unit }) in images.iter().enumerate().step_by(1 + usize::from(complex))
    {
        let parts: Vec<u64> = if complex {
            // The images are re + im * unit and re - im * unit, and 1 / unit is -unit.
            let half = ring.modulus().div_ceil(2);
            let split = |(plus, minus): (u64, u64)| {
                let twice = [
                    ring.add(&plus, &minus),
                    ring.mul(&ring.sub(&minus, &plus), unit),
                ];
                twice.map(|part| ring.mul(&part, &half))
            };
            residues(index)
                .into_iter()
                .zip(residues(index + 1))
                .flat_map(split)
                .collect()
        } else {
            residues(index)
                .into_iter()
                .flat_map(|residue| [residue, 0])
                .collect()
        };
        crt.push(ring, &parts)
            .expect("the primes are distinct, with two residues per output");
    }
    crt.signed().as_chunks().0.to_vec()
}
