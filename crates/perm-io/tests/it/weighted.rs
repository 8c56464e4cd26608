//! Graphs with their weights and loops.

use perm_io::{DecimalMark, Error, Format, Reader, Setting};

use crate::show;

fn listed() -> Reader {
    Reader::new().exact(true).format(Format::Edges)
}

/// The matrix, and all notes as one text.
fn read(reader: &Reader, text: &str) -> Result<(String, String), Error> {
    let mut document = reader.read(text.as_bytes())?;
    let matrix = document.weighted_graph()?.matrix;
    let notes = document.notes().iter().map(|note| format!("{note}\n"));
    Ok((show(&matrix), notes.collect()))
}

#[test]
fn weights_are_found_wherever_programs_put_them() {
    for text in [
        "1 2 1/2\n3 2 4\n3 3 -7",
        "1 2 0.5\n2 1 .50\n2 3 4\n3 2 4.0\n3 3 -7",
        "1;2;0,5\n2;3;4\n3;3;-7",
        "1\t2\t0,5\n2\t3\t4\n3\t3\t-7",
        "a,b,\"0,5\"\nb,c,4\nc,c,-7",
        "from to\na b 0.5\nb c 4\nc c -7",
        "A graph with weights\n1 2 0.5\n2 3 4\n3 3 -7",
        "V1 V2 V3\n1 2 0.5\n2 3 4\n3 3 -7",
        ",0,1,2\n0,1,2,0.5\n1,2,3,4\n2,3,3,-7",
        "Source,Target,Type,Id,Weight\na,b,Undirected,0,0.5\nb,c,Undirected,1,4\nc,c,Undirected,2,-7",
        "weight,to,from\n0.5,1,2\n4,2,3\n-7,3,3",
        "\"from\" \"to\" \"weight\"\n\"1\" 1 2 0.5\n\"2\" 2 3 4\n\"3\" 3 3 -7",
        "1 2 {'weight': np.float64(0.5)}\n2 3 {'a': {'weight': 9}, 'b': 'x, weight: 8}', 'weight': 4}\n\
         3 3 {\"weight\": -7, \"at\": (1, 2)} # loop",
        "c a path\np edge 3 3\nn 1 9\ne 1 2 0.5\ne 2 3 4 # four\nc more\ne 3 3 -7",
    ] {
        let found = read(&listed(), text).map(|it| it.0);
        assert_eq!(found.as_deref(), Ok("0 1/2 0; 1/2 0 4; 0 4 -7"), "{text:?}");
    }
    assert_eq!(read(&listed(), "1 2 1+2i").unwrap().0, "0 1+2i; 1+2i 0");
}

#[test]
fn what_is_assumed_or_skipped_is_noted() {
    for (text, expected, note) in [
        ("1 2 5", "0 5; 5 0", "line 1: `5` and those below it are"),
        ("1 2 0\n1 1 1", "1 0; 0 0", "are the weights"),
        (
            "1 2\n2 1",
            "0 1; 1 0",
            "line 2: each edge is listed in both",
        ),
        ("1 3", "0 0 1; 0 0 0; 1 0 0", "vertex 2 is in no edge"),
        (
            "1 2 {'length': 3}",
            "0 1; 1 0",
            "no weight, such as `length`",
        ),
        (
            "1 2 {}\n2 2 {'weight': 3}",
            "0 1; 1 3",
            "without it weighs 1",
        ),
        ("from,to,colour\n1,2,red", "0 1; 1 0", "the column `colour`"),
        (
            "p edge 2 1\nn 1 4\ne 1 2",
            "0 1; 1 0",
            "the weights of vertices",
        ),
        ("p tw 3 2\n1 2\n1 1", "1 1 0; 1 0 0; 0 0 0", ""),
    ] {
        let (matrix, notes) = read(&listed(), text).unwrap();
        assert_eq!(matrix, expected, "{text:?}");
        assert!(notes.contains(note), "{text:?} gave: {notes}");
    }
}

#[test]
fn unclear_weights_and_repeats_are_refused_unless_only_the_pattern_counts() {
    for (text, expected) in [
        ("1 2\n2 3\n1 2", "line 3: this is the edge of line 1 again"),
        (
            "p tw 3 3\n1 2\n2 3\n2 3",
            "line 4: this is the edge of line 3 again",
        ),
        (
            "1 2\n2 1\n2 3\n3 2\n2 1",
            "line 5: this is the edge of line 2 again",
        ),
        (
            "1 2\n2 3\n2 1",
            "line 3: this is the edge of line 1 reversed, while that of line 2",
        ),
        (
            "1 2 4\n2 1 5\n2 3 1\n3 2 1",
            "line 2: this is the edge of line 1 reversed, with another",
        ),
        ("1 2 0.5\n2 3", "line 2: the edge has no weight"),
        (
            "p edge 3 2\ne 1 2\ne 2 3 0",
            "line 2: the edge has no weight",
        ),
        (
            "from,to,year\n1,2,1999\n2,3,2004",
            "line 2: the column `year` has numbers",
        ),
        (
            "1 2 {'weight': 2\n2 3 {}",
            "line 1: `{'weight': 2` is not a dict",
        ),
        ("1 2 {} 5\n2 3 {}", "line 1: `{} 5` is not a dict"),
    ] {
        let error = read(&listed(), text).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{text:?}: {error}");
        assert_eq!(error.setting(), Some(Setting::Pattern));
        let (pattern, _) = read(&listed().pattern(true), text).unwrap();
        assert_eq!(pattern, "0 1 0; 1 0 1; 0 1 0", "{text:?}");
    }
}

#[test]
fn bad_weights_are_refused() {
    for (text, expected) in [
        (
            "1 2 1\n2 3 nan",
            "line 2: the weight: `nan` is not a finite",
        ),
        ("from,to,weight\n1,2,heavy", "line 2: the weight: `heavy`"),
        ("1 2 {'weight': None}", "line 1: the weight: `None`"),
        ("1 2 3 {'weight': 4}", "line 1: the edge has two weights"),
        (
            "weight,from,to\n3,1,2,0.5\n3,2,3",
            "line 2: the edge has two",
        ),
        (
            "from,to,weight\nR\tD,b,2\nb,c,1",
            "line 2: `R D` is other syntax",
        ),
        ("1 1 2\n1 1 2", "line 2: this is the edge of line 1 again"),
        ("1;2;1,234", "line 1: `1,234` could be a decimal"),
    ] {
        let message = read(&listed(), text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text:?} gave: {message}");
    }
    let grouped = read(&listed().decimal_mark(DecimalMark::Point), "1;2;1,234");
    assert_eq!(grouped.unwrap().0, "0 1234; 1234 0");
}

#[test]
fn a_table_is_a_matrix_unless_it_shows_that_it_lists_edges() {
    let plain = Reader::new();
    let (matrix, notes) = read(&plain, "1 2\n2 3").unwrap();
    assert_eq!(matrix, "1 2; 2 3");
    assert_eq!(notes, "read as a matrix, not as a list of edges\n");
    for text in ["Roads\nsource,target\n1,2\n2,3", "p tw 3 2\n1 2\n2 3"] {
        assert_eq!(read(&plain, text).unwrap().0, "0 1 0; 1 0 1; 0 1 0");
    }
    for text in ["1 2\n2 3\n3 4", "0 1\n1 2\n2 3", "a b\nb c\nc d", "1 2 {}"] {
        let error = read(&plain, text).unwrap_err();
        assert!(
            error.to_string().contains("may be a list of edges"),
            "{text:?}: {error}"
        );
        assert_eq!(error.setting(), Some(Setting::Format));
    }
    // These rows start as lines of DIMACS do.
    let (labelled, _) = read(&plain, "  e p q\ne 0 1 2\np 1 0 3\nq 2 3 0").unwrap();
    assert_eq!(labelled, "0 1 2; 1 0 3; 2 3 0");
    let market = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 5";
    assert_eq!(read(&plain.pattern(true), market).unwrap().0, "0 1; 1 0");
    assert!(listed().read(&b"1 2"[..]).unwrap().matrix().is_err());
}
