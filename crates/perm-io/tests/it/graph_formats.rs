//! METIS, graph6 and sparse6, and what all kinds of graph share.

use perm_io::{Document, Error, Format, Reader, Setting};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::saved::archives::tar;
use crate::show;

fn load(reader: &Reader, file: impl AsRef<[u8]>) -> Document {
    reader.read(file.as_ref()).unwrap()
}

fn weights(reader: &Reader, file: impl AsRef<[u8]>) -> Result<String, Error> {
    Ok(show(&load(reader, file).weighted_graph()?.matrix))
}

/// The number of vertices, and the edges in order.
fn structure(mut document: Document) -> (usize, Vec<(usize, usize)>) {
    let graph = document.graph().unwrap();
    (graph.vertex_count(), graph.edges().collect())
}

/// Six bits a character, after the number of vertices.
fn packed(count: usize, mut bits: Vec<bool>, filling: bool) -> String {
    let start = match count {
        ..63 => binary(count, 6),
        _ => binary(63 << 18 | count, 24),
    };
    bits.resize(bits.len().next_multiple_of(6), filling);
    let code = |six: &[bool]| char::from(63 + six.iter().fold(0, |a, &b| 2 * a + u8::from(b)));
    [start, bits].concat().chunks(6).map(code).collect()
}

fn binary(value: usize, width: u32) -> Vec<bool> {
    (0..width).rev().map(|at| value >> at & 1 == 1).collect()
}

fn graph6(count: usize, edges: &[(usize, usize)]) -> String {
    let pairs = (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
    let bits = pairs.map(|pair| edges.binary_search(&pair).is_ok());
    packed(count, bits.collect(), false)
}

fn sparse6(count: usize, edges: &[(usize, usize)]) -> String {
    let (width, mut bits) = (count.next_power_of_two().ilog2(), Vec::new());
    for b in 0..count {
        for &(a, _) in edges.iter().filter(|edge| edge.1 == b) {
            bits.extend(binary(a, width + 1));
        }
        // A jump to the next vertex. From the one before it, a step would do as well.
        if b + 1 < count {
            bits.extend(binary(b + 1, width + 1));
        }
    }
    format!(":{}", packed(count, bits, true))
}

fn metis(count: usize, edges: &[(usize, usize)]) -> String {
    let line = |vertex| {
        let own = edges.iter().filter(|&&(a, b)| a == vertex || b == vertex);
        let others = own.map(|(a, b)| (a + b - vertex + 1).to_string());
        others.collect::<Vec<_>>().join(" ") + "\n"
    };
    let lines: String = (0..count).map(line).collect();
    format!("% random\n{count} {}\n{lines}", edges.len())
}

#[test]
fn random_graphs_are_read_as_they_were_written() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    for count in (2..20).chain([31, 32, 33, 62, 63, 64, 65]) {
        for density in [0.1, 0.5, 1.0] {
            let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
            let edges =
                Vec::from_iter(pairs.filter(|&pair| pair == (0, 1) || random.random_bool(density)));
            let files = [graph6, sparse6, metis].map(|write| write(count, &edges));
            for file in &files {
                let found = structure(load(&Reader::new(), file));
                assert_eq!(found, (count, edges.clone()), "{file}");
                let matrix = weights(&Reader::new(), file);
                assert_eq!(matrix, weights(&Reader::new(), &files[0]), "{file}");
            }
        }
    }
}

#[test]
fn the_examples_of_nauty_s_definition() {
    let read = |file| structure(load(&Reader::new(), file));
    assert_eq!(read("DQc"), (5, vec![(0, 2), (0, 4), (1, 3), (3, 4)]));
    assert_eq!(read(":Fa@x^"), (7, vec![(0, 1), (0, 2), (1, 2), (5, 6)]));
    assert_eq!(read(">>sparse6<<:~~???~??\r\n").0, 258_048);
    assert_eq!(read("?"), (0, vec![]));
}

#[test]
fn parallel_edges_and_loops_of_sparse6_add_up() {
    let file = sparse6(2, &[(0, 0), (0, 1), (0, 1)]);
    assert_eq!(weights(&Reader::new(), &file).unwrap(), "1 2; 2 0");
    let pattern = Reader::new().pattern(true);
    assert_eq!(weights(&pattern, &file).unwrap(), "1 1; 1 0");
}

#[test]
fn each_of_many_graphs_has_a_document_and_keeps_its_line() {
    let mut file = load(&Reader::new(), ">>graph6<<A_\n\n:An\nBww\n");
    let error = file.graph().unwrap_err().to_string();
    assert_eq!(error, "the file holds 3 graphs, but here one is expected");
    let read = |mut one: Document| {
        one.graph()
            .map(|it| it.edge_count())
            .map_err(|it| it.line())
    };
    let found = Vec::from_iter(file.split_graphs().unwrap().map(read));
    assert_eq!(found, [Ok(1), Ok(1), Err(Some(4))]);
    for one in ["A_\n", "Dog\n0 1\n1 0"] {
        assert!(load(&Reader::new(), one).split_graphs().is_none());
    }
}

#[test]
fn metis_has_weights_and_blank_lines() {
    for (file, expected) in [
        ("3 2 1\n2 5\n1 5 3 7\n2 7", "0 5 0; 5 0 7; 0 7 0"),
        ("3 2 011\n9 2 5\n9 1 5 3 7\n9 2 7", "0 5 0; 5 0 7; 0 7 0"),
        ("3 1 110 2\n1 8 9 3\n1 8 9\n1 8 9 1", "0 0 1; 0 0 0; 1 0 0"),
        ("3 1\n3\n% none\n\n1\n\n\n", "0 0 1; 0 0 0; 1 0 0"),
        ("3 1\n2\n1", "0 1 0; 1 0 0; 0 0 0"),
        ("A path\n3 2\n\n2\n\n1 3\n\n2", "0 1 0; 1 0 1; 0 1 0"),
        (
            "4 4\n2 4\n1 3\n2 4\n1 3",
            "0 1 0 1; 1 0 1 0; 0 1 0 1; 1 0 1 0",
        ),
    ] {
        let found = weights(&Reader::new(), file);
        assert_eq!(found.as_deref(), Ok(expected), "{file:?}");
    }
}

#[test]
fn faults_are_named() {
    let new = Reader::new;
    for (reader, file, expected) in [
        (
            new(),
            "3 2\n2\n1 3\n1",
            "line 4: as METIS: vertex 3 lists vertex 1, which does not",
        ),
        (
            new(),
            "3 3\n2\n1 3\n2",
            "line 1: as METIS: the header declares 3 edges",
        ),
        (
            new(),
            "3 2\n1\n0 2\n1",
            "line 2: as METIS: vertex 1 lists itself",
        ),
        (
            new(),
            "3 3\n2 2\n1 1 3\n2",
            "line 2: as METIS: vertex 1 lists vertex 2, which shares",
        ),
        (
            new(),
            "2 1 1\n2 5\n1 6",
            "line 2: as METIS: vertex 1 lists vertex 2, which gives",
        ),
        (
            new().format(Format::Metis),
            "2 1\n2\n1\n1",
            "line 4: as METIS: `1` follows",
        ),
        (
            new().format(Format::Metis),
            "a b",
            "line 1: METIS starts with",
        ),
        (
            new(),
            ">>graph6<<Dh",
            "line 1: in graph6, the edges among 5 vertices take 2",
        ),
        (new(), ">>graph6<<A`", "line 1: in graph6, the bits after"),
        (
            new(),
            ">>graph6<<D h",
            "line 1: graph6 and sparse6 have no ` `",
        ),
        (new(), ":~?", "line 1: the line ends within"),
        (new(), ":An~~", "line 1: this line of sparse6 goes on"),
        (new(), ":~~~~~~~~", "line 1: a side of"),
        (new(), "&DI?AO?", "line 1: this is digraph6"),
    ] {
        let message = weights(&reader, file).expect_err(file).to_string();
        assert!(message.starts_with(expected), "{file:?} gave: {message}");
    }
}

#[test]
fn no_setting_turns_lists_of_neighbours_into_edges() {
    let complete = "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n";
    let (new, expected) = (Reader::new, weights(&Reader::new(), complete).unwrap());
    for reader in [new(), new().header(true), new().header(false)] {
        for reader in [reader.clone(), reader.format(Format::Edges)] {
            let found = weights(&reader, complete);
            assert!(
                found.is_err() || found == Ok(expected.clone()),
                "{reader:?}"
            );
            let cut = &complete[..complete.len() - 6];
            assert!(weights(&reader, cut).is_err(), "{reader:?}");
            assert!(load(&reader, cut).graph().is_err(), "{reader:?}");
        }
    }
}

#[test]
fn pairs_that_fit_metis_and_an_edge_list_follow_the_setting() {
    let file = "4 3\n2 3\n1 3\n1 2\n\n";
    let error = load(&Reader::new(), file).graph().unwrap_err();
    assert_eq!(error.setting(), Some(Setting::Format));
    let edges = |reader: Reader| structure(load(&reader, file)).1.len();
    assert_eq!(edges(Reader::new().format(Format::Metis)), 3);
    assert_eq!(edges(Reader::new().header(false)), 4);
}

#[test]
fn graphs_with_and_without_weights_have_the_same_formats() {
    let path = (3, vec![(0, 1), (1, 2)]);
    for file in [
        b"0 1 0\n1 0 1\n0 1 0".to_vec(),
        b"[[0, 1, 0], [1, 0, 1], [0, 1, 0]]".to_vec(),
        b"from|to\n1|2\n2|3".to_vec(),
        b"| from | to |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |".to_vec(),
        b"from|to\n1|2|{}\n2|3|{}".to_vec(),
        crate::npy::file("'|b1'", "(3, 3)", &[0, 1, 0, 1, 0, 1, 0, 1, 0]),
        tar(&[("path.edges", b"1 2\n2 3")]),
        tar(&[("path.g6", b"Bg")]),
    ] {
        assert_eq!(structure(load(&Reader::new(), &file)), path);
        let found = weights(&Reader::new(), &file);
        assert_eq!(found.as_deref(), Ok("0 1 0; 1 0 1; 0 1 0"));
    }
}

#[test]
fn edges_from_zero_do_not_pass_for_a_symmetric_matrix() {
    let error = load(&Reader::new(), "0 1 2\n1 2 3\n2 3 4")
        .graph()
        .unwrap_err();
    assert_eq!(error.setting(), Some(Setting::ZeroBased));
}

#[test]
fn other_languages_are_named_alike_and_no_graph_passes_for_a_matrix() {
    let molecule =
        "water\n  program\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n  1  2  1  0\nM  END";
    for (file, name) in [
        ("<?xml version='1.0'?>\n<graphml>\n</graphml>", "GraphML"),
        ("// made by a tool\nstrict graph G\n{\n1 -- 2\n}", "DOT"),
        ("digraph{\n1 -> 2\n}", "DOT"),
        ("Creator \"igraph\"\ngraph\n[\nnode [ id 1 ]\n]", "GML"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        (molecule, "MOL"),
    ] {
        let mut document = load(&Reader::new(), file);
        let error = document.named_graph().unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
        assert_eq!(error.setting(), None);
        assert_eq!(document.weighted_graph().unwrap_err(), error);
        assert_eq!(document.matrix().unwrap_err(), error);
    }
    for file in ["p tw 3 2\n1 2\n2 3", "3 2\n2\n1 3\n2", "Bg"] {
        let error = load(&Reader::new(), file).matrix().unwrap_err();
        assert!(
            error.to_string().starts_with("this is a graph in"),
            "{error}"
        );
    }
}

#[test]
fn a_bar_within_a_name_is_no_delimiter() {
    let names = |reader: Reader, file| {
        load(&reader.header(false), file)
            .named_graph()
            .map(|it| it.names.unwrap())
    };
    assert_eq!(names(Reader::new(), "gi|1 gi|2").unwrap(), ["gi|1", "gi|2"]);
    let doubtful = "New York|Boston";
    let error = names(Reader::new(), doubtful).unwrap_err();
    assert_eq!(error.setting(), Some(Setting::Delimiter));
    let found = names(Reader::new().delimiter('|'), doubtful);
    assert_eq!(found.unwrap(), ["Boston", "New York"]);
}
