//! Which cells of two tables multiply into which cell of a third.

use super::{LEFT, Layout, OUT, RIGHT};

/// The ways in which one vertex can be covered in the three operands of a join.
///
/// A way is a number with a bit for each operand, and a set of ways has a bit for each such number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tree) struct Rule {
    pub(in crate::tree) axis: u8,
    /// A bit for each operand that has the vertex on its boundary.
    present: u8,
    ways: u8,
    /// The ways that negate the product.
    negating: u8,
}

const NEITHER: u8 = 1 << 0b000;
const BY_LEFT: u8 = 1 << 0b101;
const BY_RIGHT: u8 = 1 << 0b110;
const FINISHED: u8 = 1 << 0b001 | 1 << 0b010;
const OUT_ALONE: u8 = 1 << 0b100;
const ALL: u8 = 1 << 0b111;

impl Rule {
    /// At most one side covers the vertex. If it leaves the boundary, one must, unless `optional`.
    pub(in crate::tree) fn matching(
        axis: usize,
        [left, right, out]: [bool; 3],
        optional: bool,
    ) -> Self {
        let only_if = |condition: bool, ways: u8| if condition { ways } else { 0 };
        let ways = match out {
            true => NEITHER | only_if(left, BY_LEFT) | only_if(right, BY_RIGHT),
            false => FINISHED | only_if(optional, NEITHER),
        };
        let present = u8::from(left) | u8::from(right) << RIGHT | u8::from(out) << OUT;
        Self {
            axis: axis as u8,
            present,
            ways,
            negating: 0,
        }
    }

    /// Whether both sides may cover the vertex, and it stays on the boundary.
    pub(in crate::tree) fn is_convolved(self) -> bool {
        self.present == 0b111
    }

    pub(in crate::tree) fn is_in(self, operand: usize) -> bool {
        self.present >> operand & 1 == 1
    }

    /// In a step with one operand, the vertex is left as it is.
    pub(in crate::tree) fn copied(self) -> Self {
        Self {
            present: 0b101,
            ways: NEITHER | BY_LEFT,
            negating: 0,
            ..self
        }
    }

    /// The zeta transform on this vertex, or its inverse.
    pub(in crate::tree) fn summed(self, inverse: bool) -> Self {
        let negating = if inverse { OUT_ALONE } else { 0 };
        Self {
            ways: NEITHER | BY_LEFT | OUT_ALONE,
            negating,
            ..self.copied()
        }
    }

    /// The pointwise product on this vertex.
    pub(in crate::tree) fn pointwise(self) -> Self {
        Self {
            ways: NEITHER | ALL,
            ..self
        }
    }

    /// Each way, as whether each operand covers the vertex and whether the product is negated.
    #[inline]
    pub(super) fn ways(self) -> impl Iterator<Item = ([u8; 3], bool)> {
        let mut rest = self.ways;
        std::iter::from_fn(move || {
            let way = (rest != 0).then(|| rest.trailing_zeros() as u8)?;
            rest &= rest - 1;
            Some((
                [way & 1, way >> 1 & 1, way >> 2],
                self.negating >> way & 1 == 1,
            ))
        })
    }

    /// The ways that agree with the output. Each side has a 1 or 0 for whether it can leave the
    /// vertex uncovered, and for whether it can cover it.
    #[inline]
    pub(super) fn open_ways(
        self,
        left: [u8; 2],
        right: [u8; 2],
        out: bool,
    ) -> impl Iterator<Item = ([u8; 3], bool)> {
        let by_left = left[0] * 0b0101_0101 + left[1] * 0b1010_1010;
        let by_right = right[0] * 0b0011_0011 + right[1] * 0b1100_1100;
        Self {
            ways: self.ways & by_left & by_right & if out { 0xf0 } else { 0x0f },
            ..self
        }
        .ways()
    }

    fn permuted(self, sources: [usize; 3]) -> Self {
        let bits = |word: u8| (0..3).fold(0, |bits, at| bits | (word >> sources[at] & 1) << at);
        let set = |ways: u8| (0..8).fold(0, |set, way| set | (ways >> way & 1) << bits(way));
        Self {
            present: bits(self.present),
            ways: set(self.ways),
            negating: set(self.negating),
            ..self
        }
    }
}

/// A join, without the names of its vertices, so that equal ones can share their index lists.
///
/// Signs treat the vertices of a signed axis as anticommuting variables. A cell stands for the
/// product of the finished vertices and then the covered ones, highest position first. A join moves
/// the right side's finished vertices past the left side's covered ones, and merges the covered.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::tree) struct Relation {
    /// Axis by axis, and highest position first.
    pub(in crate::tree) rules: Vec<Rule>,
    pub(in crate::tree) layouts: [Layout; 3],
    /// A bit for each signed axis.
    pub(in crate::tree) signed: u32,
    /// A bit for each signed axis on which the right side has finished an odd number of vertices.
    pub(in crate::tree) crossing: u32,
}

/// Three sectors, one of each operand, between which there are products.
pub(super) type Meeting = [u32; 3];

impl Relation {
    /// The same relation, with grades counted from each side's first.
    pub(in crate::tree) fn normalised(mut self) -> Self {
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
    pub(in crate::tree) fn adjoint(&self, side: usize) -> Self {
        debug_assert_eq!(self.signed, 0);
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

    /// The meetings in order of their output sector, and the number of products in all.
    pub(super) fn meetings(&self) -> (Vec<Meeting>, f64) {
        let censuses: Vec<_> = (0..self.layouts[OUT].axes)
            .map(|axis| Census::new(self, axis))
            .collect();
        let [lefts, rights, outs] = self
            .layouts
            .each_ref()
            .map(|layout| layout.sectors.iter().zip(0..));
        let (mut meetings, mut total) = (Vec::new(), 0.0);
        for (out, k) in outs {
            for (right, j) in rights.clone() {
                for (left, i) in lefts
                    .clone()
                    .filter(|(left, _)| left.grade + right.grade == out.grade)
                {
                    let on_axis = |(axis, census): (usize, &Census)| {
                        census.products
                            [census.index([left, right, out].map(|sector| sector.counts[axis]))]
                    };
                    let products: f64 = censuses.iter().enumerate().map(on_axis).product();
                    if products > 0.0 {
                        meetings.push([i, j, k]);
                        total += products;
                    }
                }
            }
        }
        (meetings, total)
    }

    /// A bound on the number of products in one output cell.
    pub(in crate::tree) fn most_summands(&self) -> f64 {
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
struct Census {
    limits: [u8; 3],
    products: Vec<f64>,
}

impl Census {
    fn new(relation: &Relation, axis: usize) -> Self {
        let limit = |layout: &Layout| {
            layout
                .sectors
                .iter()
                .map(|sector| sector.counts[axis])
                .max()
                .unwrap_or(0)
        };
        let mut census = Self {
            limits: relation.layouts.each_ref().map(limit),
            products: Vec::new(),
        };
        census.products = vec![0.0; census.index(census.limits) + 1];
        census.products[0] = 1.0;
        let mut reached = vec![([0; 3], 1.0)];
        for rule in relation
            .rules
            .iter()
            .filter(|rule| usize::from(rule.axis) == axis)
        {
            for &(counts, _) in &reached {
                let index = census.index(counts);
                census.products[index] = 0.0;
            }
            let mut next = Vec::new();
            for (counts, products) in reached {
                for (way, _) in rule.ways() {
                    let counts: [u8; 3] =
                        std::array::from_fn(|operand| counts[operand] + way[operand]);
                    if counts
                        .iter()
                        .zip(census.limits)
                        .all(|(&count, limit)| count <= limit)
                    {
                        let index = census.index(counts);
                        next.extend((census.products[index] == 0.0).then_some(counts));
                        census.products[index] += products;
                    }
                }
            }
            reached = next
                .into_iter()
                .map(|counts| (counts, census.products[census.index(counts)]))
                .collect();
        }
        census
    }

    fn index(&self, counts: [u8; 3]) -> usize {
        let digits = counts.into_iter().zip(self.limits);
        digits.fold(0, |index, (count, limit)| {
            index * (usize::from(limit) + 1) + usize::from(count)
        })
    }
}
