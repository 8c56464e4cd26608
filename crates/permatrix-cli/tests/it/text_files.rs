//! Files in the forms that other programs save, from the folder `cases`.

use std::fs;

use serde_json::{Value, json};

use crate::{Run, Session};

fn run(command: &str, name: &str, flags: &str) -> Run {
    let path = format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    let session = Session::with(&[]);
    session.save(name, fs::read(path).unwrap());
    session.run(&format!("{command} {name} {flags}"), "")
}

#[test]
fn values() {
    for (command, name, flags, expected) in [
        ("perm", "maxima.txt", "", "58"),
        ("perm", "sage-flat.txt", "", "29"),
        ("perm", "matlab-triples.dat", "--format tns --exact", "26"),
        ("perm", "hash-label.csv", "", "10"),
        ("perm", "r-row-names.txt", "", "158"),
        ("perm", "pandas-triples.csv", "--format tns", "38"),
        ("perm", "scipy-print.txt", "", "35"),
        ("perm", "mathematica.m", "", "10"),
        ("perm", "r-wrapped.txt", "", "742"),
        ("perm", "mixed-encodings.txt", "", "-10"),
        ("perm", "shift-jis.csv", "--encoding shift_jis", "-10"),
        ("haf", "latin-1-names.edges", "--encoding latin1", "1"),
        ("perm", "r-one-column.csv", "", "17"),
        ("perm", "coordinates.npz", "", "6"),
        ("perm", "two-arrays.npz", "--variable license_costs", "10"),
        ("haf", "petersen.graph", "", "6"),
        ("haf", "petersen.s6", "", "6"),
        ("haf", "bars.edgelist", "", "2"),
        ("perm", "leftovers.rua", "--exact", "10"),
        ("perm", "blank-exponent.rua", "--exact", "6/5"),
        ("perm", "stale-tail.tar.gz", "", "10"),
        ("tsp", "missing-roads.txt", "", "114"),
        ("tsp", "infinite-diagonal.txt", "", "12"),
        ("tsp", "unit-square.tsp", "", "0"),
    ] {
        let run = run(command, name, flags);
        assert_eq!(
            run.stdout.lines().next(),
            Some(expected),
            "{name}: {}",
            run.stderr
        );
        let is_warned = run
            .stderr
            .contains("warning: unit-square.tsp: line 4: EUC_2D rounds");
        assert_eq!(is_warned, name == "unit-square.tsp");
    }
}

#[test]
fn refusals_name_the_cause() {
    for (name, cause) in [
        ("matlab-triples.dat", "a list of indices and values"),
        ("pandas-triples.csv", "a list of indices and values"),
        ("error-cell.csv", "`#NV` is not a finite number"),
        ("pandas-margins.csv", "`All` looks like a summary"),
        ("symbolic-row.csv", "`1/Sqrt[2]` is not a number"),
        ("shift-jis.csv", "--encoding"),
        ("two-arrays.npz", "several matrices"),
        ("petersen.graph", "a graph in METIS"),
    ] {
        let run = run("perm", name, "");
        assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""), "{name}");
        assert!(run.stderr.contains(cause), "{name}: {}", run.stderr);
    }
}

#[test]
fn graphs() {
    for (name, vertices) in [
        ("r-edges.txt", Value::Null),
        ("graph.mtx", Value::Null),
        ("large-ids.edges", json!(["1000001", "2000002", "3000003"])),
        ("named.edges", json!(["a", "b", "c", "d"])),
    ] {
        let report: Value = run("treedec", name, "--json").stdout.parse().unwrap();
        assert_eq!(
            (&report["width"], &report["vertices"]),
            (&json!(2), &vertices),
            "{name}"
        );
    }
    assert_eq!(
        run("treedec", "large-ids.edges", "").stdout,
        "s td 1 3 3\nb 1 1 2 3\nc vertex 1 1000001\nc vertex 2 2000002\nc vertex 3 3000003\n"
    );
}

#[test]
fn many_graphs_have_one_result_a_line() {
    for (command, expected) in [
        ("haf", "6\n15\n0\n"),
        ("matchings", "1 15 75 145 90 6\n1 15 45 15\n1 5 5\n"),
        ("treedec", "4\n5\n2\n"),
    ] {
        assert_eq!(run(command, "three.g6", "").stdout, expected);
        let objects = run(command, "three.g6", "--json").stdout;
        assert_eq!(objects.lines().flat_map(str::parse::<Value>).count(), 3);
    }
    assert_eq!(run("haf", "three.g6", "--plan").stdout.lines().count(), 3);
    assert_eq!(Session::with(&[]).answer("haf -", "C~\nCl\n"), "3\n2\n");
    let stopped = run("sample", "three.g6", "--graph");
    assert_eq!(
        (stopped.status, stopped.stdout.lines().count()),
        (Some(2), 2)
    );
    assert!(
        stopped.stderr.contains("three.g6: graph 3: "),
        "{}",
        stopped.stderr
    );
    assert_eq!(run("haf", "three.g6", "--checkpoint saved").status, Some(2));
    assert!(
        run("treedec", "petersen.graph", "")
            .stderr
            .contains("width 4")
    );
}

#[test]
fn a_decomposition_is_utf8_whatever_its_graph_is() {
    let session = Session::with(&[]);
    session.save("a.edges", b"Ren\xe9 Ana\nRen\xe9 Bo");
    let found = session.answer("treedec a.edges --encoding latin1", "");
    let verdict = session.answer("treedec a.edges --encoding latin1 --validate -", &found);
    assert_eq!(verdict, "valid, width 1\n");
}

#[test]
fn validation_follows_the_names() {
    let session = Session::with(&[
        ("path", "a b\nb c"),
        ("reordered", "c b\nb a"),
        ("renamed", "a b\nb d"),
        ("ring", "a b\nb c\nc a"),
        ("ids", "1 200"),
    ]);
    let found = session.answer("treedec path", "");
    assert_eq!(
        session.answer("treedec reordered --validate -", &found),
        "valid, width 1\n"
    );
    for (graph, cause) in [
        (
            "renamed",
            "its vertex 3 is `c`, but that of the graph is `d`",
        ),
        ("ring", "vertices 1 and 3; vertex 1 is `a`; vertex 3 is `c`"),
    ] {
        let run = session.run(&format!("treedec {graph} --validate -"), &found);
        assert!(
            run.status == Some(2) && run.stderr.contains(cause),
            "{}",
            run.stderr
        );
    }
    // Another program's decomposition may keep the ids.
    let ids: Vec<String> = (1..=200).map(|id| id.to_string()).collect();
    let one_bag = format!("s td 1 200 200\nb 1 {}", ids.join(" "));
    assert_eq!(
        session.answer("treedec ids --validate -", &one_bag),
        "valid, width 199\n"
    );
}
