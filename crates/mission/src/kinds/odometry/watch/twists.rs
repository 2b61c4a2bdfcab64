//! Velocities against the poses that come with them.

use estimator::Stamp;

use super::super::poses::SensorPose;
use super::super::report::{Rates, Report, Setup, difference, length};

/// Metres beyond the bounds that are worth a word.
const WORTH: f64 = 0.01;
/// Another reading of the twists explains the poses if it leaves no more than this share.
const FITS: f64 = 0.25;
/// Noise in the poses evens out over this many seconds.
const WINDOW: f64 = 5.0;
/// A pose that outruns the twist by this many m/s has jumped.
const JUMP: f64 = 5.0;

#[derive(Clone, Debug, Default)]
pub(in super::super) struct TwistWatch {
    last: Option<(Stamp, SensorPose, [f64; 3])>,
    /// Metres beyond the bounds, by whether the twist is in the world and of the interval before.
    excess: [[f64; 2]; 2],
    has_velocity: bool,
    has_orientation: bool,
    lacks_orientation: bool,
    /// The metres that the poses have gone faster than a twist of zero allows.
    unexplained: f64,
    window: Window,
    /// Over whole windows: the metres travelled, and those beyond the bounds.
    totals: [f64; 2],
}

#[derive(Clone, Debug, Default)]
struct Window {
    seconds: f64,
    by_poses: [f64; 2],
    by_twists: [f64; 2],
    allowed: [f64; 2],
}

impl TwistWatch {
    pub fn push(&mut self, report: &Report, setup: &Setup) {
        if report.is_sparse || report.rates == Rates::BetweenPoses {
            return;
        }
        let now = report
            .pose
            .as_deref()
            .copied()
            .zip(report.row.velocity)
            .map(|(p, v)| (report.row.stamp, p, v));
        let (Some((since, from, after)), Some((stamp, to, before))) =
            (std::mem::replace(&mut self.last, now), now)
        else {
            return;
        };
        self.has_velocity |= after != [0.0; 3] || before != [0.0; 3];
        let seconds = stamp.seconds_since(since);
        let is_gap = seconds <= 0.0 || setup.odometer.max_gap.is_some_and(|gap| seconds > gap);
        // A position that stands still may never have been filled in.
        if is_gap || from.frame != to.frame || from.position[..2] == to.position[..2] {
            return;
        }
        let in_world = from.velocity_to(&to, seconds);
        if length(in_world) > length(after).max(length(before)) + JUMP {
            return;
        }
        let in_body = from.twist_to(&to, seconds).map(|[linear, _]| linear);
        self.lacks_orientation |= in_body.is_none();
        self.has_orientation |= from.orientation != to.orientation;
        let motions = [in_body.unwrap_or(in_world), in_world];
        let beyond = |logged: [f64; 3], motion: [f64; 3]| {
            let (off, allowed) = (difference(logged, motion), setup.allowance(logged));
            (0..2).map(|axis| (off[axis].abs() - allowed[axis]).max(0.0) * seconds).sum::<f64>()
        };
        self.unexplained += beyond([0.0; 3], motions[0]);
        for (excess, motion) in self.excess.iter_mut().zip(motions) {
            excess[0] += beyond(after, motion);
            excess[1] += beyond(before, motion);
        }
        let logged = if report.rates == Rates::OfTheNext { before } else { after };
        self.add_to_window(seconds, motions[usize::from(setup.in_world())], logged, setup);
    }

    fn add_to_window(&mut self, seconds: f64, motion: [f64; 3], logged: [f64; 3], setup: &Setup) {
        let window = &mut self.window;
        window.seconds += seconds;
        for axis in 0..2 {
            window.by_poses[axis] += motion[axis] * seconds;
            window.by_twists[axis] += logged[axis] * seconds;
            window.allowed[axis] += setup.allowance(logged)[axis] * seconds;
        }
        if window.seconds >= WINDOW {
            let Window { by_poses, by_twists, allowed, .. } = std::mem::take(window);
            for axis in 0..2 {
                self.totals[0] += by_poses[axis].abs().max(by_twists[axis].abs());
                self.totals[1] +=
                    ((by_poses[axis] - by_twists[axis]).abs() - allowed[axis]).max(0.0);
            }
        }
    }

    pub fn finding(&self, setup: &Setup) -> Option<String> {
        if !self.has_velocity {
            let cause = "the twist is always zero while the poses move, as if it were never filled \
                in, so the robot is taken to be at rest: write `from: poses`";
            return (self.unexplained > WORTH).then(|| cause.to_owned());
        }
        let declared = [setup.in_world(), setup.stream.holds_before == Some(true)];
        let excess =
            |[world, before]: [bool; 2]| self.excess[usize::from(world)][usize::from(before)];
        if excess(declared) <= WORTH || (self.lacks_orientation && !declared[0]) {
            return None;
        }
        let [world, before] = declared;
        let others = [[!world, before], [world, !before], [!world, !before]];
        let best = others.into_iter().fold(declared, |best, other| {
            if excess(other) < FITS * excess(best) && excess(best) > WORTH { other } else { best }
        });
        let frame = match best[0] {
            true => ("along the world's axes", "`velocity_frame: world`"),
            false => ("along the body's axes", "`velocity_frame: body`"),
        };
        let holds = match best[1] {
            true => ("of the previous interval, before its stamp", "`velocity_holds: before`"),
            false => ("of the interval after its stamp", "`velocity_holds: after`"),
        };
        let changes = [(best[0] != world, frame), (best[1] != before, holds)];
        let (causes, keys): (Vec<_>, Vec<_>) = changes.iter().filter(|c| c.0).map(|c| c.1).unzip();
        if !causes.is_empty() {
            return Some(format!(
                "the poses disagree with the twist beyond its bounds, and fit it if it is {}: \
                 write {}, or `from: poses`",
                causes.join(" and "),
                keys.join(" and ")
            ));
        }
        let [way, beyond] = self.totals;
        (self.has_orientation && beyond > 0.25 * way && beyond > 0.5).then(|| {
            format!(
                "the poses disagree with the twist by {beyond:.1} m beyond its bounds in \
                 {way:.1} m: see to its unit, its sign, `body` and `error`, or write `from: \
                 poses`"
            )
        })
    }
}
