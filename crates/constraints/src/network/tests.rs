use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ternary::Ternary;
use super::*;

fn analyse(variables: &[(&str, [f64; 2])], texts: &[&str], settings: Settings) -> Analysis {
    let variables: Vec<(String, IntervalBox)> = variables
        .iter()
        .map(|&(name, side)| (name.into(), IntervalBox::from_bounds(&[side])))
        .collect();
    let mut system = System::new(&variables);
    texts.iter().for_each(|text| system.require(text).unwrap());
    system
        .analyse(&Vec::from_iter(variables.into_iter().map(|(_, domain)| domain)), settings)
        .unwrap()
}

fn unit_network(variables: usize, depth: u32) -> Network {
    Network::new(vec![IntervalBox::from_bounds(&[[0.0, 1.0]]); variables], depth)
}

/// A random slab `low <= weights · x <= low + width`, which is convex.
fn add_slab(network: &mut Network, scope: &[usize], rng: &mut ChaCha8Rng) {
    let weights: Vec<f64> = scope.iter().map(|_| rng.random_range(-1.0..1.0)).collect();
    let centre: f64 = weights.iter().map(|weight| weight * rng.random_range(0.0..1.0)).sum();
    let allowed = Interval::point(centre).inflate(rng.random_range(0.02..0.3));
    network.constrain(scope, |cell| {
        let sum = cell.iter().zip(&weights).fold(Interval::ZERO, |sum, (&x, &w)| sum + x * w);
        Span::of(sum, allowed)
    });
}

/// Every assignment of cells that agrees with all relations.
fn brute_force(network: &Network, limit: Colour) -> Vec<Vec<u32>> {
    let (side, count) = (1u32 << network.depth, network.domains.len() as u32);
    let all = (0..side.pow(count))
        .map(|index| Vec::from_iter((0..count).map(|v| index / side.pow(v) % side)));
    let agrees = |steps: &Vec<u32>| {
        (network.relations.iter()).all(|(scope, tree)| {
            tree.colour_at(&Vec::from_iter(scope.iter().map(|&v| steps[v]))) <= limit
        })
    };
    all.filter(agrees).collect()
}

/// Whether each cell left to each variable is part of a solution.
fn is_minimal(network: &Network, solutions: &[Vec<u32>]) -> bool {
    (0..network.domains.len()).all(|v| {
        (0..1 << network.depth).all(|step| {
            let kept = network.relation(&[v]).unwrap().colour_at(&[step]) <= Colour::Grey;
            kept == solutions.iter().any(|solution| solution[v] == step)
        })
    })
}

#[test]
fn figure_1a_is_convex_and_needs_no_backtracking() {
    let found = analyse(
        &[("x", [0.0, 10.0]), ("y", [0.0, 10.0])],
        &["(x - 5)^2 < y < 4 - (x - 6)^2"],
        Settings::default(),
    );
    let exact = Interval::point(5.5).inflate(7f64.sqrt() / 2.0);
    let x = found.domains.unwrap()[0][0];
    assert!(exact.is_subset(x) && x.is_subset(exact.inflate(0.05)), "{x:?}");
    assert!(found.convex && found.complete && found.witness.is_some());
    assert_eq!((found.parts.len(), found.backtracks), (1, 0));
}

#[test]
fn figure_1b_splits_on_both_sides_of_the_pole() {
    let texts = ["y > 1 / (x - 5)^2", "y < 4 - (x - 6)^2"];
    let found = analyse(&[("x", [0.0, 10.0]), ("y", [0.0, 10.0])], &texts, Settings::default());
    // Left of the pole the curves come within 0.9 of each other but do not meet.
    assert!(found.domains.unwrap()[0][0].lo() > 5.0);
    let texts = ["y > 1 / (x - 5)^2", "y < 8 - (x - 6)^2"];
    let found = analyse(&[("x", [0.0, 10.0]), ("y", [0.0, 10.0])], &texts, Settings::default());
    assert!(!found.convex && found.complete);
    let sides: Vec<bool> = found.parts.iter().map(|part| part[0][0].lo() > 5.0).collect();
    assert_eq!(sides, [false, true]);
}

#[test]
fn path_consistency_refutes_what_domains_alone_cannot() {
    let variables = ["a", "b", "c"].map(|name| (name, [0.0, 1.0]));
    let texts = ["abs(a - b) > 0.6", "abs(b - c) > 0.6", "abs(a - c) > 0.6"];
    assert_eq!(analyse(&variables, &texts, Settings::default()).domains, None);
}

#[test]
fn convex_path_consistent_networks_are_minimal_and_backtrack_free() {
    let (mut rng, mut convex) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..150 {
        let mut network = unit_network(4, 3);
        for scope in [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]] {
            add_slab(&mut network, &scope, &mut rng);
        }
        let before = [Colour::White, Colour::Grey].map(|limit| brute_force(&network, limit));
        assert!(network.make_path_consistent(&mut Work(u64::MAX)));
        assert_eq!(before, [Colour::White, Colour::Grey].map(|limit| brute_force(&network, limit)));
        if !network.is_empty() && network.is_convex(Colour::Grey) {
            convex += 1;
            assert!(is_minimal(&network, &before[1]));
            // Refusing every solution makes the search visit them all: none ends in a dead end.
            let all = network.instantiate(Colour::Grey, &mut Work(u64::MAX), |_| false);
            assert_eq!(all.backtracks, 0);
        }
    }
    assert!(convex > 30, "{convex}");
}

#[test]
fn strong_consistency_makes_ternary_networks_backtrack_free() {
    let (mut rng, mut solvable) = (ChaCha8Rng::seed_from_u64(2), 0);
    let sharing_two: &[[usize; 3]] = &[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]];
    let sharing_one: &[[usize; 3]] = &[[0, 1, 4], [2, 3, 4], [0, 2, 3], [1, 2, 4]];
    for (degree, scopes) in [(4, sharing_two), (5, sharing_one)].repeat(25) {
        let mut network = unit_network(degree, if degree == 4 { 3 } else { 2 });
        scopes.iter().for_each(|scope| add_slab(&mut network, scope, &mut rng));
        let solutions = brute_force(&network, Colour::Grey);
        assert!(network.make_consistent(degree, &mut Work(u64::MAX)));
        assert_eq!(network.is_empty(), solutions.is_empty());
        if !solutions.is_empty() {
            solvable += 1;
            assert!(is_minimal(&network, &solutions));
            assert_eq!(
                network.instantiate(Colour::Grey, &mut Work(u64::MAX), |_| false).backtracks,
                0
            );
        }
    }
    assert!(solvable > 15, "{solvable}");
}

#[test]
fn splitting_gives_convex_parts_that_share_out_the_solutions() {
    let mut network = unit_network(3, 4);
    for scope in [[0, 1], [1, 2]] {
        network.constrain(&scope, |c| {
            Span::of((c[0] - 0.5).sqr() + (c[1] - 0.5).sqr(), Interval::new(0.1, 0.2))
        });
    }
    let mut work = Work(u64::MAX);
    network.make_path_consistent(&mut work);
    assert!(!network.is_convex(Colour::Grey));
    let splitting = network.split(3, 1000, &mut work);
    assert!(splitting.complete && splitting.parts.iter().all(|part| part.is_convex(Colour::Grey)));
    let shared: usize =
        splitting.parts.iter().map(|part| brute_force(part, Colour::Grey).len()).sum();
    assert_eq!(shared, brute_force(&network, Colour::Grey).len());
    assert!(!network.split(3, 2, &mut work).complete);
}

#[test]
fn the_papers_five_variables_reduce_to_three_ternary_constraints() {
    let names = ["x", "y", "z", "t", "u"];
    let text = "(x - y)^2 + (z + t) / u > 2";
    let ternary =
        Ternary::of(&parse::parse(text, &names.map(|name| (name.to_owned(), 1))).unwrap(), 5);
    let arities =
        ternary.inequalities.iter().map(|inequality| inequality.expression.variables().len());
    assert_eq!(Vec::from_iter(arities), [3, 3, 3]);
    for consistency in [4, 5] {
        let variables = names.map(|name| (name, if name == "u" { [1.0, 9.0] } else { [0.0, 1.0] }));
        let found = analyse(
            &variables,
            &[text],
            Settings { depth: Some(3), consistency: Some(consistency) },
        );
        let u = found.domains.unwrap()[4][0];
        assert!(u.contains(1.999) && u.hi() < 3.0 && found.witness.is_some(), "{u:?}");
    }
}

#[test]
fn planted_solutions_survive() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..12 {
        let [a, b, c, d]: [f64; 4] = std::array::from_fn(|_| rng.random_range(0.1..2.0));
        let facts = [
            ("a * b - c / d", a * b - c / d),
            ("sin(3 * a) + sqrt(c)", (3.0 * a).sin() + c.sqrt()),
            ("b^1.5 - ln(d) * exp(-b)", b.powf(1.5) - d.ln() * (-b).exp()),
            ("max(a, d)^-2 + cos(pi * a)", a.max(d).powi(-2) + (std::f64::consts::PI * a).cos()),
        ];
        let texts =
            facts.map(|(text, value)| format!("{} <= {text} <= {}", value - 1e-9, value + 0.1));
        let variables = ["a", "b", "c", "d"].map(|name| (name, [0.1, 2.0]));
        let settings = Settings { depth: Some(3), consistency: None };
        let found = analyse(&variables, &texts.each_ref().map(String::as_str), settings);
        let holds = |part: &Vec<IntervalBox>| {
            part.iter().zip([a, b, c, d]).all(|(side, x)| side.contains(&[x]))
        };
        assert!(found.parts.iter().any(holds), "{texts:?}");
    }
}

#[test]
fn a_point_without_a_value_is_no_solution() {
    let found = analyse(&[("x", [-4.0, 1.0])], &["sqrt(x) < 5"], Settings::default());
    assert!(found.domains.unwrap()[0][0].lo() > -0.01 && found.witness.unwrap()[0][0].lo() >= 0.0);
}

#[test]
fn bad_text_is_refused_with_its_place_and_cause() {
    let mut system = System::new(&[("a".to_owned(), IntervalBox::entire(2))]);
    let deep = format!("{}1{} > 0", "(".repeat(100), ")".repeat(100));
    for (text, expected) in [
        ("a.x + b > 1", "character 7 of the inequality: `b` is not one of the variables"),
        ("a > 1", "name an axis of `a`"),
        ("a.z > 1", "name an axis of `a`"),
        ("2 a.x > 1", "expected an operator"),
        ("a[0] + 1", "expected a comparison"),
        ("tan(a.y) < 1", "`tan` is not a function"),
        ("(a.x < 1", "expected `)`"),
        ("a.x^(1 + 1) < 1", "whole exponent"),
        ("1.2.3 < a.x", "not a finite number"),
        (&deep, "nested"),
    ] {
        let message = system.require(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
    system.require("a.x ≥ -a.y ** 2").unwrap();
    let unbounded = system.analyse(&[IntervalBox::entire(2)], Settings::default());
    assert_eq!(unbounded, Err(Error::Unbounded("a".into())));
}
