//! Source files, places in them, and messages that point at those places.

use std::fmt;
use std::sync::Arc;

use codespan_reporting::diagnostic::{Diagnostic as Report, Label, Severity};
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, termcolor::Buffer};

use crate::error::Error;

/// A range of bytes in one decoded source file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(file: u32, start: usize, end: usize) -> Self {
        Self { file, start: start as u32, end: end as u32 }
    }
}

/// The files that were read. File 0 is the main one, and the others are its imports.
#[derive(Debug, Clone)]
pub(crate) struct Sources(SimpleFiles<String, Arc<str>>);

impl Default for Sources {
    fn default() -> Self {
        Self(SimpleFiles::new())
    }
}

impl Sources {
    pub(crate) fn add(&mut self, name: &str, text: Arc<str>) -> u32 {
        self.0.add(name.to_owned(), text) as u32
    }

    pub(crate) fn name(&self, file: u32) -> &str {
        self.0.get(file as usize).map_or("", |file| file.name())
    }

    pub(crate) fn text(&self, file: u32) -> &str {
        self.0.get(file as usize).map_or("", |file| file.source())
    }

    /// The text, for a reader to hold while it fills the builder that owns these sources.
    pub(crate) fn shared_text(&self, file: u32) -> Arc<str> {
        self.0.get(file as usize).map_or_else(|_| "".into(), |file| file.source().clone())
    }

    /// The line on which `span` starts, from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.0.line_index(span.file as usize, span.start as usize).map_or(0, |index| index + 1)
    }

    /// Shows `diagnostic` with its source line.
    pub(crate) fn render(
        &self,
        severity: Severity,
        diagnostic: &Diagnostic,
        colour: bool,
    ) -> String {
        let mut report = Report::new(severity).with_message(&diagnostic.message);
        report.notes.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
        report.labels.extend(diagnostic.span.map(|span| {
            Label::primary(span.file as usize, span.start as usize..span.end as usize)
        }));
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &self.0, &report) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("{}\n", diagnostic.message),
        }
    }
}

/// One message: what is wrong, where, and what would mend it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn at(span: Span, message: impl Into<String>) -> Self {
        Self { message: message.into(), span: Some(span), help: None }
    }

    pub(crate) fn plain(message: impl Into<String>) -> Self {
        Self { message: message.into(), span: None, help: None }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

/// The errors found in an input. Displaying it shows each under its source line.
#[derive(Debug, Clone)]
pub struct Diagnostics {
    sources: Arc<Sources>,
    errors: Vec<Diagnostic>,
}

impl Diagnostics {
    pub(crate) fn plain(message: impl Into<String>) -> Self {
        Self { sources: Arc::default(), errors: vec![Diagnostic::plain(message)] }
    }

    /// The messages alone, each with its line if it has one.
    pub fn messages(&self) -> impl Iterator<Item = (&str, Option<usize>)> {
        let line = |error: &Diagnostic| error.span.map(|span| self.sources.line(span));
        self.errors.iter().map(move |error| (error.message.as_str(), line(error)))
    }

    /// The errors as a terminal should show them.
    pub fn render(&self, colour: bool) -> String {
        self.errors
            .iter()
            .map(|error| self.sources.render(Severity::Error, error, colour))
            .collect()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl Error {
    pub(crate) fn in_sources(sources: Sources, errors: Vec<Diagnostic>) -> Self {
        Self::Invalid(Diagnostics { sources: Arc::new(sources), errors })
    }
}
