//! Each format reads to the right matrix.

use extremal_algebra::{Draws, Element, Field, Matrix};
use extremal_formats::MAX_LENGTH;
use extremal_formats::{Entry, ReadOptions, read};

fn over(q: u64) -> ReadOptions {
    ReadOptions { field: Field::new(q).ok(), parity_check: false }
}

/// Rows of digits, with spaces between the rows.
pub(crate) fn matrix(q: u64, rows: &str) -> Matrix {
    let row = |row: &str| row.bytes().map(|digit| Element::from_byte(digit - b'0')).collect();
    let rows: Vec<Vec<Element>> = rows.split_whitespace().map(row).collect();
    Matrix::new(Field::new(q).unwrap(), rows[0].len(), rows)
}

pub(crate) fn entries(text: &str) -> Vec<Entry> {
    read(text.as_bytes(), &ReadOptions::default()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

pub(crate) fn generators(text: &str) -> Vec<Matrix> {
    entries(text).into_iter().map(|entry| entry.generator).collect()
}

fn file(name: &str, options: ReadOptions) -> Vec<Matrix> {
    let bytes =
        std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let entries = read(&bytes, &options).unwrap_or_else(|error| panic!("{name}: {error}"));
    entries.into_iter().map(|entry| entry.generator).collect()
}

pub(crate) fn all_read_as(expected: &[Matrix], texts: &[&str]) {
    for text in texts {
        assert_eq!(generators(text), expected, "{text}");
    }
}

#[test]
fn magma_as_people_write_it() {
    let code = "C := LinearCode<GF(3), 4 | [1,0,1,1], [0,1,1,0]>;";
    let printed = "[4, 2, 2] Linear Code over GF(3)\nGenerator matrix:\n[1 0\n 1 1]\n[0 1\n 1 0]";
    all_read_as(
        &[matrix(3, "1011 0110")],
        &[
            "A := Matrix(GF(3), 2, 2, [1,1,1,0]);\nG := HorizontalJoin(IdentityMatrix(GF(3), 2), A);",
            "F := GF(3); I := ScalarMatrix(F, 2, 1);\nC := LinearCode(HorizontalJoin(I, Matrix(F, [[1,1],[1,0]])));",
            "V := VectorSpace(GF(3), 4);\nC := LinearCode(sub<V | [1,0,1,1], V![0,1,1,0]>);",
            "V := KSpace(GF(3), 4); r := V![1,0,1,1]; s := V![0,1,1,0];\nG := Matrix([r, s]);",
            "G := Matrix([[1,0,1,4],[0,1,1,0]]);\nC := LinearCode(ChangeRing(G, GF(3)));",
            "G := Matrix(GF(3), 2, 4, \\[1,0,1\\\n,1,0,1,\\\n1,0]); C := LinearCode(G);\nG*Transpose(G);",
            "L := [];\nAppend(~L, LinearCode<GF(3), 4 | [1,0,1,1], [0,1,1,0]>);",
            &format!("{code}\ng := Sym(4)![2,1,4,3];\nwd := [ <0, 1>, <2, 2>, <3, 4>, <4, 2> ];"),
            &format!("Magma V2.28\n> {code}\n> C;\n{printed}\n> quit;\n\nTotal time: 0.2 seconds"),
            &format!("{printed}\n[ <0, 1>, <2, 2> ]\ntrue\n8"),
        ],
    );
}

#[test]
fn one_code_in_many_files() {
    let binary = "1001101000101010 1110001111011100 1010011010010010 \
                  0101111110000100 0001001111111100 1010100110100111";
    let ternary = "0222022120000 2000210011212 1020101011120 0200122000201 2012212101001";
    let quaternary = "10201201233 10120111130 01212002132 12120201330 30222213221";
    for (expected, names) in [
        (matrix(2, binary), "windows.txt utf16.txt titled.csv brackets.txt latex.tex"),
        (matrix(3, ternary), "ternary.magma"),
        (matrix(4, quaternary), "gf4.sage gf4.g"),
        (matrix(3, "1011 0112"), "tetracode.mtx"),
        (matrix(2, "00000000"), "zero_code.txt"),
        (matrix(2, "00000000000 00000011111 01001011011 11101100000"), "zero_row.txt"),
    ] {
        for name in names.split(' ') {
            assert_eq!(
                file(name, ReadOptions::default()),
                std::slice::from_ref(&expected),
                "{name}"
            );
        }
    }
    assert_eq!(file("minus_one.txt", over(3)), [matrix(3, ternary)]);
    assert_eq!(file("gf4_omega.txt", over(4)), [matrix(4, quaternary)]);
    let dependent = &file("dependent_rows.txt", ReadOptions::default())[0];
    assert_eq!((dependent.rows().len(), dependent.rank()), (7, 5));
}

#[test]
fn plain_rows() {
    all_read_as(
        &[matrix(3, "1011 0112")],
        &[
            "1011\n0112",
            "1011\r0112\r",
            "1011\r\r\n0112\r\r\n\u{1a}",
            "1011\n\n0112\n",
            " 1 . 1 1\n . 1 1 2\n",
            "1.11\n.112",
            "1\u{a0}0\t1 1 # first\n0 1 1 2 // second",
            "GF(3)\n10 | 11\n01 | 12",
            "1 0 1 1\n0 1 1 -1\nTable 1: a code over GF(3)",
            "M = [1 0 1 1; 0 1 1 2]",
            "sep=;\nc1;c2;c3;c4\n\"1\";\"0\";\"1\";\"1\";;\n0;1;1;2;;\n;;;;;",
            "1.0e+00 0.0e+00 1.0e+00 1.0e+00\n0.0 1E+00 1.0 2.0",
            "[1, 0, 1, 1],\n[0, 1, 1, 2]",
            "[[1 0 1 1]\n [0 1 1 2]]",
            "[[1. 0. 1. 1.]\n [0. 1. 1. 2.]]",
            "[[1 0\n  1 1]\n [0 1\n  1 2]]",
            "[1 0\n 1 1]\n[0 1\n 1 2]",
            "G = [1 0 1 1; 0 1 1 2];",
            "G = [1 0 1 1\n     0 1 1 2]",
            "{{1,0,1,1},{0,1,1,2}}",
            "The ternary tetracode\n---\n1 0 1 1\n0 1 1 −1",
            "[4,2,3]_3\n1 0 1 1\n0 1 1 -1",
            "n = 4, k = 2, q = 3\n1 0 1 1\n0 1 1 -1",
            "4 2\n1011\n0112",
            "2 4\n\n1011\n\n0112",
            "2 4 3\n1 0 1 1\n0 1 1 -1",
            "4 2 3\n1011\n0112",
            "4,2,3\n1011\n0112",
            "1011\n# 1111\n0112",
        ],
    );
    all_read_as(
        &[matrix(4, "1023 0132")],
        &[
            "1023\n0132",
            "[4, 2, 3] Linear Code over GF(2^2)\n[ 1 0 $.1 $.1^2]\n[ 0 1 $.1^2 $.1]",
            "over F_4\n[    1     0    z2 z2 + 1]\n[    0     1 1 + z2     z2]",
            "z = Z(4)\n 1 . z^1 z^2\n . 1 z^2 z^1",
            "GF(4)\n1,0,ω,ω̄\n0,1,ω²,ω",
            "Z(2)^0 0*Z(2) Z(4) Z(4)^2\n0*Z(2) Z(2)^0 Z(4)^2 Z(4)",
        ],
    );
    assert_eq!(generators("2 4 5\n1011\n0110"), [matrix(5, "1011 0110")]);
    assert_eq!(generators("1 0 1\n0 1 1"), [matrix(2, "101 011")]);
    assert_eq!(generators("1 0 12\n0 1 10"), [matrix(13, "10< 01:")]);
}

#[test]
fn text_encodings() {
    let text = "Générateur\n1011\n0112\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), latin1] as [Vec<u8>; 3] {
        assert_eq!(read(&bytes, &over(3)).unwrap()[0].generator, matrix(3, "1011 0112"));
    }
}

#[test]
fn scripts() {
    all_read_as(
        &[matrix(3, "1011 0112")],
        &[
            "[[1,0,1,1],[0,1,1,2]]",
            "```json\n{\"q\": \"3\", \"n\": 4.0, \"generator\": [[1,0,1,1],[0,1,1,-1]]}\n```",
            "[\"1011\", \"0112\"]",
            "The code's matrix:\n[[1,0,1,1],\n [0,1,1,2]]",
            "G = np.array([[1,0,1,1],[0,1,1,2]], dtype=int)",
            "G := Matrix(GF(3), 2, 4, [1,0,1,1, 0,1,1,-1]); /* [[1,1],[0,1]] */",
            "G := Matrix(GF(3), 4, \\[1,0,1,1, 0,1,1,5]);\nC := LinearCode(G);",
            "p := 3; K := FiniteField(p);\nM := KMatrixSpace(K, 2, 4);\nG := M ! [1,0,1,1,0,1,1,2];",
            "> C := LinearCode<GF(3), 4 | [1,0,1,1], [0,1,1,2]>;",
            "r := [1,0,1,1]; s := [0,1,1,2]; C := LinearCode<GF(3), 4 | [r, s]>;",
            "gap> G := [[1,0,1,1],[0,1,1,2]] * One(GF(3));;",
            "return Z(3) * [[2,0,2,2],[0,2,2,1]];",
            "H := [[1,0,1,1],[0,1,1,2]];\nC := GeneratorMatCode(H, \"tetra\", GF(3));",
            "sage: G = Matrix(GF(3), 2, [1,0,1,1,0,1,1,2])",
            "MS = MatrixSpace(GF(3), 2, 4)\nC = LinearCode(MS([[1,0,1,1], [0,1,1,2]]))",
        ],
    );
    all_read_as(
        &[matrix(4, "1023 0132")],
        &[
            "F<u> := GF(2, 2); G := Matrix(F, [[1,0,u,u^2],[0,1,u^2,F.1]]);",
            "F := GF(4); w := F.1^2; G := Matrix(F, [[F!1,0,w^2,w],[0,1,w,w^2]]);",
            "F = GF(2**2, 'b'); G = matrix(F, [(1,0,b,b+1),(0,1,b**2,3*b)])",
            "w := Z(4); G := [[1,0,w,w^2],[0,1,w^2,w]] * w^0;",
            // Integers are multiples of one, and not the numbers of elements.
            "F.<a> = GF(4)\nG = matrix(F, [[3,2,a,a+1],[2,-1,a+3,a]])",
        ],
    );
    let subfields = generators("[[Z(2)^0, Z(4), Z(16)^5, Z(16)]]");
    assert_eq!(subfields, [matrix(16, "1662")]);
}

#[test]
fn latex_and_matrix_market() {
    all_read_as(
        &[matrix(4, "1023 0132")],
        &[
            "Over $\\mathbb{F}_4$, $G = \\left[\\begin{array}{cc|cc} 1&0&\\omega&\\bar\\omega \\\\[2pt]\n\
             \\hline 0&\\mathbf{1}&\\omega^{2}&w % last\n\\end{array}\\right]$",
            "% GF(4)\n\\begin{bmatrix}1&0&w&\\overline{w}\\\\0&1&\\overline{\\omega}&w\\\\\\end{bmatrix}",
            "\\begin{pmatrix}1023\\\\0132\\end{pmatrix}",
            "%%MatrixMarket matrix array real general\n2 4\n1.0\n0\n0\n1\n2\n3\n3\n2",
            "%%MatrixMarket matrix array integer general\n% Field: GF(4) Format: PowerInt\n\
             2 4\n0\n-1\n-1\n0\n1\n2\n2\n1",
        ],
    );
    let symmetric = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n1 1\n3 2";
    assert_eq!(generators(symmetric), [matrix(2, "100 001 010")]);
}

#[test]
fn several_codes() {
    let expected = [matrix(3, "1011 0112"), matrix(2, "11111")];
    assert_eq!(file("q_extension.txt", ReadOptions::default()), expected);
    assert_eq!(file("search.json", ReadOptions::default()), expected);
    all_read_as(
        &expected,
        &[
            "2 4 3\n1011\n0112\n1 5 2\n11111",
            "# over GF(3)\n1011\n0112\n# over GF(2)\n11111",
            "{\"q\":3,\"generator\":[[1,0,1,1],[0,1,1,2]]}\n{\"q\":2,\"generator\":[\"11111\"]}",
            "[{\"q\":3,\"generator\":[[1,0,1,1],[0,1,1,2]]}, {\"q\":2,\"G\":[[1,1,1,1,1]]}]",
            "L := [[[1,0,1,1],[0,1,1,2]] * Z(3)^0, [[1,1,1,1,1]] * Z(2)];",
        ],
    );
    all_read_as(
        &[matrix(2, "1010 0101"), matrix(2, "1100 0011")],
        &[
            "1010\n0101\n\n1100\n0011",
            "Code 1\n1010\n0101\nCode 2\n1100\n0011",
            "4,2,2\n1010\n0101\n4,2,2\n1100\n0011",
            "[[1 0 1 0]\n [0 1 0 1]]\n[[1 1 0 0]\n [0 0 1 1]]",
            "[[[1,0,1,0],[0,1,0,1]],[[1,1,0,0],[0,0,1,1]]]",
        ],
    );
}

#[test]
fn parity_check_matrices() {
    let hamming = [matrix(2, "1000011 0100101 0010110 0001111")];
    for name in ["hamming.alist", "hamming_rows_first.alist"] {
        assert_eq!(file(name, ReadOptions::default()), hamming);
    }
    let rows = "0111100\n1011010\n1101001";
    let lists = "[[0,1,1,1,1,0,0],[1,0,1,1,0,1,0],[1,1,0,1,0,0,1]]";
    for text in [
        format!("Parity-check matrix of the [7,4,3] code\n{rows}"),
        format!("H =\n7 4\n{rows}"),
        format!("H := {lists};"),
        format!("rows = {lists}\nHx = matrix(GF(2), rows)"),
        format!("C := CheckMatCode({lists}, GF(2));"),
        format!("{{\"k\": 4, \"parity_check\": {lists}}}"),
        format!("$H = \\begin{{pmatrix}}{}\\end{{pmatrix}}$", rows.replace('\n', "\\\\")),
    ] {
        assert_eq!(generators(&text), hamming, "{text}");
        assert!(entries(&text)[0].notes[0].starts_with("read as a parity-check matrix"));
    }
    let options = ReadOptions { field: None, parity_check: true };
    assert_eq!(read(rows.as_bytes(), &options).unwrap()[0].generator, hamming[0]);
    assert_eq!(generators("H := [[1,0]]; M := [[1,0]];"), [matrix(2, "01"), matrix(2, "10")]);
    assert_eq!(
        generators("Check matrices\n1000\n0100\n0010\n\n1100\n0110\n0011"),
        [matrix(2, "0001"), matrix(2, "1111")]
    );
    assert_eq!(generators("H:\n1 2"), [matrix(3, "11")]);
    assert_eq!(generators("The single parity check code\n101\n011"), [matrix(2, "101 011")]);
}

#[test]
fn what_is_inferred_is_noted() {
    for (text, note) in [
        ("1011\n0112", "read over GF(3) because the largest entry is 2 (only once, on line 2)"),
        ("1055\n0115", "read over GF(7) because the largest entry is 5 (first on line 1)"),
        ("GF(3)\n1011\n0112\n\n1100\n0011", "read over GF(3), as on line 1"),
        ("G := Matrix(GF(4), [[1,2,1]]);", "2 is read modulo 2, as 0 in GF(4)"),
        ("C := LinearCode<GF(2), 2 | [1,1]>;\nD := Dual(C);", "line 2: `D := Dual(C)` is not run"),
        ("1100\n0110\n\n0011", "a new code starts on line 4"),
        ("1100\n\n0110", "read as one matrix"),
        ("1100\n# more\n0110", "does not end the matrix"),
        ("$(I_2 | A)$, $A = \\begin{pmatrix}1&1\\\\0&1\\end{pmatrix}$", "identity block"),
        ("4 1 4\n1111", "4 is taken as the distance"),
    ] {
        let notes = entries(text).pop().unwrap().notes;
        assert!(notes.iter().any(|found| found.contains(note)), "{text}\n{notes:?}");
    }
    assert_eq!(entries("1100\n0011")[0].notes, [""; 0]);
}

#[test]
fn the_longest_code() {
    let expected = Draws::new(1).matrix(Field::binary(), 300, MAX_LENGTH);
    let text = format!("{:?}", expected.rows());
    let rows = text.replace("], ", "\n").replace(['[', ']'], "");
    all_read_as(&[expected], &[&text, &rows, &rows.replace(", ", "")]);
}
