use std::fs;

use crate::Session;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/c60.mtx");

#[test]
fn the_c60_file_is_current_and_has_its_permanent() {
    let comment = "The adjacency matrix of the truncated icosahedron, which is the molecule C60.";
    let generated = known_values::truncated_icosahedron().to_matrix_market(comment);
    if std::env::var_os("UPDATE_EXAMPLES").is_some() {
        fs::write(PATH, &generated).unwrap();
    }
    let stored = fs::read_to_string(PATH).unwrap();
    assert!(
        stored.lines().eq(generated.lines()),
        "run this test again with UPDATE_EXAMPLES=1"
    );
    assert_eq!(Session::with(&[]).answer("perm -", &stored), "395974320\n");
}
