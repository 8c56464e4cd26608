//! A tensor network from JSON, laid out as cotengra saves it.

use std::collections::BTreeMap;
use std::fmt;

use permatrix::perm_io::Document;
use permatrix::treedec::contraction::Network;
use serde_core::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::failure::Failure;
use crate::messages::tell;

const FIELDS: [&str; 3] = ["inputs", "output", "size_dict"];

pub(super) fn read(document: &mut Document) -> Result<Network, Failure> {
    let expected = "expected a JSON object with `inputs`, `output` and `size_dict`";
    let mut reader = serde_json::Deserializer::from_str(document.text()?);
    let fields = (reader.deserialize_map(Members))
        .and_then(|fields| reader.end().map(|()| fields))
        .map_err(|cause| Failure::bad_input(format_args!("{expected}: {cause}")))?;
    let [inputs, output, sizes] = FIELDS.map(|name| {
        let missing = || Failure::bad_input(format_args!("{expected}, but `{name}` is missing"));
        fields.get(name).copied().ok_or_else(missing)
    });
    let Value::Array(inputs) = parsed(inputs?)? else {
        return Err(Failure::bad_input("`inputs` must be a list of tensors"));
    };
    let inputs = inputs.iter().map(indices).collect::<Result<Vec<_>, _>>()?;
    let output = indices(&parsed(output?)?)?;
    let sizes = sizes?.deserialize_map(Members).map_err(|cause| {
        let rule = "`size_dict` must map each index to its size";
        Failure::bad_input(format_args!("{rule}: {cause} of that object"))
    })?;
    let sizes = (sizes.iter()).map(|(index, raw)| Ok((index.clone(), size(index, &parsed(raw)?)?)));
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

/// Reads an object and refuses a repeated key, of which a plain map would keep the last value.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = BTreeMap<String, &'a RawValue>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut members = BTreeMap::new();
        while let Some(key) = object.next_key::<String>()? {
            if members.contains_key(&key) {
                return Err(A::Error::custom(format_args!(
                    "the key {key:?} is repeated"
                )));
            }
            members.insert(key, object.next_value()?);
        }
        Ok(members)
    }
}

fn parsed(raw: &RawValue) -> Result<Value, Failure> {
    serde_json::from_str(raw.get())
        .map_err(|cause| Failure::bad_input(format_args!("{cause} of a value")))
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
