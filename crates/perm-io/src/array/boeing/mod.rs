//! Harwell-Boeing, and Rutherford-Boeing, which differs from it in little but the header: Duff,
//! Grimes and Lewis, "The Rutherford-Boeing Sparse Matrix Collection".

mod fields;
mod format;
mod header;

use perm_core::Tensor;

use super::stored::compressed::Pointers;
use super::stored::{self, Cell};
use super::variables::{Value, Variables};
use crate::context::Context;
use crate::error::quote;
use crate::lines::Line;
use crate::{Error, number};
use fields::Fields;
use header::{Header, Symmetry, Values, opens_header};

/// The type and the formats are on the third and fourth lines. A few more may stand above them.
pub(super) fn is_boeing(text: &str) -> bool {
    let opening: Vec<Line> = filled_lines(text).take(8).collect();
    (0..opening.len()).any(|at| opens_header(&opening[at..]))
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    let line_bytes = 2 * size_of::<Line>();
    (context.budget).spend((line_bytes * filled_lines(text).count()) as u64)?;
    let lines: Vec<Line> = filled_lines(text).collect();
    // The collection's own files hold several matrices, one after another.
    let starts = (0..lines.len()).filter(|&at| opens_header(&lines[at..]));
    let mut starts = starts.peekable();
    let headings = starts.peek().map_or(0, |first| first.saturating_sub(1));
    for &(at, line) in &lines[..headings] {
        context.note_skipped(at, "the heading", line);
    }
    let mut variables = Variables::new();
    let mut ordinal = 0;
    while let Some(start) = starts.next() {
        let end = starts.peek().map_or(lines.len(), |next| next - 1);
        let (header, body) = Header::parse(&lines[start..end])?;
        ordinal += 1;
        let key = start.checked_sub(1).and_then(|title| key(lines[title].1));
        let name = key.map_or_else(|| ordinal.to_string(), str::to_owned);
        let value = Value::Array(header.shape.into(), (header, body));
        variables.push(name, value, &mut context.budget)?;
    }
    variables.read(context, |_, (header, body), context| {
        read_matrix(&header, body, context)
    })
}

/// The lines that are not blank. Their leading spaces count, since fields have fixed columns.
fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let lines = (1..).zip(text.lines().map(str::trim_ascii_end));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The name that follows the 72 columns of the title.
fn key(title: &str) -> Option<&str> {
    Some(title.get(72..)?.trim_ascii()).filter(|key| !key.is_empty())
}

fn read_matrix(header: &Header, body: &[Line], context: &mut Context) -> Result<Tensor, Error> {
    let [height, width] = header.shape;
    let (formats, count) = (header.formats()?, header.entries);

    let mut fields = Fields::new(body, header.line, "pointers", &formats[0], width + 1);
    let pointers = Pointers::read(width, 1, &mut context.budget, |_| {
        fields.parse(|field| number::parse_count(field, "a pointer"))
    });
    let pointers = pointers.map_err(|error| error.at(fields.line()))?;
    if pointers.entry_count() != count {
        let cause = format!(
            "the pointers account for {} entries, but the header gives {count}",
            pointers.entry_count()
        );
        return Err(Error::invalid(cause).at(fields.line()));
    }
    let mut rows = fields.followed_by("row indices", &formats[1], count)?;
    let value_count = count * header.values.per_entry();
    let mut values =
        (rows.clone()).followed_by("values", &formats[formats.len() - 1], value_count)?;

    let exact = context.settings.exact;
    let mut triangles = Triangles::default();
    let entries = pointers.lines().flat_map(|column| {
        let mut entries = || {
            let row = rows.parse(|field| number::parse_index(field, "the row", 1, height))?;
            let value = next_value(header.values, &mut values, exact)?;
            let image = triangles.mirror(header.symmetry, [row, column], &value, rows.line())?;
            Ok([Some(([row, column], value)), image])
        };
        match entries() {
            Ok(entries) => entries.map(|entry| entry.map(|(at, value)| Ok((at, Ok(value))))),
            Err(error) => [Some(Err(error)), None],
        }
    });
    let tensor = stored::listed(&header.shape, context, entries.flatten())?;
    let (following, declared) = (values.following_lines()?, header.right_side_lines);
    if let Some(&(at, line)) = following.get(declared) {
        let cause = format!("unexpected {} after the matrix", quote(line.trim_ascii()));
        return Err(Error::invalid(cause).at(at));
    }
    if let Some((at, rest)) = values.leftover {
        context.note_skipped(at, "what follows the last field of a line, such as", rest);
    }
    let (at, found) = (values.line() + 1, following.len());
    if found < declared {
        let text = format_args!(
            "skipped the right-hand sides, which have {found} of their {declared} lines"
        );
        context.note(at, text);
    } else if found > 0 {
        context.note(at, "skipped the right-hand sides");
    }
    if let Some(at) = triangles.odd_diagonal {
        context.note(
            at,
            "the diagonal breaks the symmetry of the type; it is kept as written",
        );
    }
    Ok(tensor)
}

fn next_value(kind: Values, fields: &mut Fields, exact: bool) -> Result<Cell, Error> {
    Ok(match kind {
        Values::Pattern => Cell::integer(1),
        Values::Real => fields.real(exact)?,
        Values::Complex => Cell::complex(fields.real(exact)?, fields.real(exact)?, exact),
    })
}

/// What has been seen of a matrix with a symmetry.
#[derive(Default)]
struct Triangles {
    is_lower: Option<bool>,
    /// The first line with a diagonal entry that is not its own mirror image.
    odd_diagonal: Option<usize>,
}

impl Triangles {
    /// The entry that the symmetry implies. Were both triangles stored, entries would be doubled.
    fn mirror(
        &mut self,
        symmetry: Symmetry,
        [row, column]: [usize; 2],
        value: &Cell,
        line: usize,
    ) -> Result<Option<([usize; 2], Cell)>, Error> {
        let Some(image) = symmetry.map(|reflect| value.map(reflect)) else {
            return Ok(None);
        };
        if row == column {
            self.odd_diagonal = self.odd_diagonal.or((image != *value).then_some(line));
            return Ok(None);
        }
        if *self.is_lower.get_or_insert(row > column) != (row > column) {
            let cause = "there are entries on both sides of the diagonal, but a type with a \
                         symmetry lists one triangle; if all are listed, its second letter is `U`";
            return Err(Error::invalid(cause).at(line));
        }
        Ok(Some(([column, row], image)))
    }
}
