//! The stages and the solver on small scenes whose truth is known in closed form.

mod beacons;
mod brute_force;
mod clocks;
mod contradictions;
mod dives;
mod drift;
mod guard;
mod landmarks;
mod layers;
mod live;
mod navigation;
mod scene;
mod stages;
mod tilt;
mod transponders;
mod voyage;
mod water;
