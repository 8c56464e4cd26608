//! A tree decomposition, rooted and ready to be swept from its leaves.

use treedec::{Graph, TreeDecomposition};

use crate::exec::Context;
use crate::model::Error;

/// A table over a wider bag has more than 2^40 entries.
const MAX_WIDTH: usize = 39;

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// In increasing order. Bit i of a table's index stands for `bag[i]`.
    pub(super) bag: Vec<usize>,
    /// Λ: the part of the bag that the parent also has, as a mask here and as one there.
    pub(super) kept: usize,
    pub(super) in_parent: usize,
    pub(super) children: Vec<usize>,
}

impl Node {
    /// The members of the bag that `is_member` accepts.
    pub(super) fn mask(&self, is_member: impl Fn(usize) -> bool) -> usize {
        let bits = self.bag.iter().enumerate();
        bits.map(|(bit, &vertex)| usize::from(is_member(vertex)) << bit)
            .sum()
    }

    fn shared_with(&self, other: &Self) -> usize {
        self.mask(|vertex| other.bag.binary_search(&vertex).is_ok())
    }
}

/// Every subtree is contiguous, and ends with its root.
#[derive(Clone, Debug)]
pub(super) struct Rooted {
    pub(super) nodes: Vec<Node>,
}

impl Rooted {
    /// Validates `given` against `graph`, which `name` names, or else searches.
    pub(super) fn new(
        graph: &Graph,
        name: &str,
        given: Option<&TreeDecomposition>,
        context: &Context,
    ) -> Result<Self, Error> {
        if let Some(decomposition) = given {
            validate(decomposition, graph, name)?;
            check_width(decomposition.width(), name)?;
            return Ok(Self::root(decomposition));
        }
        let cancelled = || context.control.is_cancelled();
        let search = treedec::Options::new()
            .seed(context.seed)
            .raise_bound(false)
            .cancel_when(&cancelled);
        let solution = treedec::decompose(graph, &search)
            .map_err(|cause| Error::too_large(cause.to_string()))?;
        context.control.check()?;
        check_width(solution.width(), name)?;
        Ok(Self::root(&solution.decomposition()))
    }

    fn root(decomposition: &TreeDecomposition) -> Self {
        let mut bags: Vec<Vec<usize>> = decomposition.bags().map(<[usize]>::to_vec).collect();
        bags.resize(bags.len().max(1), Vec::new());
        let mut neighbours = vec![Vec::new(); bags.len()];
        for &(a, b) in decomposition.edges() {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        // Nodes are made from the root down, and then reversed.
        let (count, mut nodes) = (bags.len(), Vec::<Node>::new());
        let mut stack = vec![(0, None::<(usize, usize)>)];
        while let Some((index, parent)) = stack.pop() {
            let mut bag = std::mem::take(&mut bags[index]);
            bag.sort_unstable();
            bag.dedup();
            let (position, mut node) = (
                nodes.len(),
                Node {
                    bag,
                    ..Node::default()
                },
            );
            if let Some((_, above)) = parent {
                let above = &mut nodes[above];
                (node.kept, node.in_parent) = (node.shared_with(above), above.shared_with(&node));
                above.children.push(count - 1 - position);
            }
            let children = neighbours[index]
                .iter()
                .filter(|&&other| parent.is_none_or(|(from, _)| from != other));
            stack.extend(children.map(|&child| (child, Some((index, position)))));
            nodes.push(node);
        }
        nodes.reverse();
        Self { nodes }
    }

    pub(super) fn width(&self) -> usize {
        self.nodes
            .iter()
            .map(|node| node.bag.len())
            .fold(1, usize::max)
            - 1
    }
}

pub(super) fn validate(
    decomposition: &TreeDecomposition,
    graph: &Graph,
    name: &str,
) -> Result<(), Error> {
    decomposition.validate(graph).map_err(|violation| {
        let both = [violation, violation.counting_from_one()];
        Error::with_indices(&|first| {
            let violation = &both[first];
            format!(
                "not a tree decomposition of the {name} graph: counting from {first}, {violation}"
            )
        })
    })
}

fn check_width(width: usize, name: &str) -> Result<(), Error> {
    if width <= MAX_WIDTH {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "the decomposition of the {name} graph has width {width}, so a table would have 2^{} entries",
        width + 1
    )))
}
