//! What the titles, comments and headers around a matrix claim about it.

use extremal_algebra::Field;

use super::element::words;
use super::systematic::Form;
use super::{ReadError, Result, refuse};

/// More claims than this about one matrix are prose, and are not kept.
const MAX_CLAIMS: usize = 64;

/// Something that the file says, and where.
#[derive(Clone, Copy)]
pub(super) struct Claim<T> {
    pub(super) value: T,
    pub(super) line: usize,
}

/// What a matrix is to its code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Generator,
    ParityCheck,
    /// A title speaks of both, or of checks that may be something else.
    Unclear,
}

impl Role {
    /// What a name such as `H`, `H1`, `Hx` or `H_3` says by convention.
    pub(super) fn of_name(name: &str) -> Option<Self> {
        let index = |c: char| c.is_ascii_digit() || "_'{}xzXZ".contains(c);
        let lower = name.to_ascii_lowercase().replace('_', "");
        let spelled_out = ["parity", "checkmat", "pcm"].iter().any(|word| lower.contains(word));
        match name.trim_end_matches(index) {
            "G" => Some(Self::Generator),
            stem => {
                (stem == "H" || name.starts_with("H_") || spelled_out).then_some(Self::ParityCheck)
            }
        }
    }
}

/// A code's length and dimension.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Parameters {
    pub(super) n: usize,
    pub(super) k: usize,
    pub(super) d: Option<usize>,
}

/// The claims about one matrix.
#[derive(Clone, Default)]
pub(super) struct Caption {
    /// The different fields that are named.
    pub(super) fields: Vec<Claim<Field>>,
    /// A title may name several codes, so one of these must hold.
    pub(super) parameters: Vec<Claim<Parameters>>,
    pub(super) role: Option<Claim<Role>>,
    /// The `q = 5` of a sentence, which may be the field or a construction's parameter.
    pub(super) loose_order: Option<Claim<usize>>,
    /// The polynomial that the entries' generator is a root of.
    pub(super) modulus: Option<Claim<String>>,
    pub(super) form: Option<Claim<Form>>,
    /// The matrix's own name.
    pub(super) name: Option<String>,
    /// Of n, k and d, those that lines of their own have given.
    keys: [Option<usize>; 3],
    /// Whether there is any text at all.
    pub(super) titled: bool,
}

impl Caption {
    /// Takes in a line of prose.
    pub(super) fn read(&mut self, line: usize, text: &str) -> Result<()> {
        self.titled = true;
        let lower = text.to_lowercase().replace(['{', '}', '$', '\\'], "");
        self.read_fields(line, &lower)?;
        self.read_parameters(line, &lower)?;
        self.read_modulus(line, text);
        if let Some(value) = Form::find(text) {
            let before = text.split(['[', '(']).next().unwrap_or_default();
            self.read_name(line, name_at_the_end(before).unwrap_or_default());
            self.form = Some(Claim { value, line });
        }
        if let Some(name) = name_at_the_end(text) {
            self.read_name(line, name);
        }
        let words = lower.replace(['-', '_'], " ");
        let phrases = ["parity check", "paritycheck", "check matri", "parity matri"];
        let rests = || phrases.iter().flat_map(|phrase| after(&words, phrase));
        let names_more = |rest: &str| {
            ["code", "bit", "digit", "symbol", "coordinate"]
                .iter()
                .any(|it| rest.trim_start().starts_with(it))
        };
        let is_of_a_matrix = words.contains("matri")
            || phrases
                .iter()
                .any(|it| words.trim_start_matches(['#', '%', '/', ' ']).starts_with(it));
        let checks = rests().any(|rest| !names_more(rest))
            && (words.contains("check matri") || !words.contains("overall parity"));
        if checks && !is_of_a_matrix {
            self.name_role(line, Role::Unclear);
            return Ok(());
        }
        match (words.contains("generator") || words.contains("generating"), checks) {
            (true, true) => self.name_role(line, Role::Unclear),
            (true, false) => self.name_role(line, Role::Generator),
            (false, true) => self.name_role(line, Role::ParityCheck),
            (false, false) => {}
        }
        Ok(())
    }

    /// Takes in the matrix's name, if it has one.
    pub(super) fn read_name(&mut self, line: usize, name: &str) {
        self.titled |= !name.is_empty();
        self.name = Some(name.to_owned()).filter(|it| !it.is_empty()).or(self.name.take());
        if let Some(role) = Role::of_name(name) {
            self.name_role(line, role);
        }
    }

    pub(super) fn name_role(&mut self, line: usize, value: Role) {
        self.role = Some(Claim { value, line });
    }

    pub(super) fn name_field(&mut self, line: usize, value: Field) {
        if self.fields.iter().all(|claim| claim.value != value) {
            self.fields.push(Claim { value, line });
        }
    }

    pub(super) fn name_order(&mut self, line: usize, order: usize) -> Result<()> {
        self.name_field(line, field_of_order(line, order)?);
        Ok(())
    }

    pub(super) fn name_parameters(&mut self, line: usize, n: usize, k: usize, d: Option<usize>) {
        if self.parameters.len() < MAX_CLAIMS {
            self.parameters.push(Claim { value: Parameters { n, k, d }, line });
        }
    }

    /// Whether the caption would change how a matrix is read.
    pub(super) fn bears_on_reading(&self) -> bool {
        !self.fields.is_empty()
            || self.modulus.is_some()
            || self.role.is_some_and(|role| role.value == Role::ParityCheck)
    }

    /// Lets text below the matrix say what the text above it does not.
    pub(super) fn add_footer(&mut self, footer: Self) {
        if self.fields.is_empty() {
            self.fields = footer.fields;
        }
        self.role = self.role.or(footer.role);
        self.loose_order = self.loose_order.or(footer.loose_order);
        self.modulus = self.modulus.take().or(footer.modulus);
        self.form = self.form.take().or(footer.form);
    }

    /// MTXE's `PrimitiveP(x): x^3+x+1`, Magma's `Root(x^2 + x + 1)` and `modulus = x^2+1`.
    fn read_modulus(&mut self, line: usize, text: &str) {
        let marks = ["PrimitiveP(x):", "Root(", "modulus", "Modulus", "a root of"];
        let Some((_, rest)) = marks.iter().find_map(|mark| text.split_once(mark)) else { return };
        let rest = rest.trim_start_matches([' ', ':', '=', '$']);
        let is_term = |word: &&str| words(word).all(|it| it.len() == 1 || it.parse::<u8>().is_ok());
        let rest = rest.split([')', ',', ';', '.', '$']).next().unwrap_or_default();
        let value = String::from_iter(rest.split_whitespace().take_while(is_term));
        if value.contains('^') || value.contains("**") {
            self.modulus = Some(Claim { value, line });
        }
    }

    fn read_fields(&mut self, line: usize, lower: &str) -> Result<()> {
        let tight = lower.replace("mathbb", " ").replace("mathrm", " ").replace('𝔽', "f");
        let tight = tight.replace(" =", "=").replace(" (", "(").replace("over f", "over f_");
        let named =
            ["gf(", "gf_", "gf", "finitefield(", "f_", "field=", "field:", "= z(", "field of size"];
        let mut q = after(&tight, "q=").find_map(order).or(key(lower, "q")).or(key(lower, "field"));
        if is_sentence(lower) {
            self.loose_order = q.take().map(|value| Claim { value, line }).or(self.loose_order);
        }
        let mut orders =
            named.iter().flat_map(|name| after(&tight, name)).filter_map(order).chain(q).peekable();
        if orders.peek().is_none() {
            match ["binary", "ternary"].map(|word| after(lower, word).next().is_some()) {
                [true, false] => self.name_order(line, 2)?,
                [false, true] => self.name_order(line, 3)?,
                _ => {}
            }
        }
        let rings = ["z", "z_", "z/"].iter().flat_map(|name| after(&tight, name)).filter_map(order);
        let spelled_out =
            ["integerring(", "integers(", "zmod(", "zmodnz(", "integers modulo", "integers mod"];
        let spelled_out = spelled_out.iter().flat_map(|name| after(&tight, name)).filter_map(order);
        let is_of_a_code = ["over", "linear", "code"].iter().any(|word| tight.contains(word));
        if is_of_a_code
            && ["galoisring", "galois ring", "+uf", "+ uf"].iter().any(|it| tight.contains(it))
        {
            refuse!(line, "this ring is not a field; only codes over GF(q) are read");
        }
        for modulus in rings.filter(|_| is_of_a_code).chain(spelled_out) {
            match Field::new(modulus as u64) {
                Ok(field) if field.degree() == 1 => self.name_field(line, field),
                _ => refuse!(line, "Z/{modulus} is not a field; only codes over GF(q) are read"),
            }
        }
        orders.try_for_each(|order| self.name_order(line, order))
    }

    /// `[n, k]`, `[n, k, d]`, `[n, k, d]_q` and `n = 24, k = 12`.
    fn read_parameters(&mut self, line: usize, lower: &str) -> Result<()> {
        // Doubled brackets hold a quantum code's parameters, which are not the matrix's.
        for piece in lower.replace("[[", "").split('[').skip(1) {
            let Some((inside, rest)) = piece.split_once(']') else { continue };
            let mut parts = inside.split(',').map(|part| part.trim().parse::<usize>());
            if let (Some(Ok(n)), Some(Ok(k))) = (parts.next(), parts.next())
                && let (d, None) = (parts.next(), parts.next())
                && k <= n
            {
                self.name_parameters(line, n, k, d.and_then(Result::ok));
                if let Some(order) = rest.strip_prefix('_').and_then(order) {
                    self.name_order(line, order)?;
                }
            }
        }
        let tight = lower.replace(" =", "=");
        // A bound, as in `d = 8..10`, is no distance.
        let whole = |rest: &str| order(rest).filter(|_| !rest.contains(".."));
        if let [Some(n), Some(k), d] =
            ["n=", "k=", "d="].map(|name| after(&tight, name).find_map(whole))
        {
            self.name_parameters(line, n, k, d);
        }
        let keys = ["n", "k", "d"].map(|name| key(lower, name));
        if keys.iter().any(Option::is_some) {
            self.keys = std::array::from_fn(|place| keys[place].or(self.keys[place]));
            if let [Some(n), Some(k), d] = self.keys {
                self.name_parameters(line, n, k, d);
            }
        }
        Ok(())
    }
}

/// The value on a line such as `q 9`, `n: 10` or `k = 3`.
fn key(text: &str, name: &str) -> Option<usize> {
    let rest = text.trim_start_matches(['#', '%', '/', ' ']).strip_prefix(name)?;
    rest.strip_prefix([' ', ':', '=', '\t'])?
        .trim_start_matches([' ', ':', '='])
        .trim_end_matches([' ', ';', ','])
        .parse()
        .ok()
}

/// Whether the line is data about a code, as `n 10` and `q=3;n=20;…` are.
pub(super) fn is_metadata(text: &str) -> bool {
    let is_pair = |(at, _): &(usize, &str)| text[..*at].trim_end().ends_with(char::is_alphabetic);
    ["q", "n", "k", "d", "field"].iter().any(|name| key(text, name).is_some())
        || text.match_indices('=').filter(is_pair).nth(2).is_some()
}

/// Whether the line has words beyond those that describe any code.
fn is_sentence(lower: &str) -> bool {
    const USUAL: [&str; 13] = [
        "code",
        "linear",
        "over",
        "field",
        "matrix",
        "generator",
        "length",
        "dimension",
        "distance",
        "minimum",
        "with",
        "self",
        "dual",
    ];
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    !is_metadata(lower)
        && words.any(|word| word.len() > 3 && !USUAL.contains(&word) || word == "qr")
}

/// The name in `…, where A =`.
fn name_at_the_end(text: &str) -> Option<&str> {
    let before = text.trim_end().strip_suffix('=')?.trim_end_matches([' ', ':']);
    before.rsplit([' ', '$', ',']).next().filter(|name| name.starts_with(char::is_alphabetic))
}

pub(super) fn field_of_order(line: usize, order: usize) -> Result<Field> {
    Field::new(order as u64).map_err(|error| ReadError::at(line, error))
}

/// The number that `text` starts with, which may be written `p^e` or `p**e`.
pub(super) fn order(text: &str) -> Option<usize> {
    let (base, rest) = leading_number(text.trim_start_matches('_'))?;
    let rest = rest.trim_start();
    match rest.strip_prefix('^').or(rest.strip_prefix("**")) {
        Some(power) => Some(base.saturating_pow(leading_number(power)?.0.min(64) as u32)),
        None => Some(base),
    }
}

fn leading_number(text: &str) -> Option<(usize, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((digits.parse().ok()?, rest))
}

/// What follows each place where `start` begins a word.
fn after<'a>(text: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    let begins =
        move |at: usize| !text[..at].ends_with(char::is_alphanumeric) || start.starts_with('=');
    text.match_indices(start)
        .filter(move |&(at, _)| begins(at))
        .map(move |(at, _)| &text[at + start.len()..])
}
