//! Choosing one matrix from a file that holds several things.

use super::stored::cell_count;
use crate::context::Context;
use crate::limits::{Budget, MAX_DEPTH};
use crate::{Error, Note, Setting};

const LISTED: usize = 30;
/// The struct in which the SuiteSparse collection serves a matrix, and the matrix.
const SUITESPARSE: [&str; 2] = ["Problem.", "Problem.A"];

/// What a variable holds. `T` is what its format needs to read it.
pub(super) enum Value<T> {
    /// Numbers, with their shape.
    Array(Vec<usize>, T),
    /// A file of an archive, which may be anything.
    File(T),
    /// A file that describes the others. It is read only if it is asked for.
    Description(T),
    /// Not numbers, but for example `text`.
    Other(String),
}

struct Variable<T> {
    name: String,
    value: Value<T>,
}

/// What a file holds. The fields of structs and the cells of cell arrays are variables too.
pub(super) struct Variables<T> {
    all: Vec<Variable<T>>,
    /// The variable that the others merely accompany.
    main: Option<usize>,
}

impl<T> Variables<T> {
    pub(super) fn new() -> Self {
        Self {
            all: Vec::new(),
            main: None,
        }
    }

    pub(super) fn push(
        &mut self,
        name: String,
        value: Value<T>,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        const SHAPE_BYTES: usize = 8 * MAX_DEPTH;
        budget.spend((2 * size_of::<Variable<T>>() + name.len() + SHAPE_BYTES) as u64)?;
        self.all.push(Variable { name, value });
        Ok(())
    }

    /// Makes the variable that was pushed last the one to read unless another is asked for.
    pub(super) fn mark_main(&mut self) {
        self.main = self.all.len().checked_sub(1);
    }

    /// Reads the variable that is asked for, or else the only matrix, and notes the others.
    /// `read` is given its shape, which is empty for a file.
    pub(super) fn read<R>(
        mut self,
        context: &mut Context,
        read: impl FnOnce(&[usize], T, &mut Context) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let asked = context.settings.variable.as_deref();
        let chosen = asked.map_or_else(|| self.only_matrix(), |name| self.named(name))?;
        let Variable { name, value } = self.all.remove(chosen);
        let name = quote_name(&name);
        let (shape, source) = match value {
            Value::Array(shape, source) => (shape, source),
            Value::File(source) | Value::Description(source) => (Vec::new(), source),
            Value::Other(what) => {
                return Err(Error::invalid(format!("{name} is {what}, not a matrix")));
            }
        };
        if self.all.is_empty() {
            return read(&shape, source, context);
        }
        let text = format!("read {name}; skipped {}", self.list());
        let could_differ = asked.is_none() && self.all.iter().any(Variable::is_matrix);
        let setting = could_differ.then_some(Setting::Variable);
        context.notes.push(Note::new(None, text, setting));
        read(&shape, source, context).map_err(|error| error.within(format_args!("in {name}")))
    }

    /// Of variables with one name the last counts, as when MATLAB, Octave or `tar` appends. A
    /// struct's name or a file's extension may be left out if no other variable then fits.
    fn named(&self, asked: &str) -> Result<usize, Error> {
        if let Some(exact) = self.all.iter().rposition(|found| found.name == asked) {
            return Ok(exact);
        }
        let fitting = self.indices(|Variable { name, .. }| {
            let is_field =
                (name.strip_suffix(asked)).is_some_and(|rest| rest.ends_with(['.', '/']));
            is_field || (name.strip_prefix(asked)).is_some_and(|rest| rest.starts_with('.'))
        });
        let asked = quote_name(asked);
        match fitting[..] {
            [only] => Ok(only),
            [] => Err(self.unsettled(&format!("there is no {asked}"))),
            _ => Err(self.unsettled(&format!("{asked} fits several variables"))),
        }
    }

    /// A scalar beside a matrix is a parameter, and no rival.
    fn only_matrix(&self) -> Result<usize, Error> {
        let [problem, matrix] = SUITESPARSE;
        if self.all.iter().all(|found| found.name.starts_with(problem))
            && let Some(main) = self.all.iter().position(|found| found.name == matrix)
        {
            return Ok(main);
        }
        let mut rivals =
            (self.main).map_or_else(|| self.indices(Variable::is_matrix), |main| vec![main]);
        if rivals.is_empty() {
            rivals = self
                .indices(|found| matches!(&found.value, Value::Array(shape, _) if shape.len() > 1));
        }
        match rivals[..] {
            [only] => Ok(only),
            [] => Err(Error::invalid(format!(
                "there is no matrix; the file holds {}",
                self.list()
            ))),
            _ => Err(self.unsettled("there are several matrices")),
        }
    }

    fn indices(&self, keep: impl Fn(&Variable<T>) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.all.len()).filter(|&at| keep(&self.all[at])))
    }

    fn unsettled(&self, cause: &str) -> Error {
        Error::invalid(format!("{cause}; the file holds {}", self.list()))
            .settled_by(Setting::Variable)
    }

    /// The matrices come first, since a long list is cut.
    fn list(&self) -> String {
        let matrices = self.all.iter().filter(|found| found.is_matrix());
        let others = self.all.iter().filter(|found| !found.is_matrix());
        let shown = matrices.chain(others).take(LISTED);
        let shown = shown.map(Variable::describe).collect::<Vec<_>>().join(", ");
        match self.all.len() {
            0 => "nothing".into(),
            1..=LISTED => shown,
            count => format!("{shown} and {} more", count - LISTED),
        }
    }
}

impl<T> Variable<T> {
    fn is_matrix(&self) -> bool {
        match &self.value {
            Value::Array(shape, _) => shape.len() > 1 && cell_count(shape) > 1,
            Value::File(_) => true,
            Value::Description(_) | Value::Other(_) => false,
        }
    }

    fn describe(&self) -> String {
        let name = quote_name(&self.name);
        match &self.value {
            Value::Array(shape, _) => {
                let lengths: Vec<String> = shape.iter().map(usize::to_string).collect();
                match &lengths[..] {
                    [] => format!("{name} (a scalar)"),
                    [length] => format!("{name} (a vector of {length})"),
                    _ => format!("{name} ({})", lengths.join("x")),
                }
            }
            Value::File(_) => name,
            Value::Description(_) => format!("{name} (a description)"),
            Value::Other(what) => format!("{name} ({what})"),
        }
    }
}

/// The name of a cell, counted from 0, of a cell array.
pub(super) fn cell_name(array: &str, cell: usize) -> String {
    format!("{array}{{{}}}", cell + 1)
}

/// The name of a field of one of the `count` structs of an array.
pub(super) fn field_name(array: &str, element: usize, count: usize, field: &str) -> String {
    match count {
        1 => format!("{array}.{field}"),
        _ => format!("{array}({}).{field}", element + 1),
    }
}

/// Refuses cells and structs that lie within too many others.
pub(super) fn check_depth(depth: usize) -> Result<(), Error> {
    if depth > MAX_DEPTH {
        let cause = format!("cells or structs are nested beyond the limit of {MAX_DEPTH}");
        return Err(Error::limit(cause));
    }
    Ok(())
}

/// Unlike other pieces of a file, a name is shown at length, since it may have to be typed.
fn quote_name(name: &str) -> String {
    const SHOWN: usize = 255;
    format!("`{}`", &name[..name.floor_char_boundary(SHOWN)])
}
