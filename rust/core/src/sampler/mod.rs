//! Random draws, addressed by seed, variable and sample index.
