use crate::optics::Multisets;

#[test]
fn states_are_counted_ranked_and_listed_alike() {
    let multisets = Multisets::new(6, 5);
    for (photons, modes) in (0..=6).flat_map(|photons| (0..=5).map(move |modes| (photons, modes))) {
        let count = multisets.count(photons, modes);
        assert_eq!(Multisets::estimate(photons, modes), count as f64);
        for place in 0..count {
            let mut state = multisets.unrank(photons, modes, place);
            assert_eq!(multisets.rank(&state), place);
            Multisets::advance(&mut state);
            assert_eq!(multisets.rank(&state), (place + 1).min(count - 1));
        }
    }
    assert_eq!(Multisets::estimate(1 << 24, 1 << 24), f64::INFINITY);
}
