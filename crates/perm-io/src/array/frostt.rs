//! FROSTT `.tns`: on each line the indices of an entry, usually counted from 1, and then its value.

use perm_core::Tensor;
use smallvec::SmallVec;

use super::position::{Position, parse_index};
use super::words::unquoted;
use super::{claims, printed};
use crate::context::Context;
use crate::error::quote;
use crate::headings::{ShortHeading, unnamed_columns};
use crate::limits::{MAX_AXIS, MAX_DEPTH};
use crate::lines::{data_lines, is_comment};
use crate::{Error, comments, number};

/// The first rows, which show whether there is an index column.
const SAMPLE: usize = 64;

type Line<'a> = (usize, &'a str);

/// How the fields of an entry are to be taken.
#[derive(Clone, Copy)]
struct Columns {
    /// Row names, which come before the indices.
    labels: usize,
    first_index: usize,
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    comments::note(comments::among_fields(text), context)?;
    if printed::is_printed(text) {
        return printed::read(text, context);
    }
    let mut lines = data_lines(text).peekable();
    let (mut header, mut stated) = (None, None);
    while let Some((at, line)) = lines.next_if(|(_, line)| is_heading(line)) {
        if line.contains("Matrix of class")
            && !line.contains("gCMatrix")
            && !line.contains("gTMatrix")
        {
            let cause = format!("{} may list only a part of its entries", quote(line));
            return Err(Error::invalid(cause).at(at));
        }
        context.note_skipped(at, "the heading", line);
        (header, stated) = (Some((at, line)), stated.or(claims::stated_shape(line)));
    }
    let declared = declared_shape(lines.clone())?;
    let lines = lines.skip(if declared.is_some() { 2 } else { 0 });
    let columns = Columns {
        labels: label_columns(header, lines.clone(), context)?,
        first_index: usize::from(!context.settings.zero_based),
    };
    let shape = match declared.or(stated.map(Vec::from)) {
        Some(shape) => shape,
        None => smallest_shape(lines.clone(), columns)?,
    };
    if let Some((first_line, _)) = lines.clone().next() {
        check_marked_lines(text, first_line, columns.labels + shape.len() + 1)?;
    }
    context.collect_lines(&shape, lines, |line| split_entry(line, columns, &shape))
}

/// The number of index columns that pandas or R has written before the entries.
fn label_columns<'a>(
    header: Option<Line>,
    rows: impl Iterator<Item = Line<'a>>,
    context: &mut Context,
) -> Result<usize, Error> {
    let sample: Vec<Line> = rows.take(SAMPLE).collect();
    let column: Vec<&str> = sample
        .iter()
        .filter_map(|(_, line)| fields(line).next())
        .collect();
    let (Some(&(at, first)), Some(label)) = (sample.first(), column.first()) else {
        return Ok(0);
    };
    let (line, text) = header.unwrap_or_default();
    let names: Vec<&str> = fields(text).take(MAX_DEPTH + 2).collect();
    let width = fields(first).count();
    let labels = match context.settings.labels {
        Some(labels) => labels.into(),
        None if names.len() == width => unnamed_columns(&names),
        // `i j k` names the axes and leaves out the values.
        None if names.len() + 1 == width && width > 3 && !text.ends_with(['k', 'z']) => {
            let is_set_out = first.starts_with('"') && !first.ends_with('"');
            let heading = ShortHeading {
                line,
                names: &names,
                is_set_out,
                column: &column,
                fits_whole: true,
            };
            heading.has_row_names()?.into()
        }
        None => 0,
    };
    if labels > 0 {
        context.note_labels(at, label);
    }
    Ok(labels)
}

/// Refuses a comment that has the fields of an entry, such as `#NV 1 5`.
fn check_marked_lines(text: &str, first_line: usize, width: usize) -> Result<(), Error> {
    for (at, comment) in comments::among_fields(text).filter(|(_, comment)| is_comment(comment)) {
        let mut cells = comment
            .split([' ', '\t', ',', ';'])
            .filter(|cell| !cell.is_empty());
        if cells
            .next()
            .is_some_and(|first| comments::may_be_data(first, at < first_line))
            && cells.clone().count() + 1 == width
            && cells.all(number::is_number)
        {
            return Err(comments::doubtful(at, comment));
        }
    }
    Ok(())
}

/// A line of mostly words. An entry with one faulty field is not that.
pub(super) fn is_heading(line: &str) -> bool {
    let is_word = |field: &&str| {
        let word = field.trim_start_matches('"');
        word.starts_with(char::is_alphabetic) && !number::is_missing(word)
    };
    2 * fields(line).filter(is_word).count() > fields(line).count()
}

/// Commas separate only where white space does not, since they may be decimal commas.
pub(super) fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    let first = line.split_ascii_whitespace().next().unwrap_or("");
    let delimiter = [';', ',']
        .into_iter()
        .find(|&c| first.contains(c))
        .unwrap_or(' ');
    crate::lines::fields(line)
        .flat_map(move |field| field.split_terminator(delimiter))
        .map(unquoted)
}

fn split_entry<'a>(
    line: &'a str,
    Columns {
        labels,
        first_index,
    }: Columns,
    shape: &[usize],
) -> Result<(Position, &'a str), Error> {
    let words: SmallVec<[&str; 8]> = fields(line).skip(labels).take(MAX_DEPTH + 2).collect();
    match words.split_last() {
        Some((value, indices)) if indices.len() == shape.len() => {
            let index = |(word, &length): (&&str, _)| parse_index(word, first_index, length);
            let position: Result<_, _> = indices.iter().zip(shape).map(index).collect();
            Ok((position?, value))
        }
        _ => Err(Error::invalid(format!(
            "expected {} indices and a value, but found {} fields",
            shape.len(),
            fields(line).skip(labels).count()
        ))),
    }
}

/// The shape in the extended form, which opens with `axes [entries]` and then the axes' lengths.
fn declared_shape<'a>(
    mut lines: impl Iterator<Item = Line<'a>>,
) -> Result<Option<Vec<usize>>, Error> {
    let mut counts = || {
        let (at, line) = lines.next()?;
        let counts = fields(line).map(|field| field.parse().ok());
        Some((at, counts.collect::<Option<Vec<usize>>>()?))
    };
    let (Some((at, opening)), Some((_, shape))) = (counts(), counts()) else {
        return Ok(None);
    };
    if opening.len() > 2 || opening.first() != Some(&shape.len()) {
        return Ok(None);
    }
    check_axes(shape.len()).map_err(|error| error.at(at))?;
    match (opening.get(1), lines.count()) {
        (Some(&promised), found) if promised != found => Err(Error::invalid(format!(
            "{promised} entries are promised, but {found} follow"
        ))
        .at(at)),
        _ => Ok(Some(shape)),
    }
}

/// Each axis is as long as its largest index.
fn smallest_shape<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    columns: Columns,
) -> Result<Vec<usize>, Error> {
    let (at, first) = lines
        .clone()
        .next()
        .ok_or_else(|| Error::invalid("the file holds no entries"))?;
    let axes = fields(first).count().saturating_sub(columns.labels + 1);
    check_axes(axes).map_err(|error| error.at(at))?;
    let unbounded = vec![usize::MAX; axes];
    let mut shape = vec![0; axes];
    for (at, line) in lines {
        let (position, _) = split_entry(line, columns, &unbounded).map_err(|error| error.at(at))?;
        for (length, index) in shape.iter_mut().zip(position) {
            if index >= MAX_AXIS {
                return Err(
                    Error::limit(format!("an index is beyond the limit of {MAX_AXIS}")).at(at),
                );
            }
            *length = (index + 1).max(*length);
        }
    }
    Ok(shape)
}

fn check_axes(axes: usize) -> Result<(), Error> {
    match axes {
        0 | 1 => Err(Error::invalid(
            "an entry needs at least two indices and a value",
        )),
        2..=MAX_DEPTH => Ok(()),
        _ => Err(Error::limit(format!(
            "{axes} axes are beyond the limit of {MAX_DEPTH}"
        ))),
    }
}
