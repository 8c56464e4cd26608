//! Options that a command accepts, so that scripts can pass one set to all, but has no use for.

use super::{Cli, Command, Haf, Hyperdet, PerEntry};

impl Cli {
    /// The options that were given and cannot have any effect.
    pub(crate) fn idle_options(&self) -> Vec<&'static str> {
        let is_idle = |option: &&str| match &self.command {
            Command::Completions { .. } => true,
            Command::Tsp(_) | Command::OrderStats(_) => *option == "--seed",
            Command::Ncrank(symbolic) | Command::Degdet(symbolic) => {
                symbolic.verify.is_some() && *option == "--seed"
            }
            Command::Combine(_) => *option == "--encoding",
            _ => false,
        };
        let mut idle: Vec<_> = self.common.given().filter(is_idle).collect();
        match &self.command {
            Command::Minors(PerEntry { market, .. })
            | Command::Marginals(PerEntry { market, .. }) => {
                idle.extend((market.float && !market.rounds()).then_some("--float"));
            }
            Command::Sample(sample) => idle.extend(sample.problem.tolerance.map(|_| "--tolerance")),
            Command::Perm(sum)
            | Command::Det(sum)
            | Command::Disc(sum)
            | Command::Haf(Haf { sum, .. })
            | Command::Hyperdet(Hyperdet { sum, .. })
                if sum.problem.numbers.plan =>
            {
                idle.extend(sum.shard.map(|_| "--shard"));
                idle.extend(sum.output.as_ref().map(|_| "--output"));
                idle.extend(sum.checkpoint.as_ref().map(|_| "--checkpoint"));
            }
            _ => {}
        }
        idle
    }
}
