use enclosure::{Box3, Interval};
use estimator::mapping::{Mapper, Obstacles, Water};
use estimator::{Dimension, ElectricSample, Signal, Solution};
use simulator::{Ball, Run, Scenario, Simulation, World};

use super::solved;

fn obstacles(run: &Run, solution: &Solution) -> Obstacles {
    let currents: Vec<&[ElectricSample]> =
        run.recording.explorers.iter().map(|log| &log.currents[..]).collect();
    Mapper::of_solution(&run.model, solution, &currents, None).obstacles().unwrap()
}

fn world(scenario: &str) -> World {
    Simulation::new(&Scenario::built_in(scenario).unwrap(), 1).unwrap().world().clone()
}

/// No solid is in free water, and every reported box holds one.
fn assert_sound(found: &Obstacles, world: &World) {
    let Ball { centre, radius } = world.object.unwrap();
    let is_solid = |place: &Box3| {
        place.distance(&Box3::point(centre)).lo() <= radius
            || world.walls.iter().any(|wall| wall.intersects(place))
    };
    found
        .water
        .for_each_cell(|state, cell| assert!(state != Water::Free || !is_solid(&cell), "{cell:?}"));
    assert!(found.objects.iter().all(|reported| is_solid(&reported.position)));
    assert_eq!(found.contradictions, 0);
    assert!(found.water.sizes()[0] > 2.0, "little water was proven free");
}

#[test]
fn the_sunken_object_lies_in_its_reported_set() {
    let world = world("cave");
    let Ball { centre, radius } = world.object.unwrap();
    let object = Dimension::Two.flatten(Box3::point(centre).inflate(radius));
    let mut ringed = 0;
    for seed in 1..5 {
        let (run, solution) = solved("cave", 1200.0, seed, |_| ());
        let found = obstacles(&run, &solution);
        assert_sound(&found, &world);
        assert_eq!(found.water.state_at(centre), Some(Water::Suspect));
        let reported = found.objects.iter().find(|one| one.position.intersects(&object)).unwrap();
        assert!(reported.position.width() < 2.0, "{reported:?}");
        for whole in found.objects.iter().filter(|one| one.whole) {
            assert!(object.is_subset(&whole.position), "{whole:?}");
            ringed += 1;
        }
    }
    assert!(ringed > 0, "free water never closed round the object");
}

#[test]
fn walls_and_an_object_are_never_in_free_water_in_three_dimensions() {
    let (run, solution) = solved("wreck", 120.0, 3, |_| ());
    assert_sound(&obstacles(&run, &solution), &world("wreck"));
}

#[test]
fn one_bit_of_current_still_maps_soundly() {
    let (mut run, solution) = solved("cave", 80.0, 4, |_| ());
    run.model.electric.as_mut().unwrap().thresholds = vec![4.0];
    for sample in run.recording.explorers.iter_mut().flat_map(|log| &mut log.currents) {
        sample.signal =
            Signal::Detected(matches!(sample.signal, Signal::Current(current) if current > 4.0));
    }
    assert_sound(&obstacles(&run, &solution), &world("cave"));
}

#[test]
fn other_robots_are_not_taken_for_objects() {
    let mut scenario = Scenario::built_in("cave").unwrap();
    (scenario.duration, scenario.object, scenario.walled) = (80.0, None, false);
    let run = simulator::simulate(&scenario, 5).unwrap();
    let measurements = estimator::measurements(&run.model, &run.recording).unwrap();
    let solution =
        estimator::solve(&run.model, &measurements, &Default::default(), &|_| ()).unwrap();
    let found = obstacles(&run, &solution);
    assert_eq!((found.objects.len(), found.water.sizes()[2], found.contradictions), (0, 0.0, 0));
}

#[test]
fn currents_that_break_their_bounds_are_counted() {
    let (mut run, solution) = solved("cave", 20.0, 6, |_| ());
    run.recording.explorers[0].currents[20].signal = Signal::Current(-10.0);
    assert_eq!(obstacles(&run, &solution).contradictions, 1);
}

#[test]
fn currents_that_arrive_before_their_poses_wait_for_them() {
    let (run, solution) = solved("cave", 60.0, 7, |_| ());
    let mut mapper = Mapper::new(&run.model, None);
    for (explorer, log) in run.recording.explorers.iter().enumerate() {
        log.currents.iter().for_each(|sample| mapper.push_current(explorer, sample));
    }
    assert!(mapper.obstacles().is_none());
    for (explorer, track) in solution.explorers.iter().enumerate() {
        track.poses.iter().for_each(|pose| mapper.push_pose(explorer, pose));
    }
    assert_sound(&mapper.obstacles().unwrap(), &world("cave"));
    assert!(mapper.occupancy(Interval::ENTIRE, &[]).unwrap().cells.contains(&0));
}
