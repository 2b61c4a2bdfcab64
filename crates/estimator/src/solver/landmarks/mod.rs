//! Landmarks: the map, and how unnamed detections come to be matched with it.
//!
//! A *feature* is a real landmark that has been seen. It is *mapped* once it is proven distinct
//! from every other mapped feature. Until then it is *tentative*: it holds the robot's position
//! just as well, but it may turn out to be a mapped one, and it is not reported.

mod atlas;
mod chain;
mod clique;
mod closure;
mod index;
mod kernels;
mod links;
mod local_map;
mod survey;

pub(crate) use atlas::Atlas;
pub(crate) use local_map::LocalMap;

pub(crate) type FeatureId = u32;
