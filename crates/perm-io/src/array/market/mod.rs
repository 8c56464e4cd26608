//! Matrix Market: Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial Design".

mod header;
mod write;

use perm_core::{Number, Tensor};

use crate::context::Context;
use crate::error::quote;
use crate::lines::{data_lines, fields};
use crate::number::parse_index;
use crate::roads::Gaps;
use crate::{Error, Setting, comments, number};
pub(crate) use header::banner_line;
use header::{Banner, Field, Size, Symmetry};
pub use write::write_matrix_market;

type Entry = ([usize; 2], Number);

pub(crate) fn read(text: &str, context: &mut Context) -> Result<Tensor, Error> {
    let declared =
        banner_line(text).map(|(at, line)| Banner::parse(line).map_err(|error| error.at(at)));
    let declared = declared.transpose()?;
    let mut lines = data_lines(text);
    let cut_short = |cause: String| Error::invalid(cause).at(text.lines().count().max(1));
    let (size_at, size_line) = lines
        .next()
        .ok_or_else(|| cut_short("the file ends before the size line".into()))?;
    let banner = declared.unwrap_or_else(|| {
        context.note(
            size_at,
            "no Matrix Market banner; read as the coordinates of a general matrix",
        );
        Banner::implied_by(lines.clone().next().map_or("", |(_, line)| line))
    });
    // Between the banner and the size line, comments are part of the format.
    let start = if declared.is_some() { size_at } else { 0 };
    comments::note(
        comments::among_fields(text).filter(|&(at, _)| at >= start),
        context,
    )?;
    let blame_banner = |error: Error| match (declared, error.kind()) {
        (None, crate::ErrorKind::Invalid) => error
            .within("with no Matrix Market banner")
            .settled_by(Setting::Format),
        _ => error,
    };
    let size = banner
        .parse_size(size_line)
        .map_err(|error| blame_banner(error.at(size_at)))?;
    let shape = [size.rows, size.columns];
    context
        .check_shape(&shape)
        .map_err(|error| error.at(size_at))?;

    let mut body = Body::new(banner, size, context.settings.exact, context.gaps);
    let tensor = context.collect(&shape, || {
        if let Some(mirrored) = body.mirrored.take() {
            return Ok(Some(mirrored));
        }
        match lines.next() {
            Some((at, line)) => body.entry(at, line).map(Some).map_err(|error| error.at(at)),
            None if body.count < size.entries => Err(cut_short(format!(
                "the file ends after {} of {} entries",
                body.count, size.entries
            ))),
            None => Ok(None),
        }
    });
    let tensor = tensor.map_err(blame_banner)?;
    if let Some(at) = body.odd_diagonal {
        context.note(
            at,
            "the diagonal breaks the symmetry of the banner; it is kept as written",
        );
    }
    body.check_triangles()?;
    Ok(tensor)
}

/// The state of reading the entries.
struct Body<'a> {
    banner: Banner,
    size: Size,
    exact: bool,
    gaps: Gaps<'a>,
    count: usize,
    /// Where the next value of an array goes.
    cursor: [usize; 2],
    /// The entry that symmetry implies from the last one read.
    mirrored: Option<Entry>,
    /// For coordinates with a symmetry, those given below and above the diagonal: each as its
    /// position in the lower triangle, with its line.
    triangles: [Vec<([u32; 2], usize)>; 2],
    /// The first line whose diagonal entry is not its own mirror image.
    odd_diagonal: Option<usize>,
}

impl<'a> Body<'a> {
    fn new(banner: Banner, size: Size, exact: bool, gaps: Gaps<'a>) -> Self {
        let cursor = [usize::from(banner.symmetry == Symmetry::Skew), 0];
        Self {
            banner,
            size,
            exact: exact || banner.field == Field::Gaussian,
            gaps,
            count: 0,
            cursor,
            mirrored: None,
            triangles: Default::default(),
            odd_diagonal: None,
        }
    }

    fn entry(&mut self, at: usize, line: &str) -> Result<Entry, Error> {
        if self.count == self.size.entries {
            return Err(Error::invalid(format!(
                "more entries than the {} of the size line",
                self.count
            )));
        }
        self.count += 1;
        let mut words = fields(line);
        let mut next = |what: &str| {
            words
                .next()
                .ok_or_else(|| Error::invalid(format!("the entry lacks its {what}")))
        };
        let position = if self.banner.coordinate {
            let row = parse_index(next("row")?, "the row", 1, self.size.rows)?;
            let column = if self.banner.vector {
                "1"
            } else {
                next("column")?
            };
            [
                row,
                parse_index(column, "the column", 1, self.size.columns)?,
            ]
        } else {
            self.advance()
        };
        let real = |text| number::parse_real(text, self.exact);
        let value = match self.banner.field {
            Field::Pattern => Number::Integer(1.into()),
            Field::Integer => self.resolve(position, integer(next("value")?))?,
            Field::Real => self.resolve(position, real(next("value")?))?,
            Field::Complex | Field::Gaussian => {
                let re = real(next("real part")?)?;
                number::from_parts(&re, &real(next("imaginary part")?)?, self.exact)
            }
        };
        if let Some(extra) = words.next() {
            return Err(Error::invalid(format!(
                "unexpected {} after the entry",
                quote(extra)
            )));
        }
        self.mirror(at, position, &value);
        Ok((position, value))
    }

    /// With a symmetry, a road is missing in both directions.
    fn resolve(
        &self,
        [row, column]: [usize; 2],
        parsed: Result<Number, Error>,
    ) -> Result<Number, Error> {
        if parsed.is_err() && self.banner.symmetry != Symmetry::General {
            self.gaps.resolve(&[column, row], parsed.clone())?;
        }
        self.gaps.resolve(&[row, column], parsed)
    }

    /// Arrays run down the columns, and with a symmetry hold only the lower triangle.
    fn advance(&mut self) -> [usize; 2] {
        let [row, column] = self.cursor;
        self.cursor = match self.banner.symmetry {
            _ if row + 1 < self.size.rows => [row + 1, column],
            Symmetry::General => [0, column + 1],
            Symmetry::Skew => [column + 2, column + 1],
            Symmetry::Symmetric | Symmetry::Hermitian => [column + 1, column + 1],
        };
        [row, column]
    }

    fn mirror(&mut self, at: usize, [row, column]: [usize; 2], value: &Number) {
        let image = match self.banner.symmetry {
            Symmetry::General => return,
            Symmetry::Symmetric => value.clone(),
            Symmetry::Skew => number::negated(value),
            Symmetry::Hermitian => number::conjugated(value),
        };
        if row != column {
            self.mirrored = Some(([column, row], image));
            if self.banner.coordinate && !value.is_zero() {
                let lower = [row.max(column) as u32, row.min(column) as u32];
                self.triangles[usize::from(row < column)].push((lower, at));
            }
        } else if image != *value {
            self.odd_diagonal.get_or_insert(at);
        }
    }

    /// A file that lists both an entry and its mirror image would have that entry doubled.
    fn check_triangles(self) -> Result<(), Error> {
        let [mut below, above] = self.triangles;
        if !above.is_empty() {
            below.sort_unstable();
        }
        for (position, at) in above {
            if let Ok(twin) = below.binary_search_by_key(&position, |&(position, _)| position) {
                let (first, second) = (at.min(below[twin].1), at.max(below[twin].1));
                let cause = format!(
                    "this entry mirrors that of line {first}, but a file with a symmetry lists one \
                     triangle; if it lists both, its banner should say `general`"
                );
                return Err(Error::invalid(cause).at(second));
            }
        }
        Ok(())
    }
}

fn integer(text: &str) -> Result<Number, Error> {
    let value = number::to_integer(number::parse(text, true)?).map(Number::Integer);
    value.ok_or_else(|| {
        Error::invalid(format!(
            "{} is not an integer, as the banner says",
            quote(text)
        ))
    })
}
