//! `build`, `decompose` and `convert`: from one way of writing a code to another.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use extremal_algebra::{Field, InnerProduct, Matrix};
use extremal_codes::formats::{self, Format};
use extremal_spaces::build::{
    Construction, Ring, extended_quadratic_residue, from_formula, is_formula, pless_symmetry,
};
use extremal_spaces::decompose::{Description, decompose};
use serde_json::Value;

use crate::args::{FileArgs, GroupArgs, KindArgs, Settings, SpaceArgs, one_of, read_bytes};
use crate::report::{code, note, print};

/// Make a generator matrix from what a paper writes down
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal build --family half-cyclic --length 8 'u = 1+t^3+t^4; v = 101'
  extremal build --family cyclic --length 23 'g = 1+x+x^5+x^6+x^7+x^9+x^11'
  extremal build --family double-circulant --length 22 A=0x6E2 --to magma
  extremal build --aut '7-(1,1)' 'generator = (1+x+x^3, 1)'
  extremal build --quadratic-residue 47
  extremal build --ring F2+uF2 'A = circ(u,1,1,1); G = (I | A)'

The statements are u and v; theta1, theta2 or theta3; g and g'; generator; C1, C2, C12 and g;
A, B and border; constituent F; contracted; and with no group, G. docs/structure.md defines them.")]
pub(crate) struct Build {
    /// Statements `name = value`, or a file of them or of `decompose --json`; - is standard input
    #[arg(required_unless_present_any = ["quadratic_residue", "pless"])]
    statements: Vec<String>,
    /// The extended quadratic-residue code of length P + 1
    #[arg(long, value_name = "P", conflicts_with_all = ["statements", "pless"])]
    quadratic_residue: Option<u64>,
    /// The Pless symmetry code of length 2Q + 2
    #[arg(long, value_name = "Q", conflicts_with = "statements")]
    pless: Option<u64>,
    /// The entries of G lie in F4, F2+uF2 or F4+uF4, and its binary Gray image is made
    #[arg(long, value_name = "RING", conflicts_with_all = ["quadratic_residue", "pless", "field"])]
    ring: Option<Ring>,
    /// Write it as `convert` does
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>)]
    to: Option<Format>,
    #[command(flatten)]
    space: SpaceArgs,
}

impl Build {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let field = self.space.flags()?.field.map(Field::new).transpose()?;
        let generators = match (self.quadratic_residue, self.pless) {
            (None, None) => self.construct()?,
            _ if self.space.group.is_given() => {
                bail!("--quadratic-residue and --pless give the whole code; leave out the group")
            }
            (Some(prime), _) => {
                vec![extended_quadratic_residue(field.unwrap_or(Field::binary()), prime)?]
            }
            _ if field.is_some_and(|field| field.order() != 3) => {
                bail!("the Pless symmetry codes are ternary; leave out --field")
            }
            (_, Some(order)) => vec![pless_symmetry(order)?],
        };
        generators.iter().for_each(|generator| note(made(generator)));
        code::print_made(&generators, self.to, settings)
    }

    fn construct(&self) -> Result<Vec<Matrix>> {
        let text = match &self.statements[..] {
            [file] if !file.contains(['=', '{']) || Path::new(file).is_file() => {
                formats::text(&read_bytes(Path::new(file))?).into_owned()
            }
            statements => statements.join("\n"),
        };
        if text.trim_start().starts_with('{') {
            return descriptions(&text)?.iter().map(|code| Ok(code.build()?)).collect();
        }
        if self.ring.is_some() && self.space.group.is_given() {
            bail!("with --ring, G gives the whole code; leave out the group");
        } else if self.ring.is_some() || is_formula(&text) && !self.space.group.is_given() {
            let field = Field::new(self.space.flags()?.field.unwrap_or(2))?;
            return Ok(vec![from_formula(&text, self.ring.unwrap_or(field.into()))?]);
        }
        let (construction, mut flags) = (text.parse::<Construction>()?, self.space.flags()?);
        if [&flags.aut, &flags.cycles, &flags.group].iter().all(|it| it.is_none())
            && flags.perms.is_empty()
        {
            flags.family = flags.family.or(construction.family().map(|family| family.to_string()));
        }
        let space = flags.parse_group()?;
        let generator = construction.build(&space)?;
        space.check_fixes(&generator)?;
        Ok(vec![generator])
    }
}

/// Rows that were typed under another convention seldom give a self-dual code.
fn made(generator: &Matrix) -> String {
    let (code, field) = (generator.row_space(), generator.field());
    let (n, k) = (code.length(), code.dimension());
    let is_orthogonal = |product| code.hull_dimension(product) == k;
    let is_hermitian =
        field.square_root_order().is_some() && is_orthogonal(InnerProduct::Hermitian);
    let duality = if 2 * k == n { "self-dual" } else { "self-orthogonal" };
    let verdict = match (is_orthogonal(InnerProduct::Euclidean), is_hermitian) {
        (true, true) => format!("{duality}, and Hermitian {duality}"),
        (true, false) => duality.into(),
        (false, true) => format!("Hermitian {duality}"),
        (false, false) => format!("NOT {duality}"),
    };
    format!("Made a [{n},{k}] code over {field}, which is {verdict}.")
}

/// Those in the JSON of `decompose` or of `search`.
fn descriptions(text: &str) -> Result<Vec<Description>> {
    let read = || {
        let mut found = Vec::new();
        for value in serde_json::Deserializer::from_str(text).into_iter::<Value>() {
            let value = value?;
            match value["codes"].as_array() {
                Some(codes) => found.extend(codes.iter().map(|code| code["description"].clone())),
                None => found.push(value),
            }
        }
        found.into_iter().map(serde_json::from_value).collect::<Result<_, _>>()
    };
    read().map_err(|error| anyhow!("this JSON is not what `decompose --json` prints: {error}"))
}

/// Take each code in a file apart under its automorphisms
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal decompose code.txt --aut '23-(2,2)'
  extremal decompose code.txt --family half-cyclic --json")]
pub(crate) struct Decompose {
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    group: GroupArgs,
    #[command(flatten)]
    kind: KindArgs,
}

impl Decompose {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let generators = self.file.read()?;
        for (index, generator) in generators.iter().enumerate() {
            let space = self.group.of_code(generator, self.kind.is_hermitian());
            let space = space.map_err(|error| match generators.len() {
                1 => error,
                _ => anyhow!("code {}: {error}", index + 1),
            })?;
            let (parts, gap) = (decompose(&space, generator)?, if index > 0 { "\n" } else { "" });
            print(if settings.json {
                serde_json::to_string(&parts)?
            } else {
                format!("{gap}{parts}")
            })?;
        }
        Ok(())
    }
}

/// Write the codes in a file in another format
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal convert code.alist --to gap
  extremal search --aut '23-(2,2)' --json | extremal convert - --to latex")]
pub(crate) struct Convert {
    /// plain, magma, gap, sage, q-extension, matrix-market, latex or json
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>, required_unless_present = "json")]
    to: Option<Format>,
    #[command(flatten)]
    file: FileArgs,
}

impl Convert {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let format = self.to.unwrap_or(Format::Json);
        if settings.json && format != Format::Json {
            bail!("--json and --to {format} ask for different formats; give only one");
        }
        code::print_made(&self.file.read()?, Some(format), settings)
    }
}
