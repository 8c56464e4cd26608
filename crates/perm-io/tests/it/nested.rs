use perm_io::Reader;

use crate::{check, check_refused};

#[test]
fn pasted_from_other_programs() {
    check(
        "3/2 -2; 3 4",
        &[
            "// weights\n[[1.5, -2], [3, 4]]",
            "[\n  [\n    1.5,\n    -2\n  ],\n  [\"3\", 4,],\n]\n",
            "[[ 1.5 -2. ]\n [ 3.   4. ]]",
            "array([[ 1.5, -2. ],\n       [ 3. ,  4. ]], dtype=float32)",
            "# weights\nA = np.array([[1.5, -2],  # first\n [3, 4]])\n",
            "[[np.float64(1.5), np.int8(-2)], [3, 4]]",
            "Matrix([[3/2, -2], [3, 4]])",
            "A = [1.5 -2; 3 4];",
            "A = [1.5, ...\n -2 % first\n 3, 4\n]",
            "[3/2  -2]\n[  3   4]",
            "{{1.5, -2}, {3, 4}}",
            "Out[7]= {{15*^-1, -2},\n {3, 4}} // MatrixForm",
        ],
    );
    check(
        "1+2i 0-1/2i; 3 -1-1i",
        &[
            "[[ 1. +2.j   0. -0.5j]\n [ 3. +0.j  -1. -1.j ]]",
            "[[(1+2j), -0.5j], [3, (-1-1j)]]",
            "[1 + 2i, -i/2; 3 -1-i]",
            "{{1 +\n 2 I, -(I/2)}, {3, -1 - I}}",
        ],
    );
    check("1 0-1i; 0+1i 1", &["[1 -1i; 1i 1]"]);
    check("1 0; 0 1", &["[[ True False]\n [False  True]]"]);
    check("1 5 7", &["[1 5 7]"]);
    check("1; 5; 7", &["[1; 5; 7]", "[[1], [5], [7]]"]);
    check("", &["[]"]);
}

#[test]
fn anything_that_would_change_the_values_is_refused() {
    check_refused(&[
        (
            "[[1, 2], [3, 4]] / 2",
            "line 1: unexpected `/ 2` after the list",
        ),
        ("[1 2; 3 4]'", "line 1: unexpected `'`"),
        ("np.array([[1, 2], [3, 4]]).T", "line 1: unexpected `.T`"),
        ("np.array([[1, 2], [3, 4]] * 2)", "line 1: expected `)`"),
        ("2 * [1 2; 3 4]", "line 1: "),
        ("np.diag([1, 2])", "line 1: "),
        ("[[1, 2],\n [3]]", "line 2: ragged"),
        ("[[1, 2], 3]", "line 1: expected a list, but found `3`"),
        ("[[1,, 2]]", "line 1: an entry is missing"),
        ("[[1, 2],\n [3, 4]", "line 1: this list is never closed"),
        ("[[1, 2}]", "line 1: the brackets do not match"),
        ("[[1 ... 2]\n [3 ... 4]]", "line 1: `...` stands for"),
        ("[[1 2]\n ...\n [3 4]]", "line 2: `...` stands for"),
        (
            "[[1, 2],\n [3, NaN]]",
            "line 2: row 2, column 2: `NaN` is not a finite",
        ),
        (
            "{\"matrix\": [[1]]}",
            "line 1: expected lists of numbers, but found an object",
        ),
    ]);
}

#[test]
fn zonotopes() {
    let read = |text: &str| Reader::new().read(text.as_bytes()).unwrap().zonotopes();
    let zonotopes = read("[[[1, \"1/3\"], [0, 18446744073709551617]], []]").unwrap();
    assert_eq!(zonotopes[0][0][1].to_string(), "1/3");
    assert_eq!(zonotopes[0][1][1].to_string(), "18446744073709551617");
    assert!(zonotopes[1].is_empty());
    for (text, expected) in [
        (
            "[[[1, 0]],\n [[1, 0], [1]]]",
            "line 2: zonotope 2, generator 2: it has 1 coordinates",
        ),
        ("[[1]]", "line 1: zonotope 1, generator 1: expected a list"),
        (
            "[[[\"2i\"]]]",
            "line 1: zonotope 1, generator 1: coordinates must be real",
        ),
        ("1 2", "line 1: expected a list in brackets"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
