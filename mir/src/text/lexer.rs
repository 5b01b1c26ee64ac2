//! Cuts one line of printed MIR into words, marks and strings.

use cranelift_entity::EntityRef;

use super::names::Named;

pub(super) type Parsed<T> = Result<T, String>;

/// What is left of a line.
pub(super) struct Line<'t>(pub &'t str);

impl<'t> Line<'t> {
    /// The next word or mark; empty at the end of the line or at a comment.
    pub fn peek(&self) -> &'t str {
        let rest = self.0.trim_start();
        let in_word = |c: char| c.is_ascii_alphanumeric() || "_.->".contains(c);
        match rest.chars().next() {
            None | Some(';') => "",
            Some(first) if in_word(first) => &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())],
            Some(mark) => &rest[..mark.len_utf8()],
        }
    }

    pub fn word(&mut self) -> &'t str {
        let word = self.peek();
        self.0 = &self.0.trim_start()[word.len()..];
        word
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        if found {
            self.word();
        }
        found
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        self.take(&format!("`{word}`"), |found| (found == word).then_some(()))
    }

    /// Takes the next word, which `read` must understand.
    pub fn take<T>(&mut self, wanted: &str, read: impl FnOnce(&str) -> Option<T>) -> Parsed<T> {
        let word = self.word();
        read(word).ok_or_else(|| format!("expected {wanted}, found `{word}`"))
    }

    pub fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        self.take("a number", |word| word.parse().ok())
    }

    pub fn named<T: Named>(&mut self) -> Parsed<T> {
        self.take(std::any::type_name::<T>(), T::from_name)
    }

    /// An id such as `v3`, if the next word is one of that kind.
    pub fn try_id<T: EntityRef + ToString>(&mut self) -> Option<T> {
        let word = self.peek();
        let id = T::new(word.trim_start_matches(char::is_alphabetic).parse::<u16>().ok()?.into());
        (id.to_string() == word && self.eat(word)).then_some(id)
    }

    pub fn id<T: EntityRef + ToString>(&mut self) -> Parsed<T> {
        let wanted = || T::new(0).to_string();
        self.try_id().ok_or_else(|| format!("expected the likes of `{}`, found `{}`", wanted(), self.peek()))
    }

    /// A comma and then an id.
    pub fn next_id<T: EntityRef + ToString>(&mut self) -> Parsed<T> {
        self.expect(",")?;
        self.id()
    }

    /// One or more items with commas between them.
    pub fn items<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<C> {
        let mut is_first = true;
        std::iter::from_fn(|| (std::mem::take(&mut is_first) || self.eat(",")).then(|| item(self))).collect()
    }

    /// Any number of items in brackets.
    pub fn list<T, C: FromIterator<T> + Default>(
        &mut self,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<C> {
        self.expect("(")?;
        let items = if self.peek() == ")" { C::default() } else { self.items(item)? };
        self.expect(")")?;
        Ok(items)
    }

    /// A string as Rust's `Debug` writes it.
    pub fn string(&mut self) -> Parsed<String> {
        self.expect("\"")?;
        let mut string = String::new();
        let mut rest = self.0.chars();
        loop {
            match rest.next().ok_or("the string is not closed")? {
                '"' => break,
                '\\' => string.push(escaped(&mut rest).ok_or("unknown escape")?),
                plain => string.push(plain),
            }
        }
        self.0 = rest.as_str();
        Ok(string)
    }
}

fn escaped(rest: &mut std::str::Chars) -> Option<char> {
    Some(match rest.next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        'u' => {
            let digits: String = rest.skip(1).take_while(|&c| c != '}').collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
        }
        itself => itself,
    })
}
