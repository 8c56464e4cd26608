//! Merges that make nothing larger, such as a gate on one qubit with its neighbour.
//!
//! They leave the search fewer tensors to move. They are not always optimal, so only cheap ones are
//! made, and the final tree is improved with them undone.

use super::tree::{Builder, ROUNDING};
use crate::forest::find;
use crate::meter::Meter;

/// So many holders of an index are tried as partners.
const MOST_PARTNERS: usize = 8;

/// Makes such merges of up to `most_products`, and returns the tensors that are left.
pub(super) fn absorb(
    builder: &mut Builder<'_>,
    most_products: f64,
    meter: &mut Meter<'_>,
) -> Vec<u32> {
    let graph = builder.graph;
    // Leads from each tensor to the one that it has become part of.
    let mut link = Vec::from_iter(0..graph.tensors.len() as u32);
    let mut tensor = 0;
    while (tensor as usize) < link.len() && !meter.is_out() {
        let mut best: Option<(f64, u32)> = None;
        for &leg in &builder.merger.legs[tensor as usize] {
            for &holder in graph.indices[leg as usize]
                .holders
                .iter()
                .take(MOST_PARTNERS)
            {
                let other = find(&mut link, holder);
                if other == tensor || builder.size(other) < builder.size(tensor) {
                    continue;
                }
                let (size, products) = builder.preview([tensor, other], meter);
                if size <= builder.size(other) + ROUNDING
                    && products <= best.map_or(most_products, |best| best.0)
                {
                    best = Some((products, other));
                }
            }
        }
        if let Some((_, other)) = best {
            let merged = builder.merge([tensor, other], meter);
            link.push(merged);
            (link[tensor as usize], link[other as usize]) = (merged, merged);
        }
        tensor += 1;
    }
    (0..link.len() as u32)
        .filter(|&it| link[it as usize] == it)
        .collect()
}
