//! graph6 and sparse6, from McKay's nauty: a graph on each line, with six bits in each character.
//!
//! Both start with the number of vertices. graph6 then has a bit for each pair of vertices, and
//! sparse6, which is marked by a colon, has a short code for each edge.

use std::iter::from_fn;

use super::listing::Listing;
use crate::context::Context;
use crate::error::quote;
use crate::lines::data_lines;
use crate::{Error, Format, Reader, Setting};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
/// The character that holds six zeros, and that which holds six ones.
const ZEROS: u8 = b'?';
const ONES: u8 = b'~';

/// A word can have the right length by chance, as `Dog` has. But then digits or spaces follow.
pub(crate) fn is_nauty(text: &str, settings: &Reader) -> bool {
    const OPENING: usize = 8;
    let mut opening = data_lines(text).take(OPENING).map(|(_, line)| line);
    let first = opening.clone().next().unwrap_or_default();
    let is_coded = |line: &str| Bits::new(split_mark(line).1).is_ok();
    let is_whole = || match split_mark(first) {
        ("", code) => Bits::new(code).is_ok_and(|mut bits| {
            (bits.vertices()).is_ok_and(|count| bits.check_triangle(count).is_ok())
        }),
        (_, code) => !code.is_empty(),
    };
    match settings.format.or(settings.named_format) {
        Some(Format::Graph6) => true,
        _ if HEADERS.iter().any(|header| first.starts_with(header)) => true,
        Some(Format::Edges) => false,
        _ => is_whole() && opening.all(is_coded),
    }
}

/// The lines that hold a graph, with their numbers.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(|line| {
        let line = line.trim_ascii();
        (HEADERS.iter().find_map(|header| line.strip_prefix(header))).unwrap_or(line)
    }));
    lines.filter(|(_, line)| !line.is_empty())
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<Listing, Error> {
    let used = (context.settings.format == Some(Format::Graph6)).then_some(Setting::Format);
    context.check_settings("graph6 or sparse6", used.as_slice())?;
    let mut lines = lines(text);
    match (lines.next(), lines.count()) {
        (Some((at, line)), 0) => graph(line, context).map_err(|error| error.at(at)),
        (None, _) => Err(Error::invalid("the file holds no graph")),
        (_, more) => Err(Error::invalid(format!(
            "the file holds {} graphs, but here one is expected",
            more + 1
        ))),
    }
}

fn graph(line: &str, context: &mut Context) -> Result<Listing, Error> {
    const BYTES_PER_EDGE: u64 = 64;
    let (mark, code) = split_mark(line);
    let other = match mark {
        "&" => "digraph6, which has directed edges; convert it with nauty's `underlyingg`",
        ";" => "incremental sparse6; convert it with nauty's `copyg -s`",
        _ => "",
    };
    if !other.is_empty() {
        return Err(Error::invalid(format!("this is {other}")));
    }
    let mut bits = Bits::new(code)?;
    let count = bits.vertices()?;
    context.check_shape(&[count])?;
    let mut pairs = Vec::new();
    let mut add = |edge| {
        pairs.push(edge);
        context.budget.spend(BYTES_PER_EDGE)
    };
    if mark == ":" {
        bits.sparse_edges(count).try_for_each(add)?;
        // Only the filling of the last character may lead past the vertices.
        if bits.left() >= 6 {
            let cause = format!("this line of sparse6 goes on beyond its {count} vertices");
            return Err(Error::invalid(cause));
        }
    } else {
        bits.check_triangle(count)?;
        let all = (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
        (all.filter(|_| bits.take(1) == Some(1))).try_for_each(&mut add)?;
    }
    Ok(Listing {
        count,
        pairs,
        ..Listing::default()
    })
}

fn split_mark(line: &str) -> (&str, &str) {
    line.split_at(line.starts_with([':', ';', '&']).into())
}

/// The bits of a line, from the highest of its first character.
#[derive(Clone, Copy)]
struct Bits<'a> {
    code: &'a [u8],
    taken: usize,
}

impl<'a> Bits<'a> {
    fn new(code: &'a str) -> Result<Self, Error> {
        let is_foreign = |c| !(ZEROS.into()..=ONES.into()).contains(&c);
        if let Some(foreign) = code.matches(is_foreign).next() {
            let (foreign, code) = (quote(foreign), quote(code));
            let cause = format!("graph6 and sparse6 have no {foreign}, as in {code}");
            return Err(Error::invalid(cause));
        }
        let code = code.as_bytes();
        Ok(Self { code, taken: 0 })
    }

    fn left(&self) -> usize {
        6 * self.code.len() - self.taken
    }

    fn take(&mut self, width: usize) -> Option<usize> {
        let places = self.taken..self.taken + width;
        self.taken += (width <= self.left()).then_some(width)?;
        let bit = |at: usize| usize::from((self.code[at / 6] - ZEROS) >> (5 - at % 6) & 1);
        Some(places.fold(0, |value, at| value << 1 | bit(at)))
    }

    /// The number of vertices. Each `~` before it, up to two, announces a longer one.
    fn vertices(&mut self) -> Result<usize, Error> {
        let marks = self.code.iter().take(2).take_while(|&&c| c == ONES).count();
        self.take(6 * marks);
        let cut_short = || Error::invalid("the line ends within the number of vertices");
        self.take([6, 18, 36][marks]).ok_or_else(cut_short)
    }

    /// Checks that what is left is a bit for each pair, and zeros to fill the last character.
    fn check_triangle(mut self, count: usize) -> Result<(), Error> {
        let pairs = count.saturating_mul(count.saturating_sub(1)) / 2;
        let (needed, found) = (pairs.div_ceil(6), self.left() / 6);
        if needed != found {
            return Err(Error::invalid(format!(
                "in graph6, the edges among {count} vertices take {needed} characters, but this \
                 line has {found}"
            )));
        }
        self.taken += pairs;
        match self.take(self.left()) {
            Some(0) => Ok(()),
            _ => Err(Error::invalid(
                "in graph6, the bits after the last pair of vertices must be 0",
            )),
        }
    }

    /// Each step has a bit that moves on to the next vertex, and then either a later vertex to jump
    /// to, or the other end of an edge. A step that is cut short, or leaves the graph, is not taken.
    fn sparse_edges(&mut self, count: usize) -> impl Iterator<Item = (usize, usize)> {
        let width = (usize::BITS - count.saturating_sub(1).leading_zeros()) as usize;
        let mut vertex = 0;
        from_fn(move || {
            loop {
                let mut ahead = *self;
                let (step, other) = (ahead.take(1)?, ahead.take(width)?);
                let next = vertex + step;
                vertex = Some(next.max(other)).filter(|&vertex| vertex < count)?;
                *self = ahead;
                if other <= next {
                    return Some((other, vertex));
                }
            }
        })
    }
}
