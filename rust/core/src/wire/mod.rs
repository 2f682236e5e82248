//! Wire and band bent on a drum under tension (Chayun 2010).
