//! Removing edges, and all that then lies on no complete path.

use std::collections::HashSet;
use std::rc::Rc;

use crate::Trellis;

/// Which vertices of one depth are in a set. Equal sets share their memory.
type Marks = Rc<[bool]>;

fn shared(known: &mut HashSet<Marks>, marks: &[bool]) -> Marks {
    if !known.contains(marks) {
        known.insert(marks.into());
    }
    known.get(marks).expect("it was just added").clone()
}

pub(crate) fn count(marks: &[bool]) -> usize {
    marks.iter().filter(|&&marked| marked).count()
}

/// For each marked vertex, its index among the marked.
fn renumbered(marks: &[bool]) -> Vec<Option<usize>> {
    let mut indices = 0..;
    let index = |&marked: &bool| if marked { indices.next() } else { None };
    marks.iter().map(index).collect()
}

impl<L> Trellis<L> {
    /// Removes the edges that `keep` rejects, given a section's index and a label, and prunes.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, &L) -> bool) {
        self.sections.edit(
            |depth, edges| Vec::from_iter(edges.iter().map(|edge| keep(depth, &edge.label))),
            |kept| move |index, from, to| kept[index].then_some((from, to)),
        );
        self.prune();
    }

    /// Removes every vertex and edge that lies on no complete path. The root always stays, and the
    /// other vertices keep their order.
    pub fn prune(&mut self) {
        let (mut live, mut known) = (self.reached_from_root(), HashSet::new());
        for (depth, section) in self.sections.iter().enumerate().rev() {
            let mut starts = vec![depth == 0; self.widths[depth]];
            let (before, after) = (&live[depth], &live[depth + 1]);
            for edge in section {
                starts[edge.from] |= before[edge.from] && after[edge.to];
            }
            live[depth] = shared(&mut known, &starts);
        }
        self.sections.edit(
            |depth, _| [depth, depth + 1].map(|depth| &live[depth]),
            |sides| {
                let [starts, ends] = sides.map(|marks| renumbered(marks));
                move |_, from, to| starts[from].zip(ends[to])
            },
        );
        self.widths = live.iter().map(|marks| count(marks)).collect();
    }

    pub(crate) fn reached_from_root(&self) -> Vec<Marks> {
        let (mut reached, mut known) = (vec![Marks::from([true])], HashSet::new());
        for (depth, section) in self.sections.iter().enumerate() {
            let mut next = vec![false; self.widths[depth + 1]];
            for edge in section {
                next[edge.to] |= reached[depth][edge.from];
            }
            reached.push(shared(&mut known, &next));
        }
        reached
    }
}
