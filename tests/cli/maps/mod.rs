//! Maps, plans and the report.
