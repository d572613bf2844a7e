//! A student's name in a file that is handed in: its first line is `# Student: NAME`.

const LABEL: &str = "# Student:";

/// The name on the first line, and the text after that line.
fn split(source: &str) -> Option<(&str, &str)> {
    let line = source.trim_start_matches('\u{feff}').trim_start().strip_prefix(LABEL)?;
    let (name, rest) = line.split_at(line.find(['\n', '\r']).unwrap_or(line.len()));
    let rest = ["\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end)).unwrap_or(rest);
    Some((name.trim(), rest))
}

pub fn student_of(source: &str) -> Option<&str> {
    split(source).map(|(name, _)| name).filter(|name| !name.is_empty())
}

/// `source` with this name in place of any other. A blank name changes nothing.
pub fn signed(source: &str, student: &str) -> String {
    // No sign of the name may end the comment.
    let words = student.split(|sign: char| sign.is_whitespace() || sign.is_control());
    let name = Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ");
    if name.is_empty() {
        return source.into();
    }
    format!("{LABEL} {name}\n{}", split(source).map_or(source, |(_, rest)| rest))
}
