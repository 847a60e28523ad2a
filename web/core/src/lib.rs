//! The library as the playground calls it. Answers go out as JSON, whose types are in `web/src/answers.ts`.

mod board;
mod methods;
mod screen;
mod tables;
mod theorems;
mod walk;

// The theorems' benchmark and the page run one model.
#[path = "../../../benches/theorems/model.rs"]
#[allow(dead_code, reason = "the page uses a part")]
mod model;
#[path = "../../../benches/theorems/report.rs"]
#[allow(dead_code, reason = "the page uses a part")]
mod report;
