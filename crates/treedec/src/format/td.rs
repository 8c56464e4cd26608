//! Decompositions as PACE `.td`.

use std::fmt;

use super::ParseError;
use super::lines::{at_start, lines};
use crate::decomposition::Bag;
use crate::{Graph, TreeDecomposition};

const HEADER: &str = "the header `s td BAGS LARGEST_BAG VERTICES`";

/// Reads a PACE `.td` file, and returns it with the number of vertices that it declares.
///
/// This checks the file against its own header. To check it against a graph, call
/// [`TreeDecomposition::validate`].
///
/// # Errors
/// If the text is malformed or contradicts its header.
pub fn read_td(text: &str) -> Result<(TreeDecomposition, usize), ParseError> {
    let mut body = lines(text, false);
    let mut header = body
        .next()
        .ok_or_else(|| at_start(&format!("{HEADER} is missing")))?;
    if !(header.skip("s") && header.skip("td")) {
        return Err(header.expected(HEADER));
    }
    let bag_count = header.count("bags", Graph::MAX_EDGES)?;
    let declared_size = header.count("vertices in the largest bag", Graph::MAX_VERTICES)?;
    let vertex_count = header.count("vertices", Graph::MAX_VERTICES)?;
    header.finish()?;

    // Nothing is allocated on the header's word: the bags are collected, then put in order.
    let (mut bags, mut edges) = (Vec::new(), Vec::new());
    for mut line in body {
        if line.skip("b") {
            let number = line.index("bag", bag_count)?;
            let mut bag = Bag::new();
            while !line.is_done() {
                bag.push(line.index("vertex", vertex_count)?);
            }
            bags.push((number, line, bag));
        } else if line.skip("s") {
            return Err(line.error("a second header".to_owned()));
        } else {
            edges.push((line.index("bag", bag_count)?, line.index("bag", bag_count)?));
            line.finish()?;
        }
    }
    bags.sort_by_key(|&(number, ..)| number);
    if let Some([_, (number, line, _)]) = bags.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(line.error(format!("bag {} is defined twice", number + 1)));
    }
    if let Some(missing) =
        (0..bag_count).find(|&number| bags.get(number).is_none_or(|bag| bag.0 != number))
    {
        return Err(header.error(format!(
            "the header declares {bag_count} bags, but bag {} is missing",
            missing + 1
        )));
    }
    let found = TreeDecomposition {
        bags: bags.into_iter().map(|(.., bag)| bag).collect(),
        edges,
    };
    let size = found.largest_bag();
    if size != declared_size {
        return Err(header.error(format!(
            "the header declares {declared_size} vertices in the largest bag, but it has {size}"
        )));
    }
    Ok((found, vertex_count))
}

/// Writes a decomposition of a graph with `vertex_count` vertices as PACE `.td`.
pub fn write_td(decomposition: &TreeDecomposition, vertex_count: usize) -> String {
    let text = fmt::from_fn(|out| {
        let (bags, size) = (decomposition.bag_count(), decomposition.largest_bag());
        writeln!(out, "s td {bags} {size} {vertex_count}")?;
        for (number, bag) in (1usize..).zip(decomposition.bags()) {
            write!(out, "b {number}")?;
            bag.iter()
                .try_for_each(|vertex| write!(out, " {}", vertex.saturating_add(1)))?;
            writeln!(out)?;
        }
        let mut edges = decomposition.edges().iter();
        edges
            .try_for_each(|(a, b)| writeln!(out, "{} {}", a.saturating_add(1), b.saturating_add(1)))
    });
    text.to_string()
}
