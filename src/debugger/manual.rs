//! What `help COMMAND` says.

use super::command::Usage;

/// A line `# NAME…` starts the page of those commands. An indented line that starts with `:` is an example.
const PAGES: &str = include_str!("manual.txt");

impl Usage {
    /// The forms of the command, and then its page.
    pub fn manual(&self) -> Vec<String> {
        let is_ours = |line: &&str| {
            line.strip_prefix("# ")
                .is_some_and(|names| names.split(' ').any(|name| name == self.name))
        };
        let page = PAGES.lines().skip_while(|line| !is_ours(line)).skip(1);
        self.forms()
            .map(|(arguments, _)| format!("{} {arguments}", self.name).trim_end().to_owned())
            .chain([String::new()])
            .chain(page.take_while(|line| !line.starts_with("# ")).map(str::to_owned))
            .collect()
    }
}
