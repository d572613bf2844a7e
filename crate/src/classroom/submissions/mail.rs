//! Saved mails and mailboxes.

use mail_parser::decoders::base64::base64_decode;
use mail_parser::mailbox::mbox::MessageIterator;
use mail_parser::{Message, MessageParser, MessagePart, MimeHeaders, PartType};

use super::{Link, Origin, Reader, TextKind, is_program, markup};

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// Whether `bytes` start with a mail's header in which one of `names` occurs.
fn has_header(bytes: &[u8], names: &[&str]) -> bool {
    let mut has_name = false;
    for line in lines(bytes).take_while(|line| !line.trim_ascii().is_empty()) {
        if line[0].is_ascii_whitespace() {
            continue;
        }
        let Some(colon) = line.iter().position(|&byte| byte == b':') else { return false };
        if !line[..colon].iter().all(u8::is_ascii_graphic) {
            return false;
        }
        has_name |= names.iter().any(|name| name.as_bytes().eq_ignore_ascii_case(&line[..colon]));
    }
    has_name
}

pub fn is_mailbox(bytes: &[u8]) -> bool {
    let first = lines(bytes).next().unwrap_or_default();
    first.starts_with(b"From ") && has_header(&bytes[first.len()..], &["From"])
}

/// `From` and `Subject` alone make no mail: a text of several pasted mails has them too.
pub fn parse(bytes: &[u8]) -> Option<Message<'_>> {
    const NAMES: [&str; 4] = ["Content-Type", "MIME-Version", "Message-ID", "Received"];
    has_header(bytes, &NAMES).then(|| MessageParser::new().parse(bytes)).flatten()
}

impl Reader<'_> {
    pub(super) fn mailbox(&mut self, origin: &Origin, bytes: &[u8]) {
        // Reading from memory cannot fail.
        for (mail, number) in MessageIterator::new(bytes).flatten().zip(1..) {
            if !self.admits_file(origin) {
                return;
            }
            let (inner, bytes) = (origin.inner(&format!("mail {number}")), mail.contents());
            let is_mail = has_header(bytes, &["From"]);
            match MessageParser::new().parse(bytes).filter(|_| is_mail) {
                Some(message) => self.mail(&inner, &message, bytes),
                None => self.file(&inner, bytes),
            }
        }
    }

    pub(super) fn mail(&mut self, origin: &Origin, message: &Message, bytes: &[u8]) {
        self.message(origin, message);
        // The parser stops at the last boundary, where another mail may have been appended.
        let leaves = message.parts.iter().filter(|part| !part.is_multipart());
        let end = leaves.map(|part| part.offset_end as usize).max().unwrap_or(0);
        let rest = bytes.get(end..).unwrap_or_default();
        let is_boundary = |line: &&[u8]| line.starts_with(b"--") || line.trim_ascii().is_empty();
        let rest = &rest[lines(rest).take_while(is_boundary).map(<[u8]>::len).sum()..];
        if !rest.is_empty() {
            self.file(&origin.inner("after the mail"), rest);
        }
    }

    fn message(&mut self, origin: &Origin, message: &Message) {
        let origin =
            &Origin { sender: sender(message).or(origin.sender.clone()), ..origin.clone() };
        let (pictures, attachments): (Vec<_>, Vec<_>) =
            message.attachments().partition(|part| is_inline_picture(part));
        let body = body(message);
        if attachments.is_empty() || is_program(&body) || !Link::all_in(&body).is_empty() {
            self.text(origin, &body, TextKind::Extracted);
        }
        if !pictures.is_empty() {
            self.pass_over(origin, "the pictures in this mail are not marked");
        }
        for (attachment, number) in attachments.into_iter().zip(1..) {
            if !self.admits_file(origin) {
                return;
            }
            let unnamed = format!("attachment {number}");
            let inner = origin.inner(attachment.attachment_name().unwrap_or(&unnamed));
            match attachment.message() {
                Some(forwarded) if self.admits_depth(&inner) => self.message(&inner, forwarded),
                Some(_) => {}
                None => self.file(&inner, attachment.contents()),
            }
        }
    }

    /// Reads the Base64 parts of a mail whose source was pasted into `text`, and says if it has any.
    pub(super) fn pasted_mail_parts(&mut self, origin: &Origin, text: &str) -> bool {
        let unquoted = text.lines().map(|line| line.trim_start_matches(['>', ' ']).trim_end());
        let mut lines = unquoted.zip(1..);
        let mut has_parts = false;
        while let Some((_, number)) =
            lines.find(|(line, _)| line.eq_ignore_ascii_case("Content-Transfer-Encoding: base64"))
        {
            let body = lines.by_ref().map(|(line, _)| line).skip_while(|line| !line.is_empty());
            let is_digits = |line: &&str| !line.is_empty() && !line.contains(['-', ' ', ':']);
            let digits: String =
                body.skip_while(|line| line.is_empty()).take_while(is_digits).collect();
            let inner = origin.inner(&format!("the part at line {number}"));
            has_parts = true;
            if !self.admits_file(origin) {
                break;
            }
            self.file(&inner, &base64_decode(digits.as_bytes()).unwrap_or(digits.into()));
        }
        has_parts
    }
}

fn sender(message: &Message) -> Option<String> {
    let from = message.from()?.first()?;
    match (from.name(), from.address()) {
        (Some(name), Some(address)) => Some(format!("{name} <{address}>")),
        (name, address) => name.or(address).map(String::from),
    }
}

/// Such as the logo under a signature.
fn is_inline_picture(part: &MessagePart) -> bool {
    let is_picture = part.content_type().is_some_and(|kind| kind.ctype() == "image");
    is_picture && part.content_disposition().is_none_or(|use_| !use_.is_attachment())
}

/// A mail may say the same as plain text and as HTML. This is the one with more whole links.
fn body(message: &Message) -> String {
    let text_of = |part: &MessagePart| match &part.body {
        PartType::Html(html) => markup::text_of(html) + "\n",
        PartType::Text(text) => format!("{text}\n"),
        _ => String::new(),
    };
    let whole_links = |text: &str| {
        Link::all_in(text).iter().filter(|link| Link::decode(&link.fragment).is_ok()).count()
    };
    let plain: String = message.text_bodies().map(text_of).collect();
    let html: String = message.html_bodies().map(text_of).collect();
    if plain.trim().is_empty() || whole_links(&html) > whole_links(&plain) { html } else { plain }
}
