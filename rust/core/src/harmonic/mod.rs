//! The barrel in harmonics cos nφ: buckling, and loads that vary around it.
