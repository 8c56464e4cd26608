//! Delimited text. The first rows decide the layout, one pass counts the rows and finds the
//! decimal mark, and another reads the entries.

mod cells;
mod diagnosis;
mod display;
mod doubts;
mod formulas;
mod layout;
mod margins;
mod marked;
pub(crate) mod marks;
mod names;
mod rows;
mod top;
mod wrapped;

use perm_core::{Number, Tensor};

use super::position::describe;
use super::{claims, coordinates};
use crate::context::Context;
use crate::error::quote;
use crate::{DecimalMark, Error, Reader, Setting, comments, number};
use cells::{Class, Line, SAMPLE};
use layout::Layout;
use marks::Evidence;
use rows::{Body, Row};

/// The settings that a table has a use for.
const SETTINGS: [Setting; 6] = [
    Setting::Format,
    Setting::Delimiter,
    Setting::DecimalMark,
    Setting::Header,
    Setting::Labels,
    Setting::EmptyAsZero,
];

pub(super) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    read_whole(text, context).map_err(|error| diagnosis::true_cause(text, error))
}

fn read_whole(original: &str, context: &mut Context) -> Result<Tensor, Error> {
    let joined = wrapped::join_blocks(original, &mut context.budget)?;
    let text = joined.as_deref().unwrap_or(original);
    let settings = context.settings;
    let declared = declared_delimiter(text);
    let decimal_comma = settings.decimal_mark == Some(DecimalMark::Comma);
    let known = settings.delimiter.or(declared);
    context.budget.spend(bytes_for_cells(text))?;
    let delimiter = known.unwrap_or_else(|| cells::detect_delimiter(text, decimal_comma));
    let factor = display::common_factor(text)?;
    let footer = footer(original);

    let is_row = |&(at, line): &Line| {
        let is_blank = line
            .chars()
            .all(|c| c == delimiter || c == '"' || c.is_ascii_whitespace());
        let is_directive = (at == 1 && declared.is_some())
            || factor.as_ref().is_some_and(|factor| factor.0 == at)
            || footer.is_some_and(|footer| footer.1 == line);
        !is_directive && (!is_blank || (settings.empty_as_zero && line.contains(delimiter)))
    };
    let row = |line| Row::new(line, delimiter);
    let plain = cells::lines(text, &[]).filter(is_row).take(SAMPLE).map(row);
    let marked_rows = marked::rows(text, delimiter, &Vec::from_iter(plain), context)?;
    // Blocks are joined without their comments.
    let comments = || cells::comments(original, &marked_rows);
    comments::note(comments(), context)?;
    let lines = cells::lines(text, &marked_rows).filter(is_row);
    let sample = Vec::from_iter(lines.clone().take(SAMPLE).map(row));
    let layout = Layout::detect(&sample, context)?;
    if known.is_none() {
        doubts::check_split_numbers(layout.body.rows, delimiter, context)?;
    }
    let lines = lines.skip_while(|&(at, _)| at < layout.first_line);
    let (rows, last_rows) = (lines.clone()).fold((0, [(0, ""); 2]), |(rows, [_, it]), line| {
        (rows + 1, [it, line])
    });
    let (shape, last_rows) = ([rows, layout.columns()], last_rows.map(row));
    margins::check(&layout, &last_rows, None)?;
    if settings.format.is_none() && !layout.are_words {
        let entries = lines.clone().map(|line| layout.entries_of(&row(line)));
        coordinates::check(layout.names(), entries, shape, layout.first_line, context)?;
    }
    context.check_settings("a table", &SETTINGS)?;
    let detected = || detect_mark(lines.clone(), delimiter, layout.first_column());
    let table = Table {
        delimiter,
        layout: &layout,
        settings,
        mark: settings.decimal_mark.map_or_else(detected, Ok)?,
        factor: factor.as_ref().map(|(_, factor)| factor),
        is_sparse: (layout.titles.iter()).any(|title| title.text.contains("Matrix of class")),
    };
    let tensor = table.entries(lines, shape, context)?;
    let titles = layout.titles.iter().map(|title| (title.line, title.text));
    for (at, title) in titles.chain(footer) {
        claims::check_title(at, title, shape)?;
    }
    comments().try_for_each(|(at, comment)| claims::check_comment(at, comment, shape))?;
    margins::check(&layout, &last_rows, Some(&tensor))?;
    doubts::check_gaps(text, delimiter, &layout, shape, context)?;
    doubts::check_names(&layout, shape, settings)?;
    names::check(&layout, table.mark, shape, context)?;
    Ok(tensor)
}

/// Each byte of a line may become a cell, in the sample and in the row being read.
fn bytes_for_cells(text: &str) -> u64 {
    let sample = cells::lines(text, &[]).take(SAMPLE);
    let sample: usize = sample.map(|(_, line)| line.len()).sum();
    let longest = text.lines().map(str::len).max().unwrap_or(0);
    (size_of::<&str>() * (sample + 3 * longest)) as u64
}

/// The last line, if pandas gives the shape in it.
fn footer(text: &str) -> Option<Line<'_>> {
    let lines = text.trim_ascii_end().lines();
    let last = lines.clone().next_back()?;
    (last.starts_with('[') && claims::stated_shape(last).is_some()).then(|| (lines.count(), last))
}

/// Excel's first line `sep=;`.
fn declared_delimiter(text: &str) -> Option<char> {
    let first = text.lines().next()?.trim_matches('"');
    first.strip_prefix("sep=")?.parse().ok()
}

fn detect_mark<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    delimiter: char,
    first_column: usize,
) -> Result<DecimalMark, Error> {
    let telltale = if delimiter == ',' { '"' } else { ',' };
    if !matches!(delimiter, ';' | '\t') && !lines.clone().any(|it| it.1.contains(telltale)) {
        return Ok(DecimalMark::Point);
    }
    let (mut evidence, mut cells) = (Evidence::default(), Vec::new());
    for (at, line) in lines {
        cells::split(line, delimiter, &mut cells);
        (cells.iter().skip(first_column)).for_each(|cell| evidence.add(at, cell));
    }
    evidence.verdict(delimiter)
}

struct Table<'t> {
    delimiter: char,
    layout: &'t Layout<'t>,
    mark: DecimalMark,
    factor: Option<&'t Number>,
    settings: &'t Reader,
    /// Whether a dot is a zero, as where R prints a sparse matrix.
    is_sparse: bool,
}

impl Table<'_> {
    fn entries<'a>(
        &self,
        mut lines: impl Iterator<Item = Line<'a>>,
        shape: [usize; 2],
        context: &mut Context,
    ) -> Result<Tensor, Error> {
        context.check_shape(&shape)?;
        let (gaps, mut cells) = (context.gaps, Vec::new());
        let (mut line, mut rows, mut column) = (0, 0, shape[1]);
        context.collect(&shape, || {
            while column == shape[1] {
                let Some((at, text)) = lines.next() else {
                    return Ok(None);
                };
                cells::split(text, self.delimiter, &mut cells);
                self.check_row(at, rows, &cells)?;
                (line, rows, column) = (at, rows + 1, 0);
            }
            let position = [rows - 1, column];
            let value = self.value(cells[self.layout.first_column() + column], position);
            let place = |error: Error| error.within(describe(&position)).at(line);
            let value = gaps.resolve(&position, value).map_err(place)?;
            column += 1;
            Ok(Some((position, value)))
        })
    }

    fn check_row(&self, line: usize, row: usize, cells: &[&str]) -> Result<(), Error> {
        let (layout, Body { margin, width, .. }) = (self.layout, self.layout.body);
        let is_number = |cell: &&str| cells::classify(cell) == Class::Number;
        let found = cells::trimmed(cells).len();
        let has_margin = cells.iter().take(margin).all(|cell| cell.is_empty());
        if cells.len() < width || found > width || !has_margin {
            if !cells.iter().any(is_number) {
                let found = quote(&cells.join(" "));
                let cause = format!("{found} is not a row of numbers; start a comment with #");
                return Err(Error::invalid(cause).at(line));
            }
            let (found, width) = (found.saturating_sub(margin), width.saturating_sub(margin));
            let first = layout.first_line;
            let cause = format!("ragged: this row has {found} cells, but line {first} has {width}");
            // Numbers above longer rows may be their size, or name all but their labels.
            let follows_header = found == width + 1 || (width <= 2 && found > width);
            return Err(
                match row == 1 && follows_header && layout.header.is_none() {
                    true => Error::doubt(line, cause, Setting::Header),
                    false => Error::invalid(cause).at(line),
                },
            );
        }
        let label = cells.get(margin).copied().unwrap_or("");
        if layout.are_words && is_number(&label) {
            let label = quote(label);
            let cause = format!("the first column holds words, but also the number {label}");
            return Err(Error::doubt(line, cause, Setting::Labels));
        }
        margins::check_name(line, label, "row", false)
    }

    fn value(&self, cell: &str, [row, column]: [usize; 2]) -> Result<Number, Error> {
        let (layout, exact) = (self.layout, self.settings.exact);
        if cell.is_empty() && !self.settings.empty_as_zero {
            return Err(Error::invalid("the cell is empty").settled_by(Setting::EmptyAsZero));
        }
        if cell.is_empty() || cell == cells::JULIA_ZERO || (self.is_sparse && cell == ".") {
            return Ok(Number::Integer(0.into()));
        }
        let standard = marks::standardise(cell, self.mark);
        let parsed = match self.factor {
            Some(factor) => display::parse_scaled(&standard, factor, exact),
            None => number::parse(&standard, exact),
        };
        parsed.map_err(|error| {
            if number::is_number(&standard) || error.kind() == crate::ErrorKind::Limit {
                return error;
            }
            let error = number::not_a_number(cell);
            match cells::classify(cell) {
                Class::Number => error.settled_by(Setting::DecimalMark),
                Class::Empty | Class::Unit | Class::Missing => error,
                // To skip these as names would hide the damage.
                _ if number::is_damaged(cell) => error,
                _ if row == 0 && layout.header.is_none() => error.settled_by(Setting::Header),
                _ if column == 0 && layout.labels == 0 => error.settled_by(Setting::Labels),
                _ => error,
            }
        })
    }
}
