//! Case files, readers and writers.
