//! Finds links in the texts that teachers receive.

use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::{Link, LinkError};

const SCHEMES: [&str; 3] = ["http://", "https://", "file://"];

/// A link, whole or not, where it stands in a text.
#[derive(Clone, Debug, PartialEq)]
pub struct FoundLink {
    /// The whole address, with any redirect around it.
    pub span: Range<usize>,
    /// For [`Link::decode`], without what the way has added.
    pub fragment: String,
}

impl Link {
    /// Whether `text` starts like a link rather than like a program.
    pub fn starts(text: &str) -> bool {
        let word = text.split_whitespace().next().unwrap_or_default().trim_start_matches('<');
        let has_scheme = SCHEMES.iter().any(|scheme| word.starts_with(scheme));
        let (page, fragment) = word.split_once('#').unwrap_or(("", word));
        let (key, payload) = fragment.split_once('=').unwrap_or_default();
        let is_version = key.strip_prefix('v').is_some_and(|digits| digits.parse::<u64>().is_ok());
        // zlib's header is `eN` in Base64, which tells a bare fragment from the statement `v1=2`.
        has_scheme
            || !page.is_empty() && (is_version || key == "src") && page.contains(['.', '/'])
            || page.is_empty() && is_version && payload.starts_with("eN")
            || word.starts_with("#src=")
    }

    /// Every link in `text`, in order.
    pub fn all_in(text: &str) -> Vec<FoundLink> {
        let joined = Joined::new(text);
        let starts = Vec::from_iter((0..joined.bytes.len()).filter_map(|at| joined.start_at(at)));
        let mut links: Vec<FoundLink> = Vec::new();
        for (index, start) in starts.iter().enumerate() {
            let free_from = links.last().map_or(0, |link| link.span.end);
            let offset = joined.offsets[start.key];
            if offset < free_from {
                continue;
            }
            let from = free_from + address_start(&text[free_from..offset]);
            let (fragment, end) = match start.form {
                Form::Source => source_fragment(text, from, offset),
                _ => {
                    let next = starts.get(index + 1).map_or(joined.bytes.len(), |next| next.key);
                    let (fragment, end) = joined.packed_fragment(start, next);
                    let tail = &text[end..joined.offsets[next]];
                    (fragment, end + tail.find(ends_address).unwrap_or(tail.len()))
                }
            };
            links.push(FoundLink { span: from..end, fragment });
        }
        links
    }
}

/// How redirects, quoted-printable, HTML, JSON and Markdown spell the signs of a fragment.
const ESCAPES: [(&str, u8); 13] = [
    ("%25", b'%'),
    ("%23", b'#'),
    ("%3D", b'='),
    ("%2D", b'-'),
    ("%5F", b'_'),
    ("=3D", b'='),
    ("&#35;", b'#'),
    ("&#61;", b'='),
    ("&#x23;", b'#'),
    ("&#x3D;", b'='),
    ("\\u003D", b'='),
    ("\\-", b'-'),
    ("\\_", b'_'),
];

/// A text without its blanks, line breaks, `>` quoting and escapes. Mail wraps a link anywhere.
struct Joined<'a> {
    text: &'a str,
    /// One for each character that is left; `?` for one beyond ASCII.
    bytes: Vec<u8>,
    /// Where each of them starts in the text, and then the text's length.
    offsets: Vec<usize>,
}

/// Where a fragment starts in [`Joined::bytes`].
struct Start {
    key: usize,
    payload: usize,
    form: Form,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// `v1=…`
    Packed,
    /// The same in a redirect of Proofpoint's, which escapes with `-` in place of `%`.
    PackedWithDashes,
    /// `#src=…`
    Source,
}

impl<'a> Joined<'a> {
    fn new(text: &'a str) -> Self {
        let mut joined = Joined { text, bytes: Vec::new(), offsets: Vec::new() };
        let mut in_margin = true;
        for (offset, character) in text.char_indices() {
            let is_invisible = matches!(character, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{feff}');
            match character {
                '\n' | '\r' => in_margin = true,
                '>' if in_margin => {}
                '=' if is_soft_break(&joined.bytes, &text[offset + 1..]) => {}
                _ if character.is_whitespace() || is_invisible => {}
                _ => {
                    in_margin = false;
                    joined.push(if character.is_ascii() { character as u8 } else { b'?' }, offset);
                }
            }
        }
        joined.offsets.push(text.len());
        joined
    }

    /// An escape is undone as soon as it is complete, so one that is escaped again is undone too.
    fn push(&mut self, byte: u8, offset: usize) {
        self.bytes.push(byte);
        self.offsets.push(offset);
        for (escape, meaning) in ESCAPES {
            let Some(start) = self.bytes.len().checked_sub(escape.len()) else { continue };
            if self.bytes[start..].eq_ignore_ascii_case(escape.as_bytes()) {
                self.bytes.splice(start.., [meaning]);
                self.offsets.truncate(start + 1);
                return;
            }
        }
    }

    fn start_at(&self, key: usize) -> Option<Start> {
        let (before, rest) = self.bytes.split_at(key);
        if rest.starts_with(b"#src=") && !self.follows_blank(key + 1) {
            return Some(Start { key, payload: key + "#src=".len(), form: Form::Source });
        }
        let digits = rest.strip_prefix(b"v")?.iter().take_while(|byte| byte.is_ascii_digit());
        let sign = key + 1 + Some(digits.count()).filter(|&count| count > 0)?;
        let follows_hash = before.ends_with(b"#") && !self.follows_blank(key);
        match &self.bytes[sign..] {
            [b'=', payload @ ..] if follows_hash || payload.starts_with(b"eN") => {
                Some(Start { key, payload: sign + 1, form: Form::Packed })
            }
            escaped if escaped.starts_with(b"-3D") && before.ends_with(b"-23") => {
                Some(Start { key, payload: sign + "-3D".len(), form: Form::PackedWithDashes })
            }
            _ => None,
        }
    }

    fn follows_blank(&self, index: usize) -> bool {
        self.text[self.offsets[index - 1]..self.offsets[index]].contains(char::is_whitespace)
    }

    /// The fragment, and where it ends in the text. Words that follow look like more of a wrapped
    /// link, so it ends with the first piece that makes it whole.
    fn packed_fragment(&self, start: &Start, limit: usize) -> (String, usize) {
        const LONGER_THAN_A_WORD: usize = 25;
        let is_digit = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
        let last =
            start.payload + self.bytes[start.payload..limit].iter().take_while(is_digit).count();
        let breaks = (start.payload + 1..last).filter(|&index| self.follows_blank(index));
        let piece_ends = Vec::from_iter(breaks.chain([last]));
        let fragment = |end: usize| {
            let fragment = String::from_utf8_lossy(&self.bytes[start.key..end]);
            match start.form {
                Form::PackedWithDashes => {
                    fragment.replacen("-3D", "=", 1).replace("-5F", "_").replace("-2D", "-")
                }
                _ => fragment.into(),
            }
        };
        let is_cut = |&end: &usize| Link::decode(&fragment(end)) == Err(LinkError::CutShort);
        let whole = piece_ends.get(piece_ends.partition_point(is_cut));
        let end =
            *whole.filter(|&&end| Link::decode(&fragment(end)).is_ok()).unwrap_or_else(|| {
                let is_long = |ends: &&[usize]| ends[1] - ends[0] >= LONGER_THAN_A_WORD;
                &piece_ends[piece_ends.windows(2).take_while(is_long).count()]
            });
        (fragment(end), self.offsets[end - 1] + 1)
    }
}

/// Whether an `=` between these is quoted-printable's, which joins two lines.
fn is_soft_break(before: &[u8], after: &str) -> bool {
    let starts_payload = || {
        let next_line = after.trim_start_matches(['\r', '\n', '>', ' ']);
        matches!(before, [.., b'v', b'0'..=b'9']) && next_line.starts_with("eN")
    };
    after.starts_with(['\r', '\n']) && !starts_payload()
}

/// The `#src=` fragment at `offset`, and where it ends. Nothing in it marks its end, so it has the
/// rest of the line if its address, at `from`, starts the line.
fn source_fragment(text: &str, from: usize, offset: usize) -> (String, usize) {
    let rest = &text[offset..];
    let is_redirected = rest.starts_with('%');
    let starts_line = from == 0 || text[..from].ends_with(['\n', '\r']);
    let ends = |character: char| match character {
        '\n' | '\r' => true,
        '&' => is_redirected,
        _ => !starts_line && (character.is_whitespace() || matches!(character, '"' | '>')),
    };
    let length = rest.find(ends).unwrap_or(rest.len());
    let fragment = match is_redirected {
        true => percent_decode_str(&rest[..length]).decode_utf8_lossy().into(),
        false => rest[..length].into(),
    };
    (fragment, offset + length)
}

fn ends_address(character: char) -> bool {
    character.is_whitespace() || "\"'<>()[],;|…".contains(character)
}

/// Where the address starts that runs to the end of `before`, perhaps over several lines.
fn address_start(before: &str) -> usize {
    let word_start = |text: &str| text.trim_end_matches(|sign| !ends_address(sign)).len();
    let mut end = before.len();
    loop {
        let start = word_start(&before[..end]);
        if let Some(scheme) = scheme_in(&before[start..end]) {
            return start + scheme;
        }
        let line_end = before[..start].trim_end_matches(['\n', '\r', '>', ' ']).len();
        if !before[line_end..start].contains(['\n', '\r']) {
            return word_start(before);
        }
        end = line_end;
    }
}

/// Where the first web address in `text` starts.
pub fn scheme_in(text: &str) -> Option<usize> {
    SCHEMES.iter().filter_map(|scheme| text.find(scheme)).min()
}
