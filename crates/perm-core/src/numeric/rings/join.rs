//! Sums of products given by index lists.

use perm_algebra::Semiring;

/// Stands for `out[self.out] += left[self.left] * right[self.right]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Triple {
    pub(crate) left: u16,
    pub(crate) right: u16,
    pub(crate) out: u16,
}

impl Triple {
    #[inline]
    pub(crate) fn shifted(self, [left, right, out]: [u16; 3]) -> Self {
        Self {
            left: self.left + left,
            right: self.right + right,
            out: self.out + out,
        }
    }
}

/// A list of products, taken at an offset into each operand. One list serves many offsets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term<'a> {
    pub(crate) left: usize,
    pub(crate) right: usize,
    pub(crate) triples: &'a [Triple],
    pub(crate) negated: bool,
}

/// [`Arithmetic::join`](super::Arithmetic::join) through a semiring's own operations.
pub(crate) fn join_by_definition<R: Semiring>(
    ring: &R,
    out: &mut [R::Element],
    left: &[R::Element],
    right: &[R::Element],
    terms: &[Term],
    negate: impl Fn(&R::Element) -> R::Element,
) {
    out.fill(ring.zero());
    for term in terms {
        let (left, right) = (&left[term.left..], &right[term.right..]);
        for triple in term.triples {
            let (a, b) = (
                &left[usize::from(triple.left)],
                &right[usize::from(triple.right)],
            );
            let sum = &mut out[usize::from(triple.out)];
            if ring.is_zero(a) || ring.is_zero(b) {
                continue;
            }
            if term.negated {
                ring.add_product(sum, a, &negate(b));
            } else {
                ring.add_product(sum, a, b);
            }
        }
    }
}
