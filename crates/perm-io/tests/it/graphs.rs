use perm_io::{Error, Reader, Setting};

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
        ",source,target\n0,1,2\n1,2,3",
        "id,from,to,weight\n1,1,2,5\n2,2,3,7",
        "c comment\n1 2 {}\n2 3 {'weight': 3, 'colour': 1} # last",
        "A path\np edge 3 2\ne 1 2\ne 2 3",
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
        ("from,to\n#DIV/0!,2\n2,3", 2),
        ("1 2\n1,234 5", 2),
        ("1 2 3\n2 1\n3 1", 1),
        ("0 1 1\n1 0 1\n1 0 0", 1),
        ("p tw 2 1\n1 3", 2),
    ] {
        assert_eq!(edges(text).unwrap_err().line(), Some(line), "{text:?}");
    }
}

#[test]
fn ambiguities_name_the_setting_that_settles_them() {
    let new = Reader::new;
    for (text, setting, reader, vertices, expected) in [
        (
            "0 1\n1 2",
            Setting::ZeroBased,
            new().zero_based(true),
            3,
            &[(0, 1), (1, 2)][..],
        ),
        (
            "4 2\n1 2\n2 3",
            Setting::Header,
            new().header(true),
            4,
            &[(0, 1), (1, 2)],
        ),
        (
            "4 2\n1 2\n2 3",
            Setting::Header,
            new().header(false),
            4,
            &[(0, 1), (1, 2), (1, 3)],
        ),
        (
            "4 2\n0 1\n1 2",
            Setting::Header,
            new().header(true).zero_based(true),
            4,
            &[(0, 1), (1, 2)],
        ),
    ] {
        assert_eq!(
            edges(text).unwrap_err().setting(),
            Some(setting),
            "{text:?}"
        );
        let graph = reader.read(text.as_bytes()).unwrap().graph().unwrap();
        assert_eq!(graph.vertex_count(), vertices, "{text:?}");
        assert_eq!(graph.edges().collect::<Vec<_>>(), expected, "{text:?}");
    }
}

/// The edges by the names of their ends.
fn named_edges(text: &str) -> Result<String, Error> {
    let found = Reader::new().read(text.as_bytes())?.named_graph()?;
    let name = |vertex: usize| match &found.names {
        Some(names) => names[vertex].clone(),
        None => (vertex + 1).to_string(),
    };
    let edges = found
        .graph
        .edges()
        .map(|(a, b)| format!("{}-{}", name(a), name(b)));
    Ok(edges.collect::<Vec<_>>().join(" "))
}

#[test]
fn vertices_keep_their_names() {
    for (text, expected) in [
        ("c d\nc e", "c-d c-e"),
        ("p e\ne c 2.5", "c-e e-p"),
        ("u v\nv w", "u-v v-w"),
        ("v10 v2\nv2 v1", "v1-v2 v2-v10"),
        ("from to\na b\nb c", "a-b b-c"),
        ("gene1\tgene2\nX Y\tZ, W", "X Y-Z, W"),
        (
            ",source,target,colour,size\n0,a,b,red,1\n1,b,c,blue,2",
            "a-b b-c",
        ),
        (
            "\"from\" \"to\"\n\"7\" \"a\" \"b\"\n\"2\" \"b\" \"#c\"",
            "#c-b a-b",
        ),
        ("     [,1] [,2]\n[1,]    5    6\n[2,]    6    7", "5-6 6-7"),
        ("source target\n1 2 5\n1 3 7", "1-2 1-3"),
        (
            "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}",
            "(0, 0)-(0, 1) (0, 1)-(1, 1)",
        ),
        ("s 1\n1 2\n2 t", "1-2 1-s 2-t"),
        (
            "0 1.0e3\n1000 18446744073709551617",
            "0-1000 1000-18446744073709551617",
        ),
        (
            "%%MatrixMarket matrix array real general\n3 3\n9\n0\n2\n0\n0\n0\n0\n-1\n0",
            "1-3 2-3",
        ),
    ] {
        assert_eq!(named_edges(text).as_deref(), Ok(expected), "{text:?}");
    }
}

#[test]
fn only_large_sparse_ids_are_renumbered() {
    let mut document = Reader::new().read(&b"5 9000"[..]).unwrap();
    assert_eq!(document.graph().unwrap().vertex_count(), 9000);
    assert_eq!(document.named_graph().unwrap().graph.vertex_count(), 2);
    let small = Reader::new()
        .read(&b"5 90"[..])
        .unwrap()
        .named_graph()
        .unwrap();
    assert_eq!((small.graph.vertex_count(), small.names), (90, None));
}

#[test]
fn other_text_is_not_taken_for_names() {
    for (text, expected) in [
        (
            "name friend\nann bob\nbob cy",
            "line 1: `name friend` may be a header or an edge",
        ),
        ("0,1\n1000,2000", "line 1: the first row may be an edge"),
        ("a b\nb c\nfrom to", "line 3: a header is repeated"),
        ("1 2\n2 3\nthe end", "line 3: `end` is a lone word"),
        ("a b\nb NA", "line 2: `NA` is a missing value"),
        ("a b\n#a c\nb c", "line 2: `#a c` may be a comment or data"),
        ("1 2\n#NV 3", "line 2: `#NV 3` may be a comment or data"),
        (
            "% bip unweighted\n1 1",
            "line 1: `% bip` numbers the two sides",
        ),
        ("a -- b\nb -- c", "line 1: expected two vertices"),
        ("graph {\na b\n}", "line 1: this is DOT"),
        (
            "0 1 1\n0 0 1\n1 1 0",
            "line 1: this looks like an adjacency matrix",
        ),
        (
            "source,weight,target\n1,5,2",
            "line 1: `source,weight,target` does not start",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n2 3 0",
            "an adjacency matrix must be square",
        ),
    ] {
        let message = named_edges(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{text:?} gave: {message}");
    }
}
