//! Coverage and objects.
