//! Matrix Market. Whatever is read must survive being written and read again.
#![no_main]

use perm_io::{Format, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((reader, file)) = perm_io_fuzz::reader(bytes) else {
        return;
    };
    let read =
        |reader: Reader, file: &[u8]| reader.format(Format::MatrixMarket).read(file)?.matrix();
    if let Ok(matrix) = read(reader, file) {
        let mut written = Vec::new();
        perm_io::write_matrix_market(&mut written, &matrix).unwrap();
        let again = read(Reader::new().exact(matrix.kind().is_exact()), &written).unwrap();
        let printed = [matrix, again].map(|matrix| {
            matrix
                .entries()
                .map(|(i, j, x)| (i, j, x.to_string()))
                .collect::<Vec<_>>()
        });
        assert_eq!(printed[0], printed[1]);
    }
});
