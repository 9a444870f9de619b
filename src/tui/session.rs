//! Goes between the list, the text and the debugger. It alone lets go of typed text, and asks first.

use super::app::{App, Request, Settings, Tone};
use super::dialog;
use super::draft::{self, Draft, NotSaved, Wish};
use super::events::{Console, TICK};
use super::picker::{Picked, Picker};
use super::terminal;
use super::watcher::Watcher;
use crate::files::{at_home, read_file};
use crate::load::{Flags, Loaded, Loader};
use crate::report::share::share;
use crate::syntax::{Position, Source, printable};
use crossterm::event::{Event, KeyCode};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Screen {
    List,
    Text,
    Debugger,
    Closed,
}

struct Session {
    console: Console,
    settings: Settings,
    picker: Picker,
    /// What loads a program from the list.
    for_list: Loader,
    /// What loads the present program, until the debugger has it.
    loader: Loader,
    app: Option<App>,
    draft: Option<Draft>,
    /// The commands for the first program that runs.
    commands: Vec<String>,
    parting: Vec<String>,
}

/// Runs `commands`, and then the debugger until the user quits. With no program, offers the examples first.
/// Returns the lines to leave behind in the terminal.
pub fn open(
    program: Option<Loaded>,
    loader: Loader,
    settings: Settings,
    commands: &[String],
) -> io::Result<Vec<String>> {
    // The flags that came with a program are that program's.
    let for_list: Loader = match program {
        Some(_) => Loader { flags: Flags::default(), input: Rc::default(), ..loader.clone() },
        None => loader.clone(),
    };
    let mut session = Session {
        console: Console::open(settings)?,
        settings,
        picker: Picker::new(&for_list.flags),
        for_list,
        app: program.map(|loaded| App::new(loaded, loader.clone(), settings)),
        loader,
        draft: None,
        commands: commands.to_vec(),
        parting: Vec::new(),
    };
    let mut screen: Screen = if session.app.is_some() { Screen::Debugger } else { Screen::List };
    while screen != Screen::Closed && !session.console.must_end() {
        screen = match screen {
            Screen::List => session.list()?,
            Screen::Text => session.edit()?,
            Screen::Debugger | Screen::Closed => session.debug()?,
        };
    }
    Ok(std::mem::take(&mut session.parting))
}

impl Session {
    fn list(&mut self) -> io::Result<Screen> {
        self.loader = self.for_list.clone();
        Ok(match self.picker.pick(&mut self.console)? {
            None => Screen::Closed,
            Some(Picked::Run(source)) => match self.fresh_loader().load(&Rc::new(source)) {
                Ok(loaded) => self.run(loaded),
                Err(refusal) => self.refuse(Screen::List, refusal.summary()),
            },
            Some(Picked::Edit(source, example)) => match Draft::new(&source, &self.loader) {
                Ok(draft) => {
                    let draft: &mut Draft = self.draft.insert(draft);
                    draft.example = example;
                    if source.line_count() == 1 {
                        draft.go_to_end();
                    }
                    Screen::Text
                }
                Err(message) => self.refuse(Screen::List, message),
            },
            Some(Picked::File) => {
                match dialog::file_name(&mut self.console, "Open which file?", None)? {
                    Some(file) => self.open_file(Screen::List, &file)?,
                    None => Screen::List,
                }
            }
        })
    }

    fn edit(&mut self) -> io::Result<Screen> {
        self.console.is_typing = true;
        let wish: io::Result<Option<Wish>> = self.next_wish();
        self.console.is_typing = false;
        Ok(match wish? {
            None => Screen::Closed,
            Some(Wish::Run) => {
                let loader: Loader = self.fresh_loader();
                match self.draft.as_mut().and_then(|draft| draft.check(&loader)) {
                    Some(loaded) => self.run(loaded),
                    None => {
                        self.draft.iter_mut().for_each(Draft::go_to_error);
                        Screen::Text
                    }
                }
            }
            Some(Wish::Save) => self.save(Screen::Text, None, false).map(|_| Screen::Text)?,
            Some(Wish::Back) => match (&mut self.app, &self.draft) {
                (Some(app), Some(draft)) => {
                    if app.watcher.is_typed_over != draft.is_unsaved() {
                        app.watcher = Watcher::new(app.watcher.main.as_deref());
                        app.watcher.is_typed_over = draft.is_unsaved();
                    }
                    if draft.text().trim_end() != app.debugger.loaded().source.text().trim_end() {
                        app.say(
                            Tone::Warning,
                            "this is the program from before; E goes back to your text",
                        );
                    }
                    Screen::Debugger
                }
                _ => self.leave(Screen::Text, Screen::List)?,
            },
            Some(Wish::Quit) => self.leave(Screen::Text, Screen::Closed)?,
        })
    }

    fn next_wish(&mut self) -> io::Result<Option<Wish>> {
        /// A text that takes longer than this to read is read only when the typing pauses.
        const AT_ONCE: Duration = Duration::from_millis(40);
        let (Some(draft), console) = (&mut self.draft, &mut self.console) else { return Ok(None) };
        let (theme, mut took, mut is_stale) = (console.theme, Duration::ZERO, true);
        while !console.must_end() {
            // Keys that are waiting come before a frame.
            let mut event: Option<Event> = console.next_event(Duration::ZERO)?;
            if event.is_none() && !draft.is_checked() {
                if took > AT_ONCE {
                    console.draw(|buffer| draft.draw(theme, buffer))?;
                    event = console.next_event(3 * TICK)?;
                }
                if event.is_none() {
                    let started = Instant::now();
                    draft.check(&self.loader);
                    (took, is_stale) = (started.elapsed(), true);
                }
            }
            if event.is_none() && std::mem::take(&mut is_stale) {
                console.draw(|buffer| draft.draw(theme, buffer))?;
            }
            if event.is_none() {
                event = console.next_event(TICK)?;
            }
            is_stale |= event.is_some();
            if let Some(wish) = event.and_then(|event| draft.handle(event)) {
                if wish != Wish::Run && !draft.is_checked() {
                    draft.check(&self.loader);
                }
                // A question is asked over the last frame.
                console.draw(|buffer| draft.draw(theme, buffer))?;
                return Ok(Some(wish));
            }
        }
        Ok(None)
    }

    fn debug(&mut self) -> io::Result<Screen> {
        const HERE: Screen = Screen::Debugger;
        let Some(app) = &mut self.app else { return Ok(Screen::List) };
        let request: Option<Request> =
            self.console.debug(app, &std::mem::take(&mut self.commands))?;
        (self.loader, self.settings) = (app.loader.clone(), app.settings);
        if !app.quiz_result.is_empty() {
            self.parting.clone_from(&app.quiz_result);
        }
        Ok(match request {
            None => Screen::Closed,
            Some(Request::Quit) => self.leave(HERE, Screen::Closed)?,
            Some(Request::List) => self.leave(HERE, Screen::List)?,
            Some(Request::Open(file)) => self.open_file(HERE, &file)?,
            Some(Request::Edit(file, line)) => {
                self.console.edit(app, &file, line).map(|()| HERE)?
            }
            Some(Request::Type) => match self.take_text() {
                Ok(()) => Screen::Text,
                Err(message) => self.refuse(HERE, message),
            },
            Some(Request::Save { file, overwrite }) => match self.take_text() {
                Ok(()) => self.save(HERE, file, overwrite).map(|_| HERE)?,
                Err(message) => self.refuse(HERE, message),
            },
            Some(Request::Share) => {
                match share(&app.debugger, &app.loader, &app.settings.flags()) {
                    Ok(mut shared) => {
                        let running: &str = app.debugger.loaded().source.text().trim_end();
                        let is_newer =
                            |it: &Draft| it.is_unsaved() && it.text().trim_end() != running;
                        if self.draft.as_ref().is_some_and(is_newer) {
                            shared.note += " It lacks what you have typed since the last run.";
                        }
                        self.console.show_to_copy(&shared.note, &shared.command).map(|()| HERE)?
                    }
                    Err(message) => self.refuse(HERE, message),
                }
            }
        })
    }

    /// Makes the debugger's program the text to edit, unless there is newer text already.
    fn take_text(&mut self) -> Result<(), String> {
        let Some(app) = &mut self.app else { return Ok(()) };
        if self.draft.as_ref().is_some_and(Draft::is_unsaved) {
            return Ok(());
        }
        let running: Rc<Source> = app.debugger.loaded().source.clone();
        let in_file = app.watcher.main.as_deref().filter(|path| path.is_file()).map(read_file);
        // An argument or a pipe has no name that a file could have.
        let is_named: bool =
            running.path().map_or(running.name().contains('.'), |it| it.is_file() || !it.exists());
        let source: Source = match in_file.and_then(Result::ok) {
            Some(source) => source,
            None if is_named => Source::clone(&running),
            None => Source::new(&draft::file_name(&self.loader.flags), running.text()),
        };
        if self.draft.as_ref().is_none_or(|it| it.text().trim_end() != source.text().trim_end()) {
            let draft: &mut Draft = self.draft.insert(Draft::new(&source, &self.loader)?);
            let span = app.debugger.at().span().filter(|span| running.file_of(span.start) == 0);
            draft.go_to(
                span.map_or(Position { line: 1, column: 1 }, |it| running.position(it.start)),
            );
            draft.go_to_error();
        }
        Ok(())
    }

    /// What a program has read from the keyboard is not the next one's.
    fn fresh_loader(&mut self) -> Loader {
        if !self.settings.has_given_input && self.settings.feed.is_none() {
            self.loader.input = Rc::default();
        }
        self.loader.clone()
    }

    fn run(&mut self, loaded: Loaded) -> Screen {
        let app: &mut App = match &mut self.app {
            Some(app) => {
                app.start_again(loaded, self.loader.clone());
                app
            }
            none => none.insert(App::new(loaded, self.loader.clone(), self.settings)),
        };
        app.watcher.is_typed_over = self.draft.as_ref().is_some_and(Draft::is_unsaved);
        Screen::Debugger
    }

    /// A file with an error is opened as text, to be mended.
    fn open_file(&mut self, from: Screen, file: &str) -> io::Result<Screen> {
        let path: PathBuf = at_home(file);
        let read = || match path.exists() && !path.is_file() && !path.is_dir() {
            true => Err(format!("cannot read {file}: it is a device or a pipe")),
            false => read_file(&path).map_err(|unreadable| unreadable.message().to_owned()),
        };
        if let Err(message) = read() {
            return Ok(self.refuse(from, message));
        }
        let present = self.app.as_ref().map(|app| Path::new(app.debugger.loaded().source.name()));
        // Another file of the same kind is read under the same flags.
        let flags: Flags = match present.is_none_or(|it| it.extension() == path.extension()) {
            true => self.loader.flags.clone(),
            false => Flags::default(),
        };
        if self.leave(from, Screen::Closed)? != Screen::Closed {
            return Ok(from);
        }
        self.loader = Loader { flags, ..self.for_list.clone() };
        // The answer to the question may have been to save this very file.
        let opened =
            read().map(Rc::new).and_then(|source| match self.fresh_loader().load(&source) {
                Ok(loaded) => Ok(self.run(loaded)),
                Err(refusal) => {
                    let draft = Draft::new(&source, &self.loader).map_err(|_| refusal.summary())?;
                    self.draft.insert(draft).go_to_error();
                    Ok(Screen::Text)
                }
            });
        Ok(opened.unwrap_or_else(|message| self.refuse(Screen::List, message)))
    }

    /// Lets go of the program and gives `to`, or gives `from` if the user would rather stay.
    fn leave(&mut self, from: Screen, to: Screen) -> io::Result<Screen> {
        if let Some(draft) = self.draft.as_ref().filter(|draft| draft.is_unsaved()) {
            const KEYS: [(KeyCode, &str); 2] =
                [(KeyCode::Char('y'), "save"), (KeyCode::Char('n'), "discard")];
            let question: String =
                format!("{} has changes that are not saved. Save them?", draft.name);
            match dialog::choose(&mut self.console, &question, &KEYS)? {
                Some(KeyCode::Char('n')) => {}
                Some(_) if self.save(from, None, false)? => {}
                _ => return Ok(from),
            }
        }
        (self.draft, self.app) = (None, None);
        Ok(to)
    }

    /// Returns whether it was saved.
    fn save(&mut self, on: Screen, file: Option<String>, mut overwrite: bool) -> io::Result<bool> {
        let Some(draft) = &mut self.draft else { return Ok(false) };
        let path: PathBuf = match (file, &draft.path) {
            (Some(file), _) => draft.path_for(&file),
            (None, Some(own)) => own.clone(),
            (None, None) => match dialog::file_name(
                &mut self.console,
                "Save as which file?",
                Some(&draft.name),
            )? {
                Some(file) => draft.path_for(&file),
                None => return Ok(false),
            },
        };
        let message: String = loop {
            match draft.save(&path, overwrite, &self.loader) {
                Ok(message) => break message,
                Err(NotSaved::Occupied(cause)) if !overwrite => {
                    const KEYS: [(KeyCode, &str); 2] =
                        [(KeyCode::Char('y'), "write over it"), (KeyCode::Char('n'), "keep it")];
                    let question: String = format!("{cause}. Write over it?");
                    overwrite =
                        dialog::choose(&mut self.console, &question, &KEYS)? == Some(KEYS[0].0);
                    if !overwrite {
                        self.say(on, Tone::Warning, "nothing was saved".to_owned());
                        return Ok(false);
                    }
                }
                Err(NotSaved::Occupied(cause) | NotSaved::Failed(cause)) => {
                    self.refuse(on, cause);
                    return Ok(false);
                }
            }
        };
        if let Some(app) = &mut self.app {
            app.move_to_file(&path);
        }
        self.say(on, Tone::Plain, message);
        Ok(true)
    }

    fn refuse(&mut self, on: Screen, message: String) -> Screen {
        self.say(on, Tone::Error, message);
        on
    }

    fn say(&mut self, on: Screen, tone: Tone, message: String) {
        match (on, &mut self.draft, &mut self.app) {
            (Screen::Text, Some(draft), _) => draft.message = Some((tone, message)),
            (Screen::Debugger, _, Some(app)) => app.say(tone, message),
            _ => self.picker.error = Some(message),
        }
    }
}

/// A signal, a closed terminal and a panic leave no time for a question.
impl Drop for Session {
    fn drop(&mut self) {
        let unsaved = self.draft.as_ref().filter(|draft| draft.is_unsaved());
        if let Some(Ok(path)) = unsaved.map(Draft::rescue) {
            terminal::give_back();
            let path = path.to_string_lossy();
            let _ = writeln!(io::stderr(), "whilst: your text is in {}", printable(&path));
        }
    }
}
