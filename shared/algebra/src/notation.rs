//! Polynomials and field elements as people write them.

use std::fmt;

use crate::{Element, Field, Poly};

/// No code here is long enough to need more, and `x^99999999999` must not be allocated.
const MAX_DEGREE: usize = 8192;
const MAX_NESTING: usize = 32;

/// Text that is not a polynomial or an element of the field.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot read `{text}` over {field}: {cause}")]
pub struct NotationError {
    text: String,
    field: Field,
    cause: String,
}

impl Poly {
    /// Reads an expression such as `1+x^3+x^4`, `w*x^2 + 1` or `(x+1)^2(x^3+x+1)`, or the
    /// coefficients from the lowest: `10011`, or `1,0,12` for a large field. An octal `0o13` has the
    /// highest first, so its last bit is the constant term.
    ///
    /// The variable is `x` or `t`. `w`, `a` or `ω` is the field's generator, and a number is the
    /// [`Element`] with that number.
    pub fn parse(field: Field, text: &str) -> Result<Self, NotationError> {
        let text = text.trim();
        let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let list = bracketed.filter(|inside| inside.contains(','));
        let list = list.unwrap_or(text.trim_start_matches('[').trim_end_matches(']'));
        let octal = text
            .strip_prefix("0o")
            .filter(|it| (1..=MAX_DEGREE / 3).contains(&it.len()) && field.order() == 2);
        if let Some(digits) =
            octal.and_then(|it| it.chars().map(|c| c.to_digit(8)).collect::<Option<Vec<_>>>())
        {
            let bits = digits.iter().rev().flat_map(|digit| [0, 1, 2].map(|bit| digit >> bit & 1));
            return Ok(Self::new(field, bits.map(|bit| field.integer(bit.into())).collect()));
        }
        let plain = list.chars().all(|c| c.is_ascii_digit() || c == ' ') && !list.is_empty();
        let entries: Vec<&str> = if list.contains(',') {
            list.split(',').collect()
        } else if plain && (list.contains(' ') || field.order() > 10) {
            list.split_whitespace().collect()
        } else if plain {
            list.split_inclusive(|_| true).collect()
        } else {
            return Parser::run(field, text, true);
        };
        let coefficients = entries.into_iter().map(|entry| field.parse_element(entry));
        Ok(Self::new(field, coefficients.collect::<Result<_, _>>()?))
    }
}

impl Field {
    /// Reads an element: its number, or an expression such as `-1`, `w^2` or `a + 1`.
    pub fn parse_element(self, text: &str) -> Result<Element, NotationError> {
        Ok(Parser::run(self, text.trim(), false)?.to_vector(1)[0])
    }

    /// An element as papers print it: a number in the prime field, and otherwise a power of `w`.
    pub fn display(self, element: Element) -> String {
        match self.log(element) {
            _ if usize::from(element.byte()) < self.characteristic() => element.to_string(),
            Some(1) | None => "w".into(),
            Some(log) => format!("w^{log}"),
        }
    }
}

/// Lowest term first, in the notation that [`Poly::parse`] reads.
impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.coefficients().iter().enumerate().filter(|(_, c)| !c.is_zero());
        let terms: Vec<String> = terms
            .map(|(degree, &coefficient)| {
                let power = if degree == 1 { "x".into() } else { format!("x^{degree}") };
                match (degree, coefficient) {
                    (0, _) => self.field().display(coefficient),
                    (_, Element::ONE) => power,
                    _ => format!("{}*{power}", self.field().display(coefficient)),
                }
            })
            .collect();
        f.pad(&if terms.is_empty() { "0".into() } else { terms.join("+") })
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Recursive descent over sums of products of powers.
struct Parser {
    field: Field,
    /// What is left to read, last character first.
    rest: Vec<char>,
    has_variable: bool,
}

impl Parser {
    fn run(field: Field, text: &str, has_variable: bool) -> Result<Poly, NotationError> {
        let mut rest = plain_characters(text);
        rest.reverse();
        let mut parser = Self { field, rest, has_variable };
        let result = parser.sum(0).and_then(|value| match parser.peek() {
            None => Ok(value),
            Some(other) => Err(format!("`{other}` is out of place")),
        });
        result.map_err(|cause| NotationError {
            text: text.chars().take(60).collect(),
            field,
            cause,
        })
    }

    fn peek(&mut self) -> Option<char> {
        while self.rest.pop_if(|c| c.is_whitespace()).is_some() {}
        self.rest.last().copied()
    }

    fn take(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.rest.pop().is_some()
    }

    fn sum(&mut self, depth: usize) -> Result<Poly, String> {
        let mut total = Poly::zero(self.field);
        let mut negative = !self.take('+') && self.take('-');
        loop {
            let term = self.product(depth)?;
            total = if negative { &total - &term } else { &total + &term };
            negative = self.take('-');
            if !negative && !self.take('+') {
                return Ok(total);
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<Poly, String> {
        let mut product = self.power(depth)?;
        while self.take('*') || self.peek().is_some_and(|c| c == '(' || c.is_alphabetic()) {
            let factor = self.power(depth)?;
            check_degree(product.degree() + factor.degree())?;
            product = &product * &factor;
        }
        Ok(product)
    }

    fn power(&mut self, depth: usize) -> Result<Poly, String> {
        let base = self.atom(depth)?;
        if !self.take('^') {
            return Ok(base);
        }
        let braced = self.take('{');
        let exponent = self.number().ok_or("`^` needs a whole number after it")?;
        if braced && !self.take('}') {
            return Err("a `{` is not closed".into());
        }
        check_degree(base.degree().saturating_mul(exponent))?;
        let leading = base.coefficients().last().copied().unwrap_or_default();
        Ok(if crate::weight(base.coefficients()) <= 1 {
            Poly::term(self.field, self.field.pow(leading, exponent), base.degree() * exponent)
        } else {
            base.pow(exponent)
        })
    }

    fn atom(&mut self, depth: usize) -> Result<Poly, String> {
        let field = self.field;
        if let Some(number) = self.number() {
            let last = field.order() - 1;
            let outside = || format!("the field's elements are numbered from 0 to {last}");
            return Ok(Poly::term(field, field.element(number as u64).ok_or_else(outside)?, 0));
        }
        match self.rest.pop() {
            Some('x' | 'X' | 't') if self.has_variable => {
                // GAP calls its variable x_1.
                if self.take('_') && self.number() != Some(1) {
                    return Err("there is only one variable".into());
                }
                Ok(Poly::term(field, Element::ONE, 1))
            }
            Some('Z') if self.take('(') => self.subfield_root(),
            Some(letter @ ('w' | 'a' | 'ω' | 'α')) if field.degree() == 1 => {
                Err(format!("`{letter}` names the generator of a field that is not prime"))
            }
            Some('w' | 'a' | 'ω' | 'α') => Ok(Poly::term(field, field.generator_power(1), 0)),
            Some('(') if depth >= MAX_NESTING => Err("the brackets are nested too deeply".into()),
            Some('(') => {
                let inner = self.sum(depth + 1)?;
                if self.take(')') { Ok(inner) } else { Err("a `(` is not closed".into()) }
            }
            Some(other) => Err(format!("`{other}` is out of place")),
            None => Err("a term is missing".into()),
        }
    }

    /// The rest of GAP's `Z(4)` or `Z(2^2)`.
    fn subfield_root(&mut self) -> Result<Poly, String> {
        let (field, base) = (self.field, self.number().unwrap_or(0));
        let exponent = if self.take('^') { self.number().unwrap_or(0) } else { 1 };
        let q = base.saturating_pow(exponent.min(64) as u32);
        let is_power = (1..=field.degree()).any(|e| field.characteristic().pow(e as u32) == q);
        if !self.take(')') || !is_power || !(field.order() - 1).is_multiple_of(q - 1) {
            return Err("`Z(q)` needs the order of a subfield".into());
        }
        Ok(Poly::term(field, field.generator_power((field.order() - 1) / (q - 1)), 0))
    }

    fn number(&mut self) -> Option<usize> {
        self.peek()?;
        let mut value = None;
        while let Some(digit) = self.rest.pop_if(|c| c.is_ascii_digit()) {
            let shifted = value.unwrap_or(0usize).saturating_mul(10);
            value = Some(shifted.saturating_add(digit as usize - '0' as usize));
        }
        value
    }
}

fn check_degree(degree: usize) -> Result<(), String> {
    if degree > MAX_DEGREE {
        Err(format!("the degree passes the limit of {MAX_DEGREE}"))
    } else {
        Ok(())
    }
}

/// Undoes what typesetting and Python do to a formula.
fn plain_characters(text: &str) -> Vec<char> {
    let mut plain = Vec::new();
    let mut raised = false;
    let commands = [("**", "^"), ("\\omega", "ω"), ("\\alpha", "α"), ("\\cdot", "*")];
    let text = commands.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    for character in text.chars() {
        let superscript = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|c| c == character);
        if superscript.is_some() && !raised {
            plain.push('^');
        }
        raised = superscript.is_some();
        plain.push(match (superscript, character) {
            (Some(digit), _) => char::from(b'0' + digit as u8),
            (_, '−' | '–') => '-',
            (_, '·' | '×') => '*',
            _ => character,
        });
    }
    plain
}
