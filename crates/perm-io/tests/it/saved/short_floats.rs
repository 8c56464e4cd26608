//! Matrices that are symmetric to the rounding of single precision.

use perm_core::{Options, hafnian};
use perm_io::Reader;

use super::archives::tar;
use crate::npy::file as npy;

/// The 2x2 matrix with these two entries off its diagonal, in each format that has short floats.
fn files([a, b]: [f32; 2]) -> Vec<Vec<u8>> {
    let bytes = |floats: &[f32]| Vec::from_iter(floats.iter().flat_map(|it| it.to_le_bytes()));
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|it| it.to_le_bytes()));
    let (full, indices) = (bytes(&[0.0, a, b, 0.0]), |it: &[u8]| {
        npy("'|i1'", "(2,)", it)
    });
    let array = npy("'<f4'", "(2, 2)", &full);
    let version_5 = [
        14,
        64,
        6,
        8,
        7,
        0,
        5,
        8,
        2,
        2,
        1 << 16 | 1,
        b'A'.into(),
        7,
        16,
    ];
    let octave =
        format!("# name: A\n# type: float matrix\n# rows: 2\n# columns: 2\n0 {a:?}\n{b:?} 0");
    vec![
        npy(
            "'<c8'",
            "(2, 2)",
            &bytes(&[0.0, 0.0, a, 0.0, b, 0.0, 0.0, 0.0]),
        ),
        tar(&[("A.npy", &array)]),
        tar(&[
            ("format.npy", &npy("'|S3'", "()", b"coo")),
            ("shape.npy", &indices(&[2, 2])),
            ("row.npy", &indices(&[0, 1])),
            ("col.npy", &indices(&[1, 0])),
            ("data.npy", &npy("'<f4'", "(2,)", &bytes(&[a, b]))),
        ]),
        array,
        [&words(&[10, 2, 2, 0, 2])[..], b"A\0", &full].concat(),
        [&[b' '; 124][..], b"\0\x01IM", &words(&version_5), &full].concat(),
        octave.into(),
    ]
}

fn weight(file: &[u8]) -> Result<f64, perm_core::Error> {
    let graph = Reader::new().read(file).unwrap().weighted_graph().unwrap();
    let answer = hafnian(&graph.matrix, &Options::new())?;
    Ok(answer.value().to_complex().re.to_f64_lossy())
}

#[test]
fn mirror_images_may_differ_by_the_rounding_of_their_file() {
    for value in [0.3_f32, 3e8] {
        for (at, file) in files([value, value.next_up()]).iter().enumerate() {
            let ratio = weight(file).unwrap() / f64::from(value);
            assert!((ratio - 1.0).abs() < 2e-7, "file {at}: {ratio}");
        }
        for file in files([value, value * 1.001]) {
            assert!(weight(&file).is_err());
        }
    }
    let doubles = [0.0, 0.3, 0.3_f32.next_up().into(), 0.0].map(f64::to_le_bytes);
    assert!(weight(&npy("'<f8'", "(2, 2)", doubles.as_flattened())).is_err());
}
