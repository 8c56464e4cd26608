//! Any section, as lists of the edges into each vertex, and a step of each algorithm on those.

use super::arithmetic::Arithmetic;
use super::room::LANES;

/// An edge into a known vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) from: u32,
    /// The number of its label among the distinct ones of the section.
    pub(super) label: u32,
    /// Its index in the section.
    pub(super) edge: u32,
}

/// The edges of a section, by their ends and then in their own order.
#[derive(Clone, Debug)]
pub(super) struct Links {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Links {
    /// Each edge comes with its end, which is below `ends`.
    pub(super) fn new(mut links: Vec<(usize, Link)>, ends: usize) -> Self {
        links.sort_by_key(|&(to, _)| to);
        let mut starts = vec![0; ends + 1];
        links.iter().for_each(|&(to, _)| starts[to + 1] += 1);
        (0..ends).for_each(|to| starts[to + 1] += starts[to]);
        let links = links.iter().map(|&(_, link)| link).collect();
        Self { starts, links }
    }

    /// The edge of this rank among those into a vertex.
    #[inline]
    pub(super) fn get(&self, to: usize, rank: usize) -> Link {
        self.links[self.starts[to] as usize + rank]
    }

    /// For each vertex, the edges into it.
    pub(super) fn lists(&self) -> impl Iterator<Item = &[Link]> {
        let bounds = self.starts.array_windows();
        bounds.map(|&[start, end]| &self.links[start as usize..end as usize])
    }

    /// A step of Viterbi's algorithm. `decisions` starts as zeros. It gets one plane for each bit of
    /// the rank of the best edge, and a byte of a plane serves [`LANES`] vertices.
    pub(super) fn maximise(
        &self,
        before: &[f64],
        weights: &[f64],
        after: &mut [f64],
        decisions: &mut [u8],
    ) {
        let plane = (self.starts.len() - 1).div_ceil(LANES);
        for (to, (links, value)) in self.lists().zip(after).enumerate() {
            let (mut best, mut chosen) = (f64::NEG_INFINITY, 0);
            for (rank, link) in links.iter().enumerate() {
                let rival = before[link.from as usize] + weights[link.label as usize];
                (best, chosen) =
                    std::hint::select_unpredictable(rival > best, (rival, rank), (best, chosen));
            }
            *value = best;
            let mut byte = to / LANES;
            while let Some(lanes) = decisions.get_mut(byte) {
                *lanes |= (chosen as u8 & 1) << (to % LANES);
                (byte, chosen) = (byte + plane, chosen >> 1);
            }
        }
    }

    /// A step of the forward algorithm.
    pub(super) fn forward(
        &self,
        arithmetic: Arithmetic,
        before: &[f64],
        weights: &[f64],
        after: &mut [f64],
    ) {
        for (links, value) in self.lists().zip(after) {
            let term = |link: &Link| {
                arithmetic.mul(before[link.from as usize], weights[link.label as usize])
            };
            *value = links
                .iter()
                .map(term)
                .fold(arithmetic.zero(), |a, b| arithmetic.add(a, b));
        }
    }

    /// A step of the backward algorithm, which also adds each edge's flow to its label's.
    pub(super) fn backward(
        &self,
        arithmetic: Arithmetic,
        after: &[f64],
        weights: &[f64],
        before: &mut [f64],
        forward: &[f64],
        flows: &mut [f64],
    ) {
        before.fill(arithmetic.zero());
        for (links, &value) in self.lists().zip(after) {
            for link in links {
                let (from, label) = (link.from as usize, link.label as usize);
                let term = arithmetic.mul(value, weights[label]);
                before[from] = arithmetic.add(before[from], term);
                flows[label] = arithmetic.add(flows[label], arithmetic.mul(forward[from], term));
            }
        }
    }
}
