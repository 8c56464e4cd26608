//! Building a trellis: layer by layer, from words, or from a state machine.

use std::collections::HashMap;
use std::hash::Hash;

use crate::error::require;
use crate::limits::{check_length, check_size};
use crate::sections::Sections;
use crate::{Edge, Error, Trellis};

/// The result of checked arithmetic on multiplicities.
pub(crate) fn multiplicity(checked: Option<u64>) -> Result<u64, Error> {
    checked.ok_or_else(|| Error::too_large("an edge's multiplicity exceeds 64 bits"))
}

impl<L> Default for Trellis<L> {
    fn default() -> Self {
        Self {
            widths: vec![1],
            sections: Sections::new(),
        }
    }
}

impl<L> Trellis<L> {
    /// A root alone, which spells the empty word.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a depth of `width` vertices, and the edges that lead into it.
    ///
    /// # Errors
    /// If an edge ends outside its depth, or the layer has more than 2^26 vertices or edges.
    ///
    /// ```
    /// use trellis::{Edge, Trellis};
    /// let mut repetition = Trellis::new();
    /// repetition.push_layer(2, [Edge::new(0, 0, 'a'), Edge::new(0, 1, 'b')])?;
    /// repetition.push_layer(1, [Edge::new(0, 0, 'a'), Edge::new(1, 0, 'b')])?;
    /// assert_eq!(repetition.words()?.len(), 2);
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn push_layer(
        &mut self,
        width: usize,
        edges: impl IntoIterator<Item = Edge<L>>,
    ) -> Result<(), Error> {
        self.push_section(width, edges.into_iter().collect())
    }

    pub(crate) fn push_section(&mut self, width: usize, edges: Vec<Edge<L>>) -> Result<(), Error> {
        self.sections.push(self.checked(width, edges)?);
        self.widths.push(width);
        Ok(())
    }

    /// Appends the same section `count` times, and stores it once. Each new depth has as many
    /// vertices as the last has now.
    ///
    /// # Errors
    /// If an edge starts or ends outside those vertices, the section has more than 2^26 edges, or
    /// the trellis would have more than 2^26 sections.
    ///
    /// ```
    /// use trellis::{Edge, Trellis};
    /// // The words of 1000 bits that have no two ones in a row.
    /// let mut words = Trellis::new();
    /// words.push_layer(2, [Edge::new(0, 0, 0), Edge::new(0, 1, 1)])?;
    /// words.push_repeated(999, [Edge::new(0, 0, 0), Edge::new(0, 1, 1), Edge::new(1, 0, 0)])?;
    /// assert_eq!((words.length(), words.edge_count()), (1000, 2999));
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn push_repeated(
        &mut self,
        count: usize,
        edges: impl IntoIterator<Item = Edge<L>>,
    ) -> Result<(), Error>
    where
        L: Clone,
    {
        check_length(self.length().saturating_add(count))?;
        let width = self.widths[self.length()];
        let section = self.checked(width, edges.into_iter().collect())?;
        self.sections.push_repeated(count, section);
        self.widths.resize(self.length() + 1, width);
        Ok(())
    }

    /// The edges into a new depth of `width` vertices, less those that have no copy.
    fn checked(&self, width: usize, mut section: Vec<Edge<L>>) -> Result<Vec<Edge<L>>, Error> {
        let depth = self.length();
        section.retain(|edge| edge.multiplicity > 0);
        check_size(width.max(section.len()) as f64)?;
        for &Edge { from, to, .. } in &section {
            require!(
                from < self.widths[depth] && to < width,
                "an edge joins vertex {from} of depth {depth} to vertex {to} of the next, \
                 but those depths have {} and {width} vertices",
                self.widths[depth]
            );
        }
        Ok(section)
    }

    /// Unrolls a state machine for `length` steps. `moves` lists the label and next state of each
    /// move from a state at a depth, and equal states of one depth become one vertex.
    ///
    /// # Errors
    /// If it would have more than 2^26 sections or edges.
    ///
    /// ```
    /// // Words of four bits with an even number of ones.
    /// let even = trellis::Trellis::from_states(4, 0, |depth, &parity| {
    ///     let moves = [(0, parity), (1, parity ^ 1)].into_iter();
    ///     moves.filter(move |&(_, next)| depth < 3 || next == 0)
    /// })?;
    /// assert_eq!(even.widths(), [1, 2, 2, 2, 1]);
    /// # Ok::<(), trellis::Error>(())
    /// ```
    pub fn from_states<S: Clone + Eq + Hash, I: IntoIterator<Item = (L, S)>>(
        length: usize,
        start: S,
        mut moves: impl FnMut(usize, &S) -> I,
    ) -> Result<Self, Error> {
        Self::unroll(length, start, |depth, state| {
            let single = |(label, next)| (label, 1, next);
            Ok(moves(depth, state).into_iter().map(single).collect())
        })
    }

    /// As [`from_states`](Self::from_states), with a multiplicity for each move.
    pub(crate) fn unroll<S: Clone + Eq + Hash>(
        length: usize,
        start: S,
        mut moves: impl FnMut(usize, &S) -> Result<Vec<(L, u64, S)>, Error>,
    ) -> Result<Self, Error> {
        check_size(length as f64)?;
        let (mut trellis, mut states, mut edges) = (Self::new(), vec![start], 0);
        for depth in 0..length {
            let (mut section, mut next_states) = (Vec::new(), Vec::new());
            let mut indices = HashMap::new();
            for (from, state) in states.iter().enumerate() {
                for (label, copies, next) in moves(depth, state)? {
                    let to = *indices.entry(next).or_insert_with_key(|next| {
                        next_states.push(next.clone());
                        next_states.len() - 1
                    });
                    section.push(Edge::new(from, to, label).times(copies));
                }
                check_size((edges + section.len()) as f64)?;
            }
            edges += section.len();
            trellis.push_layer(next_states.len(), section)?;
            states = next_states;
        }
        Ok(trellis)
    }
}

impl<L: Clone + Eq + Hash> Trellis<L> {
    /// The tree of the words' prefixes, with its leaves joined into a toor. A word that is given
    /// twice counts twice.
    ///
    /// # Errors
    /// If there is no word, the words are empty or differ in length, or a section would have more
    /// than 2^26 edges.
    pub fn from_words<W: AsRef<[L]>>(words: impl IntoIterator<Item = W>) -> Result<Self, Error> {
        let words: Vec<W> = words.into_iter().collect();
        let length = words.first().map_or(0, |word| word.as_ref().len());
        require!(length > 0, "a trellis needs a first word that is not empty");
        for (index, word) in words.iter().enumerate() {
            let found = word.as_ref().len();
            require!(
                found == length,
                "the word at index {index} has length {found}, but the first has length {length}"
            );
        }
        let mut trellis = Self::new();
        let mut reached = vec![0; words.len()];
        for depth in 0..length {
            let last = depth + 1 == length;
            let (mut section, mut known) = (Vec::new(), HashMap::new());
            for (word, at) in words.iter().zip(&mut reached) {
                let label = &word.as_ref()[depth];
                let index = *known.entry((*at, label)).or_insert(section.len());
                if index == section.len() {
                    section.push(Edge::new(*at, if last { 0 } else { index }, label.clone()));
                } else if last {
                    section[index].multiplicity += 1;
                }
                *at = index;
            }
            trellis.push_layer(if last { 1 } else { section.len() }, section)?;
        }
        Ok(trellis)
    }
}
