//! Text to [`Spec`](crate::Spec) and back, a module for each language.

mod slugsin;

use crate::limits::Limits;
use crate::spec::Init;

/// A language in which specifications are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Our own, `.gr1`.
    Gr1,
    /// Spectra, `.spectra`.
    Spectra,
    /// Slugs' prefix format, `.slugsin`.
    Slugsin,
    /// Slugs' infix format, `.structuredslugs`.
    StructuredSlugs,
    /// gr1c's format, `.spc`.
    Gr1c,
}

/// How to read a specification. Start from the default and set fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The language. If `None`, it comes from the file's extension, else from its content.
    pub language: Option<Language>,
    /// New values for constants, as `-D NAME=VALUE` gives them.
    pub defines: Vec<(String, String)>,
    /// The bound on the energy in a Spectra file with weights.
    pub energy: Option<u32>,
    /// Who picks the first step.
    pub init: Init,
    /// Whether the controller picks its outputs before it sees the step's inputs.
    pub moore: bool,
    /// Bounds on the reading.
    pub limits: Limits,
}
