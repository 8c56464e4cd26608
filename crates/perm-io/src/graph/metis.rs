//! METIS, also known as Chaco: a line `VERTICES EDGES [FLAGS [WEIGHTS]]`, then a line for each
//! vertex that lists its neighbours. A blank line is a vertex with none.
//!
//! Nothing marks the format, but it says everything twice: the header counts the lines and the
//! numbers, and each edge is listed from both ends. Other files hardly ever do that by chance.

use super::listing::{Listing, Purpose};
use super::weights;
use crate::context::Context;
use crate::error::quote;
use crate::lines::{data_lines, fields, is_comment};
use crate::number::{parse, parse_count, parse_index};
use crate::{Error, ErrorKind, Format, Reader, Setting, comments};

/// The graph, or `None` if the text is in another format.
pub(super) fn read(
    text: &str,
    purpose: Purpose,
    context: &mut Context,
) -> Result<Option<Listing>, Error> {
    let settings = context.settings;
    let is_asked = settings.format == Some(Format::Metis);
    let is_named = is_asked || settings.named_format == Some(Format::Metis);
    let file = match File::open(text) {
        Some(file) if is_asked || file.is_likely(settings) => file,
        None if is_asked => {
            let cause = "METIS starts with the numbers of vertices and edges";
            return Err(Error::invalid(cause).at(data_lines(text).next().map_or(1, |it| it.0)));
        }
        _ => return Ok(None),
    };
    let budget = context.budget;
    let list = match file.listing(purpose.reads_weights(context), context) {
        Err(error) if !is_asked && file.is_table && error.kind() == ErrorKind::Invalid => {
            context.budget = budget;
            return Ok(None);
        }
        result => result.map_err(|error| error.within("as METIS"))?,
    };
    if file.is_pairs && !is_named {
        if file.vertices != file.edges {
            let cause = "this could be METIS or a list of edges";
            return Err(Error::doubt(file.line, cause, Setting::Format));
        }
        let text = "read as METIS, not as a list of edges";
        context.note_assumed(file.line, text, Setting::Format);
    }
    context.check_settings("METIS", is_asked.then_some(Setting::Format).as_slice())?;
    for (at, line) in data_lines(text).take_while(|it| it.0 < file.line) {
        context.note_skipped(at, "the heading", line);
    }
    let is_foreign = |(_, comment): &(usize, &str)| !comment.starts_with('%');
    comments::note(comments::among_fields(text).filter(is_foreign), context)?;
    if file.lead > 0 {
        context.note(file.line, "skipped the sizes or weights of the vertices");
    }
    if file.has_weights && purpose != Purpose::Weighted {
        context.note(file.line, "skipped the weights of the edges");
    }
    Ok(Some(list))
}

/// Whether the text is sound METIS, and could not as well be a table.
pub(super) fn is_certain(text: &str, context: &Context) -> bool {
    let is_named = context.settings.named_format == Some(Format::Metis);
    File::open(text).is_some_and(|file| {
        file.is_likely(context.settings)
            && (is_named || !file.is_pairs)
            && (file.listing(false, &mut context.with_notes(&mut Vec::new()))).is_ok()
    })
}

/// The header, and the shape of what follows it.
struct File<'a> {
    text: &'a str,
    line: usize,
    vertices: usize,
    edges: usize,
    /// The numbers that describe a vertex, before its neighbours.
    lead: usize,
    /// Whether a weight follows each neighbour.
    has_weights: bool,
    /// The lines below the header that are not blank, and the fields in them.
    rows: usize,
    numbers: usize,
    /// Whether it could as well be a table or an edge list, perhaps below its size.
    is_table: bool,
    /// Whether every line has two fields.
    is_pairs: bool,
}

impl<'a> File<'a> {
    fn open(text: &'a str) -> Option<Self> {
        let is_heading =
            |line: &str| !line.starts_with(|c: char| c.is_numeric() || "+-.[".contains(c));
        let mut lines = data_lines(text).skip_while(|it| is_heading(it.1));
        let (line, header) = lines.next()?;
        let counts = fields(header).take(5).map(|word| word.parse().ok());
        let counts: Vec<usize> = counts.collect::<Option<_>>()?;
        let (vertices, edges, flags, per_vertex) = match counts[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, flags] => (vertices, edges, flags, 1),
            [vertices, edges, flags, weights] => (vertices, edges, flags, weights.max(1)),
            _ => return None,
        };
        let digits = [flags / 100, flags / 10 % 10, flags % 10];
        let [has_sizes @ 0..=1, is_weighted @ 0..=1, has_weights @ 0..=1] = digits else {
            return None;
        };
        let (mut rows, mut numbers, mut widths) = (0, 0, [usize::MAX, 0]);
        // One row too many settles it, so that a long edge list is not counted in vain.
        for (_, line) in lines.take(vertices.saturating_add(1)) {
            let width = fields(line).count();
            (rows, numbers) = (rows + 1, numbers + width);
            widths = [widths[0].min(width), widths[1].max(width)];
        }
        let is_even = rows == 0 || widths[0] == widths[1];
        let is_sized = counts.len() == 2 && [edges, edges.saturating_mul(2)].contains(&rows);
        Some(Self {
            text,
            line,
            vertices,
            edges,
            lead: (is_weighted * per_vertex).saturating_add(has_sizes),
            has_weights: has_weights == 1,
            rows,
            numbers,
            is_table: is_even && (rows == 0 || widths[0] == counts.len() || is_sized),
            is_pairs: is_even && counts.len() == 2 && widths[0] == 2,
        })
    }

    /// Whether the counts suggest METIS, and the caller has not said otherwise where that is open.
    fn is_likely(&self, settings: &Reader) -> bool {
        let format = settings.format.or(settings.named_format);
        let listed = self
            .edges
            .saturating_mul(2 << usize::from(self.has_weights));
        let promised = listed.saturating_add(self.vertices.saturating_mul(self.lead));
        let is_overruled = settings.header.is_some() || format == Some(Format::Edges);
        if self.numbers == promised && self.edges > 0 && self.rows <= self.vertices {
            return !(self.is_pairs && is_overruled);
        }
        let is_whole = |(_, line)| fields(line).all(|word| word.parse::<u64>().is_ok());
        match format {
            _ if is_overruled || (self.is_table && self.rows > 0) => false,
            Some(Format::Metis) => self.rows > 0 || self.edges == 0,
            _ => {
                self.rows > 0
                    && self.rows == self.vertices
                    && data_lines(self.text)
                        .skip_while(|it| it.0 <= self.line)
                        .all(is_whole)
            }
        }
    }

    /// The line of each vertex. Where every vertex has a filled one, blank lines are mere spacing.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let is_spaced = self.rows == self.vertices;
        let lines = (1..).zip(self.text.lines().map(str::trim_ascii));
        (lines.skip(self.line))
            .filter(move |(_, line)| !(is_comment(line) || (is_spaced && line.is_empty())))
    }

    fn listing(&self, reads_weights: bool, context: &mut Context) -> Result<Listing, Error> {
        const BYTES_PER_NUMBER: u64 = 96;
        context
            .budget
            .spend(BYTES_PER_NUMBER * self.numbers as u64)?;
        context.check_shape(&[self.vertices])?;
        // Each edge as its ends, the end that lists it, the line and the weight.
        let mut halves = Vec::new();
        for (vertex, (at, line)) in self.lines().enumerate().filter(|it| !it.1.1.is_empty()) {
            let half = |(other, weight): (usize, &'a str)| {
                ((vertex.min(other), vertex.max(other)), vertex, at, weight)
            };
            let neighbours = self
                .neighbours(vertex, line)
                .map_err(|error| error.at(at))?;
            halves.extend(neighbours.into_iter().map(half));
        }
        halves.sort_unstable();
        let mut list = Listing {
            count: self.vertices,
            ..Listing::default()
        };
        let exact = context.settings.exact;
        let value =
            |word, at| parse(word, exact).map_err(|error| error.within("the weight").at(at));
        for edge in halves.chunk_by(|a, b| a.0 == b.0) {
            let (ends @ (low, high), from, at, weight) = edge[0];
            let fault = match edge {
                [_] => "does not list it in turn",
                [_, (_, other, ..)] if *other != from => {
                    let (.., line, mirrored) = edge[1];
                    if !self.has_weights
                        || weights::are_equal(&value(weight, at)?, &value(mirrored, line)?)
                    {
                        list.pairs.push(ends);
                        if reads_weights && self.has_weights {
                            weights::push(&mut list.weights, at, value(weight, at)?, context)?;
                        }
                        continue;
                    }
                    "gives the edge another weight"
                }
                _ => "shares more than one edge with it",
            };
            let (from, to) = (from + 1, low + high - from + 1);
            let cause = format!("vertex {from} lists vertex {to}, which {fault}");
            return Err(Error::invalid(cause).at(at));
        }
        if list.pairs.len() != self.edges {
            let (declared, found) = (self.edges, list.pairs.len());
            let cause = format!("the header declares {declared} edges, but there are {found}");
            return Err(Error::invalid(cause).at(self.line));
        }
        Ok(list)
    }

    /// The neighbours on a vertex's line, each with its weight.
    fn neighbours(&self, vertex: usize, line: &'a str) -> Result<Vec<(usize, &'a str)>, Error> {
        if vertex >= self.vertices {
            let (line, count) = (quote(line), self.vertices);
            let cause = format!("{line} follows the lines of all {count} vertices");
            return Err(Error::invalid(cause));
        }
        let lacks = |what| Error::invalid(format!("the line ends where {what} is expected"));
        let (mut words, mut found) = (fields(line), Vec::new());
        for _ in 0..self.lead {
            let what = "the size or weight of the vertex";
            parse_count(words.next().ok_or_else(|| lacks(what))?, what)?;
        }
        while let Some(word) = words.next() {
            let other = parse_index(word, "the neighbour", 1, self.vertices)?;
            if other == vertex {
                return Err(Error::invalid(format!("vertex {word} lists itself")));
            }
            let weight = if self.has_weights {
                words.next()
            } else {
                Some("")
            };
            found.push((other, weight.ok_or_else(|| lacks("an edge's weight"))?));
        }
        Ok(found)
    }
}
