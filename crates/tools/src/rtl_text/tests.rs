use std::collections::HashSet;

use mlca_generator::math::random::SplitMix64;

use super::{Tokens, verilog, vhdl};

#[test]
fn comments_and_strings_hide_their_words() {
    let words = |tokens: Tokens| Vec::from_iter(tokens.all().map(|at| tokens[at].to_owned()));
    assert_eq!(
        words(Tokens::verilog("a<=8'hF/* b */!==\"c\\\"//\\\\\"// d\n\\e+f `g")),
        ["a", "<=", "8", "'hF", "!==", "\"c\\\"//\\\\\"", "\\e+f", "`g"]
    );
    assert_eq!(
        words(Tokens::vhdl("a<=t'('\"')-- b\n/=\"--\"")),
        ["a", "<=", "t", "'", "(", "'\"'", ")", "/=", "\"--\""]
    );
}

#[test]
fn files_are_named_by_includes_memory_images_and_absolute_paths() {
    let text = "`include \"a.vh\" // `include \"no\"\n parameter F = \"/b.hex\", G = \"no\";\n\
                initial begin $readmemb (\"c d.bin\", m); $display(\"/no\"); end";
    let names = verilog::file_names(text).into_iter().map(|span| &text[span]);
    assert_eq!(Vec::from_iter(names), ["a.vh", "/b.hex", "c d.bin"]);
}

#[test]
fn reports_are_cut_and_logic_stays() {
    let text = "wire a; p: assert property (@(posedge c) a) else $error(\"x\"); \
                property q; a; endproperty : q \
                always @* if (a) $display(a); else begin assert (a); b = a; end";
    let cut = verilog::logic_of(text, "top");
    assert_eq!(
        Vec::from_iter(cut.split_whitespace()).join(" "),
        "wire a; always @* if (a) begin end else begin b = a; end"
    );
}

#[test]
fn a_verilog_list_must_name_what_its_block_reads() {
    for (block, missing) in [
        ("@(a) y = a ^ b;", Some("b")),
        ("@(a or b) y = a ^ b ^ P;", None),
        ("@(a, b) begin t = a; for (i = 0; i < 2; i = i + 1) y[i] = t[i] | b[i]; end", None),
        ("@(a) begin y = t; t = a; end", Some("t")),
        ("@(a) begin t <= a; y <= t; end", Some("t")),
        ("@(a) if (a) y = 0; else if (b <= 1) y = 1;", Some("b")),
        ("@(a or b) if (a) y <= b; else y <= y;", None),
        ("@(a or b) {t, y[b]} <= a;", None),
        ("@(a) y[b] = a;", Some("b")),
        ("@(a[0] or b[1]) y = {a[0], b[1]};", None),
        ("@(a[0]) y = a[1];", Some("a")),
        ("@(a) case (a) 0: y = 0; default: y = w; endcase", Some("w")),
        ("@a y = a; assign z = b;", None),
        ("@(*) y = b;", None),
        ("@(posedge a) y <= b;", None),
    ] {
        let text = format!(
            "module top; m inner(); endmodule module unused (input a); always @(y) y = a; endmodule
             module m #(parameter integer P = 1) (input [1:0] a, b, output reg [1:0] y);
             reg [1:0] t; integer i; wire v = P, w = a; always {block} endmodule"
        );
        let found = verilog::unlisted(&text, "top").map(|found| found.signal);
        assert_eq!(found.as_deref(), missing, "{block}");
    }
}

#[test]
fn a_vhdl_list_must_name_what_its_process_reads_between_edges() {
    for (process, missing) in [
        ("(a) begin y <= a xor B;", Some("B")),
        ("(A, b) begin y <= a xor b; y(t'high) <= '0';", None),
        ("(all) begin y <= b;", None),
        ("(a) begin if rising_edge(a) then if b = '1' then y <= t; end if; end if;", None),
        ("(a) begin if a'event and a = '1' and b = '1' then y <= t; end if;", None),
        (
            "(a) begin if b = '1' then y <= '0'; elsif rising_edge(a) then y <= t; end if;",
            Some("b"),
        ),
        (
            "(b) begin if b = '1' then y <= '0'; elsif rising_edge(a) then y <= t; end if;",
            Some("a"),
        ),
        ("(a) begin if rising_edge(a) then t <= b; end if; y <= t;", Some("t")),
        ("(a) begin if a = '1' then y <= b; end if;", Some("b")),
        ("(a, b) begin if a = '1' then y <= b; else y <= y; end if;", None),
        ("begin wait until rising_edge(a); y <= b;", None),
    ] {
        let text = format!(
            "entity e is port (a, b : in bit; y : out bit); end;
             architecture r of e is signal t : bit; begin process {process} end process; end;"
        );
        let found = vhdl::unlisted(&text).map(|found| found.signal);
        assert_eq!(found.as_deref(), missing, "{process}");
    }
}

#[test]
fn no_jumble_of_words_panics_or_hangs() {
    let words = "module endmodule top always @ ( ) [ ] { } begin end if else elsif then case \
                 assert property default : ; , = <= \" ' \\ ` é /* input a process signal in \
                 event when rising_edge $display `include $readmemh for";
    let words = Vec::from_iter(words.split(' '));
    let mut random = SplitMix64::new(1);
    for _ in 0..20_000 {
        let mut text =
            ["", "module top always @(a) ", "process (a) begin "][random.below(3)].to_owned();
        for _ in 0..random.below(12) {
            text.extend([words[random.below(words.len())], [" ", " ", ""][random.below(3)]]);
        }
        text += ["", " end process"][random.below(2)];
        assert!(verilog::file_names(&text).iter().all(|span| text.get(span.clone()).is_some()));
        let _ = (verilog::unlisted(&text, "top"), verilog::logic_of(&text, "top"));
        let _ = (
            vhdl::unlisted(&text),
            vhdl::with_latches_as_loops(&text, &HashSet::from(["a".into()])),
        );
        assert_eq!(vhdl::renamed(&text, |_| None), text);
    }
}

#[test]
fn a_file_list_gives_its_entries_and_marks_what_it_cannot_read() {
    use super::file_list::{Entry, parse};
    let parse = |text| parse(text, |name| (name == "IP").then(|| "/ip".to_owned()));
    let entries =
        parse("# a\n/* b */ +incdir+a+${IP}/b -DX=1 -F $(IP)/c.f -sv // d\n\"e f.v\" $IP/g.v");
    let expected = [
        Entry::Folder("a".into()),
        Entry::Folder("/ip/b".into()),
        Entry::Macro("X=1".into()),
        Entry::List("/ip/c.f".into()),
        Entry::File("e f.v".into()),
        Entry::File("/ip/g.v".into()),
    ];
    assert_eq!(entries.unwrap(), expected);
    for bad in ["a.v --lint", "a.v $NONE/", "a.v -y"] {
        assert_eq!(parse(bad).unwrap_err().excerpt().unwrap().span, 4..bad.len());
    }
}

#[test]
fn a_parameter_replaces_only_its_own_default_in_the_top() {
    use super::parameters::{Parameter, set_in_verilog};
    let text = "module a #(N = 1); endmodule module top #(parameter [3:0] N = f(1, 2), M, localparam L = 2,
        parameter `NEEDED(K)) (input x); parameter S = \"a\", T = 1; a #(.N(3)) b (); endmodule";
    let set = |given: &str| {
        let edited = set_in_verilog(text, "top", &[Parameter::parse(given)?])?;
        Ok::<_, mlca_base::error::Error>(mlca_base::text::joined(edited.split_whitespace(), " "))
    };
    for (given, expected) in [
        ("N=0x10", "#(N = 1); endmodule module top #(parameter [3:0] N = 16 , M,"),
        ("M=2^40", "M = 41'h10000000000 , localparam"),
        ("K=-1", "parameter K = -1 )"),
        ("S=T", "S = \"T\" , T = 1"),
        ("T=true", "T = 1'b1 ;"),
    ] {
        assert!(set(given).unwrap().contains(expected), "{:?}", set(given));
    }
    for bad in ["L=1", "x=1", "N=1, Z=2", "N=1)", "N=`X", "N=/*", "N=\"a\"b\""] {
        assert!(set(bad).is_err(), "{bad}");
    }
}

#[test]
fn random_entries_come_back_from_a_file_list() {
    use super::file_list::{Entry, parse};
    let kinds = [
        ("", Entry::File as fn(String) -> Entry),
        ("-v ", Entry::Library),
        ("-F\n", Entry::List),
        ("+incdir+", Entry::Folder),
        ("+libext+", Entry::Extension),
        ("+define+", Entry::Macro),
        ("-G", Entry::Parameter),
        ("--top ", Entry::Top),
    ];
    let mut random = SplitMix64::new(2);
    let mut text = String::new();
    let mut expected = Vec::new();
    for _ in 0..500 {
        let (flag, entry) = kinds[random.below(kinds.len())];
        let (written, value) =
            [("a/é.v", "a/é.v"), ("${V}x", "vx"), ("N=1", "N=1")][random.below(3)];
        let gap = [" ", "\n", " \\\n", " // a.v\n", " /*/ -x */", "\t# \"\n"][random.below(6)];
        text.extend([flag, written, gap]);
        expected.push(entry(value.to_owned()));
    }
    assert_eq!(parse(&text, |_| Some("v".to_owned())).unwrap(), expected);
}

#[test]
fn random_tokens_come_back_from_between_comments() {
    let verilog = ["a$1", "\\e//f ", "`g", "'hF", "\"\\\"/*\"", "<=", "!==", "(", "é"];
    let vhdl = ["a_1", "\\e f\\", "'-'", "x\"0 f\"", "\"--\"", ":=", "=>", "(", "é"];
    let mut random = SplitMix64::new(3);
    for (words, remark) in [(verilog, " // \" /*\n"), (vhdl, " -- \" /*\n")] {
        let chosen = Vec::from_iter((0..1000).map(|_| words[random.below(words.len())]));
        let gaps = [" ", "\n", " /* \" */", remark];
        let text = String::from_iter(chosen.iter().flat_map(|word| [word, gaps[random.below(4)]]));
        let tokens = if words == vhdl { Tokens::vhdl(&text) } else { Tokens::verilog(&text) };
        assert!(
            tokens.all().map(|at| tokens.get(at)).eq(chosen.iter().map(|word| word.trim_end()))
        );
    }
}

#[test]
fn a_later_keyword_is_escaped_only_where_it_is_a_name() {
    use super::keywords::with_names_escaped;
    assert_eq!(
        with_names_escaped("output reg [3:0] rand = 0, bit [1:0]; m u (.do(rand));"),
        "output reg [3:0] \\rand  = 0, \\bit  [1:0]; m u (.\\do (\\rand ));"
    );
    let later =
        "module m #(parameter type T = int, int N = 1) (input logic [3:0] a, output var bit b);";
    assert_eq!(with_names_escaped(later), later);
}
