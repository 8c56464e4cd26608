//! `contract`.

use permatrix::perm_io::Document;
use permatrix::treedec::contraction::{self, Network, Options};
use serde_json::{Map, Value, json};

use super::Outcome;
use super::search::Clock;
use crate::args::{Common, Contract};
use crate::failure::Failure;
use crate::input;
use crate::output::{Report, tell};

const FIELDS: [&str; 3] = ["inputs", "output", "size_dict"];

pub(super) fn run(arguments: &Contract, common: &Common) -> Outcome {
    let network = input::read(&common.reader(), &arguments.file, read_network)?;
    let clock = Clock::start(arguments.time, common)?;
    let is_overdue = || clock.is_overdue();
    let options = Options::new()
        .minimize(arguments.minimize)
        .seed(common.seed())
        .cancel_when(&is_overdue);
    let options = arguments.time.into_iter().fold(options, Options::time);
    let found = contraction::optimize(&network, &options);
    clock.note_if_cut_short(found.is_optimal());
    let (products, largest, writes) = (found.products(), found.largest(), found.writes());
    let proof = if found.is_optimal() {
        "; proven optimal"
    } else {
        ""
    };
    let summary =
        format!("{products} products, largest intermediate {largest}, {writes} writes{proof}");
    tell("note", &summary);
    let path = match network.tensor_count() {
        // The libraries take one step to sum a lone tensor.
        1 => json!([[0]]),
        _ => json!(found.path()),
    };
    let mut report = Report::new(&path, summary);
    for (name, count) in [
        ("products", products),
        ("largest", largest),
        ("writes", writes),
    ] {
        report = report
            .detail(name, count.to_f64())
            .detail(&format!("log2_{name}"), count.log2());
    }
    Ok(report
        .detail("path", path)
        .detail("optimal", found.is_optimal()))
}

fn read_network(document: &mut Document) -> Result<Network, Failure> {
    let expected = "expected a JSON object with `inputs`, `output` and `size_dict`";
    let fields: Map<String, Value> = serde_json::from_str(document.text()?)
        .map_err(|cause| Failure::bad_input(format_args!("{expected}: {cause}")))?;
    let [inputs, output, sizes] = FIELDS.map(|name| {
        let missing = || Failure::bad_input(format_args!("{expected}, but `{name}` is missing"));
        fields.get(name).ok_or_else(missing)
    });
    let inputs = inputs?
        .as_array()
        .ok_or_else(|| Failure::bad_input("`inputs` must be a list of tensors"))?;
    let inputs = inputs.iter().map(indices).collect::<Result<Vec<_>, _>>()?;
    let output = indices(output?)?;
    let sizes = sizes?
        .as_object()
        .ok_or_else(|| Failure::bad_input("`size_dict` must map each index to its size"))?;
    let sizes = sizes
        .iter()
        .map(|(index, value)| Ok((index.clone(), size(index, value)?)));
    let sizes = sizes.collect::<Result<Vec<_>, Failure>>()?;
    for name in fields
        .keys()
        .filter(|name| !FIELDS.contains(&name.as_str()))
    {
        tell(
            "note",
            format_args!("the field `{name}` has no effect here"),
        );
    }
    Network::new(inputs, output, sizes).map_err(Failure::bad_input)
}

/// A list of names or whole numbers, or a string with a letter for each index. The keys of
/// `size_dict` can only be strings, so 7 and "7" are one index.
fn indices(tensor: &Value) -> Result<Vec<String>, Failure> {
    let refusal =
        |value: &Value, what: &str| Failure::bad_input(format_args!("{value} is not {what}"));
    let name = |index: &Value| match index {
        Value::String(name) => Ok(name.clone()),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        other => Err(refusal(other, "an index: give a string or a whole number")),
    };
    match tensor {
        Value::Array(list) => list.iter().map(name).collect(),
        Value::String(letters) => Ok(letters.chars().map(String::from).collect()),
        other => Err(refusal(other, "a list of indices")),
    }
}

fn size(index: &str, value: &Value) -> Result<u64, Failure> {
    // Many writers of JSON give 2 as 2.0.
    let is_whole = |size: &f64| size.fract() == 0.0 && (0.0..u64::MAX as f64).contains(size);
    let size = value
        .as_u64()
        .or(value.as_f64().filter(is_whole).map(|size| size as u64));
    size.ok_or_else(|| {
        Failure::bad_input(format_args!(
            "index {index:?} has size {value}, but a size must be a whole number from 0 to 2^64 - 1"
        ))
    })
}
