//! `jueju doc`: Markdown from the `‘’` comments on public declarations, one page for each package.

mod signature;

use std::collections::BTreeMap;
use std::rc::Rc;

use jueju_frontend::source::SourceFile;
use jueju_frontend::syntax::ast::{Class, Declaration, File, Header, Modifier, StatementKind};
use jueju_frontend::syntax::{PRIVATE_PACKAGE, Syntax};

use crate::cli::Doc;
use crate::failure::Outcome;
use crate::inputs::Inputs;
use crate::{output, report};
use signature::Signatures;

pub fn document(flags: &Doc) -> Outcome {
    let mut inputs = Inputs::new(&flags.sources);
    let mut diagnostics = Vec::new();
    let syntax = Syntax::parse(inputs.read_given()?, &mut inputs, &mut diagnostics);
    inputs.finish_loading()?;
    report::diagnostics(&diagnostics, &syntax.sources, &Default::default())?;

    let is_wanted = |file: &&Rc<File>| {
        syntax.given.contains(&file.id) || flags.library && syntax.sources[file.id].in_library
    };
    let mut pages = BTreeMap::<String, Page>::new();
    for file in syntax.files.iter().filter(is_wanted) {
        let package: Vec<_> = file.package.iter().map(|name| name.symbol.as_str()).collect();
        pages.entry(package.join(".")).or_default().add_file(file, &syntax.sources[file.id]);
    }
    pages.retain(|package, page| package != PRIVATE_PACKAGE && !page.sections.is_empty());

    let Some(folder) = &flags.folder else {
        return output::print(
            pages.iter().map(|(package, page)| page.render(package)).collect::<Vec<_>>().join("\n"),
        );
    };
    output::create_folder(folder)?;
    pages.iter().try_for_each(|(package, page)| {
        output::replace(
            &folder.join(format!("{}.md", title(package))),
            page.render(package).as_bytes(),
            0o666,
        )
    })
}

fn title(package: &str) -> &str {
    if package.is_empty() { "根包" } else { package }
}

#[derive(Default)]
struct Page {
    sections: Vec<Section>,
}

/// A class, an extension, or the functions and properties that stand directly under the page's title.
struct Section {
    /// The name of the class that is declared or extended.
    subject: String,
    heading: String,
    text: String,
}

impl Page {
    fn add_file(&mut self, file: &File, source: &SourceFile) {
        let writer = Writer { source, signatures: Signatures { source } };
        for statement in &file.statements {
            let StatementKind::Declaration(declaration) = &statement.kind else { continue };
            let (subject, heading, text) = match declaration {
                Declaration::Class(class) if is_shown(&class.header) => {
                    let name = class.name.symbol.as_str();
                    (name, format!("## {name}\n\n"), writer.class(class))
                }
                Declaration::Extension(extension) if is_shown(&extension.header) => {
                    let subject =
                        source.slice(extension.receiver.span).split(['<', '?']).next().unwrap_or_default();
                    let heading = format!("## `{}`\n\n", writer.signatures.extension(extension));
                    (subject, heading, writer.list(&extension.members, 0))
                }
                _ => ("", String::new(), writer.item(declaration, 0)),
            };
            match self.sections.iter_mut().find(|section| section.heading == heading) {
                _ if text.is_empty() => {}
                Some(section) => section.text += &text,
                None => self.sections.push(Section { subject: subject.to_owned(), heading, text }),
            }
        }
    }

    /// Subjects come in the order in which they first appear, and a class before its extensions.
    fn render(&self, package: &str) -> String {
        let mut sections: Vec<_> = self.sections.iter().collect();
        sections.sort_by_cached_key(|section| {
            let first = self.sections.iter().position(|other| other.subject == section.subject);
            (!section.subject.is_empty(), first, section.heading.contains('`'))
        });
        let body = sections.iter().flat_map(|section| ["\n", &section.heading, &section.text]);
        format!("# {}\n{}", title(package), body.collect::<String>())
    }
}

/// An override that says nothing of its own is described where it was first declared.
fn is_shown(header: &Header) -> bool {
    let is_hidden = header.has(Modifier::Private) || header.has(Modifier::Internal);
    let is_inherited = header.has(Modifier::Override) || header.has(Modifier::Implement);
    !is_hidden && (header.documentation.is_some() || !is_inherited && !is_test(header))
}

fn is_test(header: &Header) -> bool {
    header
        .annotations
        .iter()
        .any(|annotation| annotation.path.last().is_some_and(|name| name.symbol.as_str() == "测试"))
}

/// Writes the declarations of one file.
struct Writer<'a> {
    source: &'a SourceFile,
    signatures: Signatures<'a>,
}

impl Writer<'_> {
    fn class(&self, class: &Class) -> String {
        let signature = format!("`{}`\n", self.signatures.class(class));
        let paragraphs = [signature, self.comment(&class.header, ""), self.members(class, 0)];
        paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n")
    }

    fn members(&self, class: &Class, depth: usize) -> String {
        let entries = class
            .entries
            .iter()
            .map(|entry| self.bullet(self.source.slice(entry.name.span), &entry.header, depth));
        let parameters = class.primary.iter().flat_map(|primary| &primary.parameters);
        let properties = parameters
            .filter(|parameter| parameter.property.is_some() && is_shown(&parameter.header))
            .map(|parameter| self.bullet(&self.signatures.parameter(parameter), &parameter.header, depth));
        entries.chain(properties).collect::<String>() + &self.list(&class.members, depth)
    }

    fn list(&self, declarations: &[Declaration], depth: usize) -> String {
        declarations.iter().map(|declaration| self.item(declaration, depth)).collect()
    }

    fn item(&self, declaration: &Declaration, depth: usize) -> String {
        let (signatures, nested) = (&self.signatures, depth + 1);
        let (header, signature, members) = match declaration {
            Declaration::Class(class) => {
                (&class.header, signatures.class(class), Some(self.members(class, nested)))
            }
            Declaration::Extension(extension) => (
                &extension.header,
                signatures.extension(extension),
                Some(self.list(&extension.members, nested)),
            ),
            Declaration::Function(function) => (&function.header, signatures.function(function), None),
            Declaration::Property(property) => (&property.header, signatures.property(property), None),
            Declaration::Alias(alias) => (&alias.header, signatures.alias(alias), None),
            Declaration::Constructor(constructor) => {
                (&constructor.header, signatures.constructor(constructor), None)
            }
            Declaration::Initializer(_) => return String::new(),
        };
        if is_shown(header) {
            self.bullet(&signature, header, depth) + &members.unwrap_or_default()
        } else {
            String::new()
        }
    }

    fn bullet(&self, signature: &str, header: &Header, depth: usize) -> String {
        let indent = "  ".repeat(depth);
        let comment = self.comment(header, &format!("{indent}  "));
        let line_break = if comment.is_empty() { "" } else { "<br>" };
        format!("{indent}- `{signature}`{line_break}\n{comment}")
    }

    /// The comment's lines, with their own indentation replaced by `indent`.
    fn comment(&self, header: &Header, indent: &str) -> String {
        let Some(span) = header.documentation else { return String::new() };
        let text = self.source.slice(span).trim_start_matches('‘').trim_end_matches('’').trim();
        let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let common =
            text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(margin).min().unwrap_or(0);
        let reindent = |line: &str| {
            format!("{indent}{}", &line[common.min(margin(line))..]).trim_end().to_owned() + "\n"
        };
        text.lines().map(reindent).collect()
    }
}
