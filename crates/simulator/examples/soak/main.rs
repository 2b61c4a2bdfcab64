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
use std::sync::Mutex;
use std::time::Instant;

use clap::Parser;
use rayon::prelude::*;
use simulator::{Run, Scenario, Verdict, simulate};

use self::draw::Draw;
use self::feed::Feed;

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
    /// Stop at the first failure
    #[arg(long)]
    fail_fast: bool,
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

/// What a campaign found.
#[derive(Default)]
struct Tally {
    missions: usize,
    poses: usize,
    failing: Vec<u64>,
    /// Seconds, and the seed.
    slowest: (f64, u64),
}

/// Prints each failure as it is found, since a whole campaign takes minutes.
fn campaign(arguments: &Arguments) -> Tally {
    let tally = Mutex::new(Tally::default());
    let seeds = arguments.from..arguments.from.saturating_add(arguments.count);
    seeds.par_bridge().any(|seed| {
        let began = Instant::now();
        let verdict = try_seed(seed, arguments.show);
        let (seconds, mut tally) = (began.elapsed().as_secs_f64(), tally.lock().unwrap());
        (tally.missions, tally.poses) = (tally.missions + 1, tally.poses + verdict.poses);
        if seconds > tally.slowest.0 {
            tally.slowest = (seconds, seed);
        }
        if let Some(claim) = verdict.first_false_claim {
            println!("seed {seed}: {claim}");
            tally.failing.push(seed);
        }
        if tally.missions % 500 == 0 {
            eprintln!("{} of {} missions", tally.missions, arguments.count);
        }
        arguments.fail_fast && !tally.failing.is_empty()
    });
    tally.into_inner().unwrap()
}

fn main() -> ExitCode {
    let began = Instant::now();
    let Tally { missions, poses, failing, slowest: (longest, seed) } =
        campaign(&Arguments::parse());
    let seconds = began.elapsed().as_secs_f64();
    println!("{missions} missions, {poses} poses checked, {} failed", failing.len());
    println!("{seconds:.0} s in all; the slowest was seed {seed}, at {longest:.1} s");
    let Some(first) = failing.iter().min() else { return ExitCode::SUCCESS };
    println!("to repeat one: make soak SOAK='--from {first} --count 1 --show'");
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use super::*;

    const SLICE: u64 = 200;

    #[test]
    fn a_slice_of_the_campaign_finds_no_false_claim() {
        let tally = campaign(&Arguments { from: 0, count: SLICE, show: false, fail_fast: false });
        assert_eq!(tally.failing, [0; 0]);
        assert!(tally.poses > 10_000, "only {} poses were checked", tally.poses);
    }

    #[test]
    fn the_slice_meets_every_kind_of_damage() {
        let met: Vec<_> = (0..SLICE).flat_map(|seed| Case::new(seed).damage).collect();
        for (kind, _) in damage::KINDS {
            assert!(met.contains(&kind), "no mission has {kind}");
        }
    }
}
