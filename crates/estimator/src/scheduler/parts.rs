//! Solving a long mission part by part, so that only one part's sets are in memory.
//!
//! Each part is a mission of its own, which overlaps its neighbours. Its start boxes are what the
//! part before proved of its first rows. Where the part after knows better at their seam, it is
//! solved again, with what that one proved of its last rows as end boxes.

use std::ops::Range;

use crate::basics::{
    DetectionResult, Options, PoseBox, PoseEstimate, Rejection, Solution, Stamp, Trajectory,
};
use crate::registry::{Measurement, Model};
use crate::sensors::odometry::Movement;
use crate::tuning::{FEWEST_PARTS, OVERLAPS_PER_PART, SEAM_GAIN, STRETCHES_PER_PART};

/// Solves one part, and tells its progress.
type Solve<'a> =
    &'a dyn Fn(&Model, &[Measurement], &(dyn Fn(f64) + Sync)) -> Result<Solution, Rejection>;

/// For each explorer: the place of each of a part's detections among all of its own.
type Places = Vec<Vec<usize>>;

pub(super) struct Parts<'a> {
    model: &'a Model,
    measurements: &'a [Measurement],
    parts: Vec<Part>,
}

struct Part {
    /// The times that it gives the results of.
    own: Range<Stamp>,
    /// The times that it hears of.
    heard: Range<Stamp>,
    /// One per explorer.
    ends: Vec<[End; 2]>,
}

/// A first or a last row of a part.
#[derive(Clone, Copy)]
struct End {
    /// `None` where the part reaches as far as the explorer's odometry does.
    row: Option<Stamp>,
    known: PoseBox,
}

impl<'a> Parts<'a> {
    /// `None` for a mission that is short, or whose times are all tied together.
    pub fn of(
        model: &'a Model,
        measurements: &'a [Measurement],
        options: &Options,
    ) -> Option<Self> {
        let length = options.stretch.saturating_mul(STRETCHES_PER_PART).max(2);
        let is_long = |rows: usize| rows / length >= FEWEST_PARTS;
        if options.window.is_some() || !is_long(measurements.len()) || !is_local(model) {
            return None;
        }
        let mut rows = vec![Vec::new(); model.world.explorers.len()];
        for measurement in measurements {
            match measurement {
                Measurement::Odometry(_, Movement::Placement(..)) => return None,
                // An undeclared explorer is for the solver to refuse.
                Measurement::Odometry(explorer, movement) => {
                    rows.get_mut(*explorer)?.extend(movement.is_row().then(|| measurement.stamp()));
                }
                _ => {}
            }
        }
        for own in &mut rows {
            own.sort_unstable();
            own.dedup();
        }
        let longest = rows.iter().max_by_key(|own| own.len()).filter(|own| is_long(own.len()))?;
        let (count, overlap) = (longest.len() / length, length.div_ceil(OVERLAPS_PER_PART));
        let seam = |number: usize, shift: isize| match number {
            0 => Stamp::MIN,
            _ if number == count => Stamp::MAX,
            _ => longest[(number * longest.len() / count).saturating_add_signed(shift)],
        };
        let parts = (0..count).map(|number| {
            let heard = seam(number, -(overlap as isize))..seam(number + 1, overlap as isize);
            let ends = rows.iter().map(|own| End::around(own, &heard)).collect();
            Part { own: seam(number, 0)..seam(number + 1, 0), heard, ends }
        });
        Some(Self { model, measurements, parts: parts.collect() })
    }

    /// `None` after a contradiction, whose cause may lie in any part.
    pub fn solve(
        mut self,
        solve: Solve,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<Solution>, Rejection> {
        let (count, mut whole) = (self.parts.len(), self.blank_solution());
        // For each part: where it puts each explorer at the seam after it.
        let mut at_seams = Vec::new();
        for number in 0..count {
            let progress = |share| progress((number as f64 + share) / count as f64);
            let Some((part, places)) = self.solve_part(number, solve, &progress)? else {
                return Ok(None);
            };
            if let Some(next) = self.parts.get_mut(number + 1) {
                next.learn(0, &part);
                at_seams.push(widths_at(&part, next.own.start));
            }
            self.parts[number].give(part, &places, &mut whole);
        }
        for (number, widths) in at_seams.into_iter().enumerate().rev() {
            let better = widths_at(&whole, self.parts[number].own.end);
            if better.iter().zip(widths).any(|(now, before)| *now < (1.0 - SEAM_GAIN) * before) {
                self.parts[number].learn(1, &whole);
                let Some((part, places)) = self.solve_part(number, solve, &|_| {})? else {
                    return Ok(None);
                };
                self.parts[number].give(part, &places, &mut whole);
            }
        }
        Ok(Some(whole))
    }

    /// `None` after a contradiction.
    fn solve_part(
        &self,
        number: usize,
        solve: Solve,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Option<(Solution, Places)>, Rejection> {
        let (model, given, places) = self.mission_of(number);
        let part = solve(&model, &given, progress)?;
        Ok(part.contradictions.is_empty().then_some((part, places)))
    }

    /// With room for every pose, and a place for every detection.
    fn blank_solution(&self) -> Solution {
        let mut counts = vec![[0; 2]; self.model.world.explorers.len()];
        for measurement in self.measurements {
            match measurement {
                Measurement::Odometry(explorer, _) => counts[*explorer][0] += 1,
                Measurement::Detections(explorer, _) if *explorer < counts.len() => {
                    counts[*explorer][1] += 1;
                }
                _ => {}
            }
        }
        let explorers = counts.into_iter().map(|[rows, detections]| Trajectory {
            poses: Vec::with_capacity(rows),
            detections: vec![DetectionResult::UNSOLVED; detections],
            ..Trajectory::default()
        });
        Solution { explorers: explorers.collect(), ..Solution::default() }
    }

    /// A part's model and measurements.
    fn mission_of(&self, number: usize) -> (Model, Vec<Measurement>, Places) {
        let (Part { heard, ends, .. }, mut model) = (&self.parts[number], self.model.clone());
        for (explorer, [first, last]) in model.world.explorers.iter_mut().zip(ends) {
            explorer.start = first.row.map_or(explorer.start, |_| first.known);
            explorer.end = last.row.map_or(explorer.end, |_| Some(last.known));
        }
        let (mut places, mut counts) = (vec![Vec::new(); ends.len()], vec![0; ends.len()]);
        let given = self.measurements.iter().filter_map(|measurement| match measurement {
            Measurement::Odometry(explorer, movement) if movement.step().is_some() => {
                Some(Measurement::Odometry(
                    *explorer,
                    movement.clipped(ends[*explorer].map(|end| end.row))?,
                ))
            }
            Measurement::Odometry(_, Movement::Halt(stamp)) => {
                (*stamp < heard.end).then(|| measurement.clone())
            }
            _ => {
                let is_heard = heard.contains(&measurement.stamp());
                if let Measurement::Detections(explorer, _) = *measurement
                    && explorer < counts.len()
                {
                    places[explorer].extend(is_heard.then_some(counts[explorer]));
                    counts[explorer] += 1;
                }
                is_heard.then(|| measurement.clone())
            }
        });
        let given = given.collect();
        (model, given, places)
    }
}

/// Whether all that one time tells of another goes through the poses between them.
fn is_local(model: &Model) -> bool {
    let world = &model.world;
    let is_mapping = !model.detections().is_empty() && world.landmarks.surveyed.is_none();
    let drifts =
        model.odometry().iter().any(|(_, it)| it.has_strides(0.0) || it.yaw_drift.is_some());
    let wanders = world.explorers.iter().any(|explorer| explorer.clock_offset > 0.0);
    model.locates() && world.baseline.is_none() && !(is_mapping || drifts || wanders)
}

impl End {
    /// The last row before these times, and the first after them.
    fn around(rows: &[Stamp], heard: &Range<Stamp>) -> [Self; 2] {
        let [before, within] =
            [heard.start, heard.end].map(|end| rows.partition_point(|&row| row < end));
        let first = before.checked_sub(1).filter(|&index| index > 0);
        let last = Some(within).filter(|index| index + 1 < rows.len());
        [first, last].map(|at| Self { row: at.map(|at| rows[at]), known: PoseBox::UNKNOWN })
    }
}

impl Part {
    /// Takes the boxes of its first rows, or of its last, from a solution that has them.
    fn learn(&mut self, side: usize, solution: &Solution) {
        for (ends, trajectory) in self.ends.iter_mut().zip(&solution.explorers) {
            let End { row, known } = &mut ends[side];
            let pose = row.and_then(|row| pose_from(trajectory, row).filter(|it| it.stamp == row));
            pose.inspect(|pose| *known = pose.enclosure);
        }
    }

    /// Puts its own results into the whole, in place of any earlier ones.
    fn give(&self, part: Solution, places: &[Vec<usize>], whole: &mut Solution) {
        for ((own, all), places) in part.explorers.into_iter().zip(&mut whole.explorers).zip(places)
        {
            self.replace(&mut all.poses, own.poses, |pose| pose.stamp);
            self.replace(&mut all.fixes, own.fixes, |fix| fix.stamp);
            self.replace(&mut all.marks, own.marks, |mark| mark.0);
            let detections = own.detections.into_iter().zip(places);
            for (result, &place) in detections.filter(|(it, _)| self.own.contains(&it.stamp)) {
                all.detections[place] = result;
            }
            all.constants = own.constants;
        }
        let mut landmarks = part.landmarks;
        for (landmark, known) in landmarks.iter_mut().zip(&whole.landmarks) {
            let both = landmark.position.intersect(&known.position);
            landmark.position = if both.is_empty() { landmark.position } else { both };
        }
        (whole.landmarks, whole.sweeps) = (landmarks, whole.sweeps.max(part.sweeps));
    }

    fn replace<T>(&self, all: &mut Vec<T>, mut own: Vec<T>, stamp: impl Fn(&T) -> Stamp) {
        own.retain(|one| self.own.contains(&stamp(one)));
        let [from, to] =
            [self.own.start, self.own.end].map(|end| all.partition_point(|one| stamp(one) < end));
        all.splice(from..to, own);
    }
}

fn pose_from(trajectory: &Trajectory, stamp: Stamp) -> Option<&PoseEstimate> {
    trajectory.poses.get(trajectory.poses.partition_point(|pose| pose.stamp < stamp))
}

/// The width of each explorer's first pose from a time on.
fn widths_at(solution: &Solution, stamp: Stamp) -> Vec<f64> {
    let width = |own| pose_from(own, stamp).map_or(0.0, |pose| pose.enclosure.position.width());
    solution.explorers.iter().map(width).collect()
}
