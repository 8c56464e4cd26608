//! `treedec --exact`, and the check of its witness.

use serde_json::Value;

use crate::Session;

/// A square grid, whose treewidth is its side, with names for its vertices.
fn grid(side: usize) -> String {
    let edges = |cell: usize| {
        let (a, b) = (cell / (side - 1), cell % (side - 1));
        format!("r{a}c{b} r{a}c{0}\nr{b}c{a} r{0}c{a}\n", b + 1)
    };
    (0..side * (side - 1)).map(edges).collect()
}

#[test]
fn an_exact_width_is_proven_and_its_witness_checked() {
    let session = Session::with(&[("a.edges", &grid(7))]);
    let run = session.run("treedec a.edges --exact", "");
    assert_eq!(run.status, Some(0));
    assert!(run.stderr.contains("width 7; the width is proven optimal"));
    for flags in ["", "--exact --time-limit 100"] {
        assert_eq!(
            session.answer(
                &format!("treedec a.edges --validate - {flags}"),
                &run.stdout
            ),
            "valid, width 7\nthe witness proves that the treewidth is 7\n"
        );
    }
    let json = |flags: &str, stdin| -> Value {
        serde_json::from_str(&session.answer(&format!("treedec a.edges --json {flags}"), stdin))
            .unwrap()
    };
    assert!(json("--exact", "")["witness"].as_array().unwrap().len() > 7);
    assert!(json("--exact --keep r0c0,r0c2", "")["witness"].is_null());
    let checked = json("--validate -", &run.stdout);
    assert!(checked["lower_bound"] == 7 && checked["optimal"] == true);

    for (from, to, flags, status, cause) in [
        (
            "witness-bound 7",
            "witness-bound 8",
            "",
            2,
            "claims a bound of 8",
        ),
        (
            "witness-set ",
            "witness-set 9 9 ",
            "",
            2,
            "repeats vertex 9",
        ),
        ("c witness-set", "c", "", 2, "the witness declares"),
        ("c witness", "c", "--exact", 2, "it has no witness"),
        (
            "",
            "",
            "--time-limit 0",
            3,
            "before its bound of 7 was confirmed",
        ),
    ] {
        let arguments = format!("treedec a.edges --validate - {flags}");
        let refused = session.run(&arguments, &run.stdout.replace(from, to));
        assert_eq!(refused.status, Some(status), "{cause}");
        assert!(refused.stderr.contains(cause), "{}", refused.stderr);
    }
}

#[test]
fn at_a_limit_an_exact_search_gives_both_bounds() {
    let session = Session::with(&[("a.edges", &grid(20))]);
    for limit in ["--time 0.05", "--time-limit 0.05"] {
        let run = session.run(&format!("treedec a.edges --exact {limit}"), "");
        assert_eq!(run.status, Some(0));
        assert!(
            run.stderr.contains("a limit came before the bounds met"),
            "{}",
            run.stderr
        );
        let checked = session.answer("treedec a.edges --validate -", &run.stdout);
        assert!(checked.contains("the treewidth is at least"), "{checked}");
    }
    for flags in ["--path", "--objective cost", "--heuristic mcs"] {
        let run = session.run(&format!("treedec a.edges --exact {flags}"), "");
        assert_eq!(run.status, Some(2), "{flags}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_exact_search_gives_both_bounds() {
    let session = Session::with(&[("a.edges", &grid(30))]);
    for signal in ["INT", "TERM"] {
        let child = session.command("treedec a.edges --exact").spawn().unwrap();
        // TERM, which is signal 15, is caught last.
        let is_listening = || {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let caught = status.lines().find_map(|it| it.strip_prefix("SigCgt:\t"));
            u64::from_str_radix(caught.unwrap(), 16).unwrap() >> 14 & 1 == 1
        };
        let mut pauses =
            (0..6000).map(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
        pauses.find(|()| is_listening());
        session.in_shell(&format!("kill -{signal} {}", child.id()), "--version");
        let run = crate::Run::from(child.wait_with_output().unwrap());
        assert_eq!(run.status, Some(0), "{signal}");
        for note in ["a signal ended the search", "the treewidth is at least"] {
            assert!(run.stderr.contains(note), "{}", run.stderr);
        }
        assert!(run.stdout.starts_with("s td ") && run.stdout.contains("witness"));
    }
}
