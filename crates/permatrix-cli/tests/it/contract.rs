//! `contract`, and the options of `treedec` that serve inference.

use serde_json::{Value, json};

use crate::Session;

const CHAIN: &str = r#"{"inputs": [["i", "j"], ["j", "k"], ["k"]], "output": ["i"],
    "size_dict": {"i": 10, "j": 20, "k": 30}}"#;

fn fields(session: &Session, arguments: &str, stdin: &str) -> Value {
    serde_json::from_str(&session.answer(&format!("{arguments} --json"), stdin)).unwrap()
}

#[test]
fn a_path_is_printed_with_its_costs() {
    let session = Session::with(&[]);
    let run = session.run("contract -", CHAIN);
    assert_eq!(run.stdout, "[[1,2],[0,1]]\n");
    assert_eq!(
        run.stderr,
        "note: 800 products, largest intermediate 20, 30 writes; proven optimal\n"
    );
    let found = fields(&session, "contract - --minimize size --time 1", CHAIN);
    assert_eq!(found["path"], json!([[1, 2], [0, 1]]));
    assert_eq!(
        [&found["products"], &found["largest"], &found["writes"]],
        [800.0, 20.0, 30.0]
    );
    assert_eq!(found["optimal"], true);
    let lone = r#"{"inputs": ["aa"], "output": "", "size_dict": {"a": 2}}"#;
    assert_eq!(session.answer("contract -", lone), "[[0]]\n");
}

#[test]
fn indices_may_be_letters_or_numbers() {
    for text in [
        r#"{"inputs": ["ij", "jk", "k"], "output": "i", "size_dict": {"i": 10, "j": 20.0, "k": 3e1}}"#,
        r#"{"inputs": [[-1, 1], [1, 2], [2]], "output": [-1], "size_dict": {"-1": 10, "1": 20, "2": 30}}"#,
        &format!("\u{feff}{}\r\n", CHAIN.replace('\n', "\r\n")),
    ] {
        assert_eq!(
            fields(&Session::with(&[]), "contract -", text)["products"],
            800.0
        );
    }
}

#[test]
fn a_bad_network_is_refused_with_the_cause() {
    for (old, new, cause) in [
        (r#", "k": 30"#, "", r#"index "k" has no size"#),
        (
            r#"["i"],"#,
            r#"["z"],"#,
            r#"index "z" of the output is in no tensor"#,
        ),
        ("30", "2.5", r#"index "k" has size 2.5"#),
        ("30", "-3", r#"index "k" has size -3"#),
        (r#"["k"]"#, "[null]", "null is not an index"),
        (r#"["k"]"#, "7", "7 is not a list of indices"),
        ("size_dict", "sizes", "`size_dict` is missing"),
        ("}}", "}", "line 2"),
        ("}}", "}} 1", "trailing characters"),
        ("30", r#"30, "k": 3"#, r#"the key "k" is repeated"#),
        (
            "}}",
            r#"}, "output": []}"#,
            r#"the key "output" is repeated"#,
        ),
        ("30", "1e999", "number out of range"),
    ] {
        let run = Session::with(&[]).run("contract -", &CHAIN.replace(old, new));
        assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""));
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn kept_vertices_come_last_and_share_the_last_bag() {
    let session = Session::with(&[("a.txt", "1 2\n2 3\n3 4\n4 5"), ("b.txt", "x y\ny z\nz w")]);
    let text = session.answer("treedec a.txt --keep 5,1", "");
    let root = text.lines().rfind(|line| line.starts_with("b ")).unwrap();
    let members = Vec::from_iter(root.split(' ').skip(2));
    assert!(members.contains(&"1") && members.contains(&"5"), "{text}");
    assert!(
        text.lines()
            .any(|line| line.starts_with("c order ") && line.ends_with(" 5 1"))
    );
    assert_eq!(
        session.answer("treedec a.txt --validate -", &text),
        "valid, width 2\n"
    );
    let named = fields(&session, "treedec b.txt --keep y", "");
    let last = named["order"][3].as_u64().unwrap() as usize;
    assert_eq!(named["vertices"][last - 1], "y");
    for arguments in ["a.txt --keep 6", "a.txt --keep 0", "b.txt --keep v"] {
        let run = session.run(&format!("treedec {arguments}"), "");
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains("is not a vertex"), "{}", run.stderr);
    }
}

#[test]
fn weights_decide_which_chord_a_cycle_gets() {
    let session = Session::with(&[("a.txt", "1 2\n2 3\n3 4\n4 1")]);
    for (weights, bags) in [
        ("9\n1\n9\n1", ["1 2 4", "2 3 4"]),
        ("0,9.5,1,9", ["1 2 3", "1 3 4"]),
    ] {
        let text = session.answer("treedec a.txt --weights -", weights);
        assert!(
            bags.iter().all(|bag| text.contains(&format!(" {bag}\n"))),
            "{text}"
        );
    }
    for (flags, weights, cause) in [
        ("", "1\n1\n1", "one row or column of 4 weights"),
        ("", "1\n-1\n1\n1", "vertex 2 has weight -1"),
        ("--objective width", "1\n1\n1\n1", "--objective cost"),
    ] {
        let run = session.run(&format!("treedec a.txt --weights - {flags}"), weights);
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
