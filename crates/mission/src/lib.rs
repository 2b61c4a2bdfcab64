//! Mission files, CSV streams and bags in; results out.
