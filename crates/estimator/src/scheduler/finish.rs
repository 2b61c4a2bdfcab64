//! The end of a mission: sweeping to a fixpoint, and gathering the solution.

use rayon::prelude::*;

use super::sweep::Scheduler;
use crate::basics::{PoseEstimate, Solution, Stamp, Trajectory};
use crate::timeline::Way;
use crate::tuning::{
    CLOSED_FEATURES, CONVERGED, CONVERGED_ALONE, CONVERGED_IN_A_LARGE_TEAM, CONVERGED_TWO_SIDED,
    MORE_MATCHES,
};

impl Scheduler {
    /// After a forward sweep: sweeps back and forth until that gains little, or `haste` times that.
    pub fn sweep_to_fixpoint(&mut self, haste: f64, progress: &dyn Fn(f64)) {
        let mut least_gain = haste
            * match self.timeline.tracks.iter().any(|track| track.is_two_sided) {
                true => CONVERGED_TWO_SIDED,
                false if self.is_coupled() => CONVERGED,
                false => CONVERGED_ALONE,
            };
        let mut sizes = self.sizes();
        for way in [Way::Backward, Way::Forward]
            .into_iter()
            .cycle()
            .take(self.options.max_sweeps.max(1).saturating_mul(2) - 1)
        {
            if self.faults.ends_sweeps && !self.faults.found.is_empty() {
                break;
            }
            let matches = self.unknowns.map.matches;
            if way == Way::Backward {
                self.sweep.way = way;
                self.lend(|sensors, scope| {
                    sensors.iter_mut().for_each(|one| one.contract_all(scope))
                });
                self.close_map(CLOSED_FEATURES);
            }
            self.sweep_all(way, progress);
            let before = std::mem::replace(&mut sizes, self.sizes());
            let gain =
                before.iter().zip(&sizes).map(|(before, after)| (1.0 - after / before).max(0.0));
            if way == Way::Forward && self.timeline.is_large() {
                least_gain = least_gain.max(CONVERGED_IN_A_LARGE_TEAM);
            }
            let converged = gain.sum::<f64>() <= least_gain * sizes.len() as f64;
            if converged
                && (self.unknowns.map.matches as f64 <= matches as f64 * (1.0 + MORE_MATCHES)
                    || self.unknowns.map.is_surveyed())
            {
                break;
            }
        }
    }

    /// Whether a gain at one time can come back to help at another, other than along the track.
    pub fn is_coupled(&self) -> bool {
        self.timeline.tracks.len() != 1
            || !self.unknowns.map.is_surveyed()
            || self.timeline.tracks[0].is_carried_along
    }

    pub fn sweep_all(&mut self, way: Way, progress: &dyn Fn(f64)) {
        let ends = || {
            self.timeline
                .tracks
                .iter()
                .flat_map(|track| [track.nodes.front(), track.nodes.back()])
                .flatten()
        };
        let first = ends().map(|node| node.stamp).min().unwrap_or_default();
        let duration = ends().map(|node| node.stamp.seconds_since(first)).fold(1e-9, f64::max);
        // The number of sweeps is not known beforehand, so each takes a share of what is left.
        let left = 0.7_f64.powi(self.sweep.count as i32);
        let mut calls = 0_u32;
        self.sweep(way, Stamp::MIN..Stamp::MAX, &mut |stamp| {
            calls = calls.wrapping_add(1);
            if calls.is_multiple_of(256) {
                let along = (stamp.seconds_since(first) / duration).clamp(0.0, 1.0);
                progress(
                    1.0 - left + 0.3 * left * if way == Way::Forward { along } else { 1.0 - along },
                );
            }
        });
    }

    fn sizes(&self) -> Vec<f64> {
        let nodes =
            self.timeline.tracks.iter().flat_map(|track| &track.nodes).map(|node| node.size());
        nodes.map(|size| size.max(1e-9)).collect()
    }

    /// With the poses that have `settled` before the window.
    pub fn into_solution(mut self, settled: Vec<Vec<PoseEstimate>>) -> Solution {
        let mut solution = Solution {
            explorers: vec![Trajectory::default(); settled.len()],
            landmarks: self.unknowns.map.landmarks(),
            contradictions: self.faults.contradictions(),
            sweeps: self.sweep.count,
            dropped: self.timeline.dropped,
        };
        let Self { timeline, unknowns, sensors, faults, .. } = &mut self;
        let poses = settled.into_par_iter().zip(&timeline.tracks).enumerate();
        let poses = poses.map(|(explorer, (mut poses, track))| {
            poses
                .iter_mut()
                .for_each(|pose| pose.guaranteed &= faults.spares(explorer, pose.stamp));
            poses.reserve(track.nodes.len());
            poses.extend(track.nodes.iter().enumerate().flat_map(|(index, node)| {
                track.rows_at(index, timeline.arena, faults.spares(explorer, node.stamp))
            }));
            poses
        });
        let (poses, ()): (Vec<_>, ()) = rayon::join(
            || poses.collect(),
            || {
                sensors
                    .iter_mut()
                    .for_each(|sensor| sensor.report(timeline, unknowns, &mut solution))
            },
        );
        for (explorer, (result, poses)) in solution.explorers.iter_mut().zip(poses).enumerate() {
            result.poses = poses;
            let marks = result.marks.iter_mut();
            marks.for_each(|(stamp, _, pose)| pose.guaranteed = faults.spares(explorer, *stamp));
        }
        solution
    }
}
