use ndarray::{Array2, array};
use ndarray_npy::WriteNpyExt;
use num_complex::Complex64;
use perm_core::{Matrix, Tensor};
use perm_io::Reader;

use crate::{read, show};

fn written(array: &impl WriteNpyExt) -> Vec<u8> {
    let mut bytes = Vec::new();
    array.write_npy(&mut bytes).unwrap();
    bytes
}

fn file(descriptor: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descriptor}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [
        b"\x93NUMPY\x01\0",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn arrays_from_another_writer_in_both_orders() {
    macro_rules! check {
        ($($array:expr),+) => {$(
            let array = $array;
            for view in [array.view(), array.t()] {
                let found = Reader::new().read(&written(&view)[..]).unwrap().array().unwrap();
                assert_eq!(found, Tensor::from_array(&view).unwrap());
            }
        )+};
    }
    check!(
        array![[true, false, true], [false, false, true]],
        array![[i8::MIN, 0, 3], [4, -5, 6]],
        array![[u64::MAX, 0, 3], [4, 5, 6]],
        array![[0.1_f32, 0.0, 3.0], [4.0, -5.0, 1e-45]],
        array![
            [Complex64::new(1.0, -2.0), Complex64::I],
            [Complex64::ZERO, Complex64::ONE]
        ],
        array![[[1_i32, 2, 3], [4, 5, 6]], [[7, 8, 9], [0, -1, -2]]]
    );
}

#[test]
fn big_endian_and_half_precision() {
    let exact = Reader::new().exact(true);
    for (descriptor, data, expected) in [
        ("'>i2'", &[0xff, 0xfe, 1, 0][..], "-2 256"),
        ("'>f4'", &[0x3f, 0xc0, 0, 0, 0xc0, 0, 0, 0], "3/2 -2"),
        ("'<f2'", &[0, 0xbe, 1, 0], "-3/2 1/16777216"),
        ("'>f2'", &[0x7b, 0xff, 0, 0], "65504 0"),
    ] {
        assert_eq!(
            show(&read(&exact, file(descriptor, "(1, 2)", data)).unwrap()),
            expected
        );
    }
    let empty = read(&exact, written(&Array2::<i64>::zeros((0, 3))));
    assert_eq!(empty.as_ref().map(Matrix::shape), Ok((0, 3)));
}

#[test]
fn faults_are_named() {
    for (bytes, expected) in [
        (
            written(&array![[1.0, 2.0], [f64::NAN, 4.0]]),
            "row 2, column 1: the entry is NaN",
        ),
        (
            file("'<f8'", "(99999, 99999)", &[0; 8]),
            "the shape [99999, 99999] needs",
        ),
        (file("'<f8'", "(1,)", &[0; 8]), "expected 2 to 64 axes"),
        (
            file("'|O'", "(1, 1)", &[0; 8]),
            "the .npy type `|O` is not read",
        ),
        (
            file("[('a', '<f8')]", "(1, 1)", &[0; 8]),
            "the .npy file holds records",
        ),
        (
            b"\x93NUMPY\x02\0\xff\xff\xff\xff".to_vec(),
            "the .npy header is cut short",
        ),
    ] {
        let message = read(&Reader::new(), bytes).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
