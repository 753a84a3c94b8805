//! Styles, and the pieces that every view builds with. Colours are the terminal's own sixteen,
//! and never the only sign of anything.

use crate::base::text::{clip, is_unprintable, printable};
use crate::inference::Verdict;
use crate::tui::Look;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dim();
pub const SELECTED: Style = Style::new().reversed();
pub const ACCENT: Style = Style::new().fg(Color::Cyan);
pub const GOOD: Style = Style::new().fg(Color::Green);
pub const BAD: Style = Style::new().fg(Color::Red);
pub const WARNING: Style = Style::new().fg(Color::Magenta);

pub type Lines = Vec<Line<'static>>;

pub fn verdict(verdict: Verdict) -> Style {
    match verdict {
        Verdict::In => GOOD,
        Verdict::Undecided => PLAIN,
        Verdict::Out => BAD,
    }
}

pub fn span(text: impl AsRef<str>, style: Style) -> Span<'static> {
    Span::styled(printable(text.as_ref()).into_owned(), style)
}

pub fn line(text: impl AsRef<str>, style: Style) -> Line<'static> {
    span(text, style).into()
}

/// Text wrapped to `width`.
pub fn prose(text: impl AsRef<str>, width: usize, style: Style) -> Lines {
    hanging("", text, width, style)
}

/// Wrapped text after a lead, which the later lines are indented past.
pub fn hanging(lead: &str, text: impl AsRef<str>, width: usize, style: Style) -> Lines {
    let indent = " ".repeat(crate::base::text::width(lead));
    let options = textwrap::Options::new(width.max(indent.len() + 4))
        .initial_indent(lead)
        .subsequent_indent(&indent)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text.as_ref()), options).into_iter().map(|part| line(part, style)).collect()
}

/// The row under the cursor: marked, and reversed where its list has the focus.
pub fn pointed(mut spans: Vec<Span<'static>>, is_cursor: bool, has_focus: bool) -> Line<'static> {
    spans.insert(0, span(if is_cursor { ">" } else { " " }, STRONG));
    match (is_cursor, has_focus) {
        (true, true) => Line::from_iter(spans.into_iter().map(|span| span.style(PLAIN))).style(SELECTED),
        (true, false) => Line::from(spans).style(STRONG),
        (false, _) => Line::from(spans),
    }
}

/// A line that does not fit ends in …, so that a cut number is not taken for a whole one.
pub fn write(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = Line<'static>>) {
    for (row, line) in area.rows().zip(lines) {
        let is_cut = line.width() > row.width.into() && row.width > 0;
        line.render(row, buffer);
        if is_cut && let Some(last) = buffer.cell_mut((row.right().saturating_sub(1), row.y)) {
            last.set_symbol("…");
        }
    }
}

/// Draws a border with its titles, and returns the inside. The focus shows as a thick border.
pub fn framed(buffer: &mut Buffer, area: Rect, title: &str, footer: &str, has_focus: bool) -> Rect {
    let fitted = |text: &str| {
        if text.is_empty() {
            String::new()
        } else {
            format!(" {} ", clip(text, usize::from(area.width).saturating_sub(4)))
        }
    };
    let (kind, style) = if has_focus { (BorderType::Thick, ACCENT) } else { (BorderType::Plain, FAINT) };
    let own = Style::reset();
    let block = Block::bordered()
        .border_type(kind)
        .border_style(style)
        .title(span(fitted(title), own.bold()))
        .title_bottom(line(fitted(footer), own).right_aligned());
    let inside = block.inner(area);
    block.render(area, buffer);
    inside
}

/// Every glyph that the explorer itself draws, with its stand-in.
const ASCII: [(&str, &str); 18] = [
    ("─━–−", "-"),
    ("│┃├┤", "|"),
    ("┌┐└┘┏┓┗┛┼", "+"),
    ("●", "o"),
    ("•·", "."),
    ("◆", "x"),
    ("┊░", ":"),
    ("▲↑", "^"),
    ("▼↓", "v"),
    ("←‹", "<"),
    ("→›", ">"),
    ("…", "~"),
    ("±", " "),
    ("█▇▆▅", "#"),
    ("▄▃", "="),
    ("▂▁", "_"),
    ("χ", "X"),
    ("²", "2"),
];

/// The last pass over a frame: what the terminal cannot show, or must not be sent.
pub fn adapt(buffer: &mut Buffer, look: Look) {
    for cell in &mut buffer.content {
        if !look.colour {
            cell.set_fg(Color::Reset).set_bg(Color::Reset);
        }
        if cell.symbol().chars().any(is_unprintable) {
            cell.set_symbol("?");
        } else if look.ascii
            && !cell.symbol().is_ascii()
            && let Some((_, plain)) = ASCII.iter().find(|(glyphs, _)| glyphs.contains(cell.symbol()))
        {
            cell.set_symbol(plain);
        }
    }
}
