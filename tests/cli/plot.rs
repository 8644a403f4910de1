//! `plot`.

use crate::common::Sandbox;

#[test]
fn the_png_has_a_pixel_for_each_cell_of_the_run() {
    let sandbox = Sandbox::new();
    sandbox.mlca("plot --width 8 --steps 20 --skip 3 --scale 1 --compare lfsr -o a.png").ok();
    let file = std::io::Cursor::new(std::fs::read(sandbox.path("a.png")).unwrap());
    let mut pixels = [0; 20 * 20];
    png::Decoder::new(file).read_info().unwrap().next_frame(&mut pixels).unwrap();
    let word =
        |cells: &[u8]| format!("{:#04x}", cells.iter().rfold(0, |all, cell| all << 1 | cell));
    let states = sandbox.mlca("run --width 8 --steps 20 --skip 3").ok().stdout;
    assert_eq!(
        Vec::from_iter(pixels.chunks(20).map(|row| word(&row[..8]))),
        Vec::from_iter(states.lines())
    );
    assert_eq!([word(&pixels[12..20]), word(&pixels[32..40])], ["0x08", "0x10"]);
}

#[test]
fn text_and_dot_show_the_states() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.mlca("plot --rules 00000 --seed 4 --steps 3").ok().stdout, " ▄▀▄\n▀   ▀\n");
    sandbox.mlca("plot --rules 165,105,90,150 -o a.dot").ok();
    let dot = sandbox.read("a.dot");
    assert!(
        dot.matches("->").count() == 16
            && dot.contains("\"0x1\" -> \"0x1\"")
            && dot.contains("\"0x0\" -> \"0x3\"")
    );
}

#[test]
fn each_svg_has_its_parts() {
    let sandbox = Sandbox::new();
    for (flags, part, count) in [
        ("--rules 30,30,30,30,30 --diagram transitions", "<circle", 32),
        ("--field 3 --width 3 --diagram transitions", "<circle", 27),
        ("--width 11 --inject 4 --diagram schematic", ">rule ", 11),
        ("--field 5 --width 9", "<path", 4),
    ] {
        sandbox.mlca(&format!("plot {flags} -o a.svg")).ok();
        assert_eq!(sandbox.read("a.svg").matches(part).count(), count, "{flags}");
    }
}

#[test]
fn impossible_pictures_and_foreign_files_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.svg", "notes");
    for (flags, words) in [
        ("--width 13 -o a.dot", "4096 states"),
        ("--width 8 --steps 2^40 -o a.png", "pixels"),
        ("--width 8 -o a.jpg", ".jpg"),
        ("--width 8 -o mine.svg", "in the way"),
    ] {
        sandbox.mlca(&format!("plot {flags}")).refused(words);
    }
    assert_eq!(sandbox.list(""), ["mine.svg"]);
}
