//! The binary, run as a user runs it.

mod approximate;
mod commands;
mod contract;
mod example;
mod flags;
mod graphs;
mod long_runs;
mod market;
mod messages;
mod process;
mod saved;
mod text_files;
mod treewidth;
#[cfg(target_os = "linux")]
mod ulimit;

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// A folder to run in.
struct Session(TempDir);

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Session {
    fn with(files: &[(&str, &str)]) -> Self {
        let session = Self(TempDir::new().unwrap());
        for (name, text) in files {
            session.save(name, text);
        }
        session
    }

    fn save(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_permatrix"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace())
            .env("NO_COLOR", "1");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str, stdin: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        // A usage error ends the program before it reads.
        let _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
        child.wait_with_output().unwrap().into()
    }

    /// A run that a shell starts after `setup`.
    #[cfg(unix)]
    fn in_shell(&self, setup: &str, arguments: &str) -> Run {
        let script = format!("{setup}; exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_permatrix")]);
        shell.current_dir(self.0.path()).output().unwrap().into()
    }

    /// The output of a run that must succeed.
    #[track_caller]
    fn answer(&self, arguments: &str, stdin: &str) -> String {
        let run = self.run(arguments, stdin);
        assert_eq!(run.status, Some(0), "{arguments}: {}", run.stderr);
        run.stdout
    }
}

/// A dense matrix with no structure for the planner to find.
fn generic(size: usize, suffix: &str) -> String {
    let mut state = 1_u64;
    let mut entry = |_| {
        state = state * 48271 % 0x7fff_ffff;
        format!("{}{suffix} ", state % 97 + 1)
    };
    (0..size)
        .map(|_| (0..size).map(&mut entry).collect::<String>() + "\n")
        .collect()
}
