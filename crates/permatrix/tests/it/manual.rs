//! `src/manual.rs` makes doctests of the manual's pages. None may be forgotten there.

use std::fs;
use std::path::Path;

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    for page in pages.chain(["README.md".to_owned()]) {
        if fs::read_to_string(root.join(&page)).is_ok_and(|text| text.contains("```rust")) {
            let listed = include_str!("../../src/manual.rs").contains(&format!("\"{page}\""));
            assert!(listed, "add {page} to crates/permatrix/src/manual.rs");
        }
    }
}
