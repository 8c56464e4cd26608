//! The vertices with their vectors, the edges of the sparse part, and the order of turns.

use num_traits::Zero;
use perm_algebra::GaussianRational;
use treedec::Graph;

use crate::exec::Context;
use crate::model::{Error, Matrix, Number, NumberKind, Pattern, Values};
use crate::numeric::Fraction;
use crate::reduce::components;

/// What the search for an order of a connected part may spend on each of its edges.
const STEPS_PER_EDGE: u64 = 1000;

/// A vector for each row, and one for each column. A graph has two for each vertex.
pub(crate) type Factors = [Vec<Vec<Number>>; 2];

#[derive(Clone, Debug)]
pub(super) struct Vertex {
    pub(super) opens: Vec<Number>,
    pub(super) closes: Vec<Number>,
    /// The weight of staying unmatched.
    pub(super) alone: Number,
}

#[derive(Clone, Debug)]
pub(super) struct Edge {
    /// The one whose turn is first, and the other.
    pub(super) ends: [usize; 2],
    /// Its weight is their sum. Several floats can hold a difference that one would round.
    pub(super) terms: Vec<Number>,
}

#[derive(Clone, Debug)]
pub(crate) struct Legs {
    pub(super) is_graph: bool,
    /// The vertices before this one are a matrix's rows. A graph has none.
    pub(super) rows: usize,
    pub(super) vertices: Vec<Vertex>,
    pub(super) edges: Vec<Edge>,
    pub(super) order: Vec<usize>,
    /// Whether the last symbol has at most one open leg.
    pub(super) has_probe: bool,
}

pub(super) fn whole(number: u8) -> Number {
    Number::Integer(number.into())
}

impl Legs {
    /// The product of the factors alone, with the shape and the loops of the given matrix or graph.
    pub(super) fn new(pattern: &Pattern, values: &Values, [left, right]: Factors) -> Self {
        let (rows, columns) = pattern.sides();
        let mut vertices = Vec::new();
        if pattern.is_graph() {
            for (at, (opens, closes)) in left.into_iter().zip(right).enumerate() {
                let alone = pattern.find([at; 2]).map_or(whole(0), |it| values.get(it));
                vertices.push(Vertex {
                    opens,
                    closes,
                    alone,
                });
            }
        } else {
            for (vectors, is_longer) in [(left, rows > columns), (right, columns > rows)] {
                vertices.extend(vectors.into_iter().map(|opens| Vertex {
                    closes: opens.clone(),
                    opens,
                    alone: whole(is_longer.into()),
                }));
            }
        }
        Self {
            is_graph: pattern.is_graph(),
            rows: pattern.vertex_count() - columns,
            order: (0..vertices.len()).collect(),
            vertices,
            edges: Vec::new(),
            has_probe: false,
        }
    }

    /// The `sparse` matrix or graph, plus the product of the factors.
    pub(crate) fn given(
        sparse: &Matrix,
        factors: Factors,
        context: &Context,
    ) -> Result<Self, Error> {
        let (pattern, values) = (sparse.pattern(), sparse.values());
        let mut legs = Self::new(pattern, values, factors);
        let edges = pattern
            .edges()
            .zip(values.iter())
            .filter(|([a, b], _)| a != b);
        legs.edges = Vec::from_iter(edges.map(|(ends, weight)| Edge {
            ends,
            terms: vec![weight],
        }));
        legs.arrange(false, context)?;
        Ok(legs)
    }

    pub(super) fn rank(&self) -> usize {
        self.vertices.first().map_or(0, |vertex| vertex.opens.len())
    }

    /// Which set of symbols a vertex opens, and which it closes.
    pub(super) fn sets(&self, vertex: usize) -> [usize; 2] {
        [vertex < self.rows, !self.is_graph && vertex >= self.rows].map(usize::from)
    }

    /// The turn of each vertex.
    pub(super) fn turns(&self) -> Vec<usize> {
        let mut turns = vec![0; self.order.len()];
        (self.order.iter().enumerate()).for_each(|(turn, &vertex)| turns[vertex] = turn);
        turns
    }

    /// Chooses the order of turns, and directs the edges by it. Leading permanents need their own.
    pub(super) fn arrange(&mut self, is_leading: bool, context: &Context) -> Result<(), Error> {
        self.order = match is_leading {
            true => Vec::from_iter((0..self.rows).flat_map(|row| [self.rows + row, row])),
            false => self.narrow_order(context)?,
        };
        let turns = self.turns();
        for edge in &mut self.edges {
            edge.ends.sort_by_key(|&end| turns[end]);
        }
        Ok(())
    }

    /// One connected part after another. Columns without an edge come first, and such rows last,
    /// so that only the columns among them open legs.
    fn narrow_order(&self, context: &Context) -> Result<Vec<usize>, Error> {
        let (count, mut pairs) = (self.vertices.len(), Vec::new());
        let mut is_free = vec![true; count];
        for &Edge { ends: [a, b], .. } in &self.edges {
            pairs.push([a.min(b) as u32, a.max(b) as u32]);
            (is_free[a], is_free[b]) = (false, false);
        }
        pairs.sort_unstable();
        let graph = Pattern::of_graph(count, pairs);
        let mut order = Vec::from_iter((self.rows..count).filter(|&it| is_free[it]));
        for part in components(&graph) {
            context.control.check()?;
            let ends = part.entries.iter().flat_map(|&it| graph.ends(it as usize));
            let names = Vec::from_iter(std::collections::BTreeSet::from_iter(ends));
            match names[..] {
                [a, b] => order.extend([b, a]),
                _ => order.extend(path(&part.pattern)?.into_iter().map(|it| names[it])),
            }
        }
        order.extend((0..self.rows).filter(|&it| is_free[it]));
        Ok(order)
    }

    /// Each vertex's 1, its weight alone and its two vectors, and then the terms of the edges.
    fn numbers(&self) -> impl Iterator<Item = Number> {
        let of_vertex =
            |it: &Vertex| [&[whole(1), it.alone.clone()][..], &it.opens, &it.closes].concat();
        let terms = self
            .edges
            .iter()
            .flat_map(|edge| edge.terms.iter().cloned());
        self.vertices.iter().flat_map(of_vertex).chain(terms)
    }

    /// What a [`Trellis`](super::Trellis) takes, widened to this kind.
    pub(crate) fn values(&self, kind: NumberKind) -> Values {
        Values::collect(kind, self.numbers())
    }

    /// The same as exact numbers. `None` if a float is too long to write out.
    pub(super) fn exact_values(&self) -> Option<Values> {
        let exact = |number: Number| number.to_gaussian().map(Number::narrowest);
        let numbers: Vec<_> = self.numbers().map(exact).collect::<Option<_>>()?;
        Some(Values::collect(NumberKind::Integer, numbers))
    }

    /// Whether floats hold all the vectors without rounding.
    pub(super) fn fits_floats(&self) -> bool {
        let mut numbers = self
            .vertices
            .iter()
            .flat_map(|it| it.opens.iter().chain(&it.closes));
        numbers.all(|it| Number::Complex(it.to_complex()).to_gaussian() == it.to_gaussian())
    }

    /// Gives each edge the weight that makes up the true entry exactly. `in_floats` writes that as a
    /// sum of floats, which takes vectors that [fit them](Self::fits_floats).
    pub(super) fn weigh_edges(
        &mut self,
        pattern: &Pattern,
        values: &Values,
        in_floats: bool,
    ) -> Option<()> {
        let exact = |number: &Number| Some(Fraction::from(&number.to_gaussian()?));
        let all = |vector: &[Number]| vector.iter().map(exact).collect::<Option<Vec<_>>>();
        for Edge {
            ends: [a, b],
            terms,
        } in &mut self.edges
        {
            let entry = pattern
                .between([*a, *b])
                .map_or(whole(0), |it| values.get(it));
            let (opens, closes) = (
                all(&self.vertices[*a].opens)?,
                all(&self.vertices[*b].closes)?,
            );
            let weight = exact(&entry)?.minus_products(&opens, &closes).reduced();
            *terms = match in_floats {
                true => as_floats(weight, values.kind())?,
                false => vec![Number::narrowest(weight)],
            };
        }
        Some(())
    }
}

/// Floats whose sum is this binary fraction.
fn as_floats(mut rest: GaussianRational, kind: NumberKind) -> Option<Vec<Number>> {
    let mut terms = Vec::new();
    while !rest.is_zero() {
        let term = Number::float(kind, Number::Gaussian(rest.clone()).to_complex());
        rest -= term.to_gaussian()?;
        terms.push(term);
    }
    Some(terms)
}

/// An order in which few later vertices have an earlier neighbour.
fn path(graph: &Pattern) -> Result<Vec<usize>, Error> {
    let too_large = |cause: treedec::Error| Error::too_large(cause.to_string());
    let search = treedec::Options::new().path_only(true).parallel(false);
    let search = search.steps(STEPS_PER_EDGE * graph.len() as u64);
    let graph = Graph::from_edges(graph.vertex_count(), graph.pairs()).map_err(too_large)?;
    Ok(treedec::decompose(&graph, &search)
        .map_err(too_large)?
        .order()
        .to_vec())
}
