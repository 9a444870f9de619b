//! A frame as an SVG picture, dark on white as slides are.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// The size of a cell. Most fixed fonts are 0.6 of their size wide.
const WIDTH: usize = 9;
const HEIGHT: usize = 20;
const MARGIN: usize = 8;
const INK: &str = "#1c2027";
const PAPER: &str = "#ffffff";

pub fn svg(buffer: &Buffer) -> String {
    let (mut fills, mut marks): (String, String) = (String::new(), String::new());
    let columns: usize = usize::from(buffer.area.width);
    for (row, cells) in buffer.content.chunks(columns.max(1)).enumerate() {
        let (mut column, y): (usize, usize) = (0, row * HEIGHT);
        while let Some(first) = cells.get(column) {
            // A symbol may come from a font of another width, so each is placed by itself.
            let joins = |cell: &&Cell| {
                let is_alike: bool = match first.symbol() {
                    "─" | "━" => cell.symbol() == first.symbol(),
                    symbol => symbol.is_ascii() && cell.symbol().is_ascii(),
                };
                is_alike && cell.style() == first.style()
            };
            let count: usize = 1 + cells[column + 1..].iter().take_while(joins).count();
            let text: String = cells[column..column + count].iter().map(Cell::symbol).collect();
            let taken: usize = count.max(first.symbol().width());
            let (x, width): (usize, usize) = (column * WIDTH, taken * WIDTH);
            let (ink, paper): (String, String) = colours(first);
            if paper != PAPER {
                fills += &rectangle([x, y, width, HEIGHT], &paper);
            }
            marks += &shape(first.symbol(), [x, y, width], &ink)
                .unwrap_or_else(|| words(&text, [x, y, width], &ink, first.modifier));
            column += taken;
        }
    }
    let width: usize = columns * WIDTH + 2 * MARGIN;
    let height: usize = usize::from(buffer.area.height) * HEIGHT + 2 * MARGIN;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
{}<g transform="translate({MARGIN} {MARGIN})" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="15">
<g shape-rendering="crispEdges">
{fills}</g>
{marks}</g>
</svg>
"#,
        rectangle([0, 0, width, height], PAPER)
    )
}

fn rectangle([x, y, width, height]: [usize; 4], colour: &str) -> String {
    format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{colour}\"/>\n")
}

/// Borders and bars are drawn, since a font's own would not meet from row to row.
fn shape(symbol: &str, [x, y, width]: [usize; 3], ink: &str) -> Option<String> {
    let (path, weight): (String, usize) = match symbol.chars().next()? {
        '─' => (format!("m0 10.5h{width}"), 1),
        '━' => (format!("m0 10.5h{width}"), 3),
        '│' => ("m4.5 0v20".to_owned(), 1),
        '┤' => ("m4.5 0v20m0-9.5h-4.5".to_owned(), 1),
        '├' => ("m4.5 0v20m0-9.5h4.5".to_owned(), 1),
        '└' => ("m4.5 0v10.5h4.5".to_owned(), 1),
        '╭' => ("m4.5 20v-5q0-4.5 4.5-4.5".to_owned(), 1),
        '╮' => ("m4.5 20v-5q0-4.5-4.5-4.5".to_owned(), 1),
        '╰' => ("m4.5 0v6q0 4.5 4.5 4.5".to_owned(), 1),
        '╯' => ("m4.5 0v6q0 4.5-4.5 4.5".to_owned(), 1),
        block @ '▁'..='█' => {
            let height: usize = HEIGHT * (block as usize - '▀' as usize) / 8;
            return Some(rectangle([x, y + HEIGHT - height, width, height], ink));
        }
        _ => return None,
    };
    Some(format!(
        "<path d=\"M{x} {y}{path}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{weight}\"/>\n"
    ))
}

fn words(text: &str, [x, y, width]: [usize; 3], ink: &str, modifier: Modifier) -> String {
    const LINES: [(Modifier, usize); 2] = [(Modifier::UNDERLINED, 17), (Modifier::CROSSED_OUT, 10)];
    const ATTRIBUTES: [(Modifier, &str); 3] = [
        (Modifier::BOLD, r#" font-weight="bold""#),
        (Modifier::ITALIC, r#" font-style="italic""#),
        (Modifier::DIM, r#" opacity="0.6""#),
    ];
    let lines = LINES.iter().filter(|(wanted, _)| modifier.contains(*wanted));
    let mut drawn: String =
        lines.map(|(_, down)| rectangle([x, y + down, width, 1], ink)).collect();
    let attributes = ATTRIBUTES.iter().filter(|(wanted, _)| modifier.contains(*wanted));
    let attributes: String = attributes.map(|(_, attribute)| *attribute).collect();
    // Not every program that shows SVG keeps a run of spaces.
    let mut start: usize = x;
    for part in text.split("  ") {
        let phrase: &str = part.trim_matches(' ');
        if !phrase.is_empty() {
            let left: usize = start + usize::from(part.starts_with(' ')) * WIDTH;
            let length: usize = phrase.width() * WIDTH;
            // XML has no way to write these two.
            let phrase: String = phrase.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
            drawn += &format!(
                "<text x=\"{left}\" y=\"{}\" textLength=\"{length}\" fill=\"{ink}\"{attributes}>{}</text>\n",
                y + 15,
                html_escape::encode_text(&phrase)
            );
        }
        start += (part.width() + 2) * WIDTH;
    }
    drawn
}

fn colours(cell: &Cell) -> (String, String) {
    let ink: String = rgb(cell.fg).unwrap_or_else(|| INK.to_owned());
    let paper: String = rgb(cell.bg).unwrap_or_else(|| PAPER.to_owned());
    if cell.modifier.contains(Modifier::REVERSED) { (paper, ink) } else { (ink, paper) }
}

/// The theme has only colours of xterm's cube and of its greys.
fn rgb(colour: Color) -> Option<String> {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let [red, green, blue]: [u8; 3] = match colour {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(index @ 16..) => {
            [36, 6, 1].map(|place| LEVELS[usize::from((index - 16) / place % 6)])
        }
        _ => return None,
    };
    Some(format!("#{red:02x}{green:02x}{blue:02x}"))
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Buffer;
    use ratatui::layout::Rect;
    use ratatui::style::{Color, Style};

    #[test]
    fn words_stay_text_and_keep_their_columns() {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 20, 1));
        buffer.set_string(0, 0, "変 <b>   &", Style::new());
        buffer.set_string(12, 0, "1 + 2", Style::new().bg(Color::Indexed(221)));
        let svg: String = super::svg(&buffer);
        for part in [
            r##"<text x="0" y="15" textLength="18" fill="#1c2027">変</text>"##,
            r##"<text x="27" y="15" textLength="27" fill="#1c2027">&lt;b&gt;</text>"##,
            r##"<text x="81" y="15" textLength="9" fill="#1c2027">&amp;</text>"##,
            r##"<rect x="108" y="0" width="45" height="20" fill="#ffd75f"/>"##,
        ] {
            assert!(svg.contains(part), "{part}\n{svg}");
        }
    }
}
