//! `build` from a paper's formula, and flags and files as people write them.

use serde_json::json;

use crate::desk::Desk;

const REVERSE: &str =
    "A = sigma(v1; GROUP); B = sigma(v2; GROUP); C = rev(rC); G = (I | [A, B + C; B^T + C, A^T])";
const OVER_F4: &str = "v1=(0,9,2,1); v2=(0,0,A,4); rC=(3,C,3,3)";
const OVER_F2: &str = "v1=(u,0,u,u,0,0,1,3); v2=(u,u,0,1,u,0,3,1); rC=(3,3,3,3,3,3,3,3)";
const BORDERED: &str = "a=(0111000101101); b=(1101110000100); c=(0101111110011); xi=(001101)
    A = circ(a); B = circ(b); C = circ(c); s = xi_1*xi_5 + xi_2*xi_6; t = xi_3*xi_5 + xi_4*xi_6
    G = [s, t, 0, 0, xi_5, xi_6;
         I, 0, A*C, B, xi_1, xi_2;
         0, I, B^T*C, A^T, xi_3, xi_4]";

/// Rows of doi 10.3934/amc.2020077, amc.2021034, amc.2022021 and amc.2022033.
#[test]
fn published_rows_give_their_enumerators_and_groups() {
    let over_f4 = format!("{OVER_F4}; {}", REVERSE.replace("GROUP", "C2,2"));
    let over_f2 = format!("{OVER_F2}; {}", REVERSE.replace("GROUP", "C4,2"));
    let built_up = format!("{over_f4}; G = buildup(psi(G); (3u0u01u103103030u01u0u0301u10013); 1)");
    let composite = "B = sigma(0,u,0,0,0,1,0,1,u+1; C3,3); C = sigma(1,u,u+1,1,u+1,0,1,0,u+1; C3,3)
        G = (I | [B, C; C^T, B^T])";
    let four = "A = circ(00001110111111101); B = circ(11001111001110010); G = (I | [A, B; Bᵀ, Aᵀ])";
    let neighbour =
        format!("--standard-form --neighbour {:0>64}", "01110001001001101000011001011111");
    let other = format!("--neighbour {:0>54}", "000001100101001000111101101");
    for (ring, formula, step, enumerator, order) in [
        ("F4+uF4", &*over_f4, "", "W64,2 with β = 0", 16),
        ("F4+uF4", &format!("{over_f4}; G = phi(G)"), "", "W64,2 with β = 0", 16),
        ("F4+uF4", &built_up, "", "W68,2 with β = 40, γ = 0", 2),
        ("F2+uF2", &over_f2, "", "W64,2 with β = 80", 128),
        ("F2+uF2", &over_f2, &neighbour, "W64,1 with β = 58", 4),
        ("F2+uF2", composite, "", "W72,1 with β = 234, γ = 18", 36),
        ("F2", BORDERED, "", "W54,1 with β = 26", 39),
        ("F2", BORDERED, &other, "W54,1 with β = 23", 3),
        ("F2", four, "", "W68,2 with β = 34, γ = 0", 34),
    ] {
        let desk = Desk::new();
        let mut code = desk.pipe(&format!("build --ring {ring} -"), formula);
        if !step.is_empty() {
            code = desk.pipe(&format!("derive - {step}"), &code);
        }
        desk.write("code", code);
        assert!(
            desk.text("info code").contains(enumerator),
            "{formula}: {}",
            desk.text("info code")
        );
        assert_eq!(desk.json("aut code")["aut_order"], order.to_string(), "{formula}");
    }
}

#[test]
fn formulas_give_the_matrices_that_they_spell() {
    let desk = Desk::new();
    let rows = |flags: &str| {
        let text = desk.text(&format!("build {flags}"));
        Vec::from_iter(text.lines().filter(|line| !line.contains("Code"))).join(" ")
    };
    for (flags, expected) in [
        ("--field 3 'G = (I | circ(1,2,0; -1))'", "100120 010012 001101"),
        ("--field 3 'v = (1,1); G = [1, v; v^T, J - I]'", "111 101 110"),
        ("--field 5 'A = [1, 2; 0, 1]; G = (A^2 | 2*A*I - J)'", "1413 0141"),
        ("--field 7 'G = (I | sigma(1,2,3,4; C2xC2))'", "10001234 01002143 00103412 00014321"),
        (
            "--field 7 'G = [I, sigma(123456; D6)]'",
            "100000123456 010000312564 001000231645 000100456123 000010564312 000001645231",
        ),
        ("--ring F2+uF2 'G = (1, u+1)'", "0110 1111"),
        ("--ring F4 'G = (1, w)'", "1110 1001"),
    ] {
        assert_eq!(rows(flags), expected, "{flags}");
    }
    let said = |row: &str| {
        let output = desk.command(&format!("build 'G = (I | circ({row}))'")).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(said("0111"), "Made a [8,4] code over GF(2), which is self-dual.\n");
    assert!(said("0110").contains("NOT self-dual"));
    for (flags, cause) in [
        ("--ring F4+uF4 'G = (I | A)'", "`A` is neither a name given above"),
        ("'G = (I | circ(1,u))'", "nor an entry of GF(2)"),
        ("'G = [circ(11), circ(101)]'", "3 × 3 matrix stands where a 2 × 3"),
        ("'G = (I | J)'", "nothing gives I its size"),
        ("'G = circ(11) + 1'", "by I or by J"),
        ("'G = sigma(101; C2,2)'", "has 4 elements"),
        ("'G = buildup((1,1); 11; 1)'", "X · X = −1"),
        ("--ring F2+uF2 'A = circ(1,u)'", "no statement gives the generator"),
        (&format!("'G = {}1{}'", "(".repeat(500), ")".repeat(500)), "nested too deeply"),
    ] {
        desk.refuses(&format!("build {flags}"), cause);
    }
}

#[test]
fn flags_are_taken_as_people_write_them() {
    let desk = Desk::new();
    for field in ["'GF(4)'", "2^2", "F4", "'GF(2^2)'"] {
        assert_eq!(desk.text(&format!("count --length 6 --hermitian --field {field}")), "891\n");
    }
    assert_eq!(desk.text("count --length 8 --type 'Type II'"), "30\n");
    assert_eq!(desk.json("search --aut '7-(1,1)' --time-limit 1:30:00")["complete"], true);
    let cyclic = |g: &str| desk.text(&format!("build --family cyclic --length 7 '{g}'"));
    assert_eq!(cyclic("g(x) = 0o13"), cyclic("G = 1+x+x^3"));
}

#[test]
fn a_code_is_held_to_the_distance_that_its_file_states() {
    let desk = Desk::new();
    for (claim, cause) in [(2, "says d = 2, but the matrix gives d = 3"), (4, "gives d = 3")] {
        desk.write("code", format!("[4,2,{claim}]_3\n1011\n0112"));
        desk.refuses("convert code --to gap", cause);
    }
}

#[test]
fn every_export_is_read_by_every_command() {
    let desk = Desk::new();
    desk.write("code", desk.text("build --pless 5"));
    desk.text("catalogue import code --name 'parity check over GF(5), [I | A]'");
    for format in
        ["csv", "brief", "json", "plain", "magma", "gap", "sage", "latex", "matrix-market"]
    {
        let export = desk.text(&format!("catalogue export --to {format}"));
        assert!(format != "matrix-market" || export.lines().nth(1) == Some("% Field: GF(3)"));
        desk.write("export", export);
        let code = desk.json("distance export");
        assert_eq!(json!([code["n"], code["k"], code["d"]]), json!([12, 6, 6]), "{format}");
    }
}
