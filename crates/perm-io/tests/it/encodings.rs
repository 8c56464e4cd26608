use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use perm_io::{Document, Reader, Setting};

use crate::{read, show};

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The text in every encoding that needs no setting, and with every line ending.
pub(crate) fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut forms = vec![
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|latin1| latin1 as u8).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    forms.extend(forms.clone().iter().map(|form| gzip(form)));
    forms
}

#[test]
fn matrices_survive_every_encoding() {
    for text in [
        "Größe,Maß\n1,-2\n3,4\n",
        "%%MatrixMarket matrix array real general\n% é\n2 2\n1\n3\n-2\n4\n",
    ] {
        for form in saved_forms(text) {
            assert_eq!(
                show(&read(&Reader::new(), &form).unwrap()),
                "1 -2; 3 4",
                "{form:?}"
            );
        }
    }
}

#[test]
fn graphs_survive_every_encoding() {
    for form in saved_forms("c é\np tw 3 2\n1 2\n2 3\n") {
        let graph = Reader::new().read(&form[..]).unwrap().graph().unwrap();
        assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
    }
}

#[test]
fn tensors_tours_zonotopes_and_decompositions_survive_every_encoding() {
    type Parse = fn(&mut Document) -> String;
    let cases: [(&str, Parse); 4] = [
        ("# é\n1 2 1 3\n2 1 2 -4\n", |file| {
            format!("{:?}", file.tensor().unwrap())
        }),
        (
            "NAME: é\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n",
            |file| show(&file.distances().unwrap()),
        ),
        ("[[[1, 0]],\n [[0, 2]]]\n", |file| {
            format!("{:?}", file.zonotopes().unwrap())
        }),
        ("c é\ns td 1 2 2\nb 1 1 2\n", |file| {
            format!("{:?}", file.decomposition().unwrap())
        }),
    ];
    for (text, parse) in cases {
        let parsed = |bytes: &[u8]| parse(&mut Reader::new().read(bytes).unwrap());
        for form in saved_forms(text) {
            assert_eq!(parsed(&form), parsed(text.as_bytes()), "{form:?}");
        }
    }
}

#[test]
fn bytes_that_do_not_decode_are_harmless_in_comments_titles_and_labels() {
    for file in [
        &b"# caf\xe9\n\xe2\x88\x921 2\n\xe2\x88\x923 4"[..],
        b"Table 1 \x96 Gr\xf6\xdfe\n-1 2\n-3 4",
        b"\xcc\xe0\xf2\xf0\xe8\xf6\xe0 3 \xe8 4\n-1 2\n-3 4",
        b"\xcc\xe0\xf2\xf0\xe8\xf6\xe0 3\n-1,2\n-3,4",
        b";Gr\xf6\xdfe;Ma\xdf\n\xc4;-1;2\n\xd6;-3;4",
        b"\x93\x8c\x8b\x9e,-1,2\n\x91\xe5\x8d\xe3,-3,4",
        b"Ann\xe9e 1,-1,2\n\xe9t\xe9 2,-3,4",
    ] {
        let found = read(&Reader::new(), file).map(|matrix| show(&matrix));
        assert_eq!(
            found.as_deref(),
            Ok("-1 2; -3 4"),
            "{}",
            file.escape_ascii()
        );
    }
}

#[test]
fn near_a_number_they_are_refused_until_the_encoding_is_named() {
    for (file, line, label) in [
        (&b"\x961,2\n\x963,4"[..], 1, "windows-1252"),
        (b"a,b\n\x961,2\n-3,4", 2, "latin1"),
        (b"-1\xa02\n-3 4", 1, "latin1"),
        (b"\x81\x7c1,2\n\x81\x7c3,4", 1, "shift_jis"),
        (b"\x81\x7c1 2\n\x81\x7c3 4", 1, "shift_jis"),
        (b"\xa1\x561,2\n\xa1\x563,4", 1, "big5"),
        (b"\xa3\xad1\t2\n\xa3\xad3\t4", 1, "gbk"),
        (b"[[-1, 2],\n [\x963, 4]]", 2, "cp1252"),
        (
            b"%%MatrixMarket matrix array real general\n2 2\n-1\n\xd03\n2\n4",
            4,
            "macintosh",
        ),
        (b"-\x001\0 \x002\0\n\0-\x003\0 \x004\0", 1, "utf-16le"),
    ] {
        let error = read(&Reader::new(), file).unwrap_err();
        let found = (error.line(), error.setting());
        assert_eq!(
            found,
            (Some(line), Some(Setting::Encoding)),
            "{label}: {error}"
        );
        assert!(error.to_string().is_ascii(), "{error}");
        let matrix = read(&Reader::new().encoding(label), file).expect(label);
        assert_eq!(show(&matrix), "-1 2; -3 4", "{label}");
        for guess in ["windows-1252", "shift_jis", "utf-16le"] {
            let guessed = read(&Reader::new().encoding(guess), file);
            assert!(
                guessed.ok().is_none_or(|it| it == matrix),
                "{guess} for {label}"
            );
        }
    }
    let unknown = read(&Reader::new().encoding("utf-9"), "1").unwrap_err();
    assert_eq!(unknown.setting(), Some(Setting::Encoding));
}

#[test]
fn a_wrong_encoding_does_not_turn_numbers_into_labels() {
    let labels = [
        "windows-1252",
        "windows-1251",
        "latin2",
        "macintosh",
        "shift_jis",
        "gbk",
        "koi8-r",
    ];
    for label in labels {
        for file in ["−1 2\n−3 4", "−1,2,5\n−3,4,6", "–1.5;2\n–3.5;4"] {
            let found = read(&Reader::new().encoding(label), file).map(|it| show(&it));
            assert!(found.is_err(), "{label}: {file:?} gave {found:?}");
        }
    }
    for sign in ["?", "'", "➖", "˗", "¯", "ー", "±"] {
        let error = read(&Reader::new(), format!("{sign}1 2\n{sign}3 4")).expect_err(sign);
        assert_eq!(error.setting(), None, "{error}");
    }
    crate::check(
        "5 2; 4 9",
        &[
            "α1,5,2\nα2,4,9",
            "2×2\n5 2\n4 9",
            "10°,20°\n5,2\n4,9",
            "行1,5,2\n行2,4,9",
            "≥65,5,2\n18-24,4,9",
        ],
    );
}

#[test]
fn names_that_do_not_decode_are_never_merged() {
    let file = &b"Ren\xe9,Ana\nRen\xe8,Bo\nAna,Bo"[..];
    let error = Reader::new().read(file).unwrap().named_graph().unwrap_err();
    assert_eq!(
        (error.line(), error.setting()),
        (Some(1), Some(Setting::Encoding))
    );
    let named = Reader::new()
        .encoding("latin1")
        .read(file)
        .unwrap()
        .named_graph();
    assert_eq!(named.unwrap().names.unwrap(), ["Ana", "Bo", "Renè", "René"]);
}

#[test]
fn control_characters_are_refused_and_never_printed() {
    let message = read(&Reader::new(), "1 2\n3 4\x1a")
        .unwrap_err()
        .to_string();
    assert!(message.ends_with("`4\\u{1a}` is not a number"), "{message}");
    let mut edges = Reader::new().read(&b"a b\nb c\nc a\x1a"[..]).unwrap();
    assert_eq!(edges.named_graph().unwrap_err().line(), Some(3));
}

#[test]
fn zeros_may_pad_each_stream_of_gzip() {
    for padding in [1, 10, 10_240] {
        let zeros = vec![0; padding];
        let file = [gzip(b"1,2\n"), zeros.clone(), gzip(b"3,5\n"), zeros].concat();
        assert_eq!(show(&read(&Reader::new(), file).unwrap()), "1 2; 3 5");
    }
}

#[test]
fn damaged_and_foreign_files_are_named() {
    let packed = gzip(b"1,2\n3,4\n");
    for (bytes, expected) in [
        (&packed[..packed.len() - 3], "the gzip data is damaged"),
        (b"PK\x03\x04", "the zip data is damaged"),
        (
            &[&packed[..], b"\0\x005,6"].concat(),
            "the gzip data is damaged: 3 bytes of something else",
        ),
        (&gzip(&packed), "this file is compressed with gzip twice"),
        (b"1,2\n3,\0\0\0", "line 2: this is not text"),
    ] {
        let message = read(&Reader::new(), bytes).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
