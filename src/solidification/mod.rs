//! Where every face is at a given time.
