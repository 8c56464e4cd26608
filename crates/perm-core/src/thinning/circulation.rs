//! Lowering a flow until as much leaves each node as enters it.

use perm_algebra::Control;

use crate::model::{Error, Lists};

const MOST_VISITS: usize = 200_000_000;

/// `ends` has the tail and the head of each arc. If it takes too long, all flows become zero.
///
/// A node that sends more than it gets sends less, along arcs towards the nearest node that gets more
/// than it sends. Such a way exists, since any flow is a sum of cycles and paths between such nodes.
pub(super) fn balance(
    nodes: usize,
    ends: &[[u32; 2]],
    flows: &mut [i64],
    control: &Control,
) -> Result<(), Error> {
    let arcs_at = |side: usize| {
        let arcs = (0..ends.len()).filter(|&arc| flows[arc] > 0);
        Lists::new(
            nodes,
            &Vec::from_iter(arcs.map(|arc| (ends[arc][side], arc))),
        )
    };
    let (leaving, entering) = (arcs_at(0), arcs_at(1));
    let mut surplus = vec![0; nodes];
    for (&[tail, head], flow) in ends.iter().zip(&*flows) {
        surplus[tail as usize] += flow;
        surplus[head as usize] -= flow;
    }
    for _ in 0..=MOST_VISITS / (nodes + leaving.all().len()) {
        control.check()?;
        let mut reached = Vec::from_iter((0..nodes).filter(|&node| surplus[node] < 0));
        if reached.is_empty() {
            return Ok(());
        }
        let mut distances = vec![u32::MAX; nodes];
        reached.iter().for_each(|&node| distances[node] = 0);
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            next += 1;
            for &arc in entering.of(node) {
                let tail = ends[arc][0] as usize;
                if flows[arc] > 0 && distances[tail] == u32::MAX {
                    distances[tail] = distances[node] + 1;
                    reached.push(tail);
                }
            }
        }
        for &node in reached.iter().rev() {
            for &arc in leaving.of(node) {
                let head = ends[arc][1] as usize;
                if distances[head] < distances[node] {
                    let room = if distances[head] == 0 {
                        -surplus[head]
                    } else {
                        i64::MAX
                    };
                    let amount = flows[arc].min(surplus[node]).min(room);
                    flows[arc] -= amount;
                    surplus[node] -= amount;
                    surplus[head] += amount;
                }
            }
        }
    }
    flows.fill(0);
    Ok(())
}
