//! Detections: ranges and directions to landmarks, teammates and transponders, named or not.

mod calibration;
mod history;
mod joint;
mod kernels;
mod lookup;
mod lower;
mod model;
mod mounted;
mod nearby;
mod observe;
mod outliers;
mod query;
mod ranks;
mod ray;
mod relaxed;
mod residual;
mod results;
mod rings;
mod row;
mod runs;
mod scan;
mod sides;
mod stack;
mod stored;
mod survey;
mod transponder;

use std::ops::Range;

use rayon::prelude::*;

use self::calibration::propose;
use self::history::History;
use self::kernels::{apply_nvector, unmatched_places};
pub use self::model::Detector;
pub use self::ranks::Ranks;
use self::residual::DetectionTerms;
use self::results::named;
pub use self::row::{Detection, DetectionRow};
use self::stored::{Scan, StoredDetection, Target};
pub use crate::basics::DetectionResult;
use crate::basics::{Options, Rejection, Solution, Stamp, World};
use crate::evidence::Evidence;
use crate::fit::Problem;
use crate::kind::{Admitted, Contractor, Fault, Instant, Scope, SensorKind, Sensors};
use crate::sets::Region;
use crate::timeline::{NodeId, Timeline};
use crate::tuning::{LIVE_NVECTOR_BUDGET, MOST_LANDMARKS, NVECTOR_BUDGET};
use crate::unknowns::Unknowns;

#[derive(Clone, Debug)]
pub(crate) struct Detections {
    /// One for each explorer that has a detector.
    histories: Vec<Option<History>>,
    team: std::sync::Arc<[String]>,
    /// Whether unnamed detections of unsurveyed landmarks are matched.
    nvector: bool,
    /// Each holds a landmark that was detected and not matched, perhaps before the window.
    witnesses: Vec<Region>,
}

impl Detections {
    fn each(&self) -> impl Iterator<Item = (usize, &History)> {
        self.histories
            .iter()
            .enumerate()
            .filter_map(|(explorer, one)| Some((explorer, one.as_ref()?)))
    }

    /// The nvector constraint, in so many steps. Returns the places to keep for the next time.
    fn count_landmarks(&self, scope: &mut Scope, budget: u64) -> Vec<Region> {
        let (timeline, map) = (&mut *scope.timeline, &mut scope.unknowns.map);
        if !self.nvector || map.is_complete() || map.at_most.is_none() {
            return Vec::new();
        }
        let trusted = self.each().filter(|(_, history)| history.detector.budget().is_none());
        let mut unmatched = Vec::from_iter(trusted.flat_map(|(explorer, history)| {
            unmatched_places(&timeline.tracks[explorer], map, &history.detector, &history.scans)
        }));
        unmatched.extend(&self.witnesses);
        apply_nvector(timeline, map, unmatched, budget).unwrap_or_else(|| {
            // Nothing is concluded from the count until the map is complete, so what is proven stays.
            map.at_most = None;
            scope.misses.extend(self.each().find_map(|(explorer, history)| {
                let index = timeline.tracks[explorer].index_of(history.scans.back()?.0)?;
                Some(history.miss(
                    Self::stream(explorer),
                    NodeId { explorer, index },
                    history.scans.len() - 1,
                    0.0,
                ))
            }));
            Vec::new()
        })
    }

    /// A ranked detection that was already given is harmless. One that is `set_aside` is only listed.
    fn add(
        &mut self,
        scope: &mut Scope,
        explorer: usize,
        detection: &DetectionRow,
        (order, set_aside): (usize, bool),
    ) -> Admitted {
        let (tracks, stamp) = (&mut scope.timeline.tracks, detection.stamp);
        let history = self.histories[explorer].as_mut().ok_or(Rejection::UnknownSource)?;
        tracks[explorer].require_waiting(stamp)?;
        let is_transponder = detection.target_position.is_some();
        let unnamed = if is_transponder { Target::Transponder } else { Target::Unknown };
        let name = detection.target.as_deref().filter(|_| !is_transponder);
        let target = name.map_or(Ok(unnamed), |name| {
            let target = match self.team.iter().position(|teammate| teammate == name) {
                Some(teammate) => {
                    (teammate != explorer).then_some(Target::Teammate(teammate as u32))
                }
                None => scope.unknowns.map.named(name).map(Target::Landmark),
            };
            let outlier = history.detector.budget().map(|_| Target::Impossible);
            target.or(outlier).ok_or_else(|| Rejection::UnknownTarget(name.to_owned()))
        })?;
        if let Target::Teammate(teammate) = target
            && tracks[teammate as usize].require_open(stamp).is_ok()
        {
            tracks[teammate as usize].node_at(stamp);
        }
        let mut stored = StoredDetection::new(order, detection, target, &history.detector);
        stored.set_aside = set_aside;
        if history.scans.entry(stamp, Scan::default).add(stored, &history.detector) {
            tracks[explorer].attach(stamp)?;
        }
        Ok(Some(stamp))
    }
}

impl SensorKind for Detections {
    const NAME: &'static str = "detections";
    const QUANTITY: &'static str = "detections";
    const LOCATES: bool = true;

    type Model = Detector;
    type Sample = DetectionRow;
    type Reading = DetectionRow;
    type Terms = DetectionTerms;

    fn validate(world: &World, explorer: usize, detector: &Detector) -> Result<(), String> {
        world.validate_on(explorer, detector.validate())
    }

    fn check(detector: Option<&Detector>, detection: &DetectionRow) -> Result<(), Rejection> {
        detector.ok_or(Rejection::UnknownSource)?.check(detection)
    }

    /// Detections need no stage, and keep their order.
    fn stage(
        _: &World,
        _: (usize, Option<&Detector>),
        samples: Vec<DetectionRow>,
        output: impl FnMut(DetectionRow),
    ) -> Result<(), Rejection> {
        samples.into_iter().for_each(output);
        Ok(())
    }

    fn stamp(detection: &DetectionRow) -> Stamp {
        detection.stamp
    }

    fn new(
        world: &World,
        detectors: &Sensors<Detector>,
        options: &Options,
        timeline: &mut Timeline,
    ) -> Self {
        let mut histories = vec![None; world.explorers.len()];
        for (explorer, detector) in detectors.iter() {
            let track = &mut timeline.tracks[explorer];
            detector.refine(&mut track.resolution);
            track.is_carried_along |= detector.budget().is_some();
            track.is_two_sided = detector.looks_ahead() && !detector.is_thorough();
            let history = histories[explorer].insert(History::new(detector.clone()));
            history.cuts_sets = detector.is_thorough() && world.electric.is_none();
        }
        let team = world.explorers.iter().map(|explorer| explorer.name.clone()).collect();
        Self { histories, team, nvector: options.nvector, witnesses: Vec::new() }
    }

    fn admit(
        &mut self,
        scope: &mut Scope,
        explorer: usize,
        detection: &DetectionRow,
        order: usize,
    ) -> Admitted {
        self.add(scope, explorer, detection, (order, false))
    }

    fn set_aside(
        &mut self,
        scope: &mut Scope,
        explorer: usize,
        detection: &DetectionRow,
        order: usize,
        faults: &[&Fault],
    ) -> Admitted {
        let is_suspect = faults.iter().any(|fault| fault.is_on(Self::stream(explorer)));
        self.add(scope, explorer, detection, (order, is_suspect))
    }

    fn split_off_before(&mut self, seam: Stamp) -> Self {
        let earlier = |history: &mut History| history.split_off_before(seam);
        let histories = self.histories.iter_mut().map(|one| one.as_mut().map(earlier)).collect();
        Self { histories, team: self.team.clone(), nvector: self.nvector, witnesses: Vec::new() }
    }

    fn append(&mut self, stretch: Self, _: Stamp) {
        let pairs =
            self.histories.iter_mut().flatten().zip(stretch.histories.into_iter().flatten());
        pairs.for_each(|(history, later)| history.scans.extend(later.scans));
    }

    fn terms<'a>(
        problem: &mut Problem,
        world: &World,
        models: &Sensors<Detector>,
        readings: impl Iterator<Item = (usize, &'a DetectionRow)>,
        solution: &Solution,
    ) -> Self::Terms {
        DetectionTerms::new(problem, world, models, readings, solution)
    }

    fn calibrate(
        evidence: &mut Evidence,
        detectors: &Sensors<Detector>,
        logs: &[(usize, &[DetectionRow])],
    ) {
        for &(explorer, log) in logs {
            detectors
                .get(explorer)
                .inspect(|detector| propose(evidence, Self::stream(explorer), detector, log));
        }
    }
}

impl Contractor for Detections {
    fn contract(&mut self, scope: &mut Scope, instant: &Instant) {
        for &id in instant.nodes {
            if let Some(history) = &mut self.histories[id.explorer] {
                history.carry(scope.timeline, id, scope.sweep);
            }
        }
        for &id in instant.nodes {
            if let Some(history) =
                self.histories[id.explorer].as_mut().filter(|_| scope.timeline[id].is_measured)
            {
                history.observe(scope, id, Self::stream(id.explorer), self.nvector);
            }
        }
    }

    fn retire(&mut self, scope: &mut Scope, explorer: usize, span: &Range<Stamp>) -> usize {
        let history = self.histories[explorer].as_mut();
        history.as_ref().inspect(|history| history.note_lagging(scope.timeline, explorer, span));
        history.map_or(0, |history| {
            history.retire(scope.timeline, &scope.unknowns.map, explorer, span)
        })
    }

    fn begin_sweep(&mut self, _: &Range<Stamp>) {
        self.histories.iter_mut().flatten().for_each(History::begin_sweep);
    }

    fn rewind(&self, timeline: &Timeline, from: Stamp) -> Stamp {
        let starts = self
            .each()
            .filter_map(|(explorer, one)| one.run_start(&timeline.tracks[explorer], from));
        starts.fold(from, Stamp::min)
    }

    fn contract_all(&mut self, scope: &mut Scope) {
        self.count_landmarks(scope, NVECTOR_BUDGET);
    }

    fn contract_window(&mut self, scope: &mut Scope) {
        self.witnesses = self.count_landmarks(scope, LIVE_NVECTOR_BUDGET);
    }

    /// A map that is being made does, and so does one that is too large to copy.
    fn ties_all_times(&self, unknowns: &Unknowns) -> bool {
        let is_local =
            unknowns.map.is_surveyed() && unknowns.map.mapped().count() <= MOST_LANDMARKS;
        self.each().next().is_some() && !is_local
    }

    fn report(
        &mut self,
        timeline: &Timeline,
        Unknowns { map, .. }: &Unknowns,
        solution: &mut Solution,
    ) {
        let (names, team) = (map.names(), &self.team);
        let both = self.histories.par_iter_mut().zip(&mut solution.explorers).enumerate();
        both.for_each(|(explorer, (history, trajectory))| {
            if let Some(mut history) = history.take() {
                history.retire(timeline, map, explorer, &(Stamp::MIN..Stamp::MAX));
                trajectory.detections = named(history.retired, map, &names, team);
            }
        });
    }

    fn forget_retired(&mut self) {
        self.histories.iter_mut().flatten().for_each(|history| history.retired = Vec::new());
    }
}
