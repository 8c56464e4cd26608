//! Which format a graph is in.

use perm_core::{Matrix, Tensor};

use super::listing::{Listing, Purpose};
use super::rows::Row;
use super::{dimacs, edges, metis, nauty};
use crate::array::{self, Wanted, archive};
use crate::context::Context;
use crate::decode::{Binary, Content};
use crate::error::from_core;
use crate::lines::data_lines;
use crate::{Error, ErrorKind, Format, Note, Setting, foreign};

/// Titles and a header are within so many lines of the top.
const OPENING: usize = 8;
/// An edge list without a header has at most so many columns.
const WIDEST_LIST: usize = 3;

/// A graph as its file has it.
pub(super) enum Found {
    Matrix(Tensor),
    List(Listing),
}

impl From<Tensor> for Found {
    fn from(matrix: Tensor) -> Self {
        Self::Matrix(matrix)
    }
}

pub(super) fn read(
    content: &Content,
    purpose: Purpose,
    context: &mut Context,
) -> Result<Found, Error> {
    let settings = context.settings;
    let is_matrix = matches!(
        settings.format,
        Some(Format::MatrixMarket | Format::Frostt | Format::Table)
    );
    let text = match content {
        Content::Binary(format @ (Binary::Zip | Binary::Tar), bytes) => {
            let read_member =
                |member: &Content, context: &mut Context| read(member, purpose, context);
            return archive::read(*format, bytes, context, &read_member);
        }
        Content::Text(text) if !is_matrix && !array::names_itself(text, context) => text,
        _ => return array::read(content, Wanted::Any, context).map(Found::Matrix),
    };
    foreign::check_language(text)?;
    if nauty::is_nauty(text, settings) {
        return nauty::read(text, context).map(Found::List);
    }
    if let Some(found) = metis::read(text, purpose, context)? {
        return Ok(Found::List(found));
    }
    let is_list = settings.format.or(settings.named_format) == Some(Format::Edges)
        || dimacs::is_announced(text)
        || has_header_of_edges(text);
    match purpose {
        _ if is_list => list(text, purpose, context).map(Found::List),
        Purpose::Weighted => matrix_unless_list(content, context),
        _ => list_unless_matrix(content, purpose, context),
    }
}

fn list(text: &str, purpose: Purpose, context: &mut Context) -> Result<Listing, Error> {
    context.budget.spend_on_parsed(text)?;
    match dimacs::header_line(text) {
        Some((header, _)) => dimacs::read(text, header, purpose, context),
        None => edges::read(text, purpose, context),
    }
}

fn matrix(content: &Content, context: &mut Context) -> Result<Matrix, Error> {
    square(array::read(content, Wanted::Any, context)?)
}

/// Weights are mostly given as a matrix.
fn matrix_unless_list(content: &Content, context: &mut Context) -> Result<Found, Error> {
    let budget = context.budget;
    let matrix = matrix(content, context);
    let may_be_list = match &matrix {
        Ok(matrix) => matrix.shape().0 <= WIDEST_LIST,
        Err(error) => error.kind() == ErrorKind::Invalid,
    };
    if may_be_list {
        context.budget = budget;
        let notes = &mut Vec::new();
        let trial = list(
            content.text()?,
            Purpose::Weighted,
            &mut context.with_notes(notes),
        );
        match (&matrix, trial.err().map(|error| error.setting())) {
            (Ok(_), None) => {
                let text = "read as a matrix, not as a list of edges";
                (context.notes).push(Note::new(None, text, Some(Setting::Format)));
            }
            (Err(error), fault @ (None | Some(Some(_))))
                if fault != Some(Some(Setting::Delimiter)) =>
            {
                context.notes.clear();
                let cause = format!("this may be a list of edges; as a matrix, {error}");
                return Err(Error::invalid(cause).settled_by(Setting::Format));
            }
            _ => {}
        }
    }
    Ok(Found::Matrix(matrix?.into()))
}

/// A graph without weights is mostly given as a list. A faulty list is hardly ever symmetric.
fn list_unless_matrix(
    content: &Content,
    purpose: Purpose,
    context: &mut Context,
) -> Result<Found, Error> {
    let (budget, noted) = (context.budget, context.notes.len());
    let error = match list(content.text()?, purpose, context) {
        Err(error) if error.kind() == ErrorKind::Invalid => error,
        other => return other.map(Found::List),
    };
    context.budget = budget;
    // Three edges that count from 0 may well be symmetric.
    let least = WIDEST_LIST + usize::from(error.setting() == Some(Setting::ZeroBased));
    let notes = &mut Vec::new();
    let trial = matrix(content, &mut context.with_notes(notes));
    match trial {
        Ok(matrix) if matrix.shape().0 >= least && matrix == matrix.transposed() => {
            context.notes.splice(noted.., notes.drain(..));
            Ok(Found::Matrix(matrix.into()))
        }
        _ => Err(error),
    }
}

/// Whether a header such as `source,target` shows that this is no matrix.
fn has_header_of_edges(text: &str) -> bool {
    let opening = data_lines(text).take_while(|(_, line)| !line.starts_with(char::is_numeric));
    let rows = |line| [None, Some('|')].map(|delimiter| Row::new(line, delimiter));
    opening
        .take(OPENING)
        .flat_map(rows)
        .any(|row| row.names_ends())
}

pub(super) fn square(tensor: Tensor) -> Result<Matrix, Error> {
    let matrix = Matrix::try_from(tensor).map_err(from_core)?;
    match matrix.shape() {
        (rows, columns) if rows != columns => Err(Error::invalid(format!(
            "an adjacency matrix must be square, but this one is {rows}x{columns}"
        ))),
        _ => Ok(matrix),
    }
}
