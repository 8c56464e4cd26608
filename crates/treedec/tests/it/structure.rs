use proptest::prelude::*;
use treedec::{Graph, NiceNode, Options, TreeDecomposition, Violation, decompose, minimal_order};

use crate::naive::{
    Set, boundary, config, eliminations, grid, is_decomposition, ordered_graphs, subtree,
};

fn set(vertices: &[usize]) -> Set {
    vertices.iter().copied().collect()
}

fn triangulation(graph: &Graph, order: &[usize]) -> Graph {
    Graph::from_hyperedges(
        order.len(),
        TreeDecomposition::from_order(graph, order).unwrap().bags(),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn an_order_gives_its_maximal_bags_and_comes_back((graph, order) in ordered_graphs(20)) {
        let bag = |(vertex, children): (usize, Vec<Set>)| &boundary(&graph, &subtree(vertex, &children)) | &set(&[vertex]);
        let all: Vec<Set> = eliminations(&graph, &order, false).into_iter().map(bag).collect();
        let maximal: Vec<_> = all.iter().filter(|&a| all.iter().all(|b| a == b || !a.is_subset(b))).collect();
        let found = TreeDecomposition::from_order(&graph, &order).unwrap();
        prop_assert!(is_decomposition(&found, &graph));
        prop_assert_eq!(found.bag_count(), maximal.len().max(1));
        prop_assert!(maximal.iter().all(|&wanted| found.bags().any(|bag| set(bag) == *wanted)));
        let again = TreeDecomposition::from_order(&graph, &found.elimination_order(&graph).unwrap()).unwrap();
        prop_assert!(again.bags().all(|new| found.bags().any(|old| set(new).is_subset(&set(old)))));
    }

    #[test]
    fn the_validator_agrees_with_the_definition((graph, order) in ordered_graphs(10), damage in 0..4, a in 0..11usize, b in 0..11usize) {
        let found = TreeDecomposition::from_order(&graph, &order).unwrap();
        let mut bags: Vec<_> = found.bags().map(<[usize]>::to_vec).collect();
        let mut edges = found.edges().to_vec();
        let bag = a % bags.len();
        match damage {
            0 => bags[bag].retain(|&vertex| vertex != b),
            1 => bags[bag].push(b),
            2 => edges.push((a, b)),
            _ => edges.iter_mut().skip(bag).take(1).for_each(|edge| edge.1 = b),
        }
        let damaged = TreeDecomposition::new(bags, edges);
        prop_assert_eq!(damaged.validate(&graph).is_ok(), is_decomposition(&damaged, &graph));
    }

    #[test]
    fn a_minimal_order_has_no_removable_fill((graph, order) in ordered_graphs(25)) {
        let before = triangulation(&graph, &order);
        let after = triangulation(&graph, &minimal_order(&graph, &order).unwrap());
        for (a, b) in after.edges().filter(|&(a, b)| !graph.has_edge(a, b)) {
            prop_assert!(before.has_edge(a, b));
            // Removing the edge must leave a four-cycle without a chord.
            let common: Vec<_> = after.neighbors(a).filter(|&c| after.has_edge(b, c)).collect();
            prop_assert!(common.iter().any(|&c| common.iter().any(|&d| c != d && !after.has_edge(c, d))));
        }
    }

    #[test]
    fn any_bag_can_be_the_root((graph, order) in ordered_graphs(20), root in 0..20usize) {
        let found = TreeDecomposition::from_order(&graph, &order).unwrap();
        let rooted = found.rooted(root % found.bag_count()).unwrap();
        let mut stack = Vec::new();
        for &bag in rooted.post_order() {
            prop_assert_eq!(stack.split_off(stack.len() - rooted.children(bag).len()), rooted.children(bag));
            stack.push(bag);
            let above = rooted.parent(bag).map_or(Set::new(), |parent| set(found.bag(parent)));
            prop_assert_eq!(set(rooted.separator(bag)), &set(found.bag(bag)) & &above);
            prop_assert_eq!(set(rooted.forgotten(bag)), &set(found.bag(bag)) - &above);
        }
        prop_assert_eq!(stack, [rooted.root()]);
    }

    #[test]
    fn nice_nodes_do_what_they_say((graph, order) in ordered_graphs(14)) {
        let found = TreeDecomposition::from_order(&graph, &order).unwrap();
        let nice = found.nice(&graph).unwrap();
        let (mut stack, mut edges, mut links) = (Vec::<(usize, Set)>::new(), Vec::new(), Vec::new());
        for (index, &node) in nice.nodes().iter().enumerate() {
            let children = stack.split_off(stack.len() - nice.children(index).count());
            prop_assert!(children.iter().map(|child| child.0).eq(nice.children(index)));
            let mut bag = children.first().map_or(Set::new(), |child| child.1.clone());
            match node {
                NiceNode::Leaf => prop_assert!(children.is_empty()),
                NiceNode::Introduce(vertex) => prop_assert!(bag.insert(vertex)),
                NiceNode::Forget(vertex) => prop_assert!(bag.remove(&vertex)),
                NiceNode::Join => prop_assert_eq!(&bag, &children[1].1),
                NiceNode::IntroduceEdge(a, b) => {
                    prop_assert!(bag.contains(&a) && bag.contains(&b));
                    edges.push((a.min(b), a.max(b)));
                }
            }
            prop_assert!(bag.iter().eq(nice.bag(index)));
            links.extend(children.iter().map(|child| (child.0, index)));
            stack.push((index, bag));
        }
        prop_assert_eq!(stack, [(nice.nodes().len() - 1, Set::new())]);
        edges.sort_unstable();
        prop_assert!(graph.edges().eq(edges));
        let plain = TreeDecomposition::new((0..nice.nodes().len()).map(|node| nice.bag(node).to_vec()), links);
        prop_assert_eq!((plain.validate(&graph), plain.width()), (Ok(()), found.width()));
    }
}

#[test]
fn a_nice_path_has_no_joins() {
    let graph = grid(3, 7);
    let nice = decompose(&graph, &Options::new().path_only(true).steps(50_000))
        .unwrap()
        .nice();
    assert!(!nice.nodes().contains(&NiceNode::Join));
}

#[test]
fn the_validator_names_the_broken_condition() {
    let check = |bags: &[&[usize]], edges: &[(usize, usize)]| {
        TreeDecomposition::new(bags.iter().map(|bag| bag.to_vec()), edges.to_vec())
            .validate(&grid(1, 3))
    };
    let good: &[&[usize]] = &[&[1, 0], &[1, 2]];
    assert_eq!(check(good, &[(0, 1)]), Ok(()));
    assert_eq!(check(good, &[(0, 2)]), Err(Violation::UnknownBag(2)));
    assert_eq!(check(good, &[(0, 1), (1, 0)]), Err(Violation::Cycle(1, 0)));
    assert_eq!(check(good, &[]), Err(Violation::Disconnected(1, 0)));
    assert_eq!(check(&[], &[]), Err(Violation::UncoveredVertex(0)));
    assert_eq!(
        check(&[&[0, 1, 2, 3]], &[]),
        Err(Violation::UnknownVertex { bag: 0, vertex: 3 })
    );
    assert_eq!(
        check(&[&[0, 1, 2, 1]], &[]),
        Err(Violation::RepeatedVertex { bag: 0, vertex: 1 })
    );
    assert_eq!(
        check(&[&[0, 1], &[2]], &[(0, 1)]),
        Err(Violation::UncoveredEdge(1, 2))
    );
    let scattered = check(&[&[0, 1], &[0], &[1, 2]], &[(0, 1), (1, 2)]).unwrap_err();
    assert_eq!(
        scattered.counting_from_one().to_string(),
        "vertex 2 is in bags 1 and 3 but not in every bag between them"
    );
}
