//! Landmarks: the map, and how unnamed detections come to be matched with it.

mod atlas;
mod kernels;
mod local_map;
mod survey;

pub(crate) use atlas::{Atlas, FeatureId};
pub(crate) use local_map::LocalMap;
