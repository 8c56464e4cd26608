//! Pipes and threads.

use crate::{Session, generic};

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let session = Session::with(&[("a.txt", "1 2\n3 4")]);
    for arguments in [
        "perm a.txt",
        "perm a.txt --json",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = session.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(0), &b""[..]),
            "{arguments}"
        );
    }
}

#[test]
fn a_closed_standard_error_does_not_lose_the_result() {
    let session = Session::with(&[("a.csv", "a,b\n1,2\n3,4")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        session
            .command("perm a.csv")
            .stderr(writer)
            .output()
            .unwrap()
            .stdout,
        b"10\n"
    );
}

#[test]
fn any_thread_count_gives_the_same_bits() {
    let session = Session::with(&[("a.txt", &generic(22, ".3"))]);
    let [one, three] =
        [1, 3].map(|threads| session.answer(&format!("perm a.txt --threads {threads}"), ""));
    assert_eq!(one, three);
}
