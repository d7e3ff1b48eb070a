//! Input beyond these sizes is refused, so that nothing exhausts the stack, the memory or the reader.

/// Levels of brackets and binders in one expression as typed, and of signs and roots apart from those.
pub const NESTING: usize = 100;
/// Levels of an expression with its definitions written out, and of proofs inside proofs.
pub const DEPTH: usize = 400;
/// Symbols in an expression with its definitions written out.
pub const SIZE: usize = 1_000_000;
/// A typed exponent.
pub const EXPONENT: u32 = 1_000;
/// Digits in a number, and the size of its power of ten.
pub const DIGITS: usize = 200_000;
/// The total degree of an expanded polynomial.
pub const DEGREE: u32 = 10_000;
/// Machine-word products, roughly, spent on expanding one expression.
pub const WORK: u64 = 200_000_000;
/// Machine words, roughly, that one polynomial takes.
pub(crate) const WORDS: u64 = 16_000_000;
/// Symbols that the abbreviations in one file or certificate stand for, in all.
pub(crate) const WRITTEN_OUT: usize = 4_000_000;
/// Bits before the point, or after it, in an interval's end.
pub(crate) const BITS: u32 = 400_000;
/// Values of one recurrence that an evaluation keeps.
pub(crate) const VALUES: usize = 500_000;
/// The order of a derivative.
pub(crate) const ORDER: usize = 8;
