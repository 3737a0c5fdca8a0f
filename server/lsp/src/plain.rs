//! Text with no markup in it.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

/// For a notification or a progress title, which LSP calls plain text. VS Code all the same makes a link of
/// `[text](command:name)` and an icon of `$(name)`, and a file's name can hold either.
pub(crate) fn inert(text: &str) -> String {
    text.replace("](", "] (").replace("$(", "$ (")
}

/// A hover, for a client that cannot show Markdown.
pub(crate) fn from_markdown(markdown: &str) -> String {
    let mut text = String::new();
    for event in Parser::new(markdown) {
        match event {
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => text += &part,
            Event::Start(Tag::Item) => text += "- ",
            Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Item | TagEnd::List(_) | TagEnd::CodeBlock) => {
                text += "\n";
            }
            Event::End(TagEnd::Paragraph) => text += "\n\n",
            _ => {}
        }
    }
    text.trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_goes_and_what_it_marked_stays() {
        let markdown = "```pyv\na * b\n```\n\nA \\*comment\\*\n\n---\n\n**Needed by**\n- `x_y`\n- z\n\n*Done.*";
        assert_eq!(from_markdown(markdown), "a * b\n\nA *comment*\n\nNeeded by\n\n- x_y\n- z\n\nDone.");
    }
}
