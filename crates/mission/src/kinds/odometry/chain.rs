//! Giving a report the rates that only the next one tells: those between two poses, and those
//! that are logged at the end of their interval.

use std::collections::VecDeque;

use estimator::Stamp;

use super::lock::Loss;
use super::poses::Resets;
use super::report::{Rates, Report, Setup, body_rate, length, wrapped};

/// How many reports back a late one still finds its neighbours.
const MEMORY: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Chain {
    /// The latest reports that are not sparse, in time order.
    recent: VecDeque<Report>,
    /// Those that wait for the next: the last, with those that share its stamp or are sparse.
    waiting: Vec<Report>,
    resets: Resets,
    /// Some pose has had a yaw, so the source's axes need not be the world's.
    has_yaw: bool,
    /// When a yaw that serves as the compass began again from zero.
    pub compass_reset: Option<Stamp>,
}

impl Chain {
    pub fn learn(&mut self, report: &Report) {
        self.has_yaw |= report.pose.as_ref().is_some_and(|pose| pose.has_yaw);
    }

    /// Appends the reports whose rates are now known.
    pub fn push(&mut self, report: Report, setup: &Setup, out: &mut Vec<Report>) {
        let (stamp, last) = (report.row.stamp, self.recent.back().map(|last| last.row.stamp));
        if report.rates == Rates::Own {
            self.end(out);
            return out.push(report);
        }
        if report.rates == Rates::BetweenPoses && report.is_sparse {
            return self.waiting.push(report);
        }
        if Some(stamp) < last {
            return self.put_in_place(report, setup, out);
        }
        if Some(stamp) > last {
            let sharing = self.waiting.partition_point(|waiting| waiting.row.stamp < stamp);
            let (last, later) = (self.recent.back().cloned(), self.waiting.split_off(sharing));
            let rates = last.map(|last| self.join(&last, &report, setup)).unwrap_or_default();
            let done = std::mem::replace(&mut self.waiting, later);
            out.extend(done.into_iter().map(|waiting| self.with_rates(waiting, &rates)));
        }
        if self.recent.len() == MEMORY {
            self.recent.pop_front();
        }
        self.recent.push_back(report.clone());
        self.waiting.push(report);
    }

    /// Appends those that wait. Nothing is known of the motion after them.
    pub fn end(&mut self, out: &mut Vec<Report>) {
        let done = std::mem::take(&mut self.waiting);
        out.extend(done.into_iter().map(|waiting| self.with_rates(waiting, &Report::default())));
        self.recent.clear();
    }

    /// The report before a late one had the wrong rates, so it goes out again with the right ones.
    fn put_in_place(&mut self, late: Report, setup: &Setup, out: &mut Vec<Report>) {
        let place = self.recent.partition_point(|known| known.row.stamp <= late.row.stamp);
        let before = place.checked_sub(1).map(|place| self.recent[place].clone());
        let pairs = before.filter(|before| before.row.stamp < late.row.stamp);
        let pairs = pairs.map(|before| (before, late.clone()));
        for (from, to) in pairs.into_iter().chain([(late.clone(), self.recent[place].clone())]) {
            let rates = self.join(&from, &to, setup);
            out.push(self.with_rates(from, &rates));
        }
        self.recent.insert(place, late);
        self.recent.drain(..self.recent.len().saturating_sub(MEMORY));
    }

    fn with_rates(&self, mut report: Report, rates: &Report) -> Report {
        // Positions alone say nothing of turning, so a gyro beside them keeps its word.
        if report.rates != Rates::BetweenPoses || self.has_yaw {
            report.row.yaw_rate = rates
                .row
                .yaw_rate
                .or(report.row.yaw_rate.filter(|_| report.has_no_gyro && !self.has_yaw));
        }
        (report.row.velocity, report.signs) = (rates.row.velocity, rates.signs);
        if rates.row.velocity.is_some() {
            (report.row.is_in_world, report.row.mount) =
                (rates.row.is_in_world, rates.row.mount.clone());
        }
        report
    }

    /// A report whose rates are those between two others.
    fn join(&mut self, from: &Report, to: &Report, setup: &Setup) -> Report {
        if from.rates == Rates::OfTheNext {
            return to.clone();
        }
        let mut joined = Report::default();
        joined.signs.loss = from.signs.loss.or(to.signs.loss);
        let (Some(start), Some(end), None) =
            (from.pose.as_deref().copied(), to.pose.as_deref().copied(), joined.signs.loss)
        else {
            return joined;
        };
        let (odometer, seconds) = (&setup.odometer, to.row.stamp.seconds_since(from.row.stamp));
        let twist = start.twist_to(&end, seconds);
        let rate = twist.map(|[_, angular]| body_rate(angular, &setup.mount(&from.row)));
        let measured = rate.unwrap_or(0.0).abs();
        let allowance = odometer.yaw_rate.map_or(0.0, |bound| bound.abs + bound.rel * measured);
        let limit = odometer.max_yaw_rate.map_or(f64::INFINITY, |limit| 2.0 * limit + allowance);
        let spins = !odometer.tilts() && rate.is_some_and(|rate| rate.abs() > limit);
        if self.resets.is_reset(&start, &end, seconds, setup) || spins {
            joined.signs.loss = Some(Loss::Reset);
            if let Some((before, after)) = from.row.yaw.zip(to.row.yaw) {
                let zero = setup.stream.motion.source.axes.angles([Some(0.0); 3])[2].unwrap_or(0.0);
                let is_zeroed = wrapped(after - zero).abs() < 0.1 * wrapped(after - before).abs();
                let is_leap =
                    wrapped(after - before).abs() > 2.0 * odometer.yaw.map_or(0.0, |b| b.abs);
                self.compass_reset =
                    self.compass_reset.or((is_zeroed && is_leap).then_some(to.row.stamp));
            }
            return joined;
        }
        // Sparse rows in between must not hide a gap.
        if odometer.max_gap.is_some_and(|gap| to.row.stamp > from.row.stamp.plus(gap)) {
            joined.signs.loss = Some(Loss::Overdue);
            return joined;
        }
        let row = &mut joined.row;
        row.is_in_world = setup.in_world() || !self.has_yaw;
        let velocity = match row.is_in_world {
            true => Some(start.velocity_to(&end, seconds)),
            false => twist.map(|[linear, _]| linear),
        };
        row.velocity = velocity.filter(|&velocity| length(velocity).is_finite());
        let uses_vz = setup.uses_vz_of(&from.row);
        row.velocity.iter_mut().filter(|_| !uses_vz).for_each(|velocity| velocity[2] = 0.0);
        (row.yaw_rate, row.mount) = (odometer.yaw_rate.and(rate), from.row.mount.clone());
        joined
    }
}
