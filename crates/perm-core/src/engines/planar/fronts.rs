//! The tree of dense fronts that an order of elimination gives.

use treedec::Graph;

use crate::kernels::elimination::computation::Operations;
use crate::model::Pattern;

/// A front absorbs a child if that adds fewer zeros than this, or than the child has neighbours.
const FREE_ZEROS: usize = 24;
/// How much more work there usually is, since some pivots are zero or small and must wait.
const DELAYS: f64 = 1.2;

#[derive(Debug, Default)]
pub(super) struct Front {
    /// The vertices whose last edges arrive here.
    pub(super) own: Vec<u32>,
    /// The later vertices that its subtree touches, in increasing order.
    pub(super) boundary: Vec<u32>,
    pub(super) children: Vec<usize>,
    /// The edges at its own vertices that no earlier front has.
    pub(super) entries: Vec<u32>,
}

#[derive(Debug)]
pub(super) struct Fronts {
    /// Children come before their parents. The last has no vertices, and joins the components.
    pub(super) list: Vec<Front>,
    /// The front that owns each vertex.
    pub(super) owners: Vec<u32>,
}

impl Fronts {
    pub(super) fn new(pattern: &Pattern, graph: &Graph, order: &[usize]) -> Self {
        let mut places = vec![0; order.len()];
        (order.iter().enumerate()).for_each(|(place, &vertex)| places[vertex] = place);
        let mut arriving = Vec::from_iter((0..=order.len()).map(|_| Vec::<Front>::new()));
        let (mut list, mut seen) = (Vec::new(), vec![0; order.len()]);
        for (place, &vertex) in order.iter().enumerate() {
            let children = std::mem::take(&mut arriving[place]);
            let inherited = children.iter().flat_map(|child| &child.boundary).copied();
            let touched = inherited.chain(graph.neighbors(vertex).map(|it| it as u32));
            let is_new = |&other: &u32| {
                let was_seen = std::mem::replace(&mut seen[other as usize], place + 1) > place;
                !was_seen && places[other as usize] > place
            };
            let mut front = Front {
                own: vec![vertex as u32],
                boundary: touched.filter(is_new).collect(),
                ..Front::default()
            };
            for mut child in children {
                let zeros = child.own.len() * (front.width() - child.boundary.len());
                if zeros <= FREE_ZEROS.max(child.boundary.len()) {
                    front.own.append(&mut child.own);
                    front.children.append(&mut child.children);
                } else {
                    front.children.push(list.len());
                    list.push(child);
                }
            }
            let next = front.boundary.iter().map(|&it| places[it as usize]).min();
            arriving[next.unwrap_or(order.len())].push(front);
        }
        let first_root = list.len();
        list.append(&mut arriving[order.len()]);
        list.push(Front {
            children: (first_root..list.len()).collect(),
            ..Front::default()
        });
        let mut owners = vec![0; order.len()];
        for (front, index) in list.iter_mut().zip(0..) {
            front.boundary.sort_unstable();
            front.own.iter().for_each(|&it| owners[it as usize] = index);
        }
        for ([a, b], entry) in pattern.edges().zip(0..) {
            list[owners[a].min(owners[b]) as usize].entries.push(entry);
        }
        Self { list, owners }
    }

    pub(super) fn widest(&self) -> usize {
        self.list.iter().map(Front::width).fold(0, usize::max)
    }

    /// Of one elimination, which either `keeps` all fronts or drops each once its parent has it.
    pub(super) fn work(&self, pattern: &Pattern, keeps: bool) -> Operations {
        let count = |vertices: &[u32], side| {
            vertices
                .iter()
                .filter(|&&it| is_on(pattern, side, it))
                .count() as f64
        };
        let (mut work, mut held) = (Operations::default(), 0.0);
        // For each front: its cells, and the rows or columns that are bound to find no partner.
        let mut left: Vec<(f64, [f64; 2])> = Vec::with_capacity(self.list.len());
        for front in &self.list {
            let children = || front.children.iter().map(|&child| left[child]);
            let complete = [0, 1]
                .map(|side| count(&front.own, side) + children().map(|it| it.1[side]).sum::<f64>());
            let [rows, columns] = [0, 1].map(|side| complete[side] + count(&front.boundary, side));
            let (pivots, cells) = (complete[0].min(complete[1]), DELAYS * rows * columns + 32.0);
            let (mean_rows, mean_columns) = (rows - pivots / 2.0, columns - pivots / 2.0);
            held += cells;
            let own = Operations {
                single: DELAYS * pivots * (mean_rows * mean_columns + pivots * pivots / 12.0),
                multipliers: DELAYS * pivots * (mean_rows + mean_columns),
                pivots,
                moves: 4.0 * cells + 500.0,
                cells: held,
                ..Operations::default()
            };
            work = work.and(1.0, own);
            held -= children().filter(|_| !keeps).map(|it| it.0).sum::<f64>();
            left.push((cells, complete.map(|lines| lines - pivots)));
        }
        work
    }
}

/// Whether a vertex is a row, for side 0, or a column. In a graph it is both.
pub(super) fn is_on(pattern: &Pattern, side: usize, vertex: u32) -> bool {
    pattern.is_graph() || side == usize::from(vertex as usize >= pattern.sides().0)
}

impl Front {
    fn width(&self) -> usize {
        self.own.len() + self.boundary.len()
    }
}
