//! What other programs save. `tests/fixtures/saved/make.sh` writes the files.

pub(crate) mod archives;
mod boeing;
mod foreign;
mod mat;
mod mutations;
mod octave;
mod roads;
mod short_floats;
mod variables;

use perm_core::Tensor;
use perm_io::{Error, Reader};

use crate::{read, show};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/saved");
/// The matrices that most of the files hold.
const REAL: &str = "1 0 2; 0 -3 9/2";
const COMPLEX: &str = "1+2i 0 0; 0 0-1/2i 3";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{FOLDER}/{name}")).expect(name)
}

/// Reads exactly. An empty name asks for no variable.
fn reader(variable: &str) -> Reader {
    let name = Some(variable).filter(|name| !name.is_empty());
    (name.into_iter()).fold(Reader::new().exact(true), Reader::variable)
}

fn shown(file: impl AsRef<[u8]>, variable: &str) -> Result<String, Error> {
    read(&reader(variable), file).map(|matrix| show(&matrix))
}

fn notes(file: impl AsRef<[u8]>, variable: &str) -> Vec<String> {
    let mut document = reader(variable).read(file.as_ref()).unwrap();
    document.array().unwrap();
    document.notes().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn check_variables(name: &str, cases: &[(&str, &str)]) {
    for &(variable, expected) in cases {
        let found = shown(fixture(name), variable);
        assert_eq!(found.as_deref(), Ok(expected), "{name}: {variable}");
    }
}

#[track_caller]
fn check_fault(file: impl AsRef<[u8]>, variable: &str, expected: &str) {
    let message = shown(file, variable).expect_err(expected).to_string();
    assert!(message.contains(expected), "{message}");
}

/// The variable must be 1 to 12 in a 2x3x2 array, with the first axis fastest.
#[track_caller]
fn check_cube(name: &str, variable: &str) {
    let entries = (0..12).map(|at| ([at % 2, at / 2 % 3, at / 6], at as i64 + 1));
    let found = reader(variable).read(&fixture(name)[..]).unwrap().tensor();
    assert_eq!(
        found,
        Ok(Tensor::from_entries(&[2, 3, 2], entries).unwrap())
    );
}

/// What Octave saved in each of its formats that has all these types.
#[track_caller]
fn check_workspace(name: &str) {
    let cases = [
        ("full", REAL),
        ("single", REAL),
        ("sparse", REAL),
        ("complex", COMPLEX),
        ("single_complex", COMPLEX),
        ("sparse_complex", COMPLEX),
        ("bool", "1 0 1; 0 0 1"),
        ("sparse_bool", "1 0 1; 0 0 1"),
        ("int8", "1 -128; 3 4"),
        ("uint64", "18446744073709551615 2"),
        ("diagonal", "2 0 0; 0 2 0"),
        ("diagonal_complex", "0+1i 0; 0 2"),
        ("permutation", "0 0 1; 1 0 0; 0 1 0"),
        ("range", "5 3 1"),
        ("range_float", "0 1/4 1/2 3/4"),
        ("found", "1 3"),
        ("scalar", "7"),
        ("scalar_complex", "1-2i"),
        ("scalar_bool", "1"),
        ("empty", ""),
        ("cells{2}{1}", REAL),
        ("runs(1).A", "1"),
        ("runs(2).A", REAL),
        ("nested.inner.A", REAL),
    ];
    check_variables(name, &cases);
    check_cube(name, "cube");
    check_fault(fixture(name), "text", "`text` is text, not a matrix");
}
