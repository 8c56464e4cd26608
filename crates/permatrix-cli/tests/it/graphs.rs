//! `haf`, `matchings`, and `--graph`.

use std::fmt::Write;
use std::fs;

use serde_json::{Value, json};

use crate::Session;

const SQUARE: &str =
    "source,target,weight\nOslo,Bergen,2\nBergen,St Olav,1\nSt Olav,Alta,3\nAlta,Oslo,4\n";

/// The edges of a complete graph with no structure for the planner to find, and its loops.
fn complete(size: usize, suffix: &str) -> String {
    let (mut text, mut state) = (String::new(), 1_u64);
    for (a, b) in (1..=size).flat_map(|a| (a..=size).map(move |b| (a, b))) {
        state = state * 48271 % 0x7fff_ffff;
        writeln!(text, "{a} {b} {}{suffix}", state % 97 + 1).unwrap();
    }
    text
}

#[test]
fn every_form_of_a_graph_has_the_same_hafnian() {
    let files = [
        ("a.txt", "0 2 0 4\n2 0 1 0\n0 1 0 3\n4 0 3 0"),
        ("a.edges", "1 2 2\n2 3 1\n3 4 3\n4 1 4"),
        ("a.csv", SQUARE),
        ("a.col", "p edge 4 4\ne 1 2 2\ne 2 3 1\ne 3 4 3\ne 4 1 4"),
        (
            "a.mtx",
            "%%MatrixMarket matrix coordinate integer symmetric\n4 4 4\n2 1 2\n3 2 1\n4 3 3\n4 1 4",
        ),
    ];
    let session = Session::with(&files);
    for (name, _) in files {
        for (arguments, expected) in [
            ("haf", "10\n"),
            ("haf --pattern", "2\n"),
            ("haf --mod 7", "3\n"),
            ("haf --method tree", "10\n"),
            ("matchings", "1\n10\n10\n"),
        ] {
            assert_eq!(session.answer(&format!("{arguments} {name}"), ""), expected);
        }
    }
    assert_eq!(
        session.answer("haf - --format edges --zero-based", "0 1 5"),
        "5\n"
    );
    let run = session.run("haf -", files[1].1);
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("--format edges"), "{}", run.stderr);
}

#[test]
fn loops_count_only_when_asked_for_and_a_note_says_so() {
    let session = Session::with(&[]);
    for (arguments, stdin, expected, note) in [
        (
            "haf -",
            "[[2, 5], [5, 3]]",
            "5\n",
            "count only in `haf --loop`",
        ),
        ("haf - --loop", "[[2, 5], [5, 3]]", "11\n", ""),
        (
            "sample - --graph --loop",
            "p tw 3 3\n1 1\n1 2\n2 3",
            "1 3 2\n",
            "",
        ),
        (
            "marginals - --graph --loop",
            "[[2, 5], [5, 3]]",
            "%%MatrixMarket matrix coordinate rational general\n2 2 4\n1 1 6/11\n1 2 5/11\n2 1 5/11\n2 2 6/11\n",
            "the banner says `rational`",
        ),
        ("haf - --loop", "p tw 3 2\n1 2\n3 3", "1\n", ""),
        ("haf - --loop", "p tw 3 1\n1 2", "0\n", "there are no loops"),
        (
            "matchings -",
            "p tw 5 2\n1 2\n3 3",
            "1\n1\n0\n",
            "count only in",
        ),
        (
            "haf - --format edges",
            "1 2\n5 6",
            "0\n",
            "warning: standard input: vertex 3",
        ),
    ] {
        let run = session.run(arguments, stdin);
        assert_eq!(run.stdout, expected, "{arguments}: {}", run.stderr);
        assert_eq!(run.stderr.is_empty(), note.is_empty(), "{}", run.stderr);
        assert!(run.stderr.contains(note), "{}", run.stderr);
    }
}

#[test]
fn the_minors_of_a_graph_are_its_smaller_hafnians() {
    for (flags, graph, expected) in [
        (
            "",
            "0 2 0 0\n2 0 3 0\n0 3 0 5\n0 0 5 0",
            "4 4 6;1 2 5;1 4 3;2 1 5;3 4 2;4 1 3;4 3 2",
        ),
        ("--loop", "2 5\n5 3", "2 2 4;1 1 3;1 2 1;2 1 1;2 2 2"),
    ] {
        let printed = Session::with(&[]).answer(&format!("minors - --graph {flags}"), graph);
        assert_eq!(Vec::from_iter(printed.lines().skip(1)).join(";"), expected);
    }
}

#[test]
fn bad_graphs_are_refused() {
    for (arguments, stdin, message) in [
        (
            "haf -",
            "[[0, 1], [2, 0]]",
            "row 1, column 2 holds 1, but row 2",
        ),
        ("matchings -", "[[0, 1, 1], [1, 0, 1]]", "this one is 2x3"),
        ("haf -", "p tw 2 2\n1 2\n1 2", "use --pattern"),
        (
            "sample - --graph",
            "p tw 3 2\n1 2\n2 3",
            "no perfect matching",
        ),
        (
            "haf - --method ryser",
            "p tw 2 1\n1 2",
            "ryser does not give",
        ),
        ("perm - --format edges", "1 2", "a matrix is expected"),
    ] {
        let run = Session::with(&[]).run(arguments, stdin);
        assert_eq!(run.status, Some(2), "{arguments}");
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn marginals_and_samples_list_the_names_of_the_vertices() {
    let session = Session::with(&[("a.csv", SQUARE)]);
    let names = |mark| {
        format!(
            "{mark} vertex 1 Alta\n{mark} vertex 2 Bergen\n{mark} vertex 3 Oslo\n{mark} vertex 4 St Olav\n"
        )
    };
    let shares = session.answer("marginals a.csv --graph", "");
    let entries = "4 4 8\n1 3 2/5\n1 4 3/5\n2 3 3/5\n2 4 2/5\n3 1 2/5\n3 2 3/5\n4 1 3/5\n4 2 2/5\n";
    assert_eq!(shares.split_once('\n').unwrap().1, names('%') + entries);
    assert_eq!(session.answer("haf -", &shares), "13/25\n");

    let output = session.answer("sample a.csv --graph --count 1000", "");
    let samples = output.strip_suffix(&names('#')).unwrap();
    let count = |line| samples.lines().filter(|it| *it == line).count();
    assert_eq!(count("4 3 2 1") + count("3 4 1 2"), 1000);
    assert!((550..650).contains(&count("4 3 2 1")));

    let object: Value =
        serde_json::from_str(&session.answer("sample a.csv --graph --json", "")).unwrap();
    assert_eq!(
        object["vertices"],
        json!(["Alta", "Bergen", "Oslo", "St Olav"])
    );
}

#[test]
fn the_decomposition_from_treedec_can_be_swept() {
    let session = Session::with(&[
        ("a.csv", SQUARE),
        ("b.csv", &SQUARE.replace("Alta", "Voss")),
    ]);
    session.save("a.td", session.answer("treedec a.csv", ""));
    assert_eq!(session.answer("haf a.csv --decomposition a.td", ""), "10\n");
    assert_eq!(
        session.run("haf b.csv --decomposition a.td", "").status,
        Some(2)
    );
}

#[test]
fn shards_and_checkpoints_give_the_bits_of_one_run() {
    for (suffix, loops) in [("", ""), (".3", ""), (".3", "--loop")] {
        let session = Session::with(&[("a.edges", &complete(18, suffix))]);
        let run = |more: &str| session.answer(&format!("haf a.edges {loops} {more}"), "");
        let whole = run("");
        for index in 1..=3 {
            run(&format!("--shard {index}/3 --output {index}"));
        }
        assert_eq!(session.answer("combine 3 1 2", ""), whole);
        assert_eq!([(); 2].map(|()| run("--checkpoint saved")), [&whole[..]; 2]);
        assert!(run("--plan").contains("estimate"));
    }
}

/// Each `$ permatrix` of the manual's page prints what follows it there, up to any `...`.
#[test]
fn the_manual_page_is_true() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let page = fs::read_to_string(format!("{root}/docs/graphs.md")).unwrap();
    let runs = Vec::from_iter(page.split("$ permatrix ").skip(1));
    assert!(!runs.is_empty());
    for run in runs {
        let mut lines = run.lines().take_while(|line| *line != "```");
        let session = Session::with(&[]);
        let mut command = session.command(lines.next().unwrap());
        let output = command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"));
        let printed = String::from_utf8(output.output().unwrap().stdout).unwrap();
        let expected: String = lines.map(|line| format!("{line}\n")).collect();
        let is_true = match expected.split_once("...\n") {
            Some((start, end)) => printed.starts_with(start) && printed.ends_with(end),
            None => printed == expected,
        };
        assert!(is_true, "{run} printed {printed}");
    }
}
