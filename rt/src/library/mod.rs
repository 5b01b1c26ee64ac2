//! What the standard library cannot say in Jueju.
