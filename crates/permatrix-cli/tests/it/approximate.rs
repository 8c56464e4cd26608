//! `approximate`.

use serde_json::Value;

use crate::{Session, generic};

fn json(arguments: &str, stdin: &str) -> Value {
    let printed = Session::with(&[]).answer(&format!("approximate - --json {arguments}"), stdin);
    serde_json::from_str(&printed).unwrap()
}

#[test]
fn a_refused_permanent_is_estimated() {
    let (session, matrix) = (Session::with(&[]), generic(50, ""));
    let refusal = session.run("perm -", &matrix);
    assert!(refusal.status == Some(3) && refusal.stderr.contains("`approximate`"));
    let found = json("--error 0.03", &matrix);
    let [log, error, lower, upper] = ["/log", "/log_error", "/log_bounds/0", "/log_bounds/1"]
        .map(|path| found.pointer(path).unwrap().as_f64().unwrap());
    assert!(lower < log && log < upper && error <= 0.03);
    assert!(found["converged"] == true && found["exact"] == false && found["marginals"].is_null());
    let printed = session.answer("approximate - --error 0.03 --threads 1", &matrix);
    let (value, comment) = printed.split_once('\n').unwrap();
    assert!(found["value"] == value && (value.parse::<f64>().unwrap().ln() - log).abs() < 1e-9);
    let (_, bounds) = comment
        .trim()
        .split_once("%; proven to lie between ")
        .unwrap();
    let (least, most) = bounds.split_once(" and ").unwrap();
    let [least, most] = [least, most].map(|bound| bound.parse::<f64>().unwrap().ln());
    assert!((0.0..0.02).contains(&(lower - least)) && (0.0..0.02).contains(&(most - upper)));
}

#[test]
fn a_small_one_is_exact_with_its_marginals() {
    let printed = Session::with(&[]).answer("approximate - --marginals", "1 2\n3 4");
    let lines = Vec::from_iter(printed.lines());
    assert!(lines[0] == "1e1" && lines[1].contains("exact"), "{printed}");
    assert!(lines[3].starts_with("1 1 4e-1 ") && lines[6].starts_with("2 2 4e-1 "));
    let faint = Session::with(&[]).answer("approximate - --marginals", "1e-30 1\n1 1");
    assert!(faint.contains("\n1 1 1e-30 "), "{faint}");
    let found = json("--graph --loop --marginals", "2 5\n5 3");
    let share = |entry: usize| found["marginals"][entry][2].as_f64().unwrap();
    assert!((share(0) - 6.0 / 11.0).abs() < 1e-12 && (share(1) - 5.0 / 11.0).abs() < 1e-12);
    assert_eq!(json("--graph", "0 5\n5 0")["value"], "5e0");
}

#[test]
fn too_little_time_gives_a_warning_and_the_bounds() {
    let run = Session::with(&[]).run("approximate - --time 0", &generic(50, ""));
    assert_eq!(run.status, Some(0));
    assert!(
        run.stderr
            .contains("warning: the estimate has not converged")
    );
    assert!(
        run.stdout
            .contains("# not converged; proven to lie between")
    );
}

#[test]
fn bad_requests_name_their_cause() {
    for (arguments, matrix, cause) in [
        ("", "1 2\n-3 4", "row 2, column 1"),
        ("--loop", "1", "--graph"),
        ("--error 0", "1", "target error"),
        ("--mod 7", "1", "modulus"),
    ] {
        let run = Session::with(&[]).run(&format!("approximate - {arguments}"), matrix);
        assert!(
            run.status == Some(2) && run.stderr.contains(cause),
            "{}",
            run.stderr
        );
    }
}
