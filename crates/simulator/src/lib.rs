//! Seeded scenarios with their truth.
