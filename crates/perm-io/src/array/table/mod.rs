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
mod top;
mod wrapped;

use perm_core::{Number, Tensor};

use super::{claims, coordinates, describe};
use crate::context::Context;
use crate::error::quote;
use crate::roads::Gaps;
use crate::{DecimalMark, Error, Setting, comments, number};
use cells::{Class, Line, SAMPLE};
use layout::{Labels, Layout, Row};
use marks::Evidence;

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
    let plain = sample(cells::lines(text, &[]).filter(is_row), delimiter);
    let marked_rows = marked::rows(text, delimiter, &plain, context)?;
    drop(plain);
    // Blocks are joined without their comments.
    let comments = || cells::comments(original, &marked_rows);
    comments::note(comments(), context)?;
    let lines = cells::lines(text, &marked_rows).filter(is_row);
    let sample = sample(lines.clone(), delimiter);
    let layout = Layout::detect(&sample, context)?;
    if known.is_none() {
        doubts::check_split_numbers(layout.body, delimiter, context)?;
    }
    let lines = lines.skip_while(|&(at, _)| at < layout.first_line);
    let (rows, last_rows) = lines
        .clone()
        .fold((0, [(0, ""); 2]), |(rows, [_, last]), line| {
            (rows + 1, [last, line])
        });
    let shape = [rows, layout.width.saturating_sub(layout.first_column())];
    let last_names = margins::last_names(&layout, last_rows.map(|line| Row::new(line, delimiter)))?;
    if settings.format.is_none() && layout.labels != Labels::Words {
        let entries = lines
            .clone()
            .map(|line| layout.entries_of(Row::new(line, delimiter)));
        coordinates::check(layout.names(), entries, shape, layout.first_line, context)?;
    }
    context.check_settings("a table", &SETTINGS)?;
    let mut table = Table {
        delimiter,
        layout: &layout,
        mark: DecimalMark::Point,
        factor: factor.as_ref().map(|(_, factor)| factor),
        exact: settings.exact,
        empty_as_zero: settings.empty_as_zero,
        is_sparse: layout
            .titles
            .iter()
            .any(|title| title.text.contains("Matrix of class")),
        gaps: context.gaps,
    };
    table.mark = match settings.decimal_mark {
        Some(mark) => mark,
        None => table.detect_mark(lines.clone())?,
    };
    let tensor = table.entries(lines, shape, context)?;
    let titles = layout.titles.iter().map(|title| (title.line, title.text));
    for (at, title) in titles.chain(footer) {
        claims::check_title(at, title, shape)?;
    }
    comments().try_for_each(|(at, comment)| claims::check_comment(at, comment, shape))?;
    margins::check_sums(&tensor, last_names)?;
    doubts::check_gaps(text, delimiter, &layout, shape, context)?;
    doubts::check_names(&layout, shape, settings)?;
    names::check(&layout, table.mark, shape, context)?;
    Ok(tensor)
}

/// Each byte of a line may become a cell, in the sample and in the row being read.
fn bytes_for_cells(text: &str) -> u64 {
    let sample: usize = cells::lines(text, &[])
        .take(SAMPLE)
        .map(|(_, line)| line.len())
        .sum();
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
    let mut rest = text
        .lines()
        .next()?
        .trim_matches('"')
        .strip_prefix("sep=")?
        .chars();
    rest.next().filter(|_| rest.next().is_none())
}

fn sample<'a>(lines: impl Iterator<Item = Line<'a>>, delimiter: char) -> Vec<Row<'a>> {
    lines
        .take(SAMPLE)
        .map(|line| Row::new(line, delimiter))
        .collect()
}

struct Table<'t> {
    delimiter: char,
    layout: &'t Layout<'t>,
    mark: DecimalMark,
    factor: Option<&'t Number>,
    exact: bool,
    empty_as_zero: bool,
    /// Whether a dot is a zero, as where R prints a sparse matrix.
    is_sparse: bool,
    gaps: Gaps<'t>,
}

impl Table<'_> {
    fn detect_mark<'a>(
        &self,
        lines: impl Iterator<Item = Line<'a>> + Clone,
    ) -> Result<DecimalMark, Error> {
        let telltale = if self.delimiter == ',' { '"' } else { ',' };
        if !matches!(self.delimiter, ';' | '\t')
            && !lines.clone().any(|(_, line)| line.contains(telltale))
        {
            return Ok(DecimalMark::Point);
        }
        let (mut evidence, mut cells) = (Evidence::default(), Vec::new());
        for (at, line) in lines {
            cells::split(line, self.delimiter, &mut cells);
            for cell in cells.iter().skip(self.layout.first_column()) {
                evidence.add(at, cell);
            }
        }
        evidence.verdict(self.delimiter)
    }

    fn entries<'a>(
        &self,
        mut lines: impl Iterator<Item = Line<'a>>,
        shape: [usize; 2],
        context: &mut Context,
    ) -> Result<Tensor, Error> {
        context.check_shape(&shape)?;
        let mut cells = Vec::new();
        let (mut line, mut rows, mut column) = (0, 0, shape[1]);
        context.collect(&shape, || {
            while column == shape[1] {
                let Some((at, text)) = lines.next() else {
                    return Ok(None);
                };
                cells::split(text, self.delimiter, &mut cells);
                self.check_row(at, rows, &cells)
                    .map_err(|error| error.at(at))?;
                (line, rows, column) = (at, rows + 1, 0);
            }
            let position = [rows - 1, column];
            let value = self.value(cells[self.layout.first_column() + column], position);
            let value = self.gaps.resolve(&position, value);
            column += 1;
            Ok(Some((
                position,
                value.map_err(|error| error.within(describe(&position)).at(line))?,
            )))
        })
    }

    fn check_row(&self, line: usize, row: usize, cells: &[&str]) -> Result<(), Error> {
        let Layout {
            margin,
            width,
            first_line,
            labels,
            ..
        } = *self.layout;
        let found = cells::trimmed(cells).len();
        if cells.len() < width
            || found > width
            || cells.iter().take(margin).any(|cell| !cell.is_empty())
        {
            if !cells
                .iter()
                .any(|cell| cells::classify(cell) == Class::Number)
            {
                let found = quote(&cells.join(" "));
                return Err(Error::invalid(format!(
                    "{found} is not a row of numbers; start a comment with #"
                )));
            }
            let (found, width) = (found.saturating_sub(margin), width.saturating_sub(margin));
            let error = Error::invalid(format!(
                "ragged: this row has {found} cells, but line {first_line} has {width}"
            ));
            // Numbers above longer rows may be their size, or name all but their labels.
            let follows_header = found == width + 1 || (width <= 2 && found > width);
            return Err(
                if row == 1 && follows_header && self.layout.header.is_none() {
                    error.settled_by(Setting::Header)
                } else {
                    error
                },
            );
        }
        let label = cells.get(margin).copied().unwrap_or("");
        if labels == Labels::Words && cells::classify(label) == Class::Number {
            let cause = format!(
                "the first column holds words, but also the number {}",
                quote(label)
            );
            return Err(Error::invalid(cause).settled_by(Setting::Labels));
        }
        margins::check_name(line, label, "row", false)
    }

    fn value(&self, cell: &str, [row, column]: [usize; 2]) -> Result<Number, Error> {
        if cell == cells::JULIA_ZERO || (self.is_sparse && cell == ".") {
            return Ok(Number::Integer(0.into()));
        }
        if cell.is_empty() {
            let error = || Error::invalid("the cell is empty").settled_by(Setting::EmptyAsZero);
            return self
                .empty_as_zero
                .then(|| Number::Integer(0.into()))
                .ok_or_else(error);
        }
        let standard = marks::standardise(cell, self.mark);
        let parsed = match self.factor {
            Some(factor) => display::parse_scaled(&standard, factor, self.exact),
            None => number::parse(&standard, self.exact),
        };
        parsed.map_err(|error| {
            if number::is_number(&standard) || error.kind() == crate::ErrorKind::Limit {
                return error;
            }
            let error = number::not_a_number(cell);
            match cells::classify(cell) {
                Class::Number => error.settled_by(Setting::DecimalMark),
                // To skip these would hide the damage.
                _ if number::is_damaged(cell) => error,
                Class::Word | Class::Misspelt | Class::Formula
                    if row == 0 && self.layout.header.is_none() =>
                {
                    error.settled_by(Setting::Header)
                }
                Class::Word | Class::Misspelt | Class::Formula
                    if column == 0 && self.layout.labels == Labels::None =>
                {
                    error.settled_by(Setting::Labels)
                }
                _ => error,
            }
        })
    }
}
