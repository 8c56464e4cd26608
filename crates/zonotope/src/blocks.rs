//! The split of n zonotopes in n dimensions into blocks whose mixed volumes multiply.
//!
//! If k zonotopes lie in the span of k coordinates, every determinant of generators is block
//! triangular. The finest such split is Dulmage and Mendelsohn's.

use std::collections::BTreeSet;

use perm_algebra::BigRational;

use crate::ball::product;
use crate::directions::System;
use crate::vectors::Sparse;

/// `None` if some k zonotopes lie in fewer than k coordinates, so that the mixed volume is zero.
pub(crate) fn split(system: System) -> Option<Vec<System>> {
    let mut positions = Vec::new();
    for zonotope in 0..system.dimension {
        let support = system.support(zonotope).into_iter();
        positions.extend(support.map(|coordinate| [zonotope as u32, coordinate as u32]));
    }
    let blocks = perm_core::diagonal_blocks(system.dimension, &positions)?;
    if blocks.len() == 1 {
        return Some(vec![system]);
    }
    let block = |positions: &Vec<[u32; 2]>| {
        let [members, coordinates] = [0, 1].map(|axis| {
            let lines = BTreeSet::from_iter(positions.iter().map(|at| at[axis] as usize));
            Vec::from_iter(lines)
        });
        restrict(&system, &members, |it| coordinates.binary_search(&it).ok())
    };
    Some(blocks.iter().map(block).collect())
}

/// Some of the zonotopes, projected on the coordinates that get a new number.
fn restrict(
    system: &System,
    members: &[usize],
    renumber: impl Fn(usize) -> Option<usize>,
) -> System {
    let project = |(direction, length): &(usize, BigRational)| {
        let entries = system.directions[*direction]
            .iter()
            .filter_map(|(coordinate, value)| {
                Some((
                    renumber(*coordinate)?,
                    product(value.clone().into(), length.clone()),
                ))
            });
        let generator: Sparse<BigRational> = entries.collect();
        Some(generator).filter(|generator| !generator.is_empty())
    };
    let generators = |&member: &usize| system.lengths[member].iter().filter_map(project).collect();
    let zonotopes: Vec<Vec<_>> = members.iter().map(generators).collect();
    System::new(members.len(), &zonotopes)
}
