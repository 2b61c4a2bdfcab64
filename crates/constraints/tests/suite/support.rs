//! Random boxes, and a brute force that shares no code with the contractors.

use enclosure::{Interval, IntervalBox};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Random = ChaCha8Rng;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn boxed<const D: usize>(bounds: [[f64; 2]; D]) -> IntervalBox {
    IntervalBox::from_bounds(&bounds)
}

/// A box with whole ends from 0 to `size`, so that many touch or are flat; a few ends are infinite.
pub fn lattice_box(random: &mut Random, dimension: usize, size: i32) -> IntervalBox {
    let mut axis = || {
        let [a, b] = [0; 2].map(|_| f64::from(random.random_range(0..=size)));
        let lo = if random.random_bool(0.05) { f64::NEG_INFINITY } else { a.min(b) };
        Interval::new(lo, if random.random_bool(0.05) { f64::INFINITY } else { a.max(b) })
    };
    (0..dimension).map(|_| axis()).collect()
}

/// A box around `point` that reaches up to `reach` each way.
pub fn box_around(random: &mut Random, point: &[f64], reach: f64) -> IntervalBox {
    let mut slack = || random.random_range(0.0..=reach);
    point.iter().map(|&x| Interval::new(x - slack(), x + slack())).collect()
}

pub fn point_in_cube(random: &mut Random, dimension: usize, side: f64) -> Vec<f64> {
    (0..dimension).map(|_| random.random_range(0.0..side)).collect()
}

/// One point of each elementary piece of a lattice box: its whole and half coordinates.
pub fn lattice_points(domain: &IntervalBox, size: i32) -> Vec<Vec<f64>> {
    domain.iter().fold(vec![Vec::new()], |points, axis| {
        let values = (-1..=2 * size + 1).map(|n| f64::from(n) / 2.0).filter(|&x| axis.contains(x));
        values.flat_map(|x| points.iter().map(move |p| [p.as_slice(), &[x]].concat())).collect()
    })
}

/// The closure of the piece that a point of [`lattice_points`] stands for.
pub fn piece_around(point: &[f64], size: i32) -> IntervalBox {
    let axis = |&x: &f64| {
        let lo = if x < 0.0 { f64::NEG_INFINITY } else { x.floor() };
        Interval::new(lo, if x > f64::from(size) { f64::INFINITY } else { x.ceil() })
    };
    point.iter().map(axis).collect()
}

/// Calls `visit` with every tuple of indices below `sizes`.
pub fn for_each_tuple(sizes: &[usize], mut visit: impl FnMut(&[usize])) {
    let mut tuple = vec![0; sizes.len()];
    while !sizes.contains(&0) {
        visit(&tuple);
        let Some(turning) = (0..sizes.len()).find(|&at| tuple[at] + 1 < sizes[at]) else { return };
        tuple[turning] += 1;
        tuple[..turning].fill(0);
    }
}

/// Grows the hull of each variable by one more solution.
pub fn add_solution(hulls: &mut Option<Vec<IntervalBox>>, solution: Vec<IntervalBox>) {
    *hulls = Some(match hulls.take() {
        Some(old) => old.iter().zip(&solution).map(|(a, b)| a.hull(b)).collect(),
        None => solution,
    });
}

/// Insists that a contraction is sound, reports its change truly, and is exact if it says so.
#[track_caller]
pub fn check(
    contractor: &impl constraints::Contractor,
    domains: &[IntervalBox],
    steps: u64,
    exact: &Option<Vec<IntervalBox>>,
) -> constraints::Outcome {
    let mut result = domains.to_vec();
    let outcome = contractor.contract(&mut result, &mut constraints::Budget::new(steps));
    let case = || format!("from {domains:?}\n{outcome:?} {result:?}\nexact {exact:?}");
    if outcome.is_empty() {
        assert!(exact.is_none(), "lost every solution: {}", case());
        return outcome;
    }
    let inside =
        |a: &[IntervalBox], b: &[IntervalBox]| a.iter().zip(b).all(|(a, b)| a.is_subset(b));
    assert!(inside(&result, domains) && !result.iter().any(IntervalBox::is_empty), "{}", case());
    assert!(exact.as_ref().is_none_or(|exact| inside(exact, &result)), "unsound: {}", case());
    assert_eq!(outcome.is_narrowed(), result != domains, "{}", case());
    assert!(!outcome.is_tight() || exact.as_ref() == Some(&result), "not tight: {}", case());
    outcome
}
