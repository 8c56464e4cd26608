use perm_io::{Reader, Setting};

use super::{COMPLEX, REAL, check_cube, check_fault, check_variables, fixture, notes, shown};
use crate::encodings::gzip;
use crate::npy::file as npy;
use crate::{read, show};

pub(crate) fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(path, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, path, content).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn arrays_of_numpy() {
    check_variables("numpy-one.npz", &[("", REAL), ("arr_0", REAL)]);
    check_variables("numpy-several.npz", &[("full", REAL), ("complex", COMPLEX)]);
    check_cube("numpy-several.npz", "cube");
}

#[test]
fn every_sparse_format_of_scipy() {
    for format in ["csr", "csc", "coo", "dia"] {
        let file = fixture(&format!("scipy-{format}.npz"));
        assert_eq!(shown(&file, "").as_deref(), Ok(REAL), "{format}");
        assert_eq!(notes(&file, ""), [""; 0]);
    }
    let blocks = "1 2 0 0 2 4; 0 1 0 0 0 2; 0 0 -3 -6 9/2 9; 0 0 0 -3 0 9/2";
    check_variables("scipy-bsr.npz", &[("", blocks)]);
    check_variables("scipy-bool.npz", &[("", "0 1; 1 0")]);
    check_cube("scipy-cube.npz", "");
}

fn vector(numbers: &[u8]) -> Vec<u8> {
    npy("'|i1'", &format!("({},)", numbers.len()), numbers)
}

fn square(numbers: [u8; 4]) -> Vec<u8> {
    npy("'|i1'", "(2, 2)", &numbers)
}

#[test]
fn the_arrays_of_pydata_sparse() {
    let file = |fill: u8, more: &[(&str, &[u8])]| {
        let (data, shape, fill) = (
            vector(&[5, 7]),
            vector(&[2, 3]),
            npy("'|i1'", "()", &[fill]),
        );
        let own = [
            ("data.npy", &data[..]),
            ("shape.npy", &shape),
            ("fill_value.npy", &fill),
        ];
        tar(&[&own, more].concat())
    };
    let coordinates = square([0, 1, 2, 0]);
    let listed = |fill| file(fill, &[("coords.npy", &coordinates)]);
    let compressed = |axis, indices, pointers| {
        let [axes, indices, pointers] = [&[axis][..], indices, pointers].map(vector);
        file(
            0,
            &[
                ("format.npy", &npy("'|S4'", "()", b"gcxs")),
                ("compressed_axes.npy", &axes),
                ("indices.npy", &indices),
                ("indptr.npy", &pointers),
            ],
        )
    };
    for file in [listed(0), compressed(0, &[2, 0], &[0, 1, 2])] {
        assert_eq!(shown(&file, "").as_deref(), Ok("0 0 5; 7 0 0"));
        assert_eq!(notes(&file, ""), [""; 0]);
    }
    let by_columns = compressed(1, &[1, 0], &[0, 1, 1, 2]);
    assert_eq!(shown(by_columns, "").as_deref(), Ok("0 0 7; 5 0 0"));
    check_fault(listed(1), "", "pydata/sparse's `fill_value` is not 0");
    assert_eq!(shown(listed(0), "coords").as_deref(), Ok("0 1; 2 0"));
}

#[test]
fn a_member_is_chosen_only_if_that_is_certain() {
    let (a, b, pair) = (square([1, 2, 3, 4]), square([5, 6, 7, 8]), vector(&[3, 3]));
    let pickled = npy("'|O'", "()", b"\x80\x04");
    for (name, content) in [
        ("license_costs.npy", &a[..]),
        ("readme.npy", &a),
        (".hidden.npy", &a),
        ("licence_fees.txt", b"1 2\n3 4"),
        ("x/y.npy", &a),
    ] {
        let file = tar(&[(name, content), ("B.npy", &b)]);
        assert_eq!(
            shown(&file, "").unwrap_err().setting(),
            Some(Setting::Variable),
            "{name}"
        );
        for file in [file, tar(&[(name, content)])] {
            assert_eq!(
                shown(file, name.trim_end_matches(".npy")).as_deref(),
                Ok("1 2; 3 4")
            );
        }
    }
    for (files, expected) in [
        ([("A.npy", &pickled[..]), ("B.npy", &b)], "several matrices"),
        (
            [("run/run.mtx", b"1"), ("run/run_2.mtx", b"2")],
            "several matrices",
        ),
        (
            [("indices.npy", &a), ("values.npy", &pair)],
            "parts of a sparse matrix",
        ),
        (
            [("ij.npy", &a), ("shape.npy", &pair)],
            "parts of a sparse matrix",
        ),
    ] {
        check_fault(tar(&files), "", expected);
    }
    let described = tar(&[("README.md", b"7"), ("b.npy", &pair), ("A.npy", &a)]);
    assert_eq!(shown(&described, "").as_deref(), Ok("1 2; 3 4"));
    assert_eq!(shown(&described, "README.md").as_deref(), Ok("7"));
}

#[test]
fn stale_bytes_may_follow_the_end_of_a_tar_archive() {
    let (file, other) = (
        tar(&[("a.csv", b"1,2\n3,4")]),
        tar(&[("b.csv", &[b'7'; 600])]),
    );
    for stale in [
        &[0xfe; 700][..],
        b"1 2",
        &other[..1024],
        &other[..1536],
        &other[512..],
    ] {
        let found = shown([&file, stale].concat(), "");
        assert_eq!(found.as_deref(), Ok("1 2; 3 4"));
    }
    let damaged = [&file[..1024], &[0x1b; 1024]].concat();
    let message = shown(damaged, "").unwrap_err().to_string();
    assert!(message.ends_with("is malformed or cut short"), "{message}");
}

#[test]
fn the_parts_of_a_sparse_matrix_must_agree() {
    let file = |format: &[u8], indices: &[u8], pointers: &[u8]| {
        tar(&[
            ("format.npy", &npy("'|S3'", "()", format)),
            ("shape.npy", &vector(&[2, 2])),
            ("data.npy", &vector(&[5, 7])),
            ("indices.npy", &vector(indices)),
            ("indptr.npy", &vector(pointers)),
            ("extra.npy", &vector(&[1])),
        ])
    };
    let sound = file(b"csr", &[1, 1], &[0, 2, 2]);
    assert_eq!(shown(&sound, "").as_deref(), Ok("0 12; 0 0"));
    assert_eq!(
        notes(&sound, ""),
        ["skipped `extra.npy` beside the sparse matrix"]
    );
    for (file, expected) in [
        (file(b"csr", &[0, 2], &[0, 1, 2]), "the index 2 is outside"),
        (file(b"csr", &[0, 255], &[0, 1, 2]), "negative"),
        (file(b"csr", &[0, 1], &[0, 1, 1]), "`indptr` ends at 1"),
        (file(b"csr", &[0, 1], &[1, 1, 3]), "the first pointer is 1"),
        (
            file(b"csr", &[0], &[0, 1, 2]),
            "`indices` has the shape [1]",
        ),
        (file(b"coo", &[], &[]), "lacks its `row`"),
        (file(b"lil", &[], &[]), "format `lil` is not read"),
    ] {
        check_fault(file, "", expected);
    }
}

#[test]
fn the_suitesparse_collection() {
    for name in ["suitesparse-mm.tar.gz", "suitesparse-rb.tar.gz"] {
        check_variables(
            name,
            &[("", REAL), ("tiny_b", "1; 2"), ("tiny_b.mtx", "1; 2")],
        );
    }
    assert_eq!(
        notes(fixture("suitesparse-mm.tar.gz"), ""),
        ["read `tiny.mtx`; skipped `tiny_b.mtx`, `tiny_nodename.txt` (a description)"]
    );
    check_variables("suitesparse.mat", &[("", REAL), ("A", REAL), ("b", "1; 2")]);
    check_variables("suitesparse.mat", &[("Problem.aux.M", "2 0 4; 0 -6 9")]);
}

#[test]
fn a_file_in_an_archive_is_read_as_it_would_be_outside() {
    check_variables("table.zip", &[("", REAL)]);
    let file = tar(&[
        ("a/._m.tns.gz", b"\0\x05"),
        ("a/m.tns.gz", &gzip(b"0 1 5\n1 0 7")),
    ]);
    let matrix = read(&Reader::new().zero_based(true), file).unwrap();
    assert_eq!(show(&matrix), "0 5; 7 0");
}

#[test]
fn unrelated_files_need_a_choice() {
    let (first, second) = (
        ("a/a.mtx", &b"1 1 1\n1 1 5"[..]),
        ("a/other.csv", &b"7"[..]),
    );
    for file in [
        tar(&[first, second]),
        [tar(&[first]), tar(&[second])].concat(),
    ] {
        assert_eq!(
            shown(&file, "").unwrap_err().setting(),
            Some(Setting::Variable)
        );
        assert_eq!(shown(&file, "other").as_deref(), Ok("7"));
    }
}

#[test]
fn faults_are_named() {
    let mut flipped = fixture("numpy-one.npz");
    let entry = flipped
        .windows(8)
        .position(|bytes| bytes == 4.5_f64.to_le_bytes());
    flipped[entry.unwrap()] ^= 1;
    let table = tar(&[("a.csv", b"1,2\n3,4")]);
    for (file, expected) in [
        (flipped, "the zip data is damaged"),
        (table[..515].into(), "the tar data is damaged"),
        (tar(&[("a.tar", &table)]), "an archive within an archive"),
        (
            tar(&[("a.mat", &fixture("scipy-v5.mat"))]),
            "unpack it to choose",
        ),
        (tar(&[("README", b"1 2")]), "there is no matrix"),
    ] {
        check_fault(file, "", expected);
    }
}

#[test]
fn compression_within_compression_shares_one_limit() {
    let inner = gzip(&vec![b' '; 1 << 20]).repeat(200);
    check_fault(gzip(&tar(&[("a.gz", &inner)])), "", "expands more than");
}
