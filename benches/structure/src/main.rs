//! The report on structure that is one step away from the plain kinds. All input is shuffled, all
//! times include planning, and each result is checked against a formula.

mod formulas;
mod lattices;
mod low_rank;

use bench_support::{Arguments, Outcome, Table, figure, timed};
use perm_core::perm_algebra::WideComplex;
use perm_core::{Answer, Error, Options, preview};

type Section = fn(&mut Report) -> Outcome;

const SECTIONS: [(&str, Section); 5] = [
    ("permanents", low_rank::permanents),
    ("hafnians", low_rank::hafnians),
    ("cliffs", low_rank::cliffs),
    ("tori", lattices::tori),
    ("boards", lattices::boards),
];

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    println!("## Structure, on {} threads", rayon::current_num_threads());
    for (name, section) in SECTIONS.iter().filter(|(name, _)| arguments.wants(name)) {
        let mut report = Report(Table::start(name, &["input", "seconds", "target", "plan"]));
        section(&mut report)?;
        report.0.finish(&arguments)?;
    }
    Ok(())
}

struct Report(Table);

impl Report {
    /// Times the work, and fails unless its result `is_right`.
    fn row<T>(
        &mut self,
        (name, target): (&str, f64),
        work: impl Fn(&Options) -> Result<T, Error>,
        is_right: impl FnOnce(&T) -> bool,
    ) -> Outcome {
        let (result, seconds) = timed(|| work(&Options::new()));
        let plan = preview(&Options::new(), &work)?;
        let block = plan.lines().find(|line| line.contains("block"));
        self.0.row(&[
            &name,
            &figure(seconds),
            &target,
            &block.unwrap_or_default().trim(),
        ]);
        is_right(&result?)
            .then_some(())
            .ok_or(format!("{name} is wrong").into())
    }
}

/// Whether a float is accurate, and agrees with a formula that was evaluated in doubles.
fn is_near(found: &Answer, truth: WideComplex) -> bool {
    found.is_accurate() && (found.value().to_complex() - truth).abs() <= truth.abs() * 1e-9.into()
}
