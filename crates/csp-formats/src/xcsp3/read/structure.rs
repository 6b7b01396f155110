//! `<constraints>`, and the elements that hold other constraints: blocks, groups and slides.

use csp_core::Expr;

use super::arguments::{Argument, Arguments};
use super::constraints::{Constraints, MODIFIERS};
use super::operands::Operands;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::xml::Node;

/// Adds the constraints inside `<constraints>` or a `<block>`.
pub(super) fn read<'a>(section: &'a Node<'a>, operands: Operands<'_>, into: &mut Constraints<'a>) -> Parsed<()> {
    section.expect_no_text()?;
    section.children.iter().try_for_each(|node| {
        let added = read_one(node, operands, into);
        operands.budget.end_constraint();
        added
    })
}

/// Adds one constraint, block, group or slide.
pub(super) fn read_one<'a>(node: &'a Node<'a>, operands: Operands<'_>, into: &mut Constraints<'a>) -> Parsed<()> {
    let added = match node.name {
        "block" => node.allow_attributes(&[]).and_then(|()| read(node, operands, into)),
        "group" => group(node, operands, into),
        "slide" => {
            into.terms.name_after(node, "slide");
            into.modified(node, operands, |into| slide(node, operands, into))
        }
        kind => {
            into.terms.name_after(node, kind);
            into.add(node, operands)
        }
    };
    added.map_err(|fault| fault.within(node))
}

/// The parameters that a template uses.
#[derive(Debug, Default)]
struct Parameters {
    /// One more than the highest `%i`.
    numbered: usize,
    has_rest: bool,
    /// The bytes that are read again for each constraint.
    text_len: usize,
}

impl Parameters {
    fn of(template: &Node<'_>) -> Parsed<Self> {
        let mut parameters = Self::default();
        parameters.scan(template)?;
        Ok(parameters)
    }

    fn scan(&mut self, part: &Node<'_>) -> Parsed<()> {
        for text in MODIFIERS.iter().filter_map(|name| part.attribute(name)).chain([&*part.text]) {
            self.text_len += text.len() + 1;
            for after in text.split('%').skip(1) {
                if after.starts_with("...") {
                    self.has_rest = true;
                } else {
                    let position = Cursor::new(after).count().map_err(|fault| fault.within(part))?;
                    self.numbered = self.numbered.max(position + 1);
                }
            }
        }
        if let Some(inner) = part.children.iter().find(|inner| matches!(inner.name, "group" | "slide")) {
            return Err(inner.unsupported(format!("<{}> inside a template", inner.name)));
        }
        let mut parts = part.children.iter().filter(|inner| !matches!(inner.name, "supports" | "conflicts"));
        parts.try_for_each(|inner| self.scan(inner))
    }

    fn bind<'a>(&self, operands: Operands<'a>, all: &'a [Argument<'a>]) -> Parsed<Operands<'a>> {
        if all.len() < self.numbered || (all.len() > self.numbered && !self.has_rest) {
            let least = if self.has_rest { "at least " } else { "" };
            return Err(Fault::invalid(format!("expected {least}{} arguments, found {}", self.numbered, all.len())));
        }
        operands.budget.work(self.text_len / 16)?;
        Ok(Operands { arguments: Arguments { all, rest_from: Some(self.numbered) }, ..operands })
    }
}

fn group<'a>(node: &'a Node<'a>, operands: Operands<'_>, into: &mut Constraints<'a>) -> Parsed<()> {
    node.allow_attributes(&[])?;
    let Some((template, members)) = node.children.split_first().filter(|(first, _)| first.name != "args") else {
        return Err(node.invalid("expected a constraint at the start of <group>"));
    };
    if members.is_empty() {
        return Err(node.invalid("expected <args> inside <group>"));
    }
    let parameters = Parameters::of(template)?;
    for (position, member) in members.iter().enumerate() {
        if member.name != "args" {
            return Err(member.invalid(format!("expected <args>, found <{}>", member.name)));
        }
        member.allow_attributes(&[])?;
        member.allow_children(&[])?;
        match node.attribute("id").filter(|_| member.attribute("id").is_none()) {
            Some(id) => into.terms.name_member(id, position),
            None => into.terms.name_after(member, template.name),
        }
        let arguments = operands.arguments(member)?;
        let added = parameters.bind(operands, &arguments).and_then(|bound| into.add(template, bound));
        added.map_err(|fault| fault.within(member))?;
        operands.budget.end_constraint();
    }
    Ok(())
}

/// One list of a slide.
struct Track {
    items: Vec<Expr>,
    offset: usize,
    collect: usize,
}

impl Track {
    fn read(list: &Node<'_>, operands: Operands<'_>, default_collect: usize) -> Parsed<Self> {
        if list.name != "list" {
            return Err(list.invalid(format!("expected <list>, found <{}>", list.name)));
        }
        list.allow_attributes(&["offset", "collect"])?;
        list.allow_children(&[])?;
        let (offset, collect) = (list.number("offset", 1)?, list.number("collect", default_collect)?);
        let items = operands.list(list)?;
        if offset == 0 || collect == 0 || items.is_empty() {
            return Err(list.invalid("expected a list that is not empty, with `offset` and `collect` from 1 up"));
        }
        Ok(Self { items, offset, collect })
    }

    /// The items of the window number `step`, if there is one.
    fn window(&self, step: usize, circular: bool) -> Option<impl Iterator<Item = &Expr>> {
        let start = step.checked_mul(self.offset)?;
        let end = start.checked_add(self.collect)?;
        (circular || end <= self.items.len()).then(|| (start..end).map(|at| &self.items[at % self.items.len()]))
    }
}

fn slide<'a>(node: &'a Node<'a>, operands: Operands<'_>, into: &mut Constraints<'a>) -> Parsed<()> {
    node.allow_attributes_if(|key| key == "circular" || MODIFIERS.contains(&key))?;
    let circular = node.flag("circular", false)?;
    let Some((template, lists)) = node.children.split_last().filter(|(_, lists)| !lists.is_empty()) else {
        return Err(node.invalid("expected <list> and then a constraint inside <slide>"));
    };
    let parameters = Parameters::of(template)?;
    let default_collect = if lists.len() == 1 { parameters.numbered.max(1) } else { 1 };
    let tracks = lists.iter().map(|list| Track::read(list, operands, default_collect)).collect::<Parsed<Vec<_>>>()?;
    let mut arguments = Vec::new();
    for step in 0..tracks[0].items.len().div_ceil(tracks[0].offset) {
        arguments.clear();
        for (position, (track, list)) in tracks.iter().zip(lists).enumerate() {
            match track.window(step, circular) {
                Some(mut items) => items
                    .try_for_each(|item| operands.copy(item).map(|item| arguments.push(Argument::Operand(item))))?,
                None if position == 0 => return Ok(()),
                None => return Err(list.invalid("expected a list that lasts as long as the first one of the slide")),
            }
        }
        into.terms.name_after(node, "slide");
        into.terms.name_part(&format!("window {step}"));
        into.add(template, parameters.bind(operands, &arguments)?)?;
        operands.budget.end_constraint();
    }
    Ok(())
}
