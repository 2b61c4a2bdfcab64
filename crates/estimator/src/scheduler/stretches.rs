//! Using several cores, by cutting a mission into stretches of time.
//!
//! The first forward sweep has to run from start to end. Each stretch that it has passed becomes a
//! scheduler of its own, which is swept to a fixpoint on another thread. Joined again, only what the
//! seams change is left to do. Where that is much work, it is cut again, between those seams. The
//! cuts depend on the data alone, so the number of threads has no effect on the result.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::faults::merge;
use super::sweep::Scheduler;
use crate::basics::{Effort, Stamp, World};
use crate::timeline::{Timeline, Way};
use crate::tuning::{HASTE, MOST_STRETCHES, UNSETTLED_SEAM};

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
                self.sweep_to_fixpoint(1.0, progress);
            }
            seams => {
                self.settle_stretches(seams, true, &|share| progress(0.9 * share));
                if !(self.has_slow_seams() && self.settle_seams(seams)) {
                    self.sweep_to_fixpoint(1.0, &|_| {});
                }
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
        let is_large = self.timeline.is_large() && nodes.len() >= self.options.stretch.max(2);
        let count = parts.max(if is_large { 2 } else { 1 }).min(MOST_STRETCHES - 1);
        // An odd number leaves an even one between the seams, which two cores share alike.
        let count = if count > 1 && self.has_slow_seams() { count | 1 } else { count };
        (1..count).map(|seam| nodes[seam * nodes.len() / count].stamp).collect()
    }

    /// Whether a sweep that has only the seams to see to must still visit every node. In a large
    /// team a gain at a seam goes too far for cutting again to pay.
    fn has_slow_seams(&self) -> bool {
        !self.timeline.is_large() && self.timeline.tracks.iter().any(|track| track.is_carried_along)
    }

    /// Settles stretches that have these seams in their middles. False if what that changed may
    /// reach further, or if there is a contradiction.
    fn settle_seams(&mut self, seams: &[Stamp]) -> bool {
        let between =
            Vec::from_iter(seams.windows(2).map(|pair| Stamp(pair[0].0.midpoint(pair[1].0))));
        if between.is_empty() || !self.faults.found.is_empty() {
            return false;
        }
        let before = self.sizes_around(&between);
        self.settle_stretches(&between, false, &|_| {});
        let after = self.sizes_around(&between);
        let is_settled = |(before, after): (f64, f64)| after >= (1.0 - UNSETTLED_SEAM) * before;
        self.faults.found.is_empty() && before.into_iter().zip(after).all(is_settled)
    }

    /// Of each explorer's nodes on both sides of each seam.
    fn sizes_around(&self, seams: &[Stamp]) -> Vec<f64> {
        let sizes = self.timeline.tracks.iter().flat_map(|track| {
            let next = seams.iter().map(|&seam| track.first_from(seam));
            next.flat_map(|next| [next.wrapping_sub(1), next]).filter_map(|at| track.nodes.get(at))
        });
        sizes.map(|node| node.size()).collect()
    }

    /// Brings each stretch between the seams to its own fixpoint, after its first sweep if it is new.
    fn settle_stretches(&mut self, seams: &[Stamp], is_new: bool, progress: &(dyn Fn(f64) + Sync)) {
        let mut stretches: Vec<Option<Self>> = vec![None; seams.len() + 1];
        let (done, total) = (AtomicUsize::new(0), stretches.len() as f64);
        let is_large = self.timeline.is_large();
        let haste = if is_large || !is_new { HASTE } else { 1.0 };
        rayon::scope_fifo(|scope| {
            let mut from = Stamp::MIN;
            for (slot, &seam) in stretches.iter_mut().zip(seams.iter().chain([&Stamp::MAX])) {
                if is_new {
                    self.sweep(Way::Forward, from..seam, &mut |_| {});
                }
                let (stretch, done) = (slot.insert(self.split_off_before(seam)), &done);
                stretch.sweep.count = if is_new { 1 } else { stretch.sweep.count };
                scope.spawn_fifo(move |_| {
                    stretch.sweep_to_fixpoint(haste, &|_| {});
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
            sweep: self.sweep,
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
