//! Bad input is named by file, line and cause, and costs nothing that was already written.

use crate::support::{Desk, HALL};

#[test]
fn a_mistake_in_a_scenario_is_found_and_leaves_the_output_alone() {
    let desk = Desk::new();
    for (right, wrong, words) in [
        ("radius = 0.2", "raduis = 0.2", ["line 11", "did you mean `radius`"]),
        ("radius = 0.2", "radius = nan", ["line 11", "finite"]),
        ("radius = 0.2", "radius = -0.2", ["line 11", "not -0.2"]),
        ("radius = 0.2", "radius = \"wide\"", ["line 11", "must be a number"]),
        ("position = [9, 2.1]", "position = [9, 7]", ["line 14", "outside the floor"]),
        ("dt = 0.1", "dt = 0", ["line 2", "must be between"]),
        ("dt = 0.1", "dt = = 1", ["line 2", "hall.toml"]),
        ("version = 1", "version = 99", ["line 1", "reads version 1"]),
        ("10 0, 10 4", "10 4, 10 0", ["line 6", "crosses"]),
    ] {
        desk.write("hall.toml", HALL.replace(right, wrong));
        for (command, out) in [("run", "old.txt"), ("check", "old.svg"), ("compare", "old.html"), ("sweep", "old.csv")]
        {
            desk.write(out, "precious");
            desk.refuses(&format!("{command} hall.toml --out {out}"), &["hall.toml", words[0], words[1]]);
            assert_eq!(desk.read(out), "precious");
        }
    }
}

#[test]
fn a_mistake_in_a_spreadsheet_names_its_cell() {
    let desk = Desk::new();
    desk.write("list.toml", "[[crowd]]\nfile = \"people.csv\"\n");
    desk.write("people.csv", "x,y,speed\n0,0,1.2\n1,0,fast\n");
    desk.refuses("run list.toml", &["people.csv, line 3", "speed", "fast"]);
}

#[test]
fn a_mistake_on_the_command_line_is_explained() {
    let desk = Desk::new();
    desk.ok("run hall.toml --out a.txt --out b.txt");
    desk.write("list.json", "[\n{\"name\": \"a\",\n\"lien\": \"\"}]");
    desk.write("tiny.wkt", "POLYGON ((0 0, 0.1 0, 0.1 0.04, 0 0.04, 0 0))");
    for (arguments, words) in [
        ("run cirlce", "did you mean `circle`"),
        ("run hall.toml --model gmb", "steering model"),
        ("run hall.toml --set params.vision.fovx=90", "did you mean `fov_x`"),
        ("run hall.toml --out run.xyz", "must end in"),
        ("run hall.toml --out nowhere/run.txt", "does not exist"),
        ("measure missing.txt", "missing.txt: there is no such file"),
        ("measure list.json", "list.json, entry 1: \"lien\""),
        ("measure a.txt --line 1,2,3", "four numbers"),
        ("measure a.txt --line 1,1,1,1", "two different"),
        ("measure a.txt --line 50,0,50,4", "0 cross it"),
        ("measure a.txt --area 50,0,51,4", "nobody enters"),
        ("measure a.txt --unit cm", "the option says"),
        ("render a.txt --out a.txt", "named twice"),
        ("render a.txt b.txt --out both.gif", "must end in"),
        ("render a.txt --from 900 --out a.png", "no frame"),
        ("replay a.txt --plan tiny.wkt", "its unit is the likely cause"),
        ("calibrate a.txt --fit agent.radius=0.1:0.2", "one more"),
        ("calibrate a.txt b.txt --fit agent.radius=0.2:0.1", "lower to a higher"),
        ("calibrate a.txt b.txt --fit agent.radius=-1:0.2", "must be between"),
        ("calibrate a.txt b.txt --fit agent.radious=0.1:0.2", "did you mean `radius`"),
        ("calibrate a.txt b.txt --fit agent.radius=0.1:0.2 --leave-out c", "none of the recordings"),
        ("compare hall.toml --models gbm,orka", "did you mean `orca`"),
        ("compare hall.toml --seeds 0", "from 1"),
        ("sweep hall.toml --vary agent.sped=1,2 --out s.csv", "did you mean `speed`"),
        ("sweep hall.toml --vary seed=1,2 --out s.csv", "number of seeds"),
        ("sweep hall.toml --vary dt=0.1 --vary dt=0.2 --out s.csv", "twice"),
        ("sweep hall.toml --vary duration=1:2000:1 --seeds 2000 --out s.csv", "limit"),
        ("sweep hall.toml --shard 0/2 --out s.csv", "not a shard"),
        ("bench --models orka", "did you mean `orca`"),
        ("init hall.toml", "--force"),
        ("init tiny.wkt --force", "--plan"),
    ] {
        desk.refuses(arguments, &[words]);
    }
    assert_eq!((desk.read("hall.toml").as_str(), desk.read("a.txt")), (HALL, desk.read("b.txt")));
    assert!(!desk.path("s.csv").exists());
}
