//! The Rust examples of the manual, as doctests.

macro_rules! pages {
    ($($name:ident: $page:literal,)*) => {$(
        #[doc = include_str!(concat!("../../../", $page))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    approximate: "docs/approximate.md",
    contraction: "docs/contraction.md",
    graphs: "docs/graphs.md",
    methods: "docs/methods.md",
    numbers: "docs/numbers.md",
}
