use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::IntervalBox;

const DEPTH: u32 = 3;
const STEPS: u32 = 1 << DEPTH;

fn cube(axes: usize, depth: u32) -> Grid {
    Grid::new((0..axes).map(|_| Interval::new(-1.0, 1.0)).collect(), depth)
}

fn ball(centre: Vec<f64>, radius: f64) -> impl Fn(&[Interval]) -> Span {
    let centre: IntervalBox = centre.into_iter().map(Interval::point).collect();
    move |cell| Span::of(centre.distance(&cell.into()), Interval::new(0.0, radius))
}

fn random_ball(axes: usize, rng: &mut ChaCha8Rng) -> impl Fn(&[Interval]) -> Span + use<> {
    ball((0..axes).map(|_| rng.random_range(-1.0..1.0)).collect(), rng.random_range(0.1..1.0))
}

fn random_tree(axes: usize, rng: &mut ChaCha8Rng) -> Tree {
    let mut tree = Tree::build(cube(axes, DEPTH), random_ball(axes, rng));
    tree.add(random_ball(axes, rng));
    tree
}

fn pairs() -> impl Iterator<Item = [u32; 2]> {
    (0..STEPS * STEPS).map(|index| [index % STEPS, index / STEPS])
}

#[test]
fn white_holds_only_members_and_black_holds_none() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for axes in 1..=4 {
        let tree = Tree::build(cube(axes, 4), ball(vec![0.1; axes], 0.8));
        for _ in 0..2000 {
            let point: Vec<f64> = (0..axes).map(|_| rng.random_range(-1.0..1.0)).collect();
            let member = point.iter().map(|x| (x - 0.1).powi(2)).sum::<f64>() <= 0.64;
            let window: IntervalBox = point.into_iter().map(Interval::point).collect();
            let colour = tree.span_over(&window, Colour::Grey).colour();
            assert_ne!(colour, if member { Colour::Black } else { Colour::White });
        }
    }
}

#[test]
fn a_set_thinner_than_a_cell_stays_grey() {
    let tree = Tree::build(cube(2, 4), ball(vec![0.3, 0.3], 1e-9));
    assert_eq!(tree.volume(Colour::White), 0.0);
    assert!(tree.hull_within(&IntervalBox::entire(2)).unwrap().contains(&[0.3, 0.3]));
}

#[test]
fn set_operations_act_on_each_smallest_cell() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..100 {
        let (a, test) = (random_tree(2, &mut rng), random_ball(2, &mut rng));
        let b = Tree::build(cube(2, DEPTH), &test);
        let (both, either, rest) = (a.intersection(&b), a.union(&b), a.complement());
        for at in pairs() {
            assert_eq!(both.colour_at(&at), a.colour_at(&at).max(b.colour_at(&at)));
            assert_eq!(either.colour_at(&at), a.colour_at(&at).min(b.colour_at(&at)));
            assert_eq!(rest.colour_at(&at), a.colour_at(&at).opposite());
        }
        let (mut grown, mut cut) = (a.clone(), a);
        grown.add(&test);
        cut.retain(&test);
        assert_eq!((grown, cut), (either, both));
    }
}

#[test]
fn projection_and_composition_equal_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..100 {
        let [a, b, solid] = [2, 2, 3].map(|axes| random_tree(axes, &mut rng));
        let (composed, shadow) = (a.compose(&b, 1), solid.project(&[2, 0]));
        for [i, j] in pairs() {
            let through = (0..STEPS).map(|k| a.colour_at(&[i, k]).max(b.colour_at(&[k, j])));
            assert_eq!(Some(composed.colour_at(&[i, j])), through.min());
            let above = (0..STEPS).map(|k| solid.colour_at(&[j, k, i]));
            assert_eq!(Some(shadow.colour_at(&[i, j])), above.min());
        }
    }
}

#[test]
fn gaps_are_found_exactly_where_brute_force_finds_them() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut gaps = 0;
    for _ in 0..300 {
        let tree = random_tree(2, &mut rng);
        for limit in [Colour::White, Colour::Grey] {
            let inside = |x, y| tree.colour_at(&[x, y]) <= limit;
            let is_gap = |[x, y]: [u32; 2]| {
                !inside(x, y) && (0..x).any(|x| inside(x, y)) && (x..STEPS).any(|x| inside(x, y))
            };
            match tree.gap_along(0, limit) {
                Some(x) => assert!((0..STEPS).any(|y| is_gap([x, y]))),
                None => assert!(!pairs().any(is_gap)),
            }
            gaps += usize::from(!tree.is_axis_convex(limit));
        }
    }
    assert!(gaps > 20);
}

#[test]
fn cells_tile_awkward_domains() {
    for side in [[0.1, 0.7], [5e6, 5e6 + 1e-8], [-1e308, 1e308], [2.0, 2.0]] {
        let grid = Grid::new(IntervalBox::from_bounds(&[side]), 6);
        assert_eq!([grid.edge(0, 0), grid.edge(0, 64)], side);
        assert!((0..64).all(|step| grid.edge(0, step) <= grid.edge(0, step + 1)));
    }
}
