//! The words that two trellises share.

use crate::build::multiplicity;
use crate::error::require;
use crate::{Error, Trellis};

impl<L> Trellis<L> {
    /// The pruned trellis of the words of both, whose multiplicities multiply.
    ///
    /// Its vertices are the pairs of vertices that one word reaches, and each costs the product of
    /// the two out-degrees.
    ///
    /// # Errors
    /// If the lengths differ, a multiplicity exceeds 64 bits, or there would be more than 2^26
    /// edges before pruning.
    ///
    /// ```
    /// use trellis::Trellis;
    /// let first = Trellis::from_words([b"ab", b"ab", b"ba"])?;
    /// let both = first.intersect(&Trellis::from_words([b"ab", b"bb"])?)?;
    /// assert_eq!(both.words()?, [(b"ab".to_vec(), 2)].into());
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn intersect(&self, other: &Self) -> Result<Self, Error>
    where
        L: Clone + PartialEq,
    {
        self.intersect_with(other, |a, b| (a == b).then(|| a.clone()))
    }

    /// As [`intersect`](Self::intersect), where `pair` says whether two labels go together and
    /// what label they make.
    ///
    /// # Errors
    /// As for [`intersect`](Self::intersect).
    pub fn intersect_with<M, N>(
        &self,
        other: &Trellis<M>,
        mut pair: impl FnMut(&L, &M) -> Option<N>,
    ) -> Result<Trellis<N>, Error> {
        let length = self.length();
        require!(
            length == other.length(),
            "trellises of unequal lengths, {length} and {}, cannot be intersected",
            other.length()
        );
        let mut leaving = None;
        let mut product = Trellis::unroll(length, (0, 0), |depth, &(here, there)| {
            leaving.take_if(|(listed, _, _)| *listed != depth);
            let (_, ours, theirs) =
                leaving.get_or_insert_with(|| (depth, self.leaving(depth), other.leaving(depth)));
            let mut moves = Vec::new();
            for a in &ours[here] {
                for b in &theirs[there] {
                    if let Some(label) = pair(&a.label, &b.label) {
                        let copies = multiplicity(a.multiplicity.checked_mul(b.multiplicity))?;
                        moves.push((label, copies, (a.to, b.to)));
                    }
                }
            }
            Ok(moves)
        })?;
        product.prune();
        Ok(product)
    }
}
