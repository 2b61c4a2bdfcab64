//! Commands that simulate and calibrate.
