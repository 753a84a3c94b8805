//! Draws the explorer on the demo, as the picture in the README.
//!
//!     cargo run --release --example screenshot > docs/images/explorer.svg

use ratatui::style::{Color, Modifier};

/// Turns on the advantage, kit_hue, squad_age and log(payroll), then picks the fifth team.
const KEYS: &str = "G k kk kl2jjjj";
const COLUMNS: u16 = 112;
const ROWS: u16 = 27;
const CELL: (f64, f64) = (8.4, 17.0);
const BACKGROUND: &str = "#1c1f26";
const FOREGROUND: &str = "#dcdfe4";

fn main() -> anyhow::Result<()> {
    let mut explorer = carerank::internal::headless(&[], COLUMNS, ROWS)?;
    for key in KEYS.chars() {
        explorer.idle().press(&key.to_string());
    }
    let (width, height) = (f64::from(COLUMNS + 2) * CELL.0, f64::from(ROWS + 1) * CELL.1);
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}"
font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14">"#
    );
    println!(
        r#"<title>The carerank explorer on its simulated league</title>
<rect width="100%" height="100%" rx="6" fill="{BACKGROUND}"/>"#
    );
    for (cells, row) in explorer.idle().draw().content.chunks(COLUMNS.into()).zip(0..) {
        let (mut x, top) = (CELL.0, (f64::from(row) + 0.5) * CELL.1);
        // Each run starts at its own column, so that fonts of other widths stay aligned.
        for run in
            cells.chunk_by(|one, next| one.style() == next.style() && (one.symbol() == " ") == (next.symbol() == " "))
        {
            let (cell, length) = (&run[0], run.len() as f64 * CELL.0);
            let text =
                run.iter().map(|cell| cell.symbol()).collect::<String>().replace('&', "&amp;").replace('<', "&lt;");
            let is = |modifier| cell.modifier.contains(modifier);
            if is(Modifier::REVERSED) {
                print!(
                    r#"<rect x="{x:.1}" y="{top:.1}" width="{:.1}" height="{}" fill="{FOREGROUND}"/>"#,
                    length + 0.5,
                    CELL.1
                );
            }
            let colour = match cell.fg {
                _ if is(Modifier::REVERSED) => BACKGROUND,
                Color::Cyan => "#56b6c2",
                Color::Green => "#98c379",
                Color::Red => "#e06c75",
                Color::Magenta => "#c678dd",
                _ if is(Modifier::DIM) => "#8b919c",
                _ => FOREGROUND,
            };
            if cell.symbol() != " " {
                let weight = if is(Modifier::BOLD) { r#" font-weight="bold""# } else { "" };
                print!(
                    r#"<text x="{x:.1}" y="{:.1}" textLength="{length:.1}" fill="{colour}"{weight}>{text}</text>"#,
                    top + 13.0
                );
            }
            x += length;
        }
        println!();
    }
    println!("</svg>");
    Ok(())
}
