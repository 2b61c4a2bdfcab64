//! Commands on recorded missions.
