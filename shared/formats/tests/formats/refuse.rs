//! A file that is broken, ambiguous or too large is refused with its line and the cause.

use extremal_algebra::Field;
use extremal_formats::{MAX_BYTES, ReadOptions, read};

const COORDINATES: &str = "%%MatrixMarket matrix coordinate integer general";

/// Each case is a file, the line at fault, and words of the message.
fn refused_with(options: ReadOptions, cases: &[(&str, usize, &str)]) {
    for (text, line, cause) in cases {
        let shown: String = text.chars().take(200).collect();
        let Err(error) = read(text.as_bytes(), &options) else { panic!("{shown}\nwas read") };
        let message = error.to_string();
        let right = message.starts_with(&format!("line {line}: ")) && message.contains(cause);
        assert!(right, "{shown}\n{message}");
    }
}

pub(crate) fn refused(cases: &[(&str, usize, &str)]) {
    refused_with(ReadOptions::default(), cases);
}

#[test]
fn broken_rows() {
    refused(&[
        ("1011\n011\n1100", 2, "this row has 3 entries"),
        ("1 0 1 1\n0 1 1\n1 1 0 0", 2, "this row has 3 entries"),
        ("1,0,1,1\n0,,1,1", 2, "empty"),
        ("1\t0\t\t1\n0\t\t1\t1", 1, "empty"),
        ("101100\n01O100", 2, "`O` is not a field element"),
        ("1 0 1 1\n0 NaN 1 1", 2, "`NaN` is not a field element"),
        ("1 0 1 1\n0 1.5 1 1", 2, "`1.5` is not a field element"),
        ("1 0 1 1\nx 1 1 0\n1 1 0 0", 2, "could be a row or a title"),
        ("1 0 1 1\nb b 1 b", 2, "could be a row or a title"),
        ("101100\nbb1b0b", 2, "could be a row or a title"),
        ("#N/A,0,1,1\n1,1,0,0", 1, "could be a row or a title"),
        ("101100\nr2: 011010", 2, "could be a row or a title"),
        ("1,0;0,0;1,0", 1, "decimal commas"),
        ("1,2,3,4,5\n1,0,1,1,0", 1, "number the columns"),
        ("GF(3)\n1011\n0113", 3, "`3` is not in GF(3)"),
        ("GF(3)\n1 0 1 w", 2, "not prime"),
        ("GF(3)\n1 0 1-1 1", 2, "`1-1` is not a field element"),
        ("PK\u{3}\u{4}", 1, "not text"),
    ]);
}

#[test]
fn ambiguous_fields() {
    refused(&[
        ("1 0 1 1\n0 1 1 -1", 2, "pass --field"),
        ("1 0 1 w", 1, "pass --field"),
        ("1111111100\n0011111111\n1010101210", 3, "out of place"),
        ("11 10 11 10\n10 11 11 10", 1, "out of place"),
        ("01 02 10 12\n12 01 00 05", 1, "one entry or several"),
        ("1011\n0112\n\n1100\n0011", 4, "suggests GF(2)"),
        ("from GF(4) to GF(2)\n1100", 1, "choose with --field"),
        ("over GF(6)\n1100", 1, "not a prime power"),
        ("A code over Z_4\n1102", 1, "not a field"),
        ("7 1 7\n1111111", 1, "the field or the distance"),
        ("[[Z(2), Z(3)]]", 1, "no field"),
    ]);
    refused_with(
        ReadOptions { field: Field::new(3).ok(), parity_check: false },
        &[
            ("\n1 4 2\n1100", 2, "--field gives GF(3)"),
            ("{\"q\":9,\"generator\":[[1,1]]}", 1, "--field gives GF(3)"),
            ("[[Z(2), 0*Z(2)]]", 1, "not in GF(3)"),
            ("1011\n0113", 2, "`3` is not in GF(3)"),
        ],
    );
}

#[test]
fn headers_that_disagree() {
    refused(&[
        ("5 2\n1011\n0110", 1, "nor a header that agrees"),
        ("6 3\n101100\n011010", 1, "nor a header that agrees"),
        ("6 2\n101100\n011010\n000111\n111111", 1, "[6, 2]"),
        ("? 3 6 2\n101100\n011010", 1, "nor a header that agrees"),
        ("? 3 six\n101100", 1, "`? k n q`"),
        ("4 1\n1111\n\n8 4", 4, "no rows follow"),
        ("[4, 2] Linear Code over GF(2)\n1100\n1100", 1, "gives a [4, 1] code"),
        ("2 3 2\n1 0 1\n0 1 1", 1, "a header or a row"),
        ("Generator and parity-check matrix\n1100", 1, "both"),
        ("{\"n\":3,\"generator\":[[1,1]]}", 1, "\"n\" is 3"),
        ("\n{\"k\":2,\"generator\":[[1,1]]}", 2, "gives a [2, 1] code"),
    ]);
}

#[test]
fn scripts_that_would_have_to_be_run() {
    refused(&[
        ("G := Matrix(GF(2), 2, 2, [1,0,1]);", 1, "do not fill"),
        ("G := Matrix(GF(2), 3, 2, [1,0,1,1]);", 1, "sizes disagree"),
        ("C := LinearCode<GF(2), 3 | [1,0], [0,1]>;", 1, "sizes disagree"),
        ("Matrix(GF(2), 2, [1,0,1,1,0,1])", 1, "sizes are unclear"),
        ("G := [[1,0],\n[0,1,1]];", 2, "this row has 3 entries"),
        ("G := [[1,0],[0,1];", 1, "balanced brackets"),
        ("G := [[1,0],[0,1]\n[1,1]];", 1, "is not a row"),
        ("G := TransposedMat([[1,0,1],[0,1,1]]);", 1, "not run"),
        ("A := Matrix(GF(2), [[1,1]]);\nG := HorizontalJoin(I, A);", 2, "not run"),
        (
            "F := GF(2); I := IdentityMatrix(F, 2);\nI[1,2] := 1;\nHorizontalJoin(I, Matrix(F, [[1],[1]]));",
            3,
            "not run",
        ),
        (
            "F := GF(2);\nG := HorizontalJoin(IdentityMatrix(F, 3), Matrix(F, [[1],[1]]));",
            2,
            "height",
        ),
        ("F := GF(2); I := IdentityMatrix(F, 9999999);\nG := HorizontalJoin(I, I);", 2, "limit"),
        ("G := [[1,0,1,1]];\nAppend(~G, [0,1,1,0]);", 2, "not run"),
        ("G := [[1,0],[0,1]];\nG[1][2] := 1;", 2, "not run"),
        ("G := [[1,0,1,1]];\nAdd(G, [0,1,1,0]);", 2, "not run"),
        ("G := [[1,0,1,1]];\n0 1 1 0", 2, "not run"),
        ("G := [[1,0,1,1]];\n[0,1,1,0]", 2, "in no matrix"),
        ("F.<a> = GF(9, modulus=x^2+2)\nG = matrix(F, [[1,a]])", 1, "not irreducible"),
        ("F<w> := ext<GF(3) | f>;\nG := Matrix(F, [[1,w]]);", 2, "`F` is not a field"),
        ("G = matrix(Zmod(4), [[1,2]])", 1, "`Zmod(4)` is not a field"),
        ("G := Matrix(GF(2), [[1,1]]);\nC := GeneratorMatCode(G, GF(3));", 2, "both"),
    ]);
}

#[test]
fn broken_structures() {
    let alist = include_str!("../files/hamming.alist");
    refused(&[
        (&format!("{COORDINATES}\n2 2 2\n1 1 1"), 2, "promise 2 entries"),
        (&format!("{COORDINATES}\n2 2 1\n0 1 1"), 3, "counted from 1"),
        (&format!("{COORDINATES}\n2 2 2\n1 1 1\n1 1 1"), 4, "twice"),
        (&format!("{COORDINATES}\n% Field: GF(4)\n1 1 1\n1 1 2"), 2, "coefficients or powers"),
        ("%%MatrixMarket matrix array complex general\n1 1\n1 0", 1, "not read"),
        (&alist.replace("1 2 4 7", "1 2 4 6"), 14, "halves disagree"),
        (&alist.replace("1 2 4 7", "1 2 4 8"), 14, "from 1 to 7"),
        (&alist.replace("1 2 4 7\n", ""), 13, "ends early"),
        (&format!("{alist}1 2"), 15, "goes on"),
        ("{\"q\": 2,\n\"generator\": [[1,1]}", 2, "JSON"),
        ("{\"q\": 2.5, \"G\": [[1]]}", 1, "not a whole number"),
        ("{\"q\": 2}", 1, "no \"generator\""),
        ("\\begin{pmatrix} 1 & 0", 1, "not closed"),
        ("\\begin{pmatrix} 1 & 0 \\\\\n 1 & \\cdots \\end{pmatrix}", 2, "`\\cdots`"),
        ("\\begin{pmatrix} 1 & & 0 \\end{pmatrix}", 1, "empty"),
        ("\\begin{pmatrix} 1 & 0 \\end{pmatrix}^T", 1, "exponent"),
        ("\\begin{pmatrix} 1 & 0 \\end{pmatrix}\n1 & 1 \\\\", 2, "outside the matrix"),
    ]);
}

#[test]
fn files_without_a_code() {
    for (text, cause) in [("", "no matrix"), ("# soon", "no matrix"), ("{\"codes\":[]}", "empty")] {
        let error = read(text.as_bytes(), &ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn past_the_limits() {
    let large = format!("{COORDINATES}\n8192 4096 0\n");
    refused(&[
        (&"1".repeat(4097), 1, "4096 columns"),
        (&format!("[[{}]]", "1,".repeat(4097)), 1, "4096 columns"),
        (&"1111\n".repeat(8193), 8193, "8192 rows"),
        (&"? 1 4 2\n1111\n".repeat(100_001), 200_002, "100000 codes"),
        (&format!("{COORDINATES}\n9 99999999999 0"), 2, "4096 columns"),
        (&format!("{COORDINATES}\n99999999999 9 0"), 2, "8192 rows"),
        (&large.repeat(2), 4, "entries in all"),
        ("99999999999 5\n3 4\n1 1 1", 1, "4096 columns"),
        ("C := NullCode(99999999999, GF(2));", 1, "4096 columns"),
        ("{\"n\":99999999999,\"generator\":[]}", 1, "4096 columns"),
        (&format!("{}1,1{}", "[".repeat(9999), "]".repeat(9999)), 1, "nested too deeply"),
    ]);
    let error = read(&vec![0; MAX_BYTES + 1], &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("128 MiB"));
}
