//! Keeps a wild stamp from costing more than its own message.
//!
//! Every stage takes the newest stamp for the present, and an explorer's earliest for its start.
//! So a message that leaps ahead waits here until its time has come, or the next one follows on
//! from it, and one from before its stream began is dropped. No clock need agree with the stamps:
//! a bag may be played without one. A clock that does agree only spares messages the wait.

use std::time::{Duration, Instant};

use estimator::Stamp;

use super::laps::Stamped;

/// A stamp may be this many usual intervals after the last, and so many seconds after the present.
const INTERVALS: f64 = 2.5;
const JITTER: f64 = 0.03;
/// Times within this many seconds are on one time base.
const NEARBY: f64 = 60.0;
/// A message follows on from another within this many seconds more than the clock has run.
const FOLLOWS_WITHIN: f64 = 15.0;
/// So many later stamps in a row bear a message out, however far apart they are.
const WITNESSES: usize = 3;
/// A leap of up to this many seconds may be a message that overtook so many others.
const SHORT_LEAP: f64 = 1.0;
const MOST_OVERTAKEN: u32 = 8;
/// A row may be this many seconds older than its explorer's first, and other messages a day.
const BEFORE_START: f64 = 1.0;
const BEFORE_OTHERS: f64 = 86_400.0;
/// How long a stream's only message waits for a second, and an early one for the clock to jump back.
const PATIENCE: Duration = Duration::from_secs(1);
/// No more messages of one stream wait.
const MOST_HELD: usize = 4096;
/// The year 2000. A clock that was never set reads less.
const CLOCK_IS_SET: Stamp = Stamp(946_684_800_000_000_000);

/// What becomes of a message.
pub enum Verdict<M> {
    Use(Stamped<M>),
    /// With the stamp that its stream had reached, if any.
    Drop(Stamped<M>, Option<Stamp>),
}

struct Held<M> {
    item: Stamped<M>,
    since: Instant,
    receipt: Stamp,
    overtaken: u32,
}

#[derive(Clone, Copy)]
struct Course {
    first: Stamp,
    newest: Stamp,
    /// The clock when the newest came.
    receipt: Stamp,
    interval: f64,
}

impl Course {
    /// What a stamp of this stream would be by now.
    fn present(&self, clock: Stamp) -> Stamp {
        self.newest.plus(clock.seconds_since(self.receipt).max(0.0))
    }
}

struct Post<M> {
    /// Its first message gets the start box.
    has_start: bool,
    course: Option<Course>,
    /// In the order they came.
    held: Vec<Held<M>>,
}

impl<M> Post<M> {
    fn lead(&self) -> f64 {
        if self.has_start { BEFORE_START } else { BEFORE_OTHERS }
    }

    fn is_too_early(&self, stamp: Stamp) -> bool {
        self.course.is_some_and(|course| stamp < course.first.plus(-self.lead()))
    }

    /// Whether the messages that came after a held one bear it out.
    fn is_followed(&self, index: usize) -> bool {
        let own = &self.held[index];
        let mut later =
            Vec::from_iter(self.held[index..].iter().map(|it| (it.item.stamp, it.receipt)));
        later.dedup_by_key(|one| one.0);
        let follows = |&(stamp, receipt): &(Stamp, Stamp)| {
            let longest = receipt.seconds_since(own.receipt).abs() + FOLLOWS_WITHIN;
            stamp > own.item.stamp && stamp <= own.item.stamp.plus(longest)
        };
        later.iter().any(follows) || (later.len() > WITNESSES && later.is_sorted_by_key(|it| it.0))
    }
}

pub struct Sentry<M> {
    posts: Vec<Post<M>>,
    pub verdicts: Vec<Verdict<M>>,
}

impl<M> Sentry<M> {
    /// For each stream, whether its first message gets a start box.
    pub fn new(have_start: impl Iterator<Item = bool>) -> Self {
        let posts = have_start.map(|has_start| Post { has_start, course: None, held: Vec::new() });
        Self { posts: posts.collect(), verdicts: Vec::new() }
    }

    /// Takes a message that came when the node's clock read `clock`.
    pub fn admit(&mut self, item: Stamped<M>, clock: Stamp, now: Instant) {
        let stream = item.stream;
        self.posts[stream].held.push(Held { item, since: now, receipt: clock, overtaken: 0 });
        self.review(stream, clock, now);
    }

    /// Ends the wait of the messages whose time has come.
    pub fn tick(&mut self, clock: Stamp, now: Instant) {
        (0..self.posts.len()).for_each(|stream| self.review(stream, clock, now));
    }

    /// Decides on all that waits, since nothing more will come.
    pub fn finish(&mut self, clock: Stamp) {
        for stream in 0..self.posts.len() {
            while let Some(first) = self.posts[stream].held.first() {
                let stamp = first.item.stamp;
                let is_sound = first.overtaken == 0 && !self.posts[stream].is_too_early(stamp);
                self.settle(stream, 0, is_sound && self.is_credible(stamp, clock));
            }
        }
    }

    /// The clock has jumped back, so what waits may be of either lap. The laps sort that out.
    pub fn begin_lap(&mut self) {
        for post in &mut self.posts {
            self.verdicts.extend(post.held.drain(..).map(|held| Verdict::Use(held.item)));
            post.course = None;
        }
    }

    fn review(&mut self, stream: usize, clock: Stamp, now: Instant) {
        // Each verdict moves the stream on, and so bears on the others.
        while let Some((index, is_used)) = (0..self.posts[stream].held.len())
            .find_map(|index| Some((index, self.judge(stream, index, clock, now)?)))
        {
            self.settle(stream, index, is_used);
        }
    }

    /// Whether to use a held message. `None` while that is not known.
    fn judge(&self, stream: usize, index: usize, clock: Stamp, now: Instant) -> Option<bool> {
        let post = &self.posts[stream];
        let Held { item: Stamped { stamp, .. }, since, overtaken, .. } = post.held[index];
        let has_waited = now >= since + PATIENCE;
        if post.held.len() > MOST_HELD {
            return Some(false);
        }
        let Some(course) = post.course else {
            let lead = post.lead().min(NEARBY);
            let is_at =
                |present: Stamp| (present.plus(-lead)..=present.plus(JITTER)).contains(&stamp);
            let is_sound = self.presents(clock).chain([clock]).any(is_at)
                || post.is_followed(index)
                || (has_waited && self.is_credible(stamp, clock));
            return is_sound.then_some(true);
        };
        if post.is_too_early(stamp) {
            // Any stream but the one that holds a start may go back to another time base.
            let has_moved = !post.has_start && overtaken == 0 && post.is_followed(index);
            return (has_moved || has_waited).then_some(has_moved);
        }
        let is_far = stamp > course.newest.plus(SHORT_LEAP + INTERVALS * course.interval);
        if overtaken > if is_far { 1 } else { MOST_OVERTAKEN } {
            return Some(false);
        }
        let is_agreed = clock.seconds_since(course.present(clock)).abs() < NEARBY;
        let has_come = stamp <= course.newest.plus(INTERVALS * course.interval + JITTER)
            || self
                .presents(clock)
                .chain(is_agreed.then_some(clock))
                .any(|it| stamp <= it.plus(JITTER));
        // With no clock to go by, a stream that falls silent after a short leap has made it.
        let is_last = !is_agreed && has_waited && overtaken == 0 && self.is_credible(stamp, clock);
        (has_come || is_last || post.is_followed(index)).then_some(!is_far || overtaken == 0)
    }

    fn presents(&self, clock: Stamp) -> impl Iterator<Item = Stamp> {
        self.posts.iter().filter_map(move |post| Some(post.course?.present(clock)))
    }

    /// Whether a stamp that nothing bears out is at least not absurd.
    fn is_credible(&self, stamp: Stamp, clock: Stamp) -> bool {
        match self.presents(clock).max() {
            Some(present) => (present.plus(-BEFORE_OTHERS)..present.plus(NEARBY)).contains(&stamp),
            None if clock == Stamp(0) => true,
            None => stamp < clock.plus(NEARBY) && (stamp >= CLOCK_IS_SET || clock < CLOCK_IS_SET),
        }
    }

    fn settle(&mut self, stream: usize, index: usize, is_used: bool) {
        let post = &mut self.posts[stream];
        let Held { item, receipt, .. } = post.held.remove(index);
        if !is_used {
            return self
                .verdicts
                .push(Verdict::Drop(item, post.course.map(|course| course.newest)));
        }
        let stamp = item.stamp;
        let begun = Course { first: stamp, newest: stamp, receipt, interval: 0.0 };
        let mut course = post.course.filter(|_| !post.is_too_early(stamp)).unwrap_or(begun);
        if stamp > course.newest {
            // A gap must not open the door to a leap as long.
            let interval = stamp.seconds_since(course.newest);
            let usual = Some(course.interval).filter(|&usual| usual > 0.0);
            let interval = usual.map_or(interval, |usual| interval.clamp(usual / 2.0, usual * 1.5));
            course = Course { newest: stamp, receipt, interval, ..course };
        }
        post.course = Some(course);
        post.held[..index].iter_mut().for_each(|passed| passed.overtaken += 1);
        self.verdicts.push(Verdict::Use(item));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: f64 = 1.7e9;

    /// The stamps that are used and those that are dropped, when a message comes every `pace`
    /// seconds of a clock that starts at `clock`.
    fn sorted(stamps: &[f64], clock: f64, pace: f64) -> [Vec<f64>; 2] {
        let (mut sentry, start) = (Sentry::new([true].into_iter()), Instant::now());
        let at = |count: usize| pace * count as f64;
        for (count, &message) in stamps.iter().enumerate() {
            let item = Stamped { stream: 0, stamp: Stamp::from_seconds(message), message };
            let now = start + Duration::from_secs_f64(at(count));
            sentry.admit(item, Stamp::from_seconds(clock + at(count)), now);
        }
        sentry.finish(Stamp::from_seconds(clock + at(stamps.len())));
        let mut lists = [Vec::new(), Vec::new()];
        for verdict in sentry.verdicts {
            match verdict {
                Verdict::Use(item) => lists[0].push(item.message),
                Verdict::Drop(item, _) => lists[1].push(item.message),
            }
        }
        lists
    }

    #[test]
    fn one_wild_stamp_anywhere_costs_that_message_alone_whatever_the_clock() {
        let good = Vec::from_iter((0..30).map(|tenths| NOW + f64::from(tenths) / 10.0));
        for (clock, pace) in [(NOW, 0.1), (NOW + 1e8, 0.1), (NOW + 1e8, 0.0), (7.0, 0.1)] {
            for wild in [12.0, NOW - 1e6, NOW + 100.0, NOW + 1e4, NOW + 4e8] {
                for place in 0..=good.len() {
                    let mut stamps = good.clone();
                    stamps.insert(place, wild);
                    let found = sorted(&stamps, clock, pace);
                    assert_eq!(found, [good.clone(), vec![wild]], "{clock} {pace} {wild} {place}");
                }
            }
        }
    }

    #[test]
    fn gaps_late_rows_and_slow_streams_all_pass() {
        let streams: [&[f64]; 3] = [
            &[0.0, 0.1, 0.2, 50.0, 50.1, 9000.0, 9000.1],
            &[0.0, 0.1, 0.2, 0.6, 0.3, 0.4, 0.5, 0.7, 0.65],
            &[0.0, 100.0, 200.0, 300.0, 400.0, 500.0],
        ];
        for stream in streams {
            let [mut used, dropped] =
                sorted(&Vec::from_iter(stream.iter().map(|t| NOW + t)), 2e9, 0.0);
            used.dedup();
            assert_eq!((used.len(), dropped), (stream.len(), vec![]), "{stream:?}");
        }
    }

    #[test]
    fn a_message_on_time_never_waits() {
        let (mut sentry, now) = (Sentry::new([true, false].into_iter()), Instant::now());
        for (stream, seconds, delay) in
            [(0, 0.0, 0.01), (1, 0.0, 3.0), (0, 40.0, 0.2), (1, 50.0, 0.0)]
        {
            let stamp = Stamp::from_seconds(NOW + seconds);
            sentry.admit(Stamped { stream, stamp, message: () }, stamp.plus(delay), now);
            assert!(matches!(sentry.verdicts.pop(), Some(Verdict::Use(_))), "{seconds}");
        }
    }
}
