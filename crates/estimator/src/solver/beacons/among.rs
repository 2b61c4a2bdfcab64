//! The readings of one instant as among constraints on the explorers' boxes.
//!
//! The law is Euclidean and the constraints are on boxes, so the outer box A+ goes around the
//! outer ball, grown by the beacon's own uncertainty, and the inner box A- fits inside the inner
//! ball, shrunk by it.

use constraints::among::{Among, Conjunction, Method};
use constraints::{Budget, Cause, Contractor, Outcome};
use enclosure::{Box3, Interval, IntervalBox};

use super::{Listening, Presence, Unexplained};
use crate::solver::Solver;
use crate::solver::sets::Region;
use crate::{BeaconMethod, Unit};

/// Enough for matching and a short search, and still only tens of microseconds.
const BUDGET: u64 = 3000;

impl Solver {
    pub(super) fn apply_among(
        &mut self,
        listenings: &[Listening],
        team: &mut [Presence],
    ) -> Result<(), Unexplained> {
        let axes = self.model.dimension.axes();
        let (slots, constraints): (Vec<usize>, Vec<Among>) = (listenings.iter())
            .flat_map(|listening| {
                let both =
                    [someone_near(listening, team, axes), nobody_near(listening, team, axes)];
                both.into_iter().flatten().map(|among| (listening.slot, among))
            })
            .unzip();
        let mut domains: Vec<IntervalBox> =
            team.iter().map(|presence| presence.bounds[..axes].into()).collect();
        let method = if self.options.beacons == BeaconMethod::SeparateAmong {
            Method::Separate
        } else {
            Method::default()
        };
        let conjunction = Conjunction { constraints: &constraints, method };
        let blamed = match conjunction.contract(&mut domains, &mut Budget::new(BUDGET)) {
            Outcome::Unchanged { .. } => return Ok(()),
            Outcome::Empty(Cause::TooFew { constraint } | Cause::TooMany { constraint }) => {
                constraint
            }
            Outcome::Narrowed { .. } if self.narrow_to(&domains, team) => return Ok(()),
            _ => conjunction.constraints.iter().position(|among| among.at_least > 0).unwrap_or(0),
        };
        let site = listenings
            .iter()
            .find(|one| one.slot == slots[blamed])
            .map_or(Box3::ENTIRE, |one| one.site);
        let nearest = team
            .iter()
            .min_by(|a, b| a.bounds.distance(&site).lo().total_cmp(&b.bounds.distance(&site).lo()));
        let region = &conjunction.constraints[blamed].region;
        let excess =
            nearest.map_or(0.0, |nearest| region.distance(&nearest.bounds[..axes].into()).lo());
        Err(Unexplained {
            slot: slots[blamed],
            suspect: nearest.and_then(|nearest| nearest.node),
            excess,
            unit: Unit::Metres,
        })
    }

    fn narrow_to(&mut self, domains: &[IntervalBox], team: &mut [Presence]) -> bool {
        domains.iter().zip(team).all(|(domain, presence)| {
            let mut bounds = presence.bounds;
            bounds[..domain.len()].copy_from_slice(domain);
            bounds == presence.bounds || {
                let allowed = Region::from_box(&(bounds - presence.shift));
                self.narrow_presence(presence, |region| region.meet(&allowed))
            }
        })
    }
}

/// At least one explorer is in A+.
fn someone_near(listening: &Listening, team: &[Presence], axes: usize) -> Option<Among> {
    let radius = Some(listening.reading.outer_radius).filter(|radius| radius.is_finite())?;
    let among = Among::some(listening.site.inflate(radius)[..axes].into());
    Some(match listening.carrier {
        Some(carrier) => {
            among.over((0..team.len()).filter(|&explorer| explorer != carrier).collect())
        }
        None => among,
    })
}

/// No explorer is in A-; `None` if that box is empty or far from them all.
fn nobody_near(listening: &Listening, team: &[Presence], axes: usize) -> Option<Among> {
    // The box is closed, and an explorer may be at the inner radius exactly.
    let half_side = (Interval::point(listening.reading.inner_radius)
        / Interval::point(axes as f64).sqrt())
    .lo();
    let inside = |site: &Interval| {
        Interval::new(
            (Interval::point(site.hi()) - half_side).hi(),
            (Interval::point(site.lo()) + half_side).lo(),
        )
    };
    let region: IntervalBox = listening.site[..axes].iter().map(inside).collect();
    let touches = |presence: &Presence| {
        region.iter().zip(presence.bounds.iter()).all(|(a, &b)| a.intersects(b))
    };
    if half_side <= 0.0 || !listening.site.is_bounded() || !team.iter().any(touches) {
        return None;
    }
    let among = Among::none(region);
    Some(match team.iter().any(|presence| presence.may_not_count) {
        true => {
            among.over((0..team.len()).filter(|&explorer| !team[explorer].may_not_count).collect())
        }
        false => among,
    })
}
