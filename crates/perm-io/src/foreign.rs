//! Formats that are recognised but not read, and how to convert them.

use crate::Error;
use crate::lines::data_lines;

/// How a file may start, and what it then is.
const SIGNATURES: &[(&[&[u8]], &str)] = &[
    (
        &[b"\x89HDF\r\n"],
        "HDF5; save the matrix with `numpy.save` from h5py, or with `save -v7` from Octave",
    ),
    (
        &[b"MATLAB 7.3 MAT", b"MATLAB 7.0 MAT"],
        "a MAT-file of version 7.3, which is HDF5; in MATLAB, save it again with `save -v7`",
    ),
    (
        &[b"Octave-1-"],
        "in Octave's binary format; save it again with `save -text` or `save -v7`",
    ),
    (&[b"\xd0\xcf\x11\xe0"], "an .xls workbook; save it as CSV"),
    (&[b"X\n\0\0\0", b"RDX2\n", b"RDX3\n", b"RDA3\n"], FROM_R),
    (
        &[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"],
        "a Python pickle; save the matrix with `numpy.save` or `scipy.sparse.save_npz`",
    ),
    (&[b"PAR1\x15"], "Parquet; save the table as CSV"),
    (&[b"\xfd7zXZ"], "compressed with xz; unpack it first"),
    (&[b"(\xb5/\xfd"], "compressed with zstd; unpack it first"),
    (&[b"\x1f\x8b"], "compressed with gzip twice; unpack it once"),
];
const FROM_R: &str = "R's own data (RDS or RData); in R, save the matrix with `write.csv`, or a \
                      sparse one with `Matrix::writeMM`";

/// How the path of a file in a zip archive may end, and what the archive then is.
const ZIPPED: &[(&str, &str)] = &[
    ("xl/workbook.xml", "an .xlsx workbook; save it as CSV"),
    ("META-INF/manifest.xml", "an .ods workbook; save it as CSV"),
    ("/data.pkl", "PyTorch's; save the tensor with `numpy.save`"),
];

pub(crate) fn check_signature(bytes: &[u8]) -> Result<(), Error> {
    let starts_with_any = |starts: &[&[u8]]| starts.iter().any(|start| bytes.starts_with(start));
    let found = SIGNATURES.iter().find(|it| starts_with_any(it.0));
    // RDS as text would pass for a column named `A`, but for R's packed version, 2.3.0 or 3.5.0.
    let mut lines = bytes[..bytes.len().min(32)].split(|&byte| byte == b'\n');
    let opening = [(); 4].map(|()| lines.next().unwrap_or_default().trim_ascii());
    let is_rds = matches!(
        opening,
        [b"A", b"2", _, b"131840"] | [b"A", b"3", _, b"197888"]
    );
    refuse(match bytes {
        [b'B', b'Z', b'h', _, b'1', b'A', ..] => Some("compressed with bzip2; unpack it first"),
        _ => found.map(|it| it.1).or(is_rds.then_some(FROM_R)),
    })
}

pub(crate) fn check_zipped_path(path: &str) -> Result<(), Error> {
    refuse(ZIPPED.iter().find(|it| path.ends_with(it.0)).map(|it| it.1))
}

fn refuse(what: Option<&str>) -> Result<(), Error> {
    what.map_or(Ok(()), |what| {
        Err(Error::invalid(format!("this file is {what}")))
    })
}

/// Refuses other languages for graphs, whose words would pass for names and numbers for entries.
pub(crate) fn check_language(text: &str) -> Result<(), Error> {
    const OPENING: usize = 8;
    const SHOWN: usize = 200;
    let lower = |line: &str| line[..line.floor_char_boundary(SHOWN)].to_ascii_lowercase();
    let opening = data_lines(text).take(OPENING);
    let opening = Vec::from_iter(opening.map(|(at, line)| (at, lower(line))));
    for (index, (at, line)) in opening.iter().enumerate() {
        let next = opening.get(index + 1).map_or("", |it| &it.1);
        let language = match line.split([' ', '\t', '{', '[', '>']).next() {
            Some("<?xml" | "<graphml" | "<gexf") => "GraphML or other XML",
            Some("graph" | "digraph" | "strict") if line.contains('{') || next == "{" => "DOT",
            Some("graph") if line.ends_with('[') || (line == "graph" && next == "[") => "GML",
            Some("*vertices" | "*network") => "Pajek",
            Some("@<tripos") => "MOL2",
            _ if line.ends_with(" v2000") || line.ends_with(" v3000") => "MOL or SDF",
            _ => continue,
        };
        let cause = format!(
            "this is {language}, which is not read; save the graph as a list of edges, or as its \
             adjacency matrix"
        );
        return Err(Error::invalid(cause).at(*at));
    }
    Ok(())
}
