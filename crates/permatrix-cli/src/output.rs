//! Standard output carries the result alone, and standard error everything else.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Instant;

use permatrix::WideFloat;
use serde_json::{Map, Value};

use crate::failure::Failure;

pub(crate) fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(Failure::unwritten)
}

/// How a command ends.
pub(crate) type Outcome = Result<Report, Failure>;

/// What a command found.
#[derive(Default)]
pub(crate) struct Report {
    /// As printed, without the last line break. `None` if only a plan was asked for.
    value: Option<String>,
    /// A further line of plain output, which the JSON has among its details.
    appendix: Option<String>,
    /// What stands for the value where each result has one line, if not all of its lines.
    brief: Option<String>,
    error: Option<WideFloat>,
    plan: String,
    details: Map<String, Value>,
}

impl Report {
    pub(crate) fn new(value: impl Display, plan: impl Display) -> Self {
        let mut value = value.to_string();
        value.truncate(value.trim_end().len());
        Self {
            value: Some(value),
            ..Self::plan_only(plan)
        }
    }

    pub(crate) fn plan_only(plan: impl Display) -> Self {
        Self {
            plan: plan.to_string().trim_end().to_owned(),
            ..Self::default()
        }
    }

    /// For a command that has written its result itself.
    pub(crate) fn written() -> Self {
        Self::default()
    }

    /// The absolute error, or for several values the largest.
    pub(crate) fn error(self, error: Option<WideFloat>) -> Self {
        Self { error, ..self }
    }

    pub(crate) fn appendix(self, line: String) -> Self {
        Self {
            appendix: Some(line),
            ..self
        }
    }

    pub(crate) fn brief(self, line: impl Display) -> Self {
        Self {
            brief: Some(line.to_string()),
            ..self
        }
    }

    /// Lists the names of renumbered vertices, in comments after so many lines of the value.
    pub(crate) fn naming(mut self, names: Option<&[String]>, mark: &str, lines: usize) -> Self {
        let (Some(names), Some(value)) = (names, &mut self.value) else {
            return self;
        };
        let comments = (1..).zip(names);
        let comments: Vec<String> = comments
            .map(|(vertex, name): (usize, _)| format!("{mark} vertex {vertex} {name}"))
            .collect();
        let mut all: Vec<&str> = value.lines().collect();
        let at = lines.min(all.len());
        all.splice(at..at, comments.iter().map(String::as_str));
        *value = all.join("\n");
        self.detail("vertices", names)
    }

    /// A further field of the JSON.
    pub(crate) fn detail(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.details.insert(name.to_owned(), value.into());
        self
    }

    /// Prints one of many results, on one line.
    pub(crate) fn emit_line(mut self, json: bool, start: Instant) -> Result<(), Failure> {
        let line = match (self.brief.take(), &self.value) {
            _ if json => self.into_json(start.elapsed().as_secs_f64()),
            (Some(line), _) => line,
            (None, value) => value.as_ref().unwrap_or(&self.plan).replace('\n', "; "),
        };
        print((line + "\n").as_bytes())
    }

    pub(crate) fn emit(self, json: bool, start: Instant) -> Result<(), Failure> {
        if self.value.is_none() && self.plan.is_empty() {
            return Ok(());
        }
        let mut text = match self.value {
            _ if json => self.into_json(start.elapsed().as_secs_f64()),
            None => self.plan,
            Some(value) => [Some(value), self.appendix]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join("\n"),
        };
        if !text.is_empty() {
            text.push('\n');
        }
        print(text.as_bytes())
    }

    fn into_json(self, seconds: f64) -> String {
        let mut object = self.details;
        object.insert("value".into(), self.value.into());
        object.insert(
            "error".into(),
            self.error.map(|error| error.to_string()).into(),
        );
        object.insert("plan".into(), self.plan.into());
        object.insert("seconds".into(), seconds.into());
        Value::Object(object).to_string()
    }
}

/// Indices as one line.
pub(crate) fn counted_from_one(indices: &[usize]) -> String {
    let words: Vec<String> = indices
        .iter()
        .map(|index| (index + 1).to_string())
        .collect();
    words.join(" ")
}
