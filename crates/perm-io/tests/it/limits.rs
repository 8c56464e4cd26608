use perm_io::{ErrorKind, Reader, Setting};

use crate::encodings::gzip;
use crate::read;

const COORDINATES: &str = "%%MatrixMarket matrix coordinate real general";

#[test]
fn oversized_requests_are_refused_without_being_served() {
    for file in [
        format!("{COORDINATES}\n3 3 4000000000\n1 1 1"),
        format!("{COORDINATES}\n2000000000 2000000000 1\n1 1 1"),
        format!("{COORDINATES}\n3 3 99999999999999999999999\n"),
        "%%MatrixMarket matrix array real general\n99999 99999\n1".into(),
        "1e999999999".into(),
        "1e-999999999".into(),
        "1".repeat(100_001),
        "[".repeat(100_000),
    ] {
        let error = read(&Reader::new().exact(true), &file).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn the_limits_themselves_are_allowed() {
    for file in ["1e10000".into(), "1e-10000".into(), "7".repeat(100_000)] {
        assert_eq!(
            read(&Reader::new().exact(true), file).unwrap().nonzeros(),
            1
        );
    }
    assert_eq!(read(&Reader::new(), "1e999999999").unwrap().nonzeros(), 1);
}

#[test]
fn a_gzip_bomb_is_stopped_early() {
    // Members of a gzip file are concatenated: this would be 1 GiB.
    let bomb = gzip(&vec![b'0'; 1 << 20]).repeat(1024);
    let error = read(&Reader::new(), bomb).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().starts_with("the gzip data expands"));
}

#[test]
fn a_refusal_for_memory_carries_its_limit() {
    let dense = crate::npy::file("'|i1'", "(1000, 1000)", &[1; 1_000_000]);
    let error = read(&Reader::new().memory(20 << 20), dense).unwrap_err();
    let error = perm_algebra::Error::from(error);
    assert_eq!(error.limit(), Some(f64::from(20 << 20)));
    assert!(error.estimate() > error.limit());
}

#[test]
fn a_full_array_is_refused_by_its_count_of_nonzeros() {
    let file = |entry: fn(usize) -> f32| {
        let data = Vec::from_iter((0..1_000_000).flat_map(|at| entry(at).to_le_bytes()));
        crate::npy::file("'<f4'", "(1000, 1000)", &data)
    };
    let reader = Reader::new().memory(32 << 20);
    let diagonal = file(|at| f32::from(at % 1001 == 0));
    assert_eq!(read(&reader, &diagonal).unwrap().nonzeros(), 1000);
    // Had any entry been converted, the first would have been the fault.
    let unconverted = read(&reader, file(|_| f32::NAN)).unwrap_err();
    assert_eq!(unconverted.setting(), Some(Setting::Memory));
    assert!(read(&reader.bytes_per_nonzero(1 << 20), &diagonal).is_err());
}

#[test]
fn the_memory_limit_covers_bytes_entries_and_digits() {
    let reader = Reader::new().exact(true).memory(16 << 20);
    assert_eq!(
        reader.read(std::io::repeat(b'1')).unwrap_err().setting(),
        Some(Setting::Memory)
    );
    for file in [
        ("1,".repeat(500) + "\n").repeat(500),
        "1e10000 ".repeat(5000),
    ] {
        assert_eq!(
            read(&reader, file).unwrap_err().setting(),
            Some(Setting::Memory)
        );
    }
}
