//! Tokens to definitions, by recursive descent. Types and arguments are checked and dropped.

use std::sync::Arc;

use wptsmith_core::diagnostic::{Diagnostic, Diagnostics, Result};
use wptsmith_core::source::{Source, Span};

use crate::idl::lexer::{self, Token};
use crate::idl::{Attributes, Definition, Item, Kind, Member, Role};

const DEEPEST: usize = 64;
const ITERABLE: [&str; 5] = ["@@iterator", "entries", "forEach", "keys", "values"];

pub fn parse(source: &Arc<Source>) -> Result<Vec<Item<'_>>> {
    let mut parser = Parser {
        source,
        tokens: lexer::tokens(source)?,
        at: 0,
        depth: 0,
    };
    let mut items = Vec::new();
    while !parser.is("") {
        items.extend(parser.item()?);
        parser.expect(";")?;
    }
    Ok(items)
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Result<Option<Item<'a>>> {
        let attributes = self.attributes()?;
        let is_partial = self.eat("partial");
        let kind = if self.eat("interface") {
            if self.eat("mixin") {
                Kind::Mixin
            } else {
                Kind::Interface
            }
        } else if self.eat("namespace") {
            Kind::Namespace
        } else if self.eat("dictionary") {
            return self.dictionary().map(|()| None);
        } else if is_partial {
            return Err(self.expected("`interface`, `namespace` or `dictionary`"));
        } else if self.eat_pair("callback", "interface") {
            Kind::CallbackInterface
        } else if self.ahead(1).text == "includes" {
            let interface = self.name()?;
            self.at += 1;
            return Ok(Some(Item::Includes {
                interface,
                span: self.span(),
                mixin: self.name()?,
            }));
        } else {
            return self.type_definition().map(|()| None);
        };
        let span = self.span();
        let name = self.name()?;
        let parent = if self.eat(":") {
            Some(self.name()?)
        } else {
            None
        };
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            let attributes = self.attributes()?;
            let (role, names, type_name) = self.member()?;
            members.extend(names.into_iter().map(|name| Member {
                role,
                name,
                type_name,
                attributes: attributes.clone(),
            }));
            self.expect(";")?;
        }
        Ok(Some(Item::Definition(Definition {
            kind,
            is_partial,
            name,
            parent,
            span,
            attributes,
            members,
        })))
    }

    fn type_definition(&mut self) -> Result<()> {
        if self.eat("typedef") {
            self.type_()?;
            self.name().map(drop)
        } else if self.eat("callback") {
            self.name()?;
            self.expect("=")?;
            self.type_()?;
            self.arguments()
        } else if self.eat("enum") {
            self.name()?;
            self.list("{", "}", |this| {
                this.take("a string", Token::is_string).map(drop)
            })
        } else {
            Err(self.expected("a definition"))
        }
    }

    fn dictionary(&mut self) -> Result<()> {
        self.name()?;
        if self.eat(":") {
            self.name()?;
        }
        self.expect("{")?;
        while !self.eat("}") {
            self.variable("required")?;
            self.expect(";")?;
        }
        Ok(())
    }

    /// The properties that one declaration makes, and an attribute's type.
    fn member(&mut self) -> Result<(Role, Vec<&'a str>, &'a str)> {
        if self.eat("constructor") {
            self.arguments()?;
            return Ok((Role::Constructor, vec![""], ""));
        }
        if self.eat("const") {
            self.type_()?;
            let name = self.name()?;
            self.expect("=")?;
            self.value()?;
            return Ok((Role::Constant, vec![name], ""));
        }
        let mut role = if self.eat("static") {
            Role::Static
        } else {
            Role::Regular
        };
        let mut names = Vec::new();
        if self.eat("stringifier") {
            names.push("toString");
            if self.is(";") {
                return Ok((role, names, ""));
            }
        }
        self.eat("inherit");
        let is_read_only = self.eat("readonly");
        if let Some(names) = self.collection(is_read_only)? {
            return Ok((role, names, ""));
        }
        if is_read_only || self.is("attribute") {
            self.expect("attribute")?;
            let kind = self.type_()?;
            let name = self.name()?;
            if role == Role::Regular && kind.ends_with("EventHandler") && name.starts_with("on") {
                role = Role::EventHandler;
            }
            names.push(name);
            return Ok((role, names, kind));
        }
        let is_special =
            self.eat("getter") || self.eat("setter") || self.eat("deleter") || !names.is_empty();
        self.type_()?;
        if !(is_special && self.is("(")) {
            names.push(self.name()?);
        }
        self.arguments()?;
        Ok((role, names, ""))
    }

    fn collection(&mut self, is_read_only: bool) -> Result<Option<Vec<&'a str>>> {
        let changers: &[&str] = if is_read_only {
            &[]
        } else {
            &["clear", "delete"]
        };
        let mut names = ITERABLE.to_vec();
        let keyword = self.ahead(0).text;
        if self.eat("async_iterable") || self.eat_pair("async", "iterable") {
            names = vec!["@@asyncIterator", "values"];
            if self.type_arguments()? == 2 {
                names.extend(["entries", "keys"]);
            }
            if self.is("(") {
                self.arguments()?;
            }
        } else if self.eat("maplike") || self.eat("setlike") {
            let is_map = keyword == "maplike";
            self.type_arguments()?;
            names.extend(["has", "size"].iter().chain(changers));
            if is_map {
                names.push("get");
            }
            if !is_read_only {
                names.push(if is_map { "set" } else { "add" });
            }
        } else if self.eat("iterable") {
            self.type_arguments()?;
        } else {
            return Ok(None);
        }
        Ok(Some(names))
    }

    /// Returns the type's first word, or nothing for a union.
    fn type_(&mut self) -> Result<&'a str> {
        self.attributes()?;
        let mut name = "";
        if self.eat("(") {
            self.nested(|this| {
                this.type_()?;
                while this.eat("or") {
                    this.type_()?;
                }
                this.expect(")")
            })?;
        } else {
            let _ = self.eat("unsigned") || self.eat("unrestricted");
            name = self.take("a type", Token::is_word)?;
            if name == "long" {
                self.eat("long");
            } else if self.is("<") {
                self.type_arguments()?;
            }
        }
        self.eat("?");
        Ok(name)
    }

    fn type_arguments(&mut self) -> Result<usize> {
        let mut count = 0;
        self.list("<", ">", |this| this.type_().map(|_| count += 1))?;
        Ok(count)
    }

    fn arguments(&mut self) -> Result<()> {
        self.list("(", ")", |this| this.variable("optional"))
    }

    /// An argument or a dictionary's member.
    fn variable(&mut self, modifier: &str) -> Result<()> {
        self.attributes()?;
        self.eat(modifier);
        self.type_()?;
        self.eat("...");
        self.name()?;
        if self.eat("=") { self.value() } else { Ok(()) }
    }

    fn value(&mut self) -> Result<()> {
        if self.eat_pair("[", "]") || self.eat_pair("{", "}") {
            return Ok(());
        }
        self.take("a value", |token| {
            token.is_word() || token.is_string() || token.is_number()
        })
        .map(drop)
    }

    fn attributes(&mut self) -> Result<Attributes<'a>> {
        let mut attributes = Attributes::default();
        if self.is("[") {
            self.list("[", "]", |this| {
                this.attribute()
                    .map(|attribute| attributes.0.push(attribute))
            })?;
        }
        Ok(attributes)
    }

    fn attribute(&mut self) -> Result<(&'a str, Vec<&'a str>)> {
        let name = self.name()?;
        let mut values = Vec::new();
        let mut value = |this: &mut Self| {
            let fits = |token: Token<'_>| {
                token.is_word() || token.is_string() || token.is_number() || token.text == "*"
            };
            this.take("a value", fits).map(|text| values.push(text))
        };
        if self.eat("=") {
            if self.is("(") {
                self.list("(", ")", value)?
            } else {
                value(self)?
            }
        }
        if self.is("(") {
            self.arguments()?;
        }
        Ok((name, values))
    }

    fn list(
        &mut self,
        open: &str,
        close: &str,
        mut element: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(open)?;
        self.nested(|this| {
            while !this.eat(close) {
                element(this)?;
                if !this.eat(",") && !this.is(close) {
                    return Err(this.expected(&format!("`,` or `{close}`")));
                }
            }
            Ok(())
        })
    }

    fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == DEEPEST {
            return Err(Diagnostic::error(
                &self.span(),
                format!("nesting exceeds the limit of {DEEPEST} levels"),
            )
            .into());
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// A leading underscore only escapes a keyword.
    fn name(&mut self) -> Result<&'a str> {
        self.take("a name", Token::is_word)
            .map(|name| name.strip_prefix('_').unwrap_or(name))
    }

    fn take(&mut self, what: &str, fits: fn(Token<'a>) -> bool) -> Result<&'a str> {
        let token = self.ahead(0);
        if !fits(token) {
            return Err(self.expected(what));
        }
        self.at += 1;
        Ok(token.text)
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn is(&self, text: &str) -> bool {
        self.ahead(0).text == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.is(text);
        self.at += usize::from(is_next);
        is_next
    }

    fn eat_pair(&mut self, first: &str, second: &str) -> bool {
        self.ahead(1).text == second && self.eat(first) && self.eat(second)
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    fn span(&self) -> Span {
        let Token { text, start } = self.ahead(0);
        self.source.span(start..start + text.len())
    }

    fn expected(&self, what: &str) -> Diagnostics {
        let found = match self.ahead(0) {
            token if token.text.is_empty() => "the end of the file".into(),
            token if token.is_string() => "a string".into(),
            token => format!("`{}`", token.text),
        };
        Diagnostic::error(
            &self.span(),
            format!("invalid Web IDL: expected {what}, found {found}"),
        )
        .into()
    }
}
