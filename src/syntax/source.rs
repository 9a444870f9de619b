//! A decoded file with the files that it imports, and places in them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn of(node: tree_sitter::Node<'_>) -> Span {
        Span::new(node.start_byte(), node.end_byte())
    }

    /// The empty span at its end.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    /// Gives the span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    #[must_use]
    pub fn moved(self, by: u32) -> Span {
        Span { start: self.start + by, end: self.end + by }
    }

    pub fn holds(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Lines and columns count from 1, and columns are in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// Text whose lines end in `\n` alone.
///
/// It is file 0, and the files that it imports take the offsets past its end, so that a span also tells its file.
/// What takes an offset or a span finds that file; what takes a line, or nothing, is about file 0.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    text: String,
    line_starts: Vec<u32>,
    /// Files 1 and on, each with its first offset.
    imported: Vec<(u32, Source)>,
    /// The file that each name in an import stands for.
    links: HashMap<Span, usize>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Source {
        let text: String = text.replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{2029}'], "\n");
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts: Vec<u32> = std::iter::once(0).chain(breaks).collect();
        Source {
            name: name.to_owned(),
            path: None,
            text,
            line_starts,
            imported: Vec::new(),
            links: HashMap::new(),
        }
    }

    #[must_use]
    pub fn read_from(self, path: &Path) -> Source {
        Source { path: Some(path.to_owned()), ..self }
    }

    #[must_use]
    pub fn saved_as(self, path: &Path) -> Source {
        Source { name: path.to_string_lossy().into_owned(), ..self.read_from(path) }
    }

    /// The same file, without those that it imports.
    #[must_use]
    pub fn alone(&self) -> Source {
        Source { path: self.path.clone(), ..Source::new(&self.name, &self.text) }
    }

    /// Where it is in the file system, if it is.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        let (file, span) = self.locate(span);
        &self.file(file).text[span.range()]
    }

    /// A final line break starts no line.
    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.text.ends_with('\n'))
    }

    /// Counted within the file that the offset is in.
    pub fn line_of(&self, offset: u32) -> usize {
        let file: usize = self.file_of(offset);
        let offset: u32 = offset - self.start_of(file);
        (self.file(file).line_starts).partition_point(|&start| start <= offset)
    }

    /// Names a place for a sentence: `line 12`, or `List.lama:12` in an imported file.
    pub fn line_name(&self, offset: u32) -> String {
        match self.file_of(offset) {
            0 => format!("line {}", self.line_of(offset)),
            file => format!("{}:{}", self.short_name(file), self.line_of(offset)),
        }
    }

    /// The line without its line break.
    pub fn line_span(&self, line: usize) -> Span {
        let end: u32 = self.line_starts.get(line).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: self.line_starts[line - 1], end }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line: usize = self.line_of(offset);
        let file: usize = self.file_of(offset);
        let before = Span {
            start: self.start_of(file) + self.file(file).line_starts[line - 1],
            end: offset,
        };
        Position { line, column: self.slice(before).chars().count() + 1 }
    }
}

/// The files of a source.
impl Source {
    /// Returns its number.
    pub fn add_file(&mut self, file: Source) -> usize {
        // The end of one file is not the start of the next.
        self.imported.push((self.total_bytes() as u32 + 1, file));
        self.imported.len()
    }

    /// Says which file a name in an import stands for.
    pub fn link(&mut self, name: Span, file: usize) {
        self.links.insert(name, file);
    }

    pub fn linked(&self, name: Span) -> Option<usize> {
        self.links.get(&name).copied()
    }

    pub fn total_bytes(&self) -> usize {
        let last: usize = self.imported.len();
        self.start_of(last) as usize + self.file(last).text.len()
    }

    pub fn has_imports(&self) -> bool {
        !self.imported.is_empty()
    }

    pub fn files(&self) -> impl Iterator<Item = &Source> {
        (0..=self.imported.len()).map(|file| self.file(file))
    }

    /// A file, in which offsets count from its own start.
    pub fn file(&self, file: usize) -> &Source {
        file.checked_sub(1).map_or(self, |index| &self.imported[index].1)
    }

    pub fn start_of(&self, file: usize) -> u32 {
        file.checked_sub(1).map_or(0, |index| self.imported[index].0)
    }

    pub fn file_of(&self, offset: u32) -> usize {
        self.imported.partition_point(|&(start, _)| start <= offset)
    }

    /// The file that a span is in, and the span within that file.
    pub fn locate(&self, span: Span) -> (usize, Span) {
        let file: usize = self.file_of(span.start);
        let start: u32 = self.start_of(file);
        let within = Span { start: span.start - start, end: span.end.saturating_sub(start) };
        (file, within)
    }

    /// A file's name without its folder, unless another file has that name too.
    pub fn short_name(&self, file: usize) -> &str {
        fn last_part(file: &Source) -> &str {
            file.name.rsplit(['/', '\\']).next().unwrap_or_default()
        }
        let short: &str = last_part(self.file(file));
        match self.files().filter(|&each| last_part(each) == short).count() {
            1 => short,
            _ => self.file(file).name(),
        }
    }

    /// The first file with that name, or else with a name that ends so. The extension may be left out.
    pub fn file_named(&self, name: &str) -> Option<usize> {
        let ends_so = |file: &Source| {
            let path = Path::new(file.name());
            path.ends_with(name) || path.with_extension("").ends_with(name)
        };
        (self.files().position(|file| file.name() == name))
            .or_else(|| self.files().position(ends_so))
    }
}
