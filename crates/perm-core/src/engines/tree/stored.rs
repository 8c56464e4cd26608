//! A tree of joins and its slices as plain words, for shards and checkpoints.

use super::contraction::Contraction;
use super::problem::Problem;
use super::slicing;
use crate::exec::{Reader, put_list};

/// The tree, a count of slices that are each a list of forced entries, and the other slices' trees.
/// A tree is its leaves and then its pairs: each a count of lists.
pub(super) fn to_words(tree: &Contraction, slices: &[Contraction]) -> Vec<u64> {
    let of_tree = |tree: &Contraction| {
        let (mut words, pairs) = (Vec::new(), tree.pairs.iter().map(|pair| &pair[..]));
        for lists in [
            Vec::from_iter(tree.leaves.iter().map(|leaf| &leaf[..])),
            pairs.collect(),
        ] {
            words.push(lists.len() as u64);
            lists
                .iter()
                .for_each(|list| put_list(&mut words, list.iter().map(|&it| it.into())));
        }
        words
    };
    [of_tree(tree), vec![0]]
        .into_iter()
        .chain(slices.iter().map(of_tree))
        .flatten()
        .collect()
}

/// `None` unless the words describe trees of stars, the first over exactly the entries of `problem`.
pub(super) fn from_words(
    problem: &Problem,
    words: &[u64],
) -> Option<(Contraction, Vec<Contraction>)> {
    let reader = &mut Reader(words);
    let is_whole =
        |tree: &Contraction| tree.leaves.iter().flatten().count() == problem.entries().len();
    let tree = read_tree(problem, reader).filter(is_whole)?;
    let mut slices: Vec<_> = reader.repeated(|reader| {
        let forced: Vec<u32> = reader.narrow_list()?;
        are_distinct(forced.iter(), problem.entries().len())
            .then(|| slicing::forcing(problem, &tree, &forced))
    })?;
    while !reader.0.is_empty() {
        slices.push(read_tree(problem, reader)?);
    }
    Some((tree, slices))
}

fn read_tree(problem: &Problem, reader: &mut Reader) -> Option<Contraction> {
    let tree = Contraction {
        leaves: reader.repeated(|reader| Some(reader.narrow_list()?.into()))?,
        pairs: reader.repeated(|reader| reader.narrow_list()?.try_into().ok())?,
    };
    let is_star = |entries: &[u32]| {
        let is_shared = |vertex| {
            entries
                .iter()
                .all(|&entry| problem.vertices(entry).any(|it| it == vertex))
        };
        entries
            .first()
            .is_some_and(|&first| problem.vertices(first).any(is_shared))
    };
    let is_sound = are_distinct(tree.leaves.iter().flatten(), problem.entries().len())
        && are_distinct(
            tree.pairs.iter().flatten(),
            tree.node_count().saturating_sub(1),
        )
        && tree.post_order().len() == tree.node_count()
        && tree.leaves.iter().all(|leaf| is_star(leaf));
    is_sound.then_some(tree)
}

/// Whether the items differ, and are below `limit`.
fn are_distinct<'a>(mut items: impl Iterator<Item = &'a u32>, limit: usize) -> bool {
    let mut is_seen = vec![false; limit];
    items.all(|&item| {
        is_seen
            .get_mut(item as usize)
            .is_some_and(|it| !std::mem::replace(it, true))
    })
}
