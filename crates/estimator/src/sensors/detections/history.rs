//! One explorer's detections in the window, and applying them as a sweep passes.

use std::collections::BTreeSet;
use std::ops::Range;

use super::lookup::Lookup;
use super::model::Detector;
use super::mounted::MountedDetector;
use super::observe::Observer;
use super::outliers::Layers;
use super::results::{UnnamedResult, results_of};
use super::rings::hole_of;
use super::runs::{Counted, Runs};
use super::sides::Side;
use super::stored::{Scan, StoredDetection, Target};
use crate::basics::{OutlierBudget, Stamp, Stream, Unit};
use crate::kind::{Blame, Miss, Scope, Sweep};
use crate::timeline::{Break, NodeId, Series, Timeline, Track};
use crate::tuning::{NEIGHBOURING_SCANS, SEARCHED_SCANS};
use crate::unknowns::{LandmarkMap, Unknowns};

#[derive(Clone, Debug)]
pub(super) struct History {
    pub detector: Detector,
    pub scans: Series<Scan>,
    /// For the budget of a detector that does not look ahead.
    layers: Layers,
    /// For the budgets of one that does.
    runs: Runs,
    /// Whether its rings decide how the explorer's sets are cut, as no beacon's holes do.
    pub cuts_sets: bool,
    /// Of the scans that have left the window.
    pub retired: Vec<UnnamedResult>,
}

impl History {
    pub fn new(detector: Detector) -> Self {
        let (scans, layers, runs, retired) = Default::default();
        Self { detector, scans, layers, runs, cuts_sets: false, retired }
    }

    /// Gives up the scans before a time.
    pub fn split_off_before(&mut self, seam: Stamp) -> Self {
        let scans = self.scans.take(&(Stamp::MIN..seam));
        Self { scans, cuts_sets: self.cuts_sets, ..Self::new(self.detector.clone()) }
    }

    pub fn begin_sweep(&mut self) {
        (self.layers.at, self.runs) = Default::default();
    }

    /// Carries the layers of its budgets to a node that a sweep has reached.
    #[inline]
    pub fn carry(&mut self, timeline: &Timeline, id: NodeId, sweep: Sweep) {
        match self.detector.budget() {
            Some(_) if self.detector.looks_ahead() => self.runs.carry(timeline, id, sweep.way),
            Some(budget) => self.layers.carry(timeline, id, sweep, budget),
            None => {}
        }
    }

    /// Applies the scan at a node, unless nothing it depends on has changed.
    pub fn observe(
        &mut self,
        scope: &mut Scope,
        id: NodeId,
        stream: Stream,
        matches_unnamed: bool,
    ) {
        let (timeline, map) = (&*scope.timeline, &scope.unknowns.map);
        let Some(index) = self.scans.index_of(timeline[id].stamp) else { return };
        let scan = &self.scans[index].1;
        let is_teammate =
            |detection: &StoredDetection| matches!(detection.target, Target::Teammate(_));
        let sees_teammate = || timeline.tracks.len() > 1 && scan.detections.iter().any(is_teammate);
        if timeline[id].touched <= scan.applied && map.changed <= scan.applied && !sees_teammate() {
            return;
        }
        if self.cuts_sets {
            self.ask_for_squares(scope, id, index);
        }
        let missed = match self.detector.budget() {
            Some(budget) => self.apply_doubted(scope, id, index, (budget, matches_unnamed)),
            None => self.apply_trusted(scope, id, index, matches_unnamed),
        };
        self.scans[index].1.applied = scope.timeline.tick();
        scope.misses.extend(missed.into_iter().map(|metres| self.miss(stream, id, index, metres)));
    }

    /// From now on the explorer's sets are cut as the rings of this scan need.
    fn ask_for_squares(&self, scope: &mut Scope, id: NodeId, index: usize) {
        let (timeline, detections) = (&mut *scope.timeline, &self.scans[index].1.detections);
        let sensor = &self.sensor(&detections[0], timeline, id);
        let lookup = Lookup { timeline, map: &scope.unknowns.map, id, sensor };
        let hull = sensor.viewpoint(&timeline[id].hull);
        let queries = detections.iter().filter_map(|one| lookup.query(&hull, one));
        if let Some(hole) = queries.filter_map(|query| hole_of(&query.ray)).reduce(f64::min) {
            timeline.tracks[id.explorer].resolution.hole = Some(hole);
        }
    }

    fn sensor(
        &self,
        seen: &StoredDetection,
        timeline: &Timeline,
        id: NodeId,
    ) -> MountedDetector<'_> {
        MountedDetector::of(&self.detector, seen, &timeline.tracks[id.explorer], id.index)
    }

    /// Returns by how much each detection that had to be set aside missed.
    fn apply_trusted(
        &mut self,
        scope: &mut Scope,
        id: NodeId,
        index: usize,
        matches_unnamed: bool,
    ) -> Vec<f64> {
        let (timeline, Unknowns { map, local_maps }) = (&mut *scope.timeline, &mut *scope.unknowns);
        let (mut all, mut missed) =
            (std::mem::take(&mut self.scans[index].1.detections), Vec::new());
        for detections in all.chunk_by_mut(StoredDetection::shares_sensor) {
            let sensor = &self.sensor(&detections[0], timeline, id);
            let mut observer = Observer { timeline, map, id, sensor };
            missed.extend(observer.locate(detections));
            if !observer.map.is_surveyed() {
                let (matched, local) = (observer.map.matches, &mut local_maps[id.explorer]);
                let neighbours = matches_unnamed.then_some(&self.scans);
                missed.extend(observer.survey(detections, local, neighbours));
                if observer.map.matches > matched {
                    observer.locate_again(detections);
                }
            }
            observer.narrow_targets(detections);
        }
        self.scans[index].1.detections = all;
        missed
    }

    /// Returns by how much each detection that was one outlier too many missed.
    fn apply_doubted(
        &mut self,
        scope: &mut Scope,
        id: NodeId,
        index: usize,
        (budget, matches_unnamed): (OutlierBudget, bool),
    ) -> Vec<f64> {
        let Self { detector, scans, layers, runs, .. } = self;
        let (timeline, map) = (&mut *scope.timeline, &mut scope.unknowns.map);
        let (mut missed, mut start, sweep) = (Vec::new(), 0, scope.sweep);
        // A set that was given up since the sweep before takes what that sweep found with it.
        let is_swept = timeline[id].pulled.iter().all(|&tick| tick > 0);
        let mut sides = std::mem::take(&mut scans[index].1.sides);
        sides.retain(|(_, side)| is_swept && side.way != sweep.way);
        while let Some(first) = scans[index].1.detections.get(start) {
            let (track, name) = (&timeline.tracks[id.explorer], first.group(detector));
            let counted = Counted { scans, track, detector, name };
            let own = start..start + counted.of(index).count();
            let sensor = &MountedDetector::of(detector, first, track, id.index);
            let run = detector.looks_ahead().then(|| runs.at(counted, index, sweep)).flatten();
            let whole = detector.budget_for(name).filter(|_| run.is_some() && sweep.is_final);
            let (layers, left) = run.unwrap_or((layers, (budget, false)));
            let scan = &mut scans[index].1;
            scan.sides
                .extend(whole.map(|_| (start, Side::of(&layers.lower, layers.tally, sweep.way))));
            let mut observer = Observer { timeline, map, id, sensor };
            let more = observer.observe_with_outliers(
                &mut scan.detections[own.clone()],
                layers,
                left,
                matches_unnamed,
            );
            let other = sides.iter().find(|side| side.0 == start).filter(|_| more.is_empty());
            if let Some(((_, side), whole)) = other.zip(whole) {
                observer.meet(side, layers, whole);
            }
            missed.extend(more);
            start = own.end;
        }
        if !missed.is_empty() && self.detector.looks_ahead() {
            self.doubt_proofs(index);
        }
        missed
    }

    /// The sets around a contradiction may be wrong, and so may what they proved false.
    fn doubt_proofs(&mut self, index: usize) {
        let end = (index + SEARCHED_SCANS).min(self.scans.len());
        for near in index.saturating_sub(SEARCHED_SCANS)..end {
            let scan = &mut self.scans[near].1;
            scan.detections.iter_mut().for_each(|one| one.is_false = false);
            scan.sides.clear();
        }
        self.runs = Runs::default();
    }

    /// A set can have been wrong since the scans before the one with this index.
    pub fn miss(&self, stream: Stream, id: NodeId, index: usize, metres: f64) -> Miss {
        let last = (index + NEIGHBOURING_SCANS).min(self.scans.len() - 1);
        let neighbours =
            [index.saturating_sub(NEIGHBOURING_SCANS), last].map(|index| self.scans[index].0);
        let miss = Miss::new(stream, id, (metres, Unit::Metres), Blame::Pose(Break::ALL));
        Miss { neighbours: Some(neighbours), ..miss }
    }

    /// With an outlier budget a detection counts only together with those before it.
    pub fn run_start(&self, track: &Track, from: Stamp) -> Option<Stamp> {
        let (budget, first) = (self.detector.budget()?, self.scans.first_from(from));
        let is_open =
            |stamp| track.index_of(stamp).is_some_and(|index| track.nodes[index].is_open());
        self.scans.range(first..).find(|(stamp, _)| is_open(*stamp))?;
        if self.detector.outliers_per_target {
            return self.start_of_runs(first);
        }
        let earlier = self.scans.range(..first).rev();
        let earlier = earlier.flat_map(|(stamp, scan)| scan.detections.iter().map(move |_| *stamp));
        earlier.take(run_up(budget)).last()
    }

    /// The same for each target that is detected from the scan at `first` on.
    fn start_of_runs(&self, first: usize) -> Option<Stamp> {
        let newer = self.scans.range(first..).flat_map(|(_, scan)| &scan.detections);
        let names = BTreeSet::from_iter(newer.map(StoredDetection::name));
        let start = |name: Option<&str>| {
            let earlier = self.scans.range(..first).rev().take(SEARCHED_SCANS);
            let own = earlier.flat_map(|(stamp, scan)| {
                scan.detections.iter().filter(move |one| one.name() == name).map(move |_| *stamp)
            });
            let budget = self.detector.budget_for(name).filter(|budget| budget.at_most > 0)?;
            own.take(run_up(budget)).last()
        };
        names.into_iter().filter_map(start).min()
    }

    /// Counts the detections in a span that are of a teammate whose odometry lags. Those that the
    /// explorer's own odometry has not reached are counted by the window.
    pub fn note_lagging(&self, timeline: &mut Timeline, explorer: usize, span: &Range<Stamp>) {
        let head = timeline.tracks[explorer].head;
        for (stamp, scan) in
            self.scans.range(self.scans.within(span)).filter(|(stamp, _)| Some(*stamp) <= head)
        {
            for detection in &scan.detections {
                if let Target::Teammate(teammate) = detection.target {
                    let track = &mut timeline.tracks[teammate as usize];
                    track.unused += usize::from(track.lags_at(*stamp));
                }
            }
        }
    }

    /// Lets go of the scans in a span, and keeps their results. Returns how many detections they had.
    pub fn retire(
        &mut self,
        timeline: &Timeline,
        map: &LandmarkMap,
        explorer: usize,
        span: &Range<Stamp>,
    ) -> usize {
        let (track, before) = (&timeline.tracks[explorer], self.retired.len());
        let scans = self.scans.take(span);
        self.retired.reserve(scans.iter().map(|(_, scan)| scan.detections.len()).sum());
        for (stamp, scan) in scans.iter() {
            let id = NodeId { explorer, index: track.first_from(*stamp) };
            for together in scan.detections.chunk_by(StoredDetection::shares_sensor) {
                let sensor = &MountedDetector::of(&self.detector, &together[0], track, id.index);
                results_of(Lookup { timeline, map, id, sensor }, together, &mut self.retired);
            }
        }
        self.retired.len() - before
    }
}

/// How many earlier detections a live sweep starts from.
fn run_up(budget: OutlierBudget) -> usize {
    (2 * budget.at_most + 2).min(budget.among / 2)
}
