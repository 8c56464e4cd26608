//! What may surround the brackets. Only forms that leave the values alone are known here: a factor,
//! a transpose or any other function is an error.

use crate::decode::data_lines;

/// Where the first list starts, after the likes of `A = np.array(`, and whether it is in a call.
pub(super) fn opening(text: &str) -> Option<(usize, bool)> {
    let (first_line, _) = data_lines(text).find(|(_, line)| !line.starts_with("//"))?;
    let comments: usize = text
        .split_inclusive('\n')
        .take(first_line - 1)
        .map(str::len)
        .sum();
    let mut rest = text[comments..].trim_start();
    rest = after_prompt(rest).unwrap_or(rest).trim_start();
    rest = after_name(rest)
        .1
        .trim_start()
        .strip_prefix('=')
        .unwrap_or(rest)
        .trim_start();
    let (name, after) = after_name(rest);
    let function = name.rsplit('.').next()?.to_ascii_lowercase();
    let called = ["array", "asarray", "matrix", "tensor"].contains(&function.as_str());
    if called {
        rest = after.strip_prefix('(')?.trim_start();
    }
    rest.starts_with(['[', '{'])
        .then_some((text.len() - rest.len(), called))
}

/// What follows a closing such as `, dtype=int8);`. `None` if a call is not closed.
pub(super) fn after_closing(mut rest: &str, called: bool) -> Option<&str> {
    if called {
        let mut depth = 1;
        let end = rest.find(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0
        })?;
        let arguments = rest[..end].trim();
        if !arguments.is_empty() && !arguments.starts_with(',') {
            return None;
        }
        rest = &rest[end + 1..];
    }
    let rest = rest.trim_start();
    let displayed = rest
        .strip_prefix("//")
        .and_then(|form| form.trim_start().strip_prefix("MatrixForm"));
    Some(
        displayed
            .unwrap_or(rest)
            .trim_start()
            .trim_start_matches(';'),
    )
}

/// What follows `Out[3]=` or `Out[3]:`.
fn after_prompt(text: &str) -> Option<&str> {
    let rest = text
        .strip_prefix("Out[")?
        .trim_start_matches(char::is_numeric);
    rest.strip_prefix(']')?.strip_prefix(['=', ':'])
}

fn after_name(text: &str) -> (&str, &str) {
    let is_name = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    text.split_at(text.find(|c| !is_name(c)).unwrap_or(text.len()))
}
