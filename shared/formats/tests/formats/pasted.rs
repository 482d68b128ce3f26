//! What people paste from sessions, papers and spreadsheets is read as their code, or refused.

use extremal_algebra::{Draws, Field, InnerProduct, Matrix};
use extremal_formats::{ReadOptions, read, read_claimed};

use crate::read::{all_read_as, generators, matrix};
use crate::refuse::refused;

#[test]
fn printouts_and_tables() {
    all_read_as(
        &[matrix(2, "100110 010011 001101")],
        &[
            "k = 3;\nP = [1 1 0; 0 1 1; 1 0 1];\nG = [eye(k) P];\nr = rank(G)",
            "G = [I | A], where A =\n110\n011\n101",
            "G = (I_3 | A)\n100110\n010011\n001101",
            "$G = [I_3 \\mid A]$ with $A = \\begin{pmatrix}1&1&0\\\\0&1&1\\\\1&0&1\\end{pmatrix}$",
            "G =\n Columns 1 through 5\n\n1 0 0 1 1\n0 1 0 0 1\n0 0 1 1 0\n\n Column 6\n\n0\n1\n1",
            "    [,1] [,2] [,3] [,4]\n[1,] 1 0 0 1\n[2,] 0 1 0 0\n[3,] 0 0 1 1\n    [,5] [,6]\n[1,] 1 0\n[2,] 1 1\n[3,] 0 1",
            "    [1 0 0 1 1 0]\nG = [0 1 0 0 1 1]\n    [0 0 1 1 0 1]",
            "[1 0 0|1 1 0]\n[-----+-----]\n[0 1 0|0 1 1]\n[0 0 1|1 0 1]",
            " 1 . . 1\\\n 1 .\n . 1 . .\\\n 1 1\n . . 1 1\\\n . 1",
            "> MinimumDistance(C);\n3\n> GeneratorMatrix(C);\n[1 0 0 1 1 0]\n[0 1 0 0 1 1]\n[0 0 1 1 0 1]",
            "sage: C\n[6, 3] linear code over GF(2)\nsage: C.generator_matrix()\n[1 0 0 1 1 0]\n[0 1 0 0 1 1]\n[0 0 1 1 0 1]\nsage: C.weight_distribution()\n[1, 0, 0, 4, 3, 0, 0]",
            "gap> Display(CheckMat(C));\n 1 . 1 1 . .\n 1 1 . . 1 .\n . 1 1 . . 1",
            "Extended by an overall parity check\n100110\n010011\n001101",
            "100110,010011,001101",
            ",0,1,2,3,4,5\n0,1,0,0,1,1,0\n1,0,1,0,0,1,1\n2,0,0,1,1,0,1",
            "  V1 V2 V3 V4 V5 V6\n1  1  0  0  1  1  0\n2  0  1  0  0  1  1\n3  0  0  1  1  0  1",
            "q 2\nn 6\nk 3\nmatrix\n100110\n010011\n001101\nend",
            "info: q=2;n=6;k=3;weights=0:1;3:4;4:3;dual=0:1;3:4;4:3\n100110\n010011\n001101",
            "{\"q\": 2, \"rows\": [\"100110\", \"010011\", \"001101\"]}",
            "F = GF(2)\nG = matrix(F, [1 0 0 1 1 0;\n 0 1 0 0 1 1;\n 0 0 1 1 0 1])",
            "g = {{1,0,0,1,1,0},\n {0,1,0,0,1,1},\n {0,0,1,1,0,1}};",
        ],
    );
    assert_eq!(
        generators("1100\n0011\n----\n1010\n0101"),
        [matrix(2, "1100 0011"), matrix(2, "1010 0101")]
    );
    assert_eq!(
        generators("GF = galois.GF(4)\nG = GF([[1, 0, 3], [0, 1, 2]])"),
        [matrix(4, "103 012")]
    );
}

/// In GF(9), w² = w + 1 has the number 4, and its square is −1.
#[test]
fn a_field_with_its_own_modulus_is_mapped_to_ours() {
    all_read_as(
        &[matrix(9, "1452")],
        &[
            "F.<a> = GF(9, modulus=x^2+1)\nG = matrix(F, [[1, a, a+1, a^2]])",
            "K<u> := ext<GF(3) | t^2 + 1>;\nG := Matrix(K, [[1, u, K.1+1, u^2]]);",
            "GF = galois.GF(9, irreducible_poly=\"x^2 + 1\")\nG = GF([[1, 3, 4, 2]])",
            "over GF(9), where w is a root of x^2 + 1\n1 w w+1 w^2",
            "%%MatrixMarket matrix array integer general\n% Field: GF(3^2) PrimitiveP(x): x^2+1 Format: VectorInt\n1 4\n1\n3\n4\n2",
        ],
    );
}

#[test]
fn what_could_be_another_code_is_refused() {
    refused(&[
        ("G = [1 0; 0 1; 1 1]';", 1, "transposed"),
        ("G = [1 0\n0 1\n1 1\n]';", 4, "transposed"),
        ("P = [1 1; 0 1];\nG = [eye(2) P'];", 2, "is not run"),
        ("G = [1 1 0; 0 1 1];\nG = fliplr(G);", 2, "is not run"),
        ("G = [I | A]\n110\n011\n101", 1, "identity block"),
        ("H = [-A^T | I], A =\n110\n011", 1, "identity block"),
        ("Pless symmetry code, q = 5\n1011\n0112", 1, "the field or a parameter"),
        (
            "[1]: [3, 1, 3] Linear Code over GF(2)\n[ 1, 1, 1 ]\n[2]: [4, 1, 4] Linear Code over GF(2)",
            3,
            "another code",
        ),
        ("1 1 0 0 1\n2 0 1 0 1\n3 0 0 1 1", 1, "number the rows"),
        ("(4, 16, 2) Linear Code over IntegerRing(4)\n[1 0 3 1]\n[0 1 2 1]", 1, "not a field"),
        ("> Transpose(G);\n[1 0 1 1]\n[0 1 1 0]", 1, "it is not known what"),
        ("Columns 1 through 2\n1 0\n0 1\nColumns 5 through 6\n1 0\n0 1", 4, "do not go on"),
        ("With these parity checks\n1100\n0110", 1, "both"),
    ]);
}

#[test]
fn a_stated_distance_is_passed_on() {
    for text in [
        "# A [4,2,3] code, with a [4,1,4] subcode\n1011\n0112",
        "{\"d\": 3, \"G\": [\"1011\", \"0112\"]}",
    ] {
        assert_eq!(
            read_claimed(text.as_bytes(), &ReadOptions::default()).unwrap()[0].distances,
            [(1, 3)]
        );
    }
}

/// The ways to write the code (I | A), each with no word on the field.
fn forms(whole: &Matrix) -> Vec<String> {
    let (k, n) = (whole.rows().len(), whole.columns());
    let lines = |matrix: &Matrix, columns: std::ops::Range<usize>, gap: &str| {
        let line = |row: &Vec<_>| {
            Vec::from_iter(row[columns.clone()].iter().map(ToString::to_string)).join(gap)
        };
        Vec::from_iter(matrix.rows().iter().map(line))
    };
    let each = |rows: Vec<String>, dress: &dyn Fn(usize, &str) -> String| {
        String::from_iter(rows.iter().enumerate().map(|(i, row)| dress(i, row) + "\n"))
    };
    let all = |gap| lines(whole, 0..n, gap);
    let checks = whole.row_space().dual(InnerProduct::Euclidean).generator();
    let numbers = Vec::from_iter((0..n).map(|j| j.to_string())).join(",");
    vec![
        all("").join("\n"),
        format!("P = [{}];\nG = [eye({k}), P];", lines(whole, k..n, " ").join("; ")),
        format!("G = [I | B], where B =\n{}", lines(whole, k..n, " ").join("\n")),
        format!(
            "G =\nColumns 1 through {k}\n{}\n\nColumns {} through {n}\n{}",
            lines(whole, 0..k, " ").join("\n"),
            k + 1,
            lines(whole, k..n, " ").join("\n")
        ),
        each(all(" "), &|i, row| format!("{} [{row}]", if i == k / 2 { "G =" } else { "   " })),
        each(all(" "), &|_, row| format!(" {}\\\n{}", &row[..7], &row[7..])),
        format!("gap> Display(CheckMat(C));\n{}", lines(&checks, 0..n, " ").join("\n")),
        format!(
            "sage: C.generator_matrix()\n{}sage: C.length()\n{n}",
            each(all(" "), &|_, row| format!("[{row}]"))
        ),
        format!(",{numbers}\n{}", each(all(","), &|i, row| format!("{i},{row}"))),
        format!("g = {{{{{}}}}};", all(", ").join("},\n {")),
    ]
}

#[test]
fn a_disturbed_file_gives_its_code_or_a_refusal() {
    let disturbances: [fn(&str) -> String; 8] = [
        str::to_owned,
        |text| text.replace('\n', "\r\n"),
        |text| format!("\u{feff}{text}\n\n"),
        |text| format!("```text\n{text}\n```"),
        |text| format!("Our best code\n\n{text}"),
        |text| text.replace(' ', "\u{a0}"),
        |text| text.replace('\n', "\n  "),
        |text| text.replace('\n', " \n"),
    ];
    let (draws, mut refusals, mut cases) = (&mut Draws::new(17), 0, 0);
    for _ in 0..60 {
        let field = Field::new([2, 3, 5][draws.below(3)]).unwrap();
        let (k, redundancy) = (3 + draws.below(4), 4 + draws.below(6));
        let rest = draws.matrix(field, k, redundancy).into_rows().into_iter().enumerate();
        let unit = |i| (0..k).map(move |j| field.integer((i == j).into()));
        let whole = Matrix::new(
            field,
            k + redundancy,
            rest.map(|(i, row)| unit(i).chain(row).collect()).collect(),
        );
        let options = ReadOptions { field: Some(field), parity_check: false };
        for form in forms(&whole) {
            for (place, disturb) in disturbances.iter().enumerate() {
                let text = disturb(&form);
                cases += 1;
                match read(text.as_bytes(), &options) {
                    Ok(entries) => {
                        let codes =
                            Vec::from_iter(entries.iter().map(|it| it.generator.row_space()));
                        assert_eq!(codes, [whole.row_space()], "{text}");
                    }
                    Err(error) if place < 6 => panic!("{text}\n{error}"),
                    Err(_) => refusals += 1,
                }
            }
        }
    }
    assert!(20 * refusals < cases, "{refusals} of {cases}");
}
