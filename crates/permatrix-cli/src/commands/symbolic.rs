//! `ncrank` and `degdet`.

use std::fmt::Display;
use std::path::Path;

use permatrix::ncdet::{self, Certificate, Certified, Claim, Options, SymbolicMatrix};
use permatrix::perm_io::{Document, Setting};

use crate::args::{Common, Symbolic};
use crate::failure::{Failure, flag_for};
use crate::output::{Outcome, Report};
use crate::{input, progress};

/// What tells the two commands apart.
struct Question<T> {
    solve: fn(&SymbolicMatrix, &Options) -> Result<Certified<T>, ncdet::Error>,
    is_answered_by: fn(&Claim) -> bool,
    plan: &'static str,
}

pub(super) fn rank(arguments: &Symbolic, common: &Common) -> Outcome {
    let question = Question {
        solve: ncdet::nc_rank,
        is_answered_by: |claim| matches!(claim, Claim::NcRank(_)),
        plan: "blow-ups and the second Wong sequence",
    };
    question.run(arguments, common)
}

pub(super) fn degree(arguments: &Symbolic, common: &Common) -> Outcome {
    let question = Question {
        solve: ncdet::deg_det,
        is_answered_by: |claim| matches!(claim, Claim::DegDet(_)),
        plan: "steepest descent on the Euclidean building",
    };
    question.run(arguments, common)
}

impl<T: Display> Question<T> {
    fn run(&self, arguments: &Symbolic, common: &Common) -> Outcome {
        let matrix = read_json(&arguments.file, common, SymbolicMatrix::from_json)?;
        let options = Options::new()
            .seed(common.seed())
            .memory(common.memory())
            .time_limit(common.time_limit());
        if let Some(path) = &arguments.verify {
            let certificate = read_json(path, common, Certificate::from_json)?;
            if !(self.is_answered_by)(certificate.claim()) {
                return Err(
                    Failure::bad_input("this certificate answers another command")
                        .of(path.display()),
                );
            }
            let verdict =
                progress::watch(|control| certificate.verify(&matrix, &options.control(control)));
            verdict.map_err(|error| Failure::from(error).of(path.display()))?;
            return Ok(Report::new(
                certificate.claim(),
                "check of a stored certificate",
            ));
        }
        let found = progress::watch(|control| (self.solve)(&matrix, &options.control(control)))?;
        let report = Report::new(found.value(), self.plan);
        if !common.json {
            return Ok(report);
        }
        let certificate: serde_json::Value =
            found.certificate().to_json().parse().expect("it is JSON");
        Ok(report.detail("certificate", certificate))
    }
}

fn read_json<T>(
    path: &Path,
    common: &Common,
    parse: fn(&str) -> Result<T, ncdet::Error>,
) -> Result<T, Failure> {
    input::read(&common.reader(), path, |document: &mut Document| {
        let text = document.text()?;
        let hint =
            flag_for(Setting::Encoding).filter(|_| text.contains(char::REPLACEMENT_CHARACTER));
        parse(text).map_err(|error| hint.into_iter().fold(error.into(), Failure::hint))
    })
}
