//! Runs do not depend on the system's maths library.

use std::process::Command;

use crate::support::Desk;

/// Stands in for that library, and rounds each result the other way. As a program, it prints one sine.
const OTHER_ROUNDING: &str = r#"
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#ifdef PROGRAM
int main(int count, char **words) { printf("%a", sinf(count)); }
#else
#define ONE(T, f, next) T f(T x) { return next(((T (*)(T))dlsym(RTLD_NEXT, #f))(x), 1e30); }
#define TWO(T, f, next) T f(T x, T y) { return next(((T (*)(T, T))dlsym(RTLD_NEXT, #f))(x, y), 1e30); }
#define BOTH(KIND, name) KIND(double, name, nextafter) KIND(float, name##f, nextafterf)
BOTH(ONE, sin) BOTH(ONE, cos) BOTH(ONE, tan) BOTH(ONE, asin) BOTH(ONE, acos) BOTH(ONE, atan)
BOTH(ONE, exp) BOTH(ONE, exp2) BOTH(ONE, log) BOTH(ONE, log2) BOTH(ONE, log10) BOTH(ONE, cbrt)
BOTH(TWO, atan2) BOTH(TWO, pow) BOTH(TWO, hypot)
void sincos(double x, double *s, double *c) { *s = sin(x); *c = cos(x); }
void sincosf(float x, float *s, float *c) { *s = sinf(x); *c = cosf(x); }
#endif
"#;

const SCENE: &str = r#"
duration = 14
world.walkable = "POLYGON ((0 0, 20 1, 21 12, 0 11, 0 0), (9 4, 11 3, 12 7, 9 6, 9 4))"
params.routing.congestion = 1
exit = [{ line = [[0, 4], [0, 6]] }, { area = [[19, 3], [22, 5]] }]
agent = [{ position = [3, 9], goal = [18, 9], heading = 33, via = [[10, 2]] }, { position = [14, 5] }, { position = [14, 5.4] }]
source = [{ area = [[13, 2], [16, 10]], rate = 2, groups = { share = 0.5 }, speed = { mean = 1.3, sd = 0.2 } }]
crowd = [{ count = 12, circle = { centre = [5, 5], radius = 3 }, goal = "opposite", personality = {} }]
obstacle = [{ area = [[4, 4], [6, 6]], from = 3, until = 5 }]
jump = [{ from = 6, to = 8 }]
fog = { from = 9, until = 12, viewer = [{ position = [5, 5], range = 5 }] }
"#;

#[test]
fn a_checkpoint_is_the_same_with_another_maths_library() {
    let desk = Desk::new();
    desk.write("other.c", OTHER_ROUNDING);
    desk.write("scene.toml", SCENE);
    for flags in ["-shared -fPIC -o other.so", "-DPROGRAM -o sine"] {
        let words = format!("-fno-builtin other.c {flags} -ldl -lm");
        assert!(Command::new("cc").args(words.split(' ')).current_dir(desk.path("")).status().unwrap().success());
    }
    let sine = |library| Command::new(desk.path("sine")).env("LD_PRELOAD", library).output().unwrap().stdout;
    assert_ne!(sine(desk.path("other.so")), sine("".into()), "the other library is not in use");

    let models =
        ["gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force"].map(|it| format!("--model {it}"));
    let others = [
        "model.preset=paper",
        "params.vision.projection=seamless",
        "params.vision.fov_x=300",
        "params.vision.periphery=0.3",
    ];
    for choice in models.into_iter().chain(others.map(|setting| format!("--set {setting}"))) {
        let files = |library| {
            let mut command = desk.command(&format!("run scene.toml {choice} --save state --out run.csv"));
            let output = command.env("LD_PRELOAD", library).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            ["state", "run.csv"].map(|name| std::fs::read(desk.path(name)).unwrap())
        };
        assert!(files(desk.path("other.so")) == files("".into()), "{choice}");
    }
}
