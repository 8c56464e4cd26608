//! From the ends of edges, as a file writes them, to vertices that count from 0.

use std::borrow::Cow;
use std::collections::HashMap;

use treedec::Graph;

use super::listing::{Listing, Purpose};
use super::rows::is_numeral;
use crate::context::Context;
use crate::error::{UNDECODED, quote};
use crate::headings::names_two_ends;
use crate::{Error, Setting, number};

/// Ids up to this are kept, however few of them are used.
const SMALL_ID: usize = 100;
/// Larger ids are kept if at least one in this many is used.
const SPARSENESS: usize = 4;
/// A name in the table of names and in the result, besides its text.
const BYTES_PER_NAME: u64 = 160;

#[derive(Clone, Copy)]
pub(super) struct Edge<'a> {
    pub(super) line: usize,
    pub(super) ends: [&'a str; 2],
}

/// `declared` is the number of vertices in the header.
pub(super) fn build<'a>(
    edges: impl Iterator<Item = Result<Edge<'a>, Error>> + Clone,
    declared: Option<usize>,
    purpose: Purpose,
    context: &mut Context,
) -> Result<Listing, Error> {
    let mut pairs = Vec::new();
    let mut zero = None;
    for edge in edges.clone() {
        let Edge { line, ends } = edge?;
        // A float array writes vertex 1 as `1.000e+00`.
        let cause = |end| format!("a vertex must be a whole number, not {}", quote(end));
        let id = |end| match is_numeral(end) {
            true => number::parse_count(end, "a vertex"),
            false => Err(Error::invalid(cause(end))),
        };
        match (id(ends[0]), id(ends[1])) {
            (Ok(a), Ok(b)) => {
                zero = zero.or((a == 0 || b == 0).then_some(line));
                pairs.push((a, b));
            }
            _ if purpose != Purpose::Numbered => return renumbered(edges, declared, context),
            (Err(error), _) | (_, Err(error)) => return Err(error.at(line)),
        }
    }
    let largest = pairs.iter().map(|&(a, b)| a.max(b)).max().unwrap_or(0);
    if purpose != Purpose::Numbered && declared.is_none() && is_sparse(&pairs, largest) {
        drop(pairs);
        return renumbered(edges, None, context);
    }
    let first = usize::from(!context.settings.zero_based);
    if let Some(line) = zero.filter(|_| first == 1) {
        let cause = "there is a vertex 0, but vertices count from 1";
        return Err(Error::doubt(line, cause, Setting::ZeroBased));
    }
    let count = declared.unwrap_or(largest.saturating_add(1 - first));
    if count > Graph::MAX_VERTICES {
        return Err(Error::limit(format!(
            "a vertex number is above the limit of {}",
            Graph::MAX_VERTICES
        )));
    }
    Ok(Listing {
        count,
        pairs: Vec::from_iter(pairs.into_iter().map(|(a, b)| (a - first, b - first))),
        ..Listing::default()
    })
}

/// For each of so many vertices, whether it is in an edge.
pub(super) fn used(pairs: &[(usize, usize)], count: usize) -> Vec<bool> {
    let mut is_used = vec![false; count];
    for &(a, b) in pairs {
        (is_used[a], is_used[b]) = (true, true);
    }
    is_used
}

fn is_sparse(pairs: &[(usize, usize)], largest: usize) -> bool {
    let distinct = || used(pairs, largest + 1).iter().filter(|&&it| it).count();
    largest > SMALL_ID
        && (largest > SPARSENESS * 2 * pairs.len() || largest > SPARSENESS * distinct())
}

/// What is known of a vertex while the edges are read.
struct Seen {
    index: usize,
    line: usize,
    degree: usize,
}

/// Numbers the vertices in the order of their ids and then of their names, so that the order of
/// the edges does not matter.
fn renumbered<'a>(
    edges: impl Iterator<Item = Result<Edge<'a>, Error>>,
    declared: Option<usize>,
    context: &mut Context,
) -> Result<Listing, Error> {
    let (mut seen, mut pairs) = (HashMap::<Cow<str>, Seen>::new(), Vec::new());
    let (mut numbered_edges, mut first) = (0, None);
    for edge in edges {
        let edge @ Edge { line, ends } = edge?;
        if first.is_some() && names_two_ends(ends[0], ends[1]) && ends[0] != "source" {
            return Err(Error::invalid("a header is repeated among the edges").at(line));
        }
        first.get_or_insert(edge);
        numbered_edges += usize::from(ends.into_iter().all(is_numeral));
        let mut index = |end: &'a str| {
            let (name, index) = (name_of(end).map_err(|error| error.at(line))?, seen.len());
            let bytes = BYTES_PER_NAME + 2 * name.len() as u64;
            let vertex = seen.entry(name).or_insert(Seen {
                index,
                line,
                degree: 0,
            });
            vertex.degree += 1;
            context
                .budget
                .spend(if vertex.degree == 1 { bytes } else { 0 })?;
            Ok::<_, Error>(vertex.index)
        };
        pairs.push((index(ends[0])?, index(ends[1])?));
    }
    let mut vertices: Vec<(Cow<str>, Seen)> = seen.into_iter().collect();
    vertices.sort_by_cached_key(|(name, _)| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_owned(), name.len(), name[stem.len()..].to_owned())
    });
    let is_stray = |(name, vertex): &&(Cow<str>, Seen)| vertex.degree == 1 && !is_numeral(name);
    if let Some((name, vertex)) = vertices
        .iter()
        .find(is_stray)
        .filter(|_| 2 * numbered_edges >= pairs.len())
    {
        let cause = format!(
            "{} is a lone word among numbered vertices; remove it, or give it a number",
            quote(name)
        );
        return Err(Error::invalid(cause).at(vertex.line));
    }
    let line = first.map_or(1, |first| first.line);
    let is_apart = vertices
        .iter()
        .all(|(_, vertex)| vertex.index > 1 || vertex.degree == 1);
    let are_numbers = first.is_some_and(|first| first.ends == ["0", "1"]);
    if are_numbers && is_apart && context.settings.header.is_none() {
        let cause = "the first row may be an edge, or the numbers of the columns";
        return Err(Error::doubt(line, cause, Setting::Header));
    }
    if let Some(declared) = declared.filter(|&declared| declared != vertices.len()) {
        let cause = format!(
            "the header declares {declared} vertices, but {} are named",
            vertices.len()
        );
        return Err(Error::invalid(cause).at(line));
    }
    let mut places = vec![0; vertices.len()];
    for (place, (_, vertex)) in vertices.iter().enumerate() {
        places[vertex.index] = place;
    }
    context.note(
        line,
        format_args!("the vertices are renumbered from 1 to {}", places.len()),
    );
    let names = vertices
        .into_iter()
        .map(|(name, _)| name.into_owned())
        .collect();
    Ok(Listing {
        count: places.len(),
        pairs: Vec::from_iter(pairs.into_iter().map(|(a, b)| (places[a], places[b]))),
        names: Some(names),
        ..Listing::default()
    })
}

/// The name of a vertex. An id has one name, however it is written.
fn name_of(end: &str) -> Result<Cow<'_, str>, Error> {
    let is_digits = end.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits && !end.starts_with('0') {
        return Ok(end.into());
    }
    let unfit = |what| {
        Err(Error::invalid(format!(
            "{} is {what}, not a vertex",
            quote(end)
        )))
    };
    // Without a point or a sign, the likes of `12e45` are more likely to be hexadecimal.
    if is_digits || (is_numeral(end) && !end.bytes().all(|byte| byte.is_ascii_alphanumeric())) {
        return match number::to_integer(number::parse(end, true)?).filter(|_| !end.starts_with('-'))
        {
            Some(id) => Ok(id.to_string().into()),
            None => unfit("a negative number or a fraction"),
        };
    }
    // Names that differ only in bytes that did not decode would become one.
    if end.contains(UNDECODED) {
        return unfit("damaged");
    }
    if number::is_missing(end) {
        return unfit("a missing value");
    }
    let is_balanced =
        |[open, close]: [char; 2]| end.matches(open).count() == end.matches(close).count();
    let is_name = end.contains(|c: char| c.is_alphanumeric() || !c.is_ascii())
        && !end.ends_with(':')
        && !end.contains(|c: char| c.is_control() || "<>=".contains(c))
        && !end
            .chars()
            .all(|c| c.is_ascii_digit() || c == ' ' || c == ',')
        && [['(', ')'], ['[', ']'], ['{', '}']]
            .into_iter()
            .all(is_balanced);
    if is_name {
        Ok(end.into())
    } else {
        unfit("other syntax than an edge list's")
    }
}
