//! The ranked transform as it is usually written, with a constant modulus and 32-bit residues.

pub(crate) const MODULUS: u64 = 998_244_353;
const PRIME: u32 = MODULUS as u32;

pub(crate) fn convolve(f: &[u64], g: &[u64]) -> Vec<u64> {
    let (f, g) = (ranked_zeta(f), ranked_zeta(g));
    let mut product = vec![0; f[0].len()];
    for rank in 0..f.len() {
        let mut layer = vec![0; product.len()];
        for (f, g) in f.iter().zip(g[..=rank].iter().rev()) {
            for (sum, (&a, &b)) in layer.iter_mut().zip(f.iter().zip(g)) {
                *sum = ((u64::from(*sum) + u64::from(a) * u64::from(b)) % MODULUS) as u32;
            }
        }
        transform(&mut layer, |with, without| with + PRIME - without);
        for set in (0..layer.len()).filter(|set| set.count_ones() as usize == rank) {
            product[set] = layer[set].into();
        }
    }
    product
}

fn ranked_zeta(f: &[u64]) -> Vec<Vec<u32>> {
    let mut layers = vec![vec![0; f.len()]; f.len().ilog2() as usize + 1];
    for (set, &value) in f.iter().enumerate() {
        layers[set.count_ones() as usize][set] = value as u32;
    }
    for layer in &mut layers {
        transform(layer, |with, without| with + without);
    }
    layers
}

fn transform(layer: &mut [u32], combine: impl Fn(u32, u32) -> u32) {
    for element in 0..layer.len().ilog2() {
        for piece in layer.chunks_exact_mut(2 << element) {
            let (low, high) = piece.split_at_mut(1 << element);
            for (with, &without) in high.iter_mut().zip(&*low) {
                let sum = combine(*with, without);
                *with = if sum >= PRIME { sum - PRIME } else { sum };
            }
        }
    }
}
