//! Published permanents, of matrices that are generated, transposed and shuffled.

use permatrix::perm_io::Reader;
use permatrix::{Number, Options, perm_core};

fn check(prefixes: &[&str]) {
    let chosen = |known: &&known_values::Known| {
        !known.slow && prefixes.iter().any(|prefix| known.name.starts_with(prefix))
    };
    let cases: Vec<_> = known_values::ALL.iter().filter(chosen).collect();
    assert!(cases.len() >= prefixes.len());
    for (seed, known) in (0..).zip(cases) {
        let file = (known.matrix)()
            .scrambled(seed)
            .to_matrix_market(known.name);
        let matrix = Reader::new()
            .read(file.as_bytes())
            .unwrap()
            .matrix()
            .unwrap();
        match perm_core::permanent(&matrix, &Options::new())
            .unwrap()
            .into_value()
        {
            Number::Complex(value) => {
                let expected: f64 = known.permanent.parse().unwrap();
                let relative = (value.to_complex64().unwrap() / expected - 1.0).norm();
                assert!(relative < 1e-8, "{}: {value}", known.name);
            }
            exact => assert_eq!(exact.to_string(), known.permanent, "{}", known.name),
        }
    }
}

#[test]
fn dominoes() {
    check(&["dominoes"]);
}

#[test]
fn dimers() {
    check(&["dimers", "6-cube"]);
}

#[test]
fn dense_families() {
    check(&["menage", "Schur", "coprime"]);
}

#[test]
fn sparse_families() {
    check(&["divisible", "band", "C60"]);
}
