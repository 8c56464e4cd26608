//! A priority queue over `0..count` whose keys can change.

/// A tournament tree. Equal keys go to the lower item.
pub(crate) struct Queue {
    /// Each node holds the least `key << 32 | item` below it.
    nodes: Vec<u128>,
}

const ABSENT: u128 = u128::MAX;

impl Queue {
    /// Items whose key is `None` start outside the queue.
    pub(crate) fn new(count: usize, mut key: impl FnMut(u32) -> Option<u64>) -> Self {
        let mut nodes = vec![ABSENT; 2 * count.max(1)];
        for item in 0..count as u32 {
            nodes[count + item as usize] = key(item).map_or(ABSENT, |key| entry(item, key));
        }
        for node in (1..count).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub(crate) fn set(&mut self, item: u32, key: u64) {
        self.store(item, entry(item, key));
    }

    pub(crate) fn pop(&mut self) -> Option<u32> {
        let item = (self.nodes[1] != ABSENT).then_some(self.nodes[1] as u32)?;
        self.store(item, ABSENT);
        Some(item)
    }

    fn store(&mut self, item: u32, mut least: u128) {
        let mut node = self.nodes.len() / 2 + item as usize;
        while node > 0 && self.nodes[node] != least {
            self.nodes[node] = least;
            least = least.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }
}

fn entry(item: u32, key: u64) -> u128 {
    u128::from(key) << 32 | u128::from(item)
}
