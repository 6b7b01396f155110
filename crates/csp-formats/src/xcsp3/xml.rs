//! The XML layer: a tree of elements whose text is borrowed from the source.

use std::borrow::Cow;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::budget::Budget;
use super::fault::{Fault, Parsed};
use crate::input::lookalike;

/// The deepest nesting of elements. Reading and dropping the tree recurse this far.
const MAX_DEPTH: usize = 256;

/// One element, without its comments and the attributes that carry no meaning.
#[derive(Debug)]
pub(super) struct Node<'a> {
    /// A slice of the source, so that a fault can point at it.
    pub name: &'a str,
    pub line: usize,
    pub text: Cow<'a, str>,
    pub children: Vec<Node<'a>>,
    attributes: Vec<(String, String)>,
}

impl<'a> Node<'a> {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// An attribute that holds an integer, or else `default`.
    pub(super) fn number<T: std::str::FromStr>(&self, name: &str, default: T) -> Parsed<T> {
        let Some(text) = self.attribute(name) else { return Ok(default) };
        text.trim().parse().map_err(|_| self.invalid(format!("expected an integer for `{name}`, found `{text}`")))
    }

    /// An attribute that holds `true` or `false`, or else `default`.
    pub(super) fn flag(&self, name: &str, default: bool) -> Parsed<bool> {
        let Some(text) = self.attribute(name) else { return Ok(default) };
        text.trim()
            .parse()
            .map_err(|_| self.invalid(format!("expected `true` or `false` for `{name}`, found `{text}`")))
    }

    pub(super) fn children_named(&self, name: &'static str) -> impl Iterator<Item = &Node<'a>> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Node<'a>> {
        self.children.iter().find(|child| child.name == name)
    }

    pub(super) fn required(&self, name: &str) -> Parsed<&Node<'a>> {
        self.child(name).ok_or_else(|| self.invalid(format!("expected <{name}> inside <{}>", self.name)))
    }

    /// The child of this name, or the element itself where the child's tags are left out.
    pub(super) fn child_or_self(&self, name: &str) -> Parsed<&Node<'a>> {
        if self.children.is_empty() { Ok(self) } else { self.required(name) }
    }

    /// Refuses every attribute but `id` and these, because ignoring one could change the problem.
    pub(super) fn allow_attributes(&self, allowed: &[&str]) -> Parsed<()> {
        self.allow_attributes_if(|key| allowed.contains(&key))
    }

    pub(super) fn allow_attributes_if(&self, is_allowed: impl Fn(&str) -> bool) -> Parsed<()> {
        match self.attributes.iter().find(|(key, _)| key != "id" && !is_allowed(key)) {
            Some((key, _)) => Err(self.unsupported(format!("the attribute `{key}` of <{}>", self.name))),
            None => Ok(()),
        }
    }

    /// Refuses every child but one of each of these names, and anything nested in them.
    pub(super) fn allow_children(&self, allowed: &[&str]) -> Parsed<()> {
        self.allow_repeated_children("", allowed)
    }

    /// The same, and also allows any number of children named `repeated`.
    pub(super) fn allow_repeated_children(&self, repeated: &str, allowed: &[&str]) -> Parsed<()> {
        for (position, child) in self.children.iter().enumerate() {
            if child.name == repeated && !repeated.is_empty() {
                child.allow_children(&[])?;
                continue;
            }
            if !allowed.contains(&child.name) {
                return Err(child.unsupported(format!("<{}> inside <{}>", child.name, self.name)));
            }
            if self.children[..position].iter().any(|earlier| earlier.name == child.name) {
                return Err(child.invalid(format!("expected one <{}> inside <{}>", child.name, self.name)));
            }
            child.allow_children(&[])?;
        }
        Ok(())
    }

    pub(super) fn expect_items(&self, expected: usize, found: usize) -> Parsed<()> {
        if expected == found {
            return Ok(());
        }
        let items = if expected == 1 { "item" } else { "items" };
        Err(self.invalid(format!("expected {expected} {items} in <{}>, found {found}", self.name)))
    }

    /// Refuses text in an element that holds only elements.
    pub(super) fn expect_no_text(&self) -> Parsed<()> {
        match self.text.trim_ascii() {
            "" => Ok(()),
            text => Err(Fault::expected(&format!("an element inside <{}>", self.name), text).within(self)),
        }
    }

    pub(super) fn invalid(&self, message: impl Into<String>) -> Fault {
        Fault::invalid(message).within(self)
    }

    pub(super) fn unsupported(&self, feature: impl Into<String>) -> Fault {
        Fault::unsupported(feature).within(self)
    }

    fn append(&mut self, text: Cow<'a, str>) {
        if self.text.trim_ascii_end().is_empty() {
            self.text = text;
        } else {
            self.text.to_mut().push_str(&text);
        }
    }
}

/// Counts lines as the reader moves forward.
struct Lines<'a> {
    source: &'a [u8],
    ending: u8,
    counted_to: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    fn new(source: &'a str) -> Self {
        let ending = if source.contains('\n') { b'\n' } else { b'\r' };
        Self { source: source.as_bytes(), ending, counted_to: 0, line: 1 }
    }

    fn at(&mut self, offset: usize) -> usize {
        self.line += memchr::memchr_iter(self.ending, &self.source[self.counted_to..offset]).count();
        self.counted_to = offset;
        self.line
    }
}

/// Reads the one root element of `source`.
pub(super) fn parse<'a>(source: &'a str, budget: &Budget) -> Parsed<Node<'a>> {
    // The reader skips a byte-order mark without counting it in its positions.
    let source = source.trim_start_matches('\u{feff}');
    let from = |offset: usize| &source[source.floor_char_boundary(offset)..];
    let mut reader = Reader::from_str(source);
    let mut lines = Lines::new(source);
    let mut open: Vec<Node<'a>> = Vec::new();
    let mut root = None;
    loop {
        let offset = reader.buffer_position() as usize;
        let here = from(offset);
        let event = reader.read_event().map_err(|error| malformed(error).at(from(reader.error_position() as usize)))?;
        let closes = matches!(event, Event::End(_) | Event::Empty(_));
        let text = match event {
            Event::Start(_) | Event::Empty(_) if root.is_some() => {
                return Err(Fault::expected("the end of the file", here));
            }
            Event::Start(_) if open.len() == MAX_DEPTH => return Err(Fault::too_deep(MAX_DEPTH).at(here)),
            Event::Start(tag) | Event::Empty(tag) => {
                budget.store_elements(1).map_err(|fault| fault.at(here))?;
                open.push(element(&tag, here, lines.at(offset))?);
                None
            }
            Event::Text(text) => Some(text.into_inner()),
            Event::CData(text) => Some(text.into_inner()),
            Event::GeneralRef(reference) => Some(resolve(&reference).map_err(|fault| fault.at(here))?),
            Event::Eof => {
                let missing = open.last().map_or("an XML element".to_owned(), |node| format!("</{}>", node.name));
                return root.ok_or_else(|| Fault::invalid(format!("expected {missing}, but the file ends")).at(here));
            }
            _ => None,
        };
        match (text, open.last_mut()) {
            (Some(text), Some(node)) if node.children.is_empty() => node.append(text),
            (Some(text), _) if !text.trim_ascii().is_empty() => return Err(Fault::expected("an XML element", here)),
            _ => {}
        }
        if closes && let Some(node) = open.pop() {
            match open.last_mut() {
                Some(parent) => adopt(parent, node)?,
                None => root = Some(node),
            }
        }
    }
}

fn adopt<'a>(parent: &mut Node<'a>, child: Node<'a>) -> Parsed<()> {
    if parent.children.is_empty() {
        parent.expect_no_text()?;
        parent.children.reserve_exact(2);
    }
    parent.children.push(child);
    Ok(())
}

/// The element that `tag` opens. `here` is the source from its `<` on.
fn element<'a>(tag: &BytesStart<'_>, here: &'a str, line: usize) -> Parsed<Node<'a>> {
    let name = here.get(1..=tag.name().0.len()).unwrap_or(&here[..0]);
    if !name.is_ascii() && lookalike(name.as_bytes()).is_some() {
        return Err(Fault::expected("the name of an element", name));
    }
    let mut attributes: Vec<(String, String)> = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| malformed(error).at(here))?;
        if !attribute.key.0.is_ascii() && lookalike(attribute.key.0.as_bytes()).is_some() {
            return Err(Fault::invalid("expected the name of an attribute").at(here));
        }
        if !matches!(attribute.key.0, "note" | "class") {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|e| malformed(e).at(here))?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
    }
    attributes.shrink_to_fit();
    Ok(Node { name, line, text: Cow::Borrowed(&name[..0]), children: Vec::new(), attributes })
}

fn resolve(reference: &BytesRef<'_>) -> Parsed<Cow<'static, str>> {
    match reference.resolve_char_ref().map_err(malformed)? {
        Some(character) => Ok(character.to_string().into()),
        None => resolve_predefined_entity(reference)
            .map(Cow::Borrowed)
            .ok_or_else(|| Fault::unsupported(format!("the XML entity `&{};`", &**reference))),
    }
}

fn malformed(error: impl std::fmt::Display) -> Fault {
    Fault::invalid(format!("expected well-formed XML: {error}"))
}
