//! Permanents and their relatives with one value.

use permatrix::ndarray::ArrayView3;
use permatrix::{Error, Matrix, Options, Tensor};
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::input::{Entries, Values};
use crate::results::{Exported, Results};
use crate::settings::Settings;
use crate::terms::Terms;

#[pyfunction]
pub(crate) fn one_sum(
    entries: Entries,
    terms: Terms,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    let (is_plain, details) = (settings.is_plain(), settings.details);
    settings.results(move |options| {
        // Options that leave the result alone have to leave it the bits of the quickest call.
        match is_plain.then(|| terms.small(&entries)).flatten() {
            Some(values) if details => Ok(terms.sum(&entries, options)?.replaced_by(values)),
            Some(values) => Ok(Results::without_errors(values)),
            None => terms.sum(&entries, options),
        }
    })
}

/// A permanent or, without a `right` factor, a hafnian.
#[pyfunction]
pub(crate) fn from_factors(
    left: Entries,
    right: Option<Entries>,
    plus: Option<Entries>,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    settings.results(move |options| {
        let left = &left.matrix()?;
        let [right, plus] = [right, plus].map(|it| it.map(|it| it.matrix()).transpose());
        match (right?, plus?) {
            (Some(right), None) => permatrix::permanent_from_factors(left, &right, options),
            (Some(right), Some(plus)) => {
                permatrix::permanent_from_factors_plus(left, &right, &plus, options)
            }
            (None, Some(plus)) => permatrix::hafnian_from_factor_plus(left, &plus, options),
            (None, None) => {
                let none =
                    permatrix::Matrix::from_entries::<u8>(left.shape().0, left.shape().0, [])?;
                permatrix::hafnian_from_factor_plus(left, &none, options)
            }
        }
    })
}

/// The permanent of a matrix, or those along the first of three axes.
#[pyfunction]
pub(crate) fn permanents(
    entries: Entries,
    repeats: Option<(Vec<usize>, Vec<usize>)>,
    settings: Settings<'_>,
) -> Outcome<Exported<'_>> {
    settings.results(move |options| match (entries.plain(), repeats) {
        (Some(Values::Integer(values)), None) => dense(&entries, values, options),
        (Some(Values::Real(values)), None) => dense(&entries, values, options),
        (Some(Values::Complex(values)), None) => dense(&entries, values, options),
        (_, None) => each(entries.tensor()?, &|matrix| {
            Ok(vec![permatrix::permanent_with(matrix, options)?])
        }),
        (_, Some((rows, columns))) => each(entries.tensor()?, &|matrix| {
            Ok(vec![permatrix::permanent_repeated(
                matrix, &rows, &columns, options,
            )?])
        }),
    })
}

fn dense<T: permatrix::Entry + Clone + Default + PartialEq + Sync>(
    Entries { shape, room, .. }: &Entries,
    values: &[T],
    options: &Options,
) -> Result<Results, Error> {
    let cells: usize = shape.iter().rev().take(2).product();
    if room.check(cells).is_err() {
        (values.chunks(cells.max(1))).try_for_each(|matrix| room.check_values(matrix))?;
    }
    let stack = |shape| ArrayView3::from_shape(shape, values).expect("NumPy made the shape");
    match shape[..] {
        [m, n] => {
            let matrix = stack((1, m, n)).index_axis_move(permatrix::ndarray::Axis(0), 0);
            permatrix::permanent_of_array(&matrix, options).map(Results::from)
        }
        _ => permatrix::permanents(&stack((shape[0], shape[1], shape[2])), options)
            .map(Results::from),
    }
}

/// One matrix after another, so that each may use all threads and all of the memory limit.
pub(crate) fn each(
    tensor: Tensor,
    answers: &dyn Fn(&Matrix) -> Result<Vec<permatrix::Answer>, Error>,
) -> Result<Results, Error> {
    let &[count, rows, columns] = tensor.shape() else {
        return Ok(Results::of_entries(
            tensor.kind(),
            answers(&tensor.try_into()?)?,
        ));
    };
    let mut layers = vec![Vec::new(); count];
    for (position, value) in tensor.entries() {
        layers[position[0]].push((position[1], position[2], value));
    }
    let mut all = Vec::new();
    for layer in layers {
        all.extend(answers(&Matrix::from_entries(rows, columns, layer)?)?);
    }
    Ok(Results::of_entries(tensor.kind(), all))
}
