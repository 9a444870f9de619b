//! The screen without a terminal.

mod data;

use super::app::{App, Settings};
use super::layout::Layout;
use super::theme::Theme;
use crate::lang::LANGUAGES;
use crate::load::{Loader, load_text};
use crate::seeded::for_all;
use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::select;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};

const COLOUR: Theme = Theme { has_colour: true, is_ascii: false };
const BARE: Theme = Theme { has_colour: false, is_ascii: true };

fn open(file: &str, program: &str, theme: Theme, most_steps: u64) -> App {
    App::new(
        load_text(file, "", program),
        Loader::default(),
        Settings {
            theme,
            has_utf8: true,
            most_steps,
            layout: Layout::Full,
            is_presenting: false,
            feed: None,
            has_given_input: false,
        },
    )
}

fn key(character: char) -> Event {
    Event::Key(if character == '\r' { KeyCode::Enter } else { KeyCode::Char(character) }.into())
}

fn frame(app: &mut App, keys: &str, (width, height): (u16, u16)) -> Buffer {
    for character in keys.chars() {
        app.handle(key(character), &mut |_| true);
    }
    let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
    app.draw(&mut buffer);
    buffer
}

/// The cells that pass `test`, with a `|` between one run of them and the next.
fn cells(buffer: &Buffer, test: impl Fn(&Cell) -> bool) -> String {
    let runs = buffer.content.split(|cell| !test(cell)).filter(|run| !run.is_empty());
    runs.map(|run| run.iter().map(Cell::symbol).collect::<String>()).collect::<Vec<_>>().join("|")
}

fn is_redex(cell: &Cell) -> bool {
    Some(cell.bg) == COLOUR.redex().bg
}

#[test]
fn the_redex_is_one_unbroken_highlight_in_the_source_and_the_term() {
    let program = "total := 5;\n\ttotal := total * (2 + 2)";
    assert_eq!(
        cells(&frame(&mut open("a.while", program, COLOUR, 99), "4s", (80, 24)), is_redex),
        "total * (2 + 2)|5 * 4"
    );
    let bare = frame(&mut open("a.while", program, BARE, 99), "4s", (80, 24));
    assert_eq!(
        cells(&bare, |cell| cell.modifier.contains(Modifier::REVERSED)),
        "total * (2 + 2)|5 * 4"
    );
    assert!(
        bare.content
            .iter()
            .all(|cell| cell.symbol().is_ascii()
                && (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
}

#[test]
fn the_highlight_is_in_the_right_columns_after_wide_characters() {
    assert_eq!(
        cells(&frame(&mut open("a.while", "変数 := 1 + 2", COLOUR, 99), "", (80, 24)), is_redex),
        "1 + 2|1 + 2"
    );
}

#[test]
fn the_redex_stays_in_view_in_a_large_program() {
    for separator in ["\n", " "] {
        let program: String =
            (0..3000).map(|index| format!("x := {index} + 1;{separator}")).collect();
        assert_eq!(
            cells(
                &frame(&mut open("a.while", &program, COLOUR, 9999), "6000s", (80, 24)),
                is_redex
            )
            .matches("2000")
            .count(),
            2
        );
    }
    let sum = format!("1{}", " + 1".repeat(20_000));
    assert!(
        cells(&frame(&mut open("a.while", &sum, COLOUR, 99), "6s", (80, 24)), is_redex)
            .ends_with("7 + 1")
    );
}

#[test]
fn what_a_loop_unfolds_into_is_marked() {
    let screen = frame(&mut open("a.while", "while (x) y := 1; z", COLOUR, 99), "s", (120, 30));
    let marked = cells(&screen, |cell| Some(cell.bg) == COLOUR.unfolded().bg);
    assert_eq!(marked, " the loop has unfolded |if | then (y := 1; while (x) y := 1) else false");
}

#[test]
fn control_characters_are_drawn_as_pictures() {
    let screen = frame(
        &mut open("a\x1b[2J.while", "1 + 2 // \x1b]0;x\x07 \u{9b}", COLOUR, 99),
        ":\x07\r",
        (80, 24),
    );
    let text = cells(&screen, |_| true);
    assert!(
        text.contains("a␛[2J.while") && text.contains("␛]0;x␇") && !text.contains(char::is_control),
        "{text}"
    );
}

#[test]
fn the_help_shows_each_form_of_each_command_whole() {
    let mut app: App = open("a.while", "1", COLOUR, 99);
    let shown: String = cells(&frame(&mut app, "?", (80, 120)), |_| true);
    for usage in crate::debugger::COMMANDS {
        for (arguments, does) in usage.forms() {
            let form: String = format!("{} {arguments}", usage.name);
            assert!(shown.contains(&format!("{form:<29}  {does}")), "{form}\n{shown}");
        }
    }
}

#[test]
fn every_command_has_a_key() {
    for usage in crate::debugger::COMMANDS {
        assert!(!super::keys::key_of(usage.name).is_empty(), "{}", usage.name);
    }
}

fn events() -> impl Strategy<Value = Vec<Event>> {
    use KeyCode::{BackTab, Backspace, Down, Enter, Esc, Left, PageDown, PageUp, Right, Tab, Up};
    // `x` is left out, since it starts an export.
    let bound = super::keys::BINDINGS
        .iter()
        .flat_map(|binding| binding.keys)
        .copied()
        .filter(|&key| key != KeyCode::Char('x'));
    let keys: Vec<KeyCode> = bound.chain("0159ahl界".chars().map(KeyCode::Char)).collect();
    let kinds = vec![
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    let commands = vec![
        ":set i = 7\r",
        ":set n = 0\r",
        ":watch i\r",
        ":why n\r",
        ":why not 4\r",
        ":display n + 1\r",
        ":rules textbook\r",
        ":why a[1]\r",
        ":break if i > 1\r",
        ":diff\r",
        ":branch 0\r",
        "3\r",
        "37s",
    ];
    prop_oneof![
        6 => select(keys).prop_map(|key| vec![Event::Key(key.into())]),
        4 => select(vec![Enter, Enter, Esc, Esc, Tab, BackTab, Up, Down, Left, Right, PageUp, PageDown, Backspace]).prop_map(|key| vec![Event::Key(key.into())]),
        2 => (select(kinds), 0..100u16, 0..30u16).prop_map(|(kind, column, row)| vec![Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })]),
        2 => select(commands).prop_map(|typed| typed.chars().map(key).collect()),
    ]
}

#[test]
fn random_keys_and_window_sizes_never_break_the_screen() {
    let cases = std::env::var("SCREEN_CASES").map_or(2, |cases| cases.parse().unwrap());
    let examples = LANGUAGES.iter().flat_map(|language| language.examples());
    let sizes = || prop_oneof![Just((80, 24)), (0..12u16, 0..8u16), (0..130u16, 0..40u16)];
    for (index, example) in examples.enumerate() {
        // Each example meets another stretch of the same random keys.
        for_all(cases, vec((events(), sizes()), 60 + index), |moves| {
            let mut app = open(example.file, example.text, [COLOUR, BARE][index % 2], 3000);
            for (events, size) in moves.into_iter().cycle().skip(7 * index).take(60) {
                for event in events {
                    app.handle(event, &mut |_| true);
                }
                app.panes.timeline.survey(&mut app.debugger);
                let text = cells(&frame(&mut app, "", size), |_| true);
                assert!(
                    size.0 < 20
                        || size.1 == 0
                        || text.contains(&format!(" step {}", app.debugger.step())),
                    "{text}"
                );
            }
        });
    }
}

fn text_of(buffer: &Buffer) -> String {
    cells(buffer, |_| true)
}

const BOOLEANS: &str = "tru = λt f. t\nfls = λt f. f\nnot = λb. b fls tru\nnot tru";

#[test]
fn a_redex_shows_its_parts_and_then_where_its_argument_went() {
    let with =
        |buffer: &Buffer, style: ratatui::style::Style| cells(buffer, |it| Some(it.bg) == style.bg);
    let mut app = open("a.lam", "(λx y. x (λx. x) x) (g y)", COLOUR, 100);
    let before = frame(&mut app, "", (80, 24));
    assert_eq!(with(&before, COLOUR.bound()), "x|x|x");
    assert_eq!(with(&before, COLOUR.argument()), "g y");
    let after = frame(&mut app, "s", (80, 24));
    // The term has the copies and the new name, and the sentences below it have each once more.
    assert_eq!(cells(&after, |it| it.modifier.contains(Modifier::UNDERLINED)), "g y|g y|g y");
    assert_eq!(with(&after, COLOUR.renamed()), "y'|y'");
    assert!(text_of(&after).contains("y became y'"));
}

#[test]
fn a_redex_within_a_name_is_opened_below_the_term_and_one_key_writes_all_out() {
    let mut app = open("a.lam", BOOLEANS, COLOUR, 100);
    let start = text_of(&frame(&mut app, "", (80, 24)));
    assert!(start.contains("next: (λb. b fls tru) tru"), "{start}");
    assert!(start.contains(" u names") && start.contains(" R rules"), "{start}");
    assert!(
        ["why", "watch", " set", "display", "loop"].iter().all(|it| !start.contains(it)),
        "{start}"
    );
    assert!(text_of(&frame(&mut app, "su", (100, 30))).contains("(λt f. t) (λt f. f) (λt f. t)"));
    assert!(text_of(&frame(&mut app, "u", (100, 30))).contains("BETA  not tru → tru fls tru"));
}

#[test]
fn a_click_chooses_a_redex_and_another_strategy_goes_on_from_it() {
    let mut app = open("a.lam", "(λx. x x) ((λy. y) z)", COLOUR, 100);
    let term = |app: &App| app.debugger.at().term(crate::semantics::Print::WHOLE).to_string();
    let buffer = frame(&mut app, "Rjjjj\r", (80, 24));
    let label =
        buffer.content.windows(2).position(|it| it[0].symbol() == "2" && it[1].symbol() == "▶");
    let (column, row) = buffer.pos_of(label.unwrap() + 4);
    let kind = MouseEventKind::Down(MouseButton::Left);
    app.handle(
        Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }),
        &mut |_| true,
    );
    assert_eq!(term(&app), "(λx. x x) z");
    frame(&mut app, "Rg\r", (80, 24));
    assert_eq!((app.debugger.step(), term(&app).as_str()), (0, "(λx. x x) z"));
    frame(&mut app, "Rr", (80, 24));
    assert_eq!(term(&app), "(λx. x x) ((λy. y) z)");
}

#[test]
fn the_quiz_speaks_of_definitions_by_name() {
    let mut app = open("a.lam", BOOLEANS, COLOUR, 100);
    let shown = text_of(&frame(&mut app, "Q\r\r", (100, 30)));
    assert!(shown.contains("tru fls tru") && shown.contains("2 of 2 right"), "{shown}");
}
