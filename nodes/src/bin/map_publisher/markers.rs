//! RViz markers. An unbounded set is not drawn, and is named as such where it was last believed.

use enclosure::{Box3, Interval};
use estimator::engine::Model;
use estimator::{BeaconSite, ElectricSense, Landmark, Stamp};
use nodes::convert::{header, point};
use r2r::geometry_msgs::msg::{Point, Pose, Quaternion, Vector3};
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::trails::{Trail, Trails};

type Colour = [f32; 3];

/// From Okabe and Ito's palette, which colour-blind people can tell apart.
const EXPLORERS: [Colour; 5] =
    [[0.0, 0.45, 0.7], [0.9, 0.62, 0.0], [0.0, 0.62, 0.45], [0.8, 0.47, 0.65], [0.34, 0.71, 0.91]];
const BEACON: Colour = [0.94, 0.89, 0.26];
const LANDMARK: Colour = [0.85, 0.85, 0.85];
const FIX: Colour = [0.84, 0.37, 0.0];
const ALERT: Colour = [0.84, 0.1, 0.1];
/// RViz refuses a scale of zero. In metres.
const THINNEST: f64 = 0.02;
/// A union with more pieces than this is shown by its box alone.
const MOST_PIECES: usize = 256;

struct Canvas<'a> {
    frame: &'a str,
    markers: Vec<Marker>,
}

/// The whole picture: it replaces the one before.
pub fn all(
    frame: &str,
    model: &Model,
    trails: &Trails,
    landmarks: &[Landmark],
    objects: &[Box3],
    fixes: &[Landmark],
) -> MarkerArray {
    let erase = Marker { action: Marker::DELETEALL as i32, ..Default::default() };
    let mut canvas = Canvas { frame, markers: vec![erase] };
    for (index, (explorer, trail)) in model.world.explorers.iter().zip(&trails.trails).enumerate() {
        canvas.explorer(&explorer.name, trail, EXPLORERS[index % EXPLORERS.len()]);
    }
    canvas.beacons(model);
    for landmark in landmarks {
        canvas.solid("landmarks", Marker::CUBE as i32, &landmark.position, LANDMARK, 0.7);
    }
    for object in objects {
        canvas.solid("objects", Marker::CUBE as i32, object, ALERT, 0.4);
    }
    for Landmark { position: Box3([x, y, _]), .. } in fixes {
        canvas.solid("fixes", Marker::CYLINDER as i32, &Box3([*x, *y, Interval::ZERO]), FIX, 0.3);
    }
    MarkerArray { markers: canvas.markers }
}

impl Canvas<'_> {
    fn add(&mut self, layer: &str, kind: i32, [r, g, b]: Colour, a: f32) -> &mut Marker {
        let id = self.markers.len();
        self.markers.push(Marker {
            // A stamp of zero is shown at once, whatever tf holds.
            header: header(Stamp(0), self.frame),
            ns: layer.to_owned(),
            id: id as i32,
            type_: kind,
            pose: at([0.0; 3]),
            color: ColorRGBA { r, g, b, a },
            ..Default::default()
        });
        &mut self.markers[id]
    }

    fn solid(&mut self, layer: &str, kind: i32, place: &Box3, colour: Colour, opacity: f32) {
        if place.is_bounded() {
            let [x, y, z] = place.0.map(|axis| axis.width().max(THINNEST));
            let marker = self.add(layer, kind, colour, opacity);
            (marker.pose, marker.scale) = (at(place.mid()), Vector3 { x, y, z });
        }
    }

    fn explorer(&mut self, name: &str, trail: &Trail, colour: Colour) {
        let Some(pose) = &trail.newest else { return };
        let place = pose.enclosure.position;
        let (colour, note) = match (pose.guaranteed, place.is_bounded()) {
            (false, _) => (ALERT, " (not guaranteed)"),
            (_, false) => (ALERT, " (unbounded)"),
            _ => (colour, ""),
        };
        self.solid("enclosures", Marker::CUBE as i32, &place, colour, 0.35);
        if (2..=MOST_PIECES).contains(&trail.pieces.len()) {
            let pieces = trail.pieces.iter().map(|piece| piece.position).filter(Box3::is_bounded);
            let lines = self.add("pieces", Marker::LINE_LIST as i32, colour, 0.9);
            (lines.scale.x, lines.points) = (THINNEST / 2.0, pieces.flat_map(outline).collect());
        }
        let Some(estimate) = trail.place else { return };
        let label = self.add("names", Marker::TEXT_VIEW_FACING as i32, colour, 1.0);
        (label.pose, label.text) = (at(estimate.position), format!("{name}{note}"));
        label.scale.z = 0.2;
    }

    /// Each fixed beacon with its two zones: quiet, it proves the inner empty; active, that an
    /// explorer is in the outer. A beacon that is a halted explorer is drawn as that explorer.
    fn beacons(&mut self, model: &Model) {
        let Some(law) = &model.world.electric else { return };
        let sense = ElectricSense::new(law, model.world.explorers.len());
        let [(inner, _), (_, outer), ..] = *sense.radii() else { return };
        let kind = if model.world.dimension.axes() == 2 {
            Marker::CYLINDER as i32
        } else {
            Marker::SPHERE as i32
        };
        for (_, beacon) in model.beacons().iter() {
            let BeaconSite::Fixed(place) = beacon.site else { continue };
            self.solid("beacons", Marker::CUBE as i32, &place, BEACON, 1.0);
            let doubt = place.distance(&Box3::point(place.mid())).hi();
            for (layer, radius) in [("inner_zones", inner - doubt), ("outer_zones", outer + doubt)]
            {
                let zone = model.world.dimension.flatten(Box3::point(place.mid()).inflate(radius));
                self.solid(layer, kind, &zone, BEACON, 0.12);
            }
        }
    }
}

fn at(position: [f64; 3]) -> Pose {
    Pose { position: point(position), orientation: Quaternion { x: 0.0, y: 0.0, z: 0.0, w: 1.0 } }
}

/// The four sides of a box's plan, at its middle height.
fn outline(place: Box3) -> [Point; 8] {
    let [x, y, z] = place.0;
    let corners = [[x.lo(), y.lo()], [x.hi(), y.lo()], [x.hi(), y.hi()], [x.lo(), y.hi()]];
    [0, 1, 1, 2, 2, 3, 3, 0].map(|corner| point([corners[corner][0], corners[corner][1], z.mid()]))
}
