//! Runs `criterion` benchmarks, and ends with their times side by side.
//!
//! The machine's speed drifts, so only ratios within one run mean much. Each table compares the
//! entrants of one job with the first of them. Noise only ever adds time, so the tables take each
//! entrant's fastest sample.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

use super::print_table;

const SAMPLES: usize = 10;

struct Timing {
    job: String,
    image: String,
    entrant: String,
    /// The fastest sample's time for one item.
    seconds: f64,
    note: String,
}

pub struct Race {
    criterion: Criterion,
    timings: Vec<Timing>,
}

/// One job on one image, whose times are divided by `items`.
pub struct Heat<'a> {
    race: &'a mut Race,
    job: &'a str,
    image: &'a str,
    items: usize,
}

impl Race {
    pub fn from_args() -> Self {
        let criterion = Criterion::default()
            .sample_size(SAMPLES)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(400));
        Self { criterion: criterion.configure_from_args(), timings: Vec::new() }
    }

    pub fn heat<'a>(&'a mut self, job: &'a str, image: &'a str, items: usize) -> Heat<'a> {
        Heat { race: self, job, image, items }
    }

    pub fn finish(self) {
        self.criterion.final_summary();
        for job in distinct(self.timings.iter().map(|timing| &timing.job)) {
            let timings: Vec<&Timing> =
                self.timings.iter().filter(|timing| &timing.job == job).collect();
            let images = distinct(timings.iter().map(|timing| &timing.image));
            let entrants = distinct(timings.iter().map(|timing| &timing.entrant));
            let find = |image: &String, entrant: &String| {
                timings.iter().find(|t| (&t.image, &t.entrant) == (image, entrant))
            };
            let mut rows =
                vec![[job].into_iter().chain(images.clone()).cloned().collect::<Vec<_>>()];
            for &entrant in &entrants {
                let cell = |image: &&String| {
                    let Some(timing) = find(image, entrant) else { return String::new() };
                    let first = find(image, entrants[0]).filter(|_| entrant != entrants[0]);
                    let ratio =
                        first.map(|first| format!(" ({:.1}×)", first.seconds / timing.seconds));
                    format!("{}{}{}", time(timing.seconds), ratio.unwrap_or_default(), timing.note)
                };
                rows.push([entrant.clone()].into_iter().chain(images.iter().map(cell)).collect());
            }
            print_table(&rows);
        }
    }
}

impl Heat<'_> {
    pub fn run<T>(&mut self, entrant: &str, work: impl FnMut() -> T) -> &mut Self {
        self.run_noted(entrant, String::new(), work)
    }

    /// Times `work`, dropping its result included. The note follows the time in the table.
    pub fn run_noted<T>(
        &mut self,
        entrant: &str,
        note: String,
        mut work: impl FnMut() -> T,
    ) -> &mut Self {
        let mut times: Vec<f64> = Vec::new();
        let mut group = self.race.criterion.benchmark_group(format!("{}/{}", self.job, self.image));
        group.sampling_mode(SamplingMode::Flat).bench_function(entrant, |bencher| {
            bencher.iter_custom(|rounds| {
                let start = Instant::now();
                (0..rounds).for_each(|_| drop(black_box(work())));
                let elapsed = start.elapsed();
                times.push(elapsed.as_secs_f64() / rounds as f64);
                elapsed
            });
        });
        group.finish();
        // The calls before the last ones are the warm-up. There are none if a filter skipped this.
        if let Some(samples) = times.last_chunk::<SAMPLES>() {
            let [job, image, entrant] = [self.job, self.image, entrant].map(str::to_owned);
            let seconds =
                samples.iter().copied().fold(f64::INFINITY, f64::min) / self.items.max(1) as f64;
            self.race.timings.push(Timing { job, image, entrant, seconds, note });
        }
        self
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<&'a String> {
    names.fold(Vec::new(), |mut seen, name| {
        if !seen.contains(&name) {
            seen.push(name);
        }
        seen
    })
}

fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    format!("{value:.*} {unit}", usize::from(value < 100.0))
}
