//! Settles each draft's field and role, and holds the matrix to what the file claims.

use extremal_algebra::{Field, InnerProduct, Matrix};

use super::caption::{Caption, Claim, Parameters, Role, field_of_order};
use super::draft::{Budget, Draft, Drafts, Spelling};
use super::element::{self, Integers};
use super::source::excerpt;
use super::{Claimed, Entry, ReadError, ReadOptions, Result, modulus, refuse, systematic};

/// Among this many ones, a single larger entry is more likely a slip than a larger field.
const ONES_AROUND_A_SLIP: usize = 16;
/// The most steps of elimination spent on a dimension that the number of rows already bears out.
const RANK_CHECK_STEPS: usize = 1 << 28;

pub(super) fn entries(drafts: Drafts, options: &ReadOptions) -> Result<Vec<Claimed>> {
    let Drafts { list, mut budget } = drafts;
    if list.is_empty() {
        return Err(ReadError::whole(
            "the file holds no matrix; give one row of a generator matrix on each line. Scripts are not \
             run, so print a code that one computes, or make it with `extremal build`",
        ));
    }
    let mut heading = Caption::default();
    let mut first_guess: Option<Claim<Field>> = None;
    let mut entries = Vec::new();
    for mut draft in list {
        systematic::complete(&mut draft, &mut budget)?;
        take_loose_order(&mut draft, options)?;
        inherit(&mut draft, &mut heading, options);
        let field = match stated_field(&draft, options)? {
            Some(field) => field,
            None => {
                let guess = Claim { value: infer_field(&mut draft)?, line: draft.line };
                let first = *first_guess.get_or_insert(guess);
                if first.value != guess.value {
                    refuse!(
                        draft.line,
                        "no field is named, and this matrix suggests {} but that on line {} {}; \
                         pass --field Q, or name the field above each matrix",
                        guess.value,
                        first.line,
                        first.value
                    );
                }
                guess.value
            }
        };
        entries.push(entry(draft, field, options, &mut budget)?);
    }
    Ok(entries)
}

/// The `q = 5` of a sentence is the field only where the entries bear that out.
fn take_loose_order(draft: &mut Draft, options: &ReadOptions) -> Result<()> {
    let is_open = draft.caption.fields.is_empty() && options.field.is_none();
    let Some(Claim { value, line }) = draft.caption.loose_order.filter(|_| is_open) else {
        return Ok(());
    };
    let Ok(field) = Field::new(value as u64) else { return Ok(()) };
    let fits_in = |order: i64| {
        draft.spellings.iter().all(|it| element::integer(&it.text).is_some_and(|it| it < order))
    };
    if (2..value as i64).any(|order| Field::new(order as u64).is_ok() && fits_in(order)) {
        refuse!(
            line,
            "q = {value} could be the field or a parameter, as the entries fit a smaller field; pass --field Q"
        );
    }
    draft.caption.name_field(line, field);
    Ok(())
}

/// A heading covers the matrices below it, until another speaks.
fn inherit(draft: &mut Draft, heading: &mut Caption, options: &ReadOptions) {
    if !draft.caption.fields.is_empty() {
        let is_same = heading.fields.iter().map(|it| it.value).eq(draft
            .caption
            .fields
            .iter()
            .map(|it| it.value));
        heading.modulus.take_if(|_| !is_same);
        heading.fields.clone_from(&draft.caption.fields);
    } else if let ([Claim { value, line }], None, None) =
        (&heading.fields[..], options.field, roots(draft).next())
    {
        draft.notes.push(format!("no field is named; read over {value}, as on line {line}"));
        draft.caption.fields.clone_from(&heading.fields);
    }
    if draft.caption.titled || draft.caption.role.is_some() {
        heading.role = draft.caption.role;
    }
    draft.caption.role = heading.role;
    heading.modulus = draft.caption.modulus.take().or(heading.modulus.take());
    draft.caption.modulus.clone_from(&heading.modulus);
}

fn roots(draft: &Draft) -> impl Iterator<Item = Claim<usize>> + use<> {
    let mut roots = Vec::new();
    for Spelling { text, line } in &draft.spellings {
        roots.extend(element::roots(text).map(|value| Claim { value, line: *line }));
    }
    roots.into_iter()
}

/// The field that the user or the file gives.
fn stated_field(draft: &Draft, options: &ReadOptions) -> Result<Option<Field>> {
    let named = &draft.caption.fields[..];
    match (options.field, named) {
        (Some(given), [first, ..]) if named.iter().all(|claim| claim.value != given) => refuse!(
            first.line,
            "the file names {}, but --field gives {given}; drop the flag or correct the file",
            first.value
        ),
        (Some(given), _) => Ok(Some(given)),
        (None, [only]) => Ok(Some(only.value)),
        (None, [first, second, ..]) => refuse!(
            second.line,
            "the file names {} here and {} on line {}; choose with --field Q",
            second.value,
            first.value,
            first.line
        ),
        (None, []) => roots(draft).try_fold(None, |field, root| join(field, root).map(Some)),
    }
}

/// The smallest field that holds `field` and GAP's `Z(root)`.
fn join(field: Option<Field>, root: Claim<usize>) -> Result<Field> {
    let other = field_of_order(root.line, root.value)?;
    let field = field.unwrap_or(other);
    let orders = (1..=8).map(|power| (field.order() as u64).saturating_pow(power));
    let mut extensions = orders.filter_map(|order| Field::new(order).ok());
    let holds = |large: &Field| {
        large.characteristic() == other.characteristic()
            && large.degree().is_multiple_of(other.degree())
    };
    extensions.find(holds).ok_or_else(|| {
        let cause = format!("no field up to GF(256) holds {field} and {other}; correct the entry");
        ReadError::at(root.line, cause)
    })
}

/// The smallest field that holds the largest entry.
fn infer_field(draft: &mut Draft) -> Result<Field> {
    let mut values = Vec::new();
    for Spelling { text, line } in &draft.spellings {
        match element::integer(text) {
            Some(value @ 0..=255) => values.push(value as u64),
            None if !element::words(text).any(element::is_generator) => {
                refuse!(*line, "{}", element::unknown(text))
            }
            _ => refuse!(
                *line,
                "the entry {} depends on the field, and none is named; pass --field Q",
                excerpt(text)
            ),
        }
    }
    let largest = values.iter().copied().max().unwrap_or(0);
    let value = |symbol: &u16| values[usize::from(*symbol)];
    let (k, firsts) =
        (draft.rows.len() as u64, || draft.rows.iter().flat_map(|row| row.first()).map(value));
    let others = draft.rows.iter().flat_map(|row| row.iter().skip(1)).map(value).max().unwrap_or(0);
    if k > 2 && others < largest && (0..2).any(|from| firsts().eq(from..from + k)) {
        refuse!(
            draft.line,
            "the first column seems to number the rows; remove it, or name the field"
        );
    }
    let field = (largest + 1..=256).find_map(|q| Field::new(q).ok()).unwrap_or_else(Field::binary);
    match draft.order_or_distance.filter(|third| third.value != field.order()) {
        // Zeros and ones span codes of one dimension and distance over GF(2) and GF(2^e).
        Some(Claim { value, line }) if largest <= 1 && value.is_power_of_two() => {
            draft
                .notes
                .push(format!("line {line}: {value} is taken as the distance, not the field"));
        }
        Some(Claim { value, line }) => {
            refuse!(line, "{value} could be the field or the distance; pass --field Q")
        }
        None => {}
    }
    let Some(place) = values.iter().position(|&value| value == largest && value > 1) else {
        return Ok(field);
    };
    let line = draft.spellings[place].line;
    let mut counts = [0; 256];
    for &symbol in draft.rows.iter().flatten() {
        counts[values[usize::from(symbol)] as usize] += 1;
    }
    let in_bits = |spelling: &Spelling| spelling.text.bytes().all(|b| b"01.".contains(&b));
    let lone = counts[2..].iter().sum::<usize>() == 1 && counts[1] >= ONES_AROUND_A_SLIP;
    if lone || draft.spellings.iter().all(in_bits) {
        refuse!(
            line,
            "the entry {largest} is out of place among zeros and ones, and no field is named; \
             correct it, or pass --field Q"
        );
    }
    let place = if counts[largest as usize] == 1 { "only once," } else { "first" };
    draft.notes.push(format!(
        "no field is named; read over {field} because the largest entry is {largest} ({place} on \
         line {line}); --field Q gives another"
    ));
    Ok(field)
}

fn entry(
    draft: Draft,
    field: Field,
    options: &ReadOptions,
    budget: &mut Budget,
) -> Result<Claimed> {
    let Draft { line, columns, rows, spellings, integers, caption, mut notes, .. } = draft;
    let mut root = field.generator_power(1);
    if let Some(Claim { value, line }) = caption.modulus.as_ref().filter(|_| field.degree() > 1) {
        let own = std::mem::replace(&mut root, modulus::root(*line, field, value)?);
        if own != root {
            notes.push(format!(
                "line {line}: the root of {value} is read as {}",
                field.display(root)
            ));
        }
    }
    let parse = |Spelling { text, line }: &Spelling| {
        element::parse((field, root), integers, text).map_err(|cause| ReadError::at(*line, cause))
    };
    let elements: Vec<_> = spellings.iter().map(parse).collect::<Result<_>>()?;
    notes.extend(spellings.iter().find_map(|spelling| surprise(field, integers, spelling)));
    let rows = rows.into_iter().map(|row| row.iter().map(|&s| elements[usize::from(s)]).collect());
    let mut generator = Matrix::new(field, columns, rows.collect());

    if let (Some(Claim { value: Role::Unclear, line }), false) =
        (caption.role, options.parity_check)
    {
        refuse!(
            line,
            "the title could speak of both a generator and a parity-check matrix; name only one"
        );
    }
    let named = caption.role.filter(|role| role.value == Role::ParityCheck);
    if options.parity_check || named.is_some() {
        let checks = generator.row_space();
        budget.spend(line, columns - checks.dimension(), columns)?;
        generator = checks.dual(InnerProduct::Euclidean).generator();
        notes.push(match named {
            Some(Claim { line, .. }) => {
                format!("read as a parity-check matrix, going by line {line}")
            }
            None => "read as a parity-check matrix".into(),
        });
    }
    let k = check_parameters(&generator, &caption.parameters)?;
    let own =
        caption.parameters.iter().filter(|claim| (claim.value.n, claim.value.k) == (columns, k));
    let distances = own.filter_map(|claim| Some((claim.line, claim.value.d?))).collect();
    Ok(Claimed { entry: Entry { generator, notes }, distances })
}

/// A note on an integer that may not mean what its writer thought.
fn surprise(
    field: Field,
    integers: Integers,
    Spelling { text, line }: &Spelling,
) -> Option<String> {
    let value = element::integer(text)?;
    let p = field.characteristic() as i64;
    let reduced = match integers {
        Integers::Multiples => value >= p,
        Integers::Numbers => value == -1 && p == 2,
        Integers::Logarithms => false,
    };
    let meaning = field.integer(value);
    reduced.then(|| format!("line {line}: {value} is read modulo {p}, as {meaning} in {field}"))
}

/// Returns the dimension, if one is claimed.
fn check_parameters(generator: &Matrix, claims: &[Claim<Parameters>]) -> Result<usize> {
    let Some(Claim { value: claimed, line }) = claims.last() else { return Ok(0) };
    let (n, rows) = (generator.columns(), generator.rows().len());
    let holds = |k| claims.iter().any(|claim| (claim.value.n, claim.value.k) == (n, k));
    if holds(rows) && rows * rows * n > RANK_CHECK_STEPS {
        return Ok(rows);
    }
    let k = generator.rank();
    if !holds(k) {
        refuse!(
            *line,
            "the file says [{}, {}], but the matrix gives a [{n}, {k}] code; correct one of them",
            claimed.n,
            claimed.k
        );
    }
    Ok(k)
}
