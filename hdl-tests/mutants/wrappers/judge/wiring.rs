//! Writes the part of the bench that depends on the wrapper.

use crate::cores::NAME;
use crate::wrappers::syntax::{self, Module, Net, span};
use crate::wrappers::wrapper::{Witness, Wrapper};

/// The macros, and the file that the bench includes.
pub fn wiring(wrapper: &Wrapper, witness: &Witness) -> (String, String) {
    let source = &syntax::modules(wrapper.circuit.verilog)[0];
    let top = &syntax::modules(&wrapper.design.verilog)[0];
    let mut lines = vec![format!("reg [{}:0] forced_signature;", signature_width(top) - 1)];
    for name in ["source", "plain", "mutant"] {
        lines.extend(instance(name, source, top));
    }
    lines.extend(tasks(wrapper, witness, source, top));
    (macros(wrapper, witness, source, top), lines.join("\n") + "\n")
}

fn signature_width(top: &Module) -> usize {
    top.width("signature").unwrap()
}

fn outputs<'a>(source: &'a Module) -> impl DoubleEndedIterator<Item = &'a Net<'a>> {
    source.nets.iter().filter(|net| net.kind == "output")
}

fn has_box(source: &Module) -> bool {
    source.instances.iter().any(|instance| instance.kind.text == "box")
}

/// Connects ports to slices of a bus, with the first port at the top.
fn slices(bus: &str, ports: Vec<&Net>) -> Vec<String> {
    let mut low: usize = ports.iter().map(|port| port.width).sum();
    let slice = |port: &Net| {
        low -= port.width;
        format!(".{}({bus}[{}:{low}])", port.name, low + port.width - 1)
    };
    ports.into_iter().map(slice).collect()
}

/// Each instance has nets of its own, so that a mutant that drives an input disturbs no other.
fn instance(name: &str, source: &Module, top: &Module) -> Vec<String> {
    let is_source = name == "source";
    let width: usize = outputs(source).map(|net| net.width).sum();
    let pins = if has_box(source) { ", @.u.clk, @.u.we, @.u.d" } else { "" };
    let mut lines = vec![
        format!("wire [{}:0] @_outputs;", width - 1),
        "wire @_pad;\nassign (weak0, weak1) @_pad = pull;".into(),
        format!("wire [{}:0] @_view = {{@_outputs, @_pad{pins}}};", width + 3),
    ];
    let mut ports = slices("@_data", source.data_inputs().collect());
    ports.extend(slices("@_outputs", outputs(source).collect()));
    let module = if is_source { source } else { top };
    for port in ["clk", "clk2", "rst_n", "pad", "rst", "start", "done", "pass", "signature"] {
        if module.width(port).is_some() {
            ports.push(format!(".{port}(@_{port})"));
        }
    }
    if !is_source {
        lines.push(format!(
            "wire [63:0] @_data = data;
wire @_clk = clk, @_clk2 = clk2, @_rst_n = rst_n, @_rst = rst, @_start = start;
wire [68:0] @_inputs = {{@_data, @_clk, @_clk2, @_rst_n, @_rst, @_start}};
wire @_done, @_pass;
wire [{}:0] @_signature;",
            signature_width(top) - 1
        ));
    }
    if let Some(width) = module.width("seed_address") {
        lines.push(format!(
            "reg [7:0] @_seeds [0:{}], @_seed;
wire [{}:0] @_address;
initial $readmemh(\"@.hex\", @_seeds);
always @@(posedge clk) @_seed <= @_seeds[@_address];",
            (1 << width) - 1,
            width - 1
        ));
        ports.push(".seed_address(@_address)".into());
        ports.push(".seed_data(is_slow ? @_seed : @_seeds[@_address])".into());
    }
    let kind = match name {
        "source" => "circuit",
        "plain" => "unedited",
        _ => NAME,
    };
    lines.push(format!("{kind} @ ({});", ports.join(", ")));
    lines.iter().map(|line| line.replace('@', name).replace(&name.repeat(2), "@")).collect()
}

/// The gates of the circuit inside the wrapper, as the nets that they drive.
fn responses<'a>(text: &'a str, top: &Module) -> Vec<&'a str> {
    let is_gate = |kind: &str| !["DFF", "bufif", "box", NAME].iter().any(|it| kind.starts_with(it));
    let gates = top.instances.iter().filter(|instance| is_gate(instance.kind.text));
    gates.map(|gate| &text[span(&gate.outputs[0])]).collect()
}

/// The net of one of the source's registers.
fn register<'a>(top: &Module<'a>, name: &str) -> &'a str {
    let find = |name: &str| top.nets.iter().find(|net| net.name == name);
    find(&format!("{name}_inner")).or(find(name)).expect("a register keeps its name").name
}

/// These nets of the instance `in`, as one word.
fn probe(nets: &[&str]) -> String {
    format!("{{1'b0{}}}", String::from_iter(nets.iter().map(|net| format!(", in.{net} "))))
}

fn macros(wrapper: &Wrapper, witness: &Witness, source: &Module, top: &Module) -> String {
    let named = |starts: &[&str]| -> Vec<_> {
        let names = top.nets.iter().map(|net| net.name);
        names.filter(|name| starts.iter().any(|start| name.starts_with(start))).collect()
    };
    let state: Vec<_> = wrapper.circuit.registers.iter().map(|it| register(top, it)).collect();
    let applied = [named(&["bist_inputs_"]), state.clone()].concat();

    let level = |net: &Net| Some(format!("{{{}{{1'b{}}}}}", net.width, wrapper.level(net.name)?));
    let levels: Option<Vec<_>> = outputs(source).map(level).collect();
    let is_isolated = levels.is_some() || wrapper.has("--isolate");
    let macros = [
        ("CLOCKS", format!("32'd{}", wrapper.clocks)),
        ("RESET_CLOCKS", if wrapper.has("--reset-after") { "8" } else { "0" }.into()),
        ("GOLDEN", format!("64'h{:x}", wrapper.golden)),
        ("IS_ISOLATED", u8::from(is_isolated).to_string()),
        ("HELD", levels.map_or("last".into(), |levels| format!("{{{}}}", levels.join(", ")))),
        ("HAS_CLK2", u8::from(source.width("clk2").is_some()).to_string()),
        ("BOX_WE", if has_box(source) { "mutant.u.we" } else { "0" }.into()),
        ("RESETS(in)", probe(&named(&["bist_restart_", "bist_resets_", "bist_clocks_"]))),
        ("APPLIED(in)", probe(&applied)),
        ("STATE(in)", probe(&state)),
        ("GATES(in)", probe(&responses(&wrapper.design.verilog, top))),
        ("WITNESS_MASK", format!("64'h{:x}", witness.mask)),
        ("WITNESS_DATA", format!("64'h{:x}", witness.data)),
        ("WITNESS_SIGNATURE", format!("64'h{:x}", witness.signature)),
    ];
    macros.map(|(name, value)| format!("`define {name} {value}\n")).concat()
}

fn tasks(wrapper: &Wrapper, witness: &Witness, source: &Module, top: &Module) -> Vec<String> {
    let responses = responses(&wrapper.design.verilog, top);
    let for_responses = |line: &str| -> String {
        responses.iter().map(|net| line.replace('@', net) + "\n").collect()
    };
    let force = "if (chance(4)) begin force mutant.@ = 1; force plain.@ = 1; end
else begin force mutant.@ = 0; force plain.@ = 0; end";
    let for_words = |line: &str| match source.width("mem") {
        Some(_) => format!("for (word = 0; word < 1024; word = word + 1) {line}"),
        None => String::new(),
    };
    let fill = "{source.mem[word], plain.mlca_memories.mem[word], mutant.mlca_memories.mem[word]} =
{3{word[3:0] ^ word[7:4]}};";
    let compare = "if (mutant.mlca_memories.mem[word] !== source.mem[word]) broken(promise);";
    let copy = |name: &&str| format!("source.{name} = mutant.{};", register(top, name));
    // The counter wraps and a wrapper can idle, so it can have this value in any clock.
    let age = witness.age.map(|age| format!("if (mutant.age != {age}) mutant.age = {age} - 1;"));
    let tasks = [
        ("force_responses", for_responses(force)),
        ("release_responses", for_responses("release mutant.@; release plain.@;")),
        ("fill_memories", for_words(fill)),
        ("compare_memories(input [8*32:1] promise)", for_words(compare)),
        ("copy_state_to_source", wrapper.circuit.registers.iter().map(copy).collect()),
        ("bring_age_near", age.unwrap_or_default()),
    ];
    tasks.map(|(name, body)| format!("task {name}; begin\n{body}\nend endtask")).into()
}
