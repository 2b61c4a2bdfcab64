//! One point with many ranges, as a bounded union of boxes.
//!
//! One range leaves a ring, two leave a pair of patches, and three leave one. A single box holds
//! the whole ring's inside until the very end; pieces follow the ring from the start.

use enclosure::{Interval, IntervalBox};

use super::pieces::{codd, insert_disjoint};
use super::{MOST_PASSES, STEPS_PER_PROJECTION, shell};
use crate::progress::{hull_of, rounding_noise, shrank_much};
use crate::{Budget, Cause, Outcome};

/// Cuts tried per piece allowed. Many cuts lose one half at once, and so cost no piece.
const CUTS_PER_PIECE: usize = 4;
/// Touching pieces that fill this share of their hull are replaced by it.
const WELL_FILLED: f64 = 0.5;

/// The point is at one of `distances` from some point of `anchor`.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    /// Holds the place that the range was measured from.
    pub anchor: IntervalBox,
    /// Holds the range.
    pub distances: Interval,
}

/// Replaces `pieces` with at most `most_pieces` boxes that hold all their points that fit the ranges.
///
/// Pieces are cut by [`codd`] and then in halves; those that nearly fill a box are joined again.
/// Joining may take in points that were in no piece, but none outside their hull. The outcome is
/// `Unchanged`, with the pieces as they were, when nothing worth another round was gained. Each piece
/// meets each range once even with no budget. When nothing fits, the pieces are left as they were,
/// and the cause is [`Cause::NoPlace`].
///
/// ```
/// use constraints::Budget;
/// use constraints::distance::{Range, contract_union};
/// use enclosure::{Interval, IntervalBox};
///
/// let from = |x, y, range: f64| Range {
///     anchor: IntervalBox::from_bounds(&[[x, x], [y, y]]),
///     distances: Interval::point(range).inflate(0.1),
/// };
/// let ranges = [from(0.0, 0.0, 5.0), from(6.0, 0.0, 5.0), from(3.0, 9.0, 5.0)];
/// let mut pieces = vec![IntervalBox::entire(2)];
/// let counts = [1, 2, 3].map(|heard| {
///     contract_union(&mut pieces, &ranges[..heard], 16, &mut Budget::default());
///     pieces.len()
/// });
/// assert_eq!(counts, [16, 2, 1]);
/// assert!(pieces[0].contains(&[3.0, 4.0]) && pieces[0].width() < 0.4);
/// ```
pub fn contract_union(
    pieces: &mut Vec<IntervalBox>,
    ranges: &[Range],
    most_pieces: usize,
    budget: &mut Budget,
) -> Outcome {
    let most_pieces = most_pieces.max(1);
    let mut kept: Vec<Piece> =
        pieces.iter().filter_map(|piece| Piece::fitted(piece.clone(), ranges, budget)).collect();
    // With few pieces allowed, cutting finer for a moment still tightens them.
    refine(&mut kept, ranges, most_pieces.max(8), budget);
    let mut kept = join_filled(kept.into_iter().map(|piece| piece.bounds).collect());
    join_nearest(&mut kept, most_pieces);
    let Some((before, after)) = hull_of(&*pieces).zip(hull_of(&kept)) else {
        return Outcome::Empty(Cause::NoPlace { variable: 0 });
    };
    let gained = shrank_much(&before, &after) || volume(&kept) < 0.95 * volume(pieces);
    if gained || pieces.len() > most_pieces {
        *pieces = kept;
    }
    Outcome::new(gained, false)
}

struct Piece {
    bounds: IntervalBox,
    /// A range that some of its points break, so that cutting it can gain something.
    cut_by: Option<usize>,
}

impl Piece {
    /// Contracts a box under every range.
    fn fitted(mut bounds: IntervalBox, ranges: &[Range], budget: &mut Budget) -> Option<Self> {
        let mut cut_by = None;
        for _ in 0..MOST_PASSES {
            let before = bounds.clone();
            cut_by = None;
            for (index, range) in ranges.iter().enumerate() {
                if !range.allows_all(&bounds) {
                    cut_by = Some(index);
                    shell::contract(&mut bounds, &range.anchor, range.distances).then_some(())?;
                }
            }
            if !budget.spend(STEPS_PER_PROJECTION * ranges.len()) || !shrank_much(&before, &bounds)
            {
                break;
            }
        }
        (!bounds.is_empty()).then_some(Self { bounds, cut_by })
    }

    fn can_be_cut(&self) -> bool {
        let wide = self.bounds.width() > rounding_noise(&self.bounds);
        self.cut_by.is_some() && self.bounds.is_bounded() && wide
    }

    /// CODD's pieces if they fit in `room` and do not overlap much, or else two halves.
    fn parts(&self, ranges: &[Range], room: usize) -> Vec<IntervalBox> {
        let range = self.cut_by.map(|index| &ranges[index]);
        let monotone = range.map_or(Vec::new(), |r| codd(&self.bounds, &r.anchor, r.distances));
        let whole = std::slice::from_ref(&self.bounds);
        if (2..=room).contains(&monotone.len()) && volume(&monotone) < volume(whole) {
            return monotone;
        }
        let width = self.bounds.width();
        let axis = self.bounds.iter().position(|side| side.width() == width).unwrap_or(0);
        let (side, mut halves) = (self.bounds[axis], vec![self.bounds.clone(); 2]);
        halves[0][axis] = Interval::new(side.lo(), side.mid());
        halves[1][axis] = Interval::new(side.mid(), side.hi());
        halves
    }
}

impl Range {
    /// Whether every point of `bounds` seems to fit. A wrong yes only costs a contraction.
    fn allows_all(&self, bounds: &IntervalBox) -> bool {
        let (mut most_near, mut least_far) = (0.0, 0.0);
        for (x, a) in bounds.iter().zip(self.anchor.iter()) {
            most_near += (a.lo() - x.lo()).max(x.hi() - a.hi()).max(0.0).powi(2);
            least_far += (x.lo() - a.lo()).max(a.hi() - x.hi()).max(a.width() / 2.0).powi(2);
        }
        f64::sqrt(most_near) <= self.distances.hi() && f64::sqrt(least_far) >= self.distances.lo()
    }
}

/// Cuts the widest piece, again and again, while there is room.
fn refine(pieces: &mut Vec<Piece>, ranges: &[Range], most_pieces: usize, budget: &mut Budget) {
    for _ in 0..CUTS_PER_PIECE.saturating_mul(most_pieces) {
        let candidates = pieces.iter().enumerate().filter(|(_, piece)| piece.can_be_cut());
        let widest =
            candidates.max_by(|(_, a), (_, b)| a.bounds.width().total_cmp(&b.bounds.width()));
        let Some((widest, _)) = widest else { return };
        if pieces.len() >= most_pieces || !budget.spend(pieces.len()) {
            return;
        }
        let parts = pieces.swap_remove(widest).parts(ranges, most_pieces - pieces.len());
        pieces.extend(parts.into_iter().filter_map(|part| Piece::fitted(part, ranges, budget)));
    }
}

/// Replaces each group of touching pieces with its hull, if they fill it well.
fn join_filled(pieces: Vec<IntervalBox>) -> Vec<IntervalBox> {
    let mut hulls = Vec::new();
    pieces.iter().for_each(|piece| insert_disjoint(&mut hulls, piece.clone()));
    let group = |hull: IntervalBox| {
        let members: Vec<_> =
            pieces.iter().filter(|piece| piece.is_subset(&hull)).cloned().collect();
        let hull = vec![hull];
        if volume(&members) >= WELL_FILLED * volume(&hull) { hull } else { members }
    };
    hulls.into_iter().flat_map(group).collect()
}

/// Joins the two pieces with the smallest hull, until there are few enough.
fn join_nearest(pieces: &mut Vec<IntervalBox>, most_pieces: usize) {
    while pieces.len() > most_pieces {
        let size = |&(a, b): &(usize, usize)| {
            let sides = pieces[a].iter().zip(pieces[b].iter()).map(|(a, &b)| a.hull(b).width());
            sides.sum::<f64>().to_bits()
        };
        let pairs = (0..pieces.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let Some((a, b)) = pairs.min_by_key(size) else { return };
        pieces[a] = pieces[a].hull(&pieces[b]);
        pieces.swap_remove(b);
    }
}

/// The sum of the volumes. Flat sides count as very thin, so that flat boxes can be compared.
fn volume(pieces: &[IntervalBox]) -> f64 {
    let of =
        |piece: &IntervalBox| piece.iter().map(|side| side.width().max(1e-12)).product::<f64>();
    pieces.iter().map(of).sum()
}
