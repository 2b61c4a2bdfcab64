//! The command against trying every point, on small problems whose boxes often touch or are flat.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::{bounds, holds, json_of, run_on_text};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

fn random_problem(random: &mut ChaCha8Rng, dimension: usize, kinds: &[&str]) -> Value {
    let lattice_box = |random: &mut ChaCha8Rng| -> Vec<[usize; 2]> {
        let ends = |_| [0; 2].map(|_| random.random_range(0..=4 / dimension));
        (0..dimension).map(ends).map(|[a, b]| [a.min(b), a.max(b)]).collect()
    };
    let names = &NAMES[..random.random_range(2..=4)];
    let mut problem = json!({"version": 1, "variables": {}});
    names.iter().for_each(|name| problem["variables"][name] = json!(lattice_box(random)));
    let count = random.random_range(1..=3);
    let constraint = |index: usize| {
        let scope: Vec<_> = names.iter().filter(|_| random.random_bool(0.85)).collect();
        let [least, more] = [0; 2].map(|_| random.random_range(0..=1));
        match kinds[index % kinds.len()] {
            "among" => {
                json!({"among": scope, "in": lattice_box(random), "count": [least, least + more]})
            }
            _ => json!({"distinct": scope, "at_most": 1 + least + more}),
        }
    };
    problem["constraints"] = (0..count).map(constraint).collect();
    problem
}

fn is_solution(problem: &Value, points: &[Vec<f64>]) -> bool {
    problem["constraints"].as_array().unwrap().iter().all(|constraint| {
        let scope = constraint.get("among").unwrap_or(&constraint["distinct"]).as_array().unwrap();
        let at = |name: &Value| &points[NAMES.iter().position(|known| name == known).unwrap()];
        let chosen: Vec<_> = scope.iter().map(at).collect();
        let whole = |number: &Value| number.as_u64().unwrap() as usize;
        match constraint.get("in").map(bounds) {
            Some(region) => {
                let count = chosen.iter().filter(|point| holds(&region, point)).count();
                (whole(&constraint["count"][0])..=whole(&constraint["count"][1])).contains(&count)
            }
            None => {
                let firsts = (0..chosen.len()).filter(|&n| !chosen[..n].contains(&chosen[n]));
                firsts.count() <= whole(&constraint["at_most"])
            }
        }
    })
}

/// The hull of each axis of each variable. A half stands for the open gap around it.
fn brute_force(problem: &Value, dimension: usize) -> Option<Vec<[f64; 2]>> {
    let sides: Vec<_> =
        problem["variables"].as_object().unwrap().values().flat_map(bounds).collect();
    let mut values: Vec<f64> = sides.iter().map(|side| side[0]).collect();
    let mut hulls = vec![[f64::INFINITY, f64::NEG_INFINITY]; sides.len()];
    loop {
        if is_solution(problem, &values.chunks(dimension).map(<[f64]>::to_vec).collect::<Vec<_>>())
        {
            for (hull, x) in hulls.iter_mut().zip(&values) {
                *hull = [hull[0].min(x.floor()), hull[1].max(x.ceil())];
            }
        }
        let Some(turning) = (0..sides.len()).find(|&at| values[at] < sides[at][1]) else {
            return hulls[0][0].is_finite().then_some(hulls);
        };
        values[turning] += 0.5;
        (0..turning).for_each(|at| values[at] = sides[at][0]);
    }
}

#[test]
fn filter_equals_brute_force_for_among_for_distinct_and_for_both() {
    let (mut random, mut solvable) = (ChaCha8Rng::seed_from_u64(1), 0);
    for round in 0..300 {
        let (dimension, kinds) =
            (1 + round % 2, [&["among"][..], &["distinct"], &["distinct", "among"]][round % 3]);
        let problem = random_problem(&mut random, dimension, kinds);
        let method = ["shortest-paths", "linear-program"][round / 6 % 2];
        let result = json_of(run_on_text("filter", problem.to_string(), &["--among", method]));
        let printed =
            result["domains"].as_object().map(|all| all.values().flat_map(bounds).collect());
        assert_eq!(printed, brute_force(&problem, dimension), "{problem}");
        assert!(result["empty"] == true || result["tight"] == true, "{problem}");
        solvable += usize::from(printed.is_some());
    }
    assert!((100..280).contains(&solvable), "{solvable}");
}
