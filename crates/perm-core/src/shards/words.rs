//! Lists of 64-bit words, which all stored data is made of.

/// Appends a list, with its length in front.
pub(super) fn put_list(words: &mut Vec<u64>, list: impl IntoIterator<Item = u64>) {
    let at = words.len();
    words.push(0);
    words.extend(list);
    words[at] = (words.len() - at - 1) as u64;
}

/// Every method gives `None` when the words run out.
pub(super) struct Reader<'a>(pub(super) &'a [u64]);

impl<'a> Reader<'a> {
    pub(super) fn word(&mut self) -> Option<u64> {
        self.0.split_off_first().copied()
    }

    pub(super) fn list(&mut self) -> Option<&'a [u64]> {
        let length = usize::try_from(self.word()?).ok()?;
        self.0.split_off(..length)
    }

    pub(super) fn sizes(&mut self) -> Option<Vec<usize>> {
        self.list()?
            .iter()
            .map(|&word| usize::try_from(word).ok())
            .collect()
    }

    /// A count, and then so many items. Memory grows only with the items that are really there.
    pub(super) fn repeated<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<C> {
        (0..self.word()?).map(|_| item(self)).collect()
    }
}
