//! The weights of listed edges: in a column, or among NetworkX's attributes.

use std::ops::Range;

use perm_core::Number;

use super::header::{Columns, is_named_weight};
use super::rows::{Row, is_weight, outside};
use crate::array::marks::{Evidence, standardise};
use crate::array::words::unquoted;
use crate::context::Context;
use crate::error::quote;
use crate::headings::are_alike;
use crate::{Error, Setting, number};

/// The line and the weight of each edge.
pub(super) type Weights = Vec<(usize, Number)>;

pub(super) fn one() -> Number {
    Number::Integer(1.into())
}

/// Appends a weight, within the limit on memory.
pub(super) fn push(
    weights: &mut Weights,
    line: usize,
    weight: Number,
    context: &mut Context,
) -> Result<(), Error> {
    let bytes = size_of::<(usize, Number)>() as u64 + number::footprint(&weight);
    weights.push((line, weight));
    context.budget.spend(bytes)
}

/// Whether they are the same number, even if one is written as a float.
pub(super) fn are_equal(a: &Number, b: &Number) -> bool {
    match a.to_gaussian().zip(b.to_gaussian()) {
        Some((a, b)) => a == b,
        None => a.to_complex() == b.to_complex(),
    }
}

pub(super) fn read<'a>(
    rows: impl Iterator<Item = Row<'a>> + Clone,
    columns: &Columns,
    context: &mut Context,
) -> Result<Weights, Error> {
    let column = find_column(rows.clone(), columns, context)?;
    let cell = |row: &Row<'a>| row.cells.get(column?).copied().filter(|it| !it.is_empty());
    let cells = Vec::from_iter(rows.clone().map(|row| (row.line, cell(&row))));
    let text = rows.clone().next().map_or("", |row| row.text);
    let delimiter = [';', '|', '\t'].into_iter().find(|&it| text.contains(it));
    let mut weights = of_column(cells.into_iter(), delimiter.unwrap_or(' '), context)?;
    let (mut weighted, mut other) = (None, None);
    for (row, (_, weight)) in rows.zip(&mut weights) {
        for (key, value) in attributes(&row)? {
            if !is_named_weight(key) {
                other = other.or(Some((row.line, key)));
                continue;
            }
            if cell(&row).is_some() {
                return Err(two_weights(&row));
            }
            *weight = parse(row.line, number::without_scalar_type(value), context)?;
            weighted = weighted.or(Some(row.line));
        }
    }
    if let Some(line) = weighted {
        let text = "the attribute `weight` gives the weights, and an edge without it weighs 1";
        context.note_assumed(line, text, Setting::Pattern);
    }
    if let Some((line, key)) = other {
        context.note_skipped(line, "the attributes that are no weight, such as", key);
    }
    Ok(weights)
}

/// Either every edge has a weight in the column, or all weigh 1.
pub(super) fn of_column<'a>(
    cells: impl Iterator<Item = (usize, Option<&'a str>)> + Clone,
    delimiter: char,
    context: &mut Context,
) -> Result<Weights, Error> {
    let mut given = cells
        .clone()
        .filter_map(|(line, it)| Some((line, it?)))
        .peekable();
    let mut weights = Weights::new();
    let Some(&(first, example)) = given.peek() else {
        for (line, _) in cells {
            push(&mut weights, line, one(), context)?;
        }
        return Ok(weights);
    };
    let mut evidence = Evidence::default();
    given.for_each(|(line, cell)| evidence.add(line, cell));
    let mark = (context.settings.decimal_mark).map_or_else(|| evidence.verdict(delimiter), Ok)?;
    for (line, cell) in cells {
        let cause = || format!("the edge has no weight, but that of line {first} has");
        let cell = cell.ok_or_else(|| Error::doubt(line, cause(), Setting::Pattern))?;
        let weight = parse(line, &standardise(cell, mark), context)?;
        push(&mut weights, line, weight, context)?;
    }
    let text = format_args!("{} and those below it are the weights", quote(example));
    context.note_assumed(first, text, Setting::Pattern);
    Ok(weights)
}

fn parse(line: usize, cell: &str, context: &Context) -> Result<Number, Error> {
    number::parse(cell, context.settings.exact).map_err(|error| error.within("the weight").at(line))
}

fn two_weights(row: &Row) -> Error {
    Error::invalid("the edge has two weights").at(row.line)
}

/// The column named `weight`, or else the one after the ends unless the header gives it a meaning.
fn find_column<'a>(
    rows: impl Iterator<Item = Row<'a>> + Clone,
    Columns {
        first_end,
        width,
        names,
        ..
    }: &Columns,
    context: &mut Context,
) -> Result<Option<usize>, Error> {
    let after = first_end + 2;
    let find = |mut columns: Range<usize>| {
        columns.find(|&at| names.get(at).is_some_and(|name| is_named_weight(name)))
    };
    let Some(width) = width.filter(|&width| width > after) else {
        return match (
            find(0..*first_end),
            rows.clone().find(|row| row.cells.len() > after),
        ) {
            (Some(_), Some(row)) => Err(two_weights(&row)),
            (named, _) => Ok(named.or(Some(after))),
        };
    };
    let named = find(0..*first_end).or(find(after..width));
    let is_third = width == after + 1 && are_alike(names[*first_end], names[after]);
    let column = named.or(is_third.then_some(after));
    for at in (after..width).filter(|&at| Some(at) != column) {
        let mut cells = (rows.clone()).filter_map(|row| Some((row.line, *row.cells.get(at)?)));
        let name = names[at];
        let number = cells.clone().find(|(_, cell)| is_weight(cell));
        if let Some((line, _)) = number.filter(|_| column.is_none()) {
            let cause = format!(
                "the column {} has numbers; if they are the weights, name it `weight`",
                quote(name)
            );
            return Err(Error::doubt(line, cause, Setting::Pattern));
        }
        if let Some((line, _)) = cells.next() {
            context.note_skipped(line, "the column", name);
        }
    }
    Ok(column)
}

/// The keys and values in a tail such as `{'weight': 2, 'colour': 'red'}`. A comment after it
/// counts as one more key.
fn attributes<'a>(row: &Row<'a>) -> Result<Vec<(&'a str, &'a str)>, Error> {
    let Some(inner) = row.tail.strip_prefix('{') else {
        return Ok(Vec::new());
    };
    let (mut found, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0, false);
    for (at, c) in outside(inner) {
        match c {
            '\'' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '{' => depth += 1,
            '}' if depth > 0 => depth -= 1,
            ',' | '}' if depth == 0 => {
                let item = inner[start..at].trim();
                match item.split_once(':') {
                    Some((key, value)) => found.push((unquoted(key.trim()), value.trim())),
                    None if item.is_empty() => {}
                    None => break,
                }
                start = at + 1;
                let rest = inner[start..].trim_start();
                if c == '}' && (rest.is_empty() || rest.starts_with(['#', '%'])) {
                    found.extend((!rest.is_empty()).then_some((rest, "")));
                    return Ok(found);
                }
            }
            _ => {}
        }
    }
    let cause = format!("{} is not a dict of attributes", quote(row.tail));
    Err(Error::doubt(row.line, cause, Setting::Pattern))
}
