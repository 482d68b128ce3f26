//! What is written reads back, and no input makes the reader panic.

use extremal_algebra::{Draws, Element, Field, Matrix};
use extremal_formats::{Format, ReadOptions, WriteError, read, write};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use strum::VariantNames;

fn fields() -> Vec<Field> {
    (2..=256).filter_map(|q| Field::new(q).ok()).collect()
}

fn formats() -> Vec<Format> {
    Format::VARIANTS.iter().map(|name| name.parse().unwrap()).collect()
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(4096);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Short codes, whose rows look most like headers, over small fields more often than large.
fn codes() -> impl Strategy<Value = Vec<Matrix>> {
    let field = prop_oneof![select(fields()), select(fields()[..7].to_vec())];
    let code = (field, 0..6usize, 1..9usize, any::<u64>());
    let code = code.prop_map(|(field, rows, n, seed)| Draws::new(seed).matrix(field, rows, n));
    prop::collection::vec(code, 1..4)
}

fn assert_round_trip(codes: &[Matrix], format: Format) {
    let too_large = codes.iter().map(Matrix::field).find(|field| field.order() > 10);
    let text = match (write(codes, format), format, too_large) {
        (result, Format::QExtension, Some(field)) => {
            return assert_eq!(result, Err(WriteError::FieldTooLarge(field)));
        }
        (result, Format::MatrixMarket, _) if codes.len() > 1 => {
            return assert_eq!(result, Err(WriteError::SeveralCodes(codes.len())));
        }
        (result, ..) => result.unwrap(),
    };
    let entries = read(text.as_bytes(), &ReadOptions::default());
    let entries = entries.unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(entries.len(), codes.len(), "{text}");
    for (entry, code) in entries.iter().zip(codes) {
        assert_eq!(entry.generator.row_space(), code.row_space(), "{text}");
        assert!(entry.notes.is_empty() || format == Format::QExtension, "{text}{:?}", entry.notes);
        if (1..=code.rank()).contains(&code.rows().len()) {
            assert_eq!(&entry.generator, code, "{text}");
        }
    }
}

fn assert_survives(bytes: &[u8], field: Option<Field>, parity_check: bool) {
    match read(bytes, &ReadOptions { field, parity_check }) {
        Err(error) => assert!(!error.to_string().contains('\n')),
        Ok(entries) => {
            assert!(!entries.is_empty());
            for code in entries.iter().map(|entry| &entry.generator) {
                let inside = |entry: &Element| usize::from(entry.byte()) < code.field().order();
                assert!(code.columns() > 0 && code.rows().iter().flatten().all(inside));
            }
        }
    }
}

#[test]
fn every_element_of_every_field_and_the_zero_code() {
    for (field, format) in
        fields().into_iter().flat_map(|f| formats().into_iter().map(move |t| (f, t)))
    {
        assert_round_trip(
            &[Matrix::new(field, field.order(), vec![field.elements().collect()])],
            format,
        );
        assert_round_trip(&[Matrix::new(field, 5, Vec::new())], format);
    }
}

#[test]
fn the_text_of_each_format() {
    let row = [1, 0, 2, 3].map(Element::from_byte).to_vec();
    let code = [Matrix::new(Field::new(4).unwrap(), 4, vec![row])];
    let expected = [
        ("plain", "[4, 1] Linear Code over GF(4)\n1023\n"),
        ("magma", "F<w> := GF(4);\nC := LinearCode<F, 4 |\n  [1,0,w,w^2]\n>;\nCodes := [* C *];\n"),
        (
            "gap",
            "LoadPackage(\"guava\");;\nw := Z(4);;\nC := GeneratorMatCode([\n  [1,0,w,w^2]\n] * One(GF(4)), GF(4));;\nCodes := [C];;\n",
        ),
        ("sage", "F.<w> = GF(4)\nC = LinearCode(matrix(F, [\n  [1,0,w,w^2]\n]))\nCodes = [C]\n"),
        ("q-extension", "? 1 4 4 1\n1023\n"),
        (
            "matrix-market",
            "%%MatrixMarket matrix coordinate integer general\n% Field: GF(4) Format: VectorInt\n1 4 3\n1 1 1\n1 3 2\n1 4 3\n",
        ),
        (
            "latex",
            "% [4, 1] Linear Code over GF(4)\n\\[\\left(\\begin{array}{*{4}{c}}\n1 & 0 & \\omega & \\omega^{2}\n\\end{array}\\right)\\]\n",
        ),
        ("json", "{\"q\":4,\"n\":4,\"k\":1,\"generator\":[[1,0,2,3]]}\n"),
    ];
    assert_eq!(Format::VARIANTS, expected.map(|(name, _)| name));
    for (name, text) in expected {
        assert_eq!(write(&code, name.parse().unwrap()).unwrap(), text);
    }
    assert_eq!("MTX".parse(), Ok(Format::MatrixMarket));
    assert_eq!(write(&[], Format::Json), Err(WriteError::NoCode));
    let long = Matrix::new(Field::binary(), 4097, Vec::new());
    assert_eq!(write(&[long], Format::Json), Err(WriteError::OutsideLimits));
}

/// Pieces that mean something to one reader or another.
fn fragment() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "0~1~2~-1~ ~\n~\n\n~,~;~[~]~[[~]]~(~)~{~}~<~>~|~&~\\\\~\\~\"~'~#~%~/*~=~:=~*~!~^~.~?~\
                  w~ω~é~\u{304}~Z(~Z(0)~z0~GF(~GF(4)~H~99999999999999999999~18446744073709551615~\
                  matrix(~Code<~\\bar~\\end{array}~ + ~\t";
    let piece = select(pieces.split('~').collect::<Vec<_>>()).prop_map(|piece| piece.into());
    prop_oneof![9 => piece, 1 => any::<u8>().prop_map(|byte| vec![byte])]
}

fn valid_file() -> impl Strategy<Value = Vec<u8>> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files")).unwrap();
    let mut files: Vec<_> =
        folder.map(|file| std::fs::read(file.unwrap().path()).unwrap()).collect();
    files.sort();
    let written = (codes(), select(formats()));
    let written = written.prop_map(|(codes, format)| write(&codes, format).unwrap_or_default());
    prop_oneof![select(files), written.prop_map(String::into_bytes)]
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn written_codes_read_back(codes in codes(), format in select(formats())) {
        assert_round_trip(&codes, format);
    }

    #[test]
    fn arbitrary_bytes_never_panic(
        bytes in any::<Vec<u8>>(),
        pieces in prop::collection::vec(fragment(), 0..30),
        field in prop::option::of(select(fields())),
    ) {
        assert_survives(&bytes, field, false);
        assert_survives(&pieces.concat(), field, true);
    }

    #[test]
    fn damaged_files_never_panic(
        mut bytes in valid_file(),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, fragment()), 1..4),
        parity_check: bool,
    ) {
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        assert_survives(&bytes, None, parity_check);
    }
}
