//! Snapshots of help, plans and errors. Review changes with `cargo insta review`.

use std::fmt::Write;

use crate::{Session, generic};

/// The runs as a terminal would show them, each of which must end with `status`.
fn transcript(files: &[(&str, &str)], status: i32, runs: &[&str]) -> String {
    let session = Session::with(files);
    runs.iter().fold(String::new(), |mut text, arguments| {
        let run = session.run(arguments, "");
        assert_eq!(run.status, Some(status), "{arguments}: {}", run.stderr);
        assert!(status == 0 || run.stdout.is_empty(), "{arguments}");
        writeln!(
            text,
            "$ permatrix {arguments}\n{}{}",
            run.stderr, run.stdout
        )
        .unwrap();
        text
    })
}

/// Estimates depend on the processor, so numbers with a unit of time or memory are masked.
fn without_estimates(text: &str) -> String {
    const UNITS: [&str; 15] = [
        "ns", "us", "ms", "s", "seconds", "min", "h", "hours", "days", "years", "B", "KiB", "MiB",
        "GiB", "TiB",
    ];
    let mask = |line: &str| {
        let mut words: Vec<String> = Vec::new();
        for word in line.split(' ') {
            let unit = word.trim_end_matches([',', ';', '.', ')', ':']);
            match words.last_mut() {
                Some(last)
                    if UNITS.contains(&unit)
                        && last.trim_start_matches('(').parse::<f64>().is_ok() =>
                {
                    let bracket = if last.starts_with('(') { "(" } else { "" };
                    *last = format!("{bracket}[amount]{}", &word[unit.len()..]);
                }
                _ if unit.parse::<permatrix::SimdLevel>().is_ok() => {
                    words.push(word.replace(unit, "[level]"));
                }
                _ => words.push(word.to_owned()),
            }
        }
        words.join(" ") + "\n"
    };
    text.lines().map(mask).collect()
}

#[test]
fn help() {
    let runs = [
        "--help",
        "perm --help",
        "order-stats --help",
        "treedec --help",
        "degdet --help",
    ];
    insta::assert_snapshot!(transcript(&[], 0, &runs));
}

#[test]
fn notes() {
    let files = [
        ("a.csv", "Weights\n,a,b\nx,1,2\ny,3,4"),
        ("tall.txt", "7 2 4\n1 5 7\n9 9 2\n3 1 8"),
    ];
    insta::assert_snapshot!(transcript(&files, 0, &["perm a.csv", "perm tall.txt"]));
}

#[test]
fn plans() {
    let dense = generic(24, ".5");
    let files = [
        ("dense.txt", dense.as_str()),
        ("blocks.txt", "1 2 9\n3 4 9\n0 0 5"),
        ("singular.txt", "1 1 1\n1 0 0\n1 0 0"),
    ];
    let runs = [
        "perm dense.txt --plan",
        "perm blocks.txt --plan",
        "perm singular.txt --plan",
        "tsp dense.txt --plan",
    ];
    insta::assert_snapshot!(without_estimates(&transcript(&files, 0, &runs)));
}

#[test]
fn bad_input() {
    let files = [
        ("a.txt", "1 2\n3 4"),
        (
            "bad.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1.5",
        ),
        ("nan.csv", "1,2\n3,NaN"),
        ("empty.csv", "1,2\n,4"),
        ("index.csv", "0,5,6\n1,7,8"),
        ("years.csv", "2019,2020\n0.5,0.6\n0.7,0.8\n0.1,0.2"),
        ("thresholds.csv", "1.5,2.5\n0.5,0.6\n0.7,0.8"),
        ("zero.txt", "0 1\n1 2"),
        ("thousands.txt", "1,234;2\n3;4"),
        ("half.txt", "0.5"),
        ("row.txt", "1 2"),
        ("negative.txt", "1 -2\n3 4"),
        ("ragged.tns", "1 1 1 1\n2 2 3 1"),
        ("path.gr", "p tw 3 2\n1 2\n2 3"),
        ("bad.td", "s td 2 2 3\nb 1 1 2\nb 2 3\n1 2"),
        (
            "composite.json",
            r#"{"size": 1, "modulus": 6, "entries": []}"#,
        ),
    ];
    let runs = [
        "perm bad.mtx",
        "perm nan.csv",
        "perm empty.csv",
        "perm index.csv",
        "perm years.csv",
        "order-stats thresholds.csv --ranks 1,2",
        "treedec zero.txt",
        "perm thousands.txt",
        "perm half.txt --mod 4",
        "perm a.txt --mod 1",
        "perm a.txt --method fast",
        "perm a.txt --decomposition bad.td",
        "perm a.txt --shard 0/4",
        "det row.txt",
        "disc ragged.tns",
        "hyperdet ragged.tns --signed-axes 1",
        "sample negative.txt",
        "order-stats a.txt --ranks 1,2",
        "treedec path.gr --validate bad.td",
        "ncrank composite.json",
    ];
    insta::assert_snapshot!(transcript(&files, 2, &runs));
}

#[test]
fn a_missing_file_is_named() {
    let run = Session::with(&[]).run("perm nowhere.mtx", "");
    assert_eq!(run.status, Some(2));
    assert!(
        run.stderr.starts_with("error: nowhere.mtx: "),
        "{}",
        run.stderr
    );
}

#[test]
fn limits() {
    let (dense, cities) = (generic(80, ".5"), generic(26, ""));
    let huge = "%%MatrixMarket matrix coordinate real general\n9 9 4000000000";
    let files = [
        ("dense.txt", dense.as_str()),
        ("cities.txt", &cities),
        ("huge.mtx", huge),
        ("long.txt", "1e999999999"),
        ("wide.txt", &("1 ".repeat(400) + "\n").repeat(400)),
    ];
    let runs = [
        "perm dense.txt",
        "tsp cities.txt --memory 20M",
        "perm huge.mtx",
        "perm long.txt --exact",
        "perm wide.txt --memory 20M",
    ];
    insta::assert_snapshot!(without_estimates(&transcript(&files, 3, &runs)));
}
