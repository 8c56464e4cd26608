//! Which cells of two tables multiply into which cell of a third.

use std::hash::{Hash, Hasher};

use super::rule::{LEFT, OUT, RIGHT};
use super::{Layout, Rule};

/// A join, without the names of its vertices, so that equal ones can share their index lists.
///
/// Signs treat the vertices of a signed axis as anticommuting variables. A cell stands for the
/// product of the finished vertices and then the covered ones, highest position first. A join moves
/// the right side's finished vertices past the left side's covered ones, and merges the covered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::engines::tree) struct Relation {
    /// Axis by axis, and highest position first.
    pub(in crate::engines::tree) rules: Vec<Rule>,
    pub(in crate::engines::tree) layouts: [Layout; 3],
    /// A bit for each signed axis.
    pub(in crate::engines::tree) signed: u32,
    /// A bit for each signed axis on which the right side has finished an odd number of vertices.
    pub(in crate::engines::tree) crossing: u32,
}

/// The lengths stand in for the layouts, whose sectors would take far longer to hash.
impl Hash for Relation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.rules, self.layouts.each_ref().map(Layout::len)).hash(state);
    }
}

/// Three sectors, one of each operand, between which there are products.
pub(super) type SectorTriple = [u32; 3];

impl Relation {
    /// The same relation, with grades counted from each side's first.
    pub(in crate::engines::tree) fn normalised(mut self) -> Self {
        let (left, right) = (
            self.layouts[LEFT].first_grade(),
            self.layouts[RIGHT].first_grade(),
        );
        for (layout, origin) in self.layouts.iter_mut().zip([left, right, left + right]) {
            layout
                .sectors
                .iter_mut()
                .for_each(|sector| sector.grade -= origin);
        }
        self
    }

    /// The join of the result's adjoint with the other side, which gives the adjoint of `side`.
    pub(in crate::engines::tree) fn adjoint(&self, side: usize) -> Self {
        assert_eq!(self.signed, 0);
        let (sources, layouts) = ([OUT, 1 - side, side], &self.layouts);
        let other = layouts[1 - side].regraded(|grade| -grade);
        let rules = self
            .rules
            .iter()
            .map(|rule| rule.permuted(sources))
            .collect();
        Self {
            rules,
            layouts: [layouts[OUT].clone(), other, layouts[side].clone()],
            ..*self
        }
    }

    /// The triples of sectors in order of their output sector, and the number of products in all.
    pub(super) fn sector_triples(&self) -> (Vec<SectorTriple>, f64) {
        let by_axis: Vec<_> = (0..self.layouts[OUT].axes)
            .map(|axis| CoverCounts::new(self, axis))
            .collect();
        let [lefts, rights, outs] = self
            .layouts
            .each_ref()
            .map(|layout| layout.sectors.iter().zip(0..));
        let (mut sector_triples, mut total) = (Vec::new(), 0.0);
        for (out, k) in outs {
            for (right, j) in rights.clone() {
                for (left, i) in lefts
                    .clone()
                    .filter(|(left, _)| left.grade + right.grade == out.grade)
                {
                    let on_axis = |(axis, covers): (usize, &CoverCounts)| {
                        covers.products
                            [covers.index([left, right, out].map(|sector| sector.counts[axis]))]
                    };
                    let products: f64 = by_axis.iter().enumerate().map(on_axis).product();
                    if products > 0.0 {
                        sector_triples.push([i, j, k]);
                        total += products;
                    }
                }
            }
        }
        (sector_triples, total)
    }

    /// A bound on the number of products in one output cell.
    pub(in crate::engines::tree) fn most_summands(&self) -> f64 {
        let choices = |rule: &Rule| {
            rule.ways()
                .filter(|(way, _)| way[OUT] == u8::from(rule.is_in(OUT)))
                .count()
        };
        let by_vertex: f64 = self.rules.iter().map(|rule| choices(rule) as f64).product();
        let (left, right) = (
            self.layouts[LEFT].len() as f64,
            self.layouts[RIGHT].len() as f64,
        );
        let one_partner_each = self.rules.iter().all(|rule| choices(rule) <= 2);
        by_vertex.min(if one_partner_each {
            left.min(right)
        } else {
            left * right
        })
    }
}

/// For one axis, the number of ways to cover so many vertices in each operand.
struct CoverCounts {
    limits: [u8; 3],
    products: Vec<f64>,
}

impl CoverCounts {
    fn new(relation: &Relation, axis: usize) -> Self {
        let limit = |layout: &Layout| {
            layout
                .sectors
                .iter()
                .map(|sector| sector.counts[axis])
                .max()
                .unwrap_or(0)
        };
        let mut covers = Self {
            limits: relation.layouts.each_ref().map(limit),
            products: Vec::new(),
        };
        covers.products = vec![0.0; covers.index(covers.limits) + 1];
        covers.products[0] = 1.0;
        let mut reached = vec![([0; 3], 1.0)];
        for rule in relation
            .rules
            .iter()
            .filter(|rule| usize::from(rule.axis) == axis)
        {
            for &(counts, _) in &reached {
                let index = covers.index(counts);
                covers.products[index] = 0.0;
            }
            let mut next = Vec::new();
            for (counts, products) in reached {
                for (way, _) in rule.ways() {
                    let counts: [u8; 3] =
                        std::array::from_fn(|operand| counts[operand] + way[operand]);
                    if counts
                        .iter()
                        .zip(covers.limits)
                        .all(|(&count, limit)| count <= limit)
                    {
                        let index = covers.index(counts);
                        next.extend((covers.products[index] == 0.0).then_some(counts));
                        covers.products[index] += products;
                    }
                }
            }
            reached = next
                .into_iter()
                .map(|counts| (counts, covers.products[covers.index(counts)]))
                .collect();
        }
        covers
    }

    fn index(&self, counts: [u8; 3]) -> usize {
        let digits = counts.into_iter().zip(self.limits);
        digits.fold(0, |index, (count, limit)| {
            index * (usize::from(limit) + 1) + usize::from(count)
        })
    }
}
