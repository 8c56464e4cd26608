//! Results as Matrix Market: with every digit, or with `--float` for any reader.

use permatrix::{Answer, Matrix, Number, WideComplex, WideFloat, perm_io};

use super::task::{Task, largest_error, report};
use crate::failure::Failure;
use crate::messages::tell;
use crate::output::Outcome;

/// The fields of the banner that the format's definition has.
const STANDARD_FIELDS: [&str; 3] = ["integer", "real", "complex"];

/// A matrix with the shape of the input, and its names.
pub(super) fn present(
    task: &Task<Matrix>,
    positions: impl Iterator<Item = (usize, usize)>,
    answers: &[Answer],
    as_doubles: bool,
) -> Outcome {
    let mut values: Vec<Number> = answers.iter().map(Answer::value).cloned().collect();
    let mut error = largest_error(answers.iter());
    if as_doubles {
        error = Some(error.unwrap_or_default() + round_to_doubles(&mut values)?);
    }
    let entries = positions
        .zip(values)
        .map(|((row, column), value)| (row, column, value));
    let ((rows, columns), mut bytes) = (task.input.shape(), Vec::new());
    perm_io::write_matrix_market(&mut bytes, &Matrix::from_entries(rows, columns, entries)?)
        .expect("writing to memory");
    let text = String::from_utf8_lossy(&bytes);
    let field = text.split(' ').nth(3).expect("the banner has a field");
    if !STANDARD_FIELDS.contains(&field) {
        tell(
            "note",
            format_args!(
                "the banner says `{field}`, so that programs that would misread these values refuse the file"
            ),
        );
        tell("help", "use --float for a standard file of rounded values");
    }
    // Matrix Market has its comments right below the banner.
    let report = report(text, answers).error(error);
    Ok(report.naming(task.names.as_deref(), "%", 1))
}

/// Returns a bound on the change. A value may underflow only beside one that does not.
fn round_to_doubles(values: &mut [Number]) -> Result<WideFloat, Failure> {
    let sizes = values.iter().map(|value| value.to_complex().abs());
    let largest = sizes.fold(WideFloat::ZERO, |a, b| if a < b { b } else { a });
    if !largest.is_zero() && !largest.to_f64_lossy().is_normal() {
        let cause = format!("a value of size {largest:.1} is outside the range of a double");
        return Err(Failure::limit(cause).hint("leave out --float to keep every value"));
    }
    let mut underflows = 0;
    for value in values {
        let wide = value.to_complex();
        let [re, im] = [wide.re, wide.im].map(|part| WideFloat::from(part.to_f64_lossy()));
        underflows += usize::from(wide.to_complex64().is_err());
        *value = match value.kind().is_complex() {
            true => Number::Complex(WideComplex::new(re, im)),
            false => Number::Real(re),
        };
    }
    if underflows > 0 {
        tell(
            "note",
            format_args!(
                "{underflows} of the values are too small for a double, and lose some or all digits"
            ),
        );
    }
    Ok(largest * WideFloat::from(f64::EPSILON))
}
