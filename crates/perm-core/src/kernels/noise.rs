//! Noise for measuring the error of plain doubles, as [`numeric`](crate::numeric) does for its own.

const PLACES: usize = 1024;
const LENGTH: usize = 132;

/// Uniform between −1 and 1.
static NUMBERS: [f64; PLACES + LENGTH] = {
    let (mut numbers, mut word, mut at) = ([0.0; PLACES + LENGTH], 0, 0);
    while at < numbers.len() {
        word = following(word);
        numbers[at] = (word >> 32) as i32 as f64 / i32::MAX as f64;
        at += 1;
    }
    numbers
};

const fn following(word: u64) -> u64 {
    word.wrapping_mul(0x5851_f42d_4c95_7f2d)
        .wrapping_add(0x1405_7b7e_f767_814f)
}

/// A stream of windows on a table, which is quick enough for inner loops. It holds its seed.
pub(crate) struct Noise(pub(crate) u64);

impl Noise {
    /// The largest noise, in roundings.
    pub(crate) const ROUNDINGS: f64 = 1024.0;
    pub(crate) const LENGTH: usize = LENGTH;

    #[inline(always)]
    pub(crate) fn draw(&mut self) -> &'static [f64] {
        self.0 = following(self.0);
        &NUMBERS[(self.0 >> 40) as usize % PLACES..][..LENGTH]
    }
}
