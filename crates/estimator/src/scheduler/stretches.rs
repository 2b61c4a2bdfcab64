//! Using several cores, by cutting a mission into stretches of time.
//!
//! The first forward sweep has to run from start to end. Each stretch that it has passed becomes a
//! scheduler of its own, which is swept to a fixpoint on another thread. Joined again, only what the
//! seams change is left to do. The cuts depend on the data alone, so the number of threads has no
//! effect on the result.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::faults::merge;
use super::sweep::Scheduler;
use crate::basics::{Effort, Stamp, World};
use crate::kind::Sweep;
use crate::timeline::{Timeline, Way};
use crate::tuning::{LARGE_TEAM, MOST_STRETCHES};

impl Scheduler {
    /// No more measurements will come: narrows as far as it goes. `progress` hears a share from 0
    /// to 1 that never falls.
    pub fn converge(&mut self, world: &World, progress: &(dyn Fn(f64) + Sync)) {
        (self.sweep.is_final, self.sweep.count, self.timeline.effort) = (true, 0, Effort::Full);
        for (explorer, track) in world.explorers.iter().zip(&mut self.timeline.tracks) {
            explorer.end.iter().for_each(|end| track.end_in(end));
            track.reopen_last();
        }
        match &self.seams()[..] {
            [] => {
                self.sweep_all(Way::Forward, progress);
                self.sweep_to_fixpoint(progress);
            }
            seams => {
                self.settle_stretches(seams, &|share| progress(0.9 * share));
                self.sweep_to_fixpoint(&|_| {});
            }
        }
        self.sweep.count = self.sweep.count.div_ceil(2);
        progress(1.0);
    }

    /// Where to cut, if anywhere.
    fn seams(&self) -> Vec<Stamp> {
        // By a wandering clock, what is known of a node rests on its neighbours on both sides.
        let wanders = self.timeline.tracks.iter().any(|track| track.clock.wanders());
        let is_tied =
            wanders || self.sensors.iter().any(|sensor| sensor.ties_all_times(&self.unknowns));
        let longest =
            self.timeline.tracks.iter().map(|track| &track.nodes).max_by_key(|nodes| nodes.len());
        let Some(nodes) = longest.filter(|_| !is_tied && self.options.window.is_none()) else {
            return Vec::new();
        };
        // Where explorers help each other, a gain at a seam travels much further.
        let parts =
            nodes.len() / self.options.stretch.max(1) / if self.is_coupled() { 2 } else { 1 };
        let is_large =
            self.timeline.tracks.len() >= LARGE_TEAM && nodes.len() >= self.options.stretch.max(2);
        let count = parts.max(if is_large { 2 } else { 1 }).min(MOST_STRETCHES);
        (1..count).map(|seam| nodes[seam * nodes.len() / count].stamp).collect()
    }

    /// Sweeps forward, and brings each stretch between the seams to its own fixpoint.
    fn settle_stretches(&mut self, seams: &[Stamp], progress: &(dyn Fn(f64) + Sync)) {
        let mut stretches: Vec<Option<Self>> = vec![None; seams.len() + 1];
        let (done, total) = (AtomicUsize::new(0), stretches.len() as f64);
        rayon::scope_fifo(|scope| {
            let mut from = Stamp::MIN;
            for (slot, &seam) in stretches.iter_mut().zip(seams.iter().chain([&Stamp::MAX])) {
                self.sweep(Way::Forward, from..seam, &mut |_| {});
                let (stretch, done) = (slot.insert(self.split_off_before(seam)), &done);
                scope.spawn_fifo(move |_| {
                    stretch.sweep_to_fixpoint(&|_| {});
                    progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / total);
                });
                from = seam;
            }
        });
        self.timeline.tracks.iter_mut().for_each(|track| track.nodes.clear());
        self.sweep.count = 0;
        stretches.into_iter().flatten().for_each(|stretch| self.append(stretch));
    }

    /// Takes out all that is earlier than `seam`.
    fn split_off_before(&mut self, seam: Stamp) -> Self {
        let tracks = self.timeline.tracks.iter_mut().map(|track| track.split_off_before(seam));
        let mut faults = self.faults.clone();
        faults.found.clear();
        Self {
            timeline: Timeline { tracks: tracks.collect(), ..self.timeline },
            unknowns: self.unknowns.clone(),
            sensors: self.sensors.split_off_before(seam),
            faults,
            options: self.options,
            sweep: Sweep { count: 1, ..self.sweep },
        }
    }

    /// Takes the next stretch back, and reopens the seam.
    fn append(&mut self, stretch: Self) {
        self.timeline.now = self.timeline.now.max(stretch.timeline.now);
        self.sweep.count = self.sweep.count.max(stretch.sweep.count);
        let tracks = self.timeline.tracks.iter_mut().zip(stretch.timeline.tracks);
        let unsettled = tracks.filter_map(|(track, later)| track.append(later)).min();
        self.sensors.append(stretch.sensors, unsettled.unwrap_or(Stamp::MAX));
        stretch.faults.found.into_iter().for_each(|fault| merge(&mut self.faults.found, fault));
        self.unknowns.narrow_by(&stretch.unknowns, || self.timeline.tick());
    }
}
