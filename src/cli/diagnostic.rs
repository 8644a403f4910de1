//! Errors as the user sees them.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Error, Excerpt};

/// Errors that were printed as they came, with the exit status that they add up to.
#[derive(Debug, thiserror::Error)]
#[error("exit status {0}")]
pub struct Reported(pub u8);

/// Prints the error, and returns the exit status.
pub fn report(error: &anyhow::Error) -> u8 {
    if let Some(Reported(status)) = error.downcast_ref() {
        return *status;
    }
    match error.downcast_ref::<Error>() {
        Some(error) => show(error),
        // The reader has seen enough, as `head` does.
        None if error.downcast_ref::<io::Error>().is_some_and(mlca_tools::is_closed_pipe) => 0,
        None => show(&Error::unestablished(
            format!("cannot write the output: {error:#}"),
            "free some space, or send it elsewhere",
        )),
    }
}

pub fn show(error: &Error) -> u8 {
    let message = error.to_string();
    let mut group = Group::with_title(Level::ERROR.primary_title(&message));
    let shown = error.excerpt().map(|excerpt| (excerpt, nearby_text(excerpt)));
    if let Some((excerpt, (text, span))) = &shown {
        let snippet =
            Snippet::source(text).path(excerpt.file.as_ref()).line_start(excerpt.first_line);
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(span.clone())));
    }
    let group = group.elements(error.help().map(|help| Level::HELP.message(help)));
    let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let _ = writeln!(io::stderr(), "{}", renderer.render(&[group]));
    error.kind().exit_status()
}

/// The excerpt with a long mark cut short, since a value can be a megabyte.
fn nearby_text(excerpt: &Excerpt) -> (String, std::ops::Range<usize>) {
    let Excerpt { text, span, .. } = excerpt;
    let boundary =
        |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let start = boundary(span.start);
    let end = boundary(span.end.min(span.start + 100));
    (text[..boundary(end + 200)].to_owned(), start..end)
}
