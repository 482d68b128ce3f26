//! `--perm`: a permutation in cycles, or a whole group as GAP and Magma write it.

use super::shape::{checked_length, numbers};
use super::{SpaceError, refuse};

const MAX_GENERATORS: usize = 128;

type Cycles = Vec<Vec<u64>>;

/// For each generator, the image of each point. Without a `length`, the last coordinate is the degree
/// that Magma states, or else the last point that is named.
pub(super) fn parse_group(
    texts: &[String],
    length: Option<usize>,
) -> Result<Vec<Vec<usize>>, SpaceError> {
    let mut generators = Vec::new();
    let mut degree = 0;
    for text in texts {
        let list = generator_list(text, &mut degree);
        for generator in split_at_commas(&list) {
            generators.push(parse_permutation(generator, &mut degree)?);
        }
        if generators.len() > MAX_GENERATORS {
            refuse!("--perm gives more than {MAX_GENERATORS} generators; give fewer");
        }
    }
    let last = generators.iter().flatten().flatten().copied().fold(degree, u64::max);
    let length = length.map_or_else(|| checked_length(last), Ok)?;
    if last > length as u64 {
        refuse!("--perm names the point {last}, but --length is {length}; correct one of them");
    }
    let images = |cycles: Cycles| {
        let mut images: Vec<usize> = (0..length).collect();
        for cycle in cycles {
            for (&point, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                images[point as usize - 1] = next as usize - 1;
            }
        }
        images
    };
    Ok(generators.into_iter().map(images).collect())
}

fn inside<'a>(text: &'a str, opening: &str, closing: char) -> Option<&'a str> {
    Some(text.trim().strip_prefix(opening)?.strip_suffix(closing)?.trim())
}

/// The n of `n`, `Sym(n)` or `SymmetricGroup(n)`.
fn stated_degree(text: &str) -> Option<u64> {
    let argument = inside(text, "Sym(", ')').or_else(|| inside(text, "SymmetricGroup(", ')'));
    argument.unwrap_or(text).trim().parse().ok()
}

/// The generators between commas, without what surrounds them. A stated degree raises `degree`.
fn generator_list(text: &str, degree: &mut u64) -> String {
    let text = text.replace("\\\r\n", "").replace("\\\n", "");
    let text = text.trim().trim_start_matches("gap>").trim_start_matches('>').trim_end_matches(';');
    let is_name = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    let text =
        text.split_once(":=").filter(|(name, _)| is_name(name)).map_or(text, |it| it.1).trim();
    if let Some((stated, list)) = magma_printout(text).or_else(|| magma_constructor(text)) {
        *degree = stated.max(*degree);
        return list;
    }
    let text = inside(text, "Group(", ')').unwrap_or(text);
    inside(text, "[", ']').filter(|list| list.contains('(')).unwrap_or(text).into()
}

/// `PermutationGroup<n | …>` or `sub<Sym(n) | …>`, perhaps with the group's order.
fn magma_constructor(text: &str) -> Option<(u64, String)> {
    let (name, arguments) = text.strip_suffix('>')?.split_once('<')?;
    let (universe, list) = arguments.split_once('|')?;
    let is_order = |(_, option): &(&str, &str)| option.trim_start().starts_with("Order");
    let list = list.split_once(':').filter(is_order).map_or(list, |(list, _)| list);
    ["PermutationGroup", "sub"].contains(&name.trim()).then_some(())?;
    Some((stated_degree(universe)?, list.into()))
}

/// A heading, and then a generator on each line. A line that goes on with one is indented further.
fn magma_printout(text: &str) -> Option<(u64, String)> {
    let (heading, rest) = text.strip_prefix("Permutation group")?.split_once('\n')?;
    let degree = heading.rsplit_once("cardinality")?.1.trim().parse().ok()?;
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines = rest.lines().filter(|line| !line.trim().is_empty());
    let mut lines = lines.skip_while(|line| line.trim_start().starts_with("Order")).peekable();
    let outer = indent(lines.peek()?);
    let joined = lines.map(|line| format!("{}{line}", if indent(line) > outer { "" } else { "," }));
    Some((degree, String::from_iter(joined).trim_start_matches(',').into()))
}

/// At those that are in no brackets.
fn split_at_commas(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).collect()
}

fn parse_permutation(text: &str, degree: &mut u64) -> Result<Cycles, SpaceError> {
    let cast = text.split_once('!').and_then(|(group, rest)| Some((stated_degree(group)?, rest)));
    let (stated, plain) = cast.unwrap_or((0, text));
    *degree = stated.max(*degree);
    if inside(plain, "Id(", ')').is_some_and(|group| !group.contains('(')) {
        return Ok(Vec::new());
    } else if let Some(images) = inside(plain.trim().trim_start_matches('\\'), "[", ']') {
        let Some(cycles) = numbers(images).and_then(|images| cycles_of(&images)) else {
            refuse!("the list `{text}` is no permutation; it must have each of 1 to n once");
        };
        return Ok(cycles);
    }
    let cycles = plain.trim().split_inclusive(')').map(|piece| numbers(inside(piece, "(", ')')?));
    let Some(cycles) = cycles.collect::<Option<Cycles>>().filter(|it| !it.is_empty()) else {
        refuse!("cannot read the permutation `{text}`; write it in cycles, as in '(1,2,3)(4,5,6)'");
    };
    check_cycles(text, &cycles)?;
    Ok(cycles)
}

fn check_cycles(text: &str, cycles: &Cycles) -> Result<(), SpaceError> {
    let mut points = cycles.concat();
    points.sort_unstable();
    let reads_as_cycle = |point: &u64| {
        let digits = point.to_string();
        let is_once = |digit: char| digit != '0' && digits.matches(digit).count() == 1;
        digits.len() > 1 && digits.chars().all(is_once)
    };
    if points.first() == Some(&0) {
        refuse!("the permutation `{text}` names the point 0; number the points from 1");
    } else if let Some(pair) = points.windows(2).find(|pair| pair[0] == pair[1]) {
        refuse!(
            "the permutation `{text}` names the point {} twice; write it in disjoint cycles",
            pair[0]
        );
    } else if cycles.iter().all(|cycle| cycle.len() == 1) && points.iter().all(reads_as_cycle) {
        refuse!(
            "the permutation `{text}` moves no point; put commas between the points of a cycle, as in \
             '(1,2)(3,4)', or write the identity as '()' with --length"
        );
    }
    Ok(())
}

/// The cycles of the permutation with these images of 1, 2, ….
fn cycles_of(images: &[u64]) -> Option<Cycles> {
    let mut unseen = Vec::from_iter(images.iter().copied().map(Some));
    let mut cycles = Vec::new();
    for first in 1..=images.len() as u64 {
        let (mut cycle, mut point) = (Vec::new(), first);
        while let Some(image) = unseen.get_mut(point.checked_sub(1)? as usize)?.take() {
            cycle.push(std::mem::replace(&mut point, image));
        }
        (point == first).then_some(())?;
        cycles.push(cycle);
    }
    Some(cycles)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_reads_the_same_however_it_is_written() {
        let read = |text: &str| parse_group(&[text.into()], None);
        let expected = Ok(vec![vec![1, 2, 0, 4, 3, 5], vec![1, 0, 2, 3, 5, 4]]);
        for text in [
            "(1,2,3)(4,5), (1,2)(5,6)",
            "Group((1,2,3)(4,5),(1,2)(5,6));",
            "gap> G := Group([ ( 1, 2, 3)\n  ( 4, 5), (1,2)(5,\\\n6) ]);;",
            "[ (1,2,3)(4,5), (1,2)(5,6) ]",
            "G := PermutationGroup< 6 | (1,2,3)(4,5), (1,2)(5,6) >;",
            "PermutationGroup<6 |\n\\[ 2, 3, 1, 5, 4, 6 ],\n\\[ 2, 1, 3, 4, 6, 5 ]:\n Order := 36 >",
            "sub<Sym(6) | Sym(6)!(1,2,3)(4,5), (1,2)(5,6)>",
            "Permutation group G acting on a set of cardinality 6\r\nOrder = 36 = 2^2 * 3^2\r\n    \
             (1, 2,\r\n        3)(4, 5)\r\n    (1, 2)(5, 6)\r\n",
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
        assert_eq!(read("PermutationGroup<3 | (1,2)>"), Ok(vec![vec![1, 0, 2]]));
        for (text, cause) in [
            ("(12)(34)", "put commas"),
            ("[1,1,2]", "no permutation"),
            ("[2,4,1]", "no permutation"),
            ("Group((1,2),x)", "cannot read"),
            ("Group((1,2))^2", "cannot read"),
            ("(1,2)*(3,4)", "cannot read"),
            ("sub<G | (1,2)>", "cannot read"),
        ] {
            assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
