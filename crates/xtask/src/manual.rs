//! The pages under `docs/` as the body of one HTML file for the site.

use anyhow::Result;
use pulldown_cmark::{CowStr, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};
use xshell::Shell;

/// Renders every page of the manual. The README's table of pages gives their order, and is the table of contents.
pub fn render(shell: &Shell) -> Result<String> {
    let readme = shell.read_file("README.md")?;
    let contents: Vec<&str> = readme
        .lines()
        .skip_while(|line| !line.starts_with("| Page"))
        .take_while(|line| line.starts_with('|'))
        .collect();
    let mut body = page("contents", &contents.join("\n").replace("](docs/", "]("));
    for name in contents.iter().filter_map(|row| Some(row.split_once("](docs/")?.1.split_once(".md")?.0)) {
        body += &page(name, &shell.read_file(format!("docs/{name}.md"))?);
    }
    Ok(body)
}

/// Renders one page as an article. Each heading's id, and each link to one, starts with its page's name.
fn page(name: &str, markdown: &str) -> String {
    let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    for index in 0..events.len() {
        let title = anchor(&events[index..]);
        match &mut events[index] {
            Event::Start(Tag::Heading { level: HeadingLevel::H1, id, .. }) => *id = Some(name.to_owned().into()),
            Event::Start(Tag::Heading { id, .. }) => *id = Some(format!("{name}-{title}").into()),
            Event::Start(Tag::Link { dest_url, .. }) if !dest_url.starts_with("https:") => {
                *dest_url = target(name, dest_url);
            }
            _ => {}
        }
    }
    let mut text = String::new();
    html::push_html(&mut text, events.into_iter());
    format!("<article>{text}</article>")
}

/// The anchor of the heading which `events` begin with, as code hosts spell it.
fn anchor(events: &[Event]) -> String {
    let is_heading = matches!(events[0], Event::Start(Tag::Heading { .. }));
    let inside = events.iter().take_while(|event| is_heading && !matches!(event, Event::End(TagEnd::Heading(_))));
    let words =
        inside.filter_map(|event| if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None });
    let title = words.collect::<String>().to_lowercase().replace(' ', "-");
    title.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
}

/// Rewrites a link on the page `own` to point within the one file.
fn target(own: &str, link: &str) -> CowStr<'static> {
    let (file, heading) = link.split_once('#').unwrap_or((link, ""));
    let name = file.strip_suffix(".md").unwrap_or(own);
    if heading.is_empty() { format!("#{name}") } else { format!("#{name}-{heading}") }.into()
}
