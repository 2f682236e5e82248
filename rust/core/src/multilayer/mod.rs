//! Multilayer winding as a continuum (Kovalsky 1950).
