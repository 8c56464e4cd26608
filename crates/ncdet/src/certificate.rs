//! A claim and its proof, as callers see them.

use perm_algebra::BigRational;

use crate::budget::Budget;
use crate::error::{Result, rejected};
use crate::witness::{Kind, Witness};
use crate::{Claim, Options, Substitution, SymbolicMatrix, VanishingPair, Vertex, check};

/// A value with its proof, which the checker has already accepted.
#[derive(Clone, Debug)]
pub struct Certified<T> {
    pub(crate) value: T,
    pub(crate) certificate: Certificate,
}

impl<T> Certified<T> {
    /// The value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The proof of the value.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The value and its proof.
    pub fn into_parts(self) -> (T, Certificate) {
        (self.value, self.certificate)
    }
}

/// A proof of a [`Claim`] about one matrix, which can be checked without any search or randomness.
///
/// Vanishing pairs and vertices bound the value from above, and substitutions from below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) input: String,
    pub(crate) claim: Claim,
    pub(crate) witnesses: Vec<Witness<BigRational>>,
}

impl Certificate {
    /// What this certificate says. One from elsewhere proves it only if it passes
    /// [`verify`](Self::verify).
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// Checks the proof against the matrix.
    ///
    /// # Errors
    /// If the certificate is of another matrix or does not prove its claim, or the work is beyond
    /// the limits of `options` or is cancelled.
    pub fn verify(&self, matrix: &SymbolicMatrix, options: &Options) -> Result<()> {
        if self.input != matrix.digest() {
            return Err(rejected("it was made for a different matrix"));
        }
        check::claim(matrix, &self.claim, &self.witnesses, &Budget::new(options))
    }

    /// The vanishing pair that bounds the rank, if the proof uses one.
    pub fn vanishing_pair(&self) -> Option<VanishingPair> {
        self.of_kind(Kind::Pair).next().map(VanishingPair::new)
    }

    /// The vertices that bound the degrees, in the order in which the descent met them.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.of_kind(Kind::Vertex).map(Vertex::new)
    }

    /// The substitutions that attain the bounds.
    pub fn substitutions(&self) -> impl Iterator<Item = &Substitution> {
        let witnesses = self.witnesses.iter();
        witnesses.filter_map(|witness| witness.substitution.as_ref())
    }

    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Witness<BigRational>> {
        self.witnesses.iter().filter(move |one| one.kind == kind)
    }
}
