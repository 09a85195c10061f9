//! Draws sentences as one SVG image, each below the last.

use super::Sheet;

const LABEL_PX: f32 = 96.0;
const CELL_PX: f32 = 36.0;
const ROW_PX: f32 = 26.0;
const BOUNDARY_PX: f32 = 26.0;
const GRAPH_PX: f32 = 64.0;
const MARGIN_PX: f32 = 12.0;
const TOKEN_FONT_PX: f32 = 13.0;

const STYLE: &str = "\
text{font-family:'Hiragino Sans','Noto Sans CJK JP','Yu Gothic',sans-serif;fill:#1f2328;text-anchor:middle}
.char{font-size:24px}.label{font-size:12px;fill:#59636e;text-anchor:end}
.boundary{fill:#8c959f}.valley{fill:#cf222e}.unknown{fill:#fff;stroke:#8c959f;stroke-dasharray:3}
.morpheme{fill:#eaeef2}.linky{fill:#cce5ff}.locution{fill:#ffe2b8}.name{fill:#c8f0d0}
.linked{fill:#0969da}.part,.or,.written{fill:#f6f8fa}.listed{fill:#e0d7ff}.namelike{fill:#e9f8ec}";

pub(super) fn draw(sheets: &[Sheet]) -> String {
    let mut canvas = Canvas { elements: Vec::new(), y: MARGIN_PX };
    sheets.iter().for_each(|sheet| canvas.sheet(sheet));
    let longest = sheets.iter().map(|sheet| sheet.chars.len()).max().unwrap_or(0);
    let (width, height, body) = (edge(longest) + MARGIN_PX, canvas.y, canvas.elements.join("\n"));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<style>{STYLE}</style>
<rect width="{width}" height="{height}" rx="6" fill="#fff"/>
{body}
</svg>
"##
    )
}

/// The left edge of character `i`.
fn edge(i: usize) -> f32 {
    LABEL_PX + CELL_PX * i as f32
}

struct Canvas {
    elements: Vec<String>,
    /// The top of the space that is still free.
    y: f32,
}

impl Canvas {
    fn sheet(&mut self, sheet: &Sheet) {
        self.y += CELL_PX;
        for (i, c) in sheet.chars.iter().enumerate() {
            let x = edge(i) + CELL_PX / 2.0;
            self.text(r#"class="char""#, x, self.y - 8.0, &c.to_string());
        }
        self.boundaries(sheet);
        self.links(sheet);
        for row in &sheet.rows {
            self.band(row.label, ROW_PX);
            for bar in &row.bars {
                let (x, width) =
                    (edge(bar.chars.start) + 2.0, CELL_PX * bar.chars.len() as f32 - 4.0);
                self.rect(row.label.trim_end_matches('?'), x, width, ROW_PX - 4.0);
                let ems: f32 = bar.text.chars().map(|c| if c.is_ascii() { 0.6 } else { 1.0 }).sum();
                let size = format!(r#"font-size="{:.1}""#, TOKEN_FONT_PX.min(width / ems));
                self.text(&size, x + width / 2.0, self.y - 6.0, &bar.text);
            }
        }
        self.y += MARGIN_PX;
    }

    fn boundaries(&mut self, sheet: &Sheet) {
        self.band("P(boundary)", BOUNDARY_PX + 4.0);
        for (gap, probability) in sheet.boundaries.iter().enumerate() {
            self.rect("boundary", edge(gap + 1) - 3.0, 6.0, (BOUNDARY_PX * probability).max(1.0));
        }
    }

    /// A column for each scored gap, in one colour for links and another for valleys.
    fn links(&mut self, sheet: &Sheet) {
        self.band("linking score", GRAPH_PX);
        for (gap, bits) in sheet.links.iter().enumerate() {
            let Some(bits) = *bits else { continue };
            let height = ((GRAPH_PX - 20.0) * sheet.height(bits)).max(1.0);
            self.rect(
                if sheet.valleys[gap] { "valley" } else { "linked" },
                edge(gap + 1) - 5.0,
                10.0,
                height,
            );
            self.text(
                r#"font-size="11""#,
                edge(gap + 1),
                self.y - height - 3.0,
                &format!("{bits:.1}"),
            );
        }
    }

    /// Takes a labelled strip of the free space.
    fn band(&mut self, label: &str, height: f32) {
        self.text(r#"class="label""#, LABEL_PX - 8.0, self.y + height / 2.0 + 6.0, label);
        self.y += height;
    }

    /// A box that stands on the bottom of the last band.
    fn rect(&mut self, class: &str, x: f32, width: f32, height: f32) {
        let y = self.y - height;
        self.elements.push(format!(
            r#"<rect class="{class}" x="{x}" y="{y:.1}" width="{width}" height="{height:.1}" rx="3"/>"#
        ));
    }

    fn text(&mut self, attribute: &str, x: f32, y: f32, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let text = text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
        self.elements.push(format!(r#"<text {attribute} x="{x}" y="{y}">{text}</text>"#));
    }
}
