//! Tables and sparse matrices as R, pandas, SciPy, Octave and Julia write or print them.

use perm_io::{Format, Reader, Setting};

use crate::{check, check_refused, check_settled};

#[test]
fn row_names_are_not_entries() {
    check(
        "5 2; 4 9; 3 8",
        &[
            "V1 V2\n7 5 2\n2 4 9\n11 3 8",
            "height weight\n1 5 2\n2 4 9\n3 3 8",
            "height,weight\n7,5,2\n2,4,9\n11,3,8",
            "\"2001\" \"2005\"\n\"10\" 5 2\n\"30\" 4 9\n\"20\" 3 8",
            "    height  weight\n7        5       2\n2        4       9\n11       3       8\n\n[3 rows x 2 columns]",
            "c   2001  2005\nr             \n10     5     2\n30     4     9\n20     3     8",
            "   v\nu   1 2\n  1 5 2\n  2 4 9\n  3 3 8",
            ",,a,b\np,1,5,2\np,2,4,9\nq,1,3,8",
            ",Unnamed: 0,a,b\n0,0,5,2\n1,1,4,9\n2,2,3,8",
        ],
    );
    check("5 2; 4 9", &["\"10\" 5 2\n\"30\" 4 9"]);
    for title in ["My matrix", "Transition weights", "Test 1", "Input Data"] {
        check(
            "5 2 7; 4 9 6; 3 8 1",
            &[&format!("{title}\n5 2 7\n4 9 6\n3 8 1")],
        );
    }
    check("5 2 7; 4 9 6", &["Results, final\n5,2,7\n4,9,6"]);
    let doubtful = "Height Weight\n7 5 2\n2 4 9";
    check_settled(
        doubtful,
        Setting::Labels,
        Reader::new().labels(true),
        "5 2; 4 9",
    );
    check_settled(
        doubtful,
        Setting::Labels,
        Reader::new().labels(false),
        "7 5 2; 2 4 9",
    );
    check_settled(
        "2001,2005\n10,5,2\n30,4,9",
        Setting::Header,
        Reader::new().header(true),
        "5 2; 4 9",
    );
}

#[test]
fn row_names_beside_one_column() {
    check(
        "6; 2; 9",
        &[
            "\"\",\"V1\"\n\"1\",6\n\"2\",2\n\"3\",9",
            "\"\";\"x\"\n\"17\";6\n\"0.5\";2\n\"3\";9",
            "\"\",\"2020\"\n\"1\",6\n\"2\",2\n\"3\",9",
            "\"price\"\n\"4\" 6\n\"2\" 2\n\"7\" 9",
            "\"1\",6\n\"2\",2\n\"3\",9",
            ",price\n0,6\n1,2\n2,9",
        ],
    );
    check("6; 2", &["\"\",\"V1\"\n\"1\",6\n\"2\",2"]);
    let square = "\"1\",6\n\"2\",2";
    check_settled(square, Setting::Labels, Reader::new().labels(true), "6; 2");
    let (titled, plain) = (",Results\n7,6\n3,2", Reader::new().labels(false));
    check_settled(titled, Setting::Labels, plain, "7 6; 3 2");
    check("7 6; 3 2", &["\"7\",6\n\"3\",2"]);
}

#[test]
fn what_an_index_leaves_is_examined_afresh() {
    for file in [
        ",a,b,c\n0,1,1,5\n1,2,2,7\n2,1,2,3\n3,2,1,1",
        "\"i\" \"j\" \"x\"\n\"1\" 1 1 5\n\"2\" 2 2 7\n\"3\" 1 2 3\n\"4\" 2 1 1",
        "2 x 2 sparse Matrix of class \"dgCMatrix\", with 4 entries\n  i j x\n1 1 1 5\n2 2 1 1\n3 1 2 3\n4 2 2 7",
        "1.0e+00 1.0e+00 5\n2.0e+00 1.0e+00 1\n1.0e+00 2.0e+00 3\n2.0e+00 2.0e+00 7\n2.0e+00 2.0e+00 0",
    ] {
        check_settled(
            file,
            Setting::Format,
            Reader::new().format(Format::Frostt),
            "5 3; 1 7",
        );
    }
    check_refused(&[
        (
            ",from,to\n0,1,2\n1,2,3",
            "this could be a table of entries or a list of edges",
        ),
        (
            "1 1 5\n2 3 7\n1 2 3\n2 1 1",
            "this could be a table of entries or a list of indices",
        ),
        (
            "1 1 2 .5\n1 2 3 1\n2 1 4 2\n2 2 5 -3\n3 3 1 1",
            "this could be a table of entries or indices with real",
        ),
        (
            ",id,a,b,c\n0,1,5,2,7\n1,2,4,9,6\n2,3,3,8,1",
            "line 2: after the labels, a second column",
        ),
        (
            ",p,p,q\n,1,2,1\nx,5,2,7\ny,4,9,6",
            "line 2: this row may be a second header",
        ),
        (
            "a,b\np,1,5,2\np,2,4,9",
            "line 1: `a,b` names only the last 2 columns",
        ),
    ]);
}

#[test]
fn margins_are_refused_under_any_name() {
    check_refused(&[
        (
            ",a,b,Top\nx,1,2,2\ny,3,4,4\nTop,3,4,4",
            "line 4: the row `Top` looks like",
        ),
        (
            ",a,b,All\nx,1,2,1.5\ny,3,4,3.5",
            "line 1: the column `All` looks like a summary",
        ),
        (
            "r,0,1\n0,1,2\n1,3,4\nAll,4,6",
            "line 4: the row `All` looks like a summary",
        ),
        (
            ",a,b,Gesamt\nx,1,2,3\ny,3,4,7\nGesamt,4,6,10",
            "line 4: the row `Gesamt` looks like",
        ),
        (
            "a,b,tot\n0.1,0.2,0.3\n3,4,7",
            "line 1: the column `tot` looks like",
        ),
    ]);
    check(
        "1 2 3; 3 4 7; 4 6 10",
        &[",a,b,c\nx,1,2,3\ny,3,4,7\nz,4,6,10"],
    );
}

#[test]
fn blocks_of_columns_are_joined() {
    check(
        "5 2 7; 4 9 6",
        &[
            "  a b\nx 5 2\ny 4 9\n  c\nx 7\ny 6",
            "   0  1  \\\n0  5  2   \n1  4  9   \n\n   2  \n0  7  \n1  6  \n\n[2 rows x 3 columns]",
            "   q\np   1 2\n  1 5 2\n  2 4 9\n   q\np   3\n  1 7\n  2 6",
        ],
    );
    check_refused(&[
        (
            "  a b\nx 5 2\ny 4 9\n  c\nx 7\nz 6",
            "line 6: the first block has another row than `z`",
        ),
        (
            "Columns 1 and 2:\n1 2\nColumn 4:\n3",
            "line 3: `Column 4:` does not follow column 2",
        ),
        (
            "   0  ...  9\n0  5  ...  7",
            "line 1: `...` stands for entries",
        ),
        (
            ", , 1\n\n  a\nx 1\n\n, , 2\n\n  a\nx 2",
            "line 1: this prints an array slice by slice",
        ),
    ]);
}

#[test]
fn printed_sparse_matrices_keep_their_shape() {
    let scipy = "<Compressed Sparse Row sparse array of dtype 'int64'\n\twith 2 stored elements and shape (2, 3)>\n  Coords\tValues\n  (0, 1)\t5\n";
    check(
        "0 5 0; 7 0 0",
        &[
            &format!("{scipy}  (1, 0)\t7"),
            "S =\n\nCompressed Column Sparse (rows = 2, cols = 3, nnz = 2 [33%])\n\n  (2, 1) -> 7\n  (1, 2) -> 5\n",
            "2 x 3 sparse Matrix of class \"dgCMatrix\"\n          \n[1,] . 5 .\n[2,] 7 . .",
            "2×3 SparseMatrixCSC{Int64, Int64} with 2 stored entries:\n ⋅  5  ⋅\n 7  ⋅  ⋅",
        ],
    );
    check_refused(&[
        (scipy, "the heading promises 2 entries, but 1 are printed"),
        (
            &format!("{scipy}  :\t:\n  (1, 0)\t7"),
            "line 5: `:` stands for entries",
        ),
    ]);
    let as_list = Reader::new().format(Format::Frostt);
    check_settled(
        "   (2,1)    7\n   (1,2)    5",
        Setting::Format,
        as_list,
        "0 5; 7 0",
    );
}
