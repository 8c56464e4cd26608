//! What `save_npz` writes in SciPy and in pydata/sparse: the arrays that make up one sparse matrix.

use perm_core::Tensor;

use crate::array::npy::{self, Array};
use crate::array::position::Position;
use crate::array::stored;
use crate::array::stored::Cell;
use crate::array::stored::binary::Scalar;
use crate::array::stored::compressed::Pointers;
use crate::context::Context;
use crate::error::quote;
use crate::unpack::Member;
use crate::{Error, Note};

/// The name of the format, such as `csr`, if the archive is a sparse matrix.
pub(super) fn format(members: &[Member]) -> Option<String> {
    find(members, "data").and(find(members, "shape"))?;
    // Older releases of pydata/sparse name no format, and its `gcxs` may be compressed either way.
    let named = find(members, "format").and_then(npy::ascii_string);
    let axes = array(members, "compressed_axes").and_then(|axes| axes.numbers.shape());
    match axes.as_deref() {
        Ok([0]) => Some("csr".into()),
        Ok([1]) => Some("csc".into()),
        Ok(_) => Some("gcxs".into()),
        Err(_) => named.or(find(members, "fill_value").map(|_| "coo".into())),
    }
}

/// Refuses arrays that may make up a sparse matrix in some other way, so that none passes for it.
pub(super) fn refuse_parts(members: &[Member]) -> Result<(), Error> {
    const INDICES: &str = "coords indices index edges edge_index offsets";
    const VALUES: &str = "data values vals weights edge_weight";
    const SHAPES: &str = "shape size dense_shape";
    let arrays = || {
        members
            .iter()
            .filter_map(|it| Array::parse(it.bytes.as_deref()?).ok())
    };
    let has_any = |names: &str| names.split(' ').any(|name| find(members, name).is_some());
    let is_not_held = |name| {
        let shape = array(members, name).and_then(|it| it.numbers.shape());
        shape.is_ok_and(|shape| shape.len() > 1 && arrays().all(|array| array.shape != shape))
    };
    if (has_any(INDICES) && has_any(VALUES)) || SHAPES.split(' ').any(is_not_held) {
        return Err(Error::invalid(
            "these arrays may be the parts of a sparse matrix; save it with \
             `scipy.sparse.save_npz`, or name an array that is a whole matrix as the variable",
        ));
    }
    Ok(())
}

pub(super) fn read(
    format: &str,
    members: &[Member],
    context: &mut Context,
) -> Result<Tensor, Error> {
    if find(members, "fill_value").is_some()
        && !matches!(array(members, "fill_value")?.numbers.value(0, false)?, Cell::Finite(it) if it.is_zero())
    {
        let cause = "pydata/sparse's `fill_value` is not 0 here; save the matrix after `todense()`";
        return Err(Error::invalid(cause));
    }
    let mut matrix = Sparse {
        members,
        used: vec!["data", "shape", "compressed_axes"],
        shape: array(members, "shape")?.numbers.shape()?,
        data: array(members, "data")?,
        exact: context.settings.exact,
    };
    context.epsilon.set(matrix.data.numbers.element.epsilon());
    let tensor = match format {
        "coo" => matrix.coordinates(context),
        "csr" => matrix.compressed(0, context),
        "csc" => matrix.compressed(1, context),
        "bsr" => matrix.blocks(context),
        "dia" => matrix.diagonals(context),
        _ => Err(Error::invalid(format!(
            "the sparse format {} is not read; save the array after `tocoo()`",
            quote(format)
        ))),
    }?;
    for Member { path, .. } in members {
        let name = path.trim_end_matches(".npy");
        if !matrix.used.contains(&name) && !["format", "fill_value", "_is_array"].contains(&name) {
            let text = format_args!("skipped {} beside the sparse matrix", quote(path));
            context.notes.push(Note::new(None, text, None));
        }
    }
    // Booleans that are listed twice do not add up to 2.
    Ok(match matrix.data.numbers.element.scalar {
        Scalar::Bool => tensor.to_pattern(),
        _ => tensor,
    })
}

struct Sparse<'a> {
    members: &'a [Member<'a>],
    used: Vec<&'static str>,
    shape: Vec<usize>,
    data: Array<'a>,
    exact: bool,
}

impl<'a> Sparse<'a> {
    /// `row` and `col`, or `coords` with a row for each axis.
    fn coordinates(&mut self, context: &mut Context) -> Result<Tensor, Error> {
        let [count] = axes(&self.data.shape, "`data`")?;
        if find(self.members, "coords").is_some() {
            let coordinates = self.part("coords", &[self.shape.len(), count])?;
            let entries = (0..count).map(|at| {
                let index = |(axis, &length): (usize, &usize)| {
                    let offset = coordinates.order.offset(&[axis, at], &coordinates.shape);
                    coordinates.numbers.index(offset, 0, length)
                };
                let position = self.shape.iter().enumerate().map(index);
                Ok((
                    position.collect::<Result<Position, _>>()?,
                    self.value(&[at]),
                ))
            });
            return stored::listed(&self.shape, context, entries);
        }
        let [height, width] = axes(&self.shape, "the matrix")?;
        let rows = self.part("row", &[count])?.numbers;
        let columns = self.part("col", &[count])?.numbers;
        let entries = (0..count).map(|at| {
            let position = [rows.index(at, 0, height)?, columns.index(at, 0, width)?];
            Ok((position, self.value(&[at])))
        });
        stored::listed(&self.shape, context, entries)
    }

    /// Compressed along the axis `major`.
    fn compressed(&mut self, major: usize, context: &mut Context) -> Result<Tensor, Error> {
        let shape: [usize; 2] = axes(&self.shape, "the matrix")?;
        let [count] = axes(&self.data.shape, "`data`")?;
        let pointers = self.pointers(shape[major], count, context)?;
        let indices = self.part("indices", &[count])?.numbers;
        let entries = pointers.lines().enumerate().map(|(at, line)| {
            let mut position = [line; 2];
            position[1 - major] = indices.index(at, 0, shape[1 - major])?;
            Ok((position, self.value(&[at])))
        });
        stored::listed(&shape, context, entries)
    }

    /// Compressed rows of dense blocks.
    fn blocks(&mut self, context: &mut Context) -> Result<Tensor, Error> {
        let [height, width] = axes(&self.shape, "the matrix")?;
        let [count, tall, wide] = axes(&self.data.shape, "`data`")?;
        if height.checked_rem(tall) != Some(0) || width.checked_rem(wide) != Some(0) {
            return Err(Error::invalid(format!(
                "blocks of {tall}x{wide} do not tile a {height}x{width} matrix"
            )));
        }
        let pointers = self.pointers(height / tall, count, context)?;
        let indices = self.part("indices", &[count])?.numbers;
        let cells = (pointers.lines().enumerate())
            .flat_map(|block| (0..tall * wide).map(move |cell| (block, cell / wide, cell % wide)));
        let entries = cells.map(|((at, line), i, j)| {
            let position = [
                line * tall + i,
                indices.index(at, 0, width / wide)? * wide + j,
            ];
            Ok((position, self.value(&[at, i, j])))
        });
        stored::listed(&self.shape, context, entries)
    }

    /// Each row of `data` is a diagonal, by column. What falls outside the matrix is padding.
    fn diagonals(&mut self, context: &mut Context) -> Result<Tensor, Error> {
        let [height, width] = axes(&self.shape, "the matrix")?;
        let [count, length] = axes(&self.data.shape, "`data`")?;
        let offsets = self.part("offsets", &[count])?.numbers;
        let cells =
            (0..count).flat_map(|at| (0..length.min(width)).map(move |column| (at, column)));
        let entries = cells.filter_map(|(at, column)| {
            let Some(offset) = offsets.whole(at) else {
                return Some(Err(Error::invalid("an offset is not a whole number")));
            };
            let row = usize::try_from((column as i64).checked_sub(offset)?).ok()?;
            (row < height).then(|| Ok(([row, column], self.value(&[at, column]))))
        });
        stored::listed(&self.shape, context, entries)
    }

    fn value(&self, position: &[usize]) -> Result<Cell, Error> {
        let offset = self.data.order.offset(position, &self.data.shape);
        self.data.numbers.value(offset, self.exact)
    }

    fn pointers(
        &mut self,
        lines: usize,
        count: usize,
        context: &mut Context,
    ) -> Result<Pointers, Error> {
        let numbers = self.part("indptr", &[lines.saturating_add(1)])?.numbers;
        let pointers = Pointers::from_numbers(numbers, lines, &mut context.budget)?;
        match pointers.entry_count() {
            end if end == count => Ok(pointers),
            end => Err(Error::invalid(format!(
                "`indptr` ends at {end}, but `data` has the length {count}"
            ))),
        }
    }

    fn part(&mut self, name: &'static str, shape: &[usize]) -> Result<Array<'a>, Error> {
        self.used.push(name);
        let part = array(self.members, name)?;
        if part.shape != shape {
            return Err(Error::invalid(format!(
                "`{name}` has the shape {:?}, but the sparse matrix needs {shape:?}",
                part.shape
            )));
        }
        Ok(part)
    }
}

fn axes<const N: usize>(shape: &[usize], what: &str) -> Result<[usize; N], Error> {
    shape.try_into().map_err(|_| {
        Error::invalid(format!(
            "expected {what} to have {N} axes, but its shape is {shape:?}"
        ))
    })
}

fn array<'a>(members: &'a [Member], name: &str) -> Result<Array<'a>, Error> {
    let bytes = find(members, name)
        .ok_or_else(|| Error::invalid(format!("the sparse matrix lacks its `{name}`")))?;
    Array::parse(bytes).map_err(|error| error.within(format_args!("in `{name}`")))
}

fn find<'a>(members: &'a [Member], name: &str) -> Option<&'a [u8]> {
    let is_named = |member: &&Member| member.path.strip_suffix(".npy") == Some(name);
    members.iter().rfind(is_named)?.bytes.as_deref()
}
