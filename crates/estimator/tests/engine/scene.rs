//! Robots that drive circles in the plane, and sensors that err within their bounds.

use enclosure::{Box3, Interval};
use estimator::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Scene {
    pub model: Model,
    /// Per explorer: its start, speed and rate of turn.
    pub drives: Vec<(Pose, f64, f64)>,
    pub marks: Vec<[f64; 2]>,
    pub sight: f64,
    pub named: bool,
    pub sees_team: bool,
    pub one_bit: bool,
    /// Per explorer and detection of the last recording, what was seen.
    pub targets: Vec<Vec<String>>,
    pub random: ChaCha8Rng,
}

pub fn at(seconds: f64) -> Stamp {
    Stamp::from_seconds(seconds)
}

pub fn square(x: f64, y: f64, radius: f64) -> Box3 {
    Dimension::Two.flatten(Box3::point([x, y, 0.0]).inflate(radius))
}

pub fn law() -> ElectricLaw {
    let (alpha, ambient) = (Interval::new(0.8, 1.2), Interval::symmetric(0.5));
    ElectricLaw { exponent: 3.0, alpha, ambient, thresholds: vec![12.0], hysteresis: 0.0 }
}

pub fn median_width(trajectory: &Trajectory) -> f64 {
    let mut widths: Vec<f64> =
        trajectory.poses.iter().map(|pose| pose.enclosure.position.width()).collect();
    widths.sort_by(f64::total_cmp);
    widths[widths.len() / 2]
}

pub fn last_width(trajectory: &Trajectory) -> f64 {
    trajectory.poses.last().unwrap().enclosure.position.width()
}

impl Scene {
    pub fn new(seed: u64) -> Self {
        let model = Model {
            dimension: Dimension::Two,
            arena: Box3::ENTIRE,
            electric: Some(law()),
            landmarks: LandmarkPrior::default(),
            explorers: Vec::new(),
            beacons: Vec::new(),
        };
        let (drives, marks, targets, random) =
            (Vec::new(), Vec::new(), Vec::new(), ChaCha8Rng::seed_from_u64(seed));
        Self {
            model,
            drives,
            marks,
            sight: 4.0,
            named: false,
            sees_team: false,
            one_bit: false,
            targets,
            random,
        }
    }

    /// One explorer with a compass on a circle of 3 m, among six landmarks that nobody surveyed.
    pub fn orchard(seed: u64) -> Self {
        let mut scene = Self::new(seed);
        scene.add([0.0, -3.0, 0.0], 0.9, 0.3);
        scene.marks =
            vec![[0.3, -4.6], [4.4, -1.2], [2.1, 4.2], [-1.7, 4.9], [-4.8, 0.6], [-0.9, -1.1]];
        scene
    }

    pub fn add(&mut self, [x, y, yaw]: [f64; 3], speed: f64, turn: f64) -> &mut Explorer {
        let bound = |abs| Some(ErrorBound::absolute(abs));
        let velocity = [ErrorBound::absolute(0.02); 3];
        let odometry = OdometryModel {
            velocity,
            yaw_rate: bound(0.02),
            yaw: bound(0.02),
            ..Default::default()
        };
        let start =
            PoseBox { position: square(x, y, 0.02), yaw: Interval::point(yaw).inflate(0.02) };
        let mut explorer = Explorer::new(format!("eel{}", self.drives.len()), start, odometry);
        explorer.detector = Some(DetectorModel {
            mount: Mount { offset: [0.2, 0.1, 0.0], rotation: [0.0, 0.0, 0.5] },
            range: ErrorBound::absolute(0.05),
            bearing: bound(0.03),
            ..Default::default()
        });
        self.drives.push((Pose { position: [x, y, 0.0], yaw }, speed, turn));
        self.model.explorers.push(explorer);
        self.model.explorers.last_mut().unwrap()
    }

    pub fn add_beacon(&mut self, site: BeaconSite) {
        self.model.beacons.push(Beacon {
            name: format!("beacon{}", self.model.beacons.len()),
            site,
            clock_offset: 0.0,
        });
    }

    pub fn surveyed(mut self) -> Self {
        let landmark = |(index, &[x, y]): (usize, &[f64; 2])| Landmark {
            id: format!("L{index}"),
            position: square(x, y, 0.01),
        };
        self.model.landmarks.surveyed = Some(self.marks.iter().enumerate().map(landmark).collect());
        self
    }

    pub fn detector(&mut self, explorer: usize) -> &mut DetectorModel {
        self.model.explorers[explorer].detector.as_mut().unwrap()
    }

    pub fn pose(&self, explorer: usize, stamp: Stamp) -> Pose {
        let (start, speed, turn) = self.drives[explorer];
        let yaw = start.yaw + turn * stamp.seconds();
        let moving =
            self.model.explorers[explorer].halts_at.map_or(stamp, |halt| halt.min(stamp)).seconds();
        let (facing, radius) = (start.yaw + turn * moving, speed / turn);
        let [x, y, _] = start.position;
        let position = [
            x + radius * (facing.sin() - start.yaw.sin()),
            y - radius * (facing.cos() - start.yaw.cos()),
            0.0,
        ];
        Pose { position, yaw }
    }

    /// An error within the bound, and often at it.
    fn err(&mut self, bound: ErrorBound) -> f64 {
        0.999_999 * bound.abs * self.random.random_range(-1.5_f64..1.5).clamp(-1.0, 1.0)
    }

    /// Odometry at 10 Hz; detections and currents at 2 Hz, between the rows.
    pub fn record(&mut self, seconds: u32) -> Recording {
        let between = || (0..2 * seconds).map(|tick| at(0.5 * f64::from(tick) + 0.03));
        self.targets = vec![Vec::new(); self.drives.len()];
        let explorers = (0..self.drives.len()).map(|explorer| ExplorerLog {
            odometry: (0..=10 * seconds)
                .map(|tick| self.row(explorer, at(0.1 * f64::from(tick))))
                .collect(),
            detections: between().flat_map(|stamp| self.scan(explorer, stamp)).collect(),
            currents: Vec::new(),
        });
        let explorers = explorers.collect();
        let beacons = (0..self.model.beacons.len())
            .map(|b| between().map(|stamp| self.sample(b, stamp)).collect());
        Recording { explorers, beacons: beacons.collect() }
    }

    fn row(&mut self, explorer: usize, stamp: Stamp) -> OdometrySample {
        let (model, (_, speed, turn)) =
            (self.model.explorers[explorer].odometry, self.drives[explorer]);
        OdometrySample {
            stamp,
            velocity: [speed + self.err(model.velocity[0]), self.err(model.velocity[1]), 0.0],
            yaw_rate: turn + self.err(model.yaw_rate.unwrap()),
            yaw: model.yaw.map(|bound| self.pose(explorer, stamp).yaw + self.err(bound)),
            ..Default::default()
        }
    }

    fn scan(&mut self, explorer: usize, stamp: Stamp) -> Vec<Detection> {
        let Some(detector) = self.model.explorers[explorer].detector else { return Vec::new() };
        let (Pose { position: [x, y, _], yaw }, [forward, left, _]) =
            (self.pose(explorer, stamp), detector.mount.offset);
        let sensor = [
            x + forward * yaw.cos() - left * yaw.sin(),
            y + forward * yaw.sin() + left * yaw.cos(),
        ];
        let mut things: Vec<_> = self
            .marks
            .iter()
            .enumerate()
            .map(|(i, &mark)| (format!("L{i}"), mark, self.named))
            .collect();
        for other in (0..self.drives.len()).filter(|&other| self.sees_team && other != explorer) {
            let [x, y, _] = self.pose(other, stamp).position;
            things.push((format!("eel{other}"), [x, y], true));
        }
        let mut detections = Vec::new();
        for (name, [x, y], is_named) in things {
            let (range, angle) =
                ((x - sensor[0]).hypot(y - sensor[1]), (y - sensor[1]).atan2(x - sensor[0]));
            if range <= self.sight {
                let bearing = detector
                    .bearing
                    .map(|bound| angle - yaw - detector.mount.rotation[2] + self.err(bound));
                let (range, target) =
                    (range + self.err(detector.range), is_named.then(|| name.clone()));
                detections.push(Detection { stamp, range, bearing, target, ..Default::default() });
                self.targets[explorer].push(name);
            }
        }
        detections
    }

    fn sample(&mut self, beacon: usize, stamp: Stamp) -> ElectricSample {
        let (law, site) = (self.model.electric.clone().unwrap(), self.model.beacons[beacon].site);
        let [x, y, _] = match site {
            BeaconSite::Fixed(place) => place.mid(),
            BeaconSite::Explorer(carrier) => self.pose(carrier, stamp).position,
        };
        let mut current =
            law.ambient.mid() + self.err(ErrorBound::absolute(law.ambient.width() / 2.0));
        for explorer in
            (0..self.drives.len()).filter(|&explorer| site != BeaconSite::Explorer(explorer))
        {
            let [u, v, _] = self.pose(explorer, stamp).position;
            let alpha = law.alpha.mid() + self.err(ErrorBound::absolute(law.alpha.width() / 2.0));
            current += alpha / (u - x).hypot(v - y).powf(law.exponent);
        }
        let signal = if self.one_bit {
            Signal::Detected(current > law.thresholds[0])
        } else {
            Signal::Current(current)
        };
        ElectricSample { stamp, signal }
    }

    pub fn solve_with(&self, recording: &Recording, options: Options) -> Solution {
        self.model.validate().unwrap();
        let solution =
            solve(&self.model, &measurements(&self.model, recording).unwrap(), &options, &|_| {})
                .unwrap();
        self.assert_sound(&solution);
        solution
    }

    /// Records, solves, and insists on the truth and on no contradiction.
    pub fn run(&mut self, seconds: u32) -> Solution {
        let recording = self.record(seconds);
        let solution = self.solve_with(&recording, Options::default());
        assert_eq!(solution.contradictions, []);
        solution
    }

    pub fn assert_holds(&self, explorer: usize, pose: &PoseEstimate) {
        let truth = self.pose(explorer, pose.stamp);
        assert!(!pose.guaranteed || pose.enclosure.holds(&truth, 1e-9), "{pose:?} lost {truth:?}");
    }

    pub fn assert_sound(&self, solution: &Solution) {
        let mark_of = |id: &str| {
            let place = solution
                .landmarks
                .iter()
                .find(|landmark| landmark.id == id)?
                .position
                .inflate(1e-9);
            Some(
                (0..self.marks.len())
                    .filter(|&i| place.contains(&self.marks[i]))
                    .map(|i| format!("L{i}"))
                    .collect::<Vec<_>>(),
            )
        };
        assert!(
            solution.landmarks.iter().all(|landmark| !mark_of(&landmark.id).unwrap().is_empty())
        );
        for (explorer, trajectory) in solution.explorers.iter().enumerate() {
            trajectory.poses.iter().for_each(|pose| self.assert_holds(explorer, pose));
            for (sighting, truth) in trajectory.sightings.iter().zip(&self.targets[explorer]) {
                let is_right = |id: &String| {
                    id == truth || (id.starts_with("found") && mark_of(id).unwrap().contains(truth))
                };
                assert!(
                    sighting.target.as_ref().is_none_or(is_right),
                    "{sighting:?} is of {truth}"
                );
            }
        }
    }
}
