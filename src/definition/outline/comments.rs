//! The comments that a rule file gives its programs, as in `comments <* … *>`.

use super::text::Text;
use crate::definition::Problem;
use crate::definition::spelling::intern;

#[derive(Clone, Copy)]
pub struct CommentMarks {
    pub open: &'static str,
    pub close: &'static str,
    /// Whether only blanks may stand before it on its line.
    pub starts_line: bool,
}

/// Reads what follows the word `comments`.
pub fn comment_marks(body: &Text) -> Result<CommentMarks, Problem> {
    let marks: Option<&str> = body.str().strip_suffix("at the start of a line");
    let text: String = marks.unwrap_or(body.str()).replace("...", "…");
    let is_one_word = |mark: &str| !mark.contains(|it: char| it.is_whitespace() || it == '…');
    match text.split_once('…').map(|(open, close)| (open.trim(), close.trim())) {
        Some((open, close)) if !open.is_empty() && is_one_word(open) && is_one_word(close) => {
            let close: &str = if close.is_empty() { "\n" } else { intern(close) };
            Ok(CommentMarks { open: intern(open), close, starts_line: marks.is_some() })
        }
        _ => Err(body.error(
            "`comments` takes the marks of one kind of comment",
            "write `comments <* … *>`, or `comments ! …` for one that ends with its line; `//` starts one already",
        )),
    }
}
