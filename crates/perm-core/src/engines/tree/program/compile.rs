//! From a tree of joins to a program.

use std::collections::HashMap;

use smallvec::{SmallVec, smallvec};

use super::order::{finish_order, hungriest_first, is_odd};
use super::steps::{Action, Placement, Program, Step};
use crate::engines::tree::contraction::{Contraction, Frontier};
use crate::engines::tree::problem::Problem;
use crate::engines::tree::span::Span;
use crate::engines::tree::table::{Join, Layout, MAX_VERTICES, Relation, Rule};
use crate::engines::tree::too_wide::TooWide;
use crate::engines::tree::transform;

/// Which kinds of join a program may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engines::tree) enum Joins {
    Direct,
    /// By transforms where that is less work.
    Cheapest,
    #[cfg(test)]
    Transformed,
}

pub(in crate::engines::tree) fn compile(
    problem: &Problem,
    tree: &Contraction,
    joins: Joins,
) -> Result<Program, TooWide> {
    let degrees = tree.degrees(problem);
    let is_stranded =
        |vertex: u32| degrees[vertex as usize] == 0 && !problem.is_optional(problem.axis(vertex));
    let is_impossible = (0..degrees.len() as u32).any(is_stranded);
    if is_impossible || tree.root().is_none() {
        let unit = (!is_impossible).then_some(0);
        let step = Step {
            action: Action::Leaf {
                unit,
                placements: 0..0,
            },
            len: 1,
            stack: false,
        };
        return Ok(Program {
            steps: vec![step],
            ..Program::default()
        }
        .finish());
    }
    let frontiers = tree.frontiers(problem, &degrees);
    let width = width(tree, &frontiers);
    if width >= MAX_VERTICES {
        return Err(TooWide { width });
    }
    let spans: Vec<_> = frontiers
        .iter()
        .map(|frontier| Span::new(problem, frontier, tree.leaves.len() as u32))
        .collect();
    let tree = hungriest_first(tree, &frontiers);
    let order = tree.post_order();
    let finish_order = finish_order(problem, &tree, &order, &frontiers);
    let mut finish_times = vec![0; degrees.len()];
    finish_order
        .iter()
        .zip(0..)
        .for_each(|(&vertex, time)| finish_times[vertex as usize] = time);
    let mut compiler = Compiler {
        problem,
        frontiers: &frontiers,
        spans: &spans,
        finish_times,
        joins,
        known: HashMap::new(),
        program: Program {
            negated: is_odd(problem, &finish_order),
            width,
            ..Program::default()
        },
        actions: vec![SmallVec::new(); tree.node_count()],
    };
    let mut layouts = Vec::new();
    for &node in &order {
        let layout = spans[node].layout(problem);
        if let Some([first, second]) = tree.children(node) {
            let (right, left) = (layouts.pop(), layouts.pop());
            let layouts = [left, right, Some(layout.clone())]
                .map(|layout| layout.expect("children come first"));
            compiler.add_join([first, second, node], layouts);
        } else {
            compiler.add_leaf(node, &tree.leaves[node], &layout);
        }
        layouts.push(layout);
    }
    let Compiler {
        mut program,
        mut actions,
        ..
    } = compiler;
    program.steps = order
        .iter()
        .flat_map(|&node| std::mem::take(&mut actions[node]))
        .collect();
    Ok(program.finish())
}

fn width(tree: &Contraction, frontiers: &[Frontier]) -> usize {
    let size = |node: usize| frontiers[node].boundary.len();
    let finished = |node: usize| frontiers[node].finished.iter().sum::<u32>() as usize;
    let involved = |node: usize| match tree.children(node) {
        Some([a, b]) => size(node) + finished(node) - finished(a) - finished(b),
        None => size(node),
    };
    (0..tree.node_count())
        .map(involved)
        .max()
        .unwrap_or(0)
        .saturating_sub(1)
}

struct Compiler<'a> {
    problem: &'a Problem,
    frontiers: &'a [Frontier],
    spans: &'a [Span],
    /// On each axis, the vertex that is finished first has the highest position.
    finish_times: Vec<u32>,
    joins: Joins,
    known: HashMap<Relation, u32>,
    program: Program,
    /// For each node, the step that makes its table and any that transform it.
    actions: Vec<SmallVec<[Step; 1]>>,
}

impl Compiler<'_> {
    fn add_leaf(&mut self, node: usize, entries: &[u32], layout: &Layout) {
        let (problem, frontier) = (self.problem, &self.frontiers[node]);
        let position = |vertex: u32| {
            let on_axis = problem.vertices_of_axis(problem.axis(vertex));
            let is_lower = |other: &u32| {
                on_axis.contains(other)
                    && self.finish_times[*other as usize] > self.finish_times[vertex as usize]
            };
            frontier.contains(vertex).then(|| {
                (
                    problem.axis(vertex),
                    frontier.vertices().filter(is_lower).count() as u8,
                )
            })
        };
        // An entry that misses a vertex that only this star can cover finds no sector.
        let is_graded = problem.matching_size().is_some();
        let placements = &mut self.program.placements;
        let start = placements.len();
        for &entry in entries {
            let mut positions: SmallVec<[_; 4]> =
                problem.vertices(entry).filter_map(position).collect();
            positions.sort_unstable();
            let grade =
                (usize::from(is_graded) * problem.vertices(entry).count() / problem.axes()) as i32;
            placements.extend(layout.cell(grade, &positions).map(|cell| Placement {
                entry,
                cell: cell as u32,
            }));
        }
        let unit = layout.cell(0, &[]).map(|cell| cell as u32);
        let action = Action::Leaf {
            unit,
            placements: start..placements.len(),
        };
        self.actions[node] = smallvec![Step {
            action,
            len: layout.len(),
            stack: false
        }];
    }

    fn add_join(&mut self, nodes: [usize; 3], layouts: [Layout; 3]) {
        let relation = self.relation(nodes, layouts);
        let convolved = relation
            .rules
            .iter()
            .filter(|rule| rule.is_convolved())
            .count();
        let is_allowed = self.problem.is_perfect() && self.problem.signed == 0;
        let is_promising = is_allowed
            && convolved >= transform::MIN_VERTICES
            && nodes.iter().all(|&node| self.frontiers[node].stars > 1);
        self.program.may_gain_from_transforms |= is_promising;
        let is_worth_pricing = match self.joins {
            Joins::Direct => false,
            Joins::Cheapest => is_promising,
            #[cfg(test)]
            Joins::Transformed => is_allowed,
        };
        let stages = is_worth_pricing
            .then(|| transform::stages(&relation, nodes.map(|node| &self.spans[node])));
        let direct = self.step(relation, Action::Join);
        let Some(transform::Stages {
            forward,
            product,
            inverse,
        }) = stages
        else {
            return self.actions[nodes[2]].push(direct);
        };
        let [left, right, mut out] =
            [forward[0].clone(), forward[1].clone(), inverse].map(|stages| {
                stages
                    .into_iter()
                    .map(|stage| self.step(stage, Action::Transform))
                    .collect::<Vec<_>>()
            });
        out.insert(0, self.step(product, Action::Join));
        let effort = |step: &Step| {
            step.action
                .join()
                .map_or(0.0, |join| self.program.joins[join].effort())
        };
        let transformed_effort: f64 = left.iter().chain(&right).chain(&out).map(effort).sum();
        if self.joins == Joins::Cheapest && effort(&direct) <= transformed_effort {
            return self.actions[nodes[2]].push(direct);
        }
        nodes
            .into_iter()
            .zip([left, right, out])
            .for_each(|(node, steps)| self.actions[node].extend(steps));
    }

    fn relation(&self, nodes: [usize; 3], layouts: [Layout; 3]) -> Relation {
        let (problem, frontiers) = (self.problem, nodes.map(|node| &self.frontiers[node]));
        let right_alone = frontiers[1]
            .vertices()
            .filter(|&vertex| !frontiers[0].contains(vertex));
        let mut vertices: SmallVec<[u32; 32]> =
            frontiers[0].vertices().chain(right_alone).collect();
        vertices.sort_unstable_by_key(|&vertex| {
            (problem.axis(vertex), self.finish_times[vertex as usize])
        });
        let rule = |&vertex: &u32| {
            let axis = problem.axis(vertex);
            Rule::matching(
                axis,
                frontiers.map(|frontier| frontier.contains(vertex)),
                problem.is_optional(axis),
            )
        };
        let odd_axes = frontiers[1]
            .finished
            .iter()
            .enumerate()
            .fold(0, |odd, (axis, count)| odd | (count & 1) << axis);
        let rules = vertices.iter().map(rule).collect();
        Relation {
            rules,
            layouts,
            signed: problem.signed,
            crossing: problem.signed & odd_axes,
        }
    }

    fn step(&mut self, relation: Relation, action: fn(u32) -> Action) -> Step {
        let joins = &mut self.program.joins;
        let join = *self
            .known
            .entry(relation.normalised())
            .or_insert_with_key(|relation| {
                joins.push(Join::new(relation.clone()));
                joins.len() as u32 - 1
            });
        Step {
            action: action(join),
            len: joins[join as usize].out_len(),
            stack: false,
        }
    }
}
