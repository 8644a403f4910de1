//! The source of a simulation: the generated file, the mutant, and a bench around them.

use std::ops::Range;

use crate::cores::{Core, Language, NAME};
use crate::design::{Design, Port, STATE};
use crate::print::{self, Reader, joined, verilog, vhdl};

pub fn total_width(ports: &[Port]) -> usize {
    ports.iter().map(|port| port.width).sum()
}

/// Each port with its place in a string of bits.
pub fn places(ports: &[Port], mut end: usize) -> impl Iterator<Item = (&str, Range<usize>)> {
    ports.iter().map(move |port| {
        end += port.width;
        (port.name.as_str(), end - port.width..end)
    })
}

pub fn source(core: &Core, mutant: &Design) -> String {
    let original_bits = core.design.registers[0].width;
    let storage = original_bits + mutant.registers.iter().map(|it| it.width).sum::<usize>();
    let outputs = total_width(&mutant.outputs);
    let edited = print::rtl(mutant, Reader::Bench(original_bits));
    let text = if mutant.language == Language::Vhdl {
        let original = loadable_vhdl(&core.rtl, original_bits);
        [include_str!("controls.vhd"), &original, &edited, include_str!("bench.vhd")].concat()
    } else {
        [&loadable_verilog(&core.rtl, original_bits), &edited, include_str!("bench.v")].concat()
    };
    let scope = if mutant.spelling.has_wrapper { "mutant.inner" } else { "mutant" };
    let registers = mutant.registers.iter().map(|register| format!("{scope}.{}", register.name));
    text.replace("@INPUTS@", &total_width(&mutant.inputs).to_string())
        .replace("@OUTPUTS@", &outputs.to_string())
        .replace("@STORAGE@", &storage.to_string())
        .replace("@ORIGINAL_PORTS@", &connections(mutant, 0))
        .replace("@MUTANT_PORTS@", &connections(mutant, outputs))
        .replace("@REGISTERS@", &format!("original.{STATE}, {}", joined(registers, ", ")))
}

fn connections(design: &Design, first_output: usize) -> String {
    let is_vhdl = design.language == Language::Vhdl;
    let inputs = places(&design.inputs, 0).map(|place| ("inputs", place));
    let outputs = places(&design.outputs, first_output).map(|place| ("outputs", place));
    let ports = inputs.chain(outputs).map(|(bus, (port, bits))| match is_vhdl {
        true => format!("{port} => {bus}{}", vhdl::bench_slot(&bits)),
        false => format!(".{port}({bus}[{}:{}])", bits.start, bits.end - 1),
    });
    format!("{}, {}", if is_vhdl { "clk => clk" } else { ".clk(clk)" }, joined(ports, ", "))
}

// The original is edited as text, so a mistake in reading or printing a design cannot cancel out.

fn loadable_verilog(rtl: &str, bits: usize) -> String {
    let (before, process) = rtl.split_once("\n  always").expect("a process");
    let (list, body) = process.split_once("@(").unwrap().1.split_once(") begin\n").unwrap();
    let before = before.replace(&format!("module {NAME} "), "module original ");
    format!("{before}\n{}{body}", verilog::bench_guard(list, STATE, &(0..bits), ""))
}

fn loadable_vhdl(rtl: &str, bits: usize) -> String {
    let (before, process) = rtl.split_once("\n  process (").expect("a process");
    let (list, body) = process.split_once(")\n  begin\n").unwrap();
    let before = before.replace(&format!(" {NAME} is"), " original is");
    let guard = vhdl::bench_guard(list, STATE, &(0..bits), "");
    let body = body.replace("end process;", "end if; end process;");
    format!("{}{before}\n{guard}{body}", vhdl::USE_BENCH)
}
