//! Markup. Users' text gets into a page only through [`Html::text`], which escapes it.

use super::canvas::swatch;

/// A table shows no more rows than this.
const MOST_ROWS: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Html(pub String);

/// A picture with its words.
pub(super) struct Plot {
    pub title: String,
    pub note: String,
    pub svg: String,
    pub legend: Vec<String>,
}

impl Html {
    pub fn raw(&mut self, markup: &str) -> &mut Html {
        self.0.push_str(markup);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Html {
        for character in text.chars() {
            match character {
                '&' => self.0.push_str("&amp;"),
                '<' => self.0.push_str("&lt;"),
                '>' => self.0.push_str("&gt;"),
                '"' => self.0.push_str("&quot;"),
                other if other.is_control() && other != '\n' => self.0.push(' '),
                other => self.0.push(other),
            }
        }
        self
    }

    /// An element that holds text. Attributes may follow the name in `tag`.
    pub fn element(&mut self, tag: &'static str, text: &str) -> &mut Html {
        let name = tag.split(' ').next().unwrap_or(tag);
        self.raw(&format!("<{tag}>")).text(text).raw(&format!("</{name}>\n"))
    }

    pub fn facts(&mut self, facts: &[(String, String)]) {
        self.raw("<dl>\n");
        for (name, value) in facts {
            self.raw("<div>").element("dt", name).element("dd", value).raw("</div>\n");
        }
        self.raw("</dl>\n");
    }

    /// A table whose first column names its rows.
    pub fn table(&mut self, header: &[impl AsRef<str>], rows: impl Iterator<Item = Vec<String>>) {
        let mut rows = rows.fuse();
        self.raw("<div class=\"table\" tabindex=\"0\"><table>\n<thead><tr>");
        for cell in header {
            self.element("th scope=\"col\"", cell.as_ref());
        }
        self.raw("</tr></thead>\n<tbody>\n");
        for row in rows.by_ref().take(MOST_ROWS) {
            self.raw("<tr>");
            for (column, cell) in row.iter().enumerate() {
                self.element(if column == 0 { "th scope=\"row\"" } else { "td" }, cell);
            }
            self.raw("</tr>\n");
        }
        self.raw("</tbody></table></div>\n").left_out(rows.count());
    }

    pub fn left_out(&mut self, count: usize) {
        if count > 0 {
            self.element("p", &format!("And {count} more, whose figures --csv writes."));
        }
    }

    pub fn plots(&mut self, plots: impl Iterator<Item = Plot>) {
        let mut plots = plots.peekable();
        if plots.peek().is_none() {
            return;
        }
        self.raw("<div class=\"plots\">\n");
        for Plot { title, note, svg, legend } in plots {
            self.raw("<figure><figcaption>").element("b", &title).element("span", &note);
            self.raw("</figcaption>\n<div role=\"img\" aria-label=\"Plot of ").text(&title);
            self.raw("\">").raw(&svg).raw("</div><ul>");
            for (series, name) in legend.iter().enumerate() {
                self.raw("<li>").raw(&swatch(series)).text(name).raw("</li>");
            }
            self.raw("</ul></figure>\n");
        }
        self.raw("</div>\n");
    }
}
