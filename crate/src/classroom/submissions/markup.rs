//! The text of HTML, or of a document's XML, with a line for each paragraph or row.

use html_escape::decode_html_entities;

use super::Link;

pub fn is_markup(text: &str) -> bool {
    let text = text.trim();
    tag_at(text).is_some() && text.contains("</")
}

/// A link's target follows its words in angle brackets, as mail programs write it.
pub fn text_of(markup: &str) -> String {
    let mut writer = Writer::default();
    // Each `<` before the last `>` has an end to find, so the search takes linear time.
    let (mut rest, tail) = markup.split_at(markup.rfind('>').map_or(0, |end| end + 1));
    while let Some((start, tag)) =
        rest.match_indices('<').find_map(|(start, _)| Some((start, tag_at(&rest[start..])?)))
    {
        writer.words(&rest[..start]);
        writer.tag(tag);
        rest = &rest[start + tag.len()..];
    }
    writer.words(rest);
    writer.words(tail);
    writer.close_anchor();
    // A page that only redirects has its link in an attribute or a script.
    if Link::all_in(&writer.text).is_empty() {
        let mut hidden = Vec::from_iter(Link::all_in(markup).into_iter().map(|link| link.fragment));
        hidden.dedup();
        writer.text.extend(
            hidden.iter().map(|fragment| format!("\n#{}", fragment.trim_start_matches('#'))),
        );
    }
    writer.text
}

/// The tag that `text` starts with. Neither `x < 1` nor `<https://…>` is one.
fn tag_at(text: &str) -> Option<&str> {
    let name = text.strip_prefix('<')?;
    let after_name = name.trim_start_matches(|sign: char| sign.is_ascii_alphabetic());
    let is_tag = name.starts_with(['/', '!', '?'])
        || after_name.len() < name.len() && !after_name.starts_with("://");
    is_tag.then(|| text.find('>').map(|end| &text[..=end])).flatten()
}

#[derive(Default)]
struct Writer {
    text: String,
    /// Of the `<a>` that is open.
    target: Option<String>,
    is_hidden: bool,
    is_preformatted: bool,
    in_row: bool,
}

impl Writer {
    fn words(&mut self, words: &str) {
        match (self.is_hidden, self.is_preformatted) {
            (true, _) => {}
            (_, true) => self.text += &decode_html_entities(words),
            _ => self.text += &decode_html_entities(&words.replace(['\r', '\n'], " ")),
        }
    }

    fn tag(&mut self, tag: &str) {
        let opens = !tag.starts_with("</") && !tag.ends_with("/>");
        let mut words = tag.trim_start_matches(['<', '/']).split([' ', '\t', '\r', '\n', '/', '>']);
        // Word and OpenDocument write `w:p` and `text:p`.
        let name = words.next().and_then(|name| name.rsplit(':').next()).unwrap_or_default();
        match name.to_ascii_lowercase().as_str() {
            "a" => {
                self.close_anchor();
                self.target = target(tag);
            }
            "style" | "script" | "title" | "instrtext" | "deltext" => self.is_hidden = opens,
            "pre" | "textarea" => {
                self.is_preformatted = opens;
                self.text.push('\n');
            }
            "tr" | "table-row" => {
                self.in_row = opens;
                self.text.push('\n');
            }
            "td" | "th" | "tc" | "table-cell" | "tab" => self.text.push('\t'),
            "p" | "div" | "br" | "li" | "dt" | "blockquote" | "h" | "h1" | "h2" | "h3" | "h4"
            | "line-break" => self.text.push(if self.in_row { LINE_IN_ROW } else { '\n' }),
            _ => {}
        }
    }

    fn close_anchor(&mut self) {
        self.text.extend(self.target.take().map(|target| format!(" <{target}>")));
    }
}

/// A vertical tab ends a line of a program, but not a row of a list.
const LINE_IN_ROW: char = '\u{b}';

fn target(tag: &str) -> Option<String> {
    let start = tag.to_ascii_lowercase().find("href=")? + "href=".len();
    let value = match tag[start..].chars().next()? {
        quote @ ('"' | '\'') => tag[start + 1..].split(quote).next()?,
        _ => tag[start..].split([' ', '>']).next()?,
    };
    Some(decode_html_entities(value).into())
}
