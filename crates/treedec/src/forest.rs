//! The elimination forest of an order, and the sizes of its separators.
//!
//! The forest comes from Liu's algorithm and the sizes from Gilbert, Ng and Peyton, "An efficient
//! algorithm to compute row and column counts for sparse Cholesky factorization". Both take
//! near-linear time in the graph, however much fill the order causes.

use std::ops::{AddAssign, ControlFlow, SubAssign};

use crate::objective::Span;
use crate::{Elimination, Graph, NONE, Subtree};

#[derive(Clone, Debug)]
pub(crate) struct Forest {
    /// An equivalent order in which every subtree is contiguous.
    pub(crate) order: Vec<u32>,
    /// By vertex; [`NONE`] at the roots.
    pub(crate) parent: Vec<u32>,
    /// The size of each vertex's separator.
    pub(crate) sizes: Vec<u32>,
}

impl Forest {
    /// With `path`, the parent of each vertex is simply the next one.
    pub(crate) fn new(graph: &Graph, order: &[u32], path: bool) -> Self {
        let mut parent = vec![NONE; order.len()];
        let order = if path {
            order
                .windows(2)
                .for_each(|pair| parent[pair[0] as usize] = pair[1]);
            order.to_vec()
        } else {
            link_parents(graph, order, &mut parent);
            post_order(order, &parent)
        };
        let mut forest = Self {
            order,
            parent,
            sizes: Vec::new(),
        };
        let sizes = forest.separator_sums(graph, |_| 1i32);
        forest.sizes = sizes.into_iter().map(|size| size as u32).collect();
        forest
    }

    pub(crate) fn width(&self) -> u32 {
        self.sizes.iter().copied().max().unwrap_or(0)
    }

    /// For each vertex, a child whose bag contains its bag, or [`NONE`] if its bag is maximal.
    pub(crate) fn absorbers(&self) -> Vec<u32> {
        let mut absorbers = vec![NONE; self.order.len()];
        for (child, &parent) in self.parent.iter().enumerate() {
            if parent != NONE && self.sizes[child] > self.sizes[parent as usize] {
                absorbers[parent as usize] = child as u32;
            }
        }
        absorbers
    }

    /// An order that ends with the bag of `target`, and whose bags lie within the present ones.
    ///
    /// The subtrees that hang off the path from `target` to its root go first. The vertices of the
    /// path follow as they drop out of the bags on the way down it.
    pub(crate) fn rerooted(&self, graph: &Graph, target: u32) -> Vec<u32> {
        let above =
            |&vertex: &u32| Some(self.parent[vertex as usize]).filter(|&parent| parent != NONE);
        let mut path: Vec<u32> = std::iter::successors(Some(target), above).collect();
        let mut height = crate::graph::index_of(&path, self.order.len());
        let mut order = self.order.clone();
        order.retain(|&vertex| height[vertex as usize] == NONE);
        for vertex in order.iter().rev() {
            height[*vertex as usize] = above(vertex).map_or(NONE, |parent| height[parent as usize]);
        }
        path.sort_by_cached_key(|&vertex| {
            let heights = graph
                .adjacent(vertex)
                .iter()
                .map(|&other| height[other as usize]);
            std::cmp::Reverse(heights.fold(height[vertex as usize], u32::min))
        });
        order.extend(path);
        order
    }

    /// The total weight of each vertex's separator.
    ///
    /// A vertex lies in the separators on the paths up to it from its earlier neighbours. Marking
    /// where those paths start, merge and end lets subtree sums count it once in each.
    pub(crate) fn separator_sums<W>(&self, graph: &Graph, weight: impl Fn(u32) -> W) -> Vec<W>
    where
        W: Copy + Default + AddAssign + SubAssign,
    {
        let mut sums = vec![W::default(); self.order.len()];
        let mut link: Vec<u32> = graph.vertices().collect();
        let mut last_neighbor = vec![NONE; self.order.len()];
        for &vertex in &self.order {
            for &later in graph.adjacent(vertex) {
                if link[later as usize] != later {
                    continue;
                }
                sums[vertex as usize] += weight(later);
                let previous = std::mem::replace(&mut last_neighbor[later as usize], vertex);
                let end = if previous == NONE {
                    later
                } else {
                    find(&mut link, previous)
                };
                sums[end as usize] -= weight(later);
            }
            let parent = self.parent[vertex as usize];
            if parent != NONE {
                link[vertex as usize] = parent;
                let sum = sums[vertex as usize];
                sums[parent as usize] += sum;
            }
        }
        sums
    }

    /// Visits the eliminations in order, holding only the separators that still await a parent.
    pub(crate) fn walk(
        &self,
        graph: &Graph,
        tags: &[i64],
        visit: &mut dyn FnMut(&Elimination<'_>) -> ControlFlow<()>,
    ) {
        let mut child_count = vec![0u32; self.order.len()];
        for &parent in self.parent.iter().filter(|&&parent| parent != NONE) {
            child_count[parent as usize] += 1;
        }
        // A vertex is skipped if its stamp is the current step or, once eliminated, any later one.
        let mut stamps = vec![0u32; self.order.len()];
        let (mut pool, mut spans, mut separator) = (Vec::new(), Vec::<Span>::new(), Vec::new());
        for (step, &vertex) in (1..).zip(&self.order) {
            stamps[vertex as usize] = NONE;
            let first_child = spans.len() - child_count[vertex as usize] as usize;
            let children = &spans[first_child..];
            let start = children.first().map_or(pool.len(), |span| span.start);
            separator.clear();
            for list in [&pool[start..], graph.adjacent(vertex)] {
                for &other in list {
                    if stamps[other as usize] < step {
                        stamps[other as usize] = step;
                        separator.push(other);
                    }
                }
            }
            separator.sort();
            let tag = tags.get(vertex as usize).copied().unwrap_or(0);
            let tag_sum = tag + children.iter().map(|span| span.tag_sum).sum::<i64>();
            let own = Subtree {
                separator: &separator,
                tag_sum,
            };
            if visit(&Elimination {
                vertex,
                own,
                children,
                pool: &pool,
            })
            .is_break()
            {
                return;
            }
            spans.truncate(first_child);
            pool.truncate(start);
            pool.extend_from_slice(&separator);
            spans.push(Span {
                start,
                end: pool.len(),
                tag_sum,
            });
        }
    }
}

/// The representative of a vertex in a union-find forest, with path halving.
pub(crate) fn find(link: &mut [u32], mut vertex: u32) -> u32 {
    while link[vertex as usize] != vertex {
        link[vertex as usize] = link[link[vertex as usize] as usize];
        vertex = link[vertex as usize];
    }
    vertex
}

fn link_parents(graph: &Graph, order: &[u32], parent: &mut [u32]) {
    let mut link = vec![NONE; order.len()];
    for &vertex in order {
        link[vertex as usize] = vertex;
        for &earlier in graph.adjacent(vertex) {
            if link[earlier as usize] == NONE {
                continue;
            }
            let root = find(&mut link, earlier);
            if root != vertex {
                link[root as usize] = vertex;
                parent[root as usize] = vertex;
            }
        }
    }
}

/// Rearranges an order with children before parents so that every subtree is contiguous.
pub(crate) fn post_order(order: &[u32], parent: &[u32]) -> Vec<u32> {
    // Holds a subtree's size until the subtree is placed, and then the end of its free range.
    let mut extent = vec![1u32; parent.len()];
    for &vertex in order {
        if parent[vertex as usize] != NONE {
            extent[parent[vertex as usize] as usize] += extent[vertex as usize];
        }
    }
    let mut placed = vec![0; order.len()];
    let mut free_end = order.len() as u32;
    for &vertex in order.iter().rev() {
        let size = extent[vertex as usize];
        let end = match parent[vertex as usize] {
            NONE => &mut free_end,
            parent => &mut extent[parent as usize],
        };
        let position = *end - 1;
        *end -= size;
        placed[position as usize] = vertex;
        extent[vertex as usize] = position;
    }
    placed
}
