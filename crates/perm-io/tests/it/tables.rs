use perm_io::{DecimalMark, Format, Reader, Setting};

use crate::{check, check_refused, check_settled, read};

const CLEAN: &str = "3/2 -2; 3 4";

#[test]
fn delimiters_and_decimal_commas() {
    check(
        CLEAN,
        &[
            "1.5,-2\n3,4",
            "1.5, -2,\n3, 4,\n",
            "1.5,\t-2\n3,\t4",
            "1.5\t-2\n3\t4\n",
            "  1.5   -2\n  3      4\n",
            "1.5;-2\n3;4",
            "1.500\t-2.000\n3.000\t4.000",
            "1,5;-2\n3;4",
            "1,5\t-2\n3\t4",
            "1,5 -2,0\n3,0 4,0",
            "\"1,5\",\"-2\"\n\"3\",\"4\"",
            "sep=;\n1,5;-2\n3;4",
            "| a | b |\n|---|---|\n| 1.5 | -2 |\n| 3 | 4 |",
            "# comment\n\n1.5,-2 # first\n% more\n,\n3,4\n\n",
            ",,\n,1.5,-2\n,3,4",
        ],
    );
    check(
        "2469/2 1000; 1 2",
        &[
            "1,234.5;1,000\n1;2",
            "1.234,5;1.000\n1;2",
            "1 234,5;1 000\n1;2",
        ],
    );
    check("1; 5; 7", &["1\n5\n7"]);
    check("2", &["2"]);
    check(
        "1+2i 3-4i; 0 -1-1i",
        &[
            "1 + 2i  3 - 4i\n0 + 0i  -1 - 1i",
            "(1+2j) (3-4j)\n0j (-1-1j)",
            " 1. +2.j  3. -4.j\n 0. +0.j -1. -1.j",
        ],
    );
    check("0 0-1i; 0+1i 0", &["0 -1j\n1j 0", "0,-i\ni,0"]);
}

#[test]
fn titles_headers_and_labels_are_skipped_with_a_note() {
    for file in [
        "a,b\n1.5,-2\n3,4",
        "Table 1 of 2\n1.5 -2\n3 4",
        "Matrix 3\n1.5,-2\n3,4",
        "Results,\n\nCol 1,Col 2\n1.5,-2\n3,4",
        "h,1.5,-2\ni,3,4",
        "Row 1\t1.5\t-2\nRow 2\t3\t4",
        "name;a;b\nx;1,5;-2\ny;3;4",
        "\"a, b\",\"c\"\n1.5,-2\n3,4",
        ",a,b\n0,1.5,-2\n1,3,4",
        ",0,1\n0,1.5,-2\n1,3,4",
        ",10,20\nx,1.5,-2\ny,3,4",
        "     0  1\n0  1.5 -2\n1  3.0  4",
        "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 3 4",
        "     [,1] [,2]\n[1,]  1.5   -2\n[2,]  3.0    4",
        "A =\n\n    1.5000   -2.0000\n    3.0000    4.0000\n",
        "2×2 Matrix{Float64}:\n 1.5  -2.0\n 3.0   4.0",
    ] {
        check(CLEAN, &[file]);
        let mut document = Reader::new().read(file.as_bytes()).unwrap();
        document.matrix().unwrap();
        assert!(
            document.notes()[0].to_string().contains("skipped"),
            "{file:?}"
        );
    }
}

#[test]
fn matlab_factors_and_column_blocks() {
    check(
        "1500 -2000; 1/10 4000",
        &["A =\n\n   1.0e+03 *\n\n    1.5000   -2.0000\n    0.0001    4.0000"],
    );
    check(
        "1 2 3; 4 5 6",
        &["A =\n  Columns 1 through 2\n\n 1 2\n 4 5\n\n  Column 3\n\n 3\n 6\n"],
    );
    check_refused(&[(
        "Columns 1 and 2:\n1 2\n4 5\nColumn 3:\n3",
        "line 4: this block has 1 rows",
    )]);
}

#[test]
fn empty_cells_are_asked_about() {
    for (file, expected) in [
        ("5,\n7,", "5 0; 7 0"),
        ("5,6\n,", "5 6; 0 0"),
        ("5,\n7,9", "5 0; 7 9"),
        ("5,6\n,9", "5 6; 0 9"),
        (",6\n7,9", "0 6; 7 9"),
    ] {
        let reader = Reader::new().empty_as_zero(true);
        check_settled(file, Setting::EmptyAsZero, reader, expected);
    }
    let spaced = Reader::new().delimiter(' ');
    check_settled("5\t\t6\n7\t\t9", Setting::EmptyAsZero, spaced, "5 6; 7 9");
}

#[test]
fn doubtful_marks_are_asked_about() {
    for (file, mark, expected) in [
        ("6.000\t2\n3\t4", DecimalMark::Comma, "6000 2; 3 4"),
        ("1,250;2\n3;4", DecimalMark::Comma, "5/4 2; 3 4"),
        ("1,250;2\n3;4", DecimalMark::Point, "1250 2; 3 4"),
        ("1.250;2\n3;4", DecimalMark::Comma, "1250 2; 3 4"),
    ] {
        let reader = Reader::new().decimal_mark(mark);
        check_settled(file, Setting::DecimalMark, reader, expected);
    }
}

#[test]
fn a_delimiter_that_may_be_within_a_number_is_asked_about() {
    for (file, delimiter, expected) in [
        ("1,000\n2,500", ',', "1 0; 2 500"),
        ("1,234", ',', "1 234"),
        ("1 000 2 500\n7 250 4 100", ' ', "1 0 2 500; 7 250 4 100"),
        ("1 +2i\n3 -4i", ' ', "1 0+2i; 3 0-4i"),
    ] {
        let reader = Reader::new().delimiter(delimiter);
        check_settled(file, Setting::Delimiter, reader, expected);
    }
    check("1 234; 5 678", &["1,234\n5,678", "1\u{a0}234\n5\u{a0}678"]);
    check("1234 2500; 3 4", &["1\u{a0}234 2\u{202f}500\n3 4"]);
}

#[test]
fn rows_that_may_be_coordinates_are_asked_about() {
    for (file, format, expected) in [
        (
            "0 0 5\n1 2 6\n2 1 7\n2 2 8",
            Format::Table,
            "0 0 5; 1 2 6; 2 1 7; 2 2 8",
        ),
        ("1 1 1 5\n2 2 2 6", Format::Table, "1 1 1 5; 2 2 2 6"),
        ("1,1,5\n2,2,7\n1,2,3\n2,1,1", Format::Frostt, "5 3; 1 7"),
        (
            "r;c;x\n1;1;5\n2;2;7\n1;2;3\n2;1;1",
            Format::Frostt,
            "5 3; 1 7",
        ),
        (
            "row,col,value\n1,1,5\n2,2,7\n1,2,3",
            Format::Frostt,
            "5 3; 0 7",
        ),
    ] {
        check_settled(
            file,
            Setting::Format,
            Reader::new().format(format),
            expected,
        );
    }
}

#[test]
fn misspelt_numbers_are_not_taken_for_names() {
    for cell in ["$1", "1 €", "(1)", "1-", "½", "1 1/2", "1.0+100"] {
        for file in [
            format!("{cell};{cell}\n3;4\n5;6"),
            format!("{cell};2\n{cell};4"),
        ] {
            let message = read(&Reader::new(), &file).expect_err(&file).to_string();
            assert!(
                message.ends_with("is not a number"),
                "{file:?} gave: {message}"
            );
        }
    }
    check(
        "-1 2; -3 4",
        &["—1,2\n—3,4", "1/2/2020,-1,2\n2020-03-01,-3,4"],
    );
}

#[test]
fn faulty_rows_are_never_skipped() {
    check_refused(&[
        ("", "line 1: the file holds no rows"),
        ("a,b", "line 1: the file holds no rows"),
        (
            "1,2,x\n4,5,6",
            "line 1: row 1, column 3: `x` is not a number",
        ),
        ("1,2\n3,4,5", "line 2: ragged"),
        ("1 2 3\n4 5", "line 2: ragged"),
        (
            "nan,nan\n3,4",
            "line 1: row 1, column 1: `nan` is not a finite",
        ),
        (
            "NA,2\nNA,4",
            "line 1: row 1, column 1: `NA` is not a finite",
        ),
        (
            "1,2\n#N/A,4",
            "line 2: row 2, column 1: `#N/A` is not a finite",
        ),
        (
            "1,2\n3,4\nthe end",
            "line 3: `the end` is not a row of numbers",
        ),
        (
            "x,1,2\ny,3,4\nTotal,4,6",
            "line 3: the row `Total` looks like a summary",
        ),
        (
            "a,b,Sum\n1,2,3\n3,4,7",
            "line 1: the column `Sum` looks like a summary",
        ),
        (
            "1.5;2\n3;4,5",
            "line 2: `1.5` has a decimal point, but `4,5`",
        ),
    ]);
}
