//! A symbolic matrix in JSON and, after a zero byte, a certificate for it.
#![no_main]

use ncdet::{Certificate, Options, SymbolicMatrix};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (problem, proof) = text.split_once('\0').unwrap_or((text, text));
    let parsed = (
        SymbolicMatrix::from_json(problem),
        Certificate::from_json(proof),
    );
    if let (Ok(matrix), Ok(certificate)) = parsed {
        drop(certificate.verify(&matrix, &Options::new().memory(16 << 20)));
    }
});
