//! How nvector and among grow with their input. Every run also checks that the truth is kept.

use std::time::Instant;

use constraints::among::{self, Among};
use constraints::nvector::{Method, NVector};
use constraints::{Budget, Outcome};
use enclosure::{Interval, IntervalBox};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Points at least 2 m apart, one in each square of a 4 m grid.
fn scattered(random: &mut ChaCha8Rng, count: usize) -> Vec<[f64; 2]> {
    let side = (count as f64).sqrt().ceil() as usize;
    let place =
        |n: usize| [n % side, n / side].map(|at| 4.0 * at as f64 + random.random_range(0.0..2.0));
    (0..count).map(place).collect()
}

/// A box of a given width, anywhere around a point.
fn box_around(random: &mut ChaCha8Rng, point: [f64; 2], width: f64) -> IntervalBox {
    let side = |x: f64| {
        let share: f64 = random.random();
        Interval::new(x - share * width, x + (1.0 - share) * width)
    };
    point.map(side).into_iter().collect()
}

/// Boxes from 0.2 m to 20 m wide, evenly on a logarithmic scale; one in a hundred is unbounded.
fn time_nvector(detections: usize, landmarks: usize) {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let places = scattered(random, landmarks);
    let truth: Vec<usize> = (0..detections).map(|_| random.random_range(0..landmarks)).collect();
    let sight = |&landmark: &usize| match random.random_range(0.0..1.0) {
        ..0.01 => IntervalBox::entire(2),
        size => box_around(random, places[landmark], 0.2 * 100f64.powf(size)),
    };
    let seen: Vec<IntervalBox> = truth.iter().map(sight).collect();
    let (count, separation) = (NVector::at_most(landmarks), Some(2.0));
    for (name, constraint) in [
        ("at_most, per axis", NVector { method: Method::PerAxis, ..count }),
        ("at_most, graph", NVector { method: Method::Graph, ..count }),
        ("at_most, exact", count),
        ("min_separation", NVector { min_separation: separation, ..NVector::default() }),
        ("both", NVector { min_separation: separation, ..count }),
    ] {
        let (mut boxes, start) = (seen.clone(), Instant::now());
        let matches = constraint.identify(&mut boxes, &mut Budget::default());
        let time = start.elapsed().as_secs_f64() * 1e3;
        assert!(
            boxes.iter().zip(&truth).all(|(domain, &landmark)| domain.contains(&places[landmark]))
        );
        assert!(
            matches.class_of.iter().zip(&truth).all(|(&class, &landmark)| truth[class] == landmark)
        );
        let matched = 100.0 * matches.kernel_of.iter().flatten().count() as f64 / detections as f64;
        let (kernels, tight) = (matches.kernels.len(), matches.outcome.is_tight());
        println!(
            "{detections:>10} {landmarks:>9}  {name:<18}{kernels:>8}{matched:>8.1} %{tight:>7}{time:>9.1} ms"
        );
    }
}

/// One instant of a mission: each beacon feels the explorers within 0.5 m.
fn time_among(explorers: usize, beacons: usize, width: f64) {
    const INSTANTS: usize = 500;
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    let places = scattered(random, beacons);
    let side = 4.0 * (beacons as f64).sqrt();
    let (mut seconds, mut narrowed, mut tight) = (0.0, 0, 0);
    for _ in 0..INSTANTS {
        let truth: Vec<_> =
            (0..explorers).map(|_| [0; 2].map(|_| random.random_range(0.0..side))).collect();
        let reading = |place: &[f64; 2]| {
            let zone: IntervalBox =
                place.iter().map(|&x| Interval::point(x).inflate(0.5)).collect();
            if truth.iter().any(|point| zone.contains(point)) {
                Among::some(zone)
            } else {
                Among::none(zone)
            }
        };
        let constraints: Vec<Among> = places.iter().map(reading).collect();
        let mut boxes: Vec<_> =
            truth.iter().map(|&point| box_around(random, point, width)).collect();
        let start = Instant::now();
        let outcome: Outcome = among::contract(&constraints, &mut boxes, &mut Budget::new(20_000));
        seconds += start.elapsed().as_secs_f64();
        assert!(boxes.iter().zip(&truth).all(|(domain, point)| domain.contains(point)));
        narrowed += usize::from(outcome.is_narrowed());
        tight += usize::from(outcome.is_tight());
    }
    let [narrowed, tight] = [narrowed, tight].map(|count| 100 * count / INSTANTS);
    let time = seconds * 1e6 / INSTANTS as f64;
    println!("{explorers:>9} {beacons:>7} {width:>7.1} m{narrowed:>8} %{tight:>5} %{time:>9.1} µs");
}

fn main() {
    println!("detections landmarks  nvector            kernels   matched  tight        time");
    for (detections, landmarks) in [(1_000, 10), (10_000, 100), (100_000, 1_000)] {
        time_nvector(detections, landmarks);
    }
    println!("\nexplorers beacons     boxes  narrowed  tight    per call (among, 20,000 steps)");
    for (explorers, beacons) in [(3, 16), (12, 64), (100, 400)] {
        [0.05, 1.0, 6.0].into_iter().for_each(|width| time_among(explorers, beacons, width));
    }
}
