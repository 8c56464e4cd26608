//! A weighted graph as its matrix, from a matrix in any format or from a list of edges.

use perm_core::{Matrix, NumberKind};

use super::detect;
use super::detect::{Found, square};
use super::listing::{Listing, Purpose};
use super::weights;
use crate::context::Context;
use crate::decode::Content;
use crate::error::from_core;
use crate::{Error, Note, Setting};

/// A graph with its weights and loops, and what its file calls the vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeightedGraph {
    /// The weights, with those of loops on the diagonal. It is square. A list of edges makes it
    /// symmetric, while a matrix is as its file has it.
    pub matrix: Matrix,
    /// The name or id of each vertex. `None` if the vertices keep the file's numbering.
    pub names: Option<Vec<String>>,
}

pub(crate) fn read(content: &Content, context: &mut Context) -> Result<WeightedGraph, Error> {
    let (matrix, names) = match detect::read(content, Purpose::Weighted, context)? {
        Found::List(list) => (from_list(&list, context)?, list.names),
        Found::Matrix(tensor) if context.settings.pattern => (square(tensor)?.to_pattern(), None),
        Found::Matrix(tensor) => (with_precision(square(tensor)?, context)?, None),
    };
    Ok(WeightedGraph { matrix, names })
}

/// Lets short floats differ from their mirror images by their own rounding.
fn with_precision(mut matrix: Matrix, context: &Context) -> Result<Matrix, Error> {
    let ((size, _), epsilon) = (matrix.shape(), context.epsilon.get());
    // A MAT-file's whole numbers have become integers, though large ones were rounded.
    let is_whole = matrix.kind() == NumberKind::Integer && !context.settings.exact;
    if epsilon > f64::EPSILON && is_whole && matrix != matrix.transposed() {
        let floats = (matrix.entries()).map(|(i, j, value)| (i, j, value.to_complex().re));
        matrix = Matrix::from_entries(size, size, floats).map_err(from_core)?;
    }
    Ok(matrix.rounded_to(epsilon))
}

fn from_list(list: &Listing, context: &mut Context) -> Result<Matrix, Error> {
    let shape = [list.count; 2];
    context.check_shape(&shape)?;
    let edges = match list.weights.is_empty() && !context.settings.pattern {
        true => Vec::from_iter(0..list.pairs.len()),
        false => distinct_edges(list, context)?,
    };
    let mut entries = edges.into_iter().flat_map(|edge| {
        let (a, b) = list.pairs[edge];
        let weight = (list.weights.get(edge)).map_or_else(weights::one, |it| it.1.clone());
        let mirror = (a != b).then(|| ([b, a], weight.clone()));
        mirror.into_iter().chain([([a, b], weight)])
    });
    let tensor = context.collect(&shape, || Ok(entries.next()))?;
    tensor.try_into().map_err(from_core)
}

/// One listing of each edge. A file may list all edges once, or all once in each direction. Any
/// other repeat could be a parallel edge or a slip, so only a pattern may have it.
fn distinct_edges(
    graph @ Listing { weights, .. }: &Listing,
    context: &mut Context,
) -> Result<Vec<usize>, Error> {
    let ends = |&edge: &usize| {
        let (a, b) = graph.pairs[edge];
        (a.min(b), a.max(b))
    };
    let mut order = Vec::from_iter(0..graph.pairs.len());
    order.sort_by_key(ends);
    let groups = order.chunk_by(|a, b| ends(a) == ends(b));
    let repeated = groups.clone().filter(|group| group.len() > 1);
    if context.settings.pattern {
        if repeated.count() > 0 {
            let text = "an edge that is listed more than once counts once";
            context.notes.push(Note::new(None, text, None));
        }
        return Ok(groups.map(|group| group[0]).collect());
    }
    let is_single = |group: &&[usize]| group.len() == 1 && ends(&group[0]).0 != ends(&group[0]).1;
    let single = groups.clone().find(is_single).map(|it| weights[it[0]].0);
    for group in repeated.clone() {
        let is_twice = |&a: &usize, &b: &usize| graph.pairs[a] == graph.pairs[b];
        let again = match group {
            [a, b, ..] if is_twice(a, b) => Some([a, b]),
            [a, b, c, ..] => Some([if is_twice(a, c) { a } else { b }, c]),
            _ => None,
        };
        let [(first, weight), (line, other)] = again
            .unwrap_or([&group[0], &group[1]])
            .map(|&edge| &weights[edge]);
        let fault = match single {
            _ if again.is_some() => "again".to_owned(),
            _ if !weights::are_equal(weight, other) => "reversed, with another weight".to_owned(),
            Some(single) => format!("reversed, while that of line {single} has one direction"),
            None => continue,
        };
        let cause = format!(
            "this is the edge of line {first} {fault}; list it once, with the weight that it has in all"
        );
        return Err(Error::doubt(*line, cause, Setting::Pattern));
    }
    if let Some(group) = repeated.clone().next() {
        let text = "each edge is listed in both directions, and counts once";
        context.note(weights[group[1]].0, text);
    }
    Ok(groups.map(|group| group[0]).collect())
}
