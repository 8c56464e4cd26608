//! A matrix in an archive: NumPy's `.npz`, the SuiteSparse collection's `.tar.gz`, or any other.

mod sparse;

use std::path::Path;

use perm_core::Tensor;

use super::npy::{self, Array};
use super::variables::{Value, Variables};
use crate::context::Context;
use crate::decode::{self, Binary, Content};
use crate::unpack::{Member, tar, zip};
use crate::{Error, Setting};

/// Parses a file that has come out of an archive.
type Parser<'a, T> = &'a dyn Fn(&Content, &mut Context) -> Result<T, Error>;

/// Reads the member that is asked for, or else the one that is certainly meant.
pub(crate) fn read<T: From<Tensor>>(
    format: Binary,
    bytes: &[u8],
    context: &mut Context,
    parse: Parser<T>,
) -> Result<T, Error> {
    let members = match format {
        Binary::Zip => zip::members(bytes, &mut context.budget)?,
        _ => tar::members(bytes, &mut context.budget)?,
    };
    if context.settings.variable.is_none() {
        if let Some(format) = sparse::format(&members) {
            context.check_settings("one sparse matrix", &[])?;
            return sparse::read(&format, &members, context).map(T::from);
        }
        sparse::refuse_parts(&members)?;
    }
    let main = suitesparse_matrix(&members);
    let (folder, asked) = (
        common_folder(&members),
        context.settings.variable.as_deref(),
    );
    let is_in_full = asked.is_some_and(|asked| asked.starts_with(folder));
    let mut variables = Variables::new();
    for (at, member @ Member { path, bytes }) in members.iter().enumerate() {
        let name = &path[if is_in_full { 0 } else { folder.len() }..];
        let name = name.strip_suffix(".npy").unwrap_or(name).to_owned();
        let bytes = bytes.as_deref().unwrap_or_default();
        let value = match Array::parse(bytes) {
            Ok(array) => Value::Array(array.shape, member),
            Err(_) if npy::ascii_string(bytes).is_some() => Value::Other("text".into()),
            Err(_) if is_paperwork(path) || (main.is_some() && path.ends_with(".txt")) => {
                Value::Description(member)
            }
            // Even a link or a pickled object may be the matrix that is meant.
            Err(_) => Value::File(member),
        };
        variables.push(name, value, &mut context.budget)?;
        if main == Some(at) {
            variables.mark_main();
        }
    }
    variables.read(context, |_, member, context| {
        read_member(member, context, parse)
    })
}

fn read_member<T: From<Tensor>>(
    Member { path, bytes }: &Member,
    context: &mut Context,
    parse: Parser<T>,
) -> Result<T, Error> {
    let link = || Error::invalid("this is a link or special file; unpack the archive first");
    let bytes = bytes.as_deref().ok_or_else(link)?;
    let mut settings = context.settings.for_file(Path::new(path));
    settings.variable = None;
    let mut context = Context {
        settings: &settings,
        notes: context.notes,
        ..*context
    };
    if bytes.starts_with(npy::MAGIC) {
        context.check_settings(Binary::Npy.name(), &[])?;
        return npy::read(bytes, &mut context).map(T::from);
    }
    context.budget.spend(bytes.len() as u64)?;
    let content = decode::identify(bytes.into(), &settings, &mut context.budget)?;
    if matches!(content, Content::Binary(Binary::Zip | Binary::Tar, _)) {
        let cause = "this is an archive within an archive; unpack the outer one first";
        return Err(Error::invalid(cause));
    }
    parse(&content, &mut context).map_err(|error| match error.setting() {
        Some(Setting::Variable) => Error::invalid(format!("{error}; unpack it to choose one")),
        _ => content.explain(error),
    })
}

/// The collection serves `name/name.mtx` or `name/name.rb`, beside the likes of `name/name_b.mtx`.
/// Anyone may name files so, but only the collection writes `% name: Group/name` into them.
fn suitesparse_matrix(members: &[Member]) -> Option<usize> {
    const OPENING: usize = 8;
    let folder = common_folder(members);
    let name = folder.rsplit('/').nth(1)?;
    let is_signed = members.iter().flat_map(|it| &it.bytes).any(|bytes| {
        let mut lines = bytes.split(|&byte| byte == b'\n').take(OPENING);
        lines.any(|line| line.starts_with(b"% name: ") && line.ends_with(name.as_bytes()))
    });
    let ending = |at: usize| members[at].path[folder.len()..].strip_prefix(name);
    let is_auxiliary = |&at: &usize| match ending(at) {
        Some("_b.mtx" | "_x.mtx" | "_coord.mtx" | "_nodename.txt") => true,
        Some(ending) => is_signed && (ending.starts_with('_') || ending == ".txt"),
        None => is_paperwork(&members[at].path),
    };
    let mut matrices = (0..members.len()).filter(|at| !is_auxiliary(at));
    let main = matrices.next()?;
    (matches!(ending(main)?, ".mtx" | ".rb") && matrices.next().is_none()).then_some(main)
}

/// The folder that holds every member, with its closing slash.
fn common_folder<'a>(members: &'a [Member]) -> &'a str {
    let mut folder = members.first().map_or("", |first| &first.path);
    for member in members {
        while !(folder.is_empty() || folder.ends_with('/') && member.path.starts_with(folder)) {
            let parent = folder.strip_suffix('/').unwrap_or(folder);
            folder = &parent[..parent.rfind('/').map_or(0, |slash| slash + 1)];
        }
    }
    folder
}

/// Whether the file is a README or a licence, or one of the hidden files that macOS adds.
fn is_paperwork(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    let stem = [".txt", ".md", ".rst"]
        .iter()
        .find_map(|it| name.strip_suffix(it));
    name.starts_with("._")
        || ["readme", "license", "licence", ".ds_store"].contains(&stem.unwrap_or(&name))
}
