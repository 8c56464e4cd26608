//! Lists of 64-bit words, which all stored data is made of.

use num_bigint::Sign;
use perm_algebra::{BigInt, WideFloat};

/// What a part of a job yields. Plain words, so that it can be stored or sent to another machine.
pub(crate) type Part = Vec<u64>;

/// Appends a list, with its length in front.
pub(crate) fn put_list(words: &mut Vec<u64>, list: impl IntoIterator<Item = u64>) {
    let at = words.len();
    words.push(0);
    words.extend(list);
    words[at] = (words.len() - at - 1) as u64;
}

/// Appends 1 for a negative number or else 0, and the list of its digits from the lowest.
pub(crate) fn put_integer(words: &mut Vec<u64>, integer: &BigInt) {
    words.push(u64::from(integer.sign() == Sign::Minus));
    put_list(words, integer.iter_u64_digits());
}

pub(crate) fn put_float(words: &mut Vec<u64>, float: WideFloat) {
    words.extend([float.mantissa().to_bits(), float.exponent().cast_unsigned()]);
}

/// Every method gives `None` when the words run out.
pub(crate) struct Reader<'a>(pub(crate) &'a [u64]);

impl<'a> Reader<'a> {
    pub(crate) fn word(&mut self) -> Option<u64> {
        self.0.split_off_first().copied()
    }

    pub(crate) fn list(&mut self) -> Option<&'a [u64]> {
        let length = usize::try_from(self.word()?).ok()?;
        self.0.split_off(..length)
    }

    pub(crate) fn integer(&mut self) -> Option<BigInt> {
        let sign = if self.word()? == 0 {
            Sign::Plus
        } else {
            Sign::Minus
        };
        let halves = |&digit: &u64| [digit as u32, (digit >> 32) as u32];
        Some(BigInt::new(
            sign,
            self.list()?.iter().flat_map(halves).collect(),
        ))
    }

    pub(crate) fn float(&mut self) -> Option<WideFloat> {
        Some(WideFloat::new(
            f64::from_bits(self.word()?),
            self.word()?.cast_signed(),
        ))
    }

    /// A list whose items must fit a narrower type.
    pub(crate) fn narrow_list<T: TryFrom<u64>>(&mut self) -> Option<Vec<T>> {
        self.list()?
            .iter()
            .map(|&word| T::try_from(word).ok())
            .collect()
    }

    /// A count, and then so many items. Memory grows only with the items that are really there.
    pub(crate) fn repeated<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<C> {
        (0..self.word()?).map(|_| item(self)).collect()
    }
}
