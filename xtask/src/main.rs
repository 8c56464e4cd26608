//! The project's automation, run as `cargo xtask COMMAND`.

mod bench;
mod corpus;
mod cross;
mod folders;
mod layers;
mod lint;
mod outside;
mod package;
mod python;
mod shell;
mod test;
mod tsv;
mod venv;

use std::process::ExitCode;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  test [FILTER]           run the tests and the examples in the docs
  torch                   test permatrix.torch, with PyTorch from conda-forge or in TORCH_PYTHON
  lint                    check formatting, clippy, rustdoc, ruff, mypy and the layers
  bench [TOPIC]...        run the reports and criterion benchmarks of benches/, and draw the plots
      --peers             time other libraries too, installed under target/
      --corpus DIR        also run the sections that need the corpus
      --reports-only      leave criterion out
  plots                   draw the plots in docs/ again from the tables that `bench` saved
  corpus DIR              check the release binary against the reference answers in DIR
      --quick             only the checks that take seconds
      --dev               use the binary that `test` builds, which spares a release build
  cross [FILTER]...       test the kernels on emulated aarch64, and exchange shards with it
  package                 build and check the wheel and the sdist, and check the crates' licences
      --dev               an unoptimised wheel, which spares a release build
  outside                 use the committed crates from a project outside this checkout, then `package`";

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let outcome = match words[..] {
        ["test", ref filter @ ..] => test::run(filter),
        ["torch"] => python::test_torch(),
        ["lint"] => lint::run(),
        ["bench", ref arguments @ ..] => bench::run(arguments),
        ["plots"] => bench::draw_plots(),
        ["corpus", ref arguments @ ..] => corpus::run(arguments),
        ["cross", ref filters @ ..] => cross::run(filters),
        ["package"] => package::run("release"),
        ["package", "--dev"] => package::run("dev"),
        ["outside"] => outside::run(),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
