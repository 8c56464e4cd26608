use perm_io::{Error, Reader};

fn edges(text: &str) -> Result<Vec<(usize, usize)>, Error> {
    Ok(Reader::new()
        .read(text.as_bytes())?
        .graph()?
        .edges()
        .collect())
}

#[test]
fn edge_lists_from_spreadsheets() {
    for text in [
        "1 2\n2 3",
        "1.0e+00 2.0e+00\n2 3 0.5",
        "source,target\n1,2\n2,3",
        "Roads;\n\"from\";\"to\"\n\"1\";\"2\"\n;\n2;3;",
    ] {
        assert_eq!(edges(text), Ok(vec![(0, 1), (1, 2)]), "{text:?}");
    }
}

#[test]
fn faults_keep_their_line() {
    for (text, line) in [
        ("from to\n1 2\n2 x", 3),
        ("x 2\n2 3", 1),
        ("1,2,9\n\n,3,9", 3),
        ("p tw 2 1\n1 3", 2),
    ] {
        assert_eq!(edges(text).unwrap_err().line(), Some(line), "{text:?}");
    }
}
