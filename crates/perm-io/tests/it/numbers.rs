use perm_io::Reader;

use crate::{check, read, show};

#[test]
fn spellings_of_one_number() {
    for (expected, spellings) in [
        (
            "1",
            &[
                "1", "+1", "1.", "1.0D+00", "10d-1", "100%", "True", "\"1\"", "１",
            ][..],
        ),
        (
            "-3/2",
            &[
                "-1.5", "−1.5", "–15e-1", "-3/2", "-6 / 4", "-3//2", "-.15*^1", "-1.5`20",
            ],
        ),
        (
            "1+2i",
            &[
                "1+2i",
                "1+2j",
                "(1+2j)",
                "1 + 2 I",
                "1+2*I",
                "2i+1",
                "1 + 2im",
                "1.e0+2.e0j",
            ],
        ),
        ("1-2i", &["1-2i", "(1+-2j)", "1 − 2i"]),
        ("0-1/2i", &["-i/2", "-1/2i", "-1/2*I", "-0.5j", "(-0-0.5j)"]),
        ("0+3/4i", &["(3 I)/4", "3i/4"]),
        ("1/1024", &["0.0009765625"]),
        (
            "1/2",
            &["0.5000000000000000000000000000000000000000000000000000000000000"],
        ),
    ] {
        for spelling in spellings {
            check(&format!("{expected} 7"), &[&format!("{spelling},7\n")]);
        }
    }
}

#[test]
fn integers_stay_exact_and_floats_keep_their_exponent() {
    for (text, expected) in [
        (
            "9007199254740993 18446744073709551617",
            "9007199254740993 18446744073709551617",
        ),
        ("1e400 -2.5e-400", "1e400 -2.5e-400"),
        ("0.1 1/4", "1e-1 2.5e-1"),
        ("1/3 2", "1/3 2"),
    ] {
        assert_eq!(show(&read(&Reader::new(), text).unwrap()), expected);
    }
}

#[test]
fn near_misses_are_refused() {
    for text in [
        "1e", "1.2.3", "--1", "1+2", "i+i", "1/0", "1/0.0", "(5)", "0x10", "1_000", "inf", "#N/A",
        "$5", "1 2",
    ] {
        for exact in [false, true] {
            let result = read(&Reader::new().exact(exact), format!("5,6\n7,{text}\n8,9"));
            assert_eq!(result.expect_err(text).line(), Some(2), "{text}");
        }
    }
}
