//! The steps of a program, where their tables live, and what they cost.

use std::ops::Range;
use std::sync::OnceLock;

use crate::engines::tree::table::Join;
use crate::numeric::Work;

/// The memory that index lists may keep between runs.
const KEPT_LIST_BYTES: f64 = (8 << 20) as f64;
const STEP_SECONDS: f64 = 6e-8;

#[derive(Clone, Debug)]
pub(in crate::engines::tree) enum Action {
    /// A new table: a one in the cell of the empty matching, if that is allowed, and entries.
    Leaf {
        unit: Option<u32>,
        placements: Range<usize>,
    },
    /// Replaces the last two tables by this join of them.
    Join(u32),
    /// Replaces the last table by this join of it with the number one.
    Transform(u32),
}

#[derive(Clone, Debug)]
pub(in crate::engines::tree) struct Step {
    pub(in crate::engines::tree) action: Action,
    pub(in crate::engines::tree) len: u64,
    /// Tables live on two stacks that grow towards each other. A result goes on the one that does
    /// not hold its operands, so no table is ever moved, and no gap arises.
    pub(in crate::engines::tree) stack: bool,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engines::tree) struct Placement {
    pub(in crate::engines::tree) entry: u32,
    pub(in crate::engines::tree) cell: u32,
}

/// Steps in post-order. The last table has one cell, unless there is no matching at all.
#[derive(Debug, Default)]
pub(in crate::engines::tree) struct Program {
    pub(in crate::engines::tree) steps: Vec<Step>,
    pub(in crate::engines::tree) placements: Vec<Placement>,
    pub(in crate::engines::tree) joins: Vec<Join>,
    /// Whether the result must be negated.
    pub(in crate::engines::tree) negated: bool,
    /// Whether some join has enough shared vertices that a transform is worth pricing.
    pub(in crate::engines::tree) may_gain_from_transforms: bool,
    /// The size of the largest join, less one.
    pub(in crate::engines::tree) width: usize,
    pub(in crate::engines::tree) work: Work,
    pub(super) adjoints: OnceLock<Vec<[Join; 2]>>,
}

impl Action {
    pub(in crate::engines::tree) fn operands(&self) -> usize {
        match self {
            Self::Leaf { .. } => 0,
            Self::Transform(_) => 1,
            Self::Join(_) => 2,
        }
    }

    pub(in crate::engines::tree) fn join(&self) -> Option<usize> {
        match *self {
            Self::Leaf { .. } => None,
            Self::Join(join) | Self::Transform(join) => Some(join as usize),
        }
    }
}

impl Program {
    pub(in crate::engines::tree) fn has_transforms(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step.action, Action::Transform(_)))
    }

    /// For each join, those that give the adjoints of its two operands.
    pub(in crate::engines::tree) fn adjoints(&self) -> &[[Join; 2]] {
        let adjoint = |join: &Join, side| {
            let mut adjoint = Join::new(join.relation.adjoint(side));
            adjoint.keeps_lists = join.keeps_lists;
            adjoint
        };
        self.adjoints.get_or_init(|| {
            self.joins
                .iter()
                .map(|join| [adjoint(join, 0), adjoint(join, 1)])
                .collect()
        })
    }

    /// The cells of all tables together.
    pub(in crate::engines::tree) fn total_cells(&self) -> f64 {
        self.steps.iter().map(|step| step.len as f64).sum()
    }

    fn assign_stacks(&mut self) {
        let mut wanted = vec![false];
        for step in self.steps.iter_mut().rev() {
            step.stack = wanted.pop().expect("every step but the last is an operand");
            wanted.extend(std::iter::repeat_n(!step.stack, step.action.operands()));
        }
    }

    /// Keeps the lists that save the most time for their memory, and returns that memory.
    fn choose_kept_lists(&mut self) -> f64 {
        let mut uses = vec![0.0; self.joins.len()];
        self.steps
            .iter()
            .filter_map(|step| step.action.join())
            .for_each(|join| uses[join] += 1.0);
        let mut joins: Vec<_> = self.joins.iter_mut().zip(uses).collect();
        let merit = |(join, uses): &(&mut Join, f64)| {
            uses * join.listing_seconds() / (1.0 + join.list_bytes())
        };
        joins.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let mut bytes = 0.0;
        for (join, _) in joins {
            join.keeps_lists = bytes + join.list_bytes() <= KEPT_LIST_BYTES;
            bytes += if join.keeps_lists {
                join.list_bytes()
            } else {
                0.0
            };
        }
        bytes
    }

    pub(super) fn finish(mut self) -> Self {
        self.assign_stacks();
        let kept_bytes = self.choose_kept_lists();
        let mut work = Work {
            overhead_seconds: self.steps.len() as f64 * STEP_SECONDS,
            ..Work::default()
        };
        let (mut lens, mut live, mut largest_list) = (Vec::new(), 0_u128, 0.0_f64);
        for step in &self.steps {
            live += u128::from(step.len);
            work.cells = work.cells.max(live as f64);
            live -= lens
                .drain(lens.len() - step.action.operands()..)
                .sum::<u128>();
            lens.push(u128::from(step.len));
            if let Some(join) = step.action.join().map(|join| &self.joins[join]) {
                work.joined += join.effort();
                work.depth += join.depth();
                if !join.keeps_lists {
                    work.overhead_seconds += join.listing_seconds();
                    largest_list = largest_list.max(join.list_bytes());
                }
            }
        }
        work.depth += self.placements.len() as f64;
        let own_bytes =
            self.steps.len() * size_of::<Step>() + self.placements.len() * size_of::<Placement>();
        work.overhead_bytes = own_bytes as f64 + kept_bytes + largest_list;
        Self { work, ..self }
    }
}
