use enclosure::{Box3, Interval};
use estimator::mapping::{Chart, Coverage, Mapper, Raster};
use estimator::{Dimension, Explorer, Model, PoseBox, PoseEstimate, Stamp};
use simulator::Run;

use super::solved;

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// Checks the centre and corners of searched cells, and the whole of missed ones.
fn assert_sound(chart: &Chart<Coverage>, run: &Run, reach: f64) {
    let poses = run.truth.explorers.iter().flat_map(|track| &track.poses);
    let mut track: Vec<[f64; 3]> = poses.map(|(_, pose)| pose.position).collect();
    track.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let near = |cell: &Box3| {
        let [from, to] = [cell[0].lo() - reach, cell[0].hi() + reach]
            .map(|x| track.partition_point(|p| p[0] < x));
        track[from..to]
            .iter()
            .any(|&p| distance(p, [0, 1, 2].map(|i| cell[i].clamp(p[i]))) <= reach)
    };
    chart.for_each_cell(|state, cell| match state {
        Coverage::Searched => {
            let corner = |bits: usize| [0, 1, 2].map(|i| <[f64; 2]>::from(cell[i])[bits >> i & 1]);
            let mut points = (0..1 << run.model.dimension.axes()).map(corner).chain([cell.mid()]);
            assert!(points.all(|point| near(&Box3::point(point))), "{cell:?} was out of reach");
        }
        Coverage::Missed => assert!(!near(&cell), "{cell:?} was within reach"),
        Coverage::Unsure => {}
    });
    let [searched, unsure, missed] = chart.sizes();
    let whole: f64 =
        chart.region()[..run.model.dimension.axes()].iter().map(|side| side.width()).product();
    assert!(searched > 0.0 && missed > 0.0, "nothing was put to the test");
    assert!((searched + unsure + missed - whole).abs() < 1e-9 * whole);
}

fn with_reach(reach: f64) -> impl Fn(&mut Run) {
    move |run| run.model.explorers.iter_mut().for_each(|explorer| explorer.reach = Some(reach))
}

#[test]
fn no_searched_cell_is_out_of_reach_and_no_missed_cell_is_within_it() {
    let cases = [("cave", 40.0, 0.5), ("one_bit", 30.0, 0.8), ("survey", 40.0, 4.0)];
    for ((name, seconds, reach), seed) in cases.repeat(3).into_iter().zip(1..) {
        let (run, solution) = solved(name, seconds, seed, with_reach(reach));
        let chart = Mapper::of_solution(&run.model, &solution, &[], None).coverage().unwrap();
        assert_sound(&chart, &run, reach);
    }
}

#[test]
fn a_live_map_without_an_arena_grows_with_the_track_and_stays_sound() {
    for seed in 1..4 {
        let (mut run, solution) = solved("cycloid", 60.0, seed, with_reach(3.0));
        run.model.arena = Box3::ENTIRE;
        let mut mapper = Mapper::new(&run.model, None);
        assert!(mapper.coverage().is_none());
        solution.explorers[0].poses.iter().for_each(|pose| mapper.push_pose(0, pose));
        let chart = mapper.coverage().unwrap();
        assert!(
            run.truth.explorers[0]
                .poses
                .iter()
                .all(|(_, pose)| chart.region().contains(&pose.position))
        );
        assert_sound(&chart, &run, 3.0);
    }
}

/// A map of exact poses on the x axis, each given as x, travel and whether it is guaranteed.
fn along_x(dimension: Dimension, rows: &[(f64, f64, bool)]) -> Mapper {
    let eel =
        Explorer { reach: Some(0.5), ..Explorer::new("eel", PoseBox::UNKNOWN, Default::default()) };
    let (arena, landmarks) = (Box3::point([0.0; 3]).inflate(4.0), Default::default());
    let model = Model {
        dimension,
        arena,
        electric: None,
        landmarks,
        explorers: vec![eel],
        beacons: vec![],
    };
    let mut mapper = Mapper::new(&model, None);
    for (&(x, travel, guaranteed), time) in rows.iter().zip(0..) {
        let enclosure = PoseBox { position: Box3::point([x, 0.0, 0.0]), yaw: Interval::ZERO };
        let (stamp, estimate) = (Stamp(time), enclosure.mid());
        mapper.push_pose(0, &PoseEstimate { stamp, enclosure, estimate, travel, guaranteed });
    }
    mapper
}

#[test]
fn a_detour_between_two_rows_is_never_called_missed() {
    let chart = along_x(Dimension::Two, &[(-1.0, 0.0, true), (1.0, 4.0, true)]).coverage().unwrap();
    // A path of 4 m between the two can reach y = √3.
    assert_eq!(chart.state_at([0.0, 2.2, 0.0]), Some(Coverage::Unsure));
    assert_eq!(chart.state_at([0.0, 3.0, 0.0]), Some(Coverage::Missed));
    let lost = along_x(Dimension::Two, &[(-1.0, 0.0, true), (1.0, f64::INFINITY, true)]);
    assert_eq!(lost.coverage().unwrap().sizes()[2], 0.0);
}

#[test]
fn a_pose_that_is_not_guaranteed_proves_nothing() {
    let chart =
        along_x(Dimension::Two, &[(-1.0, 0.0, true), (1.0, 2.0, false)]).coverage().unwrap();
    assert_eq!(chart.state_at([-1.0, 0.1, 0.0]), Some(Coverage::Searched));
    assert_eq!(chart.state_at([1.0, 0.1, 0.0]), Some(Coverage::Unsure));
    assert_eq!(chart.sizes()[2], 0.0);
}

#[test]
fn a_column_is_searched_only_if_all_of_its_band_is() {
    let mapper = along_x(Dimension::Three, &[(0.0, 0.0, true)]);
    let at_centre = |low, high| {
        let raster = mapper.coverage_raster(Interval::new(low, high)).unwrap();
        assert_eq!((raster.origin, raster.width as f64 * raster.resolution), ([-4.0, -4.0], 8.0));
        raster.cells[raster.height / 2 * raster.width + raster.width / 2]
    };
    let bands =
        [at_centre(-0.2, 0.2), at_centre(0.0, 2.0), at_centre(1.0, 2.0), at_centre(8.0, 9.0)];
    assert_eq!(bands, [Raster::CLEAR, Raster::UNKNOWN, Raster::MARKED, Raster::UNKNOWN]);
}
