//! A list of numbers that are all of one kind.

use perm_algebra::{BigInt, BigRational, GaussianRational, WideComplex, WideFloat};

use super::{Number, NumberKind};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Values {
    Integer(Vec<BigInt>),
    Rational(Vec<BigRational>),
    Gaussian(Vec<GaussianRational>),
    Real(Vec<WideFloat>),
    Complex(Vec<WideComplex>),
}

/// Evaluates `$body` on the list inside, and with `$wrap` also passes the result to the variant of
/// the same name.
macro_rules! each_kind {
    ($values:expr, $list:ident => $wrap:ident($body:expr)) => {
        match $values {
            Values::Integer($list) => $wrap::Integer($body),
            Values::Rational($list) => $wrap::Rational($body),
            Values::Gaussian($list) => $wrap::Gaussian($body),
            Values::Real($list) => $wrap::Real($body),
            Values::Complex($list) => $wrap::Complex($body),
        }
    };
    ($values:expr, $list:ident => $body:expr) => {
        match $values {
            Values::Integer($list) => $body,
            Values::Rational($list) => $body,
            Values::Gaussian($list) => $body,
            Values::Real($list) => $body,
            Values::Complex($list) => $body,
        }
    };
}

impl Values {
    pub(crate) fn empty(kind: NumberKind) -> Self {
        match kind {
            NumberKind::Integer => Self::Integer(Vec::new()),
            NumberKind::Rational => Self::Rational(Vec::new()),
            NumberKind::Gaussian => Self::Gaussian(Vec::new()),
            NumberKind::Real => Self::Real(Vec::new()),
            NumberKind::Complex => Self::Complex(Vec::new()),
        }
    }

    /// These numbers, widened to `kind` at least.
    pub(crate) fn collect(kind: NumberKind, numbers: impl IntoIterator<Item = Number>) -> Self {
        let mut values = Self::empty(kind);
        numbers.into_iter().for_each(|number| values.push(number));
        values
    }

    /// A list with a single zero.
    pub(crate) fn zero(kind: NumberKind) -> Self {
        Self::collect(kind, [Number::Integer(BigInt::ZERO)])
    }

    pub(crate) fn kind(&self) -> NumberKind {
        match self {
            Self::Integer(_) => NumberKind::Integer,
            Self::Rational(_) => NumberKind::Rational,
            Self::Gaussian(_) => NumberKind::Gaussian,
            Self::Real(_) => NumberKind::Real,
            Self::Complex(_) => NumberKind::Complex,
        }
    }

    pub(crate) fn len(&self) -> usize {
        each_kind!(self, list => list.len())
    }

    pub(crate) fn get(&self, index: usize) -> Number {
        each_kind!(self, list => Number(list[index].to_owned()))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Number> + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Each as the nearest complex float. Floats are not made into a [`Number`] first, which is slow.
    pub(crate) fn rounded(&self) -> impl ExactSizeIterator<Item = WideComplex> + '_ {
        (0..self.len()).map(move |index| match self {
            Self::Real(list) => list[index].into(),
            Self::Complex(list) => list[index],
            _ => self.get(index).to_complex(),
        })
    }

    /// The place of the first value that is negative or not real.
    pub(crate) fn first_signed(&self) -> Option<usize> {
        (self.rounded()).position(|value| !value.im.is_zero() || value.re.mantissa() < 0.0)
    }

    /// The real parts, rounded.
    pub(crate) fn to_floats(&self) -> Vec<WideFloat> {
        self.rounded().map(|value| value.re).collect()
    }

    /// The values, rounded.
    pub(crate) fn to_complex(&self) -> Vec<WideComplex> {
        self.rounded().collect()
    }

    /// The values at these positions.
    pub(crate) fn select(&self, indices: &[u32]) -> Self {
        each_kind!(self, list => Values(
            indices.iter().map(|&index| list[index as usize].to_owned()).collect()
        ))
    }

    /// Whether each value equals the one at its place in `twins`.
    pub(crate) fn equal_at(&self, twins: &[u32]) -> bool {
        each_kind!(self, list => list.iter().zip(twins).all(|(it, &twin)| *it == list[twin as usize]))
    }

    /// Appends a number, widening either it or the list when their kinds differ.
    pub(crate) fn push(&mut self, number: Number) {
        let kind = self.kind().join(number.kind());
        if kind != self.kind() {
            let narrow = std::mem::replace(self, Self::empty(kind));
            narrow.iter().for_each(|number| self.push(number));
        }
        let exact = |number: Number| number.to_gaussian().expect("an exact list has no floats");
        match (self, number) {
            (Self::Integer(list), Number::Integer(x)) => list.push(x),
            (Self::Rational(list), Number::Rational(x)) => list.push(x),
            (Self::Real(list), Number::Real(x)) => list.push(x),
            (Self::Integer(_), _) => unreachable!("any other kind has widened the list"),
            (Self::Rational(list), number) => list.push(exact(number).re),
            (Self::Gaussian(list), number) => list.push(exact(number)),
            (Self::Real(list), number) => list.push(number.to_complex().re),
            (Self::Complex(list), number) => list.push(number.to_complex()),
        }
    }

    /// The sum of the values at these positions. Floats are rounded once, at the end.
    pub(crate) fn sum(&self, indices: &[u32]) -> Option<Number> {
        let mut terms = indices.iter().map(|&index| self.get(index as usize));
        if indices.len() == 1 {
            return terms.next();
        }
        if let Self::Integer(list) = self {
            return Some(Number::Integer(
                indices.iter().map(|&at| &list[at as usize]).sum(),
            ));
        }
        let sum: GaussianRational = terms.map(|term| term.to_gaussian()).sum::<Option<_>>()?;
        Some(match self {
            Self::Integer(_) | Self::Rational(_) => Number::Rational(sum.re),
            Self::Gaussian(_) => Number::Gaussian(sum),
            Self::Real(_) => Number::Real(Number::Gaussian(sum).to_complex().re),
            Self::Complex(_) => Number::Complex(Number::Gaussian(sum).to_complex()),
        })
    }
}
