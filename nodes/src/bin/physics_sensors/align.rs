//! A beacon senses all explorers at once, so their poses are needed at one instant.
//!
//! The instants are the first explorer's stamps. Another explorer that has no pose at exactly such
//! a stamp is interpolated between its two nearest.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use estimator::Stamp;
use simulator::TruePose;

/// The poses of one explorer that are kept while another's are late.
const MOST_WAITING: usize = 2000;
/// A stamp further back than this, in seconds, means that the engine was reset.
const JUMP: f64 = 1.0;

pub struct Aligner {
    waiting: Vec<VecDeque<(Stamp, TruePose)>>,
    newest: Vec<Stamp>,
}

impl Aligner {
    pub fn new(explorers: usize) -> Self {
        Self { waiting: vec![VecDeque::new(); explorers], newest: vec![Stamp::MIN; explorers] }
    }

    pub fn has_jumped_back(&self, explorer: usize, stamp: Stamp) -> bool {
        stamp.plus(JUMP) < self.newest[explorer]
    }

    /// A pose that is no later than its explorer's last is ignored.
    pub fn push(&mut self, explorer: usize, stamp: Stamp, pose: TruePose) {
        if stamp <= self.newest[explorer] {
            return;
        }
        self.newest[explorer] = stamp;
        if self.waiting[explorer].len() == MOST_WAITING {
            self.waiting[explorer].pop_front();
        }
        self.waiting[explorer].push_back((stamp, pose));
    }

    /// The next instant at which every explorer's pose is known.
    pub fn pop(&mut self) -> Option<(Stamp, Vec<TruePose>)> {
        loop {
            let &(stamp, _) = self.waiting.first()?.front()?;
            if self.newest.iter().any(|&newest| newest < stamp) {
                return None;
            }
            let poses: Option<Vec<_>> =
                self.waiting.iter_mut().map(|poses| at(poses, stamp)).collect();
            self.waiting[0].pop_front();
            if let Some(poses) = poses {
                return Some((stamp, poses));
            }
        }
    }

    /// The explorers whose poses are furthest behind.
    pub fn awaited(&self) -> impl Iterator<Item = usize> {
        let oldest = self.newest.iter().min().copied();
        (0..self.newest.len()).filter(move |&explorer| Some(self.newest[explorer]) == oldest)
    }
}

/// Forgets what no later instant needs. `None` before the first pose.
fn at(poses: &mut VecDeque<(Stamp, TruePose)>, stamp: Stamp) -> Option<TruePose> {
    while poses.get(1).is_some_and(|&(next, _)| next <= stamp) {
        poses.pop_front();
    }
    let &(before, from) = poses.front().filter(|(before, _)| *before <= stamp)?;
    if before == stamp {
        return Some(from);
    }
    let &(after, to) = poses.get(1)?;
    let share = stamp.seconds_since(before) / after.seconds_since(before);
    let turn = |from: f64, to: f64| from + share * shortest_turn(from, to);
    Some(TruePose {
        position: [0, 1, 2]
            .map(|axis| from.position[axis] + share * (to.position[axis] - from.position[axis])),
        roll: turn(from.roll, to.roll),
        pitch: turn(from.pitch, to.pitch),
        yaw: turn(from.yaw, to.yaw),
    })
}

/// From one angle to another, in `[-π, π]`.
pub fn shortest_turn(from: f64, to: f64) -> f64 {
    to - from - TAU * ((to - from) / TAU).round()
}
