//! From a file's name and bytes to the submissions in it. All that it holds is either a
//! submission, readable or not, or is named as passed over.

mod archive;
mod list;
mod mail;
mod markup;

use super::Link;
use crate::program::Program;
use crate::syntax::encoding;

/// The longest file, such as an archive or a mailbox.
pub const FILE_BYTES: usize = 256_000_000;
/// Enough for the longest link, or for the links of a large class.
pub const TEXT_BYTES: usize = 16_000_000;
/// All that is unpacked from one file.
const UNPACKED_BYTES: usize = 1_000_000_000;
/// The files and mails inside one file.
const INNER_FILES: usize = 10_000;
/// Archives and mails inside one another.
const NESTING: usize = 5;

pub enum Finding {
    Submission(Box<Submission>),
    /// A sentence on something that is no submission.
    PassedOver(String),
    /// Something that [`is_system_file`].
    SystemFile,
}

pub struct Submission {
    /// The file, and the line or part of it.
    pub place: String,
    /// The mail's sender, and the words beside the link.
    pub context: Option<String>,
    pub content: Content,
}

#[allow(clippy::large_enum_variant, reason = "most are links, and each submission is boxed")]
pub enum Content {
    Link(Link),
    Program(String),
    /// A text that has no link, and may or may not be meant as a program.
    Text(String),
    /// Why this is no answer.
    Unreadable(String),
    /// Why this was not looked into. It may hold any number of answers.
    Unopened(String),
}

/// Hands over the findings one at a time, since each may be far larger unpacked.
pub fn read_submissions(name: &str, bytes: &[u8], found: &mut dyn FnMut(Finding)) {
    let mut reader = Reader { found, bytes_left: UNPACKED_BYTES, files_left: INNER_FILES };
    reader.file(&Origin { place: name.into(), sender: None, depth: 0 }, bytes);
}

/// Whether an operating system or a tool leaves a file or folder of this name beside a user's own.
pub fn is_system_file(name: &str) -> bool {
    const NAMES: [&str; 5] = ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git"];
    NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
        || ["._", "~$", ".~lock."].iter().any(|prefix| name.starts_with(prefix))
}

#[derive(Clone)]
struct Origin {
    place: String,
    sender: Option<String>,
    /// How many archives and mails are around it.
    depth: usize,
}

impl Origin {
    fn inner(&self, name: &str) -> Origin {
        let place = format!("{}/{name}", self.place);
        Origin { place, sender: self.sender.clone(), depth: self.depth + 1 }
    }

    fn has_extension(&self, extensions: &[&str]) -> bool {
        let extension = self.place.rsplit_once('.').map_or("", |(_, extension)| extension);
        extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
    }
}

/// Whether a text is a file as it stands, or was taken from a mail or from markup.
#[derive(Clone, Copy, PartialEq)]
enum TextKind {
    File,
    Extracted,
}

struct Reader<'a> {
    found: &'a mut dyn FnMut(Finding),
    bytes_left: usize,
    files_left: usize,
}

impl Reader<'_> {
    fn submit(&mut self, origin: &Origin, content: Content) {
        let (place, context) = (origin.place.clone(), origin.sender.clone());
        (self.found)(Finding::Submission(Box::new(Submission { place, context, content })));
    }

    fn pass_over(&mut self, origin: &Origin, remark: &str) {
        (self.found)(Finding::PassedOver(format!("{}: {remark}", origin.place)));
    }

    /// Counts a file inside `outer`, and says whether it is within the limit.
    fn admits_file(&mut self, outer: &Origin) -> bool {
        let is_admitted = self.files_left > 0;
        if is_admitted {
            self.files_left -= 1;
        } else {
            let reason = format!("The rest is past the limit of {INNER_FILES} files in one.");
            self.submit(outer, Content::Unopened(reason));
        }
        is_admitted
    }

    fn admits_depth(&mut self, origin: &Origin) -> bool {
        if origin.depth > NESTING {
            let reason = format!("This lies inside more than {NESTING} archives and mails.");
            self.submit(origin, Content::Unopened(reason));
        }
        origin.depth <= NESTING
    }

    fn file(&mut self, origin: &Origin, bytes: &[u8]) {
        if !self.admits_depth(origin) {
            return;
        }
        if bytes.len() > FILE_BYTES {
            self.submit(origin, too_long("file", FILE_BYTES));
        } else if archive::is_zip(bytes) {
            self.archive(origin, bytes);
        } else if mail::is_mailbox(bytes) {
            self.mailbox(origin, bytes);
        } else if let Some(message) = mail::parse(bytes) {
            self.mail(origin, &message, bytes);
        } else if let Some(refusal) = foreign_format(bytes) {
            self.submit(origin, refusal);
        } else if bytes.len() > TEXT_BYTES {
            self.submit(origin, too_long("text", TEXT_BYTES));
        } else {
            self.text_file(origin, &encoding::decode(bytes));
        }
    }

    fn text_file(&mut self, origin: &Origin, text: &str) {
        if origin.has_extension(&["html", "htm"]) || markup::is_markup(text) {
            self.text(origin, &markup::text_of(text), TextKind::Extracted);
        } else if origin.has_extension(&["appl"]) && !Link::starts(text) && !is_blank(text) {
            self.program(origin, text);
        } else {
            self.text(origin, text, TextKind::File);
        }
    }

    fn text(&mut self, origin: &Origin, text: &str, kind: TextKind) {
        if text.len() > TEXT_BYTES {
            return self.submit(origin, too_long("text", TEXT_BYTES));
        }
        if is_program(text) {
            return self.program(origin, text);
        }
        let has_links = self.list(origin, text, kind);
        let has_parts = self.pasted_mail_parts(origin, text);
        if !has_links && !has_parts {
            let content = if is_blank(text) {
                Content::Unreadable("This is empty.".into())
            } else if text.contains('\0') {
                Content::Unreadable("This is not a text.".into())
            } else {
                Content::Text(text.into())
            };
            self.submit(origin, content);
        }
    }

    fn program(&mut self, origin: &Origin, source: &str) {
        if !Link::all_in(source).is_empty() {
            self.pass_over(origin, "this is marked as a program, and the link in it is not");
        }
        self.submit(origin, Content::Program(source.into()));
    }
}

fn too_long(what: &str, limit: usize) -> Content {
    Content::Unopened(format!("This {what} is longer than the limit of {limit} bytes."))
}

fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

/// Links alone may read as a program: `#v1=…` is a comment, and `v1=…` an assignment.
fn is_program(text: &str) -> bool {
    let has_statements = |program: Program| {
        program.functions.iter().any(|function| !function.body.statements.is_empty())
    };
    !Link::starts(text) && Program::parse(text).is_ok_and(has_statements)
}

/// What students hand in, or platforms export, in a format that is not read.
fn foreign_format(bytes: &[u8]) -> Option<Content> {
    let unreadable = |what| Content::Unreadable(format!("This is {what}. Ask for the link."));
    let unopened = |reason: &str| Content::Unopened(reason.into());
    Some(match bytes {
        [b'%', b'P', b'D', b'F', ..] => unreadable("a PDF"),
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => unreadable("a picture"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            unopened("This is a file of Outlook, or of an old Word or Excel. Save it as text.")
        }
        [0x1f, 0x8b, ..] | [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            unopened(UNPACK_IT)
        }
        _ if bytes.get(257..262) == Some(b"ustar") => unopened(UNPACK_IT),
        _ => return None,
    })
}

const UNPACK_IT: &str = "This is an archive other than zip. Unpack it, and mark the folder.";
