//! The soundness campaign: many small random missions, each held against its truth.
//!
//! A seed fixes a scenario, the damage done to its recording, the solver's options and the way the
//! measurements are fed to it. All of them obey their bounds, so a pose outside its set, a wrong
//! match, a reported contradiction and a panic are all failures.

mod damage;
mod draw;
mod feed;
mod missions;

use std::panic::catch_unwind;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use rayon::prelude::*;
use simulator::{Run, Scenario, Verdict, simulate};

use self::draw::Draw;
use self::feed::Feed;

/// Failures beyond this many are listed by their seeds alone.
const MOST_DETAILED: usize = 10;

/// Solve seeded random missions and check every claim against the truth.
#[derive(Parser)]
struct Arguments {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// How many missions
    #[arg(long, default_value_t = 10_000)]
    count: u64,
    /// Print each mission's scenario, damage and feed
    #[arg(long)]
    show: bool,
}

/// Everything that a seed fixes.
struct Case {
    scenario: Scenario,
    run: Run,
    damage: Vec<&'static str>,
    feed: Feed,
    draw: Draw,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut draw = Draw::new(seed);
        let scenario = missions::scenario(&mut draw, seed);
        let mut run = simulate(&scenario, seed).expect("the scenario keeps its own declarations");
        run.model.validate().expect("the model is valid");
        let damage = damage::inflict(&mut run, &mut draw);
        Self { scenario, run, damage, feed: Feed::draw(&mut draw), draw }
    }
}

fn try_seed(seed: u64, show: bool) -> Verdict {
    let attempt = catch_unwind(|| {
        let Case { scenario, run, damage, feed, mut draw } = Case::new(seed);
        if show {
            println!("seed {seed}\n{scenario:?}\n{:?}\ndamage: {damage:?}\n{feed:?}", run.model);
        }
        feed.solve(run, &mut draw)
    });
    attempt.unwrap_or_else(|_| {
        let mut verdict = Verdict::default();
        verdict.require(false, format_args!("a panic, whose message is above"));
        verdict
    })
}

/// The number of poses checked, and the seeds that failed, each with its first false claim.
fn campaign(seeds: std::ops::Range<u64>, show: bool) -> (usize, Vec<(u64, String)>) {
    let verdicts: Vec<_> = seeds.into_par_iter().map(|seed| (seed, try_seed(seed, show))).collect();
    let poses = verdicts.iter().map(|(_, verdict)| verdict.poses).sum();
    let failure = |(seed, verdict): (u64, Verdict)| Some((seed, verdict.first_false_claim?));
    (poses, verdicts.into_iter().filter_map(failure).collect())
}

fn main() -> ExitCode {
    let Arguments { from, count, show } = Arguments::parse();
    let began = Instant::now();
    let (poses, failures) = campaign(from..from.saturating_add(count), show);
    for (seed, claim) in failures.iter().take(MOST_DETAILED) {
        println!("seed {seed}: {claim}");
    }
    let seconds = began.elapsed().as_secs_f64();
    println!(
        "{count} missions, {poses} poses checked, {} failed, in {seconds:.0} s",
        failures.len()
    );
    let Some((first, _)) = failures.first() else { return ExitCode::SUCCESS };
    println!(
        "failing seeds: {:?}",
        failures.iter().map(|(seed, _)| seed).take(100).collect::<Vec<_>>()
    );
    println!("to see one: make soak SOAK='--from {first} --count 1 --show'");
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_of_the_campaign_finds_no_false_claim() {
        let (poses, failures) = campaign(0..300, false);
        assert_eq!(failures, []);
        assert!(poses > 50_000, "only {poses} poses were checked");
    }

    #[test]
    fn the_slice_meets_every_kind_of_damage() {
        let met: Vec<_> = (0..300).flat_map(|seed| Case::new(seed).damage).collect();
        for (kind, _) in damage::KINDS {
            assert!(met.contains(&kind), "no mission has {kind}");
        }
    }
}
