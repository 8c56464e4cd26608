//! PACE .gr and .td, DIMACS, METIS, graph6, sparse6 and edge lists.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    perm_io_fuzz::parse(bytes, perm_io::Document::graph);
    perm_io_fuzz::parse(bytes, perm_io::Document::named_graph);
    perm_io_fuzz::parse(bytes, perm_io::Document::weighted_graph);
    perm_io_fuzz::parse(bytes, perm_io::Document::decomposition);
    perm_io_fuzz::parse(bytes, |file| {
        let mut graphs = file.split_graphs().into_iter().flatten();
        graphs.try_for_each(|mut one| one.weighted_graph().map(drop))
    });
});
