//! Every reader, through the public interface.

mod accounting;
mod calls;
mod disguises;
mod encodings;
mod frames;
mod graph_formats;
mod graphs;
mod limits;
mod market;
mod names;
mod nested;
mod npy;
mod numbers;
mod saved;
mod settings;
mod tables;
mod tensors;
mod tsplib;
mod weighted;

use perm_core::Matrix;
use perm_io::{Error, Reader, Setting};

fn read(reader: &Reader, file: impl AsRef<[u8]>) -> Result<Matrix, Error> {
    reader.read(file.as_ref())?.matrix()
}

/// A matrix as `1 2; 3 4`, by code that shares nothing with the readers.
fn show(matrix: &Matrix) -> String {
    let (rows, columns) = matrix.shape();
    let mut cells = vec![vec!["0".to_owned(); columns]; rows];
    for (row, column, value) in matrix.entries() {
        cells[row][column] = value.to_string();
    }
    cells
        .iter()
        .map(|row| row.join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Each file, read exactly, must be the expected matrix.
#[track_caller]
fn check(expected: &str, files: &[&str]) {
    for file in files {
        let found = read(&Reader::new().exact(true), file).map(|matrix| show(&matrix));
        assert_eq!(found.as_deref(), Ok(expected), "{file:?}");
    }
}

/// The file must be refused for want of `setting`, and be the expected matrix under `reader`.
#[track_caller]
fn check_settled(file: &str, setting: Setting, reader: Reader, expected: &str) {
    let error = read(&Reader::new().exact(true), file).expect_err(file);
    assert_eq!(error.setting(), Some(setting), "{file:?} gave: {error}");
    let matrix = read(&reader.exact(true), file).expect(file);
    assert_eq!(show(&matrix), expected, "{file:?}");
}

/// Each file must be refused with a message that starts as given.
#[track_caller]
fn check_refused(cases: &[(&str, &str)]) {
    for (file, expected) in cases {
        let message = read(&Reader::new(), file).expect_err(file).to_string();
        assert!(message.starts_with(expected), "{file:?} gave: {message}");
    }
}
