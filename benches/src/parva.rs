//! Parva beside Lua, as whole processes.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{is_installed, race, root, run, tool, usage};

pub fn running(folder: Option<&Path>) {
    if !is_installed("lua5.4") {
        return println!("lua5.4 is not installed, so Parva has nothing to be compared with.");
    }
    let (parva, own) = (tool("parva"), root().join("benches/programs"));
    println!("| program | lua5.4, ms | parva, ms | times Lua's speed |\n| --- | --- | --- | --- |");
    let ratios = ["sieve", "fib", "queens"].map(|name| {
        let path = |extension: &str| folder.unwrap_or(&own).join(name).with_extension(extension);
        let (lua, ours) =
            (|| run(Command::new("lua5.4").arg(path("lua"))), || run(Command::new(&parva).arg(path("pav"))));
        assert_eq!(lua().trim(), ours().trim(), "{name}: the outputs differ");
        let times = race(4, &mut [&mut || _ = lua(), &mut || _ = ours()]);
        println!("| {name} | {:.0} | {:.0} | {:.2} |", times[0] * 1e3, times[1] * 1e3, times[0] / times[1]);
        times[0] / times[1]
    });
    println!("| geometric mean | | | {:.2} |", ratios.iter().product::<f64>().cbrt());
}

/// Compiling includes the translation for the fast path, so each program is run, and ends at once.
pub fn compiling() {
    let (parva, folder) = (tool("parva"), tempfile::tempdir().expect("no temporary folder"));
    let function = |n: usize| {
        format!(
            "int g{n};\nint f{n}(int a, int[] b) {{\n  int i, sum = 0;\n  for i = 0 to length(b) - 1\n    if (b[i] > a && i != {n}) sum += b[i] * 2; else g{n}++;\n  \
             while (sum > 100) {{ sum = sum / 3; write(\"step\", sum); }}\n  return sum + f{}(a - 1, b);\n}}\n",
            n.saturating_sub(1)
        )
    };
    let mut commands = [5_000, 50_000].map(|count| {
        let path = folder.path().join(format!("{count}.pav"));
        let main = format!("void main() {{ if (g0 > 0) write(f{}(1, null)); }}\n", count - 1);
        fs::write(&path, (0..count).map(function).collect::<String>() + &main).expect("cannot write the program");
        let mut command = Command::new(&parva);
        command.arg(path);
        command
    });
    let memory = commands.each_ref().map(|command| usage(command).peak_kib / 1024.0);
    let checking = commands
        .each_ref()
        .map(|command| usage(Command::new(&parva).args(command.get_args()).arg("--check")).peak_kib / 1024.0);
    let [small, large] = &mut commands;
    let times = race(4, &mut [&mut || _ = run(small), &mut || _ = run(large)]);
    println!("| compiling and starting Parva | ms | peak MiB | peak MiB with `--check`, which only compiles | ratio |");
    println!("| --- | --- | --- | --- | --- |");
    for (index, lines) in ["40,000", "400,000"].into_iter().enumerate() {
        let (ms, running, compiling) = (times[index] * 1e3, memory[index], checking[index]);
        println!("| {lines} lines | {ms:.0} | {running:.0} | {compiling:.0} | {:.2} |", running / compiling);
    }
    println!(
        "| ratio | {:.1} | {:.1} | {:.1} | |",
        times[1] / times[0],
        memory[1] / memory[0],
        checking[1] / checking[0]
    );
}
