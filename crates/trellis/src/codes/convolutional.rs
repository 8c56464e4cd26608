//! Binary convolutional codes of rate 1/n.

use crate::error::require;
use crate::limits::{check_length, check_size};
use crate::{Edge, Error, Trellis};

/// What one step of a convolutional encoder takes in and sends out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Branch {
    /// The bit of the message, or of the tail that follows it.
    pub input: u32,
    /// The coded bits. That of the first generator is the lowest.
    pub output: u32,
}

impl Branch {
    /// The coded bit of the generator at this index.
    #[inline]
    pub fn bit(&self, generator: usize) -> u32 {
        if generator < 32 {
            self.output >> generator & 1
        } else {
            0
        }
    }
}

/// A binary convolutional code of rate 1/n: a shift register that starts at zero, and n generators.
///
/// A generator has one bit for each of the K cells of the register, where K is the constraint
/// length. The highest stands for the newest bit, as in the usual tables in octal. The trellis has
/// 2^(K−1) states, and stores the section that repeats once.
///
/// ```
/// let code = trellis::codes::ConvolutionalCode::new(3, &[0o7, 0o5])?;
/// assert_eq!(code.encode(&[1, 0, 1])?, [1, 1, 1, 0, 0, 0, 1, 0, 1, 1]);
/// assert_eq!(code.trellis(3)?.widths(), [1, 2, 4, 4, 2, 1]);
/// assert_eq!(code.terminated(false).trellis(3)?.widths(), [1, 2, 4, 4]);
/// # Ok::<(), trellis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConvolutionalCode {
    /// K − 1, the bits of a state.
    memory: usize,
    generators: Vec<u32>,
    feedback: u32,
    terminated: bool,
}

impl ConvolutionalCode {
    /// The terminated code with these generators, without feedback.
    ///
    /// # Errors
    /// If the constraint length or the number of generators is not from 1 to 32, or a generator has
    /// more bits than the constraint length.
    pub fn new(constraint_length: usize, generators: &[u32]) -> Result<Self, Error> {
        require!(
            (1..=32).contains(&constraint_length),
            "the constraint length is {constraint_length}, but must be from 1 to 32"
        );
        require!(
            (1..=32).contains(&generators.len()),
            "a convolutional code has from 1 to 32 generators, but this one has {}",
            generators.len()
        );
        let memory = constraint_length - 1;
        for generator in generators {
            require!(
                generator >> memory <= 1,
                "the generator {generator} (octal {generator:o}) has more bits than the constraint \
                 length {constraint_length}; Rust writes an octal number with 0o, as in 0o171"
            );
        }
        Ok(Self {
            memory,
            generators: generators.to_vec(),
            feedback: 0,
            terminated: true,
        })
    }

    /// Whether a tail of K − 1 steps follows the message, and brings the register back to zero. By
    /// default it does. Otherwise the trellis ends in any state.
    #[must_use]
    pub fn terminated(self, terminated: bool) -> Self {
        Self { terminated, ..self }
    }

    /// Makes the encoder recursive: the older cells that `polynomial` names are added to the input.
    /// A generator that equals it sends the input itself, as in the parts of a turbo code.
    ///
    /// # Errors
    /// If the polynomial does not have exactly as many bits as the constraint length.
    pub fn feedback(self, polynomial: u32) -> Result<Self, Error> {
        require!(
            polynomial >> self.memory == 1,
            "the feedback {polynomial} (octal {polynomial:o}) must have exactly {} bits, as the \
             constraint length says",
            self.memory + 1
        );
        Ok(Self {
            feedback: polynomial,
            ..self
        })
    }

    /// The coded bits of `message` and its tail: for each step, one from each generator.
    ///
    /// # Errors
    /// If the message holds anything but zeros and ones.
    pub fn encode(&self, message: &[u32]) -> Result<Vec<u32>, Error> {
        let (mut state, mut coded) = (0, Vec::new());
        for step in 0..message.len() + self.tail() {
            let mut register = state;
            if let Some(&bit) = message.get(step) {
                require!(
                    bit <= 1,
                    "the message has {bit} at index {step}, which is no bit"
                );
                register |= (bit ^ parity(state & self.feedback)) << self.memory;
            }
            coded.extend(self.generators.iter().map(|taps| parity(register & taps)));
            state = register >> 1;
        }
        Ok(coded)
    }

    /// The trellis for messages of this many bits, with one section for each bit and each step of
    /// the tail.
    ///
    /// # Errors
    /// If it would have more than 2^26 sections, or store more than 2^26 edges.
    pub fn trellis(&self, bits: usize) -> Result<Trellis<Branch>, Error> {
        let length = bits.saturating_add(self.tail());
        check_length(length)?;
        let steady = self.memory..bits;
        let stored = (0..length.min(self.memory)).chain(steady.clone().take(1));
        let stored = stored.chain(self.memory.max(bits)..length);
        let edge_bits = |depth| self.free_cells(depth, bits).1 + usize::from(depth < bits);
        check_size(
            stored
                .clone()
                .map(|depth| (1_u64 << edge_bits(depth)) as f64)
                .sum(),
        )?;
        let mut trellis = Trellis::new();
        for depth in stored {
            let [(zeros, free), (next_zeros, next_free)] =
                [depth, depth + 1].map(|depth| self.free_cells(depth, bits));
            let edges = (0..1_usize << edge_bits(depth)).map(|index| {
                let (from, newest) = (index % (1 << free), index >> free);
                let register = newest << self.memory | from << zeros;
                Edge::new(
                    from,
                    register >> 1 >> next_zeros,
                    self.branch(register as u32),
                )
            });
            match steady.contains(&depth) {
                true => trellis.push_repeated(steady.len(), edges)?,
                false => trellis.push_layer(1 << next_free, edges)?,
            }
        }
        Ok(trellis)
    }

    fn tail(&self) -> usize {
        if self.terminated { self.memory } else { 0 }
    }

    /// How many of a state's oldest cells the message has not reached at this depth, and how many
    /// cells above those hold it. A vertex's index is the content of the latter.
    fn free_cells(&self, depth: usize, bits: usize) -> (usize, usize) {
        let (unreached, flushed) = (
            self.memory.saturating_sub(depth),
            depth.saturating_sub(bits),
        );
        (unreached, self.memory - unreached - flushed)
    }

    fn branch(&self, register: u32) -> Branch {
        let bits = self
            .generators
            .iter()
            .rev()
            .map(|taps| parity(register & taps));
        Branch {
            input: parity(register & (self.feedback | 1 << self.memory)),
            output: bits.fold(0, |output, bit| output << 1 | bit),
        }
    }
}

fn parity(bits: u32) -> u32 {
    bits.count_ones() & 1
}
