//! Missing, stuck and interrupted tools, and the cache.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{Sandbox, run};

fn sandbox_with_core(width: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.mlca(&format!("gen --width {width} --name core")).ok();
    sandbox
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let holds = (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(holds, "the condition never held");
}

/// A tool that starts a child, notes the child's process number, and waits for it.
fn write_stuck_tool(sandbox: &Sandbox) {
    let note = sandbox.path("child");
    sandbox.write_script(
        "stuck",
        &format!("sleep 600 &\necho $! > '{0}.new'\nmv '{0}.new' '{0}'\nwait", note.display()),
    );
}

fn assert_child_dies(sandbox: &Sandbox) {
    let query = format!("ps -o stat= -p {}", sandbox.read("child"));
    wait_until(|| matches!(sandbox.tool(&query).stdout.trim().chars().next(), None | Some('Z')));
}

#[test]
fn a_missing_tool_is_exit_3_with_the_install_line() {
    let sandbox = sandbox_with_core(32);
    let ran = run(sandbox.command("verify core.toml --json").env("PATH", "/nowhere"));
    assert_eq!(ran.exits(3).says("apt-get install verilator").json()["ok"], false);
    for (variable, package) in [("MLCA_YOSYS", "yosys"), ("MLCA_CXX", "g++")] {
        run(sandbox.command("verify core.toml").env(variable, "/nowhere"))
            .exits(3)
            .says(&format!("install {package}"));
    }
}

#[test]
fn a_walk_needs_no_yosys_and_says_that_it_had_none() {
    let sandbox = sandbox_with_core(8);
    let verify = |flags: &str| {
        let mut command = sandbox.command(&format!("verify core.toml --junit r.xml {flags}"));
        run(command.env("MLCA_YOSYS", "/nowhere")).ok()
    };
    let missing = "any sequence of inputs besides those simulated";
    verify("").prints(&format!("255, walked; not shown: {missing} (that needs Yosys)\n"));
    assert!(sandbox.read("r.xml").contains(&format!("name=\"not_shown\" value=\"{missing}")));
    assert_eq!(verify("--json").json()["not_shown"][0], format!("{missing} (that needs Yosys)"));

    verify("--quick").prints(&format!("sampled; not shown: the period, and {missing}\n"));
    assert!(sandbox.read("r.xml").contains("name=\"not_shown\" value=\"the period\""));
    assert_eq!(verify("--quick --json").json()["not_shown"][0], "the period");
}

#[test]
fn a_prover_that_says_nothing_or_is_killed_proves_nothing() {
    for (width, body, words) in [
        (
            32,
            "case \"$*\" in *proof.ys) exit 0;; esac\nexec yosys \"$@\"",
            "did not report every proof",
        ),
        (32, "kill -9 $$", "killed by signal 9"),
        (8, "kill -9 $$", "killed by signal 9"),
    ] {
        let sandbox = sandbox_with_core(width);
        sandbox.write_script("fake", body);
        run(sandbox.command("verify core.toml").env("MLCA_YOSYS", "./fake")).exits(3).says(words);
    }
}

#[test]
fn a_stuck_tool_is_stopped_with_its_children() {
    let sandbox = sandbox_with_core(32);
    write_stuck_tool(&sandbox);
    let mut command = sandbox.command("verify core.toml --quick --time-limit 2");
    run(command.env("MLCA_VERILATOR", "./stuck")).exits(3).says("time limit of 2 s");
    assert_child_dies(&sandbox);
}

#[test]
fn an_interrupt_leaves_no_process_and_no_scratch_file() {
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = sandbox_with_core(32);
        write_stuck_tool(&sandbox);
        let mut command = sandbox.command("verify core.toml");
        let child = command
            .env("MLCA_YOSYS", "./stuck")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        wait_until(|| sandbox.path("child").exists());
        kill_process(Pid::from_child(&child), signal).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert!(!ended.status.success() && ended.stdout.is_empty());
        assert_child_dies(&sandbox);
        assert!(sandbox.list(".tmp").is_empty());
    }
}

#[test]
fn parallel_runs_share_a_cold_cache_and_repair_a_corrupt_one() {
    let sandbox = sandbox_with_core(8);
    // Unoptimized, the runtime compiles in half the time.
    sandbox.write_script("quick-cxx", "exec g++ \"$@\" -O0");
    let settings = [("MLCA_CACHE_DIR", "cache"), ("MLCA_CXX", "./quick-cxx")];
    let verify = || run(sandbox.command("verify core.toml --quick").envs(settings)).ok();
    std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(verify)).map(|thread| thread.join().unwrap())
    });
    let files = sandbox.tool("find cache -type f").ok().stdout;
    let read = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
    let entries = Vec::from_iter(files.lines().map(|name| (name, read(name).len())));
    assert_eq!(entries.len(), 2, "the runtime and the headers");
    for &(name, size) in &entries {
        sandbox.write(name, &read(name)[..size / 2]);
    }
    verify();
    // Compiled headers differ a little from one run to the next.
    for (name, size) in entries {
        assert!(read(name).len().abs_diff(size) < size / 16);
    }
}
