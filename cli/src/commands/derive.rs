//! `derive`.

use anyhow::{Result, anyhow, bail};
use clap::{ArgGroup, Args};
use extremal_algebra::{InnerProduct, Matrix};
use extremal_codes::formats::Format;
use extremal_codes::neighbours::{StepError, build_up, neighbour, subtract};
use extremal_spaces::build::vector;

use crate::args::{FileArgs, Settings, one_of};
use crate::report::code;

/// Take one step from each self-dual code in a file: to a neighbour, or to length n + 2 or n − 2
///
/// To look for good steps, use `search --strategy neighbours --from FILE`.
#[derive(Args)]
#[command(
    group(ArgGroup::new("step")),
    after_help = "\
Examples:
  extremal build --quadratic-residue 47 | extremal derive - --subtract 1,2 | extremal info -
  extremal build --quadratic-residue 7 | extremal derive - --build-up 11100000"
)]
pub(crate) struct Derive {
    /// The span of X and the words orthogonal to it; X · X must be 0
    #[arg(long, alias = "neighbor", value_name = "X", group = "step", allow_hyphen_values = true)]
    neighbour: Option<String>,
    /// Building up, with the row (1, 0, X); X · X must be −1
    #[arg(long, value_name = "X", group = "step", allow_hyphen_values = true)]
    build_up: Option<String>,
    /// Subtraction of two coordinates, numbered from 1
    #[arg(long, value_name = "I,J", group = "step", value_delimiter = ',')]
    subtract: Vec<usize>,
    /// First put the pivot columns in front, each set of columns in its old order
    #[arg(long, required_unless_present = "step")]
    standard_form: bool,
    /// The codes are self-dual under the Hermitian product
    #[arg(long)]
    hermitian: bool,
    /// Write them as `convert` does
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>)]
    to: Option<Format>,
    #[command(flatten)]
    file: FileArgs,
}

impl Derive {
    pub(super) fn run(self, settings: &Settings) -> Result<()> {
        let generators = self.file.read()?;
        let step = |(index, generator)| {
            self.step(generator).map_err(|error| match generators.len() {
                1 => error,
                _ => anyhow!("code {}: {error}", index + 1),
            })
        };
        let derived: Vec<Matrix> =
            generators.iter().enumerate().map(step).collect::<Result<_>>()?;
        code::print_made(&derived, self.to, settings)
    }

    fn step(&self, generator: &Matrix) -> Result<Matrix> {
        let (mut code, field) = (generator.row_space(), generator.field());
        if self.standard_form {
            let columns = [code.pivots(), &code.free_columns()].concat();
            code = code.image(|row| columns.iter().map(|&column| row[column]).collect());
        }
        if self.hermitian && field.square_root_order().is_none() {
            bail!("--hermitian needs a field of square order, not {field}");
        }
        let product =
            if self.hermitian { InnerProduct::Hermitian } else { InnerProduct::Euclidean };
        let x = |text: &str| vector(field, text, code.length());
        let derived = match (&self.neighbour, &self.build_up, &self.subtract[..]) {
            (Some(text), ..) => neighbour(&code, &x(text)?, product),
            (_, Some(text), _) => build_up(&code, &x(text)?, product),
            (.., &[i, j]) => subtract(&code, [i, j].map(|place| place.wrapping_sub(1)), product),
            (.., []) => Ok(code.clone()),
            _ => Err(StepError::Coordinates),
        };
        Ok(derived?.generator())
    }
}
